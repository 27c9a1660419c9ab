"""The graph whose states also hold the running total of a statistic.

Conditions and distributions need nothing more: every table, rank and sampler of the engine works
on this graph as on any other. For several statistics, these graphs are nested.
"""

import numpy as np

from fairdraw.engine.graph import (
    NOWHERE,
    Copies,
    DerivedGraph,
    GraphSize,
    LayeredGraph,
    Moves,
    repeated,
)
from fairdraw.engine.values import Values
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property

_MOST_STEPS_PRICED = 10**7


class RunningTotalGraph(DerivedGraph):
    """The paths whose total of `statistic` starts within `first` and ends in `last`.

    Each layer is a copy of the source's for every total that can lie between those two.
    """

    def __init__(self, source: LayeredGraph, statistic: int, first: Values, last: Values) -> None:
        super().__init__(source)
        self._statistic, self._first, self._last = statistic, first, last
        self._unit = source.gain_units()[statistic]

    @cached_property
    def _window(self) -> tuple[Array, Array]:
        """The lowest total of each layer, in units, and its number of totals."""
        least, most = np.pad(self.gain_bounds()[:, :, self._statistic], ((0, 0), (1, 0))).cumsum(1)
        low = np.maximum(self._first.low + least, self._last.low - (most[-1] - most))
        high = np.minimum(self._first.high + most, self._last.high - (least[-1] - least))
        low, high = -(-low // self._unit), high // self._unit
        return low.astype(np.int64), (high - low + 1).clip(min=0).astype(np.int64)

    def totals(self, step: int) -> range:
        lows, counts = self._window
        return range(lows[step] * self._unit, (lows[step] + counts[step]) * self._unit, self._unit)

    def states(self, step: int) -> int:
        return len(self.totals(step)) * self.source.states(step)

    def ends(self) -> Array:
        allowed = self._last.holds(np.array(self.totals(self.length)))
        return np.outer(allowed, self.source.ends()).ravel()

    def _shifts(self, step: int) -> Array:
        lows = self._window[0]
        return self.gains[:, self._statistic] // self._unit + (lows[step] - lows[step + 1])

    @property
    def copies(self) -> Copies:
        return Copies(self.source, self._shifts)

    def moves(self, step: int) -> Moves:
        moves, copy = self.source.moves(step), self.source.states(step + 1)
        here, shifts = (
            self.totals(step),
            repeated(self._shifts(step)[moves.kinds], len(moves.targets)),
        )
        # In the first copy. The offset for any later copy is the same for every move.
        first = moves.targets + shifts * copy
        first = np.where(moves.targets < copy, first.clip(-NOWHERE, NOWHERE), NOWHERE)
        targets = (
            first.astype(np.int32) + copy * np.arange(len(here), dtype=np.int32)[:, None, None]
        )
        # Read as unsigned, a total below the window is past the end too.
        unsigned = targets.view(np.uint32)
        np.minimum(unsigned, NOWHERE, out=unsigned)
        return moves._replace(targets=targets.reshape(-1, moves.targets.shape[1]))

    def size_in_stretches(self) -> GraphSize:
        """Estimate the size.

        Copies differ so much in weight that runs are added up the slow way.
        """
        size = self.size()
        a_move = 35 * prices.KERNEL_STEP if self.fans_out else 3 * prices.KERNEL_STEP
        slower = size.states * (size.slots + 1) * a_move
        return size._replace(seconds=size.seconds + slower)

    def size(self) -> GraphSize:
        size = self.source.size()
        if self.length > _MOST_STEPS_PRICED:
            return size._replace(widest=np.inf, states=np.inf, seconds=np.inf)
        totals = self._window[1].astype(float)
        # Most graphs are widest in the middle or at the start, and so are most windows.
        widest, mean = float(totals.max()), float((totals**2).sum() / max(1, totals.sum()))
        building = (
            size.states * size.slots * (10 * prices.KERNEL_STEP + 1.5 * prices.KERNEL_STEP * mean)
            + self.length * 30 * prices.CALL
        )
        return size._replace(
            widest=size.widest * widest,
            states=size.states * mean,
            move_bytes=4 * size.slots + size.move_bytes / max(1, mean),
            overhead=size.overhead + size.widest * size.slots * (32 + 4 * widest),
            seconds=size.seconds + building,
        )
