"""A family of RNA structures: its graph, formulas and special samplers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Self

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Model, Restated, Subfamily, Superset, Support
from fairdraw.engine.order import Order
from fairdraw.engine.paths import Paths
from fairdraw.engine.rejection import Rejection
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Measure, Weights, passing_all
from fairdraw.engine.tables.bounded.upper_bounds import UpperBoundSampler
from fairdraw.engine.tables.listing import Listing
from fairdraw.engine.values import Values
from fairdraw.methods.diagrams import measures
from fairdraw.methods.diagrams.measures import stack_lengths
from fairdraw.methods.diagrams.model import DiagramModel
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.rna.fixed_stacks import (
    FilledSkeletons,
    MarkedTrees,
    StackSizes,
    hairpin_weight,
)
from fairdraw.methods.rna.knotted.gluing import Glued, MarkedMatchings, weight_of_marks
from fairdraw.methods.rna.knotted.pieces import LONGEST_REMEMBERED, Pieces, expected_tries
from fairdraw.methods.rna.knotted.search import Search
from fairdraw.methods.rna.knotted.series import series_count, series_tally
from fairdraw.methods.rna.planar.grammar import span_count
from fairdraw.methods.rna.planar.grammar_bounds import GrammarBounds
from fairdraw.methods.rna.planar.loops import Loops
from fairdraw.methods.rna.planar.subsequences import Subsequences
from fairdraw.methods.rna.rules import Parts, RNARules
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Limits
from fairdraw.runtime.memo import cached_property

_LARGEST_GENUS_SAMPLED = 2000
_LARGEST_GENUS_WALKED = 100
_NO_COUNT = (
    "structures like these can be sampled, but no method is known to count them past small sizes"
)


def model_of(rules: RNARules) -> Model:
    """Return the model of some rules, which is of plain matchings if only crossings are bounded."""
    if rules.min_stack > 1 or rules.genus or rules.has_letters or rules.max_crossing == 1:
        return RNAModel(rules)
    return RNAModel(rules).as_matchings


@dataclass(frozen=True)
class _Structures(Subfamily):
    rules: RNARules
    n: int = field(init=False)

    def __post_init__(self) -> None:
        self.__dict__.update(n=self.rules.n)

    @cached_property
    def as_matchings(self) -> "MatchingModel":
        """A larger family, with no rule on stacks, genus or letters."""
        rules = ArcRules(self.n, Points.MATCHING, self.rules.max_crossing, None, self.rules.min_arc)
        return MatchingModel("matching", self.n, rules)

    @property
    def whole(self) -> Model:
        return self.as_matchings

    def support(self, statistic: str) -> Support:
        support, rules = super().support(statistic), self.rules
        match statistic:
            case "stacks":
                return support._replace(span=Values(0, rules.most_arcs // rules.min_stack))
            case "lonely_pairs":
                return support._replace(
                    span=Values(0, rules.most_arcs if rules.min_stack == 1 else 0)
                )
            case "longest_arc" if rules.max_arc is not None:
                return support._replace(span=Values(0, rules.max_arc))
            case "genus" if rules.genus:
                return support._replace(span=Values(rules.genus, rules.genus))
            case "crossing_number":
                return support._replace(at_most=self._with_crossings_up_to)
        return support

    def _with_crossings_up_to(self, value: int) -> Restated:
        if value == 0:
            return Restated(self, {"arcs": Values(0, 0)})
        return Restated(replace(self, rules=replace(self.rules, max_crossing=value)), {})

    def resized(self, n: int) -> Self:
        return replace(self, rules=self.rules.resized(n))

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        arcs, stacks = (self.allowed(name, conditions) for name in ("arcs", "stacks"))
        fewest = max(stacks.low, 2 * (self.rules.genus or 0), min(1, arcs.low))
        most = min(stacks.high, arcs.high // self.rules.min_stack)
        return self.rules.plainly_empty or fewest > most

    def _glued(self, marked: Sampler) -> Sampler:
        glued = Glued(marked, self.rules.genus or 0)
        return glued if self.rules.gluing_gives_members else Rejection(glued, self.rules.passes)


@dataclass(frozen=True)
class RNAModel(_Structures):
    def support(self, statistic: str) -> Support:
        support = super().support(statistic)
        if statistic == "longest_arc" and self.rules.is_planar:
            return support._replace(at_most=self._with_arcs_up_to)
        if statistic not in Parts._fields:
            return support
        if self.rules.is_planar:
            return support._replace(is_additive=True)
        support = support._replace(
            counts=partial(series_tally, self.rules, Parts(**{statistic: 1}))
        )
        return support._replace(fixed=self._with_arcs) if statistic == "arcs" else support

    def _with_arcs_up_to(self, length: int) -> Restated:
        return Restated(RNAModel(replace(self.rules, max_arc=length)), {})

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterator[Decomposition]:
        if self.rules.is_planar and self.rules.is_local:
            yield Paths(Loops(self.rules, [Parts(**{name: 1}) for name in statistics]), statistics)
        elif self.rules.is_planar:
            yield Subsequences(self.rules, statistics)

    def orders(self) -> Iterable[Order]:
        return super().orders() if self.rules.is_planar else [Search(self.rules)]

    def counters(self, limits: Limits) -> Iterable[CountPlan]:
        if self.rules.max_arc is not None:
            return [span_count(self.rules)]
        return filter(None, [None if self.rules.is_planar else series_count(self.rules)])

    def why_uncountable(self) -> str | None:
        if self.rules.is_planar or series_count(self.rules):
            return None
        if self.rules.has_letters:
            return "a sequence or constraint with pseudoknots works only at small sizes"
        return _NO_COUNT

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        rules, genus = self.rules, self.rules.genus
        parts = {name: weights[name] for name in Parts._fields if weights.get(name, 1) != 1}
        if not weights.keys() <= set(Parts._fields):
            return
        if rules.is_planar and parts.keys() <= {"arcs", "stacks"}:
            yield GrammarBounds(rules, parts)
        if rules.is_planar or rules.has_letters:
            return
        if genus:
            yield from filter(
                None, [None if parts else self._of_free_loops(range(self.n // 2 + 1))]
            )
            # Gluing changes the number of no other part.
            if genus <= _LARGEST_GENUS_WALKED and not Parts(**dict.fromkeys(parts, 1)).has_loops:
                graph = Loops(rules, [Parts(**{part: 1}) for part in parts])
                endings = map(Fraction, weight_of_marks(genus).values())
                yield self._glued(UpperBoundSampler(graph, [*parts.values(), *endings]))
        elif (
            parts.keys() <= {"arcs"}
            and max(4 * rules.min_stack, rules.min_arc) <= LONGEST_REMEMBERED
        ):
            pieces = Pieces(rules, weight := parts.get("arcs", Fraction(1)))
            if pieces.cost(USUAL_LIMITS) != UNREACHABLE:
                yield Rejection(pieces, rules.passes, expected_tries(rules, weight))

    def _of_free_loops(self, arcs: range) -> Sampler | None:
        rules, genus = self.rules, self.rules.genus or 0
        is_free = rules.min_arc == rules.min_stack == 1 and not rules.has_letters
        if not (is_free and 0 < genus <= _LARGEST_GENUS_SAMPLED):
            return None
        return self._glued(MarkedMatchings(self.n, genus, arcs))

    def _with_arcs(self, arcs: int) -> Sampler | None:
        return self._of_free_loops(range(arcs, arcs + 1))

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        rules = self.rules
        arcs, stacks = (self.allowed(name, conditions).high for name in ("arcs", "stacks"))
        if not (rules.is_planar or rules.genus) and min(stacks, arcs // rules.min_stack) < 2:
            return Restated(RNAModel(rules.with_genus(0)), conditions)  # A knot takes two stacks.
        return _with_values_built_in(rules, conditions)


def _with_values_built_in(rules: RNARules, conditions: Conditions) -> Restated | None:
    def without(*names: str) -> Conditions:
        return {name: values for name, values in conditions.items() if name not in names}

    genus, arcs, stacks = (
        conditions[name].only if name in conditions else None
        for name in ("genus", "arcs", "stacks")
    )
    if genus is not None:
        return Restated(RNAModel(rules.with_genus(genus)), without("genus"))
    if arcs and stacks and rules.is_local:
        return Restated(FixedStacksModel(rules, arcs, stacks), without("arcs", "stacks"))
    return None


@dataclass(frozen=True)
class FixedStacksModel(_Structures):
    """The structures that have just so many arcs and stacks, with at least one of each."""

    arcs: int
    stacks: int
    lengths: tuple[int, ...] = ()  # Of the stacks, in increasing order, if they are fixed too.

    @property
    def _sizes(self) -> StackSizes:
        return StackSizes.of(self.rules, self.arcs, self.stacks, self.lengths)

    def support(self, statistic: str) -> Support:
        support = super().support(statistic)
        fixed = {"arcs": self.arcs, "stacks": self.stacks, "largest_block": 2}
        fixed |= {"crossing_number": 1} if self.rules.is_planar else {}
        if self.lengths:
            fixed |= {"lonely_pairs": self.lengths.count(1), "longest_stack": self.lengths[-1]}
        span = Values.of([fixed[statistic]]) if statistic in fixed else support.span
        if span and statistic in ("hairpins", "lonely_pairs"):
            span &= Values(0, self.stacks)
        return support._replace(span=span)

    def orders(self) -> Iterator[Order]:
        fixed = {name: self.allowed(name, {}) for name in ("arcs", "stacks")}
        offered = RNAModel(self.rules).decompositions(list(fixed), fixed)
        for table in filter(None, (each.restricted(fixed).order({}) for each in offered)):
            yield Listing(table, self._has_its_stacks, functions=1) if self.lengths else table

    def supersets(self) -> Iterator[Superset]:
        yield Superset(RNAModel(self.rules), self._has_its_stacks)

    def _has_its_stacks(self, rows: Array) -> Array:
        tests: list[Measure] = [
            lambda rows: measures.arcs(rows) == self.arcs,
            lambda rows: measures.stacks(rows) == self.stacks,
        ]
        if self.lengths:
            tests.append(
                lambda rows: np.array([stack_lengths(row) == self.lengths for row in rows])
            )
        return passing_all(tests, rows)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if self.rules.gluing_gives_members:
            yield MarkedTrees(self.n, self._sizes, self.rules.genus or 0).counter()

    def why_uncountable(self) -> str | None:
        return None if self.rules.gluing_gives_members else _NO_COUNT

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if weights:
            return
        if self.rules.is_planar or self.rules.genus:
            yield self._glued(MarkedTrees(self.n, self._sizes, self.rules.genus or 0))
            return
        perfect = ArcRules(2 * self.stacks, Points.PERFECT, self.rules.max_crossing)
        weight, model = hairpin_weight(self._sizes), DiagramModel("matching", perfect.n, perfect)
        skeletons = best(model, {"hairpins": weight})
        yield Rejection(FilledSkeletons(self.n, self._sizes, skeletons, weight), self.rules.passes)


@dataclass(frozen=True)
class MatchingModel(DiagramModel):
    """Matchings, which borrow the methods for RNA when their genus or their stacks are fixed."""

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        rules = self.rules
        # These rules are not among those of RNA, so they become conditions.
        names = ["arcs"] if rules.points is Points.PERFECT else []
        if rules.max_nesting:
            names.append("nesting_number")
        stated = {**conditions, **{name: self.allowed(name, conditions) for name in names}}
        as_rna = RNARules(self.n, rules.min_length, 1, rules.max_crossing)
        has_a_span = as_rna.is_planar and "longest_arc" in conditions
        found = _with_values_built_in(as_rna, stated)
        return found or (Restated(RNAModel(as_rna), stated) if has_a_span else None)
