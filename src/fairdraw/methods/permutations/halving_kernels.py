"""The compiled loops of `halving`. orders: int64[pattern, place]; turns: bool[n], or empty."""

import numpy as np

from fairdraw.engine.random_kernels import word
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, kernel

_LONGEST_RUN = 64


@inlined
def _joint_fails(
    keys: Array, low: int, joint: int, high: int, orders: Array, lengths: Array, turns: Array
) -> bool:
    """Whether a window within low..high - 1 that spans the joint is forbidden."""
    if len(turns) and turns[joint] != (keys[joint] < keys[joint - 1]):
        return True
    for p in range(len(lengths)):
        length = lengths[p]
        for start in range(max(low, joint - length + 1), min(joint, high - length + 1)):
            if _matches(keys, start, orders[p], length):
                return True
    return False


@inlined
def _matches(keys: Array, start: int, order: Array, length: int) -> bool:
    """Whether the window from `start` rises when read in this `order`.

    The first four keys are tested at once, because a branch for each would often be mispredicted.
    """
    a, b = keys[np.uint64(start + order[0])], keys[np.uint64(start + order[1])]
    c, d = keys[np.uint64(start + order[2])], keys[np.uint64(start + order[3])]
    if (b - a) | (c - b) | (d - c) < 0:  # Keys have 63 bits, so no difference overflows.
        return False
    place = 4
    while place < length and keys[start + order[place - 1]] <= keys[start + order[place]]:
        place += 1
    return place >= length


@inlined
def _untested_run(lengths: Array, turns: Array) -> int:
    """The largest power of two such that a segment of that size can break no rule."""
    shortest, run = 2 if len(turns) else _LONGEST_RUN + 1, 1
    for length in lengths:
        shortest = min(shortest, length)
    while 2 * run < shortest:
        run *= 2
    return run


@inlined
def _extend(
    keys: Array,
    filled: int,
    stream: Array,
    budget: int,
    orders: Array,
    lengths: Array,
    turns: Array,
    key_bits: int,
) -> tuple[int, int]:
    """Draw keys until `budget` is spent. Gives the positions now filled, and the budget left.

    Segments are aligned to powers of two, so `filled` alone says which of them are done.
    """
    n, run = len(keys), _untested_run(lengths, turns)
    while filled < n and budget > 0:
        end = min(n, filled + run)
        for i in range(filled, end):
            keys[np.uint64(i)] = word(stream) >> np.uint64(64 - key_bits)
        filled, budget, half = end, budget - (end - filled), run
        while half < n and (filled == n or not filled & (2 * half - 1)):
            low = (filled - 1) & -(2 * half)
            joint = low + half
            if joint < filled and _joint_fails(keys, low, joint, filled, orders, lengths, turns):
                filled = low
                break
            half *= 2
    return filled, budget


@kernel
def extend(
    keys: Array,
    filled: Array,
    streams: Array,
    budget: int,
    orders: Array,
    lengths: Array,
    turns: Array,
    key_bits: int,
) -> None:
    """keys: int64[count, n], of which `filled[i]` are in place in line i."""
    for i in range(len(keys)):
        filled[i], _ = _extend(
            keys[i], filled[i], streams[i], budget, orders, lengths, turns, key_bits
        )


@kernel
def trials(
    size: int, stream: Array, wanted: int, budget: int, orders: Array, lengths: Array, turns: Array
) -> tuple[int, int]:
    """Fill up to `wanted` segments with `budget` keys. Gives the segments and the keys used."""
    keys, finished, left = np.empty(size, np.int64), 0, budget
    while left > 0 and finished < wanted:
        filled, left = _extend(keys, 0, stream, left, orders, lengths, turns, 63)
        finished += filled == size
    return finished, budget - left


@kernel
def rank(keys: Array, order: Array, rows: Array, distinct: Array) -> None:
    """Write the ranks of the keys, which `order` sorts, and whether no two are equal."""
    for i in range(len(keys)):
        distinct[i], previous = True, -1
        for value in range(keys.shape[1]):
            position = order[i, value]
            rows[i, position] = value + 1
            distinct[i] &= keys[i, position] != previous
            previous = keys[i, position]
