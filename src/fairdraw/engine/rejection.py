"""Draw from a larger family or another law, and keep only some of the candidates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.engine.retries import first_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.engine.statistic import Conditions
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits

SECONDS_A_POINT = 100 * prices.KERNEL_STEP  # To draw a candidate and test it.
POINTS_A_TABLE_PASS = 2**24
_POINTS_AT_ONCE = 2**22
_POINTS_OF_OVERHEAD = 16
_TRIES_A_SLOW_ROUND, _MOST_CHANCES_AVERAGED = 16, 256
_SECONDS_OF_TRIALS = 2**24 * SECONDS_A_POINT  # If none is accepted, it then gives up.
_TRIAL_KEY = np.ones(3, np.uint64)


@dataclass
class Rejection(Sampler):
    """The candidates of `source` that pass `test`, and then win any `coin(rows, streams)`.

    That is about one in `tries`. Trials check this, in rounds that double until one is accepted.
    """

    source: Sampler
    test: Callable[[Array], Array]
    tries: float = 1
    coin: Callable[[Array, Array], Array] | None = None
    needs_trial: bool = True
    seconds_a_test: float = 0  # If it is much more than a pass over the candidate.
    failures: int = 0
    # The chance that the coin keeps each row, if it is known. A trial then averages it.
    chances: Callable[[Array], Sequence[float]] | None = None
    # Conditions that `test` includes. A candidate whose sketch fails one is never built.
    conditions: Conditions = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.n = self.source.n
        self._points = self.n + _POINTS_OF_OVERHEAD

    def cost(self, limits: Limits) -> Cost:
        source, tries = self.source.cost(limits.less(16 * self.n)), max(self.tries, self.failures)
        each = tries * (source.seconds_each + self.seconds_a_test + self._points * SECONDS_A_POINT)
        passes = source.rebuilds_table * tries * self._points / POINTS_A_TABLE_PASS
        further = (each + (passes and passes * source.seconds)) * (1 + self.needs_trial)
        return source.plus(further, 16 * self.n)._replace(seconds_each=each)

    def _most_at_once(self, limits: Limits) -> tuple[int, bool]:
        """Return the most tries of a round, and whether rounds are so costly that all are full."""
        rebuilds = self.source.cost(limits).rebuilds_table
        points = POINTS_A_TABLE_PASS if rebuilds else _POINTS_AT_ONCE
        return 1 + points // self._points, rebuilds

    def _attempt(self, streams: Array, resources: Resources) -> tuple[Array, Array]:
        """Draw a candidate from each stream, and return the accepted ones with their places."""
        sketches, is_promising = self.source.sketch(streams, resources), np.ones(len(streams), bool)
        for name in self.conditions.keys() & sketches.totals.keys():
            is_promising &= self.conditions[name].holds(sketches.totals[name])
        places = np.flatnonzero(is_promising)
        rows = sketches.rows(places)
        passed = np.flatnonzero(self.test(rows) if len(rows) else ())
        if self.coin and len(passed):
            their_streams = streams[places[passed]]
            kept = self.coin(rows[passed], their_streams)
            streams[places[passed]], passed = their_streams, passed[kept]
        return rows[passed], places[passed]

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        at_once = self._most_at_once(resources.limits)
        first_accepted(self._attempt, rows, streams, resources, self.tries, *at_once)

    def after_trial(self, resources: Resources) -> Sampler | None:
        seconds_each = self._points * SECONDS_A_POINT + self.seconds_a_test
        if self.chances:
            count = round(max(1, min(_MOST_CHANCES_AVERAGED, _SECONDS_OF_TRIALS / seconds_each)))
            streams = random_kernels.new_streams(_TRIAL_KEY, 0, count)
            rows = self.source.sketch(streams, resources).rows(np.arange(count))
            tries = count / max(1e-30, sum(self.chances(rows)))
            found = replace(self, tries=tries, needs_trial=False)
            return (
                found if found.cost(USUAL_LIMITS).seconds < 10 * USUAL_LIMITS.max_seconds else None
            )
        if self.failures > max(30 * self.tries, _SECONDS_OF_TRIALS / seconds_each):
            return None
        # Each round may pass over a table, so a slow one gets few rounds.
        fewest = _TRIES_A_SLOW_ROUND if self.source.cost(USUAL_LIMITS).rebuilds_table else 1
        tried, accepted = self.failures + max(self.failures, round(self.tries), fewest), 0
        at_once, _ = self._most_at_once(resources.limits)
        for first in range(self.failures, tried, at_once):
            streams = random_kernels.new_streams(_TRIAL_KEY, first, min(at_once, tried - first))
            accepted += len(self._attempt(streams, resources)[1])
        if not accepted:
            return replace(self, failures=tried)
        return replace(self, tries=max(self.tries, tried / accepted), needs_trial=False, failures=0)
