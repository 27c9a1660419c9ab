"""The jobs with conditions, weights and distributions that have a target."""

from fractions import Fraction

import fairdraw as fd

from .targets import MILLION, Job


def fixing(family, statistic, *values):
    return [family.where(**{statistic: value}) for value in values]


def weighing(family, statistic, *weights):
    return [family.weighted(**{statistic: weight}) for weight in weights]


QUESTIONS = [
    Job(
        "3-noncrossing, 100 to 900 blocks, 100 samples, n = 1000",
        100,
        fixing(fd.SetPartitions(1000, noncrossing=3), "blocks", 100, 333, 600, 900),
        100,
    ),
    Job(
        "all partitions, fixed blocks, one sample, n = 10^5, mean of 5",
        100,
        fixing(fd.SetPartitions(10**5), "blocks", 2, 10_000, 30_000, 60_000, 99_990),
        1,
        repeats=5,
    ),
    Job(
        "no 123, 520 to 950 descents, 100 samples, n = 1000",
        100,
        fixing(fd.Permutations(1000, avoid_consecutive="123"), "descents", 520, 600, 750, 950),
        100,
    ),
    Job(
        "fixed inversions, 100 samples, n = 1000",
        100,
        fixing(fd.Permutations(1000), "inversions", 5, 1000, 30_000, 249_750, 499_000),
        100,
    ),
    Job(
        "a weight on inversions, one sample, n = 10^6",
        20,
        weighing(fd.Permutations(MILLION), "inversions", 0.5, 0.999, 0.999999, 1.0000001),
        1,
    ),
    Job(
        "a weight on cycles, one sample, n = 10^6",
        5,
        weighing(fd.Permutations(MILLION), "cycles", 0.1, Fraction(7, 3), MILLION),
        1,
    ),
    Job(
        "4-noncrossing, a weight of 1/4 to 4 on blocks, 100 samples, n = 1000",
        60,
        weighing(fd.SetPartitions(1000, noncrossing=4), "blocks", 0.25, Fraction(2, 3), 4),
        100,
    ),
    Job("count by inversions, n = 200", 100, [fd.Permutations(200)], by="inversions"),
    Job(
        "count by descents: no 123, n = 100",
        100,
        [fd.Permutations(100, avoid_consecutive="123")],
        by="descents",
    ),
    Job(
        "count by blocks: 3-noncrossing, n = 150",
        100,
        [fd.SetPartitions(150, noncrossing=3)],
        by="blocks",
    ),
    Job("count by occurrences of 132, n = 60", 250, [fd.Permutations(60)], by="occurrences:132"),
]
