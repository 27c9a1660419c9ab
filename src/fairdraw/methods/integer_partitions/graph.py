"""Partitions as paths with a step for each size of part, from the largest.

A state is the sum so far, and a move says how many parts have that size. More parts come first,
so the paths are in reverse lexicographic order.
"""

import math
from collections.abc import Sequence

import numpy as np

from fairdraw.engine.graph import NOWHERE, GraphSize, LayeredGraph, Moves, in_every_slot
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


def partition_bits(n: int) -> float:
    """Bound the logarithm of p(n), which is below exp(pi sqrt(2n / 3))."""
    return 1 + math.pi * math.sqrt(2 * n / 3) / math.log(2)


class Multiplicities(LayeredGraph):
    def __init__(
        self, n: int, sizes: Sequence[int], is_strict: bool, statistics: Sequence[str]
    ) -> None:
        self.n, self.length, self._statistics = n, len(sizes), statistics
        self._sizes = np.array(sizes[::-1], np.int64)
        self._most = np.minimum(n // self._sizes, 1 if is_strict else n)
        self.start_values = (0,) * len(statistics)
        self._follows_largest = "largest_part" in statistics

    def states(self, step: int) -> int:
        return self.n + 1 if step else 1

    def ends(self) -> Array:
        return np.arange(self.states(self.length)) == self.n

    def moves(self, step: int) -> Moves:
        size, most = int(self._sizes[step]), int(self._most[step])
        sums = np.arange(self.states(step), dtype=np.int32)[:, None]
        copies = np.arange(most, -1, -1, dtype=np.int32)[None]
        if step == self.length - 1:  # Only one number of the smallest parts can make up the sum.
            copies = np.minimum((self.n - sums) // size, most)
        targets = sums + copies * size
        targets[targets > self.n] = NOWHERE
        kinds = copies * bool(self._statistics)
        if self._follows_largest:
            kinds = np.broadcast_to(kinds, targets.shape).copy()
            kinds[0] += self._first_kinds[step] * (kinds[0] > 0)
        return Moves(targets, most - copies, in_every_slot(1, targets.shape[1]), kinds)

    @cached_property
    def _first_kinds(self) -> Array:
        """For each step, what is added to the kind of a move that takes the first parts."""
        return self._most.max(initial=0) + self._most.cumsum() - self._most

    @cached_property
    def gains(self) -> Array:
        parts = np.arange(1 + self._most.max(initial=0) * bool(self._statistics))
        largest = np.zeros_like(parts)
        if self._follows_largest:
            parts = np.concatenate([parts, *(np.arange(1, most + 1) for most in self._most)])
            largest = np.append(largest, np.repeat(self._sizes, self._most))
        columns = [parts if name == "parts" else largest for name in self._statistics]
        return np.array(columns, np.int64).reshape(-1, len(parts)).T

    def gain_bounds(self) -> Array:
        bounds = np.zeros((2, self.length, len(self._statistics)), np.int64)
        for column, name in enumerate(self._statistics):
            bounds[1, :, column] = self._most if name == "parts" else self._sizes
        return bounds

    def gain_limits(self) -> tuple[list[int], list[int]]:
        return list(self.start_values), self.gain_bounds()[1].max(axis=0, initial=0).tolist()

    def rows_of(self, paths: Array) -> Array:
        rows = np.zeros((len(paths), self.n), np.int32)
        copies = self._most - paths
        parts = np.repeat(np.tile(self._sizes, len(paths)), copies.ravel())
        rows[np.arange(self.n) < copies.sum(axis=1)[:, None]] = parts
        return rows

    def path_of(self, row: Array) -> Sequence[int]:
        return (self._most - np.bincount(row, minlength=self.n + 1)[self._sizes]).tolist()

    def size(self) -> GraphSize:
        widest, bits = self.n + 1.0, partition_bits(self.n)
        slots = self._most[:-1] + 1.0
        states, each = widest * self.length + 1, (1 + slots.sum()) / max(1, self.length)
        seconds = states * each * 4 * prices.KERNEL_STEP + self.length * 15 * prices.CALL
        a_slot = 4 + 4 * self._follows_largest
        overhead = 4 * a_slot * widest * slots.max(initial=1)
        return GraphSize(
            bits, bits / 2, bits / 2, widest, states, each, a_slot * each, overhead, seconds
        )
