"""The paths of a layered graph, as a decomposition."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, product
from typing import Any

import numpy as np

from fairdraw.engine.counts import CountPlan, cheapest_count
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.graph import LayeredGraph, remembered_if_small
from fairdraw.engine.running_totals import RunningTotalGraph
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.tables.bounded.upper_bounds import UpperBoundSampler
from fairdraw.engine.tables.factors import Factors, scaled
from fairdraw.engine.tables.modular.residues import Residues, sweep_cost
from fairdraw.engine.tables.path_counts import completions, path_count, with_start_up
from fairdraw.engine.tables.path_order import PathOrder
from fairdraw.engine.values import Values
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits

_SECONDS_A_VALUE = 2 * prices.CALL
_LIMITS_OF_A_PROOF = Limits(2**28, 4)


@dataclass(frozen=True)
class Paths(Decomposition):
    """The paths of `graph`, whose columns of gains are those of the `statistics`."""

    graph: LayeredGraph
    statistics: Sequence[str] = ()
    is_in_order: bool = True  # Whether the order of the paths is the family's own.

    def restricted(self, conditions: Conditions) -> "Paths":
        graph = self.graph
        for name, values in conditions.items():
            column = self.statistics.index(name)
            start = Values.of([graph.start_values[column]])
            graph = RunningTotalGraph(graph, column, start, values)
        return replace(self, graph=graph)

    def _by_column(self, weights: Weights) -> list[Fraction]:
        return [weights.get(name, Fraction(1)) for name in self.statistics]

    def factors(self, weights: Weights) -> Factors | None:
        """Return the weights as a whole number for each kind of move, or None if there are none."""
        return Factors(self.graph, self._by_column(weights)) if weights else None

    def order(self, weights: Weights) -> PathOrder | None:
        return PathOrder(self.graph, self.factors(weights)) if self.is_in_order else None

    def sampler(self, weights: Weights) -> UpperBoundSampler:
        return UpperBoundSampler(self.graph, self._by_column(weights), names=self.statistics)

    def bounds(self, statistic: str) -> Values:
        graph, column = self.graph, self.statistics.index(statistic)
        least, most = (limits[column] * graph.length for limits in graph.gain_limits())
        return Values(graph.start_values[column] + least, graph.start_values[column] + most)

    def for_many_tables(self) -> "Paths":
        return replace(self, graph=remembered_if_small(self.graph))

    def totals(self, by: Conditions, weights: Weights, limits: Limits) -> CountPlan:
        graph, factors = self.graph, self.factors(weights)
        unit = factors.unit if factors else ()
        if not by:
            return scaled(path_count(graph, factors, limits).then(lambda n: {(): int(n)}), unit)
        # A path that starts at its start value less v, and ends at 0, has the value v.
        totals, nested, entries = graph, list[tuple[int, RunningTotalGraph]](), 1
        for name, values in reversed(list(by.items())):
            column = self.statistics.index(name)
            start = graph.start_values[column]
            first = Values(start - values.high, start - values.low)
            totals = RunningTotalGraph(totals, column, first, Values(0, 0))
            nested.insert(0, (start, totals))
            reached = self.bounds(name) & Values(values.low, values.high)
            entries *= 1 + reached.how_many // graph.gain_units()[column]

        def by_values(found: list[int]) -> dict[Any, int]:
            lines = product(*([start - t for t in each.totals(0)] for start, each in nested))
            return {
                line: n
                for line, n in zip(lines, found, strict=False)
                if n and all(map(Values.__contains__, by.values(), line))
            }

        def first_states() -> Array:
            return np.arange(0, totals.states(0), max(1, graph.states(0)))

        table = completions(totals, first_states, factors, limits).then(by_values)
        ways = [table._replace(cost=table.cost.plus(entries * _SECONDS_A_VALUE, 0))]
        if graph.is_symmetric and len(self.statistics) == 1 and not factors:
            ways.append(_by_halves(nested[0][1], next(iter(by.values())), limits))
        return scaled(cheapest_count(limits, *ways), unit, entries)

    def cannot_meet(self, conditions: Conditions) -> bool:
        limits, graph, seconds = _LIMITS_OF_A_PROOF, self.graph, 0.0
        whole = self.restricted(conditions).sampler({})
        if limits.allow(whole.cost(limits)):
            return whole.log_of_total(limits) == -math.inf
        if graph.size().seconds > limits.max_seconds:
            return False
        # Under weights this steep, the total tells the most that a path gains in a direction.
        steepness = math.ceil(graph.size().bits) + 8
        allowed = [conditions[name] for name in self.statistics]
        for direction in _directions(len(allowed)):
            nearest = 0  # The least that a member would gain in this direction.
            for slope, values, start in zip(direction, allowed, graph.start_values, strict=True):
                end = values.low if slope > 0 else values.high
                nearest += slope * (end - start)
            steep = [Fraction(2) ** (steepness * slope) for slope in direction]
            bounds = UpperBoundSampler(graph, steep)
            cost = bounds.cost(limits)
            seconds += cost.seconds / (1 + cost.rebuilds_table)
            if not limits.allow(cost._replace(seconds=seconds)):
                return False
            if bounds.log_of_total(limits) < steepness * nearest:
                return True
        return False


def _by_halves(totals: RunningTotalGraph, allowed: Values, limits: Limits) -> CountPlan:
    """Count the paths of a symmetric graph as two second halves from one middle state."""
    graph, sweep = totals.source, sweep_cost(totals, totals.size(), limits)

    def compute() -> dict[Any, int]:
        # A higher copy has less left to gain, so the powers count down from the highest value.
        gains, copies = graph.first_half_gains()[:, 0], totals.totals(graph.length // 2)
        highest = graph.start_values[0] + int(gains.max()) - 2 * copies.start
        found = Residues(totals, None, limits).squares(gains.max() - gains)
        return {
            (highest - power,): n
            for power, n in enumerate(found)
            if n and highest - power in allowed
        }

    return CountPlan(with_start_up(Cost(sweep.seconds / 4, sweep.memory)), compute)


def _directions(statistics: int) -> Iterator[list[int]]:
    """Yield the directions along each statistic, and then those between each two."""
    for i, sign in product(range(statistics), (1, -1)):
        yield [sign * (k == i) for k in range(statistics)]
    slopes = [(a, b) for a, b in product((1, -1, 2, -2), repeat=2) if abs(a * b) < 4]
    for (i, j), (a, b) in product(combinations(range(statistics), 2), slopes):
        yield [a * (k == i) + b * (k == j) for k in range(statistics)]
