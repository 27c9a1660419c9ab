"""An exact choice of a whole number, by weights that rise and then fall.

Each value near the peak gets a whole number of tickets, at least its weight. Interval arithmetic
proves that all but its last ticket or two win. Those win with what is left of the weight.

Far from the peak the weights are below half a ticket, and halve at least every `span` values. So
each tail gets `span` tickets. Such a ticket moves `span` values outward for every head in a run
of coin tosses, and its weight is boosted to make up for the chance of that run.
"""

import math
from abc import abstractmethod
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from fairdraw.engine.chance.intervals import NumberType, intervals
from fairdraw.engine.chance.streams import big_below, flip
from fairdraw.engine.choices.ticket_choice import TicketChoice, Tickets
from fairdraw.runtime.arrays import Array

_DIGITS = 36
_HALF = Decimal("0.5")


class LogConcaveChoice(TicketChoice):
    """A choice among `lowest` to `highest`, whose weights must be positive and log-concave.

    The value `peak` weighs 2**`bits` tickets. Few bits make the rare branches common, for testing.
    """

    def __init__(self, lowest: int, highest: float, peak: int, bits: int) -> None:
        self._lowest, self._highest, self._peak, self._bits = lowest, highest, peak, bits
        super().__init__()

    @abstractmethod
    def ratio(self, value: int, other: int, number: NumberType) -> Any:
        """Return the weight of `value` over that of `other`."""

    def settle(self, index: int, ticket: int, stream: Array) -> tuple[int, bool]:
        """Settle a doubtful ticket. The first and the last index stand for the tails."""
        first, starts, sure = self.tickets
        value, boost = first + index, 1
        if index in (0, len(sure) - 1):
            outward = 1 if index else -1
            span = int(starts[index + 1] - starts[index])
            value, ticket, boost = value + outward * ticket, 0, 2
            while self._lowest <= value <= self._highest and big_below(stream, 2):
                value, boost = value + outward * span, 2 * boost
        if not self._lowest <= value <= self._highest:
            return value, False

        def chance(number: NumberType) -> Any:
            weight = self.ratio(value, self._peak, number) * number(boost << self._bits)
            return weight - number(ticket)

        return value, flip(stream, chance)

    def _print_tickets(self) -> Tickets:
        below, above = self._slope(-1), self._slope(1)
        counts, sure = np.array([*below[::-1], (1 << self._bits,) * 2, *above]).T
        return Tickets(self._peak - len(below), np.cumsum([0, *counts]), sure)

    def _slope(self, outward: int) -> list[tuple[int, int]]:
        """Return all tickets and the sure ones, for each value on one side and its tail."""
        number = intervals(_DIGITS)
        slope: list[tuple[int, int]] = []
        weight, value = number(1 << self._bits), self._peak + outward
        while self._lowest <= value <= self._highest:
            weight *= self.ratio(value, value - outward, number)
            if weight.high <= _HALF:
                return [*slope, (self._span(value, outward), 0)]
            slope.append((math.ceil(weight.high), math.floor(weight.low)))
            value += outward
        return [*slope, (0, 0)]

    def _span(self, edge: int, outward: int) -> int:
        """Return a distance within which the weights past `edge` halve, or end."""

        def is_enough(span: int) -> bool:
            value = edge + outward * span
            if not self._lowest <= value <= self._highest:
                return True
            return self.ratio(value, edge, intervals(_DIGITS)).high <= _HALF

        return next(filter(is_enough, (2**power for power in count())))


def factorial_ratio(top: int, bottom: int, number: NumberType) -> Any:
    """Return top! / bottom!, in a time that depends on their difference alone."""
    product = number(math.perm(max(top, bottom), abs(top - bottom)))
    return product if top >= bottom else number(1) / product
