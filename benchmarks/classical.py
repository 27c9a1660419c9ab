"""The jobs with classical patterns and heatmaps that have a target."""

import sys
from fractions import Fraction
from itertools import combinations, permutations

import fairdraw as fd

from .targets import MILLION, Job, of_length

SEPARABLE = ["2413", "3142"]
SQUARE = [p for p in permutations(range(1, 6)) if p[2] == 3 and (p[0] < 3) != (p[1] < 3)]


def classes(n, *pattern_sets):
    return [fd.Permutations(n, avoid=patterns) for patterns in pattern_sets]


def up_to_symmetry(pattern_sets):
    """One of each orbit. Counting and sampling choose among the eight images themselves."""

    def images(pattern):
        inverse = "".join(str(pattern.index(value) + 1) for value in sorted(pattern))
        for each in (pattern, inverse):
            flipped = "".join(str(len(each) + 1 - int(digit)) for digit in each)
            yield from (each, each[::-1], flipped, flipped[::-1])

    orbits = (zip(*map(images, patterns), strict=True) for patterns in pattern_sets)
    return sorted({min(tuple(sorted(image)) for image in orbit) for orbit in orbits})


def every_class(n, length, patterns):
    return classes(n, *up_to_symmetry(combinations(of_length(length), patterns)))


CLASSICAL_JOBS = [
    Job(
        "classical: any pattern of length 3, one sample, n = 10^6",
        5,
        classes(MILLION, *of_length(3)),
        1,
    ),
    Job("classical: separable, one sample, n = 10^6", 20, classes(MILLION, SEPARABLE), 1),
    Job("classical: no 1234, one sample, n = 10^5", 50, classes(10**5, "1234"), 1),
    Job("classical: no 123456, 10 samples, n = 1000", 500, classes(1000, "123456"), 10),
    Job("classical: count with no 1234, n = 1000", 100, classes(1000, "1234"), count=True),
    Job("classical: count with no 12345, n = 300", 100, classes(300, "12345"), count=True),
    Job("classical: count of separable, n = 10^4", 100, classes(10**4, SEPARABLE), count=True),
    *(
        Job(
            f"classical: {title}, count and 1000 samples, n = {n}",
            target,
            every_class(n, *kind),
            1000,
            count=True,
            full_only=n < 16,
        )
        for title, target, n, kind in [
            ("any pattern of length 4", 600, 16, (4, 1)),
            ("any two patterns of length 4", 600, 14, (4, 2)),
            ("any pattern of length 5", 1000, 12, (5, 1)),
        ]
    ),
    Job(
        "classical: no 1324, count and 1000 samples, n = 20",
        None,
        classes(20, "1324"),
        1000,
        count=True,
        full_only=True,
    ),
    Job(
        "classical: heatmap of 10^6 samples with no 231, n = 300",
        500,
        classes(300, "231"),
        heatmap=MILLION,
    ),
]


def encoded_job(title, target, n, patterns, size=0, **work):
    families = classes(n, patterns)
    return Job(f"insertion: {title}", target, families, size, loads_at_full_size=True, **work)


INSERTION_JOBS = [
    encoded_job("no 1234 or 2413, one of 10^6", 100, MILLION, ["1234", "2413"], 1),
    encoded_job("no 1342 or 3142, 100 of 300", 30, 300, ["1342", "3142"], 100),
    encoded_job("no 2143 or 3412, the count at 100", 300, 100, ["2143", "3412"], count=True),
    encoded_job("square permutations, 100 of 200", 1000, 200, SQUARE, 100),
    encoded_job("no 1324 or 2431, 1000 of 100", 3000, 100, ["1324", "2431"], 1000),
    Job(
        "insertion: no 231 under a weight on inversions, 10 of 10^4",
        300,
        [fd.Permutations(10**4, avoid="231").weighted(inversions=Fraction(1001, 1000))],
        10,
        loads_at_full_size=True,
    ),
]


def by_tilings(basis, pack, n, size):
    """Search for a specification with the package tilings, and sample from it."""
    import logzero
    from tilings.tilescope import TileScope, TileScopePack

    logzero.loglevel(logzero.ERROR)
    sys.setrecursionlimit(10**5)
    name, *arguments = pack
    found = TileScope("_".join(basis), getattr(TileScopePack, name)(*arguments)).auto_search()
    return [[v + 1 for v in found.random_sample_object_of_size(n).patt] for _ in range(size)]
