"""All permutations, with a weight on inversions (Mallows) or with a fixed number of them.

The inversions are the sum of the indexword, so under a weight q its letters are independent, and
each is k with a chance in proportion to q**k.
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from fairdraw.engine.chance.coins import NO_VERDICT, run_with_pauses, toss
from fairdraw.engine.retries import until_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.permutations.unrestricted import mallows_kernels
from fairdraw.objects import permutation_kernels
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import cached_property


class Letters:
    """Draws indexwords under a weight below 1.

    Few `bits` make doubtful coins common, for testing.
    """

    def __init__(self, n: int, weight: Fraction, bits: int) -> None:
        self._n, self._weight, self._bits = n, weight, bits
        # The weight halves over about one block of letters.
        self._block = max(1, min(n, int(Fraction(7, 10) / (1 - weight))))

    @cached_property
    def _powers(self) -> Array:
        leading_bits = np.uint64(math.floor(self._weight * 2**64))
        return mallows_kernels.powers(leading_bits, self._n + 1, self._bits)

    def fill(self, words: Array, streams: Array, first: int) -> None:
        """Draw the letters of each word from position `first` on."""
        pause = np.array([0, NO_VERDICT, first, -1, 0])
        resume = partial(mallows_kernels.letters, words, streams, self._powers, self._block, first)
        run_with_pauses(
            resume,
            pause,
            streams,
            lambda number: number(self._weight) ** int(self._block if pause[4] else pause[3]),
            1 << self._bits,
        )

    def toss(self, streams: Array, letters: Array) -> Array:
        """Toss a coin on each stream, whose chance is the weight of its letter."""
        sure = self._powers[letters]
        return toss(
            streams,
            sure,
            sure + 2 * letters,
            lambda i, number: number(self._weight) ** int(letters[i]),
            1 << self._bits,
        )


class Mallows(Sampler):
    """Draws the Mallows law, turning permutations upside down if the weight is above 1."""

    def __init__(self, n: int, weight: Fraction, bits: int = 62) -> None:
        self.n = n
        self._letters = Letters(n, min(weight, 1 / weight), bits)
        self._upside_down = weight > 1

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 300 * prices.KERNEL_STEP, self.n * 24)

    def _fill(self, words: Array, streams: Array, resources: Resources) -> None:
        self._letters.fill(words, streams, 0)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        def fill(rows: Array, streams: Array) -> None:
            self._fill(rows, streams, resources)
            values = permutation_kernels.from_indexwords(rows)
            rows[:] = self.n + 1 - values if self._upside_down else values

        resources.for_rows(fill, self.n, rows, streams)


class FixedInversions(Mallows):
    """Draw all letters but the first, which then has to make the sum right.

    A word is kept with the weight of that first letter as its chance. Every word of the right sum
    then has the same chance, whatever the weight. One whose mean is that sum makes tries fewest.
    """

    def __init__(self, n: int, inversions: int, bits: int = 62) -> None:
        self._sum = min(inversions, math.comb(n, 2) - inversions)
        super().__init__(n, _weight_with_mean(n, self._sum), bits)
        self._upside_down = self._sum < inversions

    def cost(self, limits: Limits) -> Cost:
        tries = 3 * math.sqrt(min(self.n, self._sum + 1))
        return Cost(
            self.n * (300 * prices.KERNEL_STEP + tries * 30 * prices.KERNEL_STEP), self.n * 24
        )

    def _fill(self, words: Array, streams: Array, resources: Resources) -> None:
        until_accepted(self._attempt, words, streams, resources)

    def _attempt(self, words: Array, streams: Array) -> Array:
        self._letters.fill(words, streams, 1)
        first = self._sum - words[:, 1:].sum(axis=1)
        kept = (first >= 0) & (first < self.n)
        fitting = np.flatnonzero(kept)
        words[fitting, 0] = first[fitting]
        with borrowed(streams, fitting) as their_streams:
            kept[fitting] = self._letters.toss(their_streams, first[fitting])
        return kept


def _weight_with_mean(n: int, inversions: int) -> Fraction:
    """Find the weight exp(-r) that gives a mean, by bisection on the logarithm of the rate r."""
    # For a large n, the sum over the letters is estimated from a sample of them.
    choices = np.unique(np.geomspace(1, n, 20_000).round()) if n > 20_000 else np.arange(1, n + 1)
    low, high = math.log(0.01 / n**1.5), math.log(math.log(10 * n))
    for _ in range(50):
        rate = math.exp(middle := (low + high) / 2)
        means = 1 / math.expm1(rate) - choices / np.expm1((rate * choices).clip(max=700))
        mean = np.trapezoid(means, choices) + means[-1] / 2
        low, high = (middle, high) if mean > inversions else (low, middle)
    return Fraction(math.exp(-rate))
