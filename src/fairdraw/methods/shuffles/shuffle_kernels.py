"""The inner loops that shuffle a multiset."""

import numpy as np

from fairdraw.engine.chance.random_kernels import below, shuffle
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import kernel


@kernel
def shuffle_each(rows: Array, streams: Array) -> None:
    for line in range(len(rows)):
        shuffle(rows[line], streams[line])


@kernel
def deal(rows: Array, streams: Array, deck: Array, starts: Array) -> None:
    """Replace the groups in each row by their items, which `deck` holds from their `starts`."""
    cards, following = np.empty(len(deck), np.int32), np.empty(len(starts), np.int64)
    for line in range(len(rows)):
        for place in range(len(deck)):
            cards[place] = deck[place]
        for group in range(len(starts) - 1):
            shuffle(cards[starts[group] : starts[group + 1]], streams[line])
            following[group] = starts[group]
        for position in range(len(deck)):
            its_group = rows[line, position]
            rows[line, position] = cards[following[its_group]]
            following[its_group] += 1


@kernel
def euler_paths(
    rows: Array,
    streams: Array,
    offsets: Array,
    targets: Array,
    last_items: Array,
    start: int,
    final: int,
) -> None:
    """Fill the end of each row with the items of a uniform Euler path of a `Multigraph`."""
    vertices, n = len(last_items), rows.shape[1]
    exits, chosen = np.empty(len(targets), np.int32), np.zeros(vertices, np.int64)
    joined = np.full(vertices, -1, np.int64)  # The latest row in whose tree a vertex is.
    for line in range(len(rows)):
        stream, joined[final] = streams[line], line
        for first in range(vertices):
            vertex = first
            while joined[vertex] != line:  # A later choice at a vertex erases the loop.
                degree = offsets[vertex + 1] - offsets[vertex]
                chosen[vertex] = offsets[vertex] + below(stream, degree)
                vertex = targets[chosen[vertex]]
            vertex = first
            while joined[vertex] != line:
                joined[vertex] = line
                vertex = targets[chosen[vertex]]
        for edge in range(len(targets)):
            exits[edge] = targets[edge]
        for vertex in range(vertices):
            stop = offsets[vertex + 1]
            if vertex != final:
                stop -= 1
                exits[chosen[vertex]], exits[stop] = exits[stop], exits[chosen[vertex]]
            shuffle(exits[offsets[vertex] : stop], stream)
            chosen[vertex] = offsets[vertex]
        vertex = start
        for position in range(n - len(targets), n):
            chosen[vertex] += 1
            vertex = exits[chosen[vertex] - 1]
            rows[line, position] = last_items[vertex]
