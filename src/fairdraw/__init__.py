"""Count, sample exactly uniformly, rank and draw restricted permutations and arc diagrams.

>>> import fairdraw as fd
>>> family = fd.SetPartitions(100, noncrossing=3)
>>> family.sample(rng=1) in family
True
"""

from fairdraw import walks
from fairdraw.drawing.pictures import draw
from fairdraw.drawing.pictures import notebook_picture as _notebook_picture
from fairdraw.errors import EmptyFamilyError, TooLargeError
from fairdraw.families.braids import Braids
from fairdraw.families.family import Family
from fairdraw.families.matchings import Matchings
from fairdraw.families.partitions import SetPartitions
from fairdraw.families.permutations import Permutations
from fairdraw.formats.files import read, write
from fairdraw.objects.diagrams import Braid, SetPartition
from fairdraw.objects.matching import Matching
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Value as _Value
from fairdraw.objects.tableaux import BraidTableau, OscillatingTableau, VacillatingTableau
from fairdraw.runtime.integers import from_decimal, to_decimal
from fairdraw.statistics.distribution import Distribution
from fairdraw.statistics.measures import measure
from fairdraw.statistics.survey import stats

__version__ = "0.1.0"

__all__ = [
    "Braid",
    "BraidTableau",
    "Braids",
    "Distribution",
    "EmptyFamilyError",
    "Family",
    "Matching",
    "Matchings",
    "OscillatingTableau",
    "Permutation",
    "Permutations",
    "SetPartition",
    "SetPartitions",
    "TooLargeError",
    "VacillatingTableau",
    "draw",
    "from_decimal",
    "measure",
    "read",
    "stats",
    "to_decimal",
    "walks",
    "write",
]

_Value._notebook_picture = _notebook_picture
