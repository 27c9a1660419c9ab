"""The members of some sizes that a grammar derives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.lattice import SIZE, Coset, coset_of
from fairdraw.engine.grammars.order import DerivationCodec
from fairdraw.engine.grammars.rules import Grammar
from fairdraw.engine.model import Model, Support
from fairdraw.engine.statistic import Conditions, StatisticTable
from fairdraw.runtime.memo import PickledByFields, cached_property


class GrammarRules(PickledByFields, ABC):
    """A frozen dataclass of what a user wrote. It pickles without what it has built from that."""

    @property
    @abstractmethod
    def grammar(self) -> Grammar: ...

    @property
    @abstractmethod
    def statistics(self) -> StatisticTable: ...

    @cached_property
    def additive(self) -> frozenset[str]:
        """The statistics that are sums of the grammar's gains. Others are measured on rows."""
        return self.grammar.gained()

    @abstractmethod
    def codec(self, n: int) -> DerivationCodec:
        """Return the bijection to rows, for members whose size is at most n."""


@dataclass(frozen=True)
class GrammarModel(Model):
    n: int  # The largest size, which may not be the width of a row.
    sizes: range
    rules: GrammarRules

    @property
    def statistics(self) -> StatisticTable:
        return self.rules.statistics

    @property
    def width(self) -> int:
        return self.rules.codec(self.n).width

    def resized(self, n: int) -> Self:
        # With its neighbours, so that a periodic grammar is not taken for an empty one.
        return replace(self, n=n, sizes=range(max(0, n - max(8, len(self.sizes))), n + 1))

    def support(self, statistic: str) -> Support:
        if statistic not in self.rules.additive:
            return Support()
        if self._coset is None:
            return Support(is_additive=True)
        span = self._coset.among(statistic, self._derivations().bounds(statistic))
        return Support(span, self._coset.same_as(statistic), is_additive=True)

    @cached_property
    def _coset(self) -> Coset | None:
        """Return a coset that holds the members' statistics, or None if no size fits it."""
        return coset_of(self.rules.grammar).where({} if self.sizes[1:] else {SIZE: self.sizes[0]})

    def _derivations(self, statistics: Sequence[str] = ()) -> Derivations:
        return Derivations(self.rules.grammar, self.sizes, self.rules.codec(self.n), statistics)

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> list[Derivations]:
        return [self._derivations(statistics)]

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        if not all(self.support(name).is_additive for name in conditions):
            return None
        (derivations,) = self.decompositions(list(conditions), conditions)
        return derivations.restricted(conditions).counts_by_size()

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        fixed = {name: each.low for name, each in conditions.items() if each.only is not None}
        if (fixed or is_thorough) and not (self._coset and self._coset.where(fixed)):
            return True
        return is_thorough and self._derivations().sizes_with_members(self.sizes) == []

    def why_empty(self) -> str | None:
        return self._derivations().why_empty()
