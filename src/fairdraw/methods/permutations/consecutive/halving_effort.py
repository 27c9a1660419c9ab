"""How many keys `halving` will draw, from trials of its own kernel at small sizes."""

import math
from functools import lru_cache

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.methods.permutations.consecutive import halving_kernels
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime.arrays import Array

_TRIALS = 1000
_FEWEST_TRIALS = 30
_LARGEST_MEASURED = 64
_KEYS_A_SIZE = 2**21


@lru_cache(maxsize=32)
def pattern_orders(patterns: tuple[Pattern, ...]) -> tuple[Array, Array]:
    """Return each pattern's positions from its lowest entry to its highest, and its length.

    The last position is repeated to fill a line, which has at least the four that a kernel reads.
    """
    lengths = np.array([len(pattern) for pattern in patterns], np.int64)
    orders = np.zeros((len(patterns), lengths.max(initial=4)), np.int64)
    for order, pattern in zip(orders, patterns, strict=True):
        order[:] = np.pad(np.argsort(pattern), (0, len(order) - len(pattern)), "edge")
    return orders, lengths


def turns(descent_set: frozenset[int] | None, first: int, size: int) -> Array:
    """Tell which of `size` positions from `first` must be descents, if any rule says so."""
    if descent_set is None:
        return np.zeros(0, bool)
    return np.fromiter((first + i in descent_set for i in range(size)), bool, size)


def leaf_size(patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None) -> int:
    """Return the size of the segments that are drawn whole.

    About half of them pass at the first try.
    """
    if descent_set is not None:
        return 1

    def occurrences(size: int) -> float:
        lengths = (len(pattern) for pattern in patterns if len(pattern) <= size)
        return sum((size - length + 1) / math.factorial(length) for length in lengths)

    return max(2**power for power in range(7) if occurrences(2**power) < 0.7)


def expected_keys(
    n: int, patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None
) -> float:
    """Measure at doubling sizes, with a fixed seed, and extend the last growth to n.

    Thin families grow exponentially: their rate of growth itself keeps rising.
    """
    size, keys, growth, steady = 1, 1.0, 2.0, False
    # Only a growth that is extended has to be measured well.
    trials = _TRIALS if n > _LARGEST_MEASURED else _FEWEST_TRIALS + 10
    for _ in range(16):
        if size >= n:
            return keys * (n / size) ** math.log2(growth)
        mean = _measured_keys(
            min(2 * size, n), patterns, descent_set, n if descent_set else 0, trials
        )
        if mean is None:
            break
        steady = size >= 8 and mean / keys < 1.4 * growth
        size, keys, growth = min(2 * size, n), mean, max(2, mean / keys)
        if size >= max(_LARGEST_MEASURED, 4 * max(map(len, patterns))) and steady:
            break
    doublings = math.log2(n / size)
    if steady:
        return max(keys * math.exp(min(math.log(growth) * doublings, 300)), keys)
    log_keys = math.log(growth) * 2 ** min(doublings + 1, 60)
    return max(keys * math.exp(min(log_keys, 300)), _KEYS_A_SIZE / _FEWEST_TRIALS)


@lru_cache(maxsize=4096)
def _measured_keys(
    size: int,
    patterns: tuple[Pattern, ...],
    descent_set: frozenset[int] | None,
    n: int,
    trials: int,
) -> float | None:
    """Return the mean keys drawn for `size` positions, or None if too few trials finish to tell."""
    places = range(0, n - size + 1, max(size, n // 8)) if n else [0]
    stream = random_kernels.new_streams(np.zeros(3, np.uint64), 0, 1)[0]
    orders, means = pattern_orders(patterns), []
    for place in places:
        rules = (*orders, turns(descent_set, place, size), leaf_size(patterns, descent_set))
        finished, keys = halving_kernels.trials(
            size, stream, -(-trials // len(places)), _KEYS_A_SIZE // len(places), *rules
        )
        if finished * len(places) < _FEWEST_TRIALS:
            return None
        means.append(keys / finished)
    return max(means)
