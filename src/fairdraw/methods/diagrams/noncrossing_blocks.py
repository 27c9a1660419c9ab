"""Noncrossing partitions with allowed sizes of blocks, as a grammar with a token for each point.

Between two successive points of a block lies any such partition, and another follows its last
point.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.order import DerivationCodec
from fairdraw.engine.grammars.rules import MOST_NODES, Builder, Grammar, Option, only
from fairdraw.engine.values import Values
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost

# A token has one bit for an arc that starts at its point, and one for an arc that ends there.
_ALONE, _FIRST, _LAST, _MIDDLE = range(4)


@lru_cache(maxsize=4)
def _grammar(sizes: Values, n: int) -> Grammar | None:
    # If the sizes go on to n in equal steps, the rules for the later points repeat.
    period = sizes.step if sizes.step and sizes.high + sizes.step > n else 0
    largest = max(2, sizes.low) + period - 1 if period else max(2, sizes.high)
    if 2 * largest + 2 > MOST_NODES:
        return None
    builder = Builder()
    whole, points = builder.declare(), {size: builder.declare() for size in range(2, largest + 1)}

    def going_on(token: int, size: int) -> list[Option]:
        following = points.get(size + 1 if size < largest else size + 1 - period if period else 0)
        return (
            [Option(builder.product(whole, following), only(token), 1, {"arcs": 1})]
            if following
            else []
        )

    alone = [Option(whole, only(_ALONE), 1, {"singletons": 1})] if 1 in sizes else []
    builder.define(whole, [Option(), *alone, *going_on(_FIRST, 1)])
    for size, node in points.items():
        last = [Option(whole, only(_LAST), 1)] if size in sizes else []
        builder.define(node, last + going_on(_MIDDLE, size))
    return Grammar(builder, whole)


def _rows(tokens: Array) -> Array:
    """Join each point that starts an arc to the next point at the same depth."""
    depths = ((tokens == _FIRST).astype(np.int32) - (tokens == _LAST)).cumsum(axis=1)
    order = np.argsort(np.where(tokens == _ALONE, 0, depths + (tokens == _LAST)), 1, kind="stable")
    rows = np.zeros(tokens.shape, np.int32)
    np.put_along_axis(rows, order[:, :-1], order[:, 1:] + 1, axis=1)
    return rows * (tokens & _FIRST)


def count_noncrossing(n: int, sizes: Values) -> CountPlan:
    """Count by Lagrange inversion, as [z^n] (1 + Σ z^k)^(n + 1) / (n + 1) over the sizes k."""

    def compute() -> Any:
        from flint import fmpz_poly

        block = fmpz_poly([1, *(int(size in sizes) for size in range(1, min(n, sizes.high) + 1))])
        return block.pow_trunc(n + 1, n + 1)[n] // (n + 1)

    return CountPlan(Cost(2 * n * n * prices.FLINT_BIT + 100 * prices.CALL, 4 * n * n), compute)


def noncrossing_with_sizes(n: int, sizes: Values, statistics: Sequence[str]) -> list[Derivations]:
    if not (n and sizes and set(statistics) <= {"arcs", "singletons"}):
        return []
    grammar = _grammar(sizes, n)
    return (
        [Derivations(grammar, range(n, n + 1), DerivationCodec(n, _rows), statistics)]
        if grammar
        else []
    )
