"""The loops of samplers that may have to start again."""

import math
from collections.abc import Callable

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.runtime import budget, progress
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.refusals import PastLimitsError, require_within

_FEW_ACCEPTED = 3  # Tries for each.


def draw_instead(sampler: Sampler, rows: Array, streams: Array, resources: Resources) -> None:
    """Draw with a costlier sampler than the one that was priced, if the limits allow it."""
    job = "this family is harder to sample than estimated, and"
    require_within(resources.limits, job, sampler.cost(resources.limits))
    sampler.draw(rows, streams, resources)


def out_of_time(resources: Resources, failures: int) -> PastLimitsError:
    seconds = resources.limits.max_seconds
    cause = f"none of {failures:,} candidates was accepted within max_seconds ({seconds:g})"
    return PastLimitsError.of(cause, "raise it", Cost(2 * seconds, 0))


def still_rejected(
    attempt: Callable[[Array, Array], Array], rows: Array, streams: Array, pending: Array
) -> Array:
    """Try the pending rows once more, and return those that were not accepted."""
    with borrowed(rows, pending) as retried, borrowed(streams, pending) as their_streams:
        return pending[~attempt(retried, their_streams)]


def until_accepted(
    attempt: Callable[[Array, Array], Array], rows: Array, streams: Array, resources: Resources
) -> None:
    """Repeat `attempt(rows, streams)`, which says which rows it filled, on those it did not."""
    accepted = attempt(rows, streams)
    if accepted.all():
        return
    pending = np.flatnonzero(~accepted)
    deadline, failures = budget.now() + resources.limits.max_seconds, len(pending)
    while len(pending):
        if budget.now() > deadline:
            raise out_of_time(resources, failures)
        tried, pending = len(pending), still_rejected(attempt, rows, streams, pending)
        failures += len(pending)
        if len(pending) < tried:
            deadline, failures = budget.now() + resources.limits.max_seconds, 0


def first_accepted(
    attempt: Callable[[Array, Resources], tuple[Array, Array]],
    rows: Array,
    streams: Array,
    resources: Resources,
    tries: float,
    most_at_once: int,
    fills_up: bool = False,
) -> None:
    """Fill each row with its first try that is accepted.

    `attempt(streams, resources)` tries each stream, and gives the accepted rows and their places.

    Each try has a stream of its own, and a sample is its first try that is accepted. So many tries
    can run at once, and their number changes nothing. It follows the `tries` that a sample is
    expected to take, unless a round costs so much that it `fills_up` anyway.
    """
    pending, tried, made, found, made_by_last_found = np.arange(len(rows)), 0, 0, 0, 0
    deadline, seconds_a_try = budget.now() + resources.limits.max_seconds, math.inf
    with progress.task("rejecting", len(rows)) as advance:
        while len(pending):
            if budget.now() > deadline:
                raise out_of_time(resources, made - made_by_last_found)
            tries = max(tries, tried / 2)  # The estimate may prove too low.
            at_once = most_at_once if fills_up else min(most_at_once, len(rows) * tries / 3)
            each = int(max(1, min(at_once / len(pending), 3 * tries - 2)))
            their_streams = random_kernels.streams_of_tries(streams[pending], tried, each)
            began = budget.now()
            members, accepted = attempt(their_streams, resources)
            made, found = made + len(their_streams), found + len(accepted)
            # A slower round has built a table, or compiled, or had too few tries to be typical.
            seconds_a_try = min(seconds_a_try, (budget.now() - began) / len(their_streams))
            if tried and (rate := max(made / (found + 1), tries * (found < 10))) > _FEW_ACCEPTED:
                resources.forecast.give(rate, seconds_a_try)
            done, first = np.unique(accepted // each, return_index=True)
            rows[pending[done]] = members[first]
            streams[pending[done]] = their_streams[accepted[first]]
            pending, tried = np.delete(pending, done), tried + each
            if len(done):
                deadline, made_by_last_found = budget.now() + resources.limits.max_seconds, made
            advance(len(done))
