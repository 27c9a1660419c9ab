"""Permutations that avoid 123 or 132, by cutting at the minimum: O(n log n), with no table in n.

An avoider is L, its minimum, R. L is an avoider of the same kind as the whole, and R is a
*guarded* one: it does not start as the pattern ends. With each count scaled by r**size / size!,
both sequences settle to constants, so a cut is proposed uniformly and accepted with the two
sides' weights. A short segment is not cut, but takes a uniform order from a list of all.

Past `settled` the weights are kept constant. They are then upper bounds, a hair too large, and
a coin discards the whole sample with just the chance that makes up for it. All chances are
rationals. The kernel knows their first `bits` bits, and asks here when those do not decide.
"""

from fractions import Fraction

import numpy as np

from fairdraw.engine.sampler import Job, Sampler, big_random
from fairdraw.methods.permutations.cut_weights import LARGEST_LISTED, cut_tables, cut_weights
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.threads import in_slices


class MinimumCuts(Sampler):
    """The tests prove, for these defaults, that `survival` lies within 2**-bits below 1.

    Segments of up to `listed` entries, from 2 to `settled`, come from the list.
    """

    def __init__(
        self,
        n: int,
        skipped: int,
        settled: int = 64,
        margin: float = 2**-44,
        bits: int = 32,
        listed: int = LARGEST_LISTED,
    ) -> None:
        self.n = n
        self.weights = cut_weights(skipped, settled, margin)
        self.tables = cut_tables(skipped, settled, margin, bits, listed)

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * 6e-8, 0)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        from fairdraw.methods.permutations import cut_kernels

        def run(part: slice, verdicts: list[bool]) -> Array:
            return cut_kernels.cut_samples(
                rows[part], streams[part], self.tables, np.array(verdicts, bool)
            )

        def fill(part: slice) -> None:
            for offset, *question in run(part, []).tolist():
                # The kernel left this stream as it was, so it replays with one more verdict.
                i = part.start + offset
                source, verdicts = big_random(streams[i].copy()), []
                while question:
                    chance = self.undecided_chance(*question)
                    verdicts.append(source.randrange(chance.denominator) < chance.numerator)
                    question = run(slice(i, i + 1), verdicts)[:, 1:].ravel().tolist()

        in_slices(fill, len(rows), self.n, job.workers)

    def undecided_chance(self, about_survival: int, kind: int, size: int) -> Fraction:
        """The chance of a yes, given that the first `bits` random bits did not decide."""
        if about_survival:
            return 1 - (1 - self.weights.survival(kind, size)) * 2**self.tables.bits
        return self.weights.acceptance(kind, size) * 2**self.tables.bits % 1
