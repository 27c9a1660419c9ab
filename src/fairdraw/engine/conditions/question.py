"""A family with conditions and weights, stated in as few statistics as possible."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import Model, Restated
from fairdraw.engine.statistic import Affine, Conditions, Measure, Weights, passing_all
from fairdraw.engine.tables.factors import Powers
from fairdraw.engine.values import Values
from fairdraw.errors import NoMethodError
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import Cache, cached_property

SECONDS_BEFORE_LISTING = 2  # A table this quick is taken without pricing a listing.


def _reduced(model: Model, name: str) -> Affine:
    return model.support(name).same_as or Affine(name)


@dataclass(frozen=True)
class Question:
    """A model with conditions that some member fails, and weights that tell members apart."""

    model: Model
    conditions: Conditions
    weights: Weights
    constant: Powers = ()  # What the weights that were left out multiply every member by.
    is_empty: bool = False  # By simple arithmetic. False proves nothing.
    filters: tuple[Measure, ...] = ()  # The user's own functions, which must all hold.

    @classmethod
    def of(
        cls,
        model: Model,
        conditions: Iterable[tuple[str, Values]] = (),
        weights: Iterable[tuple[str, Fraction]] = (),
        constant: Powers = (),
    ) -> "Question":
        allowed: dict[str, Values] = {}
        for statistic, values in conditions:
            name, scale, offset = _reduced(model, statistic)
            if model.statistics[name].is_whole:
                values = values.solved(scale, offset)
            allowed[name] = model.allowed(name, allowed) & values
        factors: dict[str, Fraction] = {}
        for statistic, weight in weights:
            name, scale, offset = _reduced(model, statistic)
            constant += ((weight, offset),)
            if (value := model.allowed(name, allowed).only) is None:
                factors[name] = factors.get(name, 1) * weight**scale
            else:
                constant += ((weight, scale * value),)
        return cls(
            model,
            {s: allowed[s] for s in sorted(allowed) if allowed[s] != model.allowed(s, {})},
            {s: factors[s] for s in sorted(factors) if factors[s] != 1},
            constant,
            not all(allowed.values()) or model.is_empty(allowed),
        )

    @property
    def statistics(self) -> list[str]:
        return sorted({*self.conditions, *self.weights})

    def is_additive(self, statistic: str) -> bool:
        return self.model.support(statistic).is_additive

    def has_formula(self, statistic: str) -> bool:
        """Tell whether the members can be counted by this statistic alone, without listing them."""
        support = self.model.support(statistic)
        return bool(support.counts(self.allowed(statistic)) or support.at_most(1))

    def allowed(self, statistic: str) -> Values:
        return self.model.allowed(statistic, self.conditions)

    def affine(self, statistic: str) -> Affine:
        """Express a statistic by the one that determines it. A constant has the scale 0."""
        name, scale, offset = reduced = _reduced(self.model, statistic)
        value = self.allowed(name).only
        return reduced if value is None else Affine(name, 0, scale * value + offset)

    def keeping(self, statistics: Collection[str]) -> "Question":
        return replace(
            self,
            conditions={s: each for s, each in self.conditions.items() if s in statistics},
            weights={s: each for s, each in self.weights.items() if s in statistics},
        )

    def without(self, statistic: str) -> "Question":
        return self.keeping(set(self.statistics) - {statistic})

    def restated(self, found: Restated) -> "Question":
        weights = ((found.renamed.get(name, name), each) for name, each in self.weights.items())
        return Question.of(found.model, found.conditions.items(), weights, self.constant)

    def at_most(self, statistic: str, value: int) -> "Question | None":
        """Return this question with a bound built into its model, if the model can do that."""
        span = self.model.allowed(statistic, {})
        if (found := self.model.support(statistic).at_most(value)) is None:
            return None
        if not span.low <= value < span.high:
            return replace(self, is_empty=self.is_empty or value < span.low)
        conditions = [*self.conditions.items(), *found.conditions.items()]
        return Question.of(found.model, conditions, self.weights.items(), self.constant)

    def simplest(self, statistics: Sequence[str]) -> "Question":
        """Simplify as far as possible, while these statistics keep their names and values too."""
        found = self.model.simplified(self.conditions, [*self.statistics, *statistics])
        return self.restated(found).simplest(statistics) if found and not found.renamed else self

    def values(self, statistics: Sequence[str], rows: Array) -> Array:
        """Measure some rows, and return an array with a column for each statistic."""
        if not (statistics and len(rows)):
            return np.zeros((len(rows), len(statistics)), np.int64)
        return np.column_stack([self.model.statistics[name].measure(rows) for name in statistics])

    def holds(self, rows: Array) -> Array:
        """Tell which members of the model meet the conditions and pass the user's functions."""

        def meets(name: str, rows: Array) -> Array:
            return self.conditions[name].holds(self.model.statistics[name].measure(rows))

        # Additive statistics are quick to measure, so they come first.
        names = sorted(self.conditions, key=self.is_additive, reverse=True)
        return passing_all([*(partial(meets, name) for name in names), *self.filters], rows)

    def decompositions(
        self, statistics: Sequence[str], unmet: Collection[str] = ()
    ) -> list[Decomposition]:
        """Return those that know these statistics, restricted by all conditions but the `unmet`.

        The statistics must include all that have conditions.
        """
        if not all(map(self.is_additive, statistics)):
            return []
        met = {name: values for name, values in self.conditions.items() if name not in unmet}
        offered = self.model.decompositions(statistics, self.conditions)
        return [decomposition.restricted(met) for decomposition in offered]

    def is_shown_empty(self) -> bool:
        """Try for some seconds to prove that there is no member, at a size too large to count."""
        if self.model.is_empty(self.conditions, is_thorough=True):
            return True
        additive = {name: each for name, each in self.conditions.items() if self.is_additive(name)}
        with suppress(NoMethodError):
            offered = self.model.decompositions(list(additive), additive) if additive else ()
            return any(decomposition.cannot_meet(additive) for decomposition in offered)
        return False

    @cached_property
    def kept(self) -> Cache:
        """This cache holds what has been built for the question, such as its order."""
        return Cache()
