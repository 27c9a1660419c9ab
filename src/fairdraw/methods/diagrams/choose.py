"""Which graph, formula and sampler a family of arc diagrams uses."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fairdraw.engine.counts import Count
from fairdraw.engine.derived import Filtered, Mapped
from fairdraw.engine.model import Model
from fairdraw.engine.order import Order
from fairdraw.engine.ranks import RandomRank
from fairdraw.engine.sampler import NothingToDraw, Sampler, cheapest
from fairdraw.errors import TooLargeError
from fairdraw.methods.diagrams.arc_graph import ArcGraph
from fairdraw.methods.diagrams.arc_rules import ArcRules, Points
from fairdraw.methods.diagrams.direct import CycleLemma, FreeMatching
from fairdraw.methods.diagrams.formulas import diagram_formula
from fairdraw.methods.diagrams.open_arcs import OpenArcs
from fairdraw.methods.diagrams.shape_bounds import ShapeBounds
from fairdraw.methods.diagrams.shape_walks import ShapeWalks
from fairdraw.methods.diagrams.urns import Urns
from fairdraw.objects.diagrams import SetPartition, isolated_points, lengthen_arcs, short_arcs
from fairdraw.objects.structure import unchecked
from fairdraw.runtime.arguments import Array


@dataclass(frozen=True)
class DiagramModel(Model):
    """The diagrams that `rules` allow, with every right end moved so that they have n points.

    A braid has one point fewer than the partition that `rules` describe. Other kinds have as many.
    """

    kind: str
    n: int
    rules: ArcRules

    @property
    def walked(self) -> ArcRules:
        """The simplest rules whose walks give these diagrams. They define the order of ranks."""
        return self.rules.simplified().shortened()[0]

    def resized(self, n: int) -> Self:
        return replace(self, n=n, rules=replace(self.rules, n=self.rules.n - self.n + n))

    def order(self) -> Order:
        return Order(_graph_of(self.walked, self.n))

    def formula(self) -> Count | None:
        return diagram_formula((self._loop_free_twin() or self).walked)

    def sampler(self, order: Order) -> Sampler:
        twin = self._loop_free_twin()
        rules = (twin or self).walked
        sampler = _lengthened(_sampler_of(rules), self.n - rules.n)
        return Mapped(sampler, self.n, _add_loops) if twin else sampler

    def _loop_free_twin(self) -> Self | None:
        """A loop crosses nothing, so a braid's loops and isolated points can trade places."""
        if self.rules.points is not Points.LINKED or self.rules.min_length > 1:
            return None
        return replace(self, rules=replace(self.rules, points=Points.PARTITION, min_length=2))


def _add_loops(rows: Array) -> Array:
    return np.where(isolated_points(rows), np.arange(1, rows.shape[1] + 1, dtype=np.int32), rows)


def _graph_of(rules: ArcRules, n: int) -> ArcGraph:
    return ShapeWalks(rules, n) if rules.bounded else OpenArcs(rules, n)


def _lengthened(source: Sampler, by: int) -> Sampler:
    return Mapped(source, source.n + by, lambda rows: lengthen_arcs(rows, by)) if by else source


def _sampler_of(rules: ArcRules) -> Sampler:
    if rules.plainly_empty:
        return NothingToDraw(rules.n)
    rules, by = rules.shortened()
    if direct := _direct_sampler(rules):
        return _lengthened(direct, by)
    candidates: list[Sampler] = []
    try:
        if rules.rows is not None or (rules.bounded and rules.min_length == 1):
            candidates.append(ShapeBounds(rules))
        candidates.append(RandomRank(Order(_graph_of(rules, rules.n))))
    except TooLargeError:
        if not (candidates := list(_by_rejection(rules))):
            raise
    else:
        # The big-integer table draws most slowly, so it stays last.
        candidates[-1:-1] = _by_rejection(rules)
    return _lengthened(cheapest(*candidates, later_penalty=3), by)


def _direct_sampler(rules: ArcRules) -> Sampler | None:
    if rules.min_length > 1 or rules.points is Points.LINKED:
        return None
    partition, perfect = rules.points is Points.PARTITION, rules.points is Points.PERFECT
    if not rules.bounded:
        return Urns(rules.n) if partition else FreeMatching(rules.n, perfect=perfect)
    if {rules.rows, rules.columns} == {1, None}:
        return CycleLemma(rules.n, partition=partition, perfect=perfect, nested=rules.rows == 1)
    return None


def _by_rejection(rules: ArcRules) -> Iterator[Sampler]:
    """Samplers that leave out a rule which many diagrams obey anyway."""
    length, typical = rules.min_length, typical_crossing(rules)
    bounds = [bound for bound in (rules.rows, rules.columns) if bound is not None]
    with suppress(TooLargeError):
        if bounds and min(bounds) >= typical:
            source = _sampler_of(replace(rules, rows=None, columns=None))
            yield Filtered(source, lambda drawn: _within_bounds(drawn, rules), 2)
        if rules.points in (Points.MATCHING, Points.PERFECT) and rules.rows is None and length > 1:
            source = _sampler_of(replace(rules, min_length=1))
            odds = math.e if rules.columns is None else 2 * rules.columns + 1
            tries = math.exp(min(300, (length - 1) * math.log(odds)))
            yield Filtered(source, lambda drawn: _long_enough(drawn, length), tries)


def typical_crossing(rules: ArcRules) -> float:
    """A crossing number that at least about half of all diagrams stay within.

    The same number serves for nestings.
    """
    if rules.points in (Points.MATCHING, Points.PERFECT):
        return math.sqrt(rules.n)
    block_size = 1.0
    for _ in range(20):  # Solves block_size * exp(block_size) = n.
        block_size = math.log1p(rules.n / block_size)
    return 2.03 * math.sqrt(rules.n / block_size)


def _within_bounds(rows: Array, rules: ArcRules) -> Array:
    def obeys(diagram: SetPartition) -> bool:
        if rules.columns is not None and diagram.nesting_number() > rules.columns:
            return False
        return rules.rows is None or diagram.crossing_number() <= rules.rows

    return np.array([obeys(unchecked(SetPartition, row)) for row in rows])


def _long_enough(rows: Array, min_length: int) -> Array:
    return np.logical_not(short_arcs(rows, min_length).any(axis=1))
