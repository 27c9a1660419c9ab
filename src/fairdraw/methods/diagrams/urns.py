"""Any set partition, by Stam's method.

Choose a number of urns u with weight u**n / u!, and throw the points into them. By Dobinski's
formula every partition then has the same chance. Each u gets a whole number of tickets, at least
its weight. Ball arithmetic proves that all but a few of them win, and those few are settled in
rationals, as is one ticket that stands for all larger u.
"""

import math
import random
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairdraw.engine.sampler import Job, Sampler, big_random, until_accepted
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo
from fairdraw.runtime.threads import in_slices


class Lottery(NamedTuple):
    """Index u - 1 is for u urns, and the last index for that many or more."""

    ends: Array  # One past the last ticket.
    sure: Array  # How many of the first tickets certainly win.
    scale: int  # A ticket is a weight of 2**scale.


class Urns(Sampler):
    """`bits` sets the number of tickets. Few make the rare branches common, for testing."""

    def __init__(self, n: int, bits: int = 40) -> None:
        self.n = n
        self._bits = bits
        self._lottery: Memo[Lottery] = Memo()

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 6e-8, self.n * 8)

    def lottery(self) -> Lottery:
        return self._lottery.get(self._print_tickets)

    def _print_tickets(self) -> Lottery:
        from flint import arb

        n, mode = self.n, 1
        while n * math.log1p(1 / mode) > math.log(mode + 1):
            mode += 1
        scale = round((n * math.log(mode) - math.lgamma(mode + 1)) / math.log(2)) - self._bits

        def weight(urns: int) -> arb:
            return (n * arb(urns).log() - arb(urns + 1).lgamma() - scale * arb(2).log()).exp()

        # Weights are log-concave, so they only shrink outward from the window found here.
        low, high = mode, mode + 1
        while low > 1 and not weight(low) < min(1, weight(low + 1).lower()):
            low -= 1
        while not weight(high) < 0.5:
            high += 1
        while not 2 * weight(high + 1) < weight(high):
            high += 1 + high // 8
        counts, sure = np.ones(high, np.int64), np.zeros(high, np.int64)
        for urns in range(low, high):
            ball = weight(urns)
            if urns > mode + 1 and ball < min(1, weight(urns - 1).lower()):
                break
            counts[urns - 1] = int(ball.upper().ceil().unique_fmpz())
            sure[urns - 1] = max(0, int(ball.lower().floor().unique_fmpz()))
        return Lottery(np.cumsum(counts), sure, scale)

    def weight_in_tickets(self, urns: int) -> Fraction:
        return Fraction(urns**self.n, math.factorial(urns)) / Fraction(2) ** self.lottery().scale

    def _settle(self, urns: int, ticket: int, source: random.Random) -> int:
        """The number of urns that a doubtful ticket wins, or 0."""
        boost = 1
        if urns == len(self.lottery().ends):
            boost = 2
            while source.getrandbits(1):
                urns, boost = urns + 1, 2 * boost
        chance = boost * self.weight_in_tickets(urns) - ticket
        return urns if source.randrange(chance.denominator) < chance.numerator else 0

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        from fairdraw.engine import random_kernels
        from fairdraw.methods.diagrams import direct_kernels

        ends, sure, _ = self.lottery()

        def choose(urns: Array, their_streams: Array) -> Array:
            drawn = random_kernels.tickets(their_streams, int(ends[-1]))
            index = np.searchsorted(ends, drawn, side="right")
            drawn -= np.where(index > 0, ends[index - 1], 0)
            urns[:] = index + 1
            for i in np.flatnonzero(drawn >= sure[index]):
                urns[i] = self._settle(int(urns[i]), int(drawn[i]), big_random(their_streams[i]))
            return urns > 0

        urns = np.empty(len(rows), np.int64)
        until_accepted(choose, urns, streams, job)
        in_slices(
            lambda part: direct_kernels.urn_partitions(rows[part], streams[part], urns[part]),
            len(rows),
            self.n,
            job.workers,
        )
