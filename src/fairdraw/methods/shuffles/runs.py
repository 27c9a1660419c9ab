"""The orders in which no item has a run of more than its own r, by Laguerre series.

This is the method of J. Taylor, *Counting words with Laguerre series*. Let

    y = (x - x^(r + 1)) / (1 - x^(r + 1)),    q_m(t) = [x^m] exp(t y).

Multiply the q_m of each item's number of copies, and replace each t^j by j!. If a prefix ends with
a run of c, that item's exponential gets the factor (1 - x^(r - c + 1)) / (1 - x^(r + 1)).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import mul

from fairdraw.engine.counts import (
    Count,
    CountPlan,
    FlintPolynomial,
    factorial_bits,
    factorials_up_to,
)
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.runtime import prices, progress
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.memo import Memo


def _sums_of_q(longest: int, most: int) -> dict[int, FlintPolynomial]:
    """Return the coefficients of exp(t y) / (1 - x^(r + 1)), up to that of x^most."""
    from flint import fmpq_poly

    r, s, t = longest, longest + 1, fmpq_poly([0, 1])
    q, slope, sums = (defaultdict[int, FlintPolynomial](fmpq_poly) for _ in range(3))
    q[0] = fmpq_poly([1])
    with progress.task("counting", most) as advance:
        for m in range(most + 1):
            # The derivative of y is (1 - s x^r + r x^s) / (1 - x^s)^2.
            step = t * (q[m] - s * q[m - r] + r * q[m - s])
            slope[m] = step + 2 * slope[m - s] - slope[m - 2 * s]
            q[m + 1], sums[m] = slope[m] / (m + 1), q[m] + sums[m - s]
            advance(1)
    return sums


class _Series:
    """The polynomials for up to the most copies of an item, each times m! to make it whole."""

    def __init__(self, copies: Sequence[int], longest: Sequence[int]) -> None:
        self.longest, self.factorials = longest, factorials_up_to(sum(copies))
        cases = Counter(zip(copies, longest, strict=True))
        most_copies = {r: m for m, r in sorted(cases)}
        self._sums = {r: _sums_of_q(r, most) for r, most in most_copies.items()}
        self._kept: dict[tuple[int, int, int], FlintPolynomial] = {}
        self.product = math.prod(self.of(*case) ** times for case, times in cases.items())
        self.scale = math.prod(self.factorials[m] for m in copies)

    def of(self, m: int, r: int, run: int = 0) -> FlintPolynomial:
        """Return the polynomial of an item with m copies left, after a run of that item."""
        if (m, r, run) not in self._kept:
            q = self._sums[r][m] - self._sums[r][m - (r - run + 1)]
            self._kept[m, r, run] = (q * self.factorials[m]).numer()
        return self._kept[m, r, run]

    def count(self, product: FlintPolynomial, scale: Count) -> Count:
        return sum(map(mul, product.coeffs(), self.factorials)) // scale


class _RunPrefix(Prefix):
    def __init__(self, series: _Series, copies: Sequence[int], total: Count) -> None:
        self._series, self._copies, self._total = series, list(copies), total
        self._product, self._scale, self._last, self._run = series.product, series.scale, -1, 0
        # The product without the polynomial of an item, by its copies and its limit.
        self._others: dict[tuple[int, int], FlintPolynomial] = {}

    def _run_after(self, item: int) -> int:
        return self._run + 1 if item == self._last else 1

    def _without(self, item: int) -> FlintPolynomial:
        case = self._copies[item], self._series.longest[item]
        if case not in self._others:
            self._others[case] = self._product // self._series.of(*case)
        return self._others[case]

    def pass_to_rank(self, rank: Count) -> tuple[int, Count]:
        # Each item that is passed over costs a product, so the search starts at the nearer end.
        if 2 * rank < self._total:
            return super().pass_to_rank(rank)
        for item, completions in self._branches(reversed(range(len(self._copies)))):
            if (lower := self._total - completions) <= rank:
                self.append(item, completions)
                return item, rank - lower
            self._total = lower
        raise IndexError("there is no such rank")

    def branches(self) -> Iterator[tuple[int, Count]]:
        return self._branches(range(len(self._copies)))

    def _branches(self, order: Iterable[int]) -> Iterator[tuple[int, Count]]:
        series, rest, known = self._series, self._total, dict[tuple[int, int, int], Count]()
        offered = (item for item in order if self._copies[item])
        *items, last = (item for item in offered if self._run_after(item) <= series.longest[item])
        for item in items:
            copies, r, run = case = self._copies[item], series.longest[item], self._run_after(item)
            if case not in known:
                product = self._without(item) * series.of(copies - 1, r, run)
                known[case] = series.count(product, self._scale // copies)
            yield item, known[case]
            rest -= known[case]
        yield last, rest

    def append(self, item: int, completions: Count) -> None:
        copies = self._copies[item]
        self._product = self._without(item) * self._series.of(
            copies - 1, self._series.longest[item]
        )
        self._last, self._run, self._total = item, self._run_after(item), completions
        self._scale, self._copies[item], self._others = self._scale // copies, copies - 1, {}


def with_short_runs(copies: Sequence[int], longest: Sequence[int]) -> ByPrefixes:
    kept: Memo[_Series] = Memo()

    def series() -> _Series:
        return kept.get(lambda: _Series(copies, longest))

    n, most = sum(copies), max(copies)
    bits, own_bits = n * factorial_bits(n) / 3, most * factorial_bits(most)
    a_product = 20 * prices.CALL + n * prices.CALL / 2 + bits * prices.FLINT_BIT / 5
    seconds = len(set(copies)) * a_product + most * (30 * prices.CALL + own_bits * prices.FLINT_BIT)
    count = CountPlan(
        Cost(seconds, 2 * bits + most * own_bits / 4),
        lambda: series().count(series().product, series().scale),
    )
    each = min(len(copies), most + 1) * a_product / 3
    return ByPrefixes(n, count, lambda total: _RunPrefix(series(), copies, total), each)
