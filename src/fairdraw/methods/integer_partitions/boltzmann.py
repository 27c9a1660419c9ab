"""Sample partitions by Fristedt's independent multiplicities, with Arratia and DeSalvo's last step.

For any x, let each size i have a geometric number of parts with the ratio x^i, or one part with
those odds if the parts are distinct. All partitions of n then have the same chance. So draw every
size but the smallest, which must make up the sum, and accept with the ratio to that power.

The ratios are rounded up to tickets. The many rare sizes are not visited one by one: parts are
picked among them until a coin says stop, at a rate that is too high. A last coin undoes both, and
so the choice of x affects only the speed.
"""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.chance.coins import TICKETS, toss
from fairdraw.engine.chance.intervals import NumberType
from fairdraw.engine.counts import multinomial
from fairdraw.engine.retries import until_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.integer_partitions import boltzmann_kernels
from fairdraw.methods.integer_partitions.boltzmann_kernels import Proposal
from fairdraw.runtime import jit, prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.memo import cached_property

_RARE_RATE = Fraction(1, 64)  # The chance that a candidate gets one more rare part.
_GUARD_BITS = 192
_NEGLIGIBLE = 30  # Sizes whose ratio is below exp(-30) are left out in tuning x.
_STEPS_AT_ONCE = 2**25


