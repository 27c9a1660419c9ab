"""Diagrams simple enough to build in one linear pass, once their number of arcs is chosen."""

import math
from abc import abstractmethod
from bisect import bisect
from enum import Enum, auto
from fractions import Fraction
from typing import Any

import numpy as np

from fairdraw.engine.intervals import NumberType
from fairdraw.engine.lottery import Lottery, factorial_ratio
from fairdraw.engine.sampler import Job, Sampler
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.threads import in_slices

ANY_NUMBER = -1


class Simple(Enum):
    """The families whose number of members with each number of arcs is a ratio of factorials."""

    MATCHINGS = auto()
    PLANAR_MATCHINGS = auto()  # Noncrossing or nonnesting, like the next.
    PLANAR_PARTITIONS = auto()

    def most_arcs(self, n: int) -> int:
        return max(0, n - 1) if self is Simple.PLANAR_PARTITIONS else n // 2

    def divisors(self, n: int, arcs: int) -> tuple[list[int], int]:
        """Those whose factorials divide the count, and the power of 2 that does."""
        if self is Simple.MATCHINGS:
            return [arcs, n - 2 * arcs], arcs
        if self is Simple.PLANAR_MATCHINGS:
            return [arcs, arcs + 1, n - 2 * arcs], 0
        return [arcs, arcs + 1, n - arcs, n - arcs - 1], 0

    def ratio(self, n: int, arcs: int, other: int, number: NumberType) -> Any:
        """The members with `arcs` arcs over those with `other`."""
        (divisors, twos), (others, its_twos) = self.divisors(n, arcs), self.divisors(n, other)
        ratios = (factorial_ratio(a, b, number) for a, b in zip(others, divisors, strict=True))
        return math.prod(ratios, start=number(2) ** (its_twos - twos))


class WeightedArcs(Lottery):
    """A number of arcs, under a weight on each."""

    def __init__(self, family: Simple, n: int, weight: Fraction, bits: int = 40) -> None:
        self._family, self._n, self._weight = family, n, weight
        most = family.most_arcs(n)
        peak = bisect(range(most), False, key=lambda arcs: self.ratio(arcs + 1, arcs, Fraction) < 1)
        super().__init__(0, most, peak, bits)

    def ratio(self, value: int, other: int, number: NumberType) -> Any:
        power = number(self._weight) ** (value - other)
        return power * self._family.ratio(self._n, value, other, number)


class _ByArcs(Sampler):
    def __init__(self, n: int, arcs: int | Lottery) -> None:
        self.n = n
        self._arcs = arcs

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 4e-8, self.n * 6)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        chosen = self._arcs
        arcs = np.full(len(rows), chosen) if isinstance(chosen, int) else chosen.draw(streams, job)
        in_slices(
            lambda part: self._fill(rows[part], streams[part], arcs[part]),
            len(rows),
            self.n,
            job.workers,
        )

    @abstractmethod
    def _fill(self, rows: Array, streams: Array, arcs: Array) -> None: ...


class FreeMatching(_ByArcs):
    """Any matching: the start of a shuffle, paired off."""

    def _fill(self, rows: Array, streams: Array, arcs: Array) -> None:
        from fairdraw.methods.diagrams import direct_kernels

        direct_kernels.free_matchings(rows, streams, arcs)


class CycleLemma(_ByArcs):
    """Noncrossing diagrams if `nested`, and nonnesting ones if not.

    Of the rotations of a word of ups and downs that sums to -1, exactly one stays at or above 0
    until its last step. So a shuffle, rotated, is a uniform Dyck or Motzkin path.
    """

    def __init__(self, n: int, arcs: int | Lottery, *, partition: bool, nested: bool) -> None:
        super().__init__(n, arcs)
        self._options = partition, nested

    def _fill(self, rows: Array, streams: Array, arcs: Array) -> None:
        from fairdraw.methods.diagrams import direct_kernels

        direct_kernels.planar_diagrams(rows, streams, arcs, *self._options)
