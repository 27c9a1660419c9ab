"""Permutations or partitions with allowed sizes, by their numbers of parts and of single points.

Let T(m, p) count the objects on m points with p parts, and let a(k) be 1 if the size k is allowed.
Differentiating the exponential generating function gives

    T(m + 1, p) = g T(m, p) + sum over e of (a(e + 1) - a(e)) ways(m, e) T(m - e, p - 1),

where g is m for cycles and p for blocks. So each end of a run of sizes costs one term. These are
the associated Stirling numbers. Single points are set aside first, in C(n, j) ways for j.
"""

import math
from bisect import bisect
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.chance.streams import big_below
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.tables.factors import WholeWeights, scaled
from fairdraw.engine.values import Values
from fairdraw.errors import EmptyFamilyError
from fairdraw.methods.sizes import size_kernels
from fairdraw.methods.sizes.parts import PartKind
from fairdraw.methods.sizes.sampler import SizeBySize
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.integers import one_for
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo, cached_property


class _Row(NamedTuple):
    """The numbers T(m, p) of one m, for successive p."""

    first: int
    counts: Array

    def at(self, parts: int) -> Any:
        return self.counts[parts - self.first] if 0 <= parts - self.first < len(self.counts) else 0

    def add(self, other: "_Row", shift: int, factor: Any) -> None:
        """Add a multiple of another row, with each of its counts moved up by `shift` parts."""
        offset = other.first + shift - self.first
        start, stop = max(0, offset), min(len(self.counts), offset + len(other.counts))
        if start < stop:
            self.counts[start:stop] += other.counts[start - offset : stop - offset] * factor


class _Class(NamedTuple):
    """The members with so many single points set aside, and so many other parts."""

    singles: int
    parts: int
    weight: Any


