"""The inner loops that fill a grammar's table of upper bounds, and draw from it."""

from typing import NamedTuple

import numpy as np

from fairdraw.engine.chance.random_kernels import below, shuffle
from fairdraw.engine.chance.wide import MANTISSA, ZERO
from fairdraw.engine.chance.wide_kernels import (
    NO_EXPONENT,
    bits_in,
    checked_wide,
    draw_ticket,
    entry_for,
    plus_product,
    product_tickets,
    product_wins,
    survives_product,
    ticket_exponent,
    times,
)
from fairdraw.engine.grammars.block_kernels import normalized
from fairdraw.engine.grammars.rules import EMPTY
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, kernel, lean_kernel

CHOICE, PRODUCT, COPIES, SHARE = range(4)
POINTED, BY_TOTIENT = 1, 2  # What copies count for, if not for 1.
_LOST = -1


class Bounds(NamedTuple):
    entries: Array  # By node, and by the start of a power's table plus a size.
    starts: Array  # By power. If there is only the power 1, its table serves them all.
    # Each line has a kind, and then a range of options, or the fields of the node of that kind.
    nodes: Array
    # Each line has a child, a size, a first token, a number of tokens, and its column of uses.
    options: Array
    factors: Array  # By option and power: its weight, times its number of tokens.
    bits: int


@lean_kernel
def fill_factors(factors: Array, bits: int) -> None:
    for option in range(len(factors)):
        for power in range(2, factors.shape[1]):
            factors[option, power] = times(factors[option, power - 1], factors[option, 1], bits)


@inlined
def _repeated(bounds: Bounds, child: int, size: int, power: int) -> int:
    """Return the entry of a child that is repeated so often in all."""
    if len(bounds.starts) == 2:
        return bounds.entries[child, size]
    return (
        bounds.entries[child, bounds.starts[power] + size] if power < len(bounds.starts) else ZERO
    )


@inlined
def _divisor(turn: int, size: int, least: int, most: int) -> int:
    """Return a number of copies that fits the size, or 0. Each comes at one of the `_turns`."""
    if least == most:
        return least if size % least == 0 else 0
    small = turn // 2 + 1
    if np.uint32(size) % np.uint32(small) or (turn & 1 and small * small == size):
        return 0
    copies = size // small if turn & 1 else small
    return copies if copies >= least else 0


@lean_kernel
def _ways_of_copies(sort: int, size: int, copies: int) -> int:
    if sort != BY_TOTIENT:
        return size // copies if sort == POINTED else 1
    totient, prime = copies, 2
    while prime * prime <= copies:
        if copies % prime == 0:
            totient -= totient // prime
            while copies % prime == 0:
                copies //= prime
        prime += 1
    return totient - totient // copies if copies > 1 else totient


@inlined
def _turns(size: int, least: int, most: int) -> int:
    return 1 if least == most else 2 * int((size + 0.5) ** 0.5)


