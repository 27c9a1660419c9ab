"""One layer from the next, modulo many primes. A layer is uint32[state, prime].

The primes of one state lie side by side, so each inner loop becomes a few vector instructions.
"""

from typing import Any

import numpy as np

from fairdraw.engine.graph import Moves
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel


@inlined
def _reduced(value: Any, prime: Any) -> Any:
    """Reduce a value below twice the prime.

    If it is below the prime, the difference wraps around.
    """
    return min(np.uint32(value), np.uint32(value - prime))


@inlined
def _times(value: int, factor: Any, prime: int, inverse: float) -> int:
    """Multiply modulo a prime. The quotient in floats is off by at most 1, which is put right."""
    quotient = np.int32(np.float64(np.int32(value)) * np.float64(np.int32(factor)) * inverse)
    rest = np.uint32(value * factor - np.uint32(quotient) * prime + prime)
    return _reduced(_reduced(rest, 2 * prime), prime)


@lean_kernel
def add_targets(layer: Array, following: Array, targets: Array, primes: Array) -> None:
    """Fill a layer whose moves have one letter and no factor. `following` ends with zeros."""
    zeros, slots, u = len(following) - 1, targets.shape[1], np.uint64
    for state in range(u(len(targets))):
        out = layer[state]
        a = following[u(min(targets[state, 0], zeros))]
        b = following[u(min(targets[state, 1], zeros) if slots > 1 else zeros)]
        c = following[u(min(targets[state, 2], zeros) if slots > 2 else zeros)]
        d = following[u(min(targets[state, 3], zeros) if slots > 3 else zeros)]
        for i in range(u(len(primes))):
            # Saying that each sum fits in 32 bits lets a vector hold twice as many.
            total, prime = np.uint32(np.uint32(a[i] + b[i]) + np.uint32(c[i] + d[i])), primes[i]
            out[i] = _reduced(_reduced(total, np.uint32(prime + prime)), prime)
        for slot in range(4, slots):
            if targets[state, slot] < zeros:
                a = following[u(targets[state, slot])]
                for i in range(u(len(primes))):
                    out[i] = _reduced(out[i] + a[i], primes[i])


@lean_kernel
def add_moves(
    layer: Array,
    following: Array,
    moves: Moves,
    first: int,
    fans_out: bool,
    factors: Array,
    primes: Array,
    inverses: Array,
    through: Array,
) -> None:
    """Fill a layer from state `first` on, for any moves. `factors` is [kind, prime], or empty."""
    lanes = np.uint64(len(primes))
    for line in range(len(layer)):
        state, out = np.uint32(first + line), layer[line]
        widths = moves.widths[state % np.uint32(len(moves.widths))]
        out[:] = 0
        for slot in range(len(widths)):
            target, width = moves.targets[state, slot], widths[slot]
            if target >= len(following) - 1:
                continue
            low = following[target]
            if fans_out:
                high = following[target + width]
                for i in range(lanes):
                    through[i] = _reduced(high[i] + primes[i] - low[i], primes[i])
            else:
                for i in range(lanes):
                    through[i] = _times(low[i], np.uint32(width), primes[i], inverses[i])
            if len(factors):
                factor = factors[moves.kinds[state % np.uint32(len(moves.kinds)), slot]]
                for i in range(lanes):
                    through[i] = _times(through[i], factor[i], primes[i], inverses[i])
            for i in range(lanes):
                out[i] = _reduced(out[i] + through[i], primes[i])


@lean_kernel
def add_copies(
    layer: Array,
    live: Array,
    following: Array,
    next_live: Array,
    moves: Moves,
    first: int,
    shifts: Array,
    primes: Array,
    inverses: Array,
) -> None:
    """Fill a layer whose vectors run over copies as well as `primes`. `shifts` count lanes.

    live: int64[state, (first lane, one past the last)]. Other lanes stand for 0, and are not set.
    """
    for line in range(len(layer)):
        state, out, low, high = first + line, layer[line], layer.shape[1], 0
        targets, kinds = moves.targets[state], moves.kinds[state % len(moves.kinds)]
        for slot in range(len(targets)):
            target, shift = targets[slot], shifts[kinds[slot]]
            if target < len(following) and next_live[target, 0] < next_live[target, 1]:
                low = min(low, max(0, next_live[target, 0] - shift))
                high = max(high, min(len(out), next_live[target, 1] - shift))
        live[line, 0], live[line, 1] = low, high
        for i in range(np.uint64(low), np.uint64(max(low, high))):
            out[i] = 0
        widths = moves.widths[state % len(moves.widths)]
        for slot in range(len(targets)):
            target, shift = targets[slot], shifts[kinds[slot]]
            if target >= len(following):
                continue
            start, stop = (
                max(low, next_live[target, 0] - shift),
                min(high, next_live[target, 1] - shift),
            )
            sums, more = out[start:], following[target, start + shift :]
            if widths[slot] == 1:
                for i in range(np.uint64(max(0, stop - start))):
                    sums[i] = _reduced(sums[i] + more[i], primes[i])
            else:
                for i in range(np.uint64(max(0, stop - start))):
                    through = _times(more[i], np.uint32(widths[slot]), primes[i], inverses[i])
                    sums[i] = _reduced(sums[i] + through, primes[i])


@lean_kernel
def running_sums(layer: Array, primes: Array) -> None:
    for state in range(1, len(layer)):
        before, here = layer[state - 1], layer[state]
        for i in range(np.uint64(len(primes))):
            here[i] = _reduced(here[i] + before[i], primes[i])


@lean_kernel
def add_squares(
    totals: Array, layer: Array, live: Array, starts: Array, primes: Array, inverses: Array
) -> None:
    """Square the polynomial of each state, and add it to `totals` from that state's start on.

    layer: uint32[state, power, prime]. Only the powers within `live` count.
    """
    for state in range(len(layer)):
        for power in range(live[state, 0], live[state, 1]):
            one = layer[state, power]
            for other_power in range(live[state, 0], power + 1):
                other, out = layer[state, other_power], totals[starts[state] + power + other_power]
                twice = np.uint32(other_power < power)
                for i in range(np.uint64(len(primes))):
                    product = _times(one[i], other[i], primes[i], inverses[i])
                    product = _reduced(product << twice, primes[i])
                    out[i] = _reduced(out[i] + product, primes[i])
