"""Avoiders of classical or vincular patterns: their graph, formulas and special samplers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Restated, Superset, Support
from fairdraw.engine.order import Order
from fairdraw.engine.rejection import Rejection
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.values import Values
from fairdraw.methods.permutations.all_permutations import by_shapes
from fairdraw.methods.permutations.classical import formulas
from fairdraw.methods.permutations.classical.areas import by_areas
from fairdraw.methods.permutations.classical.separable import separable_by_descents
from fairdraw.methods.permutations.classical.trees import DyckPaths, SchroederTrees
from fairdraw.methods.permutations.graphs.exploration import Avoidance
from fairdraw.methods.permutations.graphs.growth import cheapest_symmetry, dies_out, rough_seconds
from fairdraw.methods.permutations.graphs.guide import Guide
from fairdraw.methods.permutations.insertion.model import InsertionModel, by_insertions
from fairdraw.methods.permutations.model import PermutationModel
from fairdraw.methods.permutations.prefixes import without_three_letters
from fairdraw.methods.permutations.symmetries import Symmetry, mirror_onto
from fairdraw.methods.permutations.tableaux.monotone import TableauPairs, tries_to_avoid
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.objects import permutation_kernels
from fairdraw.objects.containment import SEPARABLE, first_occurrence, minimal, surely_contains
from fairdraw.objects.patterns import (
    Pattern,
    Vincular,
    as_vincular,
    parse_dashed_pattern,
    parse_pattern,
)
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Limits

_SECONDS_A_SEARCH = 30 * prices.CALL
_LONGEST_PATTERN = 1000
_LONGEST_SEPARABLE_GRAPH = 30  # Only the graph gives ranks, and it is hopeless past this.
_LONGEST_IN_A_TABLE = 20  # A table lists more quickly, but with no 231 it doubles with each entry.


def model_avoiding(avoided: tuple[Any, ...], adjacent: PermutationModel) -> PermutationModel:
    """Add patterns to a model, and drop every one that a classical pattern makes needless."""
    fitting = [pattern for pattern in avoided if len(pattern) <= adjacent.n]
    basis = minimal([pattern for pattern in fitting if not isinstance(pattern, Vincular)])
    vincular = tuple(
        pattern
        for pattern in fitting
        if isinstance(pattern, Vincular)
        and not any(surely_contains(pattern.values, p) for p in basis)
    )
    kept = [p for p in adjacent.patterns if not any(surely_contains(p, each) for each in basis)]
    # With one or two letters, a pattern occurs only if it does so in adjacent entries.
    patterns = tuple(sorted({*kept, *(pattern for pattern in basis if len(pattern) <= 2)}))
    rules = adjacent.n, patterns, adjacent.descent_set
    longer = tuple(pattern for pattern in basis if len(pattern) > 2)
    return (
        ClassicalModel(*rules, longer, vincular) if longer or vincular else PermutationModel(*rules)
    )


def with_banned_patterns(
    model: PermutationModel, given: Conditions
) -> tuple[PermutationModel, Conditions]:
    """Build into a model the conditions that only ban a pattern, and return those that are left."""
    consecutive, avoided, conditions = list(model.patterns), list(model.avoided), dict(given)
    for name, values in given.items():
        prefix, _, spelling = name.partition(":")
        if prefix == "occurrences" and values == Values(0, 0):
            if "-" in spelling:
                avoided.append(parse_dashed_pattern(spelling))
            else:
                consecutive.append(parse_pattern(spelling))
        elif name == "longest_increasing" and _is_only_a_bound(values, model.n):
            avoided.append(tuple(range(values.high + 1)))
        else:
            continue
        del conditions[name]
    if len(conditions) == len(given):
        return model, given
    adjacent = PermutationModel(model.n, tuple(sorted(set(consecutive))), model.descent_set)
    return model_avoiding(tuple(dict.fromkeys(avoided)), adjacent.resized(model.n)), conditions


def _is_only_a_bound(values: Values, n: int) -> bool:
    return values.step == 1 and values.low <= 1 <= values.high < min(n, _LONGEST_PATTERN)


@dataclass(frozen=True)
class ClassicalModel(PermutationModel):
    """The avoiders of `classical` patterns of three letters or more, none within another."""

    classical: Patterns = ()
    vincular: tuple[Vincular, ...] = ()
    is_slow_to_test = True

    @property
    def avoided(self) -> tuple[Any, ...]:
        return tuple(sorted(self.classical + self.vincular, key=as_vincular))

    @property
    def is_free(self) -> bool:
        return False

    @property
    def _is_class(self) -> bool:
        """Tell whether all of its restrictions are classical patterns."""
        return super().is_free and not self.vincular

    @property
    def _is_one_monotone(self) -> bool:
        return len(self.classical) == 1 and min(self.longest(1), self.longest(-1)) < self.n

    def forbids(self, pattern: Pattern) -> bool:
        return super().forbids(pattern) or any(surely_contains(pattern, p) for p in self.classical)

    def longest(self, direction: int) -> int:
        monotone = (p for p in self.classical if p[::direction] == tuple(range(len(p))))
        return min([super().longest(direction), *(len(pattern) - 1 for pattern in monotone)])

    def resized(self, n: int) -> PermutationModel:
        return model_avoiding(self.avoided, super().resized(n))

    def support(self, statistic: str) -> Support:
        support, has_one_rising = super().support(statistic), self.longest(1) < self.n
        is_by_shapes = self._is_class and self._is_one_monotone and has_one_rising
        return (
            by_shapes(support, self.n)
            if is_by_shapes and statistic == "longest_increasing"
            else support
        )

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        """Return the insertion encoding, or else the image with the smallest graph of threats."""
        if not super().is_free:
            return None
        if encoded := self._by_insertions(statistics, conditions):
            return Restated(encoded, conditions, Symmetry().undo)
        symmetry, image = self._cheapest_image(statistics)
        return Restated(image, conditions, symmetry.undo) if any(symmetry) else None

    def _cheapest_image(self, statistics: Sequence[str]) -> tuple[Symmetry, "ClassicalModel"]:
        symmetry = cheapest_symmetry(self.avoided, self.n, statistics)
        classical, vincular = map(symmetry.of_patterns, (self.classical, self.vincular))
        return symmetry, ClassicalModel(self.n, classical=classical, vincular=vincular)

    def _by_insertions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> InsertionModel | None:
        @cache
        def seconds_otherwise() -> float:
            _, image = self._cheapest_image(statistics)
            if not statistics:
                return rough_seconds(image.classical, self.n)
            # A grammar may know the statistics, and a condition may prune the graph of threats.
            offered = image.decompositions(list(dict.fromkeys(statistics)), conditions)
            costs = (each.sampler({}).cost(USUAL_LIMITS).seconds for each in offered)
            return min(costs, default=math.inf)

        if not self._is_class:
            return None
        return by_insertions(self, self.classical, statistics, seconds_otherwise)

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        if conditions or any(self.counters(USUAL_LIMITS)):
            return None
        encoded = self._by_insertions((), {})
        return encoded.counts_by_size({}) if encoded else None

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterator[Decomposition]:
        if self._is_class and self.classical == SEPARABLE and list(statistics) == ["descents"]:
            yield separable_by_descents(self.n)
            if self.n > _LONGEST_SEPARABLE_GRAPH:
                return
        if self._is_class and list(statistics) == ["inversions"]:
            yield from by_areas(self.n, self.classical)
        yield from super().decompositions(statistics, conditions)

    def orders(self) -> Iterator[Order]:
        is_one = self._is_class and len(self.classical) == 1
        if by_prefixes := without_three_letters(self.n, self.classical[0]) if is_one else None:
            yield by_prefixes
        if not by_prefixes or self.n <= _LONGEST_IN_A_TABLE:
            yield from super().orders()

    def supersets(self) -> Iterator[Superset]:
        yield Superset(self._adjacent, self._avoids, len(self.avoided), tries=math.inf)

    @property
    def _adjacent(self) -> PermutationModel:
        return PermutationModel(self.n, self.patterns, self.descent_set)

    def holds(self, rows: Array) -> Array:
        return super().holds(rows) & self._avoids(rows)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if not self._is_class:
            return
        if self.classical == SEPARABLE:
            yield formulas.separable(self.n)
        elif list(map(len, self.classical)) == [3]:
            yield formulas.catalan(self.n)
        elif self._is_one_monotone:
            yield from formulas.no_longer_than(self.n, len(self.classical[0]) - 1)

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if weights:
            return
        n, longest = self.n, min(map(len, self.avoided)) - 1
        is_monotone = self._is_class and self._is_one_monotone
        if self._is_class and self.classical == SEPARABLE:
            yield SchroederTrees(n)
        elif self._is_class and (found := mirror_onto(((1, 2, 0), (2, 1, 0)), self.classical)):
            yield DyckPaths(n, bool(found[0]), found[1].reverse, found[1].complement)
        elif is_monotone:
            yield Symmetry(reverse=self.classical[0][0] > 0).undone(TableauPairs(n, longest))
        if longest**2 >= n:  # With a shorter pattern, hardly any shuffle avoids it.
            adjacent = best(self._adjacent, {})
            test = self._is_short_enough if is_monotone else self._avoids
            search = 0 if is_monotone else _SECONDS_A_SEARCH * len(self.avoided)
            tries = tries_to_avoid(n, longest)
            yield Rejection(adjacent, test, tries, seconds_a_test=search)

    def _is_short_enough(self, rows: Array) -> Array:
        direction = -1 if self.classical[0][0] else 1
        return permutation_kernels.monotone_lengths(rows, direction) < len(self.classical[0])

    def _avoids(self, rows: Array) -> Array:
        avoided = self.avoided
        return np.array([first_occurrence(row, avoided) is None for row in rows], bool)

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        """Apply the Erdős-Szekeres theorem, or find a run that the descent set forces."""
        rising, falling = self.longest(1), self.longest(-1)
        if self.n > rising * falling or super().is_empty(conditions):
            return True
        if self.descent_set is not None:
            descents = sorted(self.descent_set)
            runs = zip(descents, descents[falling - 1 :], strict=False)
            if any(b - a > rising for a, b in pairwise([0, *descents, self.n])):
                return True
            if any(b - a == falling - 1 for a, b in runs):
                return True
        return is_thorough and dies_out(Avoidance(self.avoided, Guide(self.patterns)), self.n)