class Boltzmann(Sampler):
    """Draws from a family that is not empty, with a `weight` on each part.

    Few `bits` make rare branches common, for testing.
    """

    def __init__(
        self, n: int, sizes: Sequence[int], is_strict: bool, weight: Fraction, bits: int = 60
    ) -> None:
        self.n, self._sizes, self._is_strict = n, sizes, is_strict
        self._weight, self._whole = weight, 1 << bits
        self._log_weight = math.log(weight.numerator) - math.log(weight.denominator)

    def _moments(self, decay: float) -> tuple[float, float]:
        """Return the mean and the variance of the sum, where x is exp(-decay)."""
        sizes = _as_array(self._sizes[: self._place_of((_NEGLIGIBLE + self._log_weight) / decay)])
        ratios = np.exp(self._log_weight - decay * sizes)
        rests = 1 + ratios if self._is_strict else 1 - ratios
        means = sizes * ratios / rests
        return float(means.sum()), float((sizes * means / rests).sum())

    def _place_of(self, size: float) -> int:
        return max(1, bisect(self._sizes, size))

    @cached_property
    def _decay(self) -> float:
        """Tune x so that the mean is near n, as far as x and every ratio stay below 1."""
        floor = max(0.0, self._log_weight / self._sizes[0])
        excess = 1 + abs(self._log_weight)
        while excess > 0.1 / self.n and self._moments(floor + excess)[0] < self.n:
            excess /= 2
        low, high = excess, 2 * excess
        for _ in range(4 + self.n.bit_length() // 3):
            middle = (low + high) / 2
            if self._moments(floor + middle)[0] < self.n:
                high = middle
            else:
                low = middle
        return floor + high

    @cached_property
    def _x(self) -> Fraction:
        return Fraction(math.exp(-self._decay))

    @cached_property
    def _common(self) -> int:
        """The number of sizes before the ratio falls to half of what a rare size is given."""
        least = math.log(_RARE_RATE / 2 / len(self._sizes))
        return self._place_of((self._log_weight - least) / self._decay)

    @cached_property
    def _tries(self) -> float:
        """Estimate the candidates for one sample, as if the sum were normal."""
        mean, variance = self._moments(self._decay)
        variance = max(variance, 1e-9)
        ratio = math.exp(self._log_weight - self._decay * self._sizes[0])
        gain = 1 + ratio if self._is_strict else 1 / max(1e-15, 1 - ratio)
        distance = min(200, (self.n - mean) ** 2 / (2 * variance))
        return 1 + math.sqrt(2 * math.pi * variance) * math.exp(distance) / gain

    @cached_property
    def _steps_a_try(self) -> float:
        return 2.0 * self._common + min(self.n, 1 / self._decay) / self._sizes[0]

    def cost(self, limits: Limits) -> Cost:
        if math.log(self._x or 1e-300) * self._sizes[0] + self._log_weight > -1e-12:
            return UNREACHABLE  # In floats, no ratio below 1 is near enough to it.
        each = (3 * self._tries * self._steps_a_try + 2 * self.n) * prices.KERNEL_STEP
        return Cost(each + self._common * prices.CALL, 16.0 * self.n, each)

    @cached_property
    def _proposal(self) -> Proposal:
        """Round each ratio up. The running power is rounded up too, with many bits to spare."""
        tickets, sizes = [], self._sizes[: self._common]
        power = math.ceil(self._weight * 2**_GUARD_BITS)
        for gap in np.diff(sizes, prepend=0).tolist():
            power = -(-power * self._power_of_x(gap) >> _GUARD_BITS)
            tickets.append(-(-power * self._whole >> _GUARD_BITS))
        rare = math.ceil(_RARE_RATE * self._whole)
        arrays = _as_array(self._sizes), np.array(tickets, np.int64)
        return Proposal(*arrays, rare, self._whole, self._is_strict)

    @cached_property
    def _powers(self) -> dict[int, int]:
        return {1: math.ceil(self._x * 2**_GUARD_BITS)}

    def _power_of_x(self, exponent: int) -> int:
        if exponent not in self._powers:
            half = exponent // 2
            product = self._power_of_x(half) * self._power_of_x(exponent - half)
            self._powers[exponent] = -(-product >> _GUARD_BITS)
        return self._powers[exponent]

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        seconds = len(rows) * self._tries * self._steps_a_try * prices.KERNEL_STEP
        with jit.expecting(seconds * jit.SLOWDOWN):
            until_accepted(partial(self._attempt, resources), rows, streams, resources)

    def _attempt(self, resources: Resources, rows: Array, streams: Array) -> Array:
        proposal, parts = self._proposal, np.empty(len(rows), np.int64)
        tries = 1 + int(min(4 * self._tries, _STEPS_AT_ONCE / self._steps_a_try))

        def propose(rows: Array, parts: Array, streams: Array) -> None:
            boltzmann_kernels.propose(rows, parts, streams, proposal, tries)

        resources.for_rows(propose, self._tries * self._steps_a_try, rows, parts, streams)
        has_rare = (parts > 0) & (rows[:, 0] > self._sizes[self._common - 1])
        for i in np.flatnonzero(has_rare).tolist():
            rows[i, : parts[i]] = np.sort(rows[i, : parts[i]])[::-1]
        # A ticket is less than 2 above its due, so each part loses less than 2 in its tickets.
        loss = (2.01 * parts / proposal.tickets[-1]).clip(0, 1) + 2.0**-50
        sure = ((1 - loss).clip(min=0) * TICKETS).astype(np.int64) * ((parts > 0) & ~has_rare)
        return toss(
            streams, sure, TICKETS * (parts > 0), lambda i, number: self._kept(rows[i], number)
        )

    def _kept(self, row: Array, number: NumberType) -> Any:
        """Return a partition's weight times x^n, over its weight among the candidates."""
        sizes, tickets, rare_tickets, whole, _ = self._proposal
        parts = row[row > 0]
        chance = number(self._weight) ** len(parts) * number(self._x) ** self.n
        places = sizes.searchsorted(parts)
        common = tickets[places[places < len(tickets)]].tolist()
        chance *= number(whole) ** len(common)
        for first in range(0, len(common), 64):
            chance /= number(math.prod(common[first : first + 64]))
        rare = Counter(places[places >= len(tickets)].tolist())
        if self._is_strict and rare.total() > len(rare):
            return number(0)
        each = Fraction(rare_tickets, whole * max(1, len(sizes) - len(tickets)))
        return chance / number(each ** rare.total() * int(multinomial(rare.values())))


def _as_array(sizes: Sequence[int]) -> Array:
    if isinstance(sizes, range):
        return np.arange(sizes.start, sizes.stop, sizes.step)
    return np.array(sizes, np.int64)
