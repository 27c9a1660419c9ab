"""All permutations, with a weight on cycles (Ewens), or a weight or a condition on fixed points."""

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.chance.coins import NO_VERDICT, run_with_pauses, toss_powers
from fairdraw.engine.chance.intervals import NumberType
from fairdraw.engine.choices.log_concave_choice import LogConcaveChoice, factorial_ratio
from fairdraw.engine.retries import until_accepted
from fairdraw.engine.sampler import OnePass, Resources, Sampler, Sketches
from fairdraw.methods.permutations.unrestricted import cycle_kernels
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import Cost, Limits


class Ewens(OnePass):
    """Runs the Chinese restaurant: each value starts a cycle, or goes after one of those before.

    It does the latter with chance i / (weight + i). Few `bits` make doubtful coins common.
    """

    def __init__(self, n: int, weight: Fraction, bits: int = 48) -> None:
        self.n = n
        self._weight, self._tickets = weight, 1 << bits

    def fill(self, rows: Array, streams: Array) -> None:
        self._choose(joins := np.zeros(rows.shape, bool), streams)
        cycle_kernels.seat(rows, joins, streams)

    def sketch(self, streams: Array, resources: Resources) -> Sketches:
        joins = np.zeros((len(streams), self.n), bool)
        resources.for_rows(self._choose, self.n / 4, joins, streams)

        def rows(chosen: Array) -> Array:
            seated = np.empty((len(chosen), self.n), np.int32)
            with borrowed(streams, chosen) as their_streams:
                resources.for_rows(cycle_kernels.seat, self.n, seated, joins[chosen], their_streams)
            return seated

        return Sketches({"cycles": self.n - cycle_kernels.count_joins(joins)}, rows)

    def _choose(self, joins: Array, streams: Array) -> None:
        # Past these limits the chances differ by far less than one ticket.
        rounded = float(min(max(self._weight, Fraction(1, 2**100)), Fraction(2**100)))
        pause = np.array([0, NO_VERDICT, 1])
        run_with_pauses(
            partial(cycle_kernels.choose_to_join, joins, streams, rounded, self._tickets),
            pause,
            streams,
            lambda number: number(int(pause[2]) / (self._weight + int(pause[2]))),
            self._tickets,
        )


class _MarkedPoints(LogConcaveChoice):
    """Write the weight as 1 + extra, and mark some of the fixed points, each with weight `extra`.

    Then j points are marked with weight extra**j / j!, and the others are permuted freely.
    """

    def __init__(self, n: int, extra: Fraction, bits: int) -> None:
        super().__init__(0, n, min(n, int(extra)), bits)
        self._extra = extra

    def ratio(self, value: int, other: int, number: NumberType) -> Any:
        return number(self._extra) ** (value - other) * factorial_ratio(other, value, number)


class FixedPoints(Sampler):
    """Draws exactly `count` fixed points: a subset, and a derangement of the rest by rejection."""

    def __init__(self, n: int, count: int) -> None:
        self.n = n
        self._count = count

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 200 * prices.KERNEL_STEP, self.n * 16)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        def attempt(rows: Array, streams: Array) -> Array:
            return (
                _fix_and_shuffle(rows, streams, np.full(len(rows), self._count), resources)
                == self._count
            )

        until_accepted(attempt, rows, streams, resources)


class WeightedFixedPoints(Sampler):
    """Draws under a weight on fixed points. Few `bits` make rare branches common, for testing."""

    def __init__(self, n: int, weight: Fraction, bits: int = 40) -> None:
        self.n = n
        self._weight = weight
        self._marked = _MarkedPoints(n, weight - 1, bits) if weight > 1 else None

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 200 * prices.KERNEL_STEP, self.n * 16)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        def attempt(rows: Array, streams: Array) -> Array:
            """Try once for each row.

            A third of all permutations have no fixed point, and are always kept.
            """
            found = _fix_and_shuffle(rows, streams, np.zeros(len(rows), np.int64), resources)
            return toss_powers(streams, [self._weight], found[:, None] - (self.n == 1))

        if self._marked:
            _fix_and_shuffle(rows, streams, self._marked.draw(streams, resources), resources)
        else:
            until_accepted(attempt, rows, streams, resources)


def _fix_and_shuffle(rows: Array, streams: Array, fixed: Array, resources: Resources) -> Array:
    """Draw rows, and count the fixed points of each, those of its shuffled part included."""
    resources.for_rows(cycle_kernels.fix_and_shuffle, rows.shape[1], rows, streams, fixed)
    return (rows == np.arange(1, rows.shape[1] + 1, dtype=np.int32)).sum(axis=1)
