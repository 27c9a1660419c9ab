"""Totals over runs of wide numbers, against rationals."""

from fractions import Fraction

import numpy as np
import pytest

from fairdraw.engine.chance.wide import ZERO, packed, value_of
from fairdraw.engine.tables.bounded import run_kernels


def value(number):
    return 0 if number == ZERO else value_of(int(number), Fraction)


def cover(low, high):
    """The highest nodes whose descendants at one depth all lie in the run."""
    heights = range(high.bit_length())
    inside = {(n, h) for h in heights for n in range(high >> h) if low <= n << h}
    return [node for node, height in inside if (node // 2, height + 1) not in inside]


@pytest.mark.parametrize("bits", [4, 12, 30])
@pytest.mark.parametrize("spread", [1, 8, 3000])
@pytest.mark.parametrize("count", [2, 37, 256])
def test_a_run_is_worth_its_cover_and_hardly_more_than_its_exact_total(bits, spread, count):
    rng = np.random.default_rng([bits, spread, count])
    mantissas = rng.integers(2 ** (bits - 1), 2**bits + 2, count)
    leaves = np.vectorize(packed)(mantissas, rng.integers(-spread, spread, count))
    tree = np.tile(np.where(rng.random(count) < 0.2, ZERO, leaves), 2)
    run_kernels.fill_tree(tree, bits)
    run_kernels.fill_running(running := np.empty(count + 2, np.int64), tree, bits)
    values = [0, *map(value, tree[1:])]
    assert all(values[i] >= values[2 * i] + values[2 * i + 1] for i in range(1, count))
    for _ in range(60):
        low, high = sorted(rng.choice(count + 1, 2, replace=False).tolist())
        found = value(run_kernels.run_total(tree, running, low, high - low, bits))
        assert found >= sum(values[node] for node in cover(count + low, count + high))
        assert bits < 30 or found <= sum(values[count + low : count + high]) * Fraction(1.000_01)
