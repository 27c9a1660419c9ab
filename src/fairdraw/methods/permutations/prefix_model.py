"""The members of any family of permutations that start with given values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairdraw.engine.counts import CountPlan, factorial_bits, product
from fairdraw.engine.first_letters import StartingWith
from fairdraw.engine.model import BestSampler, Model, Subfamily, Superset, Support
from fairdraw.engine.order import Order
from fairdraw.engine.paths import Paths
from fairdraw.engine.prefixes import ByPrefixes, Completions
from fairdraw.engine.sampler import Mapped, Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.methods.permutations.direct import Shuffle
from fairdraw.methods.permutations.model import PermutationModel
from fairdraw.objects import permutation_kernels
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True)
class PrefixModel(Subfamily):
    """The members of `within` that start with `prefix`, which fixes their first index letters."""

    n: int
    within: Model
    prefix: tuple[int, ...]

    @property
    def whole(self) -> Model:
        return self.within

    def resized(self, n: int) -> Model:
        n = max(n, *self.prefix)  # No smaller size could hold the prefix.
        return PrefixModel(n, self.within.resized(n), self.prefix)

    def support(self, statistic: str) -> Support:
        is_additive = self.within.support(statistic).is_additive
        return super().support(statistic)._replace(is_additive=is_additive)

    @cached_property
    def _letters(self) -> list[int]:
        """The start of the indexword: how many unused values lie below each entry."""
        values = np.array(self.prefix)
        among_themselves = (values.argsort().argsort() + 1).astype(np.int32)
        later_and_lower = permutation_kernels.indexword(among_themselves)
        return (values - among_themselves + later_and_lower).tolist()

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> Iterator[Paths]:
        for found in self.within.decompositions(statistics, conditions):
            if isinstance(found, Paths) and found.is_in_order:
                yield replace(found, graph=StartingWith(found.graph, self._letters))

    def orders(self) -> Iterator[Order]:
        for order in self.within.orders():
            if isinstance(order, ByPrefixes):
                yield Completions(order, self.prefix)
        yield from super().orders()

    def supersets(self) -> Iterator[Superset]:
        yield Superset(self.within, self._has_the_prefix)
        for larger in self.within.supersets():
            yield larger._replace(model=replace(self, within=larger.model))

    def _has_the_prefix(self, rows: Array) -> Array:
        return (rows[:, : len(self.prefix)] == self.prefix).all(axis=1)

    @property
    def _is_otherwise_free(self) -> bool:
        return isinstance(self.within, PermutationModel) and self.within.is_free

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if self._is_otherwise_free:
            rest = self.n - len(self.prefix)
            yield product(factorial_bits(rest), lambda fmpz: fmpz.fac_ui(rest))

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if self._is_otherwise_free and not weights and self.n > len(self.prefix):
            yield Mapped(Shuffle(self.n - len(self.prefix)), self.n, self._completed)

    def _completed(self, endings: Array) -> Array:
        unused = np.delete(np.arange(1, self.n + 1), np.array(self.prefix) - 1)
        return np.hstack([np.tile(self.prefix, (len(endings), 1)), unused[endings - 1]])

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        return self.within.is_empty(conditions, is_thorough)
