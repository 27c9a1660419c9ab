"""Permutations with rules on adjacent entries: their graph, formulas and special samplers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairdraw.engine.counts import CountPlan, constant
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Model, Restated, Support
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Affine, Conditions, StatisticTable, Weights
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.engine.values import Values
from fairdraw.methods.permutations.all_permutations import by_foata, with_formulas
from fairdraw.methods.permutations.consecutive.cut_weights import PATTERNS
from fairdraw.methods.permutations.consecutive.cuts import MinimumCuts
from fairdraw.methods.permutations.consecutive.formulas import permutation_formula
from fairdraw.methods.permutations.consecutive.halving import Halving
from fairdraw.methods.permutations.consecutive.up_down import UpDownTable
from fairdraw.methods.permutations.direct import Increasing, Shuffle, Valley
from fairdraw.methods.permutations.graphs.guide import Guide
from fairdraw.methods.permutations.graphs.product import paths_of
from fairdraw.methods.permutations.statistics import STATISTICS, windows_counted_by
from fairdraw.methods.permutations.symmetries import Symmetry, mirror_onto
from fairdraw.methods.permutations.windows import (
    MONOTONE,
    UNIMODAL,
    Patterns,
    surely_no_permutation,
    up_down_words,
)
from fairdraw.methods.sizes.model import SizedModel
from fairdraw.methods.sizes.parts import CYCLES
from fairdraw.objects.patterns import (
    Pattern,
    as_vincular,
    occurrence_starts,
    parse_dashed_pattern,
    standardize,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits

_ALL_BUT_ONE = slice(1, None), slice(-1)


@dataclass(frozen=True)
class PermutationModel(Model):
    """The permutations with a descent set and no consecutive `patterns`, none longer than n."""

    n: int
    patterns: Patterns = ()
    descent_set: frozenset[int] | None = None

    @property
    def is_free(self) -> bool:
        return not self.patterns and self.descent_set is None

    def forbids(self, pattern: Pattern) -> bool:
        """Tell whether adjacent entries are known never to form it."""
        return pattern in self.patterns

    def longest(self, direction: int) -> int:
        """Bound the rising subsequences of a member, or with -1 its falling ones."""
        return min(self.n, 1) if (0, 1)[::direction] in self.patterns else self.n

    def resized(self, n: int) -> "PermutationModel":
        patterns = tuple(pattern for pattern in self.patterns if len(pattern) <= n)
        if self.descent_set is None or n < 2:
            return replace(self, n=n, patterns=patterns, descent_set=None)
        descent_set = frozenset(position for position in self.descent_set if position < n)
        return replace(self, n=n, patterns=patterns, descent_set=descent_set)

    @property
    def avoided(self) -> tuple[Any, ...]:
        """The classical and vincular patterns."""
        return ()

    @property
    def guide(self) -> Guide:
        return Guide(self.patterns, self.descent_set, has_no_321=self.longest(-1) < min(3, self.n))

    @property
    def statistics(self) -> StatisticTable:
        return STATISTICS

    def support(self, statistic: str) -> Support:
        same_as = {
            "occurrences:12": Affine("descents", -1, max(0, self.n - 1)),
            "occurrences:21": Affine("descents"),
            "occurrences:2-1": Affine("inversions"),
        }
        is_of_cycles = self.is_free and statistic in (CYCLES.number, CYCLES.singles)
        is_additive = is_of_cycles or self.guide.carries(statistic)
        support = Support(self._span(statistic), same_as.get(statistic), is_additive)
        if not self.is_free:
            return support
        return self._by_cycles.with_extremes(with_formulas(support, statistic, self.n), statistic)

    def _span(self, statistic: str) -> Values | None:
        n, (prefix, _, spelling) = self.n, statistic.partition(":")
        match prefix:
            case "descents":
                return self._span_of_descents()
            case "major_index" if self.descent_set is not None:
                return Values.of([sum(self.descent_set)])
            case "inversions" | "major_index":
                return Values(0, math.comb(n, 2))
            case "fixed_points":
                return Values(int(n == 1), n)
            case "excedances":
                return Values(0, max(0, n - 1))
            case "cycles" | "records" | "longest_cycle":
                return Values(min(n, 1), n)
            case "longest_increasing":
                return Values(-(-n // max(1, self.longest(-1))), self.longest(1))
            case "occurrences" if "-" in spelling:
                pattern = as_vincular(parse_dashed_pattern(spelling))
                glued = pattern.glued
                return Values(0, math.comb(max(0, n - sum(glued)), len(pattern) - sum(glued)))
        patterns = windows_counted_by(statistic)
        return self._span_of_windows(patterns) if patterns else None

    def _span_of_descents(self) -> Values:
        """Use that with no rising run of m entries, one of every m - 1 steps is a descent."""
        if self.descent_set is not None:
            return Values.of([len(self.descent_set)])
        steps = max(0, self.n - 1)

        def forced(order: int) -> int:
            runs = (p for p in self.patterns if len(p) > 1 and p[::order] == tuple(range(len(p))))
            return max((steps // (len(run) - 1) for run in runs), default=0)

        return Values(forced(1), steps - forced(-1))

    def _span_of_windows(self, patterns: Patterns) -> Values:
        first, places = patterns[0], max(0, self.n - len(patterns[0]) + 1)
        if all(map(self.forbids, patterns)):
            return Values(0, 0)
        # Two windows in a row can both count only if one pattern ends as another begins.
        ends, beginnings = ({standardize(p[part]) for p in patterns} for part in _ALL_BUT_ONE)
        most = (places + 1) // 2 if ends.isdisjoint(beginnings) else places
        least = places if len(first) == 1 else 0
        return Values(least, most)

    @property
    def _by_cycles(self) -> SizedModel:
        return SizedModel.of(self, CYCLES)

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterator[Decomposition]:
        if all(map(self.guide.carries, statistics)):
            yield from paths_of(self.n, self.guide, self.avoided, statistics, conditions)
        elif self.is_free and len(statistics) > 1:  # Each alone has better methods of its own.
            yield from self._by_cycles.by_parts(statistics)

    def holds(self, rows: Array) -> Array:
        passed = np.ones(len(rows), bool)
        for pattern in self.patterns:
            passed &= ~occurrence_starts(rows, pattern).any(axis=1)
        if self.descent_set is not None:
            falls = np.isin(np.arange(1, self.n), list(self.descent_set))
            passed &= ((np.diff(rows) < 0) == falls).all(axis=1)
        return passed

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        if not self.is_free:
            return None
        return by_foata(self, conditions, statistics) or self._by_cycles.without_singles(conditions)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if self.descent_set is not None:
            if len(self.descent_set) in (0, self.n - 1):
                yield constant(1)
        elif formula := permutation_formula(self.n, self.patterns):
            yield formula

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        rules = self.n, self.patterns, self.descent_set
        if weights:
            return
        if direct := self._direct_sampler():
            yield direct
        elif up_down_words(self.patterns) is None:
            yield Halving(*rules, fallback=RandomRank(*self.orders()))
        else:
            up_down = UpDownTable(*rules)
            yield up_down
            if self.patterns:
                yield Halving(*rules, fallback=up_down)

    def _direct_sampler(self) -> Sampler | None:
        n, patterns, descent_set = self.n, self.patterns, self.descent_set
        if descent_set is not None:
            monotone = len(descent_set) in (0, n - 1)
            return Symmetry(reverse=bool(descent_set)).undone(Increasing(n)) if monotone else None
        if not patterns:
            return Shuffle(n)
        if (words := up_down_words(patterns)) in MONOTONE:
            return Symmetry(reverse=words == {"u"}).undone(Increasing(n))
        if words in UNIMODAL:
            return Symmetry(complement=words == {"du"}).undone(Valley(n))
        if found := mirror_onto(PATTERNS, patterns):
            return found[1].undone(MinimumCuts(n, found[0]))
        return None

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        no_permutation = surely_no_permutation(self.n, self.patterns, self.descent_set)
        return no_permutation or (bool(conditions) and self._contradicts(conditions))

    def _contradicts(self, conditions: Conditions) -> bool:
        """Check that no point moves alone, and that every cycle but a fixed point has at least two.

        Each peak has an ascent and a descent of its own.
        """
        peaks, descents, fixed, cycles = (
            self.allowed(name, conditions)
            for name in ("peaks", "descents", "fixed_points", "cycles")
        )
        most_fixed = min(fixed.high, cycles.high - (cycles.high < self.n))
        return (
            fixed.only == self.n - 1
            or peaks.low > min(descents.high, max(0, self.n - 1 - descents.low))
            or most_fixed < max(fixed.low, 2 * cycles.low - self.n)
        )
