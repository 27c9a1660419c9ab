"""Numbers for distinct words of integers, in arrays that a kernel can search and add to."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fairdraw.runtime.arguments import Array

FREE = -1


class Pool(NamedTuple):
    """Words are numbered from 0 in the order in which they come. Kernels never make room."""

    items: Array  # int32: the words, end to end.
    starts: Array  # int64: where each word starts, and where the next one would.
    slots: Array  # int32: a hash table of the words' numbers, at most half full.
    used: Array  # int64[1]: the number of words.

    @classmethod
    def of(cls, words: Iterable[Sequence[int]] = ()) -> "Pool":
        """The words must be distinct."""
        listed = list(words)
        items = np.array([item for word in listed for item in word], np.int32)
        starts = np.cumsum([0, *map(len, listed)], dtype=np.int64)
        return cls(items, starts, np.empty(0, np.int32), np.array([len(listed)], np.int64))

    @property
    def words(self) -> int:
        return int(self.used[0])

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)

    def with_room(self, words: int, items: int) -> "Pool":
        """This pool or a larger copy, which can take so many more words and items."""
        from fairdraw.engine import pool_kernels

        pool = self._replace(
            items=_grown(self.items, int(self.starts[self.words]) + items),
            starts=_grown(self.starts, self.words + words + 1),
        )
        if (needed := 2 * (self.words + words)) > len(self.slots):
            pool = pool._replace(slots=np.full(1 << needed.bit_length(), FREE, np.int32))
            if pool.words:
                pool_kernels.fill_slots(pool)
        return pool


def _grown(array: Array, needed: int) -> Array:
    if needed <= len(array):
        return array
    larger = np.empty(max(needed, 3 * len(array) // 2), array.dtype)
    larger[: len(array)] = array
    return larger
