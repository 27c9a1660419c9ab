"""The hook formula of Frame, Robinson and Thrall, and the ranks that it gives.

A shape has n! / (the product of its hook lengths) standard tableaux. The largest entry is in a
corner, and without it the rest is a tableau of a smaller shape.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fairdraw.engine.counts import Count, CountPlan, factorial_bits, flint_integer
from fairdraw.engine.prefixes import ByPrefixes, Prefix
from fairdraw.engine.values import Values
from fairdraw.objects.young import column_lengths
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits

Shape = tuple[int, ...]


def _excess(shape: Shape) -> dict[int, int]:
    """Return how much more often each number is among 1 to n than among the hook lengths."""
    rows = np.repeat(np.arange(len(shape)), shape)
    columns = np.arange(len(rows)) - (np.cumsum(shape) - shape).astype(int)[rows]
    hooks = np.array(shape, int)[rows] - columns + column_lengths(shape)[columns] - rows - 1
    excess = 1 - np.bincount(hooks, minlength=len(rows) + 1)
    return {number: times for number, times in enumerate(excess.tolist()) if number and times}


def _product(factors: list[Count]) -> Count:
    """Multiply in a balanced tree, so that the large products are few."""
    while len(factors) > 1:
        factors = [math.prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return factors[0] if factors else 1


def hook_count(shape: Shape) -> CountPlan:
    def compute() -> Count:
        excess, whole = _excess(shape), flint_integer()
        above = _product([whole(number) for number, times in excess.items() if times > 0])
        return above // _product([whole(k) ** -times for k, times in excess.items() if times < 0])

    n = sum(shape)
    bits = factorial_bits(n)
    return CountPlan(Cost(n * prices.CALL + 12 * bits * prices.FLINT_BIT, 200 * n + bits), compute)


def by_major_index(shape: Shape, values: Values) -> CountPlan:
    """Plan Stanley's q-analogue of the hook formula (Enumerative Combinatorics, 7.21.5)."""
    least = sum(row * length for row, length in enumerate(shape))

    def compute() -> dict[int, int]:
        from flint import fmpz_poly

        above, below = fmpz_poly([1]), fmpz_poly([1])
        for number, times in _excess(shape).items():
            for _ in range(times):
                above -= above.left_shift(number)
            for _ in range(-times):
                below -= below.left_shift(number)
        counts = enumerate((above // below).coeffs(), least)
        return {value: int(count) for value, count in counts if value in values}

    n = sum(shape)
    bits = n * n / 2 * (64 + factorial_bits(n))
    return CountPlan(Cost(bits * (n * prices.VECTOR_STEP + prices.FLINT_BIT), bits), compute)


class _Emptied(Prefix):
    """A shape from which the largest entries have been taken, each by the number of its row."""

    def __init__(self, shape: Shape, tableaux: Count) -> None:
        self._shape, self._tableaux = [*shape, 0], tableaux

    def branches(self) -> Iterator[tuple[int, Count]]:
        """Use Kerov's form of the ratio of hook products, in the contents of the corners."""
        shape, n = self._shape, sum(self._shape)
        corners = [row for row in range(len(shape) - 1) if shape[row] > shape[row + 1]]
        removable = [shape[row] - 1 - row for row in corners]
        addable = [shape[0], *(shape[row + 1] - row - 1 for row in corners)]
        for row, content in zip(corners, removable, strict=True):
            above = math.prod(content - other for other in addable)
            below = math.prod(content - other for other in removable if other != content)
            yield row + 1, -self._tableaux * above // (below * n)

    def append(self, item: int, completions: Count) -> None:
        self._shape[item - 1] -= 1
        self._tableaux = completions


class LastLetterOrder(ByPrefixes):
    """Orders the words of rows by their last letters."""

    def __init__(self, shape: Shape) -> None:
        n = sum(shape)
        corners = min(len(shape), max(shape, default=0), math.sqrt(2 * n)) / 2
        a_corner = corners * prices.PYTHON_STEP * 2 + corners * prices.sum_of(factorial_bits(n) / 8)
        each = 5 * prices.CALL + len(shape) * prices.PYTHON_STEP + corners * a_corner / 2
        super().__init__(n, hook_count(shape), lambda count: _Emptied(shape, count), each)

    def rank(self, row: Array, limits: Limits) -> int:
        return super().rank(row[::-1], limits)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        return super().unrank(ranks, limits)[:, ::-1].copy()
