"""The partitions of n into some sizes. A row has the parts from the largest, and then zeros."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, takewhile

import numpy as np

from fairdraw.engine.counts import Count, CountPlan, flint_integer
from fairdraw.engine.model import BestSampler, Model, Restated, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.sampler import Mapped, Sampler
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable, Weights
from fairdraw.engine.values import Values
from fairdraw.errors import NoMethodError
from fairdraw.methods.integer_partitions.boltzmann import Boltzmann
from fairdraw.methods.integer_partitions.graph import Multiplicities, partition_bits
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import cached_property

_LARGEST_GRAPH = 10**7
_BITS_OF_A_PROOF = 2**32
_STEEPEST_WEIGHT = 2**40

STATISTICS = StatisticTable(
    "integer partition",
    {
        "parts": Statistic(lambda rows: np.count_nonzero(rows, axis=1)),
        "largest_part": Statistic(lambda rows: rows[:, :1].sum(axis=1)),
    },
)


@dataclass(frozen=True)
class IntegerPartitionModel(Model):
    n: int
    part_sizes: Values  # From 1 to n.
    is_strict: bool

    @property
    def statistics(self) -> StatisticTable:
        return STATISTICS

    @cached_property
    def _sizes(self) -> Sequence[int]:
        sizes = self.part_sizes.whole()
        return sizes if isinstance(sizes, range) else list(sizes)

    @property
    def _has_every_size(self) -> bool:
        return self.part_sizes.how_many == self.n

    def resized(self, n: int) -> "IntegerPartitionModel":
        return replace(self, n=n, part_sizes=self.part_sizes & Values(1, n))

    def support(self, statistic: str) -> Support:
        n, allowed = self.n, self.part_sizes
        if not allowed:
            return Support(Values(0, 0), is_additive=True)
        if statistic == "largest_part":
            span = Values(allowed.low, allowed.high)
            return Support(span, is_additive=True, at_most=self._with_parts_up_to)
        most = n // allowed.low
        if self.is_strict:
            most = min(most, allowed.how_many, (math.isqrt(8 * n + 1) - 1) // 2)
        return Support(Values(-(-n // allowed.high), most), is_additive=True)

    def _with_parts_up_to(self, largest: int) -> Restated:
        return Restated(replace(self, part_sizes=self.part_sizes & Values(1, largest)), {})

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        if self.n > _LARGEST_GRAPH:
            raise NoMethodError(
                "this needs a table of partitions, which reaches only some thousands"
            )
        return [Paths(Multiplicities(self.n, self._sizes, self.is_strict, statistics), statistics)]

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if self._has_every_size:
            bits = partition_bits(self.n)
            terms = math.sqrt(self.n) if self.is_strict else 1
            seconds = terms * (prices.CALL + 10 * bits * math.log2(bits + 1) * prices.FLINT_BIT)
            yield CountPlan(Cost(seconds, 100 * bits), self._by_rademacher)
        yield self._by_product().then(lambda counts: counts[-1])

    def _by_rademacher(self) -> Count:
        """Use FLINT's p(n). Distinct parts have the series P(x) / P(x^2), which Euler expanded."""
        total = flint_integer()(self.n).partitions_p()
        if not self.is_strict:
            return total
        for k in takewhile(lambda k: k * (3 * k - 1) <= self.n, count(1)):
            for rest in (self.n - k * (3 * k - 1), self.n - k * (3 * k + 1)):
                if rest >= 0:
                    total += (-1) ** k * flint_integer()(rest).partitions_p()
        return total

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        return None if conditions else self._by_product()

    def _by_product(self) -> CountPlan:
        """Plan the product of 1 + x^i, or of 1 / (1 - x^i), over the sizes i."""
        n, factors = self.n, self.part_sizes.how_many

        def compute() -> list[int]:
            counts = np.zeros(2 * n + 1, object)
            counts[0] = 1
            with progress.task("counting", factors) as advance:
                for size in self._sizes:
                    if self.is_strict:
                        counts[size : n + 1] = counts[size : n + 1] + counts[: n + 1 - size]
                    else:
                        table = counts[: (n // size + 1) * size].reshape(-1, size)
                        table[:] = table.cumsum(axis=0)
                    advance(1)
            return counts[: n + 1].tolist()

        bits = min(partition_bits(n), factors * math.log2(n + 2))
        return CountPlan(
            Cost(factors * n * prices.sum_of(bits), 4 * n * prices.bytes_of(bits)), compute
        )

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        weight = weights.get("parts", Fraction(1))
        is_moderate = 1 / _STEEPEST_WEIGHT < weight < _STEEPEST_WEIGHT
        if weights.keys() - {"parts"} or not (is_moderate and self.n and self._has_members):
            return
        if self.is_strict and self._has_every_size and not weights:
            odd = Boltzmann(self.n, range(1, self.n + 1, 2), False, weight)
            yield Mapped(odd, self.n, _by_glaisher)
        else:
            yield Boltzmann(self.n, self._sizes, self.is_strict, weight)

    @cached_property
    def _has_members(self) -> bool | None:
        """Tell whether the sizes can make up n, or give None if that takes too long to find."""
        n, sizes = self.n, self._sizes
        if not n or n in self.part_sizes:
            return True
        if not sizes or n % math.gcd(*(sizes[:2] if isinstance(sizes, range) else sizes)):
            return False
        if sizes[0] == 1 and not self.is_strict:
            return True
        sums, spent = 1, 0  # A bit for each sum.
        for size in sizes:
            while size <= n:
                if (spent := spent + 4 * n) > _BITS_OF_A_PROOF:
                    return None
                sums = (sums | sums << size) & ((2 << n) - 1)
                size = n + 1 if self.is_strict else 2 * size
            if sums >> n:
                return True
        return False

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        return self._has_members is False

    def why_empty(self) -> str | None:
        if self._has_members is False:
            return f"no {'distinct ' * self.is_strict}parts of these sizes add up to {self.n:,}"
        return None


def _by_glaisher(rows: Array) -> Array:
    """Turn partitions into odd parts into strict ones, by merging equal parts two at a time."""
    for row in rows:
        sizes, copies = np.unique(row[row > 0], return_counts=True)
        powers = 1 << np.arange(int(copies.max()).bit_length())
        parts = (copies[:, None] & powers) * sizes[:, None]
        parts = np.sort(parts[parts > 0])[::-1]
        row[: copies.sum()] = 0
        row[: len(parts)] = parts
    return rows
