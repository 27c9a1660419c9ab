"""Numbers with a short mantissa and a very wide range, each packed in one int64.

Counts and weights can differ by more than a float's range within one layer. The upper half of the
word is an exponent e, and the lower half a mantissa m, for the number m * 2**e.

A table is priced as unreachable if its exponents are expected to pass `LARGEST_EXPONENT`. Whatever
was expected, every number is made by `packed`, which refuses an exponent that does not fit.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from fairdraw.engine.chance.intervals import NumberType
from fairdraw.errors import TooLargeError

MANTISSA = 2**32 - 1
LARGEST_EXPONENT = 2**30
_EXPONENT_OF_ZERO = -(2 * LARGEST_EXPONENT - 1)
ZERO = _EXPONENT_OF_ZERO << 32
_WORKING_BITS = 128


def packed(mantissa: int, exponent: int) -> int:
    if abs(exponent) >= -_EXPONENT_OF_ZERO:
        raise TooLargeError("a table's numbers are too far from 1 for its exponents to hold")
    return exponent << 32 | mantissa


def value_of(packed_number: int, number: NumberType) -> Any:
    return number(packed_number & MANTISSA) * number(2) ** (packed_number >> 32)


def _shortened(mantissa: int, exponent: int, bits: int) -> tuple[int, int]:
    """Round a mantissa up to `bits` bits, and return it with its new exponent."""
    dropped = mantissa.bit_length() - bits
    if dropped > 0:
        return -(-mantissa >> dropped), exponent + dropped
    return mantissa << -dropped, exponent + dropped


def rounded_up(bases: Sequence[Fraction], powers: Sequence[int], bits: int) -> tuple[int, int]:
    """Return the mantissa and exponent of a bound on the product of `bases` to these `powers`.

    It is less than 1 + 2**(2 - bits) times the product.
    """
    mantissa, exponent = 1, 0
    for base, power in zip(bases, powers, strict=True):
        top, bottom = base.as_integer_ratio()
        if power < 0:
            top, bottom = bottom, top
        shift = _WORKING_BITS + bottom.bit_length()
        square, its_exponent = _shortened(-(-(top << shift) // bottom), -shift, _WORKING_BITS)
        for bit in reversed(f"{abs(power):b}"):
            if bit == "1":
                mantissa, exponent = _shortened(
                    mantissa * square, exponent + its_exponent, _WORKING_BITS
                )
            square, its_exponent = _shortened(square * square, 2 * its_exponent, _WORKING_BITS)
    return _shortened(mantissa, exponent, bits)
