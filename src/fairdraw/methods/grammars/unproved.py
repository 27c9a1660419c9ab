"""The strings of a grammar that is not known to be unambiguous.

A derivation that is kept with the chance 1 / (its string's parses) gives a uniform string, so even
an ambiguous grammar is sampled exactly. Counts and ranks need one parse for each string.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairdraw.engine.chance.streams import big_below
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.order import DerivationOrder
from fairdraw.engine.model import BestSampler, Support
from fairdraw.engine.order import Order
from fairdraw.engine.rejection import Rejection
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.errors import AmbiguityError
from fairdraw.methods.grammars.model import GrammarModel
from fairdraw.methods.grammars.parsing import seconds_to_count_parses
from fairdraw.methods.grammars.string_rules import StringRules
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS

_LONGEST_SEARCHED, _TRIED_AT_EACH_SIZE = 40, 12
_SECONDS_WORTH_A_HINT = 1
_OWN_WORD = "if each has only one parse, say so with unambiguous=True (--unambiguous)"


@dataclass(frozen=True)
class UnprovedModel(GrammarModel):
    """The strings of a grammar that may be ambiguous."""

    rules: StringRules

    def support(self, statistic: str) -> Support:
        if statistic not in self.rules.additive:
            return Support()
        return Support(self._derivations([statistic]).bounds(statistic))

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> list[Derivations]:
        return []

    def orders(self) -> Iterator[Order]:
        raise AmbiguityError(self._ambiguity)

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        raise AmbiguityError(self._ambiguity)

    def why_uncountable(self) -> str:
        return self._ambiguity

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        seconds = seconds_to_count_parses(self.rules.grammar, self.n)

        def coin(rows: Array, streams: Array) -> Array:
            if len(rows) * seconds > _SECONDS_WORTH_A_HINT:
                self.rules.grammar.kept.get(" hint", self._hint)
            counts = (self.rules.parses(row).total for row in rows)
            return np.array([not big_below(*each) for each in zip(streams, counts, strict=True)])

        source = best(GrammarModel(self.n, self.sizes, self.rules), weights)
        yield Rejection(
            source,
            lambda rows: np.ones(len(rows), bool),
            coin=coin,
            seconds_a_test=seconds,
            chances=lambda rows: [1 / self.rules.parses(row).total for row in rows],
        )

    def _hint(self) -> bool:
        if self._ambiguity.endswith(_OWN_WORD):
            warnings.warn(
                "sampling is slow, since the grammar is not known to be unambiguous and every "
                f"string's parses are counted; {_OWN_WORD}",
                stacklevel=1,
            )
        return True

    @property
    def _ambiguity(self) -> str:
        return self.rules.grammar.kept.get(" ambiguity", self._search)

    def _search(self) -> str:
        grammar, limits = self.rules.grammar, USUAL_LIMITS
        for size in range(_LONGEST_SEARCHED + 1):
            if _TRIED_AT_EACH_SIZE * seconds_to_count_parses(grammar, size) > 0.3:
                break
            order = DerivationOrder(grammar, range(size, size + 1), self.rules.codec(size), {})
            total = order.total(limits)
            spread = {total * i // _TRIED_AT_EACH_SIZE for i in range(_TRIED_AT_EACH_SIZE) if total}
            for row in order.unrank(sorted(spread), limits):
                if (parses := self.rules.parses(row).total) > 1:
                    text = "".join(self.rules.alphabet[place] for place in row.tolist())
                    return (
                        f"the grammar is ambiguous: {text!r} has {parses} parses, so its strings "
                        "cannot be counted or ranked, and are sampled only at lengths where they "
                        "have few parses"
                    )
        return (
            "the grammar is not known to be unambiguous, so its strings can be sampled, but not "
            f"counted or ranked; {_OWN_WORD}"
        )

    def resized(self, n: int) -> Any:
        return replace(super().resized(n), sizes=range(n, n + 1))
