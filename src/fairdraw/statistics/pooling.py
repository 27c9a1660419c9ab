"""One statistic over a group of structures, each against its own null model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import numpy as np

from fairdraw.runtime.arrays import Array
from fairdraw.statistics.comparison import Row

COLUMNS = ("group", "statistic", "structures", "above", "mean_z", "p")
DIFFERENCE_COLUMNS = ("against", "difference", "p_difference")
_A_TIE = 1e-9


@dataclass
class Pool:
    """Places the sum of some structures' z among the same sum over their i-th samples."""

    group: str
    statistic: str
    structures: int = 0
    above: int = 0
    z: list[float] = field(default_factory=list)
    sums: Any = 0  # The observed one, and then those of the samples.

    def add(self, row: Row, samples: Array) -> None:
        self.structures += 1
        self.above += row.observed > row.distribution.mean
        if (z := row.figures()["z"]) is not None:
            self.z.append(z)
        # The observed value shares in the spread, so that it is treated just as a sample is.
        values = np.append(float(row.observed), samples.astype(float))
        self.sums = self.sums + (values - values.mean()) / values.std()

    def record(self) -> dict[str, Any]:
        beyond = self.sums - self.sums[0]
        p = min(1.0, 2 * float(min(np.mean(beyond >= -_A_TIE), np.mean(beyond <= _A_TIE))))
        mean_z = fmean(self.z) if self.z else None
        values = self.group, self.statistic, self.structures, self.above, mean_z, p
        return dict(zip(COLUMNS, values, strict=True))


def records_of(pools: Sequence[Pool], size: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Return a record for each pool. With several groups, each is also compared with the last."""
    if len({pool.group for pool in pools}) < 2:
        return [pool.record() for pool in pools]
    controls = {pool.statistic: pool for pool in pools if pool.group == pools[-1].group}
    records = []
    for pool in pools:
        values: tuple[object, ...] = None, None, None
        control = controls.get(pool.statistic)
        if control and control is not pool and pool.z and control.z:
            difference = fmean(pool.z) - fmean(control.z)
            values = control.group, difference, p_of_difference(pool.z, control.z, size, rng)
        records.append(pool.record() | dict(zip(DIFFERENCE_COLUMNS, values, strict=True)))
    return records


def p_of_difference(
    ones: Sequence[float], others: Sequence[float], size: int, rng: np.random.Generator
) -> float:
    """Place Welch's t for two groups among that of `size` random regroupings of their values.

    This is exact if the groups have one law. Dividing by the standard error keeps it near that if
    only their means agree.
    """

    def distance(values: Array) -> float:
        first, second = values[: len(ones)], values[len(ones) :]
        error = np.sqrt(first.var() / len(first) + second.var() / len(second))
        return abs(first.mean() - second.mean()) / (error + _A_TIE)

    values = np.array([*ones, *others])
    observed = distance(values) * (1 - _A_TIE)
    as_far = sum(distance(rng.permutation(values)) >= observed for _ in range(size))
    return (1 + int(as_far)) / (1 + size)


def shown(column: str, value: Any) -> str:
    """Write one figure of a record, as both the table and the picture show it."""
    if value is None:
        return ""
    formats = {"mean_z": "+.2f", "difference": "+.2f", "p": ".2g", "p_difference": ".2g"}
    return format(value, formats.get(column, ""))
