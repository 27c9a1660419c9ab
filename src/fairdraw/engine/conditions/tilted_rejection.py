"""Sample under conditions by rejection, from a law that is tilted toward them.

Every member with the same statistics has the same chance under any weights. So a candidate that
meets the conditions only needs a coin to turn the tilted weights back into the wanted ones.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from fairdraw.engine.chance.coins import toss_powers
from fairdraw.engine.chance.random_kernels import new_streams
from fairdraw.engine.chance.wide import rounded_up
from fairdraw.engine.conditions.question import Question
from fairdraw.engine.conditions.tilting import Tilt, find_tilt
from fairdraw.engine.model import UNBOUNDED
from fairdraw.engine.rejection import POINTS_A_TABLE_PASS, SECONDS_A_POINT, Rejection
from fairdraw.engine.sampler import Resources, Sampler, Sketches
from fairdraw.engine.statistic import Weights
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import cached_property
from fairdraw.runtime.refusals import require_within

_TRIAL_KEY = np.zeros(3, np.uint64)
_TRIAL_SIZE = 48
_TABLES_TO_TILT = 8
_SHORT_BITS = 40  # A fraction this short suits every sampler.


def can_be_undone(question: Question, tilted: Sequence[str]) -> bool:
    """Tell whether a coin can make up for these weights, which needs their statistics bounded."""
    spans = map(question.allowed, {*question.weights, *tilted})
    return all(max(-span.low, span.high) < UNBOUNDED for span in spans)


def rejection_from(question: Question, source: Sampler, tilted: Weights, tries: float) -> Rejection:
    """Sample a question by rejection from a `source` that has the weights `tilted`."""
    names = sorted({*question.weights, *tilted})
    ratios = {s: Fraction(question.weights.get(s, 1)) / tilted.get(s, 1) for s in names}
    ratios = {s: ratio for s, ratio in ratios.items() if ratio != 1}
    # The values at which the coin always says yes.
    best = [question.allowed(s).high if ratios[s] > 1 else question.allowed(s).low for s in ratios]

    def coin(rows: Array, streams: Array) -> Array:
        powers = question.values(list(ratios), rows) - best
        return toss_powers(streams, list(ratios.values()), powers)

    return Rejection(
        source, question.holds, tries, coin if ratios else None, conditions=question.conditions
    )


class TiltedRejection(Sampler):
    """Rejects from the `source` whose weights on the `statistics` a trial finds to be best."""

    needs_trial = True

    def __init__(
        self, question: Question, statistics: Sequence[str], source: Callable[[Weights], Sampler]
    ) -> None:
        self.n = question.model.width
        self._question, self._statistics, self._source = question, statistics, source
        self._aimed = [name for name in statistics if name in question.conditions]

    @cached_property
    def _typical(self) -> Sampler:
        untilted = self._weights(np.zeros(len(self._aimed)))
        return self._source({**untilted, **dict.fromkeys(self._aimed, Fraction(2))})

    def cost(self, limits: Limits) -> Cost:
        cost = Rejection(self._typical, self._question.holds).cost(limits)
        if self._aimed:
            trial = cost.seconds + _TRIAL_SIZE * self.n * SECONDS_A_POINT
            cost = cost._replace(seconds=_TABLES_TO_TILT * trial)
        return cost._replace(is_a_guess=True)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        raise NotImplementedError("what draws is the result of the trial")

    def after_trial(self, resources: Resources) -> Sampler | None:
        if not self._aimed:
            return rejection_from(self._question, self._typical, self._weights(np.zeros(0)), 1)
        latest: dict[bytes, Sampler] = {}
        is_usual = USUAL_LIMITS.allow(self._typical.cost(USUAL_LIMITS))

        def source(logs: Array) -> Sampler:
            if logs.tobytes() not in latest:
                latest.clear()  # Only one table at a time.
                latest[logs.tobytes()] = self._source(self._weights(logs))
            return latest[logs.tobytes()]

        def trial(logs: Array) -> Array | None:
            cost = source(logs).cost(USUAL_LIMITS)
            if cost.seconds == UNREACHABLE.seconds or (is_usual and not USUAL_LIMITS.allow(cost)):
                return None
            limits = resources.limits
            require_within(limits, "values this extreme", source(logs).cost(limits))
            size, parts = _TRIAL_SIZE * len(self._aimed), []
            at_once = max(1, min(size, POINTS_A_TABLE_PASS // (self.n + 1)))
            for first in range(0, size, at_once):
                streams = new_streams(_TRIAL_KEY, first, min(at_once, size - first))
                parts.append(self._values(source(logs).sketch(streams, resources), len(streams)))
            return np.concatenate(parts)

        allowed = [self._question.conditions[name] for name in self._aimed]
        spans = [self._question.model.allowed(name, {}) for name in self._aimed]
        found: Tilt | None = find_tilt(trial, allowed, spans)
        if found is None:
            return None
        logs, tries = found
        return rejection_from(self._question, source(logs), self._weights(logs), tries)

    def _values(self, sketches: Sketches, count: int) -> Array:
        if sketches.totals.keys() >= set(self._aimed):
            return np.column_stack([sketches.totals[name] for name in self._aimed])
        return self._question.values(self._aimed, sketches.rows(np.arange(count)))

    def _weights(self, logs: Array) -> Weights:
        weights = {s: self._question.weights.get(s, Fraction(1)) for s in self._statistics}
        for name, log in zip(self._aimed, logs.tolist(), strict=True):
            weights[name] *= Fraction(math.exp(log))
        return {name: _shortened(weight) for name, weight in weights.items()}


def _shortened(weight: Fraction) -> Fraction:
    if max(weight.as_integer_ratio()).bit_length() <= _SHORT_BITS:
        return weight
    mantissa, exponent = rounded_up([weight], [1], _SHORT_BITS)
    return mantissa * Fraction(2) ** exponent
