"""A fixed genus, by gluing the loops of a structure that has no pseudoknot.

Gluing 2 p + 1 loops into one raises the genus by p, and every structure of genus g arises in
exactly 2 g ways (Chapuy, *A new combinatorial identity for unicellular maps*). So a structure of
genus g is a planar one with some marked loops, and a *history* of gluings that uses them all.

A *marked row* has n + 1 entries. The arc around a marked loop is negative, and the last entry says
whether the outer loop is marked.
"""

import math
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np

from fairdraw.engine.choices.weighted_choice import Estimates, WeightedChoice, draw_by_key
from fairdraw.engine.counts import flint_integer
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.diagrams.samplers import direct_kernels
from fairdraw.methods.rna.knotted import gluing_kernels
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo
from fairdraw.runtime.threads import in_slices


@lru_cache(maxsize=4)
def histories(genus: int) -> list[list[int]]:
    """Return at [g][t] 4**g times the weight of the histories of genus g with t glued loops.

    They use 2 g + t marked loops. This is also the number of permutations of those in t cycles,
    each of an odd length from 3.
    """
    found = [[1] + [0] * genus]
    for g in range(1, genus + 1):
        last = found[-1]
        ways = (
            ((2 * g + t - 1) * (2 * g + t - 2), last[t] + last[t - 1]) for t in range(1, genus + 1)
        )
        found.append([0, *(pairs * rest for pairs, rest in ways)])
    return found


def weight_of_marks(genus: int) -> dict[int, int]:
    """Return for each number of marked loops 4**genus times the weight of its histories."""
    return {2 * genus + t: ways for t, ways in enumerate(histories(genus)[genus]) if ways}


class Glued(Sampler):
    """Glues the marked loops of rows that `source` draws in proportion to `weight_of_marks`."""

    def __init__(self, source: Sampler, genus: int, bits: int = 52) -> None:
        self.n = source.n - 1
        self._source, self._genus = source, genus
        self._last_step = lru_cache(maxsize=4096)(partial(_last_step, genus, bits))

    def cost(self, limits: Limits) -> Cost:
        gluing = self._genus * self.n * 5 * prices.KERNEL_STEP + self._genus**3 * 2 * prices.CALL
        return self._source.cost(limits).plus(gluing, 24 * self.n + 20 * self._genus**3)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        marked = np.zeros((len(rows), self.n + 1), np.int32)
        self._source.draw(marked, streams, resources)
        if not self._genus:
            rows[:] = marked[:, :-1]
            return
        steps = self._histories((marked < 0).sum(axis=1) + marked[:, -1], streams, resources)
        entries = self.n * (1 + self._genus / 8)
        resources.for_rows(gluing_kernels.glue, entries, rows, marked, steps, streams)

    def _histories(self, marks: Array, streams: Array, resources: Resources) -> Array:
        """Draw [sample, step, (rise in genus, glued loops taken)], from the last step back."""
        steps = np.zeros((len(marks), self._genus, 2), np.int64)
        reached = np.column_stack([np.full(len(marks), self._genus), marks - 2 * self._genus])
        for step in reversed(range(self._genus)):
            going = np.flatnonzero(reached[:, 0])
            with borrowed(streams, going) as their_streams:
                chosen = draw_by_key(reached[going], self._last_step, their_streams, resources)
            rise, taken = np.divmod(chosen, reached[going, 0] - reached[going, 1] + 1)
            steps[going, step] = np.column_stack([rise + 1, taken])
            reached[going] += np.column_stack([-rise - 1, taken - 1])
        return steps


def _last_step(final_genus: int, bits: int, genus: int, glued: int) -> WeightedChoice:
    """Return the choice of a last step, among histories of this genus and so many loops."""
    earlier, most = histories(final_genus), genus - glued + 1

    def weight(rise: int, taken: int) -> int:
        fresh, before = 2 * rise + 1 - taken, glued - 1 + taken
        if fresh < 0 or before > genus - rise:
            return 0
        choices = math.comb(before, taken) * math.comb(2 * genus + glued, fresh)
        return earlier[genus - rise][before] * choices << 2 * rise

    return WeightedChoice.of(
        [weight(rise + 1, taken) for rise, taken in np.ndindex(most, most)], bits
    )


class MarkedMatchings(Sampler):
    """Draws the marked rows of all matchings whose number of arcs is in `arcs`."""

    def __init__(self, n: int, genus: int, arcs: range, bits: int = 52) -> None:
        self.n = n + 1
        self._genus, self._arcs, self._bits = genus, arcs, bits
        self._choice: Memo[tuple[Array, WeightedChoice]] = Memo()

    def cost(self, limits: Limits) -> Cost:
        options = len(self._arcs) * self._genus
        return Cost(
            self.n * 5 * prices.PYTHON_STEP + options * prices.PYTHON_STEP,
            self.n * 150 + options * 100,
        )

    def _options(self) -> tuple[Array, WeightedChoice]:
        """Return a line (arcs, marked loops) for each option."""
        n, weights = self.n - 1, weight_of_marks(self._genus)
        arcs, marks = np.meshgrid(np.array(self._arcs), list(weights))
        options = np.stack([arcs, marks], axis=2)[marks <= arcs + 1]
        factorials, (arcs, marks) = Estimates.factorials(n), options.T

        def divisors(arcs: Any, marks: Any) -> tuple[Any, ...]:
            return n - 2 * arcs, arcs, marks, arcs + 1 - marks

        def exact(i: int) -> Fraction:
            below = math.prod(map(flint_integer().fac_ui, divisors(*options[i].tolist())))
            return Fraction(weights[int(options[i, 1])], int(below))

        histories = Estimates.of(weights.values()).at(marks - min(weights))
        estimates = histories.times(over=map(factorials.at, divisors(arcs, marks)))
        return options, WeightedChoice(estimates, exact, self._bits)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        options, choice = self._choice.get(self._options)
        arcs, marks = np.ascontiguousarray(options[choice.draw(streams, resources)].T)

        def fill(part: slice) -> None:
            planar = np.empty((len(rows[part]), self.n - 1), np.int32)
            direct_kernels.planar_diagrams(planar, streams[part], arcs[part], False, True)
            rows[part, :-1] = planar
            gluing_kernels.mark_loops(rows[part], arcs[part], marks[part], streams[part])

        in_slices(fill, len(rows), self.n, resources.workers)
