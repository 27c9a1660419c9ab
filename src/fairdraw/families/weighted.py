"""A family whose members have unequal chances."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

from fairdraw.engine.problem import Problem
from fairdraw.engine.tables.factors import bits_of, fraction_cost, product_of, require_small_weights
from fairdraw.families.conditions import show_keywords, show_weight
from fairdraw.families.law import Law, T, kind_of, looser_than, solver_of
from fairdraw.kinds.kind import Kind
from fairdraw.measures.selection import measured
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import LimitKeywords, SamplingKeywords, one_job, spelled_out


@dataclass(frozen=True, repr=False)
class Weighted(Law[T]):
    """The members of `family`, each with a chance in proportion to its weight.

    `Family.weighted` gives one. It samples as a family does, and has no ranks. The Ewens law on
    permutations has a weight on cycles, and the Mallows law one on inversions:

    >>> import fairdraw as fd
    >>> mallows = fd.Permutations(3).weighted(inversions=0.5)
    >>> mallows.total_weight(), mallows.chance([3, 2, 1])
    (Fraction(21, 8), Fraction(1, 21))
    """

    n: int
    family: Any
    _weights: tuple[tuple[str, Fraction], ...]

    @property
    def _kind(self) -> Kind:
        return kind_of(self.family)

    def _problem(self) -> Problem:
        return solver_of(self.family).problem._replace(weights=self._weights)

    def _distinct(self, size: int, options: SamplingKeywords) -> Array:
        raise ValueError("distinct samples are uniform, so a law with weights cannot give them")

    def _looser(self) -> Iterator[tuple[str, Law[T]]]:
        for part, family in looser_than(self.family):
            yield part, replace(self, family=family)
        for name, _ in self._weights:
            others = tuple(each for each in self._weights if each[0] != name)
            yield f"the weight on {name}", replace(self, _weights=others)

    @property
    def letters(self) -> tuple[Any, ...]:
        """The letters of the family, if its members are words."""
        return self.family.letters

    @spelled_out
    def total_weight(self, **limits: Unpack[LimitKeywords]) -> Fraction:
        """Return the exact sum of all the members' weights."""
        with one_job("counting", limits) as allowed:
            return Fraction(self._solver.total_weight(allowed))

    @spelled_out
    def chance(self, member: Any, **limits: Unpack[LimitKeywords]) -> Fraction:
        """Return the exact chance of an object, which is 0 if it is not in the family."""
        with one_job("counting", limits) as allowed:
            member = self._member_of_job(member)
            if member not in self.family:
                return Fraction(0)
            total = self._solver.total_weight(allowed)
            values = measured(self._kind, member, list(dict(self._weights)))
            powers = tuple((weight, int(values[name])) for name, weight in self._weights)
            require_small_weights(fraction_cost(bits_of(powers)))
            return product_of(powers) / total

    def __repr__(self) -> str:
        shown = show_keywords({name: show_weight(weight) for name, weight in self._weights})
        return f"{self.family}.weighted({shown})"
