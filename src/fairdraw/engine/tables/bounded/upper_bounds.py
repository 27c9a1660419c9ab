"""Sample the paths of any graph, with weights on its statistics, from a table of upper bounds.

Each entry is at least the weighted sum of those that it leads to. A walk takes a move with chance
(its weight) * (next entry) / (this entry), and starts again with the chance left over. The product
telescopes, so each path's chance is its weight over the first entry. Weights are rounded up for
the table, and a last coin makes up for that.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.chance.coins import power_product, undo_rounding
from fairdraw.engine.chance.intervals import NumberType
from fairdraw.engine.chance.wide import (
    LARGEST_EXPONENT,
    MANTISSA,
    ZERO,
    packed,
    rounded_up,
    value_of,
)
from fairdraw.engine.graph import NOWHERE, GraphSize, LayeredGraph, Stretch
from fairdraw.engine.retries import until_accepted
from fairdraw.engine.sampler import Resources, Sampler, Sketches
from fairdraw.engine.tables.bounded import bound_kernels, run_kernels
from fairdraw.engine.tables.bounded.bound_kernels import Weighing
from fairdraw.engine.tables.checkpoints import Plan, TableSize
from fairdraw.engine.tables.layers import Layers, Stage
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import expecting
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.memo import Memo, cached_property
from fairdraw.runtime.threads import standing_threads

_STEPS_AT_ONCE = 2**24  # Summed over the walkers.
_ENTRIES_A_STRETCH = 2**15  # They stay in the processor's cache.
_INTERPRETED_MOVE = 6e-6  # In seconds.
_UNUSED = np.empty(0, np.int64)

_Filled = tuple[int, Array, Stretch]  # Its first step, and the entries before each step.


class UpperBoundSampler(Sampler):
    """Samples paths with one weight for each statistic of the graph.

    With their `names`, a sketch has totals.

    Few mantissa `bits` make restarts common, for testing.
    """

    def __init__(
        self,
        graph: LayeredGraph,
        weights: Sequence[Fraction],
        bits: int = 30,
        names: Sequence[str] = (),
    ) -> None:
        self.n = graph.n
        self._graph, self._weights, self._bits, self._names = graph, weights, bits, names
        self._is_weighted = any(weight != 1 for weight in weights)
        self._one = packed(1 << bits - 1, 1 - bits)
        self._layers: Memo[Layers[_Filled]] = Memo()

    @cached_property
    def _size(self) -> GraphSize:
        return self._graph.size_in_stretches()

    def _plan(self, limits: Limits) -> tuple[Plan, int]:
        """Return the table's plan and the steps of a stretch.

        Shorter ones are slower but smaller.
        """
        most = min(_ENTRIES_A_STRETCH / (self._size.widest + 2), self._graph.length)
        steps = max(1, int(most)) if self._graph.has_long_stretches else 1
        plans: list[tuple[Plan, int]] = []
        while steps and not (plans and plans[-1][0].cost.memory <= limits.max_memory):
            plans.append((self._table_size(steps).plan(limits), steps))
            steps //= 2
        plan, steps = min(plans, key=lambda each: each[0].cost.memory)
        return plan._replace(waits_for_reuse=False), steps

    def _table_size(self, steps: int) -> TableSize:
        graph, size = self._graph, self._size
        each, stretches = 8 * (1 + graph.fans_out) + size.move_bytes, -(-graph.length // steps)
        a_move = 6 * prices.KERNEL_STEP if graph.fans_out else 4 * prices.KERNEL_STEP
        seconds = (
            size.states * (size.slots + 1) * a_move + size.seconds + stretches * 20 * prices.CALL
        )
        largest, every = steps * (size.widest * each + 16), size.states * each + 16 * graph.length
        return TableSize(stretches, largest, every, size.overhead + 500 * stretches, seconds)

    @cached_property
    def _is_in_range(self) -> bool:
        size = self._size
        # A stretch numbers the states of two layers in one list.
        if 2 * size.widest > NOWHERE or size.bits > LARGEST_EXPONENT / 2 or size.states > 1e13:
            return False
        if not self._is_weighted:
            return True
        logs = [abs(math.log2(w.numerator) - math.log2(w.denominator)) for w in self._weights]
        most_gained = np.abs(self._graph.gain_bounds()).max(axis=0).sum(axis=0)
        return bool(most_gained @ np.array(logs) < LARGEST_EXPONENT / 2)

    def cost(self, limits: Limits) -> Cost:
        cost = self._plan(limits)[0].cost
        if cost.memory <= limits.max_memory and not self._is_in_range:
            return UNREACHABLE
        a_step = (
            20 * prices.KERNEL_STEP
            + self._size.slots * 3 * prices.KERNEL_STEP
            + self._graph.fans_out * 80 * prices.KERNEL_STEP
        )
        return cost._replace(seconds_each=self._graph.length * a_step)

    @cached_property
    def _factors(self) -> Array:
        """The weight of each kind of move, rounded up."""
        gains = self._graph.gains
        if not self._is_weighted:
            return np.full(len(gains), self._one)
        return np.array([packed(*rounded_up(self._weights, g, self._bits)) for g in gains.tolist()])

    @cached_property
    def _weighing(self) -> Weighing:
        tree, running = np.tile(self._factors, 2), _UNUSED
        if self._graph.runs_through_kinds:
            run_kernels.fill_tree(tree, self._bits)
            running = np.empty(len(tree) // 2 + 2, np.int64)
            run_kernels.fill_running(running, tree, self._bits)
        return Weighing(tree, running, self._graph.fans_out, self._bits)

    def _table(self, limits: Limits) -> Layers[_Filled]:
        def build() -> Layers[_Filled]:
            graph = self._graph
            last = np.tile(np.where(graph.ends(), self._one, ZERO), 1 + graph.fans_out)
            if graph.fans_out:
                run_kernels.fill_tree(last, self._bits)
            plan, steps = self._plan(limits)
            fill = partial(_fill, graph, steps, self._weighing)
            return Layers(-(-graph.length // steps), last, fill, plan)

        with expecting(self._size.states * self._size.slots * _INTERPRETED_MOVE):
            return self._layers.get(build, lambda layers: layers.checkpoints.fits(limits))

    def log_of_total(self, limits: Limits) -> float:
        """Bound from above the binary logarithm of the weight of all paths; -inf means no path."""
        first, states = self._table(limits).first, self._graph.states(0)
        if not states or (entry := int(first[states * self._graph.fans_out])) == ZERO:
            return -math.inf
        return (entry >> 32) + (entry & MANTISSA).bit_length()

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        batch = max(1, _STEPS_AT_ONCE // max(1, self._graph.length))
        for part in (slice(first, first + batch) for first in range(0, len(rows), batch)):
            self._decode(rows[part], self._paths(streams[part], resources), resources)

    def sketch(self, streams: Array, resources: Resources) -> Sketches:
        if not (self._names and self._is_weighted):
            return super().sketch(streams, resources)
        paths, graph = self._paths(streams, resources), self._graph
        totals = np.tile(np.array(graph.start_values, np.int64), (len(paths), 1))
        add = partial(bound_kernels.add_gains, np.ascontiguousarray(graph.gains))
        resources.for_rows(add, graph.length / 16, totals, paths)

        def rows(chosen: Array) -> Array:
            return self._decode(np.empty((len(chosen), self.n), np.int32), paths[chosen], resources)

        return Sketches(dict(zip(self._names, totals.T, strict=True)), rows)

    def _decode(self, rows: Array, paths: Array, resources: Resources) -> Array:
        def decode(rows: Array, paths: Array) -> None:
            rows[:] = self._graph.rows_of_stretches(np.ascontiguousarray(paths[:, 0]))

        if len(rows):
            resources.for_rows(decode, self._graph.length, rows, paths)
        return rows

    def _paths(self, streams: Array, resources: Resources) -> Array:
        """Draw paths, as int32[walker, (letters, and under weights their kinds), step]."""
        if self.log_of_total(resources.limits) == -math.inf:
            raise EmptyFamilyError
        paths = np.zeros((len(streams), 1 + self._is_weighted, self._graph.length), np.int32)
        until_accepted(partial(self._attempt, resources), paths, streams, resources)
        return paths

    def _attempt(self, resources: Resources, paths: Array, streams: Array) -> Array:
        places = np.zeros(len(paths), np.int64)

        def walk(block: list[Stage[_Filled]], part: slice) -> None:
            go = partial(bound_kernels.walk, paths[part], places[part], streams[part])
            for (first, layers, stretch), following in block:
                go(first, layers, following, stretch, self._weighing)

        with standing_threads(resources.workers) as share:
            for block in self._table(resources.limits).blocks():
                steps = sum(len(stage.moves[1]) for stage in block)
                share(partial(walk, block), len(paths), steps)
        if not self._is_weighted:
            return places >= 0
        loss = self._graph.length * 2.0 ** (2 - self._bits)

        def times_used(i: int) -> Array:
            return np.bincount(paths[i, 1] if places[i] >= 0 else [0])

        return (places >= 0) & undo_rounding(streams, times_used, loss, self._ratio)

    def _ratio(self, kind: int, number: NumberType) -> Any:
        """Return the weight of a kind of move over its rounded weight."""
        factor, gains = int(self._factors[kind]), self._graph.gains[kind].tolist()
        return power_product(self._weights, gains, number) / value_of(factor, number)


def _fill(
    graph: LayeredGraph, steps: int, weighing: Weighing, number: int, following: Array
) -> tuple[_Filled, Array]:
    stretch = graph.stretch(number * steps, min(graph.length, (number + 1) * steps))
    layers = np.empty((len(stretch.spans) - 1, stretch.widest << graph.fans_out), np.int64)
    room = max(stretch.widest, len(following)) + 2 if graph.fans_out else 0
    bound_kernels.fill(layers, following, np.empty(room, np.int64), stretch, weighing)
    return (number * steps, layers, stretch), layers[0]
