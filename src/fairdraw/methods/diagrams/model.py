"""A family of arc diagrams: its graph, formulas and special samplers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Self

import numpy as np

from fairdraw.engine.counts import CountPlan, constant
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Model, Restated, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.sampler import Mapped, Sampler
from fairdraw.engine.statistic import Affine, Conditions, StatisticTable, Weights
from fairdraw.engine.values import Values
from fairdraw.methods.diagrams import candidates, distributions
from fairdraw.methods.diagrams.formulas import diagram_formula
from fairdraw.methods.diagrams.graphs.arc_gains import GAINS, ArcGain, Marking
from fairdraw.methods.diagrams.graphs.arc_graph import ArcGraph
from fairdraw.methods.diagrams.graphs.open_arcs import OpenArcs
from fairdraw.methods.diagrams.graphs.shape_walks import ShapeWalks
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.diagrams.samplers.direct import FactorialFamily, WeightedArcs
from fairdraw.methods.diagrams.samplers.urns import FixedBlocks, Urns
from fairdraw.methods.diagrams.shape_bounds.move_weights import MoveWeights
from fairdraw.methods.diagrams.shape_bounds.sampler import ShapeBounds
from fairdraw.methods.diagrams.statistics import STATISTICS
from fairdraw.methods.sizes.model import SizedModel
from fairdraw.methods.sizes.parts import BLOCKS
from fairdraw.objects.diagrams import isolated_points, lengthen_arcs, short_arcs
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import cached_property

_MOST_POINTS_REMEMBERED = 12  # Each doubles the memory of a walk whose arcs are shortened.


_BOUNDS = {"crossing_number": "max_crossing", "nesting_number": "max_nesting"}
_AT_MOST_ONE_AN_ARC = (
    *("arcs", "stacks", "lonely_pairs", "longest_stack", "ladder_distance"),
    *("bulges", "interior_loops", "multiloops"),
)


@dataclass(frozen=True)
class DiagramModel(Model):
    """The diagrams that `rules` allow, with every right end moved so that they have n points.

    A braid has one point fewer than the partition that `rules` describe. Other kinds have as many.
    """

    kind: str
    n: int
    rules: ArcRules

    @cached_property
    def walked(self) -> ArcRules:
        """The simplest rules whose walks give these diagrams. They define the order of ranks."""
        return self.rules.simplified().shortened()[0]

    @property
    def most_arcs(self) -> int:
        arcs = max(0, self.rules.n - self.rules.min_length)
        return min(arcs, self.n // 2) if self.kind == "matching" else arcs

    @property
    def is_free(self) -> bool:
        """Tell whether these are all the partitions of n points."""
        is_plain = self.kind == "partition" and self.walked.n == self.n
        return is_plain and candidates.is_any_partition(self.walked)

    def holds(self, rows: Array) -> Array:
        """Tell which partitions obey the rules."""
        passed: Any = ~short_arcs(rows, self.rules.min_length).any(axis=1)
        for name, bound in _BOUNDS.items():
            if most := getattr(self.rules, bound):
                passed &= self.statistics[name].measure(rows) <= most
        return passed

    @property
    def has_loops(self) -> bool:
        return self.kind == "braid" and self.rules.min_length == 1

    def resized(self, n: int) -> Self:
        return replace(self, n=n, rules=replace(self.rules, n=self.rules.n - self.n + n))

    @property
    def statistics(self) -> StatisticTable:
        return STATISTICS[self.kind]

    def support(self, statistic: str) -> Support:
        support = Support(self._span(statistic), is_additive=bool(self._gain(statistic)))
        match statistic:
            case "blocks" if not self.has_loops:
                return support._replace(same_as=Affine("arcs", -1, self.n))
            case "singletons" if self.kind == "matching":
                return support._replace(same_as=Affine("arcs", -2, self.n))
            case "arcs":
                return support._replace(
                    counts=self._counts_by_arcs,
                    weighted=self._weighted_arcs,
                    fixed=self._fixed_arcs,
                )
            case "genus":
                return support._replace(counts=self._counts_by_genus)
            case "crossing_number" | "nesting_number":
                return support._replace(at_most=partial(self._with_bound, _BOUNDS[statistic]))
        return self._by_blocks.with_extremes(support, statistic) if self.is_free else support

    def _span(self, statistic: str) -> Values | None:
        n, rules, arcs = self.n, self.rules, self.most_arcs
        match statistic:
            case "blocks":
                return Values(min(n, 1), n)
            case "largest_block" | "smallest_block":
                largest = 2 if self.kind == "matching" else arcs + 1
                return Values(min(n, 1), min(n, largest))
            case "arcs" if rules.points is Points.PERFECT:
                return Values(n // 2, n // 2)
            case "mean_arc_length":
                return Values(0, max(0, n - 1), 0)
            case "crossing_number" | "nesting_number":
                # Two arcs need two points each to cross or nest, but a braid's may share theirs.
                return Values(
                    0, min(arcs, rules.n // 2, getattr(rules, _BOUNDS[statistic]) or arcs)
                )
        may_cross = rules.max_crossing != 1
        most = {
            **dict.fromkeys(_AT_MOST_ONE_AN_ARC, arcs),
            **dict.fromkeys(["shortest_arc", "longest_arc"], max(0, n - 1)),
            **dict.fromkeys(["genus", "knots"], arcs // 2 if may_cross else 0),
            "singletons": 0 if rules.points is Points.LINKED else n,
            "crossing_pairs": math.comb(arcs, 2) if may_cross else 0,
            "nesting_pairs": 0 if rules.max_nesting == 1 else math.comb(arcs, 2),
            "hairpins": n // (rules.min_length + 1),
            "loops": n if self.has_loops else 0,
        }
        return Values(0, most[statistic]) if statistic in most else None

    def _gain(self, statistic: str) -> ArcGain | None:
        if (gain := GAINS.get(statistic)) is None:
            return None
        too_far_back = gain.looks_back and self.rules.n - self.walked.n > _MOST_POINTS_REMEMBERED
        needs_open_arcs = gain.of_closing and self.walked.bounded
        return None if too_far_back or needs_open_arcs else gain

    def _with_bound(self, bound: str, value: int) -> Restated:
        if value == 0:
            return Restated(self, {"arcs": Values(0, 0)})
        return Restated(
            replace(self, rules=replace(self.rules, **dict[str, Any]({bound: value}))), {}
        )

    def _counts_by_arcs(self, values: Values) -> CountPlan | None:
        if candidates.is_any_partition(rules := self.walked):
            return distributions.partitions_by_arcs(rules.n, values)
        family = candidates.factorial_family(rules)
        return family and distributions.factorial_by_arcs(family, rules.n, values)

    def _weighted_arcs(self, weight: Fraction) -> Sampler | None:
        if candidates.is_any_partition(rules := self.walked):
            return self.lengthened(Urns(rules.n, 1 / weight))
        if (family := candidates.factorial_family(rules)) is None:
            return None
        arcs = WeightedArcs(family, rules.n, weight)
        return self.lengthened(candidates.factorial_sampler(rules, arcs))

    def _fixed_arcs(self, arcs: int) -> Sampler | None:
        if candidates.is_any_partition(rules := self.walked):
            return self.lengthened(FixedBlocks(rules.n, rules.n - arcs))
        family = candidates.factorial_family(rules)
        return family and self.lengthened(candidates.factorial_sampler(rules, arcs))

    def _counts_by_genus(self, values: Values) -> CountPlan | None:
        if candidates.factorial_family(self.walked) is not FactorialFamily.MATCHINGS:
            return None
        return distributions.matchings_by_genus(self.n, self.rules.points is Points.PERFECT, values)

    @property
    def _by_blocks(self) -> SizedModel:
        return SizedModel.of(self, BLOCKS)

    def marking(self, statistics: Iterable[str]) -> Marking:
        """Return what the graph must follow for these statistics, which are all additive."""
        gains = tuple(GAINS[name] for name in statistics)
        return Marking(gains, self.n - self.walked.n, self.rules.n - self.walked.n)

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterator[Decomposition]:
        yield Paths(self.graph(statistics, conditions), statistics)
        if self.is_free and BLOCKS.singles in statistics:
            yield from self._by_blocks.by_parts(statistics)

    def graph(self, statistics: Sequence[str], conditions: Conditions) -> ArcGraph:
        most_arcs = conditions["arcs"].high if "arcs" in conditions else self.rules.n
        paths = ShapeWalks if self.walked.bounded else OpenArcs
        return paths(self.walked, self.marking(statistics), most_arcs)

    def counters(self, limits: Limits) -> Iterable[CountPlan]:
        found = constant(0) if self.rules.plainly_empty else diagram_formula(self.walked)
        return filter(None, [found])

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        def looser(rules: ArcRules) -> Sampler:
            return best(DiagramModel("partition", rules.n, rules), {})

        if not all(map(self._gain, weights)):
            return
        rules, marking = self.walked, self.marking(weights)
        if not weights:
            yield from map(self.lengthened, candidates.uniform_samplers(rules, looser))
        elif candidates.fits_shape_bounds(rules, marking):
            moves = MoveWeights.on_statistics(rules, marking, list(weights.values()))
            yield self.lengthened(ShapeBounds(rules, moves))

    def lengthened(self, source: Sampler) -> Sampler:
        """Turn a sampler for the rules that are `walked` into one for these diagrams."""
        by = self.n - source.n
        return Mapped(source, self.n, lambda rows: lengthen_arcs(rows, by)) if by else source

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        """Restate a ban on singletons, or trade a braid's loops for isolated points."""
        if self.is_free:
            return self._by_blocks.without_singles(conditions)
        rules = self.rules
        if (
            statistics
            or rules.points is not Points.LINKED
            or not self.has_loops
            or rules.max_nesting
        ):
            return None
        loop_free = replace(rules, points=Points.PARTITION, min_length=2)
        return Restated(replace(self, rules=loop_free), {}, _add_loops)

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        """Use that k arcs of a partition cover from k + 1 to 2k points, unless k is 0."""
        if self.rules.plainly_empty or self.kind != "partition":
            return self.rules.plainly_empty
        arcs, singletons = (self.allowed(name, conditions) for name in ("arcs", "singletons"))
        if 0 in arcs and self.n in singletons:
            return False
        fewest_covered, most_covered = self.n - singletons.high, self.n - singletons.low
        return max(1, arcs.low, -(-fewest_covered // 2)) > min(arcs.high, most_covered - 1)


def _add_loops(rows: Array) -> Array:
    return np.where(isolated_points(rows), np.arange(1, rows.shape[1] + 1, dtype=np.int32), rows)
