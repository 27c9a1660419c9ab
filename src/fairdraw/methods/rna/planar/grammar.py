"""The structures without pseudoknots that fit a sequence or a constraint, in big integers.

A structure on a subsequence is a *block* followed by a structure on the rest. A block is an
unpaired point, or the first `min_stack` pairs of a stack around an *inside*. An inside is a loop,
or else one arc spans it, which continues the stack and holds another inside.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.statistic import Weights
from fairdraw.methods.rna.rules import RNARules
from fairdraw.runtime import prices, progress
from fairdraw.runtime.integers import one_for
from fairdraw.runtime.limits import Cost


class PieceFactors(NamedTuple):
    """The whole number by which each piece of a structure multiplies its weight."""

    point: Any = 1  # One that is unpaired.
    opening: Any = 1  # The first pairs of a stack, if more follow.
    alone: Any = 1  # The same, if none do.
    further: Any = 1  # Each later pair.
    hairpin: Any = 1
    bulge: Any = 1
    interior_loop: Any = 1
    multiloop: Any = 1

    @classmethod
    def of(
        cls, weights: Weights, shifts: Mapping[str, int], min_stack: int, one: Any
    ) -> "PieceFactors":
        """Each statistic has its weight times 2**shift, and each point a common denominator.

        The loop that ends a stack takes the denominator of one of that stack's points.
        """
        point = math.prod(weight.denominator for weight in weights.values())

        def factor(points: int, **gains: int) -> Any:
            powers = (weights.get(name, Fraction(1)) ** gain for name, gain in gains.items())
            shift = sum(shifts.get(name, 0) * gain for name, gain in gains.items())
            return one * int(point**points * math.prod(powers)) << shift

        first = {"arcs": min_stack, "stacks": 1}
        return cls(
            factor(1),
            factor(2 * min_stack - 1, **first),
            factor(2 * min_stack - 1, **first, lonely_pairs=int(min_stack == 1)),
            factor(2, arcs=1),
            *(factor(1, **{name: 1}) for name in _LOOPS),
        )


_LOOPS = "hairpins", "bulges", "interior_loops", "multiloops"


class Table:
    """The total weights of the grammar, indexed by a subsequence's first point and its length.

    The total needs subsequences only as long as a block can be, while ranks need a `width` of n.
    """

    def __init__(self, rules: RNARules, width: int, factors: PieceFactors) -> None:
        n, size, self.factors = rules.n, rules.min_stack, factors
        self.pairs, stacks = (np.broadcast_to(each, (n + 1, n + 1)) for each in rules.pair_tables())
        self.structures, self.insides, self.blocks = np.zeros((3, n + 1, width + 1), object)
        self._tells_loops_apart = factors[-4:] != (1,) * 4
        # The rest of a loop that has had unpaired points, and nothing else yet.
        self.after_a_gap = self.structures.copy() if self._tells_loops_apart else self.structures
        self.structures[:, 0] = 1
        self.after_a_gap[:, 0] = self.insides[:, 0] = factors.hairpin
        self._may_rest, self.gaps = rules.may_rest(), [0] * (n + 1)  # The longest from each point.
        to_the_end, loops = np.ones(n + 1, object), self.insides[n, :1]
        with progress.task("counting", width**2 * (3 * n - 2 * width)) as advance:
            for first in reversed(range(n)):
                stop, blocks = min(n - first, width) + 1, self.blocks[first]
                self.gaps[first] = self.gaps[first + 1] + 1 if self._may_rest[first] else 0
                blocks[1] = factors.point if self.gaps[first] else 0
                if len(lengths := stacks[first, :stop].nonzero()[0]):
                    blocks[lengths] = (
                        self.insides[first + size, lengths - 2 * size] * factors.opening
                    )
                    if factors.alone != factors.opening:
                        blocks[lengths] += loops[lengths - 2] * (factors.alone - factors.opening)
                loops = self._fill(first, stop)
                lengths, self.insides[first, :stop] = self.pairs[first, :stop].nonzero()[0], loops
                self.insides[first, lengths] += (
                    self.insides[first + 1, lengths - 2] * factors.further
                )
                to_the_end[first] = blocks[1:stop].dot(to_the_end[first + 1 : first + stop])
                advance(3 * (stop - 1) ** 2)
        self.total = to_the_end[0]

    def _fill(self, first: int, stop: int) -> Any:
        """Fill the structures that start at a point, and return the weights of its loops."""
        factors, blocks = self.factors, self.blocks[first, :stop]
        branched = np.zeros(stop, object)  # A stack comes first, and something follows it.
        for length in (blocks[2:-1].nonzero()[0] + 2).tolist():
            branched[length + 1 :] += (
                self.structures[first + length, 1 : stop - length] * blocks[length]
            )
        loops = branched.copy()
        loops[0] = factors.hairpin
        loops[1:] += self.structures[first + 1, : stop - 1] * blocks[1]
        self.structures[first, 1:stop] = loops[1:]
        self.structures[first, 2:stop] += blocks[2:]
        if self._tells_loops_apart:
            then_a_gap = np.zeros(stop, object)
            for length in range(3, stop):
                if self._may_rest[first + length - 1]:
                    then_a_gap[length] = (
                        then_a_gap[length - 1] + blocks[length - 1]
                    ) * factors.point
            loops[1:] = self.after_a_gap[first + 1, : stop - 1] * blocks[1]
            loops += (branched - then_a_gap) * factors.multiloop
            self.after_a_gap[first, :stop] = loops + then_a_gap * factors.interior_loop
            self.after_a_gap[first, 2:stop] += blocks[2:] * factors.bulge
            loops += then_a_gap * factors.bulge
        return loops


def table_cost(rules: RNARules, width: int, bits: float) -> Cost:
    """Estimate a table in which the total has so many bits."""
    n, share = rules.n, 0.4 if rules.sequence else 1.0
    products = width**2 * (3 * n - 2 * width) / 6 * (share**rules.min_stack + 0.02)
    held = bits * width / max(1, n)
    each = 0.8 * prices.PYTHON_STEP + min(
        (held / 4) ** 2 * 1.5 * prices.BIT_PAIR, held**1.3 * 10 * prices.BIT_PAIR
    )
    seconds = (
        products * each
        + n * width * (prices.CALL + bits * held * 0.2 * prices.BIT_PAIR)
        + n * n * 20 * prices.KERNEL_STEP
    )
    return Cost(seconds, n * width * (40 + prices.bytes_of(held / 3)) + n * (12 * n + bits / 8))


def span_count(rules: RNARules) -> CountPlan:
    """Plan the count of a family whose arcs have a greatest length."""
    n, width = rules.n, rules.widest_block
    if rules.has_letters:
        return CountPlan(
            table_cost(rules, width, n), lambda: Table(rules, width, PieceFactors()).total
        )

    def compute() -> Any:
        """Count by length alone, which is enough when the points do not differ."""
        (pairs,), (stacks,) = rules.pair_tables()
        structures, insides, blocks = np.zeros((3, n + 2), object)
        structures[:2] = insides[:2] = blocks[1] = one_for(n)
        with progress.task("counting", n) as advance:
            for length in range(2, n + 1):
                reach = min(length - 1, width)
                split = blocks[1 : reach + 1].dot(structures[length - reach : length][::-1])
                blocks[length] = insides[length - 2 * rules.min_stack] if stacks[length] else 0
                structures[length] = split + blocks[length]
                insides[length] = split + insides[length - 2] if pairs[length] else split
                advance(1)
        return structures[n]

    seconds = n * (
        width * (prices.PYTHON_STEP + n * min(width, n / 4) * prices.BIT_PAIR) + 5 * prices.CALL
    )
    return CountPlan(Cost(seconds, 2 * n * prices.bytes_of(0.7 * n)), compute)