@dataclass(frozen=True)
class ByParts(Decomposition):
    """Builds an object part by part, so it knows the numbers of parts and of single points."""

    n: int
    kind: PartKind
    sizes: Values
    statistics: Sequence[str]
    conditions: Conditions = field(default_factory=dict)

    def restricted(self, conditions: Conditions) -> "ByParts":
        narrowed = {name: self.bounds(name) & values for name, values in conditions.items()}
        return replace(self, conditions={**self.conditions, **narrowed})

    def bounds(self, statistic: str) -> Values:
        return self.conditions.get(statistic, Values(0, self.n))

    def sampler(self, weights: Weights) -> Sampler:
        if self.conditions:
            return ByExactCounts(self, weights)
        each, single = (Fraction(weights.get(name, 1)) for name in self.kind[1:3])
        each = each if self.kind.are_cycles else 1 / each
        return SizeBySize(self.n, self.sizes, self.kind.are_cycles, each, single)

    def totals(self, by: Conditions, weights: Weights, limits: Limits) -> CountPlan:
        chosen, whole = self.restricted(by), self.whole_weights(weights)

        def compute() -> dict[Any, int]:
            found = defaultdict[Any, int](int)
            for singles, parts, weight in chosen.classes(chosen.rows(), weights):
                values = self._values(singles, parts)
                found[tuple(values[name] for name in by)] += int(weight)
            return found

        entries = math.prod(values.how_many for values in by.values())
        plan = CountPlan(chosen.cost(whole, keeps_rows=False), compute)
        return scaled(plan, whole.unit(1) if weights else (), entries)

    @cached_property
    def larger_sizes(self) -> Values:
        """The sizes of the parts that are not set aside."""
        is_counted = self.kind.singles in self.statistics
        return self.sizes & Values(2, self.n) if is_counted else self.sizes

    @property
    def counts_parts(self) -> bool:
        """Tell whether T keeps the numbers of parts apart, as it always must for blocks."""
        return self.kind.number in self.statistics or not self.kind.are_cycles

    @cached_property
    def _singles(self) -> Values:
        if self.kind.singles not in self.statistics:
            return Values(0, 0)
        return self.bounds(self.kind.singles) & Values(0, self.n if 1 in self.sizes else 0)

    def _window(self, m: int) -> range:
        """Return the numbers of parts on m points that can still meet the conditions."""
        if not (self.counts_parts and m and (sizes := self.larger_sizes)):
            return range(1)
        number = self.bounds(self.kind.number)
        fewest, most = sorted(self.kind.value_of(end, self.n) for end in (number.low, number.high))
        return range(max(-(-m // sizes.high), fewest - self.n + m), min(m // sizes.low, most) + 1)

    @cached_property
    def _edges(self) -> list[tuple[int, int]]:
        """Each e at which a(e + 1) - a(e) is not 0, with that difference."""
        sizes = self.larger_sizes
        if sizes and sizes.step == 1:
            return [(sizes.low - 1, 1), (sizes.high, -1)]
        starts = [(size - 1, 1) for size in sizes.whole() if size - 1 not in sizes]
        return starts + [(size, -1) for size in sizes.whole() if size + 1 not in sizes]

    def rows(self) -> Iterator[_Row]:
        """Yield the row of each m from 0, as far as any member needs."""
        last, kind = self.n - self._singles.low, self.kind
        edges = [(e, sign) for e, sign in self._edges if e < last]
        first = _Row(0, np.array([one_for(kind.bits(self.n))], object))
        latest = deque([first], maxlen=1 + max((e for e, _ in edges), default=0))
        yield first
        with progress.task("counting", last) as advance:
            for m in range(last):
                window, (start, counts) = self._window(m + 1), latest[-1]
                row = _Row(window.start, np.zeros(len(window), object))
                growth = (
                    m if kind.are_cycles else np.arange(start, start + len(counts)).astype(object)
                )
                row.add(_Row(start, counts * growth), 0, 1)
                for e, sign in (edge for edge in edges if edge[0] <= m):
                    row.add(latest[-1 - e], int(self.counts_parts), sign * kind.ways(m, e))
                latest.append(row)
                yield row
                advance(1)

    def _values(self, singles: int, parts: int) -> dict[str, int]:
        number = self.kind.value_of(singles + parts, self.n)
        return {self.kind.singles: singles, self.kind.number: number}

    def whole_weights(self, weights: Weights) -> WholeWeights:
        return WholeWeights(list(weights.values()), [0] * len(weights), [self.n] * len(weights))

    def classes(self, rows: Iterator[_Row], weights: Weights) -> Iterator[_Class]:
        """Yield each class of members that meets the conditions, weighed in whole numbers."""
        whole, number, subsets = self.whole_weights(weights), self.kind.number, 0
        for m, (first, counts) in enumerate(rows):
            if (singles := self.n - m) > self._singles.high:
                continue
            subsets = subsets * (singles + 1) // m if subsets else math.comb(self.n, singles)
            if singles not in self._singles:
                continue
            for place in counts.nonzero()[0].tolist():
                values = self._values(singles, first + place)
                if values[number] in self.bounds(number):
                    factor = subsets * whole.of([values[name] for name in weights])
                    yield _Class(singles, first + place, counts[place] * factor)

    def cost(self, whole: WholeWeights, keeps_rows: bool) -> Cost:
        n, sizes, bits = self.n, self.larger_sizes, self.kind.bits(self.n)
        width = 1 + max(len(self._window(n * quarters // 4)) for quarters in (2, 4))
        edges = 2 if sizes.step == 1 else 2 * sizes.how_many
        reach = sizes.low if sizes.step == 1 and sizes.high == n else sizes.high
        a_term = prices.sum_of(bits / 2) * (2 + min(reach, n / 4) / 8)
        filling = n * (1 + edges) * (4 * prices.CALL + width * a_term / 2)
        classes = self._singles.how_many * width / 2 + 1
        weighing = classes * (3 * prices.CALL + prices.multiplication(bits + whole.bits) / 2)
        held = n / 2 if keeps_rows else min(n / 2, reach + 3)
        memory = held * width * prices.bytes_of(bits / 2) + classes * prices.bytes_of(
            bits + whole.bits
        )
        return Cost(filling + weighing, memory)


class ByExactCounts(Sampler):
    """Draws a class, and then the size of one part after another, from the exact table T."""

    def __init__(self, parts: ByParts, weights: Weights) -> None:
        self.n, self._parts, self._weights = parts.n, parts, weights
        self._table: Memo[tuple[list[_Row], list[_Class], list[int]]] = Memo()

    def cost(self, limits: Limits) -> Cost:
        cost = self._parts.cost(self._parts.whole_weights(self._weights), keeps_rows=True)
        a_point = 4 * prices.CALL + prices.sum_of(self._parts.kind.bits(self.n)) * 4
        return cost._replace(seconds_each=10 * prices.CALL + self.n * a_point)

    def _build(self) -> tuple[list[_Row], list[_Class], list[int]]:
        rows = list(self._parts.rows())
        classes = list(self._parts.classes(iter(rows), self._weights))
        return rows, classes, list(accumulate(int(each.weight) for each in classes))

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        table, classes, totals = self._table.get(self._build)
        if not classes:
            raise EmptyFamilyError
        sizes = np.zeros_like(rows)
        for line, stream in zip(sizes, streams, strict=True):
            singles, parts, _ = classes[bisect(totals, big_below(stream, totals[-1]))]
            drawn = [1] * singles + list(self._sizes(table, self.n - singles, parts, stream))
            line[: len(drawn)] = drawn

        def label(rows: Array, sizes: Array, streams: Array) -> None:
            size_kernels.label(rows, sizes, streams, self._parts.kind.are_cycles)

        resources.for_rows(label, self.n, rows, sizes, streams)

    def _sizes(self, table: list[_Row], points: int, parts: int, stream: Array) -> Iterator[int]:
        """Yield the size of the part that holds the first point that is left, until none is."""
        rank, ways = big_below(stream, int(table[points].at(parts))), self._parts.kind.ways
        sizes = self._parts.larger_sizes.whole()
        while points:
            parts -= self._parts.counts_parts
            for size in sizes:
                rests = table[points - size].at(parts)
                if rank < (ranks := rests and rests * ways(points - 1, size - 1)):
                    break
                rank -= ranks
            yield size
            points, rank = points - size, rank % rests
