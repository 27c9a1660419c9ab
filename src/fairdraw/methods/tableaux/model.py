"""The standard tableaux of a shape, as words that give the row of 1, of 2 and so on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fairdraw.engine.counts import CountPlan, factorial_bits
from fairdraw.engine.model import BestSampler, Model, Support
from fairdraw.engine.order import Order
from fairdraw.engine.paths import Paths
from fairdraw.engine.sampler import OnePass, Sampler
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable, Weights
from fairdraw.engine.values import Values
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_graph import (
    HOPELESS_STATES,
    ExpectedSize,
    PathCodec,
    StepGraph,
    shared,
)
from fairdraw.methods.tableaux import hook_kernels
from fairdraw.methods.tableaux.hooks import LastLetterOrder, Shape, by_major_index, hook_count
from fairdraw.objects.young import column_lengths
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits

_State = tuple[Shape, int]  # What is left of the shape, and the row of the last entry taken.
_MOST_BOXES_IN_A_GRAPH = 10**5

STATISTICS = StatisticTable(
    "tableau",
    {
        "descents": Statistic(lambda rows: (np.diff(rows) > 0).sum(axis=1)),
        "major_index": Statistic(lambda rows: (np.diff(rows) > 0) @ np.arange(1, rows.shape[1])),
    },
)
_GAINS = {
    "descents": lambda state, row: row < state[1],
    "major_index": lambda state, row: sum(state[0]) * (row < state[1]),
}


class HookWalk(OnePass):
    """Draws a uniform tableau of one shape."""

    a_point = Cost(150 * prices.KERNEL_STEP, 16)

    def __init__(self, shape: Shape) -> None:
        self.n, self._shape = sum(shape), shape

    def fill(self, rows: Array, streams: Array) -> None:
        columns = column_lengths(self._shape).copy()
        hook_kernels.hook_walks(rows, streams, np.array(self._shape, np.int64), columns)


@dataclass(frozen=True)
class TableauModel(Model):
    n: int
    shape: Shape

    @property
    def statistics(self) -> StatisticTable:
        return STATISTICS

    def resized(self, n: int) -> "TableauModel":
        """Keep the first n boxes, row by row."""
        lengths = np.diff(np.minimum(np.cumsum([0, *self.shape]), n))
        shape = tuple(lengths[lengths > 0].tolist())
        return TableauModel(sum(shape), shape)

    def support(self, statistic: str) -> Support:
        if statistic == "descents":
            span = Values(max(0, len(self.shape) - 1), self.n - max(self.shape, default=0))
            return Support(span, is_additive=True)
        least = sum(row * length for row, length in enumerate(self.shape))
        most = (self.n * (self.n - 1) - sum(length * (length - 1) for length in self.shape)) // 2
        counts = partial(by_major_index, self.shape)
        return Support(Values(least, most), is_additive=True, counts=counts)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        yield hook_count(self.shape)

    def orders(self) -> Iterator[Order]:
        yield LastLetterOrder(self.shape)

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if not weights:
            yield HookWalk(self.shape)

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        """Offer the paths through Young's lattice, from the shape down."""
        n, corners = self.n, 1 + min(len(self.shape), max(self.shape, default=0)) / 2
        if n > _MOST_BOXES_IN_A_GRAPH:
            return []
        states = corners * _shapes_within(self.shape)
        if states > HOPELESS_STATES:
            return []
        most = [1 if name == "descents" else n for name in statistics]
        widest, limits = states * min(1, 4 / (n + 1)), ([0] * len(most), most)
        work = Cost(states * len(self.shape) * 3 * prices.PYTHON_STEP, states * 8 * len(self.shape))
        expected = ExpectedSize(
            states, states, widest, corners, factorial_bits(n) / 2 + 1, limits, work
        )
        gains = {name: _GAINS[name] for name in statistics}
        rules = Rules(n, _without_a_corner, (self.shape, 0), None, gains, is_built_in=True)
        codec = PathCodec(n, lambda paths: paths[:, ::-1].copy(), lambda row: row[::-1].tolist())
        graph = StepGraph(shared((self, tuple(statistics)), rules, expected), codec, expected)
        return [Paths(graph, statistics)]


def _without_a_corner(state: _State) -> dict[int, _State]:
    shape, moves = state[0], {}
    for row, (length, lower) in enumerate(zip(shape, (*shape[1:], 0), strict=False), 1):
        if length > lower:
            moves[row] = (*shape[: row - 1], length - 1, *shape[row:]), row
    return moves


def _shapes_within(shape: Shape) -> float:
    """Count the shapes that fit within this one, by the length of each row from the lowest."""
    by_length = np.ones(1)
    for length in reversed(shape):
        longer = np.pad(by_length, (0, length + 1 - len(by_length)))
        by_length = longer.cumsum().clip(max=HOPELESS_STATES)
    return float(by_length.sum())
