"""Any set partition, by Stam's method.

Choose a number of urns u with weight u**n / u!, and throw the points into them. The urns that
are not empty are the blocks. By Dobinski's formula, every partition then has the same chance.
"""

import math
from bisect import bisect
from fractions import Fraction
from typing import Any

from fairdraw.engine.intervals import NumberType
from fairdraw.engine.lottery import Lottery, factorial_ratio
from fairdraw.engine.sampler import Job, Sampler
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.threads import in_slices


class NumberOfUrns(Lottery):
    def __init__(self, n: int, bits: int = 40) -> None:
        def log_of_fall(urns: int) -> float:
            return math.log(urns + 1) - n * math.log1p(1 / urns)

        super().__init__(1, math.inf, 1 + bisect(range(1, 2**60), 0.0, key=log_of_fall), bits)
        self._n = n

    def ratio(self, value: int, other: int, number: NumberType) -> Any:
        return number(Fraction(value, other)) ** self._n * factorial_ratio(other, value, number)


class Urns(Sampler):
    """Few `bits` make the lottery's rare branches common, for testing."""

    def __init__(self, n: int, bits: int = 40) -> None:
        self.n = n
        self._lottery = NumberOfUrns(n, bits)

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 6e-8, self.n * 8)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        from fairdraw.methods.diagrams import direct_kernels

        urns = self._lottery.draw(streams, job)
        in_slices(
            lambda part: direct_kernels.urn_partitions(rows[part], streams[part], urns[part]),
            len(rows),
            self.n,
            job.workers,
        )
