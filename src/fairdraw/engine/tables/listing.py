"""Small families, by going through every member of a larger one."""

import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fairdraw.engine.order import Order
from fairdraw.engine.tables.factors import WholeWeights, require_small_weights
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.memo import Memo

CALLS_A_SLOW_TEST = 5  # A slow test of membership costs about as much as so many such calls.


def seconds_a_call(n: int) -> float:
    """Guess the time that a user's function takes on one object."""
    return 3 * prices.CALL + prices.PYTHON_STEP * n


def walk_cost(source: Order, limits: Limits, functions: int = 0) -> Cost:
    """Estimate the listing and measuring of every member, with so many of the user's functions."""
    if (members := source.most_members()) is None or members > 10**30:
        return UNREACHABLE
    table = source.cost(limits)
    each = (source.n + 1) * source.seconds_a_point + functions * seconds_a_call(source.n)
    return Cost(table.seconds + members * each, table.memory + 2**24)


def walk(source: Order, limits: Limits) -> Iterator[Array]:
    with progress.task("listing", source.total(limits)) as advance:
        for rows in source.batches(limits):
            yield rows
            advance(len(rows))


class _Listed(NamedTuple):
    """The listed members, grouped by weight and otherwise in the order of the source."""

    rows: Array
    source_ranks: Array
    first_rows: list[int]  # Of each weight.
    first_ranks: list[int]  # Of each weight, followed by the number of all ranks.
    weights: list[int]


class Listing(Order):
    """The members of `source` that `keep` accepts.

    `classify` gives each row's value of every statistic that has one of the `weights`.
    """

    def __init__(
        self,
        source: Order,
        keep: Callable[[Array], Array],
        classify: Callable[[Array], Array] = lambda rows: rows[:, :0],
        weights: Sequence[Fraction] = (),
        functions: int = 0,
    ) -> None:
        self.n, self._functions = source.n, functions
        self._source, self._keep, self._classify, self._weights = source, keep, classify, weights
        self._kept: Memo[_Listed] = Memo()

    def cost(self, limits: Limits) -> Cost:
        if (cost := walk_cost(self._source, limits, self._functions)) == UNREACHABLE:
            return cost
        each = 2 * self.n * np.min_scalar_type(self.n).itemsize + 48
        return cost.plus(0, each * (self.most_members() or 0))

    def most_members(self) -> int | None:
        return self._source.most_members()

    def _members(self, limits: Limits) -> _Listed:
        return self._kept.get(lambda: self._collect(limits))

    def _collect(self, limits: Limits) -> _Listed:
        parts: dict[tuple[int, ...], list[tuple[Array, Array]]] = {}
        seen = 0
        for rows in walk(self._source, limits):
            small = (
                np.min_scalar_type(rows.max(initial=0)) if rows.min(initial=0) >= 0 else np.int32
            )
            kept = np.flatnonzero(self._keep(rows))
            for values, places in classes_of(self._classify(rows[kept])):
                chosen = kept[places]
                parts.setdefault(values, []).append((rows[chosen].astype(small), chosen + seen))
            seen += len(rows)
        classes = sorted(parts)
        sizes = [sum(len(ranks) for _, ranks in parts[values]) for values in classes]
        weights = _whole_weights(self._weights, classes)
        nothing = np.empty((0, self.n), np.uint8), np.empty(0, np.int64)
        ordered = [nothing, *(part for values in classes for part in parts[values])]
        return _Listed(
            np.concatenate([rows for rows, _ in ordered]),
            np.concatenate([ranks for _, ranks in ordered]),
            list(accumulate(sizes, initial=0)),
            list(accumulate(map(math.prod, zip(sizes, weights, strict=True)), initial=0)),
            weights,
        )

    def total(self, limits: Limits) -> int:
        return self._members(limits).first_ranks[-1]

    def rank(self, row: Array, limits: Limits) -> int:
        return int(self._members(limits).source_ranks.searchsorted(self._source.rank(row, limits)))

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        """Count the members that share a prefix, which have successive ranks in the source."""
        ranks = self._members(limits).source_ranks
        first = sum(
            self._source.starting_with([*prefix[:i], lower], limits)
            for i, letter in enumerate(prefix)
            for lower in range(letter)
        )
        last = first + self._source.starting_with(prefix, limits)
        return int(ranks.searchsorted(last) - ranks.searchsorted(first))

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        kept = self._members(limits)

        def place(rank: int) -> int:
            i = bisect(kept.first_ranks, rank) - 1
            return kept.first_rows[i] + (rank - kept.first_ranks[i]) // kept.weights[i]

        return kept.rows[list(map(place, ranks))].astype(np.int32)


def _whole_weights(weights: Sequence[Fraction], classes: list[tuple[int, ...]]) -> list[int]:
    if not classes:
        return []
    lows, highs = ([end(each) for each in zip(*classes, strict=True)] for end in (min, max))
    whole = WholeWeights(weights, lows, highs)
    seconds, memory = prices.multiplication(whole.bits), whole.bits / 4
    require_small_weights(Cost(len(classes) * seconds, len(classes) * memory))
    return list(map(whole.of, classes))


def classes_of(values: Array) -> Iterator[tuple[tuple[int, ...], Array]]:
    """Yield each distinct line of `values`, with the places at which it stands, in order."""
    order = np.lexsort(values.T) if values.shape[1] else np.arange(len(values))
    changes = np.flatnonzero((np.diff(values[order], axis=0) != 0).any(axis=1)) + 1
    if not len(values):
        return
    for places in np.split(order, changes):
        yield tuple(values[places[0]].tolist()), places
