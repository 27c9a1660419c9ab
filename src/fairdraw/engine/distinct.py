"""Samples without replacement.

Independent samples are drawn, and the first of each member is kept. If the family turns out to be
small, distinct ranks are drawn instead. Each decision depends only on which samples were equal, and
never on what they were. So every list of distinct members has the same chance.
"""

from contextlib import suppress

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.engine.chance.streams import generator_of, new_key
from fairdraw.engine.conditions.choose_order import choose_order
from fairdraw.engine.draws import Draws
from fairdraw.engine.solver import Solver
from fairdraw.errors import NoMethodError
from fairdraw.runtime import budget, prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import SamplingKeywords
from fairdraw.runtime.limits import USUAL_LIMITS, Limits

_QUICK_COUNT = Limits(max_seconds=5)
_RANKS_AT_ONCE = 2**14
_POINTS_WORTH_A_COUNT, _SECONDS_A_POINT = 2**21, 100 * prices.KERNEL_STEP
# After this many repeats for each member that was seen, the chance of a missed one is below 1e-17.
_REPEATS_A_MEMBER = 40


def distinct_rows(solver: Solver, size: int, options: SamplingKeywords) -> Array:
    rng = generator_of(options.get("rng"))
    options = options | {"rng": rng}
    draws = Draws(solver, size, options)
    if (points := size * (draws.n + 1)) > _POINTS_WORTH_A_COUNT:
        # A count that is quicker than the samples may show that there is no use in drawing them.
        seconds = min(_QUICK_COUNT.max_seconds, points * _SECONDS_A_POINT)
        with budget.within(draws.resources.limits) as limits:
            _total_if_quick(solver, size, Limits(max_seconds=seconds), limits)
    rows = _first_of_each(draws.into(np.empty((size, draws.n), np.int32)))
    if len(rows) == size:
        return rows
    with budget.within(draws.resources.limits) as limits:
        total = _total_if_quick(solver, size, _QUICK_COUNT, limits)
        if total and total < 2 * size and _is_quickly_listed(solver, total, draws.n):
            return _by_ranks(solver, total, size, new_key(rng), limits)
    repeats, batch = 0, size
    while len(rows) < size:
        if repeats > _REPEATS_A_MEMBER * (len(rows) + 1):
            raise ValueError(
                f"{solver.name} seems to have only {len(rows):,} members, so not {size:,} distinct "
                f"ones: {repeats:,} further samples gave no new one"
            )
        batch = max(batch, 64)
        more = Draws(solver, batch, options)
        grown = _first_of_each(np.vstack([rows, more.into(np.empty((batch, draws.n), np.int32))]))
        if len(grown) == len(rows):
            repeats += batch
        else:
            repeats = 0
        rows = grown
    return rows[:size]


def _total_if_quick(solver: Solver, size: int, quick: Limits, limits: Limits) -> int | None:
    """Count the members if that is quick, and refuse to draw more than there are."""
    if not solver.can_tally(None, quick):
        return None
    total = solver.total_weight(limits)
    if 0 < total < size:
        raise ValueError(f"{solver.name} has {total:,} members, so not {size:,} distinct ones")
    return total


def _first_of_each(rows: Array) -> Array:
    if not rows.size:
        return rows[:1]
    as_bytes = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    return rows[np.sort(np.unique(as_bytes, return_index=True)[1])]


def _is_quickly_listed(solver: Solver, total: int, n: int) -> bool:
    """Tell whether unranking beats the N log N samples that meet all of N members."""
    with suppress(NoMethodError):
        order = choose_order(solver.question)
        sampling = (
            solver.sampler("auto", USUAL_LIMITS).cost(USUAL_LIMITS).seconds_each + prices.CALL
        )
        unranking = order.cost(USUAL_LIMITS).seconds + total * n * order.seconds_a_point
        return unranking < 0.1 + total * total.bit_length() * sampling
    return False


def _by_ranks(solver: Solver, total: int, size: int, key: Array, limits: Limits) -> Array:
    order, ranks = solver.order("sampling", limits), np.arange(total, dtype=np.int32)
    random_kernels.shuffle(ranks, random_kernels.new_streams(key, 0, 1)[0])
    rows = np.empty((size, order.n), np.int32)
    with progress.task("unranking", size) as advance:
        for first in range(0, size, _RANKS_AT_ONCE):
            some = ranks[first : min(size, first + _RANKS_AT_ONCE)].tolist()
            rows[first : first + len(some)] = order.unrank(some, limits)
            advance(len(some))
    return rows
