from concurrent.futures import ThreadPoolExecutor
from threading import get_ident
from types import SimpleNamespace

import flint
import pytest
from internals import LIMITS, order_of, question_of, resized

import fairdraw as fd
from fairdraw.engine.order import NoMembers
from fairdraw.engine.tables.exact.big_integers import layer_at
from fairdraw.methods.diagrams.formulas import dobinski
from fairdraw.methods.permutations.consecutive import formulas

WITH_A_FORMULA = [
    *(fd.Permutations(1, avoid_consecutive=p) for p in ([], "21", "123", "312", "54321")),
    fd.Permutations(1, avoid_consecutive=["213", "312"]),
    *(fd.SetPartitions(1, noncrossing=k, regular=m) for k in (None, 2, 3) for m in (1, 2)),
    fd.SetPartitions(1, nonnesting=3, regular=3),
    *(fd.Matchings(1, nonnesting=j, perfect=p) for j in (None, 2, 3) for p in (False, True)),
    *(fd.Matchings(1, noncrossing=2, min_arc_length=m) for m in (2, 3, 4, 9)),
    fd.Braids(1, noncrossing=3, isolated=False),
]


@pytest.mark.parametrize("family", WITH_A_FORMULA, ids=repr)
@pytest.mark.parametrize("n", [44, 45, 58])
def test_a_formula_agrees_with_the_table(family, n):
    family = resized(family, n)
    (formula,) = question_of(family).simplest([]).model.counters(LIMITS)
    order = order_of(family)
    assert formula.compute() == (0 if isinstance(order, NoMembers) else order.table(LIMITS).count)


@pytest.mark.parametrize("n", [300, 301, 2000])
def test_dobinskis_sum_agrees_with_flint(n):
    assert dobinski(n) == fd.SetPartitions(n).count()


def test_tables_in_flint_integers_agree_with_formulas():
    for family in (fd.Permutations(400, avoid_consecutive="123"), fd.SetPartitions(500)):
        assert layer_at(order_of(family).graph, 0, None)[0] == family.count()


def test_bernoulli_numbers_agree_with_the_reciprocal_series(monkeypatch):
    counts = [fd.Permutations(n, avoid_consecutive="321").count() for n in (1000, 1001)]
    monkeypatch.setattr(formulas, "_LARGEST_BY_BERNOULLI", 0)
    assert counts == [fd.Permutations(n, avoid_consecutive="321").count() for n in (1000, 1001)]


def test_a_thread_leaves_no_bernoulli_numbers_behind(monkeypatch):
    cleaned = []
    monkeypatch.setattr(flint, "ctx", SimpleNamespace(cleanup=lambda: cleaned.append(get_ident())))
    with ThreadPoolExecutor(1) as pool:
        count = pool.submit(fd.Permutations(99, avoid_consecutive="123").count).result()
        assert cleaned == [pool.submit(get_ident).result()]
    assert count == fd.Permutations(99, avoid_consecutive="321").count()
