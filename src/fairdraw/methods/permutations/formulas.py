"""Counts of permutations that have a faster route than their table."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, cycle, islice

from fairdraw.engine.counts import (
    FORMULAS_FROM,
    Count,
    constant,
    factorial_bits,
    flint_integer,
    product,
)
from fairdraw.methods.permutations.windows import MONOTONE, UNIMODAL, up_down_words
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime import progress
from fairdraw.runtime.limits import Cost


def permutation_formula(n: int, patterns: tuple[Pattern, ...]) -> Count | None:
    words = up_down_words(patterns)
    if n < FORMULAS_FROM:
        return None
    if not patterns:
        return product(factorial_bits(n), lambda fmpz: fmpz.fac_ui(n))
    if words in MONOTONE:
        return constant(1)
    if words in UNIMODAL:  # Each value but the extreme one goes left or right of it.
        return product(n, lambda fmpz: 1 << (n - 1))
    if len(patterns) > 1:
        return None
    if words is not None:
        return _reciprocal_series(n, partial(_monotone_terms, len(patterns[0])))
    return _reciprocal_series(n, _terms_for_132) if len(patterns[0]) == 3 else None


def _monotone_terms(length: int, n: int, prime: int) -> list[int]:
    return list(islice(cycle([1, -1] + [0] * (length - 2)), n + 1))


def _terms_for_132(n: int, prime: int) -> list[int]:
    """The derivatives at 0 of 1 minus the integral of exp(-x**2 / 2)."""
    terms = [1, -1]
    for i in range(2, n + 1):
        terms.append(-(i - 2) * terms[i - 2] % prime)
    return terms


def _reciprocal_series(n: int, terms: Callable[[int, int], list[int]]) -> Count:
    """Term n of the exponential series that is 1 over the one with the given `terms`.

    The series is inverted modulo enough primes to fix a number up to n factorial.
    """
    primes_needed = int(factorial_bits(n) / 61) + 2

    def compute() -> int:
        from flint import nmod_poly

        count, modulus = 0, 1
        with progress.task("counting", primes_needed) as advance:
            for prime in islice(_primes_below(2**62), primes_needed):
                # Scaled by n!, term i has the factor n (n - 1) ... (i + 1) and no division.
                factors = list(accumulate(range(n, 0, -1), _times_modulo(prime), initial=1))[::-1]
                scaled = [
                    term * f % prime for term, f in zip(terms(n, prime), factors, strict=True)
                ]
                reciprocal = nmod_poly(scaled, prime).inverse_series_trunc(n + 1)
                residue = int(reciprocal[n]) * factors[0] ** 2
                count += modulus * ((residue - count) * pow(modulus, -1, prime) % prime)
                modulus *= prime
                advance(1)
        return count

    return Count(Cost(primes_needed * n * 2e-6, 400 * n), compute)


def _times_modulo(prime: int) -> Callable[[int, int], int]:
    return lambda a, b: a * b % prime


def _primes_below(limit: int) -> Iterator[int]:
    return (odd for odd in range(limit - 1, 2, -2) if flint_integer()(odd).is_prime())
