"""The distinct orders of some items, which are numbered from 0 in their own order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.model import BestSampler, Model, Restated, Superset, Support
from fairdraw.engine.order import Order
from fairdraw.engine.paths import Paths
from fairdraw.engine.rejection import Rejection
from fairdraw.engine.sampler import OnePass, Sampler
from fairdraw.engine.statistic import Conditions, StatisticTable, Weights
from fairdraw.engine.values import Values
from fairdraw.methods.shuffles import shuffle_kernels
from fairdraw.methods.shuffles.dealing import Dealt, SideBySide, dealt_order, ways_to_deal
from fairdraw.methods.shuffles.graph import paths_of
from fairdraw.methods.shuffles.limits import RunLimit, obey
from fairdraw.methods.shuffles.multinomials import any_order
from fairdraw.methods.shuffles.runs import with_short_runs
from fairdraw.methods.shuffles.segments import ItemByItem, count_with_short_runs
from fairdraw.methods.shuffles.windows import EulerPaths, Multigraph, by_windows
from fairdraw.methods.words.runs import run_counts, run_statistics
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import cached_property

STATISTICS = StatisticTable("shuffle", run_statistics())
_MOST_COMBINATIONS = 10**6  # Of the values of several columns.


class ShuffledItems(OnePass):
    def __init__(self, items: Array) -> None:
        self.n, self._items = len(items), items

    def fill(self, rows: Array, streams: Array) -> None:
        rows[:] = self._items
        shuffle_kernels.shuffle_each(rows, streams)


@dataclass(frozen=True)
class ShuffleModel(Model):
    n: int
    packed: bytes  # The items as int32, in a form that can be compared and hashed.
    kmers: int = 1
    limits: tuple[RunLimit, ...] = ()

    @property
    def statistics(self) -> StatisticTable:
        return STATISTICS

    @cached_property
    def items(self) -> Array:
        return np.frombuffer(self.packed, np.int32)

    @cached_property
    def _copies(self) -> list[int]:
        return np.bincount(self.items).tolist()

    @cached_property
    def _graph(self) -> Multigraph | None:
        k = min(self.kmers, self.n)
        return Multigraph.of(self.items, k) if k > 1 else None

    @cached_property
    def _binding(self) -> list[RunLimit]:
        """The limits that rule some order out, from the tightest."""
        binding = (limit for limit in self.limits if limit.binds(self._copies))
        return sorted(binding, key=lambda limit: -limit.tightness(self._copies))

    @cached_property
    def _longest(self) -> Sequence[int] | None:
        """The longest run of each item, if the only rule is of that kind."""
        if self._graph or self._binding[1:]:
            return None
        if not self._binding:
            return [max(self._copies, default=0)] * len(self._copies)
        values, longest, _ = self._binding[0]
        return [longest[value] for value in values] if len(set(values)) == len(values) else None

    @cached_property
    def _grouped(self) -> tuple["ShuffleModel", list[int]] | None:
        """The model of the groups of items that no limit tells apart, with each item's group."""
        if self._graph or not self._binding:
            return None
        values = np.array([limit.values for limit in self._binding])
        by_group, groups = np.unique(values, axis=1, return_inverse=True)
        if by_group.shape[1] == len(self._copies):
            return None
        limits = zip(self._binding, by_group.tolist(), strict=True)
        of_groups = tuple(limit._replace(values=tuple(its)) for limit, its in limits)
        packed = groups.ravel().astype(np.int32)[self.items].tobytes()
        return ShuffleModel(self.n, packed, limits=of_groups), groups.ravel().tolist()

    def resized(self, n: int) -> Model:
        raise NotImplementedError("the items fix the size of a shuffle")

    def support(self, statistic: str) -> Support:
        most = max(self._copies, default=0)
        if statistic == "longest_run":
            longest = min([most, *(max(limit.longest) for limit in self._binding)])
            return Support(Values(min(1, most), longest), at_most=self._with_bound)
        if self.kmers > 1:
            return Support(Values.of(run_counts(self.items[None]).tolist()))
        span = Values(len(self._copies), min(self.n, 2 * (self.n - most) + 1))
        return Support(span, is_additive=True)

    def _with_bound(self, longest: int) -> Restated:
        bounds, others = [longest] * len(self._copies), self.limits
        if self._longest is not None:
            bounds, others = [min(longest, own) for own in self._longest], ()
        return Restated(replace(self, limits=(*others, RunLimit.of_items(bounds))), {})

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        return [] if self._graph else paths_of(self._copies, self._binding, statistics)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if not self._binding:
            yield next(self.orders()).counter(limits)
        elif self._longest is not None:
            yield count_with_short_runs(self._copies, self._longest)
        elif self._grouped:
            model, groups = self._grouped
            plans = [*model.counters(limits), *(order.counter(limits) for order in model.orders())]
            for plan in plans:
                yield plan.then(lambda count: count * ways_to_deal(groups, self._copies))

    def orders(self) -> Iterator[Order]:
        if not self._binding:
            yield by_windows(self._graph) if self._graph else any_order(self._copies)
        elif self._longest is not None:
            yield with_short_runs(self._copies, self._longest)
        elif self._grouped:
            model, groups = self._grouped
            yield from (dealt_order(order, groups, self._copies) for order in model.orders())
        yield from super().orders()

    def supersets(self) -> Iterator[Superset]:
        if not self._binding:
            return
        keeps = partial(obey, self._binding)
        if self._binding[1:]:
            yield Superset(replace(self, limits=(self._binding[0],)), keeps)
        yield Superset(replace(self, limits=()), keeps)

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if not (weights or self._binding):
            yield EulerPaths(self._graph) if self._graph else ShuffledItems(self.items)
        elif self.n and self._longest is not None and weights.keys() <= {"runs"}:
            yield ItemByItem(self._copies, self._longest, weights.get("runs", Fraction(1)))
        elif self._grouped and not weights:
            model, groups = self._grouped
            yield Dealt(best(model, {}), groups, self.items)
        elif self._binding[1:] and not (weights or self._graph):
            yield from self._side_by_side(best)

    def _side_by_side(self, best: BestSampler) -> Iterator[Sampler]:
        if math.prod(len(limit.longest) for limit in self._binding) > _MOST_COMBINATIONS:
            return
        columns = []
        for values, longest, _ in self._binding:
            packed = np.array(values, np.int32)[self.items].tobytes()
            columns.append(best(ShuffleModel(self.n, packed, 1, (RunLimit.of_items(longest),)), {}))
        source = SideBySide(columns, [limit.values for limit in self._binding])
        wanted = np.sort(self.items)
        yield Rejection(source, lambda rows: (np.sort(rows, axis=1) == wanted).all(axis=1))

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        return self.why_empty() is not None

    def why_empty(self) -> str | None:
        for limit in self._binding:
            if reason := limit.why_impossible(self._copies):
                return reason
            longest = max(limit.longest)
            if longest < self.kmers and not obey([limit], self.items[None])[0]:
                return (
                    f"the items have a run of more than {longest}, which kmers={self.kmers} keeps"
                )
        return None
