"""The compiled loops of `pool`."""

from fairdraw.engine.pool import FREE, Pool
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, lean_kernel


@inlined
def _slot_of(pool: Pool, word: Array, length: int) -> int:
    """The slot that holds the number of this word, or else the free one where it belongs."""
    digest = 0
    for i in range(length):
        digest = (digest + word[i] + 1) * 0x3D4D51CB & 0x7FFFFFFF
        digest ^= digest >> 15
    slot = digest * 0x5BD1E995 >> 20 & len(pool.slots) - 1
    while pool.slots[slot] != FREE:
        start = pool.starts[pool.slots[slot]]
        if pool.starts[pool.slots[slot] + 1] - start == length:
            same = 0
            while same < length and pool.items[start + same] == word[same]:
                same += 1
            if same == length:
                break
        slot = slot + 1 & len(pool.slots) - 1
    return slot


@inlined
def number_of(pool: Pool, word: Array, length: int) -> int:
    """The number of the first `length` items of `word`, which are added if they are new."""
    slot = _slot_of(pool, word, length)
    if pool.slots[slot] == FREE:
        number = pool.slots[slot] = pool.used[0]
        for i in range(length):
            pool.items[pool.starts[number] + i] = word[i]
        pool.starts[number + 1] = pool.starts[number] + length
        pool.used[0] += 1
    return pool.slots[slot]


@lean_kernel
def fill_slots(pool: Pool) -> None:
    for number in range(pool.used[0]):
        word = pool.items[pool.starts[number] : pool.starts[number + 1]]
        pool.slots[_slot_of(pool, word, len(word))] = number
