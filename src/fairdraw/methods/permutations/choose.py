"""Which graph, formula and sampler a family of permutations uses."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fairdraw.engine.counts import Count, constant
from fairdraw.engine.derived import Mapped
from fairdraw.engine.model import Model
from fairdraw.engine.order import Order
from fairdraw.engine.ranks import RandomRank
from fairdraw.engine.sampler import NothingToDraw, Sampler, cheapest
from fairdraw.methods.permutations.cuts import MinimumCuts
from fairdraw.methods.permutations.direct import Increasing, Shuffle, Valley
from fairdraw.methods.permutations.formulas import permutation_formula
from fairdraw.methods.permutations.halving import Halving
from fairdraw.methods.permutations.indexwords import AllIndexwords, Indexwords
from fairdraw.methods.permutations.up_down import UpDownTable
from fairdraw.methods.permutations.windows import (
    MONOTONE,
    UNIMODAL,
    surely_no_permutation,
    up_down_words,
)
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime.arguments import Array

# Each pattern of length 3 as an image of 123 or 132: (which of the two, reverse, complement).
_IMAGES = {
    (0, 1, 2): (0, False, False),
    (2, 1, 0): (0, False, True),
    (0, 2, 1): (1, False, False),
    (1, 2, 0): (1, True, False),
    (2, 0, 1): (1, False, True),
    (1, 0, 2): (1, True, True),
}


@dataclass(frozen=True)
class PermutationModel(Model):
    """`patterns` are avoided consecutively, and none is longer than n."""

    n: int
    patterns: tuple[Pattern, ...]
    descent_set: frozenset[int] | None
    kind = "permutation"

    def resized(self, n: int) -> Self:
        patterns = tuple(pattern for pattern in self.patterns if len(pattern) <= n)
        if self.descent_set is None or n < 2:
            return replace(self, n=n, patterns=patterns, descent_set=None)
        descent_set = frozenset(position for position in self.descent_set if position < n)
        return replace(self, n=n, patterns=patterns, descent_set=descent_set)

    def order(self) -> Order:
        if not self.patterns and self.descent_set is None:
            return Order(AllIndexwords(self.n))
        return Order(Indexwords(self.n, self.patterns, self.descent_set))

    def formula(self) -> Count | None:
        if surely_no_permutation(self.n, self.patterns, self.descent_set):
            return constant(0)
        if self.descent_set is None:
            return permutation_formula(self.n, self.patterns)
        return constant(1) if len(self.descent_set) in (0, self.n - 1) else None

    def sampler(self, order: Order) -> Sampler:
        rules = self.n, self.patterns, self.descent_set
        if direct := self._direct_sampler():
            return direct
        if up_down_words(self.patterns) is None:
            table = RandomRank(order)
            return cheapest(Halving(*rules, fallback=table), table)
        up_down = UpDownTable(*rules)
        if not self.patterns:
            return up_down
        # A table is built once, while halving pays for every sample.
        return cheapest(up_down, Halving(*rules, fallback=up_down), later_penalty=30)

    def _direct_sampler(self) -> Sampler | None:
        n, patterns, descent_set = self.n, self.patterns, self.descent_set
        if surely_no_permutation(n, patterns, descent_set):
            return NothingToDraw(n)
        if descent_set is not None:
            monotone = len(descent_set) in (0, n - 1)
            return _mirrored(Increasing(n), reverse=bool(descent_set)) if monotone else None
        if not patterns:
            return Shuffle(n)
        if (words := up_down_words(patterns)) in MONOTONE:
            return _mirrored(Increasing(n), reverse=words == {"u"})
        if words in UNIMODAL:
            return _mirrored(Valley(n), complement=words == {"du"})
        if len(patterns) == 1 and patterns[0] in _IMAGES:
            base, reverse, complement = _IMAGES[patterns[0]]
            return _mirrored(MinimumCuts(n, base), reverse=reverse, complement=complement)
        return None


def _mirrored(source: Sampler, *, reverse: bool = False, complement: bool = False) -> Sampler:
    """Permutations read backwards, upside down, or both."""

    def mirror(rows: Array) -> Array:
        if complement:
            np.subtract(source.n + 1, rows, out=rows)
        return rows[:, ::-1] if reverse else rows

    return Mapped(source, source.n, mirror) if reverse or complement else source
