"""The runs of equal letters, which words, strings and shuffles all have."""

from functools import partial

import numpy as np

from fairdraw.engine.statistic import Statistic
from fairdraw.runtime.arrays import Array


def _starts_a_run(rows: Array, padding: int | None) -> Array:
    starts = np.ones(rows.shape, bool)
    starts[:, 1:] = rows[:, 1:] != rows[:, :-1]
    return starts if padding is None else starts & (rows != padding)


def run_counts(rows: Array, padding: int | None = None) -> Array:
    return _starts_a_run(rows, padding).sum(axis=1)


def lengths_so_far(rows: Array) -> Array:
    """Return for each entry how many equal ones end with it."""
    positions = np.arange(rows.shape[1], dtype=np.int32)
    return positions + 1 - np.maximum.accumulate(positions * _starts_a_run(rows, None), axis=1)


def longest_runs(rows: Array, padding: int | None = None) -> Array:
    return lengths_so_far(rows).max(axis=1, initial=0, where=rows != padding)


def run_statistics(padding: int | None = None, is_on_request: bool = False) -> dict[str, Statistic]:
    measures = {"runs": run_counts, "longest_run": longest_runs}
    return {
        name: Statistic(partial(measure, padding=padding), is_on_request=is_on_request)
        for name, measure in measures.items()
    }


def with_runs(own: dict[str, Statistic], padding: int | None) -> dict[str, Statistic]:
    """Add the statistics of runs to a user's own, unless those have the same names."""
    shared = run_statistics(padding, is_on_request=True)
    return own | {name: statistic for name, statistic in shared.items() if name not in own}
