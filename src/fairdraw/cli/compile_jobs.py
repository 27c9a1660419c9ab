"""Small jobs that together run every kernel, in groups that share few kernels with each other."""

import os
from fractions import Fraction
from typing import Any

from fairdraw.families.braids import Braids
from fairdraw.families.family import Family
from fairdraw.families.integer_partitions import IntegerPartitions
from fairdraw.families.matchings import Matchings
from fairdraw.families.null_models import like
from fairdraw.families.partitions import SetPartitions
from fairdraw.families.permutations import Permutations
from fairdraw.families.rna import RNAStructures
from fairdraw.families.shuffles import Shuffles
from fairdraw.families.tableaux import StandardTableaux
from fairdraw.families.trees import Trees
from fairdraw.families.words import Words
from fairdraw.formats.files import write
from fairdraw.measures.selection import measure
from fairdraw.statistics.heatmaps import heatmap
from fairdraw.statistics.survey import stats

_WEIGHT = Fraction(9, 10)
_SEQUENCE = "GGGAGCUUAGCAUCCGAUCC"


def _walks_on_shapes() -> None:
    _use(partitions := SetPartitions(60, noncrossing=3), partitions.where(blocks=25))
    _use(Matchings(60, noncrossing=3), Braids(60, noncrossing=3))
    _use(RNAStructures(60, noncrossing=3, min_stack_length=2))
    partitions.weighted(blocks=_WEIGHT).sample()
    write(SetPartitions(8, noncrossing=3), os.devnull)
    SetPartitions(120, noncrossing=3).count_by("blocks")
    SetPartitions(200, noncrossing=4).count()
    Matchings(200, noncrossing=3, min_arc_length=4).count()


def _patterns() -> None:
    _use(*(Permutations(80, avoid=p) for p in ("231", "1234", ["2413", "3142"])))
    _use(Permutations(9, avoid="1324"), Permutations(12, avoid="2-41-3"))
    Permutations(17, avoid="1324").count()
    _use(Permutations(80, avoid=["1342", "3142"]))
    Permutations(80, avoid="231").weighted(inversions=_WEIGHT).sample()


def _rna() -> None:
    _use(RNAStructures(60), RNAStructures(60, genus=1), Matchings(60).where(genus=2))
    for knotted in (RNAStructures(60, genus=1), RNAStructures(60, noncrossing=3)):
        _use(knotted.where(arcs=15, stacks=5))
    _use(RNAStructures(_SEQUENCE), RNAStructures(_SEQUENCE, noncrossing=3))
    RNAStructures(60).weighted(stacks=_WEIGHT).sample()
    like(RNAStructures(60).sample(rng=1), "parts").sample()
    write(RNAStructures(16), os.devnull)


def _permutations() -> None:
    _use(Permutations(60), Permutations(60, cycle_lengths={1, 2}))
    for statistic in ("inversions", "cycles", "fixed_points", "descents", "records", "excedances"):
        Permutations(40).weighted(**{statistic: _WEIGHT}).sample()
    Permutations(400).where(cycles=40).sample()
    write(Permutations(7), os.devnull)
    heatmap(Permutations(20), 20)


def _grammars() -> None:
    _use(Trees(2100, "tree = node(unordered tree*)"))
    _use(Trees(600, "tree = node(cyclic tree*)", names=True))
    _use(IntegerPartitions(2000), StandardTableaux([40] * 40))
    Permutations(40, avoid=["2413", "3142"]).weighted(descents=_WEIGHT).sample()


def _diagrams() -> None:
    _use(SetPartitions(60), SetPartitions(60, noncrossing=2), Matchings(60))
    write(SetPartitions(8), os.devnull)
    Matchings(200).where(crossing_pairs=300).sample()


def _consecutive_patterns() -> None:
    for patterns in ("123", "1342", ["123", "321"], ["132", "231"]):
        _use(Permutations(80, avoid_consecutive=patterns))
    Permutations(70, avoid_consecutive="1342").count()


def _positions_and_words() -> None:
    _use(Permutations(60, max_displacement=20, forbidden=[(1, 1)]))
    _use(Permutations(60, max_displacement=2))
    _use(words := Words(60, _bits, start=0, statistics={"ones": lambda state, letter: letter}))
    words.weighted(ones=_WEIGHT).sample()
    words.unrank(0)
    for k in (1, 2):
        Shuffles(_SEQUENCE, kmers=k).sample()
    Shuffles([{"row": row, "side": row % 2} for row in range(20)], max_run={"side": 2}).sample()


def _bits(ones: int) -> list[tuple[int, int]]:
    return [(0, 0), (1, ones + 1)][: 1 + (ones < 2)]


def _use(*families: Family[Any]) -> None:
    for family in families:
        stats(family, 20)
        members = family.sample(20)
        write(members, os.devnull)
        family.violation(members[0])


def _long_objects() -> None:
    permutation, matching = (
        Permutations(200).sample(),
        Matchings(400, noncrossing=4, min_arc_length=1).sample(),
    )
    for pattern in ("123", "231", "2413", "13254"):
        permutation.contains(pattern)
    permutation.indexword()
    measure(permutation, "occurrences:132")
    for each in (matching, matching.nested(), Matchings(400).sample()):
        write(each, os.devnull, "dot-bracket")


# The slowest come first, so that processes that share them end at about the same time.
JOBS = [
    _walks_on_shapes,
    _patterns,
    _permutations,
    _rna,
    _grammars,
    _diagrams,
    _consecutive_patterns,
    _positions_and_words,
    _long_objects,
]
