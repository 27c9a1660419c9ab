"""Families simple enough to build in one linear pass."""

from typing import Any

import numpy as np

from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.threads import in_slices
from fairdraw.sampling.sampler import Job, Sampler


class _OnePass(Sampler):
    def __init__(self, n: int, kernel_name: str, *options: Any) -> None:
        self.n = n
        self._kernel_name = kernel_name
        self._options = options

    def cost(self, max_memory: float) -> Cost:
        return Cost(self.n * 4e-8, self.n * 6)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        from fairdraw.sampling import direct_kernels

        kernel = getattr(direct_kernels, self._kernel_name)

        def fill(part: slice) -> None:
            kernel(rows[part], streams[part], *self._options)

        in_slices(fill, len(rows), self.n, job.workers)


class Shuffle(_OnePass):
    """Any permutation."""

    def __init__(self, n: int) -> None:
        super().__init__(n, "shuffles")


class Valley(_OnePass):
    """Permutations that fall and then rise."""

    def __init__(self, n: int) -> None:
        super().__init__(n, "valleys")


class FreeMatching(_OnePass):
    """Any matching: an exact choice of the number of arcs, then a shuffle."""

    def __init__(self, n: int, *, perfect: bool) -> None:
        super().__init__(n, "free_matchings", perfect)


class CycleLemma(_OnePass):
    """Noncrossing (if `nested`) or nonnesting diagrams.

    Of the rotations of a word of ups and downs that sums to -1, exactly one stays at or above 0
    until its last step. So a shuffle, rotated, is a uniform Dyck or Motzkin path.
    """

    def __init__(self, n: int, *, partition: bool, perfect: bool, nested: bool) -> None:
        super().__init__(n, "planar_diagrams", partition, perfect, nested)


class Increasing(Sampler):
    """The one permutation with no descent."""

    def __init__(self, n: int) -> None:
        self.n = n

    def cost(self, max_memory: float) -> Cost:
        return Cost(self.n * 2e-9, self.n * 4)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        rows[:] = np.arange(1, self.n + 1, dtype=np.int32)
