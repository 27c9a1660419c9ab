"""Find weights under which some statistics have their means among given values.

The weights only set how often a candidate is accepted, never the law, so they may be rough. They
are found by Newton's method, with the means and covariances of a few trial samples.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fairdraw.engine.values import Values
from fairdraw.runtime.arrays import Array

_MOST_ROUNDS = 40
_NEAR_ENOUGH = 0.6  # In standard deviations.
_LEAST_VARIANCE = 0.02  # For a statistic that happens not to vary in the trial.
_LARGEST_TILT = 100
_SHORTEST_STEP = 0.02


class Tilt(NamedTuple):
    logs: Array  # Of what each statistic's weight is multiplied by.
    tries: float  # The candidates expected for one sample, or 1 if that is not known.


def find_tilt(
    trial: Callable[[Array], Array | None], allowed: Sequence[Values], spans: Sequence[Values]
) -> Tilt | None:
    """Tune Boltzmann weights until the statistics have their means among the `allowed` values.

    `trial(logs)` gives the statistics, [sample, statistic], of a few samples under a tilt.

    It gives None for a tilt that is too steep to sample under.
    """
    lows, highs = _ends(allowed)
    logs = step = last_gap = np.zeros(len(allowed))
    longest_step, steepest = 4.0, None
    for _ in range(_MOST_ROUNDS):
        if (values := trial(logs)) is None:
            step = step / 2
            logs, longest_step = logs - step, np.abs(step).max()
            if longest_step < _SHORTEST_STEP:
                break
            continue
        mean, steepest = values.mean(axis=0), Tilt(logs, 1)
        # A tilt toward a range only has to reach its nearer end.
        gap = np.where(logs > 0, lows, np.where(logs < 0, highs, mean.clip(lows, highs))) - mean
        spread = np.atleast_2d(np.cov(values.T))
        spread += np.diag(_LEAST_VARIANCE + 1e-9 * spread.diagonal())
        moved, inverse = (logs != 0) | (gap != 0), np.zeros_like(spread)
        inverse[np.ix_(moved, moved)] = np.linalg.inv(spread[np.ix_(moved, moved)])
        if gap @ inverse @ gap < _NEAR_ENOUGH**2:
            return Tilt(logs, _expected_tries(spread, logs, allowed))
        if gap @ step < -(last_gap @ step) / 2:  # The last step went too far.
            step = step / 2
            logs, longest_step = logs - step, np.abs(step).max()
            continue
        aim = gap
        if len(gap) == 1:
            aim = _stretched(gap, mean, *_ends(spans))
        newton = inverse @ aim
        if (length := np.abs(newton).max()) > longest_step:
            newton, longest_step = newton * longest_step / length, 2 * longest_step
        crosses_zero = (lows < highs) & (logs * (logs + newton) < 0)
        step, last_gap = np.where(crosses_zero, -logs, newton), gap
        if np.abs(logs + step).max() > _LARGEST_TILT:
            break
        logs = logs + step
    return steepest


def _ends(values: Sequence[Values]) -> Array:
    return np.array([(each.low, each.high) for each in values], float).T


def _stretched(gap: Array, mean: Array, lowest: Array, highest: Array) -> Array:
    """Lengthen a step, since a mean slows near the end of its span, as a binomial's does."""
    below, above = mean - lowest + 0.2, highest - mean + 0.2
    return (np.log1p(gap / below) - np.log1p(-gap / above)) / (1 / below + 1 / above)


def _expected_tries(spread: Array, logs: Array, allowed: Sequence[Values]) -> float:
    """Estimate the tries for one sample, as if the statistics had a normal law.

    Past the near end of a range, the chance to be kept falls geometrically.
    """
    widths = [len(each.listed) if each.listed else each.high - each.low + 1 for each in allowed]
    useful = np.minimum(np.array(widths, float), 1 + 1 / np.abs(logs).clip(min=1e-30))
    return float((2.5 * np.linalg.cholesky(spread).diagonal() / useful).clip(min=1).prod())
