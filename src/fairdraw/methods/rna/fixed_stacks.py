"""Structures with a fixed number of arcs in a fixed number of stacks.

A structure's *skeleton* has one arc for each stack and no unpaired point. It has the structure's
genus and crossing number. Draw the skeleton, put the unpaired points into its gaps, and share the
arcs among its stacks.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from fairdraw.engine.chance.coins import TICKETS, toss
from fairdraw.engine.choices.weighted_choice import Estimates, WeightedChoice
from fairdraw.engine.counts import CountPlan, multinomial
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.diagrams import measure_kernels
from fairdraw.methods.rna import fixed_stack_kernels
from fairdraw.methods.rna.knotted.gluing import weight_of_marks
from fairdraw.methods.rna.rules import NOT_A_STRUCTURE, RNARules
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import Memo, cached_property
from fairdraw.runtime.threads import in_slices


class StackSizes(NamedTuple):
    stacks: int
    unpaired: int
    hairpin: int  # The fewest unpaired points in one.
    min_stack: int
    spare_arcs: int  # Beyond `min_stack` in each stack.
    given: (
        Array  # The spare arcs of each stack in some order, or none if they may be shared freely.
    )

    @classmethod
    def of(
        cls, rules: RNARules, arcs: int, stacks: int, lengths: Sequence[int] = ()
    ) -> "StackSizes":
        hairpin, spare = min(rules.min_arc, rules.n) - 1, arcs - rules.min_stack * stacks
        given = np.array(lengths, np.int64) - rules.min_stack
        return cls(stacks, rules.n - 2 * arcs, hairpin, rules.min_stack, spare, given)

    def sharings(self) -> int:
        """Return the ways to give each stack its length."""
        if len(self.given):
            return multinomial(Counter(self.given.tolist()).values())
        return math.comb(self.spare_arcs + self.stacks - 1, self.spare_arcs)


class MarkedTrees(Sampler):
    """Draws the marked rows of `gluing`, whose skeletons are plane trees.

    The loops of a tree are *hairpins*, *links* with one branch, *forks* with more, and marked ones.
    A link needs an unpaired point, or its two stacks would be one. The number of trees with so many
    of each, and of ways to fill their gaps, are known. So those numbers are drawn first.
    """

    def __init__(self, n: int, sizes: StackSizes, genus: int, bits: int = 52) -> None:
        self.n = n + 1
        self._sizes, self._genus, self._bits = sizes, genus, bits
        self._choice: Memo[tuple[Array, WeightedChoice]] = Memo()

    def cost(self, limits: Limits) -> Cost:
        stacks, unpaired, hairpin, *_ = self._sizes
        options = (
            stacks * stacks / 4 * (2 * self._genus + 1) * (1 + min(1, 6 * self._genus / stacks))
        )
        bits = 2 * stacks * math.log2(3 + unpaired / stacks)
        sums = (
            stacks
            * min(unpaired + 1, (hairpin + 2) * stacks)
            * (2 * prices.PYTHON_STEP + bits * prices.VECTOR_STEP)
        )
        return Cost(
            sums + options * 3 * prices.PYTHON_STEP + self.n * 30 * prices.KERNEL_STEP,
            options * 100 + self.n * 8,
        )

    def _fillings(self) -> Iterator[tuple[int, Array]]:
        """Yield for each number of links the ways to fill the gaps, by the number of hairpins."""
        stacks, unpaired, hairpin, *_ = self._sizes
        first = max(0, unpaired - (hairpin + 2) * stacks)
        ways = [math.comb(first + 2 * stacks, first)]
        for points in range(first + 1, unpaired + 1):
            ways.append(ways[-1] * (points + 2 * stacks) // points)
        by_points = np.array([0, 0, *ways], object)
        places = (len(by_points) - 1 - hairpin * np.arange(stacks + 1)).clip(min=0)
        for links in range(stacks + 1):
            yield links, by_points[places[: stacks - links + 1]]
            # Two free gaps become two that are not both empty: a factor of 2 z - z**2.
            by_points[2:] = by_points[1:-1] + by_points[1:-1] - by_points[:-2]

    def _marks(self) -> list[tuple[int, int, int]]:
        """Return each number of marked inner loops, with the outer's mark and a weight."""
        marks = weight_of_marks(self._genus).items()
        return [(m - outer, outer, weight) for m, weight in marks for outer in (0, 1) if m >= outer]

    def counter(self) -> CountPlan:
        """Plan the count of the structures that gluing gives, however short their crossing arcs."""

        stacks = self._sizes.stacks

        def compute() -> int:
            total, marks = 0, self._marks()
            for links, fillings in self._fillings():
                for hairpins, ways in enumerate(fillings):
                    trees = (w * _trees(stacks, hairpins, links, q) for q, _, w in marks if ways)
                    total += sum(trees) * ways
            return total * self._sizes.sharings() >> 2 * self._genus

        seconds, memory, *_ = self.cost(USUAL_LIMITS)
        return CountPlan(Cost(seconds * (20 + self._sizes.stacks / 2), memory), compute)

    def _options(self) -> tuple[Array, WeightedChoice]:
        """Return each option as (hairpins, links, marked inner loops, marked outer loop)."""
        stacks, marks = self._sizes.stacks, self._marks()
        fillings = Estimates.joined([Estimates.of(ways) for _, ways in self._fillings()])
        links, hairpins = np.nonzero(np.add.outer(*[np.arange(stacks + 1)] * 2) <= stacks)
        factorials = Estimates.factorials(2 * stacks + 1).at
        options, parts = [], []
        for marked, outer, weight in marks:
            forks = stacks - hairpins - links - marked
            i = np.flatnonzero(
                (fillings.fractions > 0) & (forks >= 0) & (forks < hairpins + marked)
            )
            h, s, b, q = hairpins[i], links[i], forks[i], np.full(len(i), marked)
            divisors = map(factorials, (h, s, b, q, b + q + 1, h + q - b - 1))
            above = Estimates.of([weight]), factorials(stacks - 1), factorials(h + 2 * q)
            parts.append(fillings.at(i).times(*above, over=divisors))
            options.append(np.column_stack([h, s, q, q * 0 + outer]).astype(np.int32))
        lines = np.concatenate(options)
        weights = weight_of_marks(self._genus)
        return lines, WeightedChoice(
            Estimates.joined(parts), partial(_weight, self._sizes, weights, lines), self._bits
        )

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        options, choice = self._choice.get(self._options)
        loops = options[choice.draw(streams, resources)]
        in_slices(
            lambda part: fixed_stack_kernels.marked_trees(
                rows[part], streams[part], loops[part], *self._sizes
            ),
            len(rows),
            self.n,
            resources.workers,
        )


