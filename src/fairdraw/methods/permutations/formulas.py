"""Counts of permutations that have a faster route than their table."""

from collections.abc import Callable
from functools import partial
from itertools import cycle, islice

from fairdraw.engine.counts import (
    FORMULAS_FROM,
    Count,
    by_residues,
    constant,
    factorial_bits,
    falling_factorials,
    product,
)
from fairdraw.methods.permutations.windows import MONOTONE, UNIMODAL, up_down_words
from fairdraw.objects.patterns import Pattern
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
    """Term n of the exponential series that is 1 over the one with the given `terms`."""

    def residue(prime: int) -> int:
        from flint import nmod_poly

        factors = falling_factorials(n, prime)
        scaled = [term * f % prime for term, f in zip(terms(n, prime), factors, strict=True)]
        return int(nmod_poly(scaled, prime).inverse_series_trunc(n + 1)[n]) * factors[0] ** 2

    return by_residues(factorial_bits(n), residue, Cost(n * 2e-6, 400 * n))
