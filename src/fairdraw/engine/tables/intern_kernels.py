"""Numbers for distinct words of integers, in arrays that a kernel can search and add to."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel

FREE = -1
_GOLDEN = 0x1E3779B97F4A7C15  # Any large odd number with no pattern in its bits.


class InternTable(NamedTuple):
    """A hash table that interns integer sequences, giving each a dense index as it arrives.

    Kernels never make room in it.
    """

    items: Array  # int32: the words, end to end.
    starts: Array  # int64: where each word starts, and where the next one would.
    slots: Array  # int32: a hash table of the words' numbers, at most half full.
    used: Array  # int64[1]: the number of words.

    @classmethod
    def of(cls, words: Iterable[Sequence[int]] = ()) -> "InternTable":
        """Make a table of some sequences, which must be distinct."""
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

    def with_room(self, words: int, items: int) -> "InternTable":
        """Return this table or a larger copy, which can take so many more sequences and items."""
        words += self.words
        items += int(self.starts[self.words])
        pool = self
        if items > len(self.items) or words >= len(self.starts):
            pool = self._replace(
                items=_grown(self.items, items), starts=_grown(self.starts, words + 1)
            )
        if (needed := 2 * words) > len(self.slots):
            pool = pool._replace(slots=np.full(1 << needed.bit_length(), FREE, np.int32))
            if pool.words:
                _fill_slots(pool)
        return pool

    def merged_with(self, other: "InternTable") -> tuple["InternTable", Array]:
        """Return a table that has the other's sequences too, and their numbers in it."""
        pool = self.with_room(other.words, int(other.starts[other.words]))
        _number_all(numbers := np.empty(other.words, np.int32), pool, other)
        return pool, numbers


def _grown(array: Array, needed: int) -> Array:
    if needed <= len(array):
        return array
    larger = np.empty(max(needed, 3 * len(array) // 2), array.dtype)
    larger[: len(array)] = array
    return larger


@inlined
def _slot_of(pool: InternTable, word: Array, length: int) -> Any:
    """Return the slot that holds the number of this word, or else the free one where it belongs."""
    u, digest = np.uint64, np.uint64(0)
    for i in range(u(length)):
        digest = u(u(digest + u(word[i] + 1)) * u(_GOLDEN))
        digest ^= digest >> u(32)
    slot = np.int64(u(digest * u(_GOLDEN)) >> u(32)) & len(pool.slots) - 1
    while pool.slots[u(slot)] != FREE:
        number = pool.slots[u(slot)]
        start = pool.starts[u(number)]
        if pool.starts[u(number + 1)] - start == length:
            differences = 0
            for i in range(length):
                differences |= pool.items[u(start + i)] ^ word[u(i)]
            if differences == 0:
                break
        slot = slot + 1 & len(pool.slots) - 1
    return slot


@inlined
def number_of(pool: InternTable, word: Array, length: int) -> int:
    """Return the number of the first `length` items of `word`, which are added if they are new."""
    slot = _slot_of(pool, word, length)
    if pool.slots[slot] == FREE:
        number = pool.slots[slot] = pool.used[0]
        for i in range(length):
            pool.items[pool.starts[number] + i] = word[i]
        pool.starts[number + 1] = pool.starts[number] + length
        pool.used[0] += 1
    return pool.slots[slot]


@lean_kernel
def _number_all(numbers: Array, pool: InternTable, other: InternTable) -> None:
    for number in range(len(numbers)):
        word = other.items[other.starts[number] : other.starts[number + 1]]
        numbers[number] = number_of(pool, word, len(word))


@lean_kernel
def _fill_slots(pool: InternTable) -> None:
    for number in range(pool.used[0]):
        word = pool.items[pool.starts[number] : pool.starts[number + 1]]
        pool.slots[_slot_of(pool, word, len(word))] = number
