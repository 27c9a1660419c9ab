"""Orders with a limit for each item or column, against brute force."""

import random
from itertools import groupby

import brute
import pandas as pd
import pytest
from chances import law_of, row_chances
from internals import LIMITS, model_of, special_samplers
from uniformity import RESOURCES, looks_uniform

import fairdraw as fd
from fairdraw.engine.conditions.choose_order import orders_of
from fairdraw.methods.shuffles.dealing import Dealt
from fairdraw.methods.shuffles.segments import ItemByItem


def table(*rows):
    return [dict(zip("xyz", row, strict=False)) for row in rows]


@pytest.mark.parametrize("seed", range(6))
def test_exact_counts_and_ranks_by_every_method(seed):
    rng = random.Random(seed)
    for _ in range(8):
        rows = table(*(rng.choices("abc"[: rng.randint(2, 3)], k=3) for _ in range(6)))
        items = rng.choices("abc", k=7)
        for family in (
            fd.Shuffles(
                rows, max_run={x: rng.randint(1, 3) for x in rng.sample("xyz", seed % 3 + 1)}
            ),
            fd.Shuffles(items, max_run={x: rng.randint(1, 3) for x in sorted(set(items))[1:]}),
        ):
            members = brute.members(family)
            assert (family.count(), list(family)) == (len(members), members), family
            assert [x for x in brute.universe(family) if x in family] == members
            expected = [list(brute.as_row(family, x)) for x in members]
            for order in orders_of(model_of(family)) if members else ():
                assert order.unrank(range(len(members)), LIMITS).tolist() == expected
                row = order.unrank([rank := rng.randrange(len(members))], LIMITS)[0]
                assert (row.tolist(), order.rank(row, LIMITS)) == (expected[rank], rank)
            for plan in model_of(family).counters(LIMITS):
                assert plan.compute() == len(members)


def test_exact_chances_with_a_limit_for_each_item():
    family = fd.Shuffles("aaabbc", max_run={"a": 2, "b": 1})
    assert row_chances(ItemByItem([3, 2, 1], [2, 1, 3], 1)) == law_of(family)


def test_exact_chances_of_dealing():
    family = fd.Shuffles(table("ap", "aq", "ap", "bp", "bq"), max_run={"x": 2})
    dealt = Dealt(ItemByItem([3, 2], [2, 2], 1), [0, 0, 1, 1], model_of(family).items)
    assert row_chances(dealt) == law_of(family)


def test_the_exact_law_of_columns_side_by_side():
    family = fd.Shuffles(table("ap", "ap", "aq", "bp", "bq", "bq"), max_run={"x": 2, "y": 2})
    (sampler,) = special_samplers(family)
    tried = sampler.after_trial(RESOURCES)
    while tried and tried.needs_trial:
        tried = tried.after_trial(RESOURCES)
    assert tried
    assert looks_uniform(family, tried)


@pytest.mark.parametrize("copies", [10, 40])
def test_a_stroop_task(copies):
    frame = pd.DataFrame(table(*((c, f) for c in "rgb" for f in (True, False))) * copies)
    family = fd.Shuffles(frame, max_run={"x": 1, "y": 3})
    assert family.columns == ("x", "y")
    for order in family.sample(5, rng=1):
        colours, congruent = zip(*order, strict=True)
        assert len(list(groupby(colours))) == 6 * copies
        assert max(brute.runs(congruent)) <= 3
        assert pd.DataFrame(order, columns=family.columns)[["y", "x"]] in family


def test_one_column_is_ranked_at_real_sizes():
    family = fd.Shuffles(table(*((word, word % 4) for word in range(120))), max_run={"y": 1})
    member = family.sample(rng=1)
    assert family.unrank(family.rank(member)) == member


def test_a_value_that_is_too_frequent_is_named_with_its_column():
    family = fd.Shuffles(table("ap", "bp", "ap", "bq"), max_run={"x": 1, "y": 1})
    with pytest.raises(fd.EmptyFamilyError, match="'p' in the column 'y' is too frequent"):
        family.sample()


def test_a_missing_value_is_one_value():
    frame = pd.DataFrame({"x": [1.0, None, None], "y": ["a", None, None]})
    assert fd.Shuffles(frame, max_run={"x": 1}).count() == 1


@pytest.mark.parametrize(
    ("items", "max_run", "message"),
    [
        (table("ab"), {"z": 1}, "the columns are 'x', 'y'"),
        ("aab", {"c": 1}, "an item that is not there"),
        (table("ab", "a"), None, "row 2 must have the columns"),
    ],
)
def test_a_mistake_is_named(items, max_run, message):
    with pytest.raises(ValueError, match=message):
        fd.Shuffles(items, max_run=max_run)
