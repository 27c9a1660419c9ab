"""The orders that keep how often each window of k items occurs, as Euler paths.

The windows of k - 1 items are the vertices of a multigraph, in which each window of k is an edge.
By the BEST theorem, a path is a spanning tree of last exits toward its final vertex, and an order
of each vertex's other exits. This is the method of Kandel, Matias, Unger and Winkler.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from fairdraw.engine.counts import Count, CountPlan, multinomial
from fairdraw.engine.order import Order
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.engine.sampler import OnePass
from fairdraw.methods.shuffles import shuffle_kernels
from fairdraw.methods.shuffles.multinomials import multinomial_cost
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost


def window_numbers(items: Array, length: int) -> Array:
    """Number the windows of this length from 0, in lexicographic order, by prefix doubling."""
    numbers, covered = items, 1
    while covered < length:
        shift = min(covered, length - covered)
        pairs = numbers[:-shift].astype(np.int64) * len(items) + numbers[shift:]
        numbers, covered = np.unique(pairs, return_inverse=True)[1], covered + shift
    return numbers


def first_surplus(row: Array, items: Array, k: int) -> tuple[int, int, int] | None:
    """Find the first window of k that a row has more often than as many items do.

    The result is where it starts, and how often each of the two has it.
    """
    numbers = window_numbers(np.concatenate([row, items]), k)
    its, theirs = numbers[: len(row) - k + 1], numbers[len(row) :]
    its_counts, their_counts = (np.bincount(each, minlength=2 * len(row)) for each in (its, theirs))
    for start in np.flatnonzero(its_counts[its] > their_counts[its])[:1].tolist():
        return start, int(its_counts[its[start]]), int(their_counts[its[start]])
    return None


class Multigraph(NamedTuple):
    head: Array  # The first k - 1 items.
    offsets: Array  # The exits of vertex v are those from `offsets[v]` to `offsets[v + 1]`.
    targets: Array
    last_items: Array  # Of each vertex.
    start: int
    final: int

    @classmethod
    def of(cls, items: Array, k: int) -> "Multigraph":
        path = window_numbers(items, k - 1).astype(np.int32)
        last_items = np.empty(vertices := int(path.max()) + 1, np.int32)
        last_items[path] = items[k - 2 :]
        by_source = np.argsort(path[:-1].astype(np.min_scalar_type(vertices)), kind="stable")
        offsets = np.append(0, np.bincount(path[:-1], minlength=vertices).cumsum())
        ends = int(path[0]), int(path[-1])
        return cls(items[: k - 1].copy(), offsets, path[1:][by_source], last_items, *ends)

    def exits(self) -> dict[int, dict[int, int]]:
        """Return for each vertex the number of edges to each target, from the least target."""
        parts = np.split(self.targets, self.offsets[1:-1])
        return {v: dict(sorted(Counter(part.tolist()).items())) for v, part in enumerate(parts)}


def _spanning_trees(exits: dict[int, dict[int, int]], final: int) -> Count:
    """Count the trees toward the final vertex among those with exits, by Tutte's determinant."""
    from flint import fmpz_mat

    inner = [v for v, edges in exits.items() if v != final and any(edges.values())]
    laplacian = [
        [(v == w) * sum(exits[v].values()) - exits[v].get(w, 0) for w in inner] for v in inner
    ]
    return fmpz_mat(laplacian).det() if inner else 1


def _count(graph: Multigraph) -> Count:
    exits = graph.exits()
    orders = math.prod(multinomial(list(edges.values())) for edges in exits.values())
    degrees = math.prod(sum(edges.values()) for v, edges in exits.items() if v != graph.final)
    return _spanning_trees(exits, graph.final) * orders // degrees


class _PathPrefix(Prefix):
    def __init__(self, graph: Multigraph, total: Count) -> None:
        self._graph, self._total, self._exits = graph, total, graph.exits()
        self._head, self._vertex = graph.head.tolist()[::-1], graph.start
        self._last_items = graph.last_items.tolist()

    def copy(self) -> Self:
        other = super().copy()
        other._exits = {vertex: edges.copy() for vertex, edges in self._exits.items()}
        return other

    def branches(self) -> Iterator[tuple[int, Count]]:
        if self._head:
            yield self._head[-1], self._total
            return
        exits, final = self._exits[self._vertex], self._graph.final
        targets = [target for target, edges in exits.items() if edges]
        if len(targets) == 1:
            yield self._last_items[targets[0]], self._total
            return
        # Only the trees and one factorial of the formula tell the targets apart.
        shares = []
        for target in targets:
            exits[target] -= 1
            shares.append((exits[target] + 1) * _spanning_trees(self._exits, final))
            exits[target] += 1
        for target, share in zip(targets, shares, strict=True):
            yield self._last_items[target], self._total * share // sum(shares)

    def append(self, item: int, completions: Count) -> None:
        if self._head:
            self._head.pop()
            return
        exits = self._exits[self._vertex]
        self._vertex = next(target for target in exits if self._last_items[target] == item)
        exits[self._vertex] -= 1
        self._total = completions


def by_windows(graph: Multigraph) -> Order:
    n, vertices = len(graph.head) + len(graph.targets), len(graph.last_items)
    a_determinant = 5 * prices.CALL + vertices**2 * (
        prices.CALL + vertices**2 * prices.BIT_PAIR * 20
    )
    cost = multinomial_cost(n).plus(n * prices.PYTHON_STEP + a_determinant, 60 * vertices**2)
    each = 4 * (a_determinant + 8 * prices.sum_of(n))
    return ByPrefixes(
        n, CountPlan(cost, lambda: _count(graph)), lambda total: _PathPrefix(graph, total), each
    )


class EulerPaths(OnePass):
    """Draws the tree of last exits by Wilson's algorithm, and shuffles the other exits."""

    a_point = Cost(100 * prices.KERNEL_STEP, 30)

    def __init__(self, graph: Multigraph) -> None:
        self.n, self._graph = len(graph.head) + len(graph.targets), graph

    def fill(self, rows: Array, streams: Array) -> None:
        rows[:, : len(self._graph.head)] = self._graph.head
        shuffle_kernels.euler_paths(rows, streams, *self._graph[1:])
