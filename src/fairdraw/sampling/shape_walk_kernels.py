"""The compiled walk down the table of `shape_bounds`, and the diagram that it encodes.

A walker is int32[run, memory state, first row, ..., last row, 0]. Inside the table only its run
and first row are kept. Until it is decoded, a row holds each point's two letters, 8 bits each.
"""

import numpy as np

from fairdraw.counting.shapes import MISSING
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, kernel
from fairdraw.sampling.random_kernels import REJECTED, below, last_ticket_wins
from fairdraw.sampling.shape_grid import Grid

RUN, _STATE, _FIRST_ROW = 0, 1, 2
_FAR = -2  # In place of a run.
_WALKERS_A_TILE = 32


@inlined
def _mantissa(pattern: int, bits: int) -> int:
    """Of the float with this bit pattern, which is 0 or normal."""
    return (pattern & (2**52 - 1) | np.int64(pattern > 0) << 52) >> (53 - bits)


@inlined
def choose(stream: Array, entry: int, options: Array, shift: int, bits: int) -> int:
    """Option i with chance `options[i] / (entry * 2**shift)` exactly, or else REJECTED.

    The weights are bit patterns of floats. One ticket is the last bit of the entry's mantissa.
    """
    ticket, level = below(stream, _mantissa(entry, bits)), (entry >> 52) + shift
    chosen, on_last_ticket = 0, False
    for i in range(len(options)):
        ticket -= (_mantissa(options[i], bits) >> min(level - (options[i] >> 52), 63)) + 1
        chosen += ticket >= 0
        on_last_ticket |= ticket == -1
    if chosen == len(options):
        return REJECTED
    if on_last_ticket:
        weight = options[chosen]
        if not last_ticket_wins(stream, _mantissa(weight, bits), level - (weight >> 52)):
            return REJECTED
    return chosen


@kernel
def walk(
    rows: Array, walkers: Array, streams: Array, block: Array, start: int, grid: Grid, bits: int
) -> None:
    """Take every walker through `block`, whose first layer is `start` half-steps from the end."""
    patterns, offsets, reach = block.view(np.int64), grid.offsets, grid.reach
    options = np.empty(grid.sources.shape[2], np.int64)
    u = np.uint64
    for tile in range(0, len(rows), _WALKERS_A_TILE):
        for t in range(len(block) - 1, 0, -1):
            layer, following, shift = patterns[t], patterns[t - 1], int(block[t, -1])
            point, phase = divmod(2 * rows.shape[1] - start - t, 2)
            sources, targets = grid.sources[phase], grid.targets[phase]
            for i in range(u(tile), u(min(tile + _WALKERS_A_TILE, len(rows)))):
                run, first_row = walkers[i, RUN], walkers[i, _FIRST_ROW]
                if run == REJECTED:
                    continue
                if run == _FAR:
                    entry = _far_options(walkers[i], layer, following, grid, phase, options)
                else:
                    entry = layer[u(offsets[u(run)] + first_row)]
                    for move in range(len(options)):
                        options[move] = following[u(sources[u(run), move] + first_row)]
                move = choose(streams[i], entry, options, shift, bits)
                if move == REJECTED:
                    walkers[i, RUN] = REJECTED
                    continue
                rows[i, u(point)] = rows[i, u(point)] << 8 | move if phase else move
                if run == _FAR:
                    _move_far(walkers[i], grid, phase, move)
                    continue
                first_row += (move == 1) * (2 * phase - 1)
                walkers[i, RUN], walkers[i, _FIRST_ROW] = targets[u(run), u(move)], first_row
                if first_row > reach:
                    _leave_table(walkers[i], grid)


@kernel
def _leave_table(walker: Array, grid: Grid) -> None:
    state, line = divmod(walker[RUN], len(grid.tails))
    walker[RUN], walker[_STATE] = _FAR, state
    for row in range(grid.tails.shape[1]):
        walker[_FIRST_ROW + 1 + row] = grid.tails[line, row]


@kernel
def _line_of(walker: Array, grid: Grid) -> int:
    line = 0
    for row in range(grid.grown.shape[1]):
        for _ in range(walker[_FIRST_ROW + 1 + row]):
            line = grid.grown[line, row]
            if line == MISSING:
                return MISSING
    return line


@kernel
def _far_options(
    walker: Array, layer: Array, following: Array, grid: Grid, phase: int, options: Array
) -> int:
    """Fill in the weights of a far walker's moves, and give its own."""
    lines, far = len(grid.tails), grid.reach + 1
    for move in range(len(options)):
        state, at = grid.after[phase, walker[_STATE], move], _FIRST_ROW + move - 1
        above = grid.longest if move <= 1 else walker[at - 1]
        room = above - walker[at] if phase else walker[at] - walker[at + 1]
        options[move] = 0
        if state < 0 or (move and room <= 0):
            continue
        if phase == 1 or move != 1 or walker[at] > far:
            options[move] = following[grid.offsets[state * lines] + far]
            continue
        line = _line_of(walker, grid)
        if line != MISSING:
            options[move] = following[grid.offsets[state * lines + line] + grid.reach]
    return layer[grid.offsets[walker[_STATE] * lines] + far]


@kernel
def _move_far(walker: Array, grid: Grid, phase: int, move: int) -> None:
    walker[_STATE] = grid.after[phase, walker[_STATE], move]
    if move:
        walker[_FIRST_ROW + move - 1] += 2 * phase - 1
    if walker[_FIRST_ROW] <= grid.reach:
        walker[RUN] = walker[_STATE] * len(grid.tails) + _line_of(walker, grid)


@kernel
def decode(rows: Array, walkers: Array, sides: int, transposed: bool) -> None:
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
        if walkers[i, RUN] == REJECTED:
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
