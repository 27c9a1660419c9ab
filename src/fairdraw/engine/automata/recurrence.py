"""Count the paths of a small automaton by the linear recurrence that their numbers obey.

With s states it has an order of at most s, so 2s terms both find it and prove it. Term n is then
read from x**n modulo its polynomial.
"""

import math

from fairdraw.engine.automata.schedule import Timing
from fairdraw.engine.counts import CountPlan, FlintPolynomial, joined_with, large_primes
from fairdraw.runtime import prices, progress
from fairdraw.runtime.limits import Cost


def counts_by_length(timing: Timing, longest: int) -> list[int]:
    """Count the paths from the start to an end, for each length from 0."""
    completions = (timing.to_an_end == 0).astype(int).astype(object)
    counts, widths = [completions[0]], timing.automaton.widths()
    with progress.task("counting", longest) as advance:
        for _ in range(longest):
            completions = timing.automaton.step_back(completions, widths)
            counts.append(completions[0])
            advance(1)
    return counts


def lengths_cost(longest: int, states: float, moves: float, bits: float) -> Cost:
    """Estimate `counts_by_length`, whose last count has about so many bits."""
    seconds = longest * (10 * prices.CALL + moves * prices.sum_of(bits / 2))
    return Cost(seconds, (longest / 2 + 2 * states) * prices.bytes_of(bits))


def by_recurrence(timing: Timing, n: int, most_letters: int) -> CountPlan | None:
    """Plan the count of the paths of n steps, if n is large enough for the recurrence to hold."""
    _, targets, _, _, depths = timing.automaton
    states, bits = len(depths), n * math.log2(most_letters) + 1
    if n <= 2 * states:  # Past this, no state is so deep that it was not asked for its moves.
        return None

    def compute() -> int:
        terms = counts_by_length(timing, 2 * states - 1)
        return _term(n, terms, _polynomial(terms))

    a_term = 2 * states * math.log2(most_letters + 1)
    finding = (
        4 * states * len(targets) * prices.sum_of(a_term) + states * a_term * 3 * prices.PYTHON_STEP
    )
    memory = 2 * states * bits + len(targets) * a_term / 4
    return CountPlan(Cost(0.05 + finding + states * bits * 3 * prices.FLINT_BIT, memory), compute)


def _polynomial(terms: list[int]) -> FlintPolynomial:
    """Find the shortest recurrence by the algorithm of Berlekamp and Massey.

    It is found modulo more and more primes, until their combination holds in integers.
    """
    from flint import fmpz_mod_poly_ctx, fmpz_poly

    joined, modulus, series = [1], 1, fmpz_poly(terms)
    primes = large_primes()
    while True:
        prime = next(primes)
        residues = [int(c) for c in fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs()]
        if len(residues) < len(joined):  # This prime happens to divide a determinant.
            continue
        if len(residues) > len(joined):
            joined, modulus = [0] * len(residues), 1
        earlier = joined
        joined = [joined_with(c, modulus, r, prime) for c, r in zip(earlier, residues, strict=True)]
        modulus *= prime
        if joined == earlier:
            product = series * fmpz_poly(joined[::-1])
            if not any(product[i] for i in range(len(joined) - 1, len(terms))):
                return fmpz_poly(joined)


def _term(n: int, terms: list[int], polynomial: FlintPolynomial) -> int:
    power = type(polynomial)([1])
    for bit in f"{n:b}":
        power = (power * power).left_shift(int(bit)) % polynomial
    return int(sum(c * term for c, term in zip(power.coeffs(), terms, strict=False)))
