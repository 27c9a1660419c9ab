"""Diagrams with a crossing or nesting bound, from a small table of upper bounds in floats.

Each entry is at least the sum of those that it leads to. A walk takes a step with chance
(next entry) / (this entry), and starts again with the chance left over. The product telescopes,
so every diagram has the chance 1 / (first entry), whatever the entries are. Under
weights, each step's chance is also multiplied by its weight, and so is its part of the sum.

The table holds only the shapes whose first row is at most `reach`, a multiple of the square root
of n. In each layer, one shared bound covers all the shapes whose first row is longer.
"""

import math
from itertools import count

import numpy as np

from fairdraw.engine.chance.coins import undo_rounding
from fairdraw.engine.retries import draw_instead, until_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.engine.tables.checkpoints import Plan, TableSize
from fairdraw.errors import EmptyFamilyError
from fairdraw.methods.diagrams.graphs.arc_memory import arc_memory
from fairdraw.methods.diagrams.rules import ArcRules
from fairdraw.methods.diagrams.samplers import insertion_kernels
from fairdraw.methods.diagrams.shape_bounds import walk_kernels as kernels
from fairdraw.methods.diagrams.shape_bounds.grid import (
    Weighting,
    build_grid,
    by_move,
    estimate_grid,
    usual_reach,
)
from fairdraw.methods.diagrams.shape_bounds.move_weights import MoveWeights
from fairdraw.methods.diagrams.shape_bounds.table import ShapeTable, usual_tile
from fairdraw.runtime import jit, prices
from fairdraw.runtime.arrays import Array, borrowed, read_only
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.memo import Memo, cached_property
from fairdraw.runtime.threads import in_slices

MOST_ROWS = 60
_MOST_CELLS = 2**31 - 1


class ShapeBounds(Sampler):
    """Samples diagrams that have a crossing bound, or else no minimum arc length.

    A short `reach` and few mantissa `bits` make restarts and walks outside the table common,
    for testing. A sample that fails `patience` times moves on to a wider table.
    """

    def __init__(
        self,
        rules: ArcRules,
        weights: MoveWeights | None = None,
        reach: int | None = None,
        bits: int = 53,
        patience: int = 4,
    ) -> None:
        self.n = rules.n
        self._rules, self._bits, self._patience = rules, bits, patience
        self._weights = weights
        self._memory = weights.memory if weights else arc_memory(rules)
        rows, columns = rules.max_crossing or rules.n // 2, rules.max_nesting or rules.n // 2
        self._transposed = (
            columns < rows and rules.min_length == 1 and not (weights and weights.needs_top)
        )
        self._rows, self._longest = (columns, rows) if self._transposed else (rows, columns)
        self._is_possible = self._rows <= MOST_ROWS and (not weights or weights.is_moderate)
        if reach is None and self._is_possible:
            reach = usual_reach(
                self._memory, self._weighting.factors, self._rows, min(self.n, 10**30)
            )
        self.reach = min(self._longest, reach or self._longest)
        self._table: Memo[ShapeTable] = Memo()
        self._wider: Memo[ShapeBounds] = Memo()

    @cached_property
    def _weighting(self) -> Weighting:
        if not self._weights:
            kinds = by_move(self._memory.after, self._rows)
            return Weighting(kinds, np.ones(kinds.shape))
        kinds = by_move(self._weights.kinds, self._rows)
        return Weighting(kinds, self._weights.floats[kinds])

    @cached_property
    def _size(self) -> TableSize:
        lines, cells = estimate_grid(self._rows, self.reach, self.n // 2)
        runs, cells, depth = lines * self._memory.states, cells * self._memory.states, 2 * self.n
        seconds = (
            depth
            * (self._rows + 1)
            * (cells * 0.6 * prices.VECTOR_STEP + runs * 2 * prices.KERNEL_STEP)
            + runs * 2 * prices.CALL
        )
        index = runs * (self._rows + 1) * 64 + 8 * depth * (self._memory.states + 1)
        return TableSize(depth, 8 * cells, 8 * cells * (depth + 1), index + 8 * self.n, seconds)

    def _plan(self, limits: Limits) -> Plan:
        return self._size.skipping_plan(limits, usual_tile(self.reach))

    def cost(self, limits: Limits) -> Cost:
        if not self._is_possible:
            return UNREACHABLE
        cost = self._plan(limits).cost
        # Cells are indexed in 32 bits, so no memory is enough for more.
        too_wide = self._size.largest_layer > 8 * _MOST_CELLS and cost.memory <= limits.max_memory
        return Cost(cost.seconds, math.inf) if too_wide else cost

    def table(self, resources: Resources) -> ShapeTable:
        def build() -> ShapeTable:
            grid = build_grid(self._memory, self._rows, self.reach, self._longest, self.n // 2)
            weights, plan = self._weighting.factors, self._plan(resources.limits)
            return ShapeTable(grid, weights, self._bits, 2 * self.n, plan, resources.workers)

        with jit.expecting(jit.SLOWDOWN * self._size.seconds):
            return self._table.get(build, lambda table: table.layers.fits(resources.limits))

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        attempts = count(1)

        def attempt(pending: Array, their_streams: Array) -> Array:
            if (number := next(attempts)) <= self._patience or self.reach == self._longest:
                return self.attempt(pending, their_streams, resources, is_retry=number > 1)
            draw_instead(self._wider.get(self._widened), pending, their_streams, resources)
            return np.ones(len(pending), bool)

        until_accepted(attempt, rows, streams, resources)

    def _widened(self) -> "ShapeBounds":
        reach = self.reach + self.reach // 4 + 1
        return ShapeBounds(self._rules, self._weights, reach, self._bits, self._patience)

    def attempt(
        self, rows: Array, streams: Array, resources: Resources, is_retry: bool = False
    ) -> Array:
        """Make one walk for each row, and tell which of them finished."""
        table = self.table(resources)
        grid = table.grid
        if not table.layers.last[0, grid.offsets[0]]:
            raise EmptyFamilyError
        walkers = np.zeros((len(rows), self._rows + 3), np.int32)
        weights = self._weights
        times_used = np.zeros((len(rows), len(weights.floats) if weights else 0), np.int32)

        def walk(start: int, block: Array) -> None:
            def advance(part: slice) -> None:
                options = np.empty(self._rows + 1, np.int64)
                kernels.walk(
                    rows[part],
                    walkers[part],
                    streams[part],
                    block,
                    start,
                    grid,
                    self._bits,
                    options,
                    self._weighting if weights else None,
                    times_used[part],
                )
                if start == 0:
                    finished = kernels.finished(walkers[part])
                    insertion_kernels.decode(rows[part], finished, self._rows, self._transposed)

            weight = len(block) / 2 + (self.n if start == 0 else 0)
            in_slices(advance, len(rows), weight, resources.workers)

        for start, block in table.around(lambda: kernels.whereabouts(walkers, grid), is_retry):
            walk(start, read_only(block))
        finished = kernels.finished(walkers)
        if weights:
            loss = 2 * self.n * 2.0 ** (2 - weights.bits)
            used = times_used[finished]
            with borrowed(streams, finished) as their_streams:
                kept = undo_rounding(their_streams, used.__getitem__, loss, weights.ratio)
            finished[finished.nonzero()] = kept
        return finished
