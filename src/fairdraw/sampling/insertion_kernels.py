"""The compiled bijection from walks to diagrams. A point's two letters take 8 bits each."""

import numpy as np

from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, kernel


@kernel
def decode(rows: Array, finished: Array, sides: int, transposed: bool) -> None:
    """Turn letters into arcs, as `objects.insertion.row_of_walk` does.

    If `transposed`, the letters name columns, of which there are at most `sides`.
    """
    most_boxes = rows.shape[1] // 2 + 1
    height = most_boxes if transposed else sides
    first = np.zeros(height + 1, np.int64)
    for r in range(height):
        first[r + 1] = first[r] + (sides if transposed else most_boxes // (r + 1) + 1)
    entries, ends = np.empty(first[-1], np.int32), first.copy()
    columns = np.zeros(sides + 1, np.int64)
    u = np.uint64
    for i in range(len(rows)):
        if not finished[i]:
            continue
        for point in range(rows.shape[1]):
            lost, gained = rows[i, point] >> 8, rows[i, point] & 255
            rows[i, point] = 0
            if transposed and lost:
                columns[lost] -= 1
                lost = columns[lost] + 1
            if transposed and gained:
                columns[gained] += 1
                gained = columns[gained]
            if lost:
                at = ends[u(lost - 1)] = ends[u(lost - 1)] - 1
                start = entries[u(at)]
                for r in range(lost - 2, -1, -1):
                    at = _last_below(entries, at - first[u(r + 1)] + first[u(r)], ends[u(r)], start)
                    start, entries[u(at)] = entries[u(at)], start
                rows[i, u(start)] = point + 1
            if gained:
                entries[u(ends[u(gained - 1)])] = point
                ends[u(gained - 1)] += 1


@inlined
def _last_below(entries: Array, low: int, end: int, value: int) -> int:
    """The last place in low..end - 1 that holds less than `value`, as `low` does."""
    span = end - low
    while span > 1:
        half = span >> 1
        low += half * (entries[np.uint64(low + half)] < value)
        span -= half
    return low
