"""Counts that have a faster route than their table."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, cycle, islice
from typing import Any, NamedTuple

from fairdraw.counting.arc_rules import ArcRules, Points
from fairdraw.counting.indexwords import factorial_bits
from fairdraw.counting.windows import MONOTONE, UNIMODAL, up_down_words
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime import progress
from fairdraw.runtime.integers import one_for, seconds_per_sum
from fairdraw.runtime.limits import Cost

# Below this size the tables answer sooner than FLINT is imported.
_FORMULAS_FROM = 40
# FLINT's Bell numbers are faster, but a longer call would be deaf to Ctrl-C.
_LARGEST_QUICK_BELL = 15_000


class Count(NamedTuple):
    cost: Cost
    compute: Callable[[], Any]


def constant(value: int) -> Count:
    return Count(Cost(0, 0), lambda: value)


def permutation_formula(n: int, patterns: tuple[Pattern, ...]) -> Count | None:
    words = up_down_words(patterns)
    if n < _FORMULAS_FROM:
        return None
    if not patterns:
        return _product(factorial_bits(n), lambda fmpz: fmpz.fac_ui(n))
    if words in MONOTONE:
        return constant(1)
    if words in UNIMODAL:  # Each value but the extreme one goes left or right of it.
        return _product(n, lambda fmpz: 1 << (n - 1))
    if len(patterns) > 1:
        return None
    if words is not None:
        return _reciprocal_series(n, partial(_monotone_terms, len(patterns[0])))
    return _reciprocal_series(n, _terms_for_132) if len(patterns[0]) == 3 else None


def diagram_formula(rules: ArcRules) -> Count | None:
    n = rules.n
    if rules.plainly_empty:
        return constant(0)
    if n < _FORMULAS_FROM or (rules.rows is not None and rules.columns is not None):
        return None
    # Transposing the shapes exchanges crossings and nestings, if no arc is too short.
    bound = rules.rows or rules.columns
    if rules.min_length > 1 and rules.columns is not None:
        return None
    match rules.points, bound, rules.min_length:
        case Points.PARTITION, None, 1:
            return _bell(n)
        case Points.PERFECT, None, 1:
            return _product(
                factorial_bits(n), lambda fmpz: fmpz.fac_ui(n) // fmpz.fac_ui(n // 2) >> n // 2
            )
        case Points.MATCHING, None, 1:
            return _recurrence(n, factorial_bits(n) / 2, lambda i: (1, 1, i + 1))
        case Points.PARTITION, 1, 1:
            return _catalan(n)
        case Points.PERFECT, 1, 1:
            return _catalan(n // 2)
        case Points.MATCHING, 1, 1:
            return _motzkin(n)
        case Points.PARTITION, 1, 2:
            return _motzkin(n - 1)
        # Bousquet-Mélou and Xin's recurrences: OEIS A108304 and A108307.
        case Points.PARTITION, 2, 1:
            return _recurrence(n, 3.2 * n, _three_noncrossing)
        case Points.PARTITION, 2, 2:
            return _recurrence(n - 1, 3 * n, _two_regular_three_noncrossing)
    return None


def _three_noncrossing(i: int) -> tuple[int, int, int]:
    return (i + 6) * (i + 7), 10 * i * i + 64 * i + 84, -9 * i * (i + 3)


def _two_regular_three_noncrossing(i: int) -> tuple[int, int, int]:
    return (i + 7) * (i + 8), 7 * i * i + 53 * i + 88, 8 * (i + 1) * (i + 3)


def _bell(n: int) -> Count:
    if n <= _LARGEST_QUICK_BELL:
        return Count(Cost(3e-9 * n * n, 5000 * n), lambda: _fmpz().bell_number(n))
    return Count(Cost(4e-9 * n * factorial_bits(n), factorial_bits(n)), partial(dobinski, n))


def dobinski(n: int) -> Any:
    """The Bell number, for n from 300: the sum of k**n / k!, over the sum of 1 / k!.

    Past k = 5n/4 both tails together move the quotient by far less than 1/2.
    """
    last, fmpz = n + n // 4, _fmpz()
    powers, ones = fmpz(0), fmpz(1)
    with progress.task("counting", last) as advance:
        for k in range(1, last + 1):
            powers, ones = powers * k + fmpz(k) ** n, ones * k + 1
            advance(1)
    return (2 * powers + ones) // (2 * ones)


def _catalan(n: int) -> Count:
    return _product(2 * n, lambda fmpz: fmpz.bin_uiui(2 * n, n) // (n + 1))


def _motzkin(n: int) -> Count:
    return _recurrence(n, 1.6 * n, lambda i: (i + 4, 2 * i + 5, 3 * i + 3))


def _fmpz() -> Any:
    from flint import fmpz

    return fmpz


def _product(bits: float, compute: Callable[[Any], Any]) -> Count:
    """A count that FLINT multiplies out in nearly linear time."""
    return Count(Cost(bits * 6e-8, bits * 1.5), lambda: compute(_fmpz()))


def _recurrence(n: int, bits: float, factors: Callable[[int], tuple[int, int, int]]) -> Count:
    """Term n of a x(i + 2) = b x(i + 1) + c x(i) from 1, 1; `factors(i)` gives a, b and c."""

    def compute() -> Any:
        term = following = one_for(bits)
        with progress.task("counting", n * n) as advance:
            for i in range(n):
                a, b, c = factors(i)
                term, following = following, (b * following + c * term) // a
                advance(2 * i + 1)
        return term

    return Count(Cost(n * (1e-6 + 3 * seconds_per_sum(bits / 2)), bits), compute)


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
    return (odd for odd in range(limit - 1, 2, -2) if _fmpz()(odd).is_prime())
