"""Count and sample the orders with short runs, or with a weight on runs, one item at a time.

Take every copy of the first item out of an order. What is left falls into *segments*, each of which
obeys the rule by itself. So let N(i, g) weigh the ways to form g segments, none of them empty, from
the items from i on. If u of them hold later items, which form h segments without item i, then

    N(i, g) = sum over u, h and e of C(g, u) C(h - 1, u - 1) C(2u, e) R(g + h - 2u + e) N(i + 1, h).

Item i must fill g - u segments alone and join h - u neighbours, and it has a run at e of the 2u
ends. R(k) weighs the ways to cut its copies into k runs. This sum only serves to draw. The N come
more quickly from the Laguerre series of `runs.py`: if their product is the sum of P(j) t^j / j!,
then N(i, g) is the sum of P(j) C(j - 1, g - 1).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from operator import mul
from typing import NamedTuple

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.engine.chance.streams import big_below
from fairdraw.engine.counts import (
    Count,
    CountPlan,
    FlintPolynomial,
    factorial_bits,
    factorials_up_to,
    flint_integer,
)
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo


def _cuts(most: int, longest: int) -> list[FlintPolynomial]:
    """Return for each k the series whose entry j counts the cuts of k + j copies into k runs."""
    from flint import fmpz_poly

    cuts, a_run = [fmpz_poly([1])], fmpz_poly([1] * min(longest, most))
    with progress.task("counting", most) as advance:
        for k in range(1, most + 1):
            cuts.append(cuts[-1].mul_low(a_run, most - k + 1))
            advance(1)
    return cuts


class _Tables:
    """R and N for items with so many `copies`, under a weight that is scaled to be whole."""

    def __init__(self, copies: Sequence[int], longest: Sequence[int], weight: Fraction) -> None:
        above, below = weight.as_integer_ratio()
        self.copies, self._cases = copies, list(zip(copies, longest, strict=True))
        most_copies = {r: m for m, r in sorted(self._cases)}
        cuts = {r: _cuts(most, r) for r, most in most_copies.items()}
        runs = {
            (m, r): [cuts[r][k][m - k] * above**k * below ** (m - k) for k in range(m + 1)]
            for m, r in set(self._cases)
        }
        self.cuts, self.runs = [cuts[r] for r in longest], [runs[case] for case in self._cases]
        self.segments = [[1], *self._from_the_last(copies)][::-1]
        self._with_ends: dict[tuple[int, int, int], list[Count]] = {}
        self._sums: dict[tuple[int, int, int], Count] = {}

    def _from_the_last(self, copies: Sequence[int]) -> Iterator[list[Count]]:
        """Yield N(i, g) by g, for each i from the last. The first item has only one segment."""
        from flint import fmpq_poly, fmpz_poly

        factorials = factorials_up_to(sum(copies))
        product = fmpq_poly([1])
        with progress.task("counting", len(copies)) as advance:
            for i, m in reversed(list(enumerate(copies))):
                own = enumerate(fmpz_poly(self.runs[i][1:])(fmpz_poly([-1, 1])).coeffs(), 1)
                scaled = [term * (factorials[m] // factorials[j]) for j, term in own]
                product *= fmpq_poly([0, *scaled], factorials[m])
                terms, scale = map(mul, product.numer().coeffs(), factorials), product.denom()
                whole = fmpz_poly([term // scale for term in terms]).right_shift(1)
                yield [0, *whole(fmpz_poly([1, 1])).coeffs()] if i else [0, whole(1)]
                advance(1)

    def over_h(self, i: int, g: int, u: int) -> Iterator[tuple[int, Count]]:
        """Yield each h with its terms of the sum, but for their factor C(g, u)."""
        from flint import fmpz_poly

        m, key = self.copies[i], (*self._cases[i], u)
        if key not in self._with_ends:
            ends = fmpz_poly([1, 1]).pow_trunc(2 * u, m + 1)
            product = fmpz_poly(self.runs[i][::-1]).mul_low(ends, m + 1)
            self._with_ends[key] = [product[m - k] for k in range(m + 1)]
        later, joins = self.segments[i + 1], flint_integer()(1)
        for h, own in zip(range(u, len(later)), self._with_ends[key][g - u :], strict=False):
            yield h, joins * own * later[h]
            joins = joins * h // (h - u + 1)

    def over_u(self, i: int, g: int) -> Iterator[tuple[int, Count]]:
        """Yield each u with its terms of the sum, from the largest."""
        for u in range(min(g, len(self.segments[i + 1]) - 1), -1, -1):
            if (i, g, u) not in self._sums:
                terms = (term for _, term in self.over_h(i, g, u))
                self._sums[i, g, u] = math.comb(g, u) * sum(terms)
            yield u, self._sums[i, g, u]


def _cost(copies: Sequence[int], limits: Sequence[int], weight: Fraction) -> Cost:
    """Estimate the tables and one sample, for copies in the order of `_in_turn`."""
    n, most, longest = sum(copies), max(copies), max(limits)
    of_weights = math.log2(max(weight.as_integer_ratio()))
    bits = n * (math.log2(len(copies)) + 1 + of_weights)
    cuts, a_cut = most * most * (longest > 1) / 2, most * math.log2(min(longest, 4)) / 3
    series = len(copies) * n * (factorial_bits(n) + bits) / 2
    seconds = cuts * a_cut * min(longest, 40) * prices.VECTOR_STEP + series * prices.FLINT_BIT / 8
    terms = sum(m * m / len(copies) for m in copies[1:-1]) + n
    a_term = prices.CALL + bits * most * (1 + of_weights) * prices.BIT_PAIR / 4
    each = 100 * prices.CALL * len(copies) + n * (a_term + len(copies) * prices.PYTHON_STEP)
    kept = terms * prices.bytes_of(most * (1 + of_weights))
    memory = cuts * (16 + a_cut / 8) + (len(copies) / 2 + 4) * n * prices.bytes_of(bits) + kept
    first = seconds + len(copies) * n * prices.CALL + terms * a_term
    return Cost(first + each, memory + n * factorial_bits(n) / 2, each + terms * a_term / 10)


def _in_turn(copies: Sequence[int]) -> list[int]:
    """Return the items with the two commonest at the ends, where the sum has the fewest terms."""
    first, *others = sorted(range(len(copies)), key=copies.__getitem__, reverse=True)
    return [first, *reversed(others)]


def count_with_short_runs(copies: Sequence[int], longest: Sequence[int]) -> CountPlan:
    items = _in_turn(copies)
    arguments = [copies[i] for i in items], [longest[i] for i in items], Fraction(1)
    return CountPlan(_cost(*arguments), lambda: _Tables(*arguments).segments[0][1])


def _choose(weighed: Iterable[tuple[int, Count]], ticket: Count) -> tuple[int, Count]:
    """Return the choice whose weight covers a ticket, and the ticket's place within that weight."""
    for choice, weight in weighed:
        if ticket < weight:
            return choice, ticket
        ticket -= weight
    raise IndexError("the ticket is past the total weight")


