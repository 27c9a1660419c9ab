"""An upper bound on the product of two polynomials of wide numbers, in n log n steps.

Both are tilted by the powers of one ratio, so that their entries are of like size, and rounded up
to integers. Those are multiplied exactly, by a number-theoretic transform modulo a prime that no
coefficient reaches. The tilt is then undone. Every rounding is upward and a zero stays zero, so the
result is a bound for any ratio whose powers fit in a wide number. The ratio only sets how tight.
"""

import numpy as np

from fairdraw.engine.chance.random_kernels import high_product
from fairdraw.engine.chance.wide import LARGEST_EXPONENT, MANTISSA, ZERO
from fairdraw.engine.chance.wide_kernels import (
    NO_EXPONENT,
    bits_in,
    checked_wide,
    plus_product,
    shortened,
    times,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel

PRIME, GENERATOR = 29 * 2**57 + 1, 3
_PRIME_BITS = 61  # It is above 2 to this power.
_INVERSE = 1 - 29 * 2**57  # Of the prime, modulo 2**64.
_FLAT = -1e18  # The slope of a window that shows no rate of growth.
_MOST_BITS_OF_TILT = LARGEST_EXPONENT // 8


@inlined
def normalized(mantissa: int, exponent: int, bits: int) -> int:
    """Round a number up to a wide one whose mantissa has `bits` bits."""
    if mantissa == 0:
        return ZERO
    missing = max(0, bits - bits_in(mantissa))
    mantissa, dropped = shortened(mantissa << missing, bits)
    return checked_wide(mantissa, exponent - missing + dropped)


@inlined
def _montgomery(one: int, other: int) -> int:
    """Return the product over 2**64, modulo the prime."""
    a, b = np.uint64(one), np.uint64(other)
    multiple = np.uint64(np.uint64(a * b) * np.uint64(_INVERSE))
    rest = np.int64(high_product(a, b)) - np.int64(high_product(multiple, np.uint64(PRIME)))
    return rest + (rest >> 63 & PRIME)  # type: ignore[return-value]


@inlined
def _reduced(difference: int) -> int:
    return difference + (difference >> 63 & PRIME)


@lean_kernel
def fill_powers(powers: Array, root: int) -> None:
    """Go on from the first entry by multiplying by a root, which is in Montgomery's form."""
    for i in range(1, len(powers)):
        powers[i] = _montgomery(powers[i - 1], root)


@lean_kernel
def _to_scrambled(values: Array, roots: Array) -> None:
    """Transform by decimation in frequency, which leaves the result in bit-reversed order."""
    half = len(values) >> 1
    while half:
        for start in range(0, len(values), 2 * half):
            for j in range(half):
                low, high = np.uint64(start + j), np.uint64(start + half + j)
                a, b = values[low], values[high]
                values[low] = _reduced(a + b - PRIME)
                values[high] = _montgomery(a - b + PRIME, roots[np.uint64(half + j)])
        half >>= 1


@lean_kernel
def _from_scrambled(values: Array, roots: Array) -> None:
    """Transform by decimation in time, from bit-reversed order."""
    half = 1
    while half < len(values):
        for start in range(0, len(values), 2 * half):
            for j in range(half):
                low, high = np.uint64(start + j), np.uint64(start + half + j)
                a, b = values[low], _montgomery(values[high], roots[np.uint64(half + j)])
                values[low], values[high] = _reduced(a + b - PRIME), _reduced(a - b)
        half <<= 1


@inlined
def _rough_log(number: int) -> float:
    length = bits_in(number & MANTISSA)
    return (number >> 32) + length + 2 * (number & MANTISSA) / (1 << length)


@lean_kernel
def _slope(window: Array) -> float:
    """Return the bits gained at each index, or more than any slope if every entry is zero."""
    first, last = 0, len(window) - 1
    while first <= last and window[first] == ZERO:
        first += 1
    if first > last:
        return -2 * _FLAT
    while window[last] == ZERO:
        last -= 1
    if last == first:
        return _FLAT
    slope = (_rough_log(window[last]) - _rough_log(window[first])) / (last - first)
    # So steep a slope is a jump between neighbours, and its powers would not fit.
    return slope if abs(slope) * len(window) < _MOST_BITS_OF_TILT else _FLAT


@lean_kernel
def _as_integers(values: Array, window: Array, ratio: int, digits: int, bits: int) -> int:
    """Tilt a window and round it up to at most 2**digits units. Return the unit's exponent."""
    power, top = normalized(1, 0, bits), NO_EXPONENT
    for i in range(len(window)):
        values[i], values[len(window) + i] = times(window[i], power, bits), 0
        power, top = times(power, ratio, bits), max(top, (values[i] >> 32) + bits + 1)
    for i in range(len(window)):
        shift = min(63, top - digits - (values[i] >> 32) + 32)
        values[i] = (((values[i] & MANTISSA) << 32) - 1 >> shift) + 1
    return top - digits


@lean_kernel
def add_block(
    target: Array, left: Array, right: Array, doubling: int, room: Array, scale: int, bits: int
) -> None:
    """Add a bound on 2**doubling times the product of two windows, whose length is a power of 2.

    `room` has two lines to work in, and then the roots of unity. `scale` undoes the transform.
    """
    slope, length = max(_slope(left), _slope(right)), 2 * len(left)
    if slope > -_FLAT:
        return
    slope = 0.0 if slope == _FLAT else slope
    whole, falling = int(slope // 1), 1.0
    for term in range(16, 0, -1):  # The series of 2**-x gives the same bits on every machine.
        falling = 1 - falling * (slope - whole) * 0.6931471805599453 / term
    mantissa = int(falling * (1 << bits))
    ratio = normalized(mantissa, -whole - bits, bits)
    inverse = normalized(((1 << 2 * bits) - 1) // mantissa + 1, whole - bits, bits)
    digits = min(bits, (_PRIME_BITS + 1 - bits_in(len(left))) >> 1)
    a, b, roots = room[0, :length], room[1, :length], room[2]
    unit = _as_integers(a, left, ratio, digits, bits) + _as_integers(b, right, ratio, digits, bits)
    _to_scrambled(a, roots)
    _to_scrambled(b, roots)
    for i in range(length):
        a[i] = _montgomery(_montgomery(a[i], b[i]), scale)
    _from_scrambled(a, roots)
    one = power = normalized(1, 0, bits)
    for i in range(min(length - 1, len(target))):
        term = normalized(a[-i & length - 1], unit + doubling, bits)
        total, exponent = plus_product(0, NO_EXPONENT, target[i], one, bits)
        total, exponent = plus_product(total, exponent, term, power, bits)
        target[i], power = normalized(total, exponent, bits), times(power, inverse, bits)
