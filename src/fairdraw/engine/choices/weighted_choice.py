"""An exact choice among finitely many whole weights, which need only be estimated in advance."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from math import frexp
from typing import Any, NamedTuple, Self

import numpy as np

from fairdraw.engine.chance.intervals import NumberType
from fairdraw.engine.chance.streams import flip
from fairdraw.engine.choices.ticket_choice import TicketChoice, Tickets
from fairdraw.engine.sampler import Resources
from fairdraw.engine.tables.listing import classes_of
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime.arrays import Array, borrowed


class Estimates(NamedTuple):
    """An array of numbers of any size, each a float times a power of two."""

    fractions: Array
    exponents: Array
    roundings: int  # Each has been rounded at most so many times.

    @classmethod
    def of(cls, numbers: Iterable[Any]) -> Self:
        shortened = []
        for number in numbers:
            dropped = max(0, number.bit_length() - 64)
            shortened.append((int(number >> dropped), dropped))
        fractions, exponents = np.frexp(np.array([float(top) for top, _ in shortened]))
        return cls(fractions, exponents + np.array([s for _, s in shortened], np.int64), 2)

    @classmethod
    def factorials(cls, largest: int) -> Self:
        def times(last: tuple[float, int], factor: int) -> tuple[float, int]:
            fraction, exponent = frexp(last[0] * factor)
            return fraction, last[1] + exponent

        pairs = np.array(list(accumulate(range(1, largest + 1), times, initial=(1.0, 0))))
        return cls(pairs[:, 0], pairs[:, 1].astype(np.int64), largest)

    @classmethod
    def joined(cls, parts: Sequence["Estimates"]) -> Self:
        fractions, exponents, roundings = zip(*parts, strict=True)
        return cls(np.concatenate(fractions), np.concatenate(exponents), max(roundings))

    def at(self, places: Any) -> "Estimates":
        return Estimates(self.fractions[places], self.exponents[places], self.roundings)

    def times(self, *others: "Estimates", over: Iterable["Estimates"] = ()) -> "Estimates":
        fractions, exponents, roundings = self
        for other in others:
            fractions, exponents = fractions * other.fractions, exponents + other.exponents
            roundings += other.roundings + 1
        for other in over:
            fractions, exponents = fractions / other.fractions, exponents - other.exponents
            roundings += other.roundings + 1
        return Estimates(fractions, exponents, roundings)


class WeightedChoice(TicketChoice):
    """Draws an index i in proportion to `exact(i)`, a rational that it asks for only in doubt.

    The largest weight gets about 2**`bits` tickets. Few make doubt common, for testing.
    """

    def __init__(self, estimates: Estimates, exact: Callable[[int], Any], bits: int = 52) -> None:
        super().__init__()
        self._estimates, self._exact = estimates, exact
        self._bits = min(bits, 61 - len(estimates.fractions).bit_length())
        sizes = (estimates.exponents + np.frexp(estimates.fractions)[1])[estimates.fractions > 0]
        if not len(sizes):
            raise EmptyFamilyError
        self._shift = self._bits - int(sizes.max())

    @classmethod
    def of(cls, weights: Sequence[int], bits: int = 52) -> Self:
        return cls(Estimates.of(weights), weights.__getitem__, bits)

    def _print_tickets(self) -> Tickets:
        fractions, exponents, roundings = self._estimates
        weights = np.ldexp(fractions, (exponents + self._shift).clip(-100, 100).astype(np.int32))
        error = (roundings + 2) * 2.0**-52
        counts = (weights * (1 + error)).astype(np.int64) + (fractions > 0)
        return Tickets(0, np.append(0, counts.cumsum()), (weights * (1 - error)).astype(np.int64))

    def settle(self, index: int, ticket: int, stream: Array) -> tuple[int, bool]:
        weight = self._exact(index)

        def chance(number: NumberType) -> Any:
            return number(weight) * number(2) ** self._shift - number(ticket)

        return index, flip(stream, chance)


def draw_by_key(
    keys: Array, choice_for: Callable[..., TicketChoice], streams: Array, resources: Resources
) -> Array:
    """Draw from each stream a value of the choice that belongs to its line of `keys`."""
    values = np.empty(len(streams), np.int64)
    for key, places in classes_of(keys):
        with borrowed(streams, places) as their_streams:
            values[places] = choice_for(*key).draw(their_streams, resources)
    return values
