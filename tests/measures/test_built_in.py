from itertools import combinations, permutations

import brute
import pytest
from sympy.combinatorics import Permutation as SympyPermutation

import fairdraw as fd


@pytest.mark.parametrize("n", range(6))
def test_permutation_statistics_against_their_definitions(n):
    for p in permutations(range(1, n + 1)):
        rising = (c for k in range(n + 1) for c in combinations(p, k) if list(c) == sorted(c))
        assert fd.measure(fd.Permutation(p)) == {
            "descents": len(brute.descents(p)),
            "peaks": sum(p[i - 1] < p[i] > p[i + 1] for i in range(1, n - 1)),
            "inversions": sum(a > b for a, b in combinations(p, 2)),
            "fixed_points": sum(i == value for i, value in enumerate(p, 1)),
            "cycles": SympyPermutation([value - 1 for value in p]).cycles,
            "longest_increasing": max(map(len, rising)),
        }
        windows = sum(brute.contains(p[i : i + 4], "1342") for i in range(n))
        assert fd.measure(fd.Permutation(p), "occurrences:1342") == {"occurrences:1342": windows}


@pytest.mark.parametrize(
    "family", [fd.SetPartitions(7), fd.Matchings(7), fd.Braids(5), fd.Braids(0)]
)
def test_diagram_statistics_against_their_definitions(family):
    braid = isinstance(family, fd.Braids)
    for diagram in family:
        arcs, blocks = diagram.arcs, [{point} for point in range(1, family.n + 1)]
        for arc in arcs:
            joined = [block for block in blocks if block & set(arc)]
            blocks = [block for block in blocks if block not in joined] + [set().union(*joined)]
        lengths = [j - i for i, j in arcs] or [0]
        assert fd.measure(diagram) == {
            "blocks": len(blocks),
            "singletons": family.n - len({point for arc in arcs for point in arc}),
            "arcs": len(arcs),
            "largest_block": max(map(len, blocks), default=0),
            "mean_arc_length": sum(lengths) / len(lengths),
            "shortest_arc": min(lengths),
            "longest_arc": max(lengths),
            "crossing_pairs": sum(brute.is_crossing(pair, braid) for pair in combinations(arcs, 2)),
            "nesting_pairs": sum(map(brute.is_nesting, combinations(arcs, 2))),
            "crossing_number": brute.crossing_number(arcs, braid),
            "nesting_number": brute.nesting_number(arcs),
            "stacks": sum((i + 1, j - 1) not in arcs for i, j in arcs),
            **({"loops": sum(i == j for i, j in arcs)} if braid else {}),
        }
