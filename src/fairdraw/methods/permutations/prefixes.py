"""Formulas for the completions of a prefix of a permutation, which give ranks with no graph."""

import math
from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from fairdraw.engine.counts import CountPlan, factorial_bits, flint_integer
from fairdraw.engine.order import Order
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.engine.values import Values
from fairdraw.runtime import prices
from fairdraw.runtime.limits import Cost

_COUNTS_REMEMBERED = 2**12


class PermutationPrefix(Prefix):
    """The start of a permutation, whose items are its values."""

    def __init__(self, n: int) -> None:
        self.n, self.unused = n, list(range(1, n + 1))

    @property
    def position(self) -> int:
        """The next position, counted from 1."""
        return self.n - len(self.unused) + 1

    def append(self, item: int, completions: Any) -> None:
        self.note(item)
        del self.unused[bisect_left(self.unused, item)]

    @abstractmethod
    def note(self, value: int) -> None:
        """Record what the value at the next position changes for the later ones."""


class PrefixOrder(ByPrefixes):
    """Ranks from prefixes, whose branches take `seconds_a_step` beside going through the values."""

    def __init__(
        self, n: int, start: Callable[[], PermutationPrefix], seconds_a_step: float = 0
    ) -> None:
        def count() -> Any:
            return sum(ways for _, ways in start().branches()) if n else 1

        each = 2 * prices.CALL + seconds_a_step + n * prices.sum_of(factorial_bits(n) / 2)
        cost = Cost(each, n * (200 + factorial_bits(n) / 8))
        super().__init__(n, CountPlan(cost, count), lambda _: start(), each)

    def items_of(self, letters: Sequence[int]) -> list[int]:
        unused = list(range(1, self.n + 1))
        return [unused.pop(letter) for letter in letters]


@lru_cache(_COUNTS_REMEMBERED)
def _avoiding(points: int, cells: int) -> Any:
    """Count the permutations that miss some cells, no two of which share a line."""
    total, term = 0, math.factorial(points)
    for j in range(cells + 1):
        total += term
        term = -term * (cells - j) // ((j + 1) * max(1, points - j))
    return total


class _FixedPoints(PermutationPrefix):
    def __init__(self, n: int, ways: Callable[[int, int, int], int]) -> None:
        super().__init__(n)
        self._ways, self._fixed = ways, 0

    def branches(self) -> Iterator[tuple[int, Any]]:
        position, left = self.position, len(self.unused) - 1
        may_be_fixed = len(self.unused) - bisect_left(self.unused, position + 1)

        lower = self._ways(left, self._fixed, may_be_fixed)
        own = self._ways(left, self._fixed + 1, may_be_fixed)
        higher = self._ways(left, self._fixed, may_be_fixed - 1)
        return (
            (v, lower if v < position else own if v == position else higher) for v in self.unused
        )

    def note(self, value: int) -> None:
        self._fixed += value == self.position


class _Cycles(PermutationPrefix):
    """A prefix as some closed cycles and open paths, which can be joined as points could."""

    def __init__(self, n: int, ways: Callable[[int, int], Any]) -> None:
        super().__init__(n)
        self._ways, self._closed = ways, 0
        self._first_of, self._last_of = list(range(n + 1)), list(range(n + 1))  # By its other end.

    def branches(self) -> Iterator[tuple[int, Any]]:
        paths, closing = len(self.unused) - 1, self._first_of[self.position]

        if_open, if_closed = self._ways(paths, self._closed), self._ways(paths, self._closed + 1)
        return ((value, if_closed if value == closing else if_open) for value in self.unused)

    def note(self, value: int) -> None:
        first, last = self._first_of[self.position], self._last_of[value]
        self._closed += first == value
        self._first_of[last], self._last_of[first] = first, last


