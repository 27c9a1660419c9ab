"""A grammar's table of upper bounds, and the chances of the code that draws from it."""

from fractions import Fraction

import numpy as np
import pytest
from brute_grammars import BINARY, EXPRESSIONS, MOTZKIN, PHYLOGENIES, PLANE, ROOTED
from chances import law_of, row_chances
from internals import model_of
from uniformity import draw, follows

import fairdraw as fd
from fairdraw.engine.chance import wide_kernels
from fairdraw.engine.chance.wide import MANTISSA, ZERO, packed
from fairdraw.engine.grammars.block_kernels import normalized
from fairdraw.engine.grammars.bounds import DerivationBounds
from fairdraw.engine.grammars.exact_table import blocks_due
from fairdraw.engine.grammars.rules import EMPTY, Choice, Product, Repeated
from fairdraw.engine.statistic import Statistic
from fairdraw.methods.grammars import trees

# Sizes of each parity grow at their own rate, and one rule has only three members.
UNLIKE_GROWTH = """
    tree = pair(slow, fast) | both(fast, fast) | few(small, tree)
    slow = end | step(slow)
    fast = a | b | c | d | e | split(fast, fast)
    small = one | two(one) | three(one, one)
"""
COLOURS = "tree = red | blue | bag(unordered tree+)"
STATIONS = {
    "place = _choose_size(": "",
    "chosen = _choose(": "line[:written], waiting[:jobs], node, size, power, used",
}


def bounds_for(family, weights, **options):
    model = model_of(family)
    codec, exact = model.rules.codec(model.n), {name: Fraction(w) for name, w in weights.items()}
    return DerivationBounds(model.rules.grammar, model.sizes, codec, exact, **options)


def values_of(entries):
    """Return wide numbers as integers, in units of 2**-200."""
    return [0 if e == ZERO else (e & MANTISSA) << (e >> 32) + 200 for e in entries.tolist()]


def sum_of_terms(node, table, size):
    if isinstance(node, Choice):
        return sum(o.ways * table[o.child][size - o.size] for o in node.options if o.size <= size)
    if isinstance(node, Product):
        left, right = table[node.left], table[node.right]
        return Fraction(sum(left[i] * right[size - i] for i in range(size + 1)), 2**200)
    if isinstance(node, Repeated):
        return sum(
            table[node.child][size // times] * (size // times if node.is_pointed else 1)
            for times in range(node.least, (node.most or size) + 1)
            if size % times == 0
        )
    return Fraction(table[node.child][size], node.times or max(1, size))


@pytest.mark.parametrize(("direct", "bits"), [(None, 30), (2, 30), (8, 30), (2, 9)])
@pytest.mark.parametrize(
    "grammar", [MOTZKIN, BINARY, PLANE, ROOTED, PHYLOGENIES, EXPRESSIONS, UNLIKE_GROWTH]
)
def test_each_entry_is_at_least_the_exact_sum_of_its_terms(grammar, direct, bits):
    family = fd.Trees(200, grammar)
    nodes = model_of(family).rules.grammar.nodes
    table = list(map(values_of, bounds_for(family, {}, direct=direct, bits=bits).table().entries))
    for i, node in enumerate(nodes):
        for size in range(201) if i != EMPTY else ():
            terms = sum_of_terms(node, table, size)
            assert table[i][size] >= terms, (node, size)
            assert bool(table[i][size]) == bool(terms), (node, size)


@pytest.mark.parametrize("grammar", [MOTZKIN, BINARY, ROOTED])
def test_bounds_in_blocks_are_close_to_the_exact_counts(grammar):
    family = fd.Trees(2501, grammar)
    entries = bounds_for(family, {}).table().entries[model_of(family).rules.grammar.start]
    assert 1 <= Fraction(values_of(entries[-1:])[0], family.count() << 200) < 1.05


@pytest.mark.parametrize("direct", [1, 2, 8])
def test_blocks_cover_each_pair_of_indexes_once_and_in_time(direct):
    covered = np.zeros((300, 300), int)
    for known in range(1, 129):
        for low, high in blocks_due(known, direct):
            assert max(low.stop, high.stop) <= known <= low.start + high.start
            covered[low, high] += 1
            covered[high, low] += low != high
    i, j = np.indices(covered.shape)
    assert (covered == (np.minimum(i, j) >= direct))[i + j <= 128].all()


@pytest.mark.parametrize(("direct", "bits"), [(None, 30), (None, 8), (1, 9)])
@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Trees(5, MOTZKIN), {}),
        (fd.Trees(range(5), MOTZKIN), {"unary": Fraction(2, 3), "leaf": Fraction(7, 5)}),
        (fd.Trees(7, BINARY), {}),
        (fd.Trees(5, ROOTED), {}),
        (fd.Trees(4, COLOURS), {"red": Fraction(2, 3)}),
        (fd.Trees(4, PHYLOGENIES, sizes={"fork": 0}), {"fork": Fraction(1, 3)}),
        (
            fd.Strings(
                3, grammar='s = [abc] | "d" s | "d" s "e"', alphabet="abcde", unambiguous=True
            ),
            {},
        ),
    ],
    ids=repr,
)
@pytest.mark.slow
def test_exact_chances(family, weights, direct, bits):
    sampler = bounds_for(family, weights, direct=direct, bits=bits)
    assert row_chances(sampler, STATIONS) == law_of(family, **weights)


@pytest.mark.parametrize("grammar", [MOTZKIN, UNLIKE_GROWTH, COLOURS])
def test_the_exact_law_when_restarts_are_common(grammar):
    family = fd.Trees(6, grammar)
    assert follows(law_of(family), draw(bounds_for(family, {}, direct=1, bits=9), 30_000))


def test_rules_of_unlike_growth_at_a_size_with_blocks():
    family = fd.Trees(3000, UNLIKE_GROWTH)
    assert all(tree in family for tree in family.sample(3, rng=1))


def test_the_exact_law_of_an_ambiguous_grammar():
    family = fd.Strings(7, grammar='sum = "x" | sum "+" sum | "-" sum', alphabet="x+-")
    assert follows(law_of(family), family.sample_array(3000, rng=1))


@pytest.mark.parametrize("sign", [1, -1])
def test_an_exponent_that_does_not_fit_is_refused(sign):
    extreme = packed(2**29, sign * (2**30 + 100))
    for job in (
        lambda: wide_kernels.times(extreme, extreme, 30),
        lambda: wide_kernels.entry_for(2**29, sign * 2**31, 1, 30),
        lambda: normalized(2**29, sign * 2**31, 30),
    ):
        with pytest.raises(fd.TooLargeError, match="exponents"):
            job()


def test_a_statistic_with_no_gain_is_measured(monkeypatch):
    def with_root_degree(labels, is_named, usual=trees.statistics_of):
        table = usual(labels)
        table["root_degree"] = Statistic(lambda rows: rows[:, 0] // len(labels))
        return table

    monkeypatch.setattr(trees, "statistics_of", with_root_degree)
    family = fd.Trees(5, PLANE)
    assert family.count_by("root_degree") == {1: 5, 2: 5, 3: 3, 4: 1}
    assert family.weighted(root_degree=2).total_weight() == 10 + 20 + 24 + 16
