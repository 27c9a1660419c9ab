"""A count with its cost, and the kinds of formula that several subjects use."""

import math
from collections.abc import Callable, Collection, Iterator
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from fairdraw.engine.values import Values
from fairdraw.runtime import prices, progress
from fairdraw.runtime.integers import one_for
from fairdraw.runtime.limits import Cost, Limits

# Below this size the tables answer sooner than FLINT is imported.
FORMULAS_FROM = 40

# FLINT has no type hints, so these names say what is meant.
Count: TypeAlias = Any  # An exact whole number, which is Python's or FLINT's.
Weight: TypeAlias = Any  # A `Count`, or an exact fraction.
FlintPolynomial: TypeAlias = Any


class CountPlan(NamedTuple):
    """A way to count, whose cost is known before it runs."""

    cost: Cost
    compute: Callable[[], Any]

    def then(self, function: Callable[[Any], Any]) -> "CountPlan":
        """Return the same plan with a quick `function` applied to its result."""
        return CountPlan(self.cost, lambda: function(self.compute()))


def cheapest_count(limits: Limits, *ways: CountPlan) -> CountPlan:
    """Return the fastest plan that fits in memory, or else the fastest of all."""
    return min(ways, key=lambda way: (way.cost.memory > limits.max_memory, way.cost))


def constant(value: Any) -> CountPlan:
    return CountPlan(Cost(0, 0), lambda: value)


def flint_integer() -> Any:
    from flint import fmpz

    return fmpz


def product(bits: float, compute: Callable[[Any], Any]) -> CountPlan:
    """Plan a count that FLINT multiplies out in nearly linear time."""
    return CountPlan(
        Cost(bits * 6 * prices.FLINT_BIT, bits * 1.5), lambda: compute(flint_integer())
    )


def recurrence(n: int, bits: float, factors: Callable[[int], tuple[int, int, int]]) -> CountPlan:
    """Plan term n of a x(i + 2) = b x(i + 1) + c x(i) from 1, 1; `factors(i)` gives a, b and c."""

    def compute() -> Any:
        term = following = one_for(bits)
        with progress.task("counting", n * n) as advance:
            for i in range(n):
                a, b, c = factors(i)
                term, following = following, (b * following + c * term) // a
                advance(2 * i + 1)
        return term

    return CountPlan(Cost(n * (prices.CALL + 3 * prices.sum_of(bits / 2)), bits), compute)


def large_primes() -> Iterator[int]:
    """Yield the primes of 62 bits, from the largest."""
    return (odd for odd in range(2**62 - 1, 2, -2) if flint_integer()(odd).is_prime())


def joined_with(known: int, modulus: int, residue: int, prime: int) -> int:
    """Return the number nearest to `known` that agrees with it and with one more residue.

    This is a step of Garner's form of the Chinese remainder theorem.
    """
    multiple = (residue - known) * pow(modulus, -1, prime) % prime
    if 2 * multiple > prime:
        multiple -= prime
    return known + modulus * multiple


def by_residues(bits: float, residue: Callable[[int], int], each: Cost) -> CountPlan:
    """Plan a number of at most so many bits, by the Chinese remainder theorem on its `residue`s."""
    needed = int(bits / 61) + 2

    def compute() -> int:
        count, modulus = 0, 1
        with progress.task("counting", needed) as advance:
            for prime in islice(large_primes(), needed):
                count = joined_with(count, modulus, residue(prime), prime)
                modulus *= prime
                advance(1)
        return count % modulus

    return CountPlan(Cost(needed * each.seconds, each.memory), compute)


def falling_factorials(n: int, prime: int) -> list[int]:
    """Return n! / i! modulo a prime for i from 0 to n, which stand for 1 / i! with no division."""
    return list(accumulate(range(n, 0, -1), lambda a, b: a * b % prime, initial=1))[::-1]


def factorials_up_to(n: int) -> list[Count]:
    return list(accumulate(range(1, n + 1), mul, initial=flint_integer()(1)))


def factorial_bits(n: int) -> float:
    return math.lgamma(n + 1) / math.log(2)


def unpacked(total: Any, digit: int, values: Values) -> dict[int, int]:
    """Read the counts by value as the digits of a total, which undoes Kronecker substitution."""
    number = int(total)
    return {value: (number >> digit * value) & ((1 << digit) - 1) for value in values.whole()}


def multinomial(copies: Collection[int]) -> Count:
    """Return the number of orders of a multiset that has so many copies of each item."""
    factorial = math.factorial if sum(copies) < 1000 else flint_integer().fac_ui
    return factorial(sum(copies)) // math.prod(map(factorial, copies))
