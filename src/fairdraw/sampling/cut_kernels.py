"""The compiled loop of `cuts`."""

import numpy as np

from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, kernel
from fairdraw.sampling.cuts import FREE, GUARDED
from fairdraw.sampling.random_kernels import below, shuffle, word

_DONE, _DISCARDED, _UNDECIDED = 0, 1, 2


@kernel
def cut_samples(
    rows: Array, streams: Array, thresholds: Array, skipped: int, bits: int, verdicts: Array
) -> Array:
    """rows: int32[count, n]; thresholds: int64[kind, size]; verdicts: answers to past questions.

    Gives a line (row, about survival, kind, size) for each row that stopped at a new question.
    """
    questions = np.empty((len(rows), 4), np.int64)
    segments = np.empty((64, 3), np.int64)
    stream = np.empty(4, np.uint64)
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
            outcome = _cut(row, stream, thresholds, skipped, bits, verdicts, question, segments)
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
    thresholds: Array,
    skipped: int,
    bits: int,
    verdicts: Array,
    question: Array,
    segments: Array,
) -> int:
    """Rearrange a shuffle into an avoider. Each side of a cut is still a shuffle."""
    settled, mask = thresholds.shape[1] - 1, (1 << bits) - 1
    waiting = _queue(segments, 0, 0, len(row), FREE)
    while waiting:
        waiting -= 1
        start, size, kind = segments[waiting, 0], segments[waiting, 1], segments[waiting, 2]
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
        _order_pair(row, start, (left == 2) & (kind == GUARDED), skipped)
        _order_pair(row, start + size - 2, right == 2, skipped)
        # The smaller side goes on top, so that at most log2(n) segments wait.
        sides = (start, left, kind), (cut + 1, right, GUARDED)
        larger, smaller = sides if left > right else (sides[1], sides[0])
        waiting = _queue(segments, _queue(segments, waiting, *larger), *smaller)
    return _DONE


@inlined
def _queue(segments: Array, waiting: int, start: int, size: int, kind: int) -> int:
    """Segments of up to two entries need no cut. A branch on that would be mispredicted."""
    segments[waiting, 0], segments[waiting, 1], segments[waiting, 2] = start, size, kind
    return waiting + (size > 2)


@inlined
def _order_pair(row: Array, start: int, guarded: bool, skipped: int) -> None:
    """A guarded segment of two has one order only."""
    one, other = row[np.uint64(start)], row[np.uint64(start + 1)]
    swap = guarded & ((one < other) == (skipped == 0))
    row[np.uint64(start + swap)], row[np.uint64(start + 1 - swap)] = one, other


@inlined
def _index_of_minimum(row: Array, start: int, size: int) -> int:
    """Value and index share one integer, so that the search is one vector minimum."""
    best = np.int64(row[start]) << 32 | start
    for i in range(start + 1, start + size):
        best = min(best, np.int64(row[np.uint64(i)]) << 32 | i)
    return best & 0xFFFFFFFF  # type: ignore[return-value]
