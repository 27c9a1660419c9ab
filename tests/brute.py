"""Every family by brute force, written from the definitions and sharing no code with fairdraw.

A permutation is a tuple of values, and a diagram a sorted tuple of arcs.
"""

from functools import cache
from itertools import combinations, pairwise, permutations

import fairdraw as fd


def contains(values, pattern):
    digits = [int(digit) for digit in (pattern.split() if " " in pattern else pattern)]
    windows = (values[i : i + len(digits)] for i in range(len(values) - len(digits) + 1))
    return any([sorted(window).index(v) + 1 for v in window] == digits for window in windows)


def descents(values):
    return {i for i in range(1, len(values)) if values[i - 1] > values[i]}


def is_crossing(arcs, touching=False):
    ordered = all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(arcs))
    return ordered and (len(arcs) == 1 or arcs[-1][0] < arcs[0][1] + touching)


def is_nesting(arcs):
    return all(a[0] < b[0] and b[1] < a[1] for a, b in pairwise(arcs))


def largest(arcs, test):
    sizes = range(1, len(arcs) + 1)
    return max((k for k in sizes if any(map(test, combinations(arcs, k)))), default=0)


@cache
def crossing_number(arcs, touching=False):
    return largest(arcs, lambda chosen: is_crossing(chosen, touching))


@cache
def nesting_number(arcs):
    return largest(arcs, is_nesting)


@cache
def all_partitions(n):
    found = [[]]
    for point in range(1, n + 1):
        found = [
            [*blocks[:i], [*[*blocks, []][i], point], *blocks[i + 1 :]]
            for blocks in found
            for i in range(len(blocks) + 1)
        ]
    return [tuple(sorted(arc for b in blocks for arc in pairwise(b))) for blocks in found]


@cache
def all_matchings(n):
    def on(points):
        if not points:
            return [()]
        first, *rest = points
        paired = [((first, j), *arcs) for j in rest for arcs in on([p for p in rest if p != j])]
        return on(rest) + paired

    return on(list(range(1, n + 1)))


@cache
def all_braids(n):
    found = [()]
    for i in range(1, n + 1):
        found += [
            (*arcs, (i, j))
            for arcs in found
            for j in range(i, n + 1)
            if all(end != j for _, end in arcs)
        ]
    return found


def universe(family):
    """All objects of the family's kind and size."""
    if isinstance(family, fd.Permutations):
        return list(permutations(range(1, family.n + 1)))
    kinds = {fd.SetPartitions: all_partitions, fd.Matchings: all_matchings, fd.Braids: all_braids}
    return kinds[type(family)](family.n)


def belongs(family, x):
    if isinstance(family, fd.Permutations):
        return not any(contains(x, pattern) for pattern in family.avoid_consecutive) and (
            family.descent_set is None or descents(x) == family.descent_set
        )
    braid = isinstance(family, fd.Braids)
    covers_all = len({point for arc in x for point in arc}) == family.n
    if braid:
        shortest, must_cover, nonnesting = int(not family.loops), not family.isolated, None
    elif isinstance(family, fd.Matchings):
        shortest, must_cover, nonnesting = family.min_arc_length, family.perfect, family.nonnesting
    else:
        shortest, must_cover, nonnesting = family.regular, False, family.nonnesting
    return (
        all(j - i >= shortest for i, j in x)
        and (covers_all or not must_cover)
        and (family.noncrossing is None or crossing_number(x, braid) < family.noncrossing)
        and (nonnesting is None or nesting_number(x) < nonnesting)
    )


@cache
def members(family):
    return [x for x in universe(family) if belongs(family, x)]


def plain(structure):
    return tuple(structure) if isinstance(structure, fd.Permutation) else structure.arcs


def as_row(family, x):
    if isinstance(family, fd.Permutations):
        return x
    return tuple(dict(x).get(i, 0) for i in range(1, family.n + 1))