def _weight(sizes: StackSizes, weights: dict[int, int], options: Array, i: int) -> int:
    """Weigh one option, with its fillings summed by how many links have an empty first gap."""
    hairpins, links, marked, outer = options[i].tolist()
    free, gaps = sizes.unpaired - sizes.hairpin * hairpins - links, 2 * sizes.stacks
    fillings = sum(math.comb(links, j) * math.comb(free + gaps - j, free) for j in range(links + 1))
    return weights[marked + outer] * _trees(sizes.stacks, hairpins, links, marked) * fillings


def _trees(stacks: int, hairpins: int, links: int, marked: int) -> int:
    """Count the plane trees with these inner loops, and forks for the rest."""
    if (forks := stacks - hairpins - links - marked) < 0:
        return 0
    orders = math.comb(stacks, links) * math.comb(stacks - links, hairpins)
    orders *= math.comb(forks + marked, marked)
    return orders * math.comb(hairpins + 2 * marked, forks + marked + 1) // stacks


def hairpin_weight(sizes: StackSizes) -> Fraction:
    """Estimate by what one more hairpin multiplies the ways to fill a skeleton's gaps."""
    free = sizes.unpaired + 1
    return Fraction(math.exp(max(-10, sizes.hairpin * math.log(free / (free + 2 * sizes.stacks)))))


class FilledSkeletons(Sampler):
    """Fills the skeletons of any family, which `skeletons` draws with `weight` on their hairpins.

    A coin turns that weight into the number of ways to fill the gaps. A candidate in which two
    stacks merge is given up.
    """

    def __init__(self, n: int, sizes: StackSizes, skeletons: Sampler, weight: Fraction) -> None:
        self.n = n
        self._sizes, self._skeletons, self._weight = sizes, skeletons, weight

    def cost(self, limits: Limits) -> Cost:
        seconds = self._sizes.stacks**3 * prices.KERNEL_STEP + self.n * 30 * prices.KERNEL_STEP
        return self._skeletons.cost(limits).plus(seconds, 8 * self.n)

    @cached_property
    def _chances(self) -> list[Fraction]:
        """The chance to keep a skeleton, by its hairpins."""
        stacks, unpaired, hairpin, *_ = self._sizes
        free = [unpaired - hairpin * hairpins for hairpins in range(stacks + 1)]
        ways = [
            (math.comb(u + 2 * stacks, u) if u >= 0 else 0) / self._weight**h
            for h, u in enumerate(free)
        ]
        most = max(ways)
        return [each / most for each in ways]

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        skeletons, chances = np.empty((len(rows), self._skeletons.n), np.int32), self._chances
        self._skeletons.draw(skeletons, streams, resources)
        hairpins = measure_kernels.hairpins(skeletons)
        sure = np.array([math.floor(chance * TICKETS) for chance in chances])[hairpins]
        kept = toss(streams, sure, sure + 1, lambda i, number: number(chances[hairpins[i]]))
        hairpins[~kept] = NOT_A_STRUCTURE
        in_slices(
            lambda part: fixed_stack_kernels.fill_skeletons(
                rows[part], streams[part], skeletons[part], hairpins[part], *self._sizes
            ),
            len(rows),
            self.n,
            resources.workers,
        )
