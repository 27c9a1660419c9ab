"""The words of n letters that some rules spell."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.automata.graph import AutomatonGraph
from fairdraw.engine.automata.recurrence import counts_by_length, lengths_cost
from fairdraw.engine.automata.schedule import Schedule
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.model import Model, Restated, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable
from fairdraw.engine.values import Values
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.words.run_rules import following_runs
from fairdraw.methods.words.runs import run_statistics
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import Cache


@dataclass(frozen=True)
class WordModel(Model):
    n: int
    rules: Rules
    explain: Callable[[], str | None] | None = field(default=None, compare=False, repr=False)
    max_run: int | None = None
    _built: Cache = field(default_factory=Cache, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return WordModel, (self.n, self.rules, None, self.max_run)

    def graph(self, statistics: Sequence[str] = ()) -> AutomatonGraph:
        def build() -> AutomatonGraph:
            rules = self.rules
            if self.max_run is not None or not set(statistics) <= set(rules.names):
                rules = self._built.get("runs", lambda: following_runs(self.rules, self.max_run))
            timing, _, _, entries, _ = rules.explored()
            schedule = self._built.get(rules, lambda: Schedule(timing, self.n))
            gained = list(map(rules.gained, statistics))
            return AutomatonGraph(timing, schedule, self.n, entries, gained)

        return self._built.get(tuple(statistics), build)

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        return [Paths(self.graph(statistics), statistics)]

    @property
    def statistics(self) -> StatisticTable:
        own = {name: Statistic(partial(self._measure, name)) for name in self.rules.names}
        shared = {name: Statistic(partial(self._of_runs, name)) for name in run_statistics()}
        on_request = {name: each._replace(is_on_request=True) for name, each in shared.items()}
        return StatisticTable("word of this family", on_request | own)

    def _of_runs(self, name: str, rows: Array) -> Array:
        return run_statistics(self.rules.padding())[name].measure(rows)

    def support(self, statistic: str) -> Support:
        if statistic in self.rules.names:
            return Support(is_additive=True)
        if statistic == "runs":
            return Support(Values(0, self.n), is_additive=True)
        return Support(Values(0, min(self.n, self.max_run or self.n)), at_most=self._with_max_run)

    def _with_max_run(self, longest: int) -> Restated:
        return Restated(replace(self, max_run=longest, _built=Cache()), {})

    def _measure(self, name: str, rows: Array) -> Array:
        plain = self if self.max_run is None else WordModel(self.n, self.rules)
        return self.rules.gained(name)[plain.graph().moves_along(rows)].sum(1, np.int64)

    def resized(self, n: int) -> Model:
        return WordModel(n, self.rules.up_to(n), max_run=self.max_run)

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        if conditions or self.max_run is not None:
            return None
        timing = self.rules.explored().timing
        offsets, targets, *_ = automaton = timing.automaton
        widths = automaton.widths()
        bits = self.n * math.log2(np.bincount(automaton.sources(), widths).max(initial=1))
        cost = lengths_cost(self.n, len(offsets), len(targets), bits)
        return CountPlan(cost, lambda: counts_by_length(timing, self.n))

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        if self.max_run is not None:
            return False
        graph = self.graph()
        return not (graph.states(0) and graph.ends().any())

    def why_empty(self) -> str | None:
        return self.explain() if self.explain else None
