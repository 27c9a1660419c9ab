"""Any set of patterns, with no table: random keys, redrawn by halves.

Every position gets an independent key. When two halves are filled, the windows across their
joint are tested, and on a hit both halves are redrawn: keeping one would be biased. The ranks of
the keys are then a uniform avoider. How long that took is independent of which one it is, so
giving up at a time limit biases nothing.
"""

import math
import time
from functools import lru_cache

import numpy as np

from fairdraw.errors import TooLargeError
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.threads import in_slices
from fairdraw.sampling.sampler import Job, Sampler, until_accepted

_KEYS_A_CALL = 2**22
_KEYS_A_TRIAL = 2**18
_POSITIONS_AT_ONCE = 2**21


class Halving(Sampler):
    """Few `key_bits` make equal keys common, for testing."""

    def __init__(
        self,
        n: int,
        patterns: tuple[Pattern, ...],
        descent_set: frozenset[int] | None,
        key_bits: int = 63,
    ) -> None:
        self.n = n
        self._patterns = patterns
        self._descent_set = descent_set
        self._key_bits = key_bits

    def cost(self, max_memory: float) -> Cost:
        keys = _expected_keys(self.n, self._patterns, self._descent_set)
        return Cost(keys * (8e-9 + 6e-9 * len(self._patterns)) + self.n * 1e-7, self.n * 29)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        batch = max(1, _POSITIONS_AT_ONCE // self.n)
        for first in range(0, len(rows), batch):
            part = slice(first, first + batch)
            until_accepted(lambda r, s: self._attempt(r, s, job), rows[part], streams[part], job)

    def _attempt(self, rows: Array, streams: Array, job: Job) -> Array:
        from fairdraw.sampling import halving_kernels

        rules = (*_orders(self._patterns), _turns(self._descent_set, 0, self.n), self._key_bits)
        keys = np.empty(rows.shape, np.int64)
        filled = np.zeros(len(rows), np.int64)
        distinct = np.zeros(len(rows), bool)
        expected = _expected_keys(self.n, self._patterns, self._descent_set)

        def extend(part: slice) -> None:
            halving_kernels.extend(keys[part], filled[part], streams[part], _KEYS_A_CALL, *rules)

        def rank(part: slice) -> None:
            order = np.argsort(keys[part], axis=1)
            halving_kernels.rank(keys[part], order, rows[part], distinct[part])

        finished, since = 0, time.monotonic()
        with progress.task("drawing keys", len(rows) * expected) as advance:
            while (done := int((filled == self.n).sum())) < len(rows):
                if done > finished:
                    finished, since = done, time.monotonic()
                if time.monotonic() - since > job.limits.max_seconds:
                    raise TooLargeError(
                        f"no avoider was found within max_seconds ({job.limits.max_seconds:g}); "
                        "raise it, or use a smaller n"
                    )
                in_slices(extend, len(rows), min(expected, _KEYS_A_CALL), job.workers)
                advance((len(rows) - done) * _KEYS_A_CALL)
        in_slices(rank, len(rows), self.n, job.workers)
        return distinct


@lru_cache(maxsize=32)
def _orders(patterns: tuple[Pattern, ...]) -> tuple[Array, Array]:
    """Each pattern's positions from its lowest entry to its highest, and its length."""
    lengths = np.array([len(pattern) for pattern in patterns], np.int64)
    orders = np.zeros((len(patterns), lengths.max(initial=0)), np.int64)
    for order, pattern in zip(orders, patterns, strict=True):
        order[: len(pattern)] = np.argsort(pattern)
    return orders, lengths


def _turns(descent_set: frozenset[int] | None, first: int, size: int) -> Array:
    """For `size` positions from `first`, whether each must be below the one before; or nothing."""
    if descent_set is None:
        return np.zeros(0, bool)
    return np.fromiter((first + i in descent_set for i in range(size)), bool, size)


def _expected_keys(
    n: int, patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None
) -> float:
    """Measure at doubling sizes, with a fixed seed, and extend the last growth to n.

    Thin families grow exponentially: their rate of growth itself keeps rising.
    """
    size, keys, growth, steady = 1, 1.0, 2.0, False
    for _ in range(16):
        if size >= n:
            return keys * (n / size) ** math.log2(growth)
        mean = _measured_keys(min(2 * size, n), patterns, descent_set, n if descent_set else 0)
        if mean is None:
            break
        steady = size >= 8 and mean / keys < 1.4 * growth
        size, keys, growth = min(2 * size, n), mean, max(2, mean / keys)
        if size >= max(64, 4 * max(map(len, patterns))) and steady:
            break
    doublings = math.log2(n / size)
    log_keys = math.log(growth) * (doublings if steady else 2 ** min(doublings + 1, 60))
    return max(keys * math.exp(min(log_keys, 300)), 0 if steady else _KEYS_A_TRIAL / 8)


@lru_cache(maxsize=4096)
def _measured_keys(
    size: int, patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None, n: int
) -> float | None:
    """The mean keys drawn for `size` positions, or None if too few trials finish to tell."""
    from fairdraw.sampling import halving_kernels, random_kernels

    places = range(0, n - size + 1, max(size, n // 8)) if n else [0]
    stream = random_kernels.new_streams(np.zeros(3, np.uint64), 0, 1)[0]
    budget = min(_KEYS_A_TRIAL, 256 * size * size) // len(places)
    finished = [
        halving_kernels.trials(size, stream, budget, *_orders(patterns), turns)
        for turns in (_turns(descent_set, place, size) for place in places)
    ]
    return budget / min(finished) if min(finished) * len(places) >= 8 else None
