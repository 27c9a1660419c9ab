"""Lexicographic ranks, from a formula for the number of ways to complete a prefix."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Self

import numpy as np

from fairdraw.engine.counts import Count, CountPlan
from fairdraw.engine.order import Order
from fairdraw.runtime import progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import check_clock
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo


class Prefix(ABC):
    """The start of a row, which grows by one item at a time."""

    @abstractmethod
    def branches(self) -> Iterator[tuple[int, Count]]:
        """Yield each item that may be next, from the least, with the completions after it."""

    @abstractmethod
    def append(self, item: int, completions: Count) -> None: ...

    def copy(self) -> Self:
        """Return a prefix that can grow apart from this one. A nested container needs more."""
        other = object.__new__(type(self))
        other.__dict__ = {
            name: value.copy() if type(value) in (list, dict) else value
            for name, value in vars(self).items()
        }
        return other

    def pass_to_item(self, wanted: int) -> Count:
        """Append an item, and return the number of members that have a lower one in its place."""
        lower = 0
        for item, completions in self.branches():
            if item == wanted:
                self.append(item, completions)
                break
            lower += completions
        return lower

    def pass_to_rank(self, rank: Count) -> tuple[int, Count]:
        """Append the next item of the completion of this rank; return it and the new rank."""
        for item, completions in self.branches():
            if rank < completions:
                self.append(item, completions)
                return item, rank
            rank -= completions
        raise IndexError("there is no such rank")


class ByPrefixes(Order):
    """Rows of n items. `start` makes an empty prefix, given the number of all members."""

    def __init__(
        self, n: int, count: CountPlan, start: Callable[[Count], Prefix], seconds_a_point: float
    ) -> None:
        self.n, self._count, self._start, self.seconds_a_point = n, count, start, seconds_a_point
        self._total: Memo[Count] = Memo()

    def counter(self, limits: Limits) -> CountPlan:
        return CountPlan(self._count.cost, lambda: self.total(limits))

    def cost(self, limits: Limits) -> Cost:
        each = self.n * self.seconds_a_point
        return self._count.cost.plus(each, 0)._replace(seconds_each=each)

    def total(self, limits: Limits) -> int:
        return int(self._total.get(self._count.compute))

    def empty_prefix(self) -> Prefix:
        return self._start(self._total.get(self._count.compute))

    def items_of(self, letters: Sequence[int]) -> list[int]:
        """Return the items that the first letters of a path stand for."""
        return list(letters)

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        return Completions(self, self.items_of(prefix)).total(limits)

    def ranks_starting_with(self, items: Sequence[int]) -> range:
        prefix, first, count = self.empty_prefix(), 0, self._total.get(self._count.compute)
        for wanted in items:
            count = next((ways for item, ways in prefix.branches() if item == wanted), 0)
            if not count:
                break
            first += prefix.pass_to_item(wanted)
        return range(int(first), int(first + count))

    def rank(self, row: Array, limits: Limits) -> int:
        prefix, rank = self.empty_prefix(), 0
        with progress.task("ranking", self.n) as advance:
            for item in row.tolist():
                rank += prefix.pass_to_item(item)
                advance(1)
        return int(rank)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        if isinstance(ranks, range) and ranks.step == 1 and len(ranks) > 1:
            return np.array(list(self._between(ranks.start, ranks.stop)), np.int32)
        rows = np.empty((len(ranks), self.n), np.int32)
        with progress.task("unranking", rows.size) as advance:
            for row, rank in zip(rows, ranks, strict=True):
                prefix = self.empty_prefix()
                for position in range(self.n):
                    row[position], rank = prefix.pass_to_rank(rank)
                    advance(1)
        return rows

    def _between(self, first: int, stop: int) -> Iterator[list[int]]:
        """Yield the rows of successive ranks, by a search that visits each shared prefix once."""
        prefix, row, lower = self.empty_prefix(), list[int](), 0
        waiting: list[tuple[Prefix, int, int, Count, Count]] = []
        while True:
            found = []
            branches = prefix.branches() if len(row) < self.n else iter(())
            for item, completions in branches:
                if completions and lower + completions > first:
                    found.append((len(row), item, completions, lower))
                if (lower := lower + completions) >= stop:
                    break
            if not found:
                yield row.copy()
                check_clock("listing")
            waiting += [(prefix.copy(), *each) for each in found[:0:-1]]
            waiting += [(prefix, *each) for each in found[:1]]
            if not waiting:
                return
            prefix, length, item, completions, lower = waiting.pop()
            prefix.append(item, completions)
            row[length:] = [item]


class Completions(Order):
    """The rows of `whole` that start with some items. They have successive ranks in it."""

    def __init__(self, whole: ByPrefixes, items: Sequence[int]) -> None:
        self.n, self.seconds_a_point = whole.n, whole.seconds_a_point
        self._whole, self._items = whole, items
        self._ranks: Memo[range] = Memo()

    def _span(self) -> range:
        return self._ranks.get(lambda: self._whole.ranks_starting_with(self._items))

    def cost(self, limits: Limits) -> Cost:
        return self._whole.cost(limits)

    def total(self, limits: Limits) -> int:
        return self._span().stop - self._span().start

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        if len(prefix) >= len(self._items):
            agrees = self._whole.items_of(prefix)[: len(self._items)] == list(self._items)
            return self._whole.starting_with(prefix, limits) if agrees else 0
        agrees = self._whole.items_of(prefix) == list(self._items[: len(prefix)])
        return self.total(limits) if agrees else 0

    def rank(self, row: Array, limits: Limits) -> int:
        return self._whole.rank(row, limits) - self._span().start

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        first = self._span().start
        if isinstance(ranks, range):
            ranks = range(first + ranks.start, first + ranks.stop, ranks.step)
            return self._whole.unrank(ranks, limits)
        return self._whole.unrank([first + int(rank) for rank in ranks], limits)