@lean_kernel
def fill(bounds: Bounds, order: Array, power: int, first: int, stop: int, direct: int) -> None:
    """Finish the entries of some sizes. Those of products already hold all but the direct terms."""
    entries, nodes, options, bits = bounds.entries, bounds.nodes, bounds.options, bounds.bits
    start, one = bounds.starts[power], normalized(1, 0, bits)
    entries[EMPTY, start] = one
    for size in range(first, stop):
        at = start + size
        for node in order:
            kind, a, b = nodes[node, 0], nodes[node, 1], nodes[node, 2]
            total, exponent, terms = 0, NO_EXPONENT, size + 1
            if kind == SHARE:
                entry, parts = entries[a, at], b or max(1, size)
                if entry != ZERO:
                    room = bits_in(parts - 1)
                    mantissa = (((entry & MANTISSA) << room) - 1) // parts + 1
                    entries[node, at] = checked_wide(mantissa, (entry >> 32) - room)
                continue
            if kind == CHOICE:
                terms = b - a
                for option in range(a, b):
                    if options[option, 1] <= size:
                        rest = entries[options[option, 0], at - options[option, 1]]
                        factor = bounds.factors[option, power]
                        total, exponent = plus_product(total, exponent, rest, factor, bits)
            elif kind == PRODUCT:
                total, exponent = plus_product(total, exponent, entries[node, at], one, bits)
                for i in range(min(direct, size + 1)):
                    left, right = entries[a, start + i], entries[b, at - i]
                    total, exponent = plus_product(total, exponent, left, right, bits)
                for i in range(min(direct, size + 1 - direct)):
                    left, right = entries[a, at - i], entries[b, start + i]
                    total, exponent = plus_product(total, exponent, left, right, bits)
            else:
                for turn in range(_turns(size, b, nodes[node, 3])):
                    copies = _divisor(turn, size, b, nodes[node, 3])
                    if copies:
                        each = _repeated(bounds, a, size // copies, power * copies)
                        factor = normalized(_ways_of_copies(nodes[node, 4], size, copies), 0, bits)
                        total, exponent = plus_product(total, exponent, each, factor, bits)
            entries[node, at] = entry_for(total, exponent, terms, bits)


@lean_kernel
def total_of(entries: Array, bits: int) -> int:
    total, exponent = 0, NO_EXPONENT
    for entry in entries:
        total, exponent = plus_product(total, exponent, entry, normalized(1, 0, bits), bits)
    return entry_for(total, exponent, len(entries), bits)


@inlined
def _choose_size(entries: Array, total: int, stream: Array, bits: int) -> int:
    ticket, unit = draw_ticket(stream, total, bits), ticket_exponent(total, bits)
    for place in range(len(entries) - 1, -1, -1):
        ticket -= product_tickets(unit, entries[place], normalized(1, 0, bits))
        if ticket < 0:
            wins = product_wins(stream, ticket, unit, entries[place], normalized(1, 0, bits))
            return place if wins else _LOST
    return _LOST


@inlined
def _choose(bounds: Bounds, node: int, size: int, power: int, stream: Array) -> int:
    """Draw an option, the size of a left factor, or a number of copies; or else `_LOST`."""
    entries, nodes, options, bits = bounds.entries, bounds.nodes, bounds.options, bounds.bits
    kind, a, b, start = nodes[node, 0], nodes[node, 1], nodes[node, 2], bounds.starts[power]
    entry, turn = entries[node, start + size], 0
    ticket, unit = draw_ticket(stream, entry, bits), ticket_exponent(entry, bits)
    while True:
        one, other = ZERO, ZERO
        if kind == CHOICE:
            chosen = a + turn
            if chosen == b:
                return _LOST
            if options[chosen, 1] <= size:
                one = entries[options[chosen, 0], start + size - options[chosen, 1]]
                other = bounds.factors[chosen, power]
        elif kind == PRODUCT:
            if turn > size:
                return _LOST
            chosen = size - (turn >> 1) if turn & 1 else turn >> 1
            one, other = entries[a, start + chosen], entries[b, start + size - chosen]
        else:
            if turn == _turns(size, b, nodes[node, 3]):
                return _LOST
            chosen = _divisor(turn, size, b, nodes[node, 3])
            if chosen:
                one = _repeated(bounds, a, size // chosen, power * chosen)
                other = normalized(_ways_of_copies(nodes[node, 4], size, chosen), 0, bits)
        ticket -= product_tickets(unit, one, other)
        if ticket < 0:
            return chosen if product_wins(stream, ticket, unit, one, other) else _LOST
        turn += 1


@lean_kernel
def _derive(bounds: Bounds, line: Array, used: Array, waiting: Array, stream: Array) -> bool:
    """Write the tokens of the job in `waiting[0]`, or return False if a lottery is lost.

    A job is a node, a size and a power. A negative node asks for copies of the tokens from a place.
    """
    entries, nodes, options, bits = bounds.entries, bounds.nodes, bounds.options, bounds.bits
    jobs, written = 1, 0
    while jobs:
        jobs -= 1
        node, size, power = waiting[jobs, 0], waiting[jobs, 1], waiting[jobs, 2]
        if node < 0:
            for place in range(size, size + (written - size) * (-node - 1)):
                line[written] = line[place]
                written += 1
        while node > EMPTY:
            kind, a, b = nodes[node, 0], nodes[node, 1], nodes[node, 2]
            if kind == SHARE:
                at = bounds.starts[power] + size
                own, whole = entries[node, at], entries[a, at]
                tickets = (own & MANTISSA) * (b or max(1, size))
                if below(stream, tickets) >= (whole & MANTISSA) << (whole >> 32) - (own >> 32):
                    return False
                node = a
                continue
            chosen = _choose(bounds, node, size, power, stream)
            if chosen == _LOST:
                return False
            if kind == PRODUCT:
                waiting[jobs, 0], waiting[jobs, 1], waiting[jobs, 2] = b, size - chosen, power
                jobs, node, size = jobs + 1, a, chosen
            elif kind == COPIES:
                waiting[jobs, 0], waiting[jobs, 1], waiting[jobs, 2] = -chosen, written, 0
                jobs, node, size = jobs + 1, a, size // chosen
                power = power * chosen if len(bounds.starts) > 2 else 1
            else:
                for lower in range(1, power):
                    factor = bounds.factors[chosen, 1]
                    if not survives_product(stream, bounds.factors[chosen, lower], factor, bits):
                        return False
                first, tokens = options[chosen, 2], options[chosen, 3]
                if tokens:
                    line[written] = first + (below(stream, tokens) if tokens > 1 else 0)
                    written += 1
                used[options[chosen, 4]] += power
                node, size = options[chosen, 0], size - options[chosen, 1]
    return True


@kernel
def derive(
    lines: Array,
    used: Array,
    finished: Array,
    streams: Array,
    bounds: Bounds,
    start: int,
    sizes: Array,
    totals: Array,
    depth: int,
) -> None:
    """Try one derivation for each line. `totals` has the entry of each size, and then their sum."""
    waiting = np.empty((depth, 3), np.int32)
    for i in range(len(lines)):
        place = _choose_size(totals[:-1], totals[-1], streams[i], bounds.bits)
        waiting[0, 0], waiting[0, 1], waiting[0, 2] = start, sizes[place], 1
        finished[i] = place != _LOST and _derive(bounds, lines[i], used[i], waiting, streams[i])


@kernel
def deal_names(names: Array, streams: Array) -> None:
    for i in range(len(names)):
        for place in range(names.shape[1]):
            names[i, place] = place
        shuffle(names[i], streams[i])
