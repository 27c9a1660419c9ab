"""Residues against big integers, on every kind of graph."""

from fractions import Fraction

import numpy as np
import pytest
from internals import LIMITS, graph_of, order_of
from sympy import isprime

import fairdraw as fd
from fairdraw.engine import paths
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.tables import path_counts
from fairdraw.engine.tables.exact.big_integers import layer_at
from fairdraw.engine.tables.exact.steps import NoSuchRankError
from fairdraw.engine.tables.factors import Factors
from fairdraw.engine.tables.modular.primes import Moduli
from fairdraw.engine.tables.modular.residue_ranks import ResidueRanks
from fairdraw.engine.tables.modular.residues import Residues
from fairdraw.runtime import threads
from fairdraw.runtime.limits import Cost, Limits

FAMILIES = [
    fd.Permutations(70),
    fd.Permutations(70, avoid_consecutive="123"),
    fd.Permutations(16, avoid_consecutive="1342", descent_set=[2, 7, 9]),
    fd.Permutations(20).where(inversions=range(50, 60), peaks=5),
    fd.SetPartitions(80, noncrossing=3),
    fd.SetPartitions(24, noncrossing=7),
    fd.SetPartitions(30, nonnesting=3, regular=2).where(blocks=12),
    fd.Matchings(120, min_arc_length=3),
    fd.Matchings(24).where(crossing_pairs=9),
]
TIGHT = Limits(max_memory=20_000)  # A few primes and a few steps at a time.


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
@pytest.mark.parametrize("limits", [LIMITS, TIGHT], ids=["roomy", "tight"])
def test_counts_and_ranks(family, limits):
    order = order_of(family)
    table, residues = order.table(LIMITS), ResidueRanks(order.graph, limits)
    assert residues.locate([]) == (0, table.count)
    ranks = [0, table.count // 3, table.count - 1]
    paths = residues.unrank(ranks)
    assert (paths == table.unrank(ranks)).all()
    for prefix in (paths[1].tolist(), paths[1, :5].tolist(), [*paths[1, :4].tolist(), 99]):
        assert residues.locate(prefix) == table.locate(prefix)


def test_a_symmetric_count(monkeypatch):
    monkeypatch.setattr(threads, "_WORTH_A_THREAD", 100)
    graph = order_of(fd.SetPartitions(150, noncrossing=3)).graph
    squares = Residues(graph, None, TIGHT).squares(np.zeros(graph.states(150), np.int64))
    assert squares[0] == fd.SetPartitions(150, noncrossing=3).count()


@pytest.mark.parametrize("blocks", [range(100), range(12, 20), range(35, 41), {3, 20}])
@pytest.mark.parametrize("bounds", [{"noncrossing": 3}, {"nonnesting": 4, "noncrossing": 5}])
@pytest.mark.parametrize("n", [40, 41])
def test_a_distribution_from_two_halves(n, bounds, blocks, monkeypatch):
    def counted_with(start_up):
        for module in (paths, path_counts):
            monkeypatch.setattr(module, "with_start_up", lambda cost: cost.plus(start_up, 0))
        return fd.SetPartitions(n, **bounds).where(blocks=blocks).count_by("blocks")

    in_big_integers = counted_with(100)
    monkeypatch.setattr(paths, "completions", lambda *_: CountPlan(Cost(1e9, 0), None))
    assert counted_with(0) == in_big_integers


@pytest.mark.parametrize("limits", [LIMITS, TIGHT], ids=["roomy", "tight"])
def test_a_rank_past_the_last_gives_the_count(limits):
    graph = order_of(family := fd.SetPartitions(60, noncrossing=3)).graph
    with pytest.raises(NoSuchRankError) as raised:
        ResidueRanks(graph, limits).unrank([family.count()])
    assert raised.value.args == (family.count(),)


@pytest.mark.parametrize(
    ("family", "name"), [(fd.Permutations(30), "inversions"), (fd.SetPartitions(40), "arcs")]
)
def test_weights(family, name):
    graph = graph_of(family, [name])
    factors = Factors(graph, [Fraction(0.7)])
    assert Residues(graph, factors, LIMITS).completions(np.array([0])) == [
        layer_at(graph, 0, factors)[0]
    ]


def test_the_moduli_are_enough_distinct_primes():
    moduli = Moduli(9000)
    assert all(map(isprime, moduli.primes.tolist()))
    assert len(set(moduli.primes.tolist())) == len(moduli.primes)
    assert moduli.number(np.array([2**9000 % p for p in moduli.primes.tolist()])) == 2**9000


def test_a_rank_that_no_table_could_hold():
    family, small = fd.SetPartitions(400, noncrossing=3), 2**24
    member = family.unrank(family.count() // 7, max_memory=small)
    assert family.rank(member, max_memory=small) == family.count() // 7
    assert family.rank(next(family.iterate(max_memory=small)), max_memory=small) == 0
    assert order_of(family).built.value is None


@pytest.mark.parametrize(
    "family",
    [
        fd.Permutations(40, avoid_consecutive=["123", "321"], descent_set=range(1, 30, 2)),
        fd.Matchings(40, noncrossing=2, perfect=True, min_arc_length=2),
    ],
    ids=repr,
)
def test_a_graph_with_no_path_has_no_rank(family):
    with pytest.raises(NoSuchRankError) as raised:
        ResidueRanks(graph_of(family), TIGHT).unrank([0])
    assert raised.value.args == (0,)
