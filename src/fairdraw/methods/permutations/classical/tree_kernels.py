"""The compiled loops of `trees`. rows: int32[count, n]; streams: uint64[count, 4]."""

import numpy as np

from fairdraw.engine.chance.random_kernels import ballot_steps, below
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, kernel

ENTRY, DIRECT_SUM, SKEW_SUM = range(3)


@inlined
def _stack_sortable(row: Array, steps: Array, at: int, stack: Array) -> None:
    """Decode a Dyck path: up pushes the next position, and down gives the top the next value.

    The path starts at `at`. Nothing here branches on a step, since none can be predicted.
    """
    height = pushed = 0
    stack[0] = 0
    for i in range(2 * len(row)):
        up = int(steps[at + i - len(steps)] > 0)
        stack[height + 1] = pushed
        row[stack[height + up]] = i - pushed + 1
        height, pushed = height + 2 * up - 1, pushed + up


@inlined
def _two_rising_runs(row: Array, steps: Array, at: int, skipped: Array) -> None:
    """Decode a Dyck path: each step down is a position, which at a peak holds the steps up so far.

    The others hold the values that the peaks have skipped, in increasing order.
    """
    ups = was_up = oldest = newest = 0
    for i in range(2 * len(row)):
        up = int(steps[at + i - len(steps)] > 0)
        skipped[newest] = ups
        row[i - ups] = ups if was_up else skipped[oldest]
        newest, oldest = newest + (up & was_up), oldest + 1 - (up | was_up)
        ups, was_up = ups + up, up


@kernel
def from_dyck_paths(
    rows: Array, streams: Array, monotone: bool, reverse: bool, complement: bool
) -> None:
    n = rows.shape[1]
    steps, room = np.empty(2 * n + 1, np.int8), np.empty(n + 2, np.int32)
    for i in range(len(rows)):
        row = rows[i, :: -1 if reverse else 1]
        start = ballot_steps(steps, n, streams[i])
        if monotone:
            _two_rising_runs(row, steps, start, room)
        else:
            _stack_sortable(row, steps, start, room)
        for position in range(n * complement):
            rows[i, position] = n + 1 - rows[i, position]


@inlined
def _shuffle_nodes(children: Array, leaves: int, stream: Array) -> int:
    """Give each place a leaf, or an inner node with its number of children.

    The children beyond each node's first are a uniform composition of `leaves` - 1. Gives the
    start of the one rotation that lists a tree, with every node before its children.
    """
    inner, spare = len(children) - leaves, leaves - 1
    height = lowest = start = 0
    for i in range(len(children)):
        children[i] = 0
        if below(stream, len(children) - i) < inner:
            inner, spare, children[i] = inner - 1, spare - 1, 2
            while spare > inner and below(stream, spare) >= inner:
                spare -= 1
                children[i] += 1
        height += children[i] - 1
        if height < lowest:
            lowest, start = height, i + 1
    return start


@inlined
def _count_leaves(nodes: Array, start: int, before: Array) -> None:
    """Replace each node's number of children by its number of leaves, from the last node back."""
    trees = before[0] = 0
    for i in range(start - 1, start - 1 - len(nodes), -1):
        leaves = before[trees] + (nodes[i] == 0)
        trees += 1 - nodes[i]
        before[trees], nodes[i] = leaves, leaves - before[trees - 1]


@kernel
def from_schroeder_trees(rows: Array, streams: Array, inner: Array) -> None:
    """Draw tree i with `inner[i]` inner nodes, each taking values from one end of its parent's."""
    n = rows.shape[1]
    room, low, high = (
        np.empty(2 * n, np.int32),
        np.empty(n + 2, np.int32),
        np.empty(n + 2, np.int32),
    )
    for i in range(len(rows)):
        nodes = room[: n + inner[i]]
        start = _shuffle_nodes(nodes, n, streams[i])
        _count_leaves(nodes, start, low)
        depth = int(below(streams[i], 2))
        low[depth], high[depth], position = 1, n + 1, 0
        for node in range(start - len(nodes), start):
            while low[depth] == high[depth]:
                depth -= 1
            leaves, rises = nodes[node], depth & 1
            first = low[depth] if rises else high[depth] - leaves
            low[depth] += leaves * rises
            high[depth] -= leaves * (1 - rises)
            rows[i, position], low[depth + 1], high[depth + 1] = first, first, first + leaves
            position, depth = position + (leaves == 1), depth + (leaves > 1)


@kernel
def from_sums(rows: Array, tokens: Array) -> None:
    """Evaluate direct and skew sums of single entries, which are written in prefix notation."""
    length = 2 * rows.shape[1] - 1
    entries, lowest = np.empty(length, np.int32), np.empty(length, np.int32)
    for i in range(len(rows)):
        # An operand of k entries has 2k - 1 tokens, which tells where the second one starts.
        for at in range(length - 1, -1, -1):
            is_an_entry = tokens[i, at] == ENTRY
            entries[at] = 1 if is_an_entry else entries[at + 1] + entries[at + 2 * entries[at + 1]]
        lowest[0], written = 1, 0
        for at in range(length):
            if tokens[i, at] == ENTRY:
                rows[i, written], written = lowest[at], written + 1
            else:
                second, is_skew = at + 2 * entries[at + 1], tokens[i, at] == SKEW_SUM
                lowest[at + 1] = lowest[at] + (entries[second] if is_skew else 0)
                lowest[second] = lowest[at] + (0 if is_skew else entries[at + 1])


@kernel
def through_a_stack(rows: Array, paths: Array, stack: Array) -> None:
    """Find the permutations that are sorted by a push at each 1 of a path and a pop at each 0."""
    for i in range(len(rows)):
        height, position, value = 0, 0, 0
        for is_a_push in paths[i]:
            if is_a_push:
                stack[height] = position
                height += 1
                position += 1
            else:
                height -= 1
                value += 1
                rows[i, stack[height]] = value
