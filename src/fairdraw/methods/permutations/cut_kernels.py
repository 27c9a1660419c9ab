"""The compiled loop of `cuts`."""

import numpy as np

from fairdraw.engine.random_kernels import below, shuffle, word
from fairdraw.methods.permutations.cut_weights import FREE, GUARDED, LARGEST_LISTED, CutTables
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, kernel

_DONE, _DISCARDED, _UNDECIDED = 0, 1, 2
_HIGHEST = 2**31 - 1
_BLOCK = 128  # A shorter loop would be unrolled instead of vectorised.


@kernel
def cut_samples(rows: Array, streams: Array, tables: CutTables, verdicts: Array) -> Array:
    """rows: int32[count, n]; verdicts: answers to past questions.

    Gives a line (row, about survival, kind, size) for each row that stopped at a new question.
    """
    questions = np.empty((len(rows), 4), np.int64)
    segments = np.empty((64, 3), np.int64)
    stream, values = np.empty(4, np.uint64), np.empty(LARGEST_LISTED, np.int32)
    asked = 0
    for i in range(len(rows)):
        row, question = rows[i], questions[asked]
        for j in range(4):
            stream[j] = streams[i, j]
        question[0] = 0  # Counts the verdicts used, for now.
        outcome = _DISCARDED
        while outcome == _DISCARDED:
            for position in range(len(row)):
                row[position] = position + 1
            shuffle(row, stream)
            outcome = _cut(row, stream, tables, verdicts, question, segments, values)
        if outcome == _UNDECIDED:
            question[0] = i
            asked += 1
        else:
            for j in range(4):
                streams[i, j] = stream[j]
    return questions[:asked]


@inlined
def _ask(verdicts: Array, question: Array, about_survival: int, kind: int, size: int) -> int:
    """The next verdict, 0 or 1; or -1, with the question noted, when none is left."""
    question[0] += 1
    question[1], question[2], question[3] = about_survival, kind, size
    return int(verdicts[question[0] - 1]) if question[0] <= len(verdicts) else -1


@inlined
def _cut(
    row: Array,
    stream: Array,
    tables: CutTables,
    verdicts: Array,
    question: Array,
    segments: Array,
    values: Array,
) -> int:
    """Rearrange a shuffle into an avoider. Each side of a cut is still a shuffle."""
    thresholds, skipped, bits, avoiders, counts = tables
    settled, listed, mask = thresholds.shape[1] - 1, counts.shape[1] - 1, (1 << bits) - 1
    waiting = _queue(segments, 0, 0, len(row), FREE)
    while waiting:
        waiting -= 1
        start, size, kind = segments[waiting, 0], segments[waiting, 1], segments[waiting, 2]
        if size <= listed:
            positions = avoiders[kind, size, below(stream, counts[kind, size])]
            _arrange(row, start, size, positions, values)
            continue
        if size > settled and not np.int64(word(stream)) & mask:
            survives = _ask(verdicts, question, 1, kind, size)
            if survives != 1:
                return _UNDECIDED if survives < 0 else _DISCARDED
        while True:
            left = below(stream, size)
            right, coins = size - 1 - left, np.int64(word(stream))
            left_room = thresholds[kind, min(left, settled)] - (coins & mask)
            right_room = thresholds[GUARDED, min(right, settled)] - ((coins >> 32) & mask)
            if (min(left_room, right_room) < 0) | ((kind == GUARDED) & (left == skipped)):
                continue
            agreed = 1 if left_room else _ask(verdicts, question, 0, kind, left)
            if agreed == 1 and not right_room:
                agreed = _ask(verdicts, question, 0, GUARDED, right)
            if agreed < 0:
                return _UNDECIDED
            if agreed:
                break
        lowest, cut = _index_of_minimum(row, start, size), start + left
        row[lowest], row[cut] = row[cut], row[lowest]
        # The smaller side goes on top, so that at most log2(n) segments wait.
        sides = (start, left, kind), (cut + 1, right, GUARDED)
        larger, smaller = sides if left > right else (sides[1], sides[0])
        waiting = _queue(segments, _queue(segments, waiting, *larger), *smaller)
    return _DONE


@inlined
def _queue(segments: Array, waiting: int, start: int, size: int, kind: int) -> int:
    """A single entry needs no work. A branch on that would be mispredicted."""
    segments[waiting, 0], segments[waiting, 1], segments[waiting, 2] = start, size, kind
    return waiting + (size > 1)


@inlined
def _arrange(row: Array, start: int, size: int, positions: Array, values: Array) -> None:
    """Put a short segment's values, from the lowest, at `positions`.

    Padding gives every loop a fixed length, so that no branch is mispredicted. It sorts last,
    and is written first, where a value then replaces it.
    """
    for i in range(LARGEST_LISTED):
        values[i] = row[np.uint64(start + min(i, size - 1))] | _HIGHEST * (i >= size)
    for sweep in range(LARGEST_LISTED):  # Odd-even transposition sort.
        for i in range(sweep % 2, LARGEST_LISTED - 1, 2):
            one, other = values[i], values[i + 1]
            values[i], values[i + 1] = min(one, other), max(one, other)
    for i in range(LARGEST_LISTED - 1, -1, -1):
        row[np.uint64(start + positions[i])] = values[i]


@inlined
def _index_of_minimum(row: Array, start: int, size: int) -> int:
    """Value and index share one integer, so that the search is one vector minimum."""
    if size >= 2 * _BLOCK:
        start, size = _lowest_block(row, start, size), _BLOCK
    best = np.int64(row[start]) << 32 | start
    for i in range(start + 1, start + size):
        best = min(best, np.int64(row[np.uint64(i)]) << 32 | i)
    return best & 0xFFFFFFFF  # type: ignore[return-value]


@inlined
def _lowest_block(row: Array, start: int, size: int) -> int:
    """Where a block that holds the minimum starts. Bare values compare several times faster."""
    best, lowest = start, row[start]
    for block in range(start, start + size, _BLOCK):
        first, low = min(block, start + size - _BLOCK), lowest
        for i in range(_BLOCK):
            low = min(low, row[np.uint64(first + i)])
        best, lowest = first if low < lowest else best, low
    return best
