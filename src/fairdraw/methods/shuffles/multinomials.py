"""The orders of a multiset with no rule, whose items are numbered from 0."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import accumulate

from fairdraw.engine.counts import Count, CountPlan, factorial_bits, multinomial
from fairdraw.engine.order import Order
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.runtime import prices
from fairdraw.runtime.limits import Cost


def multinomial_cost(n: int) -> Cost:
    return Cost(factorial_bits(n) * 10 * prices.FLINT_BIT, factorial_bits(n))


class AnyPrefix(Prefix):
    """With no rule, the completions are a multinomial, of which each item has its copies' share."""

    def __init__(self, copies: Sequence[int], total: Count) -> None:
        self._copies, self._left, self._total = list(copies), sum(copies), total

    def branches(self) -> Iterator[tuple[int, Count]]:
        return ((item, self._share(copies)) for item, copies in enumerate(self._copies) if copies)

    def _share(self, copies: int) -> Count:
        return self._total * copies // self._left

    def append(self, item: int, completions: Count) -> None:
        self._copies[item] -= 1
        self._left, self._total = self._left - 1, completions

    def pass_to_item(self, wanted: int) -> Count:
        lower = self._share(sum(self._copies[:wanted]))
        self.append(wanted, self._share(self._copies[wanted]))
        return lower

    def pass_to_rank(self, rank: Count) -> tuple[int, Count]:
        item = bisect(list(accumulate(self._copies)), int(rank * self._left // self._total))
        return item, rank - self.pass_to_item(item)


def any_order(copies: Sequence[int]) -> Order:
    n = sum(copies)
    bits = factorial_bits(n) - sum(map(factorial_bits, copies))
    each = 2 * prices.CALL + 8 * prices.sum_of(bits) + len(copies) * prices.PYTHON_STEP / 3
    count = CountPlan(multinomial_cost(n), lambda: multinomial(copies))
    return ByPrefixes(n, count, lambda total: AnyPrefix(copies, total), each)
