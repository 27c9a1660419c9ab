"""Diagrams simple enough to build in one linear pass."""

from fairdraw.engine.sampler import OnePass
from fairdraw.runtime.arguments import Array


class FreeMatching(OnePass):
    """Any matching: an exact choice of the number of arcs, then a shuffle."""

    def __init__(self, n: int, *, perfect: bool) -> None:
        self.n = n
        self._perfect = perfect

    def fill(self, rows: Array, streams: Array) -> None:
        from fairdraw.methods.diagrams import direct_kernels

        direct_kernels.free_matchings(rows, streams, self._perfect)


class CycleLemma(OnePass):
    """Noncrossing diagrams if `nested`, and nonnesting ones if not.

    Of the rotations of a word of ups and downs that sums to -1, exactly one stays at or above 0
    until its last step. So a shuffle, rotated, is a uniform Dyck or Motzkin path.
    """

    def __init__(self, n: int, *, partition: bool, perfect: bool, nested: bool) -> None:
        self.n = n
        self._options = partition, perfect, nested

    def fill(self, rows: Array, streams: Array) -> None:
        from fairdraw.methods.diagrams import direct_kernels

        direct_kernels.planar_diagrams(rows, streams, *self._options)
