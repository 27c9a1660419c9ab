"""Orders of items that fall into groups, when the rules see only the groups.

Such an order is an order of the groups, and a plain shuffle of each group's items, which are dealt
out to that group's places. So its count is a product.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from fairdraw.engine.counts import Count, CountPlan, multinomial
from fairdraw.engine.order import Order
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.shuffles import shuffle_kernels
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import current_limits
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits


def ways_to_deal(groups: Sequence[int], copies: Sequence[int]) -> Count:
    by_group: dict[int, list[int]] = {}
    for group, its_copies in zip(groups, copies, strict=True):
        by_group.setdefault(group, []).append(its_copies)
    return math.prod(map(multinomial, by_group.values()))


class Dealt(Sampler):
    """Deals the items out to an order of their `groups`, which another sampler draws."""

    def __init__(self, of_groups: Sampler, groups: Sequence[int], items: Array) -> None:
        self.n, self._of_groups = len(items), of_groups
        its_groups = np.array(groups)[items]
        self._deck = items[np.argsort(its_groups, kind="stable")]
        self._starts = np.append(0, np.bincount(its_groups).cumsum())

    def cost(self, limits: Limits) -> Cost:
        return self._of_groups.cost(limits).plus(self.n * 10 * prices.KERNEL_STEP, 8 * self.n)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        self._of_groups.draw(rows, streams, resources)

        def deal(rows: Array, streams: Array) -> None:
            shuffle_kernels.deal(rows, streams, self._deck, self._starts)

        resources.for_rows(deal, self.n, rows, streams)


class SideBySide(Sampler):
    """Draws each column's values by itself, and gives the items that have those values, or -1.

    Among the rows that turn out to have the right copies of each item, all are equally likely.
    """

    def __init__(self, columns: Sequence[Sampler], values: Sequence[Sequence[int]]) -> None:
        self.n, self._columns = columns[0].n, columns
        self._items = np.full([max(each) + 1 for each in values], -1, np.int32)
        self._items[tuple(values)] = np.arange(len(values[0]))

    def cost(self, limits: Limits) -> Cost:
        costs = [column.cost(limits) for column in self._columns]
        seconds, memory, seconds_each = (sum(each[i] for each in costs) for i in range(3))
        return Cost(seconds, memory, seconds_each, any(each.rebuilds_table for each in costs))

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        drawn = np.empty((len(self._columns), *rows.shape), np.int32)
        for column, values in zip(self._columns, drawn, strict=True):
            column.draw(values, streams, resources)
        rows[:] = self._items[tuple(drawn)]


class _AskedPrefix(Prefix):
    """A prefix whose completions are asked of an order of paths, whose letters are the items."""

    def __init__(self, order: Order, items: int) -> None:
        self._order, self._items, self._so_far = order, items, list[int]()

    def branches(self) -> Iterator[tuple[int, Count]]:
        for item in range(self._items):
            yield item, self._order.starting_with([*self._so_far, item], current_limits())

    def append(self, item: int, completions: Count) -> None:
        self._so_far.append(item)


class _DealtPrefix(Prefix):
    def __init__(self, of_groups: Prefix, groups: Sequence[int], copies: Sequence[int]) -> None:
        self._of_groups, self._groups, self._copies = of_groups, tuple(groups), list(copies)
        self._left = np.bincount(groups, copies).astype(int).tolist()  # By group.
        self._ways = ways_to_deal(groups, copies)
        self._after: dict[int, Count] = {}  # The orders of the groups that go on with each.

    def copy(self) -> Self:
        other = super().copy()
        other._of_groups = self._of_groups.copy()
        return other

    def _ways_after(self, item: int) -> Count:
        return self._ways * self._copies[item] // self._left[self._groups[item]]

    def branches(self) -> Iterator[tuple[int, Count]]:
        self._after = dict(self._of_groups.branches())
        for item, group in enumerate(self._groups):
            if self._copies[item] and self._after.get(group):
                yield item, self._after[group] * self._ways_after(item)

    def append(self, item: int, completions: Count) -> None:
        group, self._ways = self._groups[item], self._ways_after(item)
        self._of_groups.append(group, self._after[group])
        self._copies[item] -= 1
        self._left[group] -= 1


def dealt_order(of_groups: Order, groups: Sequence[int], copies: Sequence[int]) -> Order:
    """Return the lexicographic order of the items, from that of their groups."""
    n, kinds = sum(copies), max(groups) + 1

    def start(total: Count) -> Prefix:
        if isinstance(of_groups, ByPrefixes):
            return _DealtPrefix(of_groups.empty_prefix(), groups, copies)
        return _DealtPrefix(_AskedPrefix(of_groups, kinds), groups, copies)

    def count() -> Count:
        return of_groups.total(current_limits()) * ways_to_deal(groups, copies)

    asking = 0 if isinstance(of_groups, ByPrefixes) else n * 5 * prices.CALL
    each = kinds * (of_groups.seconds_a_point + asking) + len(copies) * prices.CALL
    return ByPrefixes(n, CountPlan(of_groups.cost(USUAL_LIMITS), count), start, each)
