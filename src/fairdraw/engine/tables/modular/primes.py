"""Primes that fit in 30 bits, and the Chinese remainder theorem over them."""

import math
from functools import lru_cache

import numpy as np

from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property

_LIMIT = 2**30  # Four residues can be added in 32 bits.
_BITS_EACH = 29.9  # Holds for the first three million.


def primes_needed(bits: float) -> int:
    """Count the primes whose product passes 2**bits, in the eights that vectors take."""
    return 8 * int((bits + 1) / _BITS_EACH / 8 + 1)


@lru_cache(maxsize=4)
def _largest_primes(span: int) -> Array:
    """Find the primes among the `span` numbers below the limit, by the sieve of Eratosthenes."""
    small, large = np.ones(math.isqrt(_LIMIT) + 1, bool), np.ones(span, bool)
    for factor in range(2, math.isqrt(len(small)) + 1):
        small[2 * factor :: factor] = False
    for factor in np.flatnonzero(small)[2:].tolist():
        large[(span - _LIMIT) % factor :: factor] = False
    return (np.flatnonzero(large)[::-1] + (_LIMIT - span)).astype(np.uint32)


class Moduli:
    """Enough primes to tell apart the numbers up to 2**bits."""

    def __init__(self, bits: float) -> None:
        count = primes_needed(bits)
        self.primes = _largest_primes(2 ** (32 * count + 2048).bit_length())[:count]
        self.product = math.prod(self.primes.tolist())

    @cached_property
    def _basis(self) -> Array:
        """The number for each prime that is 1 modulo it and 0 modulo the others."""
        others = ((prime, self.product // prime) for prime in self.primes.tolist())
        return np.array([rest * pow(rest % prime, -1, prime) for prime, rest in others], object)

    def number(self, residues: Array) -> int:
        return int(residues.astype(object).dot(self._basis) % self.product)
