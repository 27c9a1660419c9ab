"""Any set of patterns, with no table: random keys, redrawn by halves.

Every position gets an independent key. A short segment is redrawn until it is allowed. When
two halves are filled, the windows across their joint are tested, and on a hit both halves are
redrawn: keeping one would be biased. The ranks of the keys are then a uniform avoider. How long
that took is independent of which one it is, so handing an overdue sample to another method biases
nothing.
"""

import math

import numpy as np

from fairdraw.engine.retries import draw_instead, out_of_time, until_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.methods.permutations.consecutive import halving_kernels
from fairdraw.methods.permutations.consecutive.halving_effort import (
    expected_keys,
    leaf_size,
    pattern_orders,
    turns,
)
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime import jit, prices, progress
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.budget import now
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import cached_property
from fairdraw.runtime.threads import in_slices

_KEYS_A_CALL = 2**22
_POSITIONS_AT_ONCE = 2**21


class Halving(Sampler):
    """Samples by halves. One that takes `patience` times the expected keys goes to `fallback`.

    Few `key_bits` make equal keys common, for testing.
    """

    def __init__(
        self,
        n: int,
        patterns: tuple[Pattern, ...],
        descent_set: frozenset[int] | None,
        fallback: Sampler,
        key_bits: int = 63,
        patience: float = 100,
    ) -> None:
        self.n = n
        self._patterns, self._descent_set = patterns, descent_set
        self._fallback, self._key_bits, self._patience = fallback, key_bits, patience

    @cached_property
    def _expected(self) -> float:
        return expected_keys(self.n, self._patterns, self._descent_set)

    @cached_property
    def _rules(self) -> tuple[Array, Array, Array, int]:
        leaf = leaf_size(self._patterns, self._descent_set)
        return *pattern_orders(self._patterns), turns(self._descent_set, 0, self.n), leaf

    def cost(self, limits: Limits) -> Cost:
        a_key = 3 * prices.KERNEL_STEP + 5 * prices.KERNEL_STEP * len(self._patterns)
        return Cost(
            self._expected * a_key + self.n * 100 * prices.KERNEL_STEP,
            self.n * 29,
            self._expected * a_key,
        )

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        batch = max(1, _POSITIONS_AT_ONCE // self.n)
        for first in range(0, len(rows), batch):
            part = slice(first, first + batch)
            until_accepted(
                lambda r, s: self._attempt(r, s, resources), rows[part], streams[part], resources
            )

    def _attempt(self, rows: Array, streams: Array, resources: Resources) -> Array:
        keys, distinct = np.empty(rows.shape, np.int64), np.zeros(len(rows), bool)
        with jit.expecting(jit.SLOWDOWN * len(rows) * self.cost(resources.limits).seconds_each):
            overdue = self._fill(keys, streams, resources)

        def rank(part: slice) -> None:
            # Sorting numbers is several times faster than sorting indexes by them.
            index_bits = self.n.bit_length()
            tagged = keys[part] & -1 << index_bits
            tagged |= np.arange(self.n, dtype=np.int32)
            tagged.sort(axis=1)
            halving_kernels.rank(keys[part], tagged, index_bits, rows[part], distinct[part])

        in_slices(rank, len(rows), self.n, resources.workers)
        if len(overdue):
            with borrowed(rows, overdue) as redrawn, borrowed(streams, overdue) as their_streams:
                draw_instead(self._fallback, redrawn, their_streams, resources)
            distinct[overdue] = True
        return distinct

    def _fill(self, keys: Array, streams: Array, resources: Resources) -> Array:
        """Draw the keys of every sample. Gives the indexes of those that took too many."""
        filled, allowed = np.zeros(len(keys), np.int64), self._patience * self._expected
        budget = int(min(_KEYS_A_CALL, allowed))

        def extend(part: slice) -> None:
            halving_kernels.extend(
                keys[part], filled[part], streams[part], budget, *self._rules, self._key_bits
            )

        deadline = now() + resources.limits.max_seconds * len(keys)
        with progress.task("drawing keys", self._expected) as advance:
            for _ in range(math.ceil(allowed / budget)):
                in_slices(extend, len(keys), min(self._expected, budget), resources.workers)
                if not len(unfinished := (filled < self.n).nonzero()[0]):
                    break
                if now() > deadline:
                    raise out_of_time(resources, len(unfinished))
                advance(budget)
        return unfinished
