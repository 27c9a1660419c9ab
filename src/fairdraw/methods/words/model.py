"""The words of n letters that some rules spell."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.automata.graph import AutomatonGraph
from fairdraw.engine.automata.schedule import Schedule
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.model import Model, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable
from fairdraw.methods.words.rules import Rules
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.memo import Cache


@dataclass(frozen=True)
class WordModel(Model):
    n: int
    rules: Rules
    explain: Callable[[], str | None] | None = field(default=None, compare=False, repr=False)
    _built: Cache = field(default_factory=Cache, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return WordModel, (self.n, self.rules)

    def graph(self, statistics: Sequence[str] = ()) -> AutomatonGraph:
        def build() -> AutomatonGraph:
            timing, _, _, entries, *_ = self.rules.explored()
            schedule = self._built.get("schedule", lambda: Schedule(timing, self.n))
            gained = list(map(self.rules.gained, statistics))
            return AutomatonGraph(timing, schedule, self.n, entries, gained)

        return self._built.get(tuple(statistics), build)

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        return [Paths(self.graph(statistics), statistics)]

    @property
    def statistics(self) -> StatisticTable:
        rows = {name: Statistic(partial(self._measure, name)) for name in self.rules.names}
        return StatisticTable("word of this family", rows)

    def support(self, statistic: str) -> Support:
        return Support(is_additive=True)

    def _measure(self, name: str, rows: Array) -> Array:
        return self.rules.gained(name)[self.graph().moves_along(rows)].sum(1, np.int64)

    def resized(self, n: int) -> Model:
        return WordModel(n, self.rules.up_to(n))

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        if conditions:
            return None
        timing = self.rules.explored().timing
        offsets, targets, *_ = automaton = timing.automaton
        widths = automaton.widths()

        def compute() -> list[int]:
            ways = np.where(timing.to_an_end == 0, 1, 0).astype(object)
            counts = [ways[0]]
            with progress.task("counting", self.n) as advance:
                for _ in range(self.n):
                    ways = automaton.step_back(ways, widths)
                    counts.append(ways[0])
                    advance(1)
            return counts

        bits = self.n * math.log2(np.bincount(automaton.sources(), widths).max(initial=1))
        seconds = self.n * (10 * prices.CALL + len(targets) * prices.sum_of(bits / 2))
        return CountPlan(
            Cost(seconds, (self.n / 2 + 2 * len(offsets)) * prices.bytes_of(bits)), compute
        )

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        graph = self.graph()
        return not (graph.states(0) and graph.ends().any())

    def why_empty(self) -> str | None:
        return self.explain() if self.explain else None
