"""The null models of `like` that keep more of an RNA than the values of some statistics."""

from dataclasses import dataclass

from fairdraw.engine.problem import Problem
from fairdraw.families.family import Family
from fairdraw.families.rna import RNAStructures, rules_of
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.structures import MATCHING
from fairdraw.methods.diagrams.measures import stack_lengths
from fairdraw.methods.rna.model import FixedStacksModel
from fairdraw.methods.rna.rearrangements import Inventory, RearrangementModel
from fairdraw.objects.matching import Matching
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.memo import cached_property

_FIXED_SIZE = "the observed structure fixes the size, so there are no other counts"


@dataclass(frozen=True, repr=False)
class WithStackLengths(Family[Matching]):
    _parent: RNAStructures
    _lengths: tuple[int, ...]  # Increasing, and at least one.

    @property
    def _kind(self) -> Kind:
        return MATCHING

    def _at_size(self, n: int) -> Family[Matching]:
        raise ValueError(_FIXED_SIZE)

    def _problem(self) -> Problem:
        lengths = self._lengths
        return Problem(
            FixedStacksModel(rules_of(self._parent), sum(lengths), len(lengths), lengths)
        )

    def _broken_rule(self, candidate: Matching) -> str | None:
        if (lengths := stack_lengths(candidate.to_array())) != self._lengths:
            return f"its stacks have the lengths {brief(lengths)}, not {brief(self._lengths)}"
        return self._parent.violation(candidate)

    def __repr__(self) -> str:
        return f"<{self._parent} with stacks of {brief(list(self._lengths))}>"


@dataclass(frozen=True, repr=False)
class WithParts(Family[Matching]):
    _structure: Matching

    @property
    def _kind(self) -> Kind:
        return MATCHING

    @cached_property
    def _inventory(self) -> Inventory:
        return Inventory.of(self._structure.to_array()).sorted()

    def _at_size(self, n: int) -> Family[Matching]:
        raise ValueError(_FIXED_SIZE)

    def _problem(self) -> Problem:
        return Problem(RearrangementModel(self.n, self._inventory))

    def _broken_rule(self, candidate: Matching) -> str | None:
        what = "outer loop", "inner loops and knots", "lengths of stacks"
        parts = zip(what, Inventory.of(candidate.to_array()).sorted(), self._inventory, strict=True)
        return next((f"it differs in its {name}" for name, its, ours in parts if its != ours), None)

    def __repr__(self) -> str:
        return f"like({brief(self._structure)}, keep='parts')"
