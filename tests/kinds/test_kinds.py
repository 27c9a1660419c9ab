"""Each kind of object turns its members into rows."""

import math

import numpy as np
import pytest
from cases import ONE_OF_EACH_KIND

import fairdraw as fd
from fairdraw.families.law import kind_of
from fairdraw.kinds.registry import KINDS, kind_of_object

every_kind = pytest.mark.parametrize(
    "family", ONE_OF_EACH_KIND, ids=lambda each: kind_of(each).name
)


def test_every_kind_is_here():
    assert [kind_of(family).name for family in ONE_OF_EACH_KIND] == list(KINDS)


@every_kind
def test_members_and_rows_correspond(family):
    kind, rows = kind_of(family), family.sample_array(5, rng=1)
    for row, member in zip(rows, family.sample(5, rng=1), strict=True):
        assert kind.member(row) == member
        assert kind.row(member).tolist() == row.tolist()
        assert kind_of_object(member).name == kind.name


def test_a_str_or_a_word_has_runs_apart_from_its_family():
    assert fd.measure("AAB", "runs") == {"runs": 2}
    assert fd.measure("AAB") == fd.measure(fd.Word([1, 1, 0])) == {"runs": 2, "longest_run": 2}
    assert fd.measure("((.))", "longest_run") == {"longest_run": 2}
    assert fd.measure("((.))")["arcs"] == 2
    with pytest.raises(ValueError, match="never closed"):
        fd.measure("((.)")


def test_runs_reach_large_sizes_unless_the_user_defines_them():
    assert fd.Strings(200, "[ab]*").where(runs=3).count() == 2 * math.comb(199, 2)
    assert fd.Strings(200, "[abc]*").where(longest_run=1).count() == 3 * 2**199
    own = fd.Words(3, lambda s: {0: s, 1: s}, start=0, statistics={"runs": lambda s, x: x})
    assert own.count_by("runs", "longest_run")[3, 3] == 1


@pytest.mark.parametrize("items", [[1, 2, 3, 3], [0, 1, 1], [2, 0, 5, 5], [-1, 0, 1]])
def test_an_array_is_an_order_of_the_items_or_else_a_row(items):
    family = fd.Shuffles(np.array(items))
    for rank, (member, row) in enumerate((x, kind_of(family).row(x)) for x in family):
        assert family.rank(np.array(member)) == family.rank(row) == rank


def test_items_that_python_confuses():
    family = fd.Shuffles(np.array([1.0, np.nan, np.nan]))
    assert family.count() == 3
    assert np.array([np.nan, 1.0, np.nan]) in family
    for items in ([False, 0, 2], [("a", 1), ("a", True)]):
        with pytest.raises(ValueError, match="cannot be told apart"):
            fd.Shuffles(items)