class _Involutions(PermutationPrefix):
    """A prefix of an involution. In `counts` by size, the second is 0 if no point may be fixed."""

    def __init__(self, n: int, counts: Callable[[], list[int]]) -> None:
        super().__init__(n)
        self._counts, self._partner_of = counts(), dict[int, int]()

    def branches(self) -> Iterator[tuple[int, Any]]:
        free = self.unused[bisect_left(self.unused, self.position) :]
        if self.position in self._partner_of:
            yield self._partner_of[self.position], self._counts[len(free)]
        else:
            yield self.position, self._counts[1] * self._counts[len(free) - 1]
            yield from ((value, self._counts[len(free) - 2]) for value in free[1:])

    def note(self, value: int) -> None:
        self._partner_of[value] = self.position


class _NoThreeLetters(PermutationPrefix):
    """A prefix whose runs of unused values are used from the lowest, or for 213 the highest."""

    def __init__(self, n: int, catalans: Callable[[], list[int]], direction: int) -> None:
        super().__init__(n)
        self._catalans, self._direction = catalans(), direction
        self._runs = [(range(1, n + 1), 1)]  # Each with the ways to finish those that wait for it.

    def branches(self) -> Iterator[tuple[int, Any]]:
        (run, rest), catalans = self._runs[-1], self._catalans
        return ((v, catalans[i] * catalans[len(run) - 1 - i] * rest) for i, v in enumerate(run))

    def note(self, value: int) -> None:
        run, rest = self._runs.pop()
        sooner, later = (range(run.start, value), range(value + 1, run.stop))[:: self._direction]
        waiting = (later, rest), (sooner, rest * self._catalans[len(later)])
        self._runs += [each for each in waiting if each[0]]


def with_fixed_points(n: int, allowed: Values) -> Order:
    @lru_cache(_COUNTS_REMEMBERED)
    def ways(points: int, fixed: int, cells: int) -> int:
        further = (k - fixed for k in allowed.whole() if 0 <= k - fixed <= cells)
        return sum(math.comb(cells, k) * _avoiding(points - k, cells - k) for k in further)

    a_step = allowed.how_many * n * 4 * prices.sum_of(factorial_bits(n))
    return PrefixOrder(n, lambda: _FixedPoints(n, ways), a_step)


def with_cycles(n: int, allowed: Values) -> Order:
    @lru_cache(_COUNTS_REMEMBERED)
    def ways(paths: int, closed: int) -> int:
        further = (c - closed for c in allowed.whole() if 0 <= c - closed <= paths)
        return int(sum(abs(flint_integer().stirling_s1(paths, c)) for c in further))

    a_step = allowed.how_many * (
        2 * prices.CALL + factorial_bits(n) * min(allowed.high, 30) * 3 * prices.FLINT_BIT
    )
    return PrefixOrder(n, lambda: _Cycles(n, ways), a_step)


def with_cycle_lengths(n: int, lengths: Values) -> Order | None:
    @cache
    def involutions() -> list[int]:
        counts = [1, int(1 in lengths)]
        for size in range(2, n + 1):
            counts.append(counts[1] * counts[-1] + (size - 1) * counts[-2])
        return counts

    if lengths.high == 2:
        return PrefixOrder(n, lambda: _Involutions(n, involutions))
    if lengths == Values(2, n):
        return with_fixed_points(n, Values(0, 0))
    if lengths.low == 1 and lengths.high == 1:
        return with_fixed_points(n, Values(n, n))
    return with_cycles(n, Values(1, 1)) if lengths.only == n else None


def without_three_letters(n: int, pattern: tuple[int, ...]) -> Order | None:
    @cache
    def catalans() -> list[int]:
        return list(accumulate(range(n), lambda c, k: c * (4 * k + 2) // (k + 2), initial=1))

    direction = (pattern == (1, 2, 0)) - (pattern == (1, 0, 2))
    a_step = n * n * prices.BIT_PAIR  # For products of large numbers.
    return (
        PrefixOrder(n, lambda: _NoThreeLetters(n, catalans, direction), a_step)
        if direction
        else None
    )
