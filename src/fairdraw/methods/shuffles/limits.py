"""Limits on the runs of an order: on those of equal items, or of items that agree in a column."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fairdraw.methods.words.runs import lengths_so_far
from fairdraw.runtime.arrays import Array


class RunLimit(NamedTuple):
    """Each item has a *value*, which may be the item itself, and each value has a longest run."""

    values: tuple[int, ...]  # By item. They are numbered from 0.
    longest: tuple[int, ...]  # By value.
    commonest: str = ""  # That value, as a message shows it. No other can be too frequent.

    @classmethod
    def of_items(cls, longest: Sequence[int], commonest: str = "") -> Self:
        return cls(tuple(range(len(longest))), tuple(longest), commonest)

    def totals(self, copies: Sequence[int]) -> list[int]:
        """Return how often each value occurs, given how often each item does."""
        return np.bincount(self.values, copies, len(self.longest)).astype(int).tolist()

    def binds(self, copies: Sequence[int]) -> bool:
        return any(m > r for m, r in zip(self.totals(copies), self.longest, strict=True))

    def tightness(self, copies: Sequence[int]) -> float:
        """Estimate how many runs of a plain shuffle are too long."""
        n, pairs = sum(copies), zip(self.totals(copies), self.longest, strict=True)
        return sum(m * (1 - m / n) * (m / n) ** r for m, r in pairs if m > r)

    def too_long(self, rows: Array) -> Array:
        """Tell for each entry whether it ends a run that is past the limit."""
        values = np.array(self.values, np.int32)[rows]
        return lengths_so_far(values) > np.array(self.longest, np.int32)[values]

    def why_impossible(self, copies: Sequence[int]) -> str | None:
        totals = self.totals(copies)
        most, longest = max(zip(totals, self.longest, strict=True))
        needed, others = math.ceil(most / max(1, longest)) - 1, sum(totals) - most
        if needed <= others:
            return None
        return (
            f"{self.commonest} is too frequent: its {most:,} copies need {needed:,} other "
            f"items between them for runs of at most {longest}, and there are {others:,}"
        )


def obey(limits: Sequence[RunLimit], rows: Array) -> Array:
    return ~np.any([limit.too_long(rows).any(axis=1) for limit in limits], axis=0)
