"""Count, sample exactly, rank and draw combinatorial objects.

>>> import fairdraw as fd
>>> family = fd.SetPartitions(100, noncrossing=3)
>>> family.sample(rng=1) in family
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

import_module("fairdraw.runtime.edition")

__version__ = "0.5.0"

__all__ = [
    "Braid",
    "BraidTableau",
    "Braids",
    "Distribution",
    "EmptyFamilyError",
    "Family",
    "Heatmap",
    "IntegerPartition",
    "IntegerPartitions",
    "Matching",
    "Matchings",
    "OscillatingTableau",
    "Permutation",
    "Permutations",
    "RNAStructures",
    "SetPartition",
    "SetPartitions",
    "Shuffles",
    "StandardTableau",
    "StandardTableaux",
    "Strings",
    "TooLargeError",
    "Tree",
    "Trees",
    "VacillatingTableau",
    "Weighted",
    "Word",
    "Words",
    "compare",
    "draw",
    "from_decimal",
    "heatmap",
    "like",
    "measure",
    "read",
    "stats",
    "to_decimal",
    "walks",
    "write",
]

# Names are imported on first use, so that `fairdraw --help` waits for no library.
if TYPE_CHECKING:
    from fairdraw import walks
    from fairdraw.drawing.pictures import draw
    from fairdraw.errors import EmptyFamilyError, TooLargeError
    from fairdraw.families.braids import Braids
    from fairdraw.families.family import Family
    from fairdraw.families.integer_partitions import IntegerPartitions
    from fairdraw.families.matchings import Matchings
    from fairdraw.families.null_models import like
    from fairdraw.families.partitions import SetPartitions
    from fairdraw.families.permutations import Permutations
    from fairdraw.families.rna import RNAStructures
    from fairdraw.families.shuffles import Shuffles
    from fairdraw.families.strings import Strings
    from fairdraw.families.tableaux import StandardTableaux
    from fairdraw.families.trees import Trees
    from fairdraw.families.weighted import Weighted
    from fairdraw.families.words import Words
    from fairdraw.formats.files import read, write
    from fairdraw.measures.selection import measure
    from fairdraw.objects.diagrams import Braid, SetPartition
    from fairdraw.objects.matching import Matching
    from fairdraw.objects.permutation import Permutation
    from fairdraw.objects.tableaux import BraidTableau, OscillatingTableau, VacillatingTableau
    from fairdraw.objects.tree import Tree
    from fairdraw.objects.word import Word
    from fairdraw.objects.young import IntegerPartition, StandardTableau
    from fairdraw.runtime.integers import from_decimal, to_decimal
    from fairdraw.statistics.comparison import compare
    from fairdraw.statistics.distribution import Distribution
    from fairdraw.statistics.heatmaps import Heatmap, heatmap
    from fairdraw.statistics.survey import stats
else:
    _HOMES = {
        "drawing.pictures": ("draw",),
        "errors": ("EmptyFamilyError", "TooLargeError"),
        "families.braids": ("Braids",),
        "families.family": ("Family",),
        "families.integer_partitions": ("IntegerPartitions",),
        "families.tableaux": ("StandardTableaux",),
        "objects.young": ("IntegerPartition", "StandardTableau"),
        "families.matchings": ("Matchings",),
        "families.partitions": ("SetPartitions",),
        "families.permutations": ("Permutations",),
        "families.null_models": ("like",),
        "families.rna": ("RNAStructures",),
        "families.shuffles": ("Shuffles",),
        "families.strings": ("Strings",),
        "families.trees": ("Trees",),
        "objects.tree": ("Tree",),
        "families.weighted": ("Weighted",),
        "families.words": ("Words",),
        "formats.files": ("read", "write"),
        "objects.diagrams": ("Braid", "SetPartition"),
        "objects.matching": ("Matching",),
        "objects.permutation": ("Permutation",),
        "objects.tableaux": ("BraidTableau", "OscillatingTableau", "VacillatingTableau"),
        "objects.word": ("Word",),
        "runtime.integers": ("from_decimal", "to_decimal"),
        "statistics.comparison": ("compare",),
        "statistics.distribution": ("Distribution",),
        "measures.selection": ("measure",),
        "statistics.heatmaps": ("Heatmap", "heatmap"),
        "statistics.survey": ("stats",),
    }

    def __getattr__(name: str) -> object:
        if name == "walks":
            return import_module("fairdraw.walks")
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"fairdraw.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'fairdraw' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
