"""All permutations or partitions whose cycles or blocks have allowed sizes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Model, Restated, Subfamily, Superset, Support
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.values import Values
from fairdraw.methods.sizes.counts import count_with_sizes
from fairdraw.methods.sizes.decomposition import ByParts
from fairdraw.methods.sizes.extremes import wrong_sizes
from fairdraw.methods.sizes.parts import PartKind
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Cost, Limits

_MOST_VALUES = 10**4


@dataclass(frozen=True)
class SizedModel(Subfamily):
    """The members of `unrestricted`, all permutations or partitions, whose parts have `sizes`."""

    n: int
    unrestricted: Model
    kind: PartKind
    sizes: Values  # From 1 to n at most.

    @classmethod
    def of(cls, unrestricted: Model, kind: PartKind) -> Self:
        return cls(unrestricted.n, unrestricted, kind, Values(1, unrestricted.n))

    @property
    def whole(self) -> Model:
        return self.unrestricted

    def within(self, sizes: Values) -> Self:
        return replace(self, sizes=self.sizes & sizes)

    def resized(self, n: int) -> Self:
        return replace(self, n=n, unrestricted=self.whole.resized(n)).within(Values(1, n))

    def holds(self, rows: Array) -> Array:
        return wrong_sizes(rows, self.sizes) == 0

    def supersets(self) -> Iterator[Superset]:
        yield Superset(self.whole, self.holds)

    def support(self, statistic: str) -> Support:
        support, kind, sizes = super().support(statistic), self.kind, self.sizes
        if not (self.n and sizes):
            return support
        if statistic == kind.singles:
            span = Values(0, 0) if 1 not in sizes else support.span
            return support._replace(span=span, is_additive=True)
        if statistic == kind.number:
            fewest, most = -(-self.n // sizes.high), self.n // sizes.low
            ends = [kind.value_of(end, self.n) for end in (fewest, max(fewest, most))]
            return support._replace(span=Values(min(ends), max(ends)), is_additive=True)
        return self.with_extremes(support, statistic)

    def with_extremes(self, support: Support, statistic: str) -> Support:
        """Add the methods for the greatest or the least size, if the statistic is one of those."""
        if statistic not in (self.kind.greatest, self.kind.least) or not self.n:
            return support
        span, counts = Values(self.sizes.low, self.sizes.high), partial(self._counts, statistic)
        if statistic == self.kind.least:
            return support._replace(span=span, counts=counts)
        return support._replace(
            span=span,
            counts=counts,
            at_most=lambda size: Restated(self.within(Values(1, size)), {}),
        )

    def _counts(self, extreme: str, values: Values) -> CountPlan:
        """Count those whose sizes stay within each value, less those that stay short of it."""
        if values.how_many > _MOST_VALUES:
            return CountPlan(UNREACHABLE, dict)
        step = 1 if extreme == self.kind.least else -1

        def within(bound: int) -> CountPlan:
            sizes = self.sizes & (Values(bound, self.n) if step > 0 else Values(1, bound))
            return count_with_sizes(self.n, sizes, self.kind, USUAL_LIMITS)

        plans = {v: within(v) for value in values.whole() for v in (value, value + step)}

        def compute() -> dict[int, int]:
            found = {bound: plan.compute() for bound, plan in plans.items()}
            return {value: found[value] - found[value + step] for value in values.whole()}

        seconds, memories, *_ = zip(*(plan.cost for plan in plans.values()), strict=True)
        return CountPlan(Cost(sum(seconds), max(memories)), compute)

    def by_parts(self, statistics: Sequence[str]) -> list[ByParts]:
        """Return the decomposition into parts, if it knows all these statistics."""
        knows_them = {self.kind.number, self.kind.singles}.issuperset(statistics)
        return [ByParts(self.n, self.kind, self.sizes, statistics)] if knows_them and self.n else []

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterator[Decomposition]:
        yield from self.by_parts(statistics)

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        yield count_with_sizes(self.n, self.sizes, self.kind, limits)
        if not self.sizes:
            return
        for parts in self.by_parts(()):
            yield parts.totals({}, {}, limits).then(lambda found: found.get((), 0))

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        return (parts.sampler(weights) for parts in self.by_parts(list(weights)))

    def without_singles(self, conditions: Conditions) -> Restated | None:
        """Restate a ban on single points as a smaller set of sizes."""
        is_banned = conditions.get(self.kind.singles) == Values(0, 0) and 1 in self.sizes
        return Restated(self.within(Values(2, self.n)), conditions) if is_banned else None

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        """Check that some number of parts spans n, and that what divides all sizes divides n."""
        if not (self.n and self.sizes):
            return bool(self.n)
        low, high = self.sizes.low, self.sizes.high
        divisor = math.gcd(*map(int, self.sizes.listed or [low, self.sizes.step * (low < high)]))
        return bool(self.n % divisor) or self.n // low * high < self.n