def _subset(size: int, chosen: int, stream: Array) -> list[int]:
    marks = (np.arange(size) < chosen).astype(np.int32)
    if 0 < chosen < size:
        random_kernels.shuffle(marks, stream)
    return marks.tolist()


class _Turn(NamedTuple):
    """Where the runs of one item go."""

    is_mixed: list[int]  # For each segment, whether it holds later items.
    is_last: list[int]  # For each segment of the later items, whether it is not joined to the next.
    has_a_run: list[int]  # For each end of a mixed segment.
    lengths: list[int]

    def around(self, later: list[list[int]], item: int) -> list[list[int]]:
        """Build the segments from those of the later items."""
        runs, ends = ([item] * length for length in self.lengths), iter(self.has_a_run)
        pieces, found = zip(later, self.is_last, strict=True), []
        is_last: int
        for is_mixed in self.is_mixed:
            found.append(next(runs) if not is_mixed or next(ends) else [])
            is_last = not is_mixed
            while not is_last:
                piece, is_last = next(pieces)
                found[-1] += piece
                if not is_last or next(ends):
                    found[-1] += next(runs)
        return found


class ItemByItem(Sampler):
    """Draws a term of the sum for each item in turn, and builds the segments from the last item."""

    def __init__(self, copies: Sequence[int], longest: Sequence[int], weight: Fraction) -> None:
        self.n, self._items = sum(copies), _in_turn(copies)
        self._arguments = (
            [copies[i] for i in self._items],
            [longest[i] for i in self._items],
            weight,
        )
        self._tables: Memo[_Tables] = Memo()

    def cost(self, limits: Limits) -> Cost:
        return _cost(*self._arguments)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        tables = self._tables.get(lambda: _Tables(*self._arguments))
        if not tables.segments[0][1]:
            raise EmptyFamilyError
        with progress.task("shuffling", len(rows)) as advance:
            for row, stream in zip(rows, streams, strict=True):
                turns, segments = list(_turns(tables, stream)), list[list[int]]()
                for turn, item in zip(turns[::-1], self._items[::-1], strict=True):
                    segments = turn.around(segments, item)
                row[:] = list(chain(*segments))
                advance(1)


def _turns(tables: _Tables, stream: Array) -> Iterator[_Turn]:
    g = 1
    for i, m in enumerate(tables.copies):
        u, ticket = _choose(tables.over_u(i, g), big_below(stream, int(tables.segments[i][g])))
        h, ticket = _choose(tables.over_h(i, g, u), ticket // math.comb(g, u))
        ticket //= tables.segments[i + 1][h] * (math.comb(h - 1, u - 1) if u else 1)
        needed = g + h - 2 * u
        by_ends = (math.comb(2 * u, e) * ways for e, ways in enumerate(tables.runs[i][needed:]))
        e, _ = _choose(enumerate(by_ends), ticket)
        is_last = [*_subset(h - 1, u - 1, stream), 1] if u else []
        lengths = list(_lengths(tables.cuts[i], m, needed + e, stream))
        yield _Turn(_subset(g, u, stream), is_last, _subset(2 * u, e, stream), lengths)
        g = h


def _lengths(cuts: list[FlintPolynomial], copies: int, runs: int, stream: Array) -> Iterator[int]:
    """Yield the lengths of the runs, for a uniform way to cut the copies."""
    spare = copies - runs
    ticket = big_below(stream, int(cuts[runs][spare]))
    for rest in reversed(cuts[:runs]):
        more = 0
        while spare and ticket >= (ways := rest[spare]):
            ticket, spare, more = ticket - ways, spare - 1, more + 1
        yield 1 + more
