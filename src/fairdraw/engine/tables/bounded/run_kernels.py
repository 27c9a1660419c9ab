"""Add up any run of a list of wide numbers, and choose within it.

The list is the second half of a binary *tree*, in which node i is at least the total of nodes 2i
and 2i + 1. A run is then *covered* by a few nodes, and nothing is subtracted. That is the only way
when the numbers differ hugely. Otherwise running totals in whole tickets give a bound at once.
"""

import numpy as np

from fairdraw.engine.chance.random_kernels import below, ticket_wins, tickets_of
from fairdraw.engine.chance.wide import MANTISSA, ZERO
from fairdraw.engine.chance.wide_kernels import (
    NO_EXPONENT,
    checked_wide,
    plus_product,
    product_tickets,
    shortened,
    ticket_exponent,
    times,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel


@lean_kernel
def fill_tree(tree: Array, bits: int) -> None:
    """Fill a tree in which a node is at most 1 + 2**(2 - bits) times its children's total."""
    u = np.uint64
    for node in range(len(tree) // 2 - 1, 0, -1):
        left, right = tree[u(2 * node)], tree[u(2 * node + 1)]
        larger, smaller = max(left, right), min(left, right)
        if smaller == ZERO:
            tree[u(node)] = larger
            continue
        lesser = tickets_of(smaller & MANTISSA, (larger >> 32) - (smaller >> 32))
        mantissa, dropped = shortened((larger & MANTISSA) + 1 + lesser, bits)
        tree[u(node)] = checked_wide(mantissa, (larger >> 32) + dropped)


@lean_kernel
def fill_running(running: Array, tree: Array, bits: int) -> None:
    """Store the tickets before each number and after the last, and then their `ticket_exponent`.

    They are raised by as much as a node can be, so a run has at least the worth of its cover.
    """
    count, u = len(tree) // 2, np.uint64
    margin = growth = (1 - bits) << 32 | (1 << bits - 1) + 2
    levels, total = count >> 1, 0
    while levels:
        margin, levels = times(margin, growth, bits), levels >> 1
    unit = ticket_exponent(times(tree[1], margin, bits), bits) if count else 0
    for i in range(count):
        running[u(i)] = total
        total += product_tickets(unit, tree[u(count + i)], margin)
    running[count], running[count + 1] = total, unit


@inlined
def run_total(tree: Array, running: Array, first: int, width: int, bits: int) -> int:
    """Return an upper bound on the total of the nodes that cover a run."""
    count, u = len(tree) // 2, np.uint64
    mantissa, exponent = running[u(first + width)] - running[u(first)], running[u(count + 1)]
    if mantissa < (1 << bits) + (width << 2 * bits // 3):  # Too few tickets to be close.
        if mantissa == 0:
            return ZERO
        mantissa, exponent = _cover_total(tree, count + first, count + first + width, bits)
    mantissa, dropped = shortened(mantissa, bits)
    return checked_wide(mantissa, exponent + dropped)


@lean_kernel
def _cover_total(tree: Array, low: int, high: int, bits: int) -> tuple[int, int]:
    mantissa, exponent, one = 0, NO_EXPONENT, (1 - bits) << 32 | 1 << bits - 1
    while low < high:
        left, right = _ends(tree, low, high)
        mantissa, exponent = plus_product(mantissa, exponent, left, one, bits)
        mantissa, exponent = plus_product(mantissa, exponent, right, one, bits)
        low, high = (low + 1) >> 1, high >> 1
    return mantissa, exponent


@inlined
def _ends(tree: Array, low: int, high: int) -> tuple[int, int]:
    """Return the first and last node of a run, or 0 for one whose parent is in the run too."""
    left, right = tree[np.uint64(low)], tree[np.uint64(high - 1)]
    return left if low & 1 else ZERO, right if high & 1 else ZERO


@inlined
def spend_on_run(
    ticket: int, unit: int, tree: Array, first: int, width: int, factor: int
) -> tuple[int, int]:
    """Take off the tickets of each node of the cover, times `factor`, until it falls below 0.

    Gives what is left, and the node at which that happened.
    """
    low, node = len(tree) // 2 + first, 0
    high = low + width
    while low < high and ticket >= 0:
        left, right = _ends(tree, low, high)
        for_left = product_tickets(unit, left, factor)
        goes_right = int(ticket >= for_left)
        ticket -= for_left + goes_right * product_tickets(unit, right, factor)
        node = high - 1 if goes_right else low
        low, high = (low + 1) >> 1, high >> 1
    return ticket, node


@inlined
def _pick_child(stream: Array, tree: Array, node: int) -> int:
    """Draw a child of a node, or 0 to reject, with no branch that is hard to predict."""
    u = np.uint64
    total, left, right = tree[u(node)], tree[u(2 * node)], tree[u(2 * node + 1)]
    if min(left, right) == ZERO:
        return 2 * node + (left == ZERO)
    top = max(left, right) >> 32
    for_left = tickets_of(left & MANTISSA, top - (left >> 32))
    ticket = below(stream, (total & MANTISSA) << ((total >> 32) - top))
    goes_right = int(ticket >= for_left)
    child = tree[u(2 * node + goes_right)]
    mantissa, drop = child & MANTISSA, top - (child >> 32)
    ticket -= for_left * goes_right + tickets_of(mantissa, drop)
    return (
        2 * node + goes_right if ticket < 0 and ticket_wins(stream, ticket, mantissa, drop) else 0
    )


@inlined
def pick_under(stream: Array, tree: Array, node: int) -> int:
    """Draw the place of a number with exactly its share of the node, or else a negative one."""
    while 0 < node < len(tree) // 2:
        node = _pick_child(stream, tree, node)
    return node - len(tree) // 2
