"""The compiled pass that fills the table of `shape_bounds`. A layer is float64[cell]."""

import math

import numpy as np

from fairdraw.methods.diagrams.shape_grid import Grid
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import inlined, lean_kernel

_FLOOR = 2.0**-900  # Added to every positive entry, so that none can underflow to 0.
_RESCALE_EVERY = 16


@lean_kernel
def fill(block: Array, start: int, grid: Grid, weights: Array, bits: int) -> None:
    """Compute `block[1:]` from `block[0]`, which is the layer `start` half-steps from the end.

    weights: float64[phase, memory state, move].
    """
    moves = grid.sources.shape[2]
    # Covers each move's last ticket, and the rounding of the sum and of the products.
    inflation = 1 + (moves + 2) * 2.0 ** (1 - bits) + (moves + 3) * 2.0**-52
    for i in range(1, len(block)):
        layer, following, phase = block[i], block[i - 1], (start + i) % 2
        shift = 0
        if (start + i) % _RESCALE_EVERY == 0:
            shift = _largest_exponent(following, grid, 1 - phase)
        factor = math.ldexp(inflation, -shift)
        layer[: grid.reach + 2] = 0
        for state in range(grid.states[phase]):
            far = _bound(_far_bound(following, grid, phase, state, weights[phase, state]), factor)
            _fill_runs(layer, following, grid, phase, state, weights[phase, state], factor, far)
        if bits < 53:
            _round_up(layer[: _used_cells(grid, phase)], bits)
        layer[-1] = shift


@inlined
def _bound(total: float, factor: float) -> float:
    return total * factor + min(total * 2.0**100, _FLOOR)


@inlined
def _used_cells(grid: Grid, phase: int) -> int:
    return grid.offsets[grid.states[phase] * len(grid.tails) - 1] + grid.reach + 2


@inlined
def _largest_exponent(layer: Array, grid: Grid, phase: int) -> int:
    patterns, largest = layer.view(np.int64), 0  # Positive floats sort as their bits do.
    for cell in range(_used_cells(grid, phase)):
        largest = max(largest, patterns[np.uint64(cell)])
    return max(-400, (largest >> 52) - 1023)


@inlined
def _far_bound(following: Array, grid: Grid, phase: int, state: int, weights: Array) -> float:
    """A far shape stays far, unless its first row shrinks back to the rim of the table."""
    lines, total = len(grid.tails), 0.0
    if grid.reach == grid.longest:
        return total
    for move in range(grid.after.shape[2]):
        target = grid.after[phase, state, move]
        if target >= 0:
            best = following[grid.offsets[target * lines] + grid.reach + 1]
            if phase == 0 and move == 1:
                for run in range(target * lines, (target + 1) * lines):
                    best = max(best, following[np.uint64(grid.offsets[run] + grid.reach)])
            total += weights[move] * best
    return total


@inlined
def _fill_runs(
    layer: Array,
    following: Array,
    grid: Grid,
    phase: int,
    state: int,
    weights: Array,
    factor: float,
    far: float,
) -> None:
    sources, moves, u = grid.sources[phase], grid.sources.shape[2], np.uint64
    w_a, w_b = weights[0], weights[1]
    w_c, w_d = weights[min(2, moves - 1)], weights[min(3, moves - 1)]
    for line in range(len(grid.tails)):
        run, shortest = state * len(grid.tails) + line, grid.tails[line, 0]
        out, length = u(grid.offsets[run] + shortest), u(grid.reach + 1 - shortest)
        # Up to four runs a loop; a move that does not exist reads the zeros at offset 0.
        a, b = u(sources[run, 0] + shortest), u(sources[run, 1] + shortest)
        c = u(sources[run, 2] + shortest if moves > 2 else 0)
        d = u(sources[run, 3] + shortest if moves > 3 else 0)
        if moves <= 4:
            for x in range(length):
                total = w_a * following[a + x] + w_b * following[b + x]
                total += w_c * following[c + x] + w_d * following[d + x]
                layer[out + x] = _bound(total, factor)
        else:
            for x in range(length):
                total = w_a * following[a + x] + w_b * following[b + x]
                total += w_c * following[c + x] + w_d * following[d + x]
                layer[out + x] = total
            for move in range(4, moves - 1):
                a, weight = u(sources[run, move] + shortest), weights[move]
                for x in range(length):
                    layer[out + x] += weight * following[a + x]
            a, weight = u(sources[run, moves - 1] + shortest), weights[moves - 1]
            for x in range(length):
                layer[out + x] = _bound(layer[out + x] + weight * following[a + x], factor)
        layer[out - u(1)], layer[out + length] = 0, far


@inlined
def _round_up(cells: Array, bits: int) -> None:
    patterns, dropped = cells.view(np.int64), (1 << (53 - bits)) - 1
    for cell in range(len(patterns)):
        patterns[cell] = (patterns[cell] + dropped) & ~dropped
