"""The chances of the code that shuffles."""

from fractions import Fraction
from itertools import groupby, permutations

import numpy as np
import pytest
from chances import law_of, row_chances
from internals import LIMITS, special_samplers

import fairdraw as fd
from fairdraw.methods.shuffles.runs import with_short_runs
from fairdraw.methods.shuffles.segments import ItemByItem


@pytest.mark.parametrize(
    "family",
    [
        fd.Shuffles("aabbc"),
        fd.Shuffles("abacbabca", kmers=2),
        fd.Shuffles("aabbabaa", kmers=2),
        fd.Shuffles("aababbaab", kmers=3),
    ],
    ids=repr,
)
def test_exact_chances(family):
    (sampler,) = special_samplers(family)
    walk = "first, vertex, joined, chosen"
    assert row_chances(sampler, {"+ below(stream, degree)": walk}) == law_of(family)


@pytest.mark.parametrize(("items", "longest"), [("aaabbbcc", 1), ("aaaabbbc", 2)])
def test_the_exact_law_with_short_runs(items, longest):
    orders = sorted(
        "".join(order)
        for order in set(permutations(items))
        if all(len(list(run)) <= longest for _, run in groupby(order))
    )
    by_series = with_short_runs(list(map(items.count, "abc")), [longest] * 3)
    as_rows = (np.array(list(map("abc".index, order))) for order in orders)
    assert [by_series.rank(row, LIMITS) for row in as_rows] == list(range(len(orders)))
    family = fd.Shuffles(items, max_run=longest)
    assert family.count() == len(orders)
    assert [family.unrank(rank) for rank in range(len(orders))] == orders
    for ranks in (range(len(orders)), list(range(len(orders)))):
        rows = by_series.unrank(ranks, LIMITS).tolist()
        assert ["".join("abc"[item] for item in row) for row in rows] == orders


@pytest.mark.parametrize(
    ("items", "longest", "weight"),
    [("aabbc", 1, 1), ("aaaab", 3, 1), ("aaabb", 2, Fraction(2, 3)), ("abbc", 2, 2)],
)
def test_exact_chances_item_by_item(items, longest, weight):
    sampler = ItemByItem([items.count(each) for each in sorted(set(items))], [longest] * 3, weight)
    assert row_chances(sampler) == law_of(fd.Shuffles(items, max_run=longest), runs=weight)
