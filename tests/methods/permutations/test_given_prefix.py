import math
import random
from collections import Counter

import brute
import pytest
from chances import law_of, row_chances
from internals import special_samplers

import fairdraw as fd

OPTIONS = [
    {"avoid_consecutive": "123"},
    {"avoid_consecutive": ["1342", "321"]},
    {"avoid": "231"},
    {"avoid": ["1324", "2-41-3"]},
    {"descent_set": [2, 4]},
    {"max_displacement": 3},
    {"forbidden": [(1, 1), (2, 3), (5, 6), (6, 6)]},
    {"cycle_lengths": {1, 2}},
    {"cycle_lengths": range(2, 7)},
]


@pytest.mark.parametrize("seed", range(50))
def test_a_prefix_combines_with_every_option(seed):
    rng = random.Random(seed)
    options = {name: v for each in rng.sample(OPTIONS, seed % 3) for name, v in each.items()}
    whole = brute.members(fd.Permutations(6, **options))
    start = rng.choice(whole) if whole and seed % 5 else rng.sample(range(1, 7), 6)
    prefix = tuple(start[: rng.choice([1, 2, 2, 3, 6])])
    family = fd.Permutations(6, prefix=prefix, **options)
    members = [x for x in whole if x[: len(prefix)] == prefix]
    assert family.count() == len(members)
    assert list(map(tuple, family)) == members
    assert [x for x in whole if x in family] == members
    for name in ("descents", "inversions", "cycles", "records"):
        values = Counter(brute.statistic(family, x, name) for x in members)
        assert family.count_by(name) == values
    if members:
        assert list(map(family.rank, members)) == list(range(len(members)))
        assert set(map(tuple, family.sample(20, rng=seed))) <= set(members)
        for length in range(5):
            start = members[-1][:length]
            assert family.completions(start) == sum(x[:length] == start for x in members)


def test_exact_chances_with_no_other_rule():
    family = fd.Permutations(5, prefix=[4, 2])
    assert row_chances(*special_samplers(family)) == law_of(family)


@pytest.mark.parametrize(
    "options", [{}, {"avoid_consecutive": "123"}, {"avoid": "231"}, {"cycle_lengths": {1, 2}}]
)
def test_a_large_prefix_is_continued(options):
    family = fd.Permutations(100, prefix=[50, 3, 2], **options)
    assert family.count() == fd.Permutations(100, **options).completions([50, 3, 2]) > 0
    assert all(x in family and x[:3] == (50, 3, 2) for x in map(tuple, family.sample(3, rng=1)))


def test_counts_start_at_the_highest_value_of_the_prefix():
    assert fd.Permutations(6, prefix=[4]).counts() == [0] * 4 + [*map(math.factorial, (3, 4, 5))]


@pytest.mark.parametrize(("prefix", "cause"), [([2, 2], "repeated"), ([7], "7"), ([0], "0")])
def test_a_bad_prefix_is_refused(prefix, cause):
    with pytest.raises(ValueError, match=cause):
        fd.Permutations(6, prefix=prefix)
