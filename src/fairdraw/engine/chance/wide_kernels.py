"""Compiled sums, products and lotteries of the packed numbers of `wide`.

An *entry* is a bound on a sum of products. It has a whole number of tickets, with room for each
product to get its own number of them and one more, as `tickets_of` gives.
"""

from fairdraw.engine.chance.random_kernels import below, ticket_wins, tickets_of
from fairdraw.engine.chance.wide import MANTISSA, ZERO, packed
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, instruction

NO_EXPONENT = 2 * (ZERO >> 32)  # Of an empty sum.
_SPARE_BITS = 3  # A ticket is the last bit of an entry's mantissa, split 2**(bits - 3) ways.

checked_wide = inlined(packed)


@instruction
def bits_in(number: int) -> int:
    return int(number).bit_length()


@inlined
def shortened(mantissa: int, bits: int) -> tuple[int, int]:
    """Return a mantissa of about `bits` bits, and how many bits were dropped."""
    dropped = max(0, bits_in(mantissa) - bits)
    return ((mantissa - 1) >> dropped) + 1, dropped


@inlined
def times(number: int, factor: int, bits: int) -> int:
    """Multiply two wide numbers, rounding up. A whole factor below 2**30 may stand for itself."""
    if number == ZERO or factor == 1:
        return number
    if factor == ZERO:
        return ZERO
    mantissa, dropped = shortened((number & MANTISSA) * (factor & MANTISSA), bits)
    return checked_wide(mantissa, (number >> 32) + (factor >> 32) + dropped)


@inlined
def survives_product(stream: Array, number: int, factor: int, bits: int) -> bool:
    """Return True with the chance of the exact product over the rounded one of `times`."""
    product = (number & MANTISSA) * (factor & MANTISSA)
    mantissa, dropped = shortened(product, bits)
    return factor == 1 or below(stream, mantissa << dropped) < product


@inlined
def plus_product(mantissa: int, exponent: int, one: int, other: int, bits: int) -> tuple[int, int]:
    """Add a product to a sum, rounding up and leaving the mantissa to grow.

    Dropping some bits of the product leaves room for many of them.
    """
    term, dropped = (one & MANTISSA) * (other & MANTISSA), 2 * bits // 3
    its_exponent = (one >> 32) + (other >> 32) + dropped
    top = max(exponent, its_exponent)
    kept = (mantissa - 1) >> min(top - exponent, 63)
    return kept + ((term - 1) >> min(top - its_exponent + dropped, 63)) + 2, top


@inlined
def entry_for(mantissa: int, exponent: int, terms: int, bits: int) -> int:
    """Round a sum of so many products up to an entry of a table."""
    if mantissa == 0:
        return ZERO
    mantissa, dropped = shortened(mantissa, bits)
    return checked_wide(mantissa + (terms >> (bits - _SPARE_BITS)) + 1, exponent + dropped)


@inlined
def ticket_exponent(entry: int, bits: int) -> int:
    """Return the power of 2 that one ticket is worth."""
    return (entry >> 32) - bits + _SPARE_BITS


@inlined
def draw_ticket(stream: Array, entry: int, bits: int) -> int:
    return below(stream, (entry & MANTISSA) << (bits - _SPARE_BITS))


@inlined
def product_tickets(unit: int, one: int, other: int) -> int:
    """Return the tickets of a product, each worth 2**unit. A product of 0 gets none."""
    product = (one & MANTISSA) * (other & MANTISSA)
    return tickets_of(product, unit - (one >> 32) - (other >> 32)) - (product == 0)


@inlined
def product_wins(stream: Array, ticket: int, unit: int, one: int, other: int) -> bool:
    """Tell whether one of the `product_tickets` wins, as `ticket_wins` does."""
    product = (one & MANTISSA) * (other & MANTISSA)
    return ticket_wins(stream, ticket, product, unit - (one >> 32) - (other >> 32))
