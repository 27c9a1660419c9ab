"""The paper's formulas against the families' tables, and against walks listed one by one."""

from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import fairdraw as fd
from fairdraw import walks


def point_of(shape, k):
    return tuple((*shape, *[0] * k)[i] + k - 2 - i for i in range(k - 1))


def listed_walks(k, length, signs, allowed):
    """The end of each walk whose steps go the way of `signs` in turn, with its moves."""
    for moves in product(range(k), repeat=length):
        point = list(range(k - 2, -1, -1))
        for step, move in enumerate(moves):
            point[move - 1] += signs[step % 2] * (move > 0)
            if not allowed(point):
                break
        else:
            yield tuple(point), moves


def in_chamber(point):
    return point == sorted(set(point), reverse=True) and point[-1] >= 0


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("length", range(8))
def test_counts_to_every_end(k, length):
    chamber = Counter(end for end, _ in listed_walks(k, length, (-1, 1), in_chamber))
    orthant = Counter(end for end, _ in listed_walks(k, length, (-1, 1), lambda p: min(p) >= 0))
    for end in [*orthant, (9,) * (k - 1), (-1,) * (k - 1)]:
        assert walks.orthant_walks(k, length, end) == orthant[end]
        assert walks.chamber_walks(k, length, end) == chamber[end]
        assert walks.reflected_walks(k, length, end) == chamber[end]


@pytest.mark.parametrize("k", [2, 3, 4])
@pytest.mark.parametrize("length", range(8))
def test_loop_free_braid_walks_to_every_end(k, length):
    found = Counter(
        end
        for end, moves in listed_walks(k, length, (1, -1), in_chamber)
        if (1, 1) not in zip(moves[::2], moves[1::2], strict=False)
    )
    assert {end: walks.loop_free_braid_walks(k, length, end) for end in found} == found


@pytest.mark.parametrize("k", [2, 3, 4, 5])
def test_formulas_agree_with_the_tables(k):
    assert walks.chamber_walks(k, 36) == fd.SetPartitions(18, noncrossing=k).count()
    assert walks.reflected_walks(k, 24) == fd.SetPartitions(12, noncrossing=k).count()
    assert walks.loop_free_braid_walks(k, 36) == fd.Braids(18, noncrossing=k, loops=False).count()


def test_the_markov_chain_gives_every_partition_the_same_chance():
    family = fd.SetPartitions(6, noncrossing=3)
    for partition in family:
        points = [point_of(s, 3) for s in fd.VacillatingTableau.from_partition(partition).shapes]
        chance = Fraction(1)
        for step in range(12):
            chance *= walks.transition_probabilities(3, 6, step, points[step])[points[step + 1]]
        assert chance == Fraction(1, family.count())


def test_the_loop_free_chain_gives_every_2_regular_partition_the_same_chance():
    family = fd.SetPartitions(7, noncrossing=3, regular=2)
    for partition in family:
        points = [point_of(s, 3) for s in fd.VacillatingTableau.from_partition(partition).shapes]
        chance = Fraction(1)
        for done in range(6):
            here, *following = points[2 * done + 1 : 2 * done + 4]
            chance *= walks.loop_free_transition_probabilities(3, 6, done, here)[tuple(following)]
        assert chance == Fraction(1, family.count())


def test_refusals():
    with pytest.raises(ValueError, match="2 coordinates"):
        walks.chamber_walks(3, 4, (1,))
    with pytest.raises(ValueError, match="no walk finishes"):
        walks.transition_probabilities(3, 2, 3, (5, 0))
    for k, length in [(6, 10**4), (3, 10**40), (10**9, 2)]:
        for count in (walks.chamber_walks, walks.orthant_walks, walks.reflected_walks):
            with pytest.raises(fd.TooLargeError):
                count(k, length)
