"""Braids, handled as the set partitions of one more point."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from fairdraw.counting.arc_rules import ArcRules, Points
from fairdraw.counting.formulas import Count
from fairdraw.families.arc_family import (
    ArcFamily,
    checked_bound,
    isolated_point,
    largest_allowed,
    past_bounds,
)
from fairdraw.objects.diagrams import Braid, isolated_points
from fairdraw.runtime.arguments import Array, flag
from fairdraw.sampling.derived import Mapped
from fairdraw.sampling.sampler import Sampler


@dataclass(frozen=True, repr=False)
class Braids(ArcFamily[Braid]):
    """The braids on n points: at most one arc starts and one ends at each point.

    `noncrossing=k` forbids k arcs that all cross each other, where two arcs that share a point
    cross. `loops=False` forbids the arcs (i, i), and `isolated=False` the points on no arc.

    >>> Braids(5, noncrossing=3).count(), Braids(5, noncrossing=3, loops=False).count()
    (202, 51)

    They are defined in Qin and Reidys, *Random k-noncrossing partitions*, arXiv:0911.2960.
    """

    _: KW_ONLY
    noncrossing: int | None = None
    loops: bool = True
    isolated: bool = True
    _element = Braid

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            noncrossing=checked_bound("noncrossing", self.noncrossing),
            loops=flag("loops", self.loops),
            isolated=flag("isolated", self.isolated),
        )

    def _rules(self) -> ArcRules:
        points = Points.PARTITION if self.isolated else Points.LINKED
        rows = largest_allowed(self.noncrossing)
        return ArcRules(self.n + 1, points, rows, None, 1 if self.loops else 2)

    def _from_nested_lists(self, lists: list[Any]) -> Braid:
        return Braid(self.n, lists)

    def _broken_rule(self, candidate: Braid) -> str | None:
        loops = np.flatnonzero(candidate._row == np.arange(1, self.n + 1))
        if not self.loops and len(loops):
            return f"point {loops[0] + 1} has a loop"
        if not self.isolated and (point := isolated_point(candidate)):
            return f"point {point} is isolated"
        return past_bounds(candidate, self.noncrossing, None)

    def _loop_free_twin(self) -> "Braids | None":
        """A loop crosses nothing, so loops and isolated points can trade places."""
        only_loops = self.loops and not self.isolated
        return replace(self, loops=False, isolated=True) if only_loops else None

    def _formula(self) -> Count | None:
        twin = self._loop_free_twin()
        return twin._formula() if twin else super()._formula()

    def _best_sampler(self) -> Sampler:
        twin = self._loop_free_twin()
        return Mapped(twin._best_sampler(), self.n, _add_loops) if twin else super()._best_sampler()


def _add_loops(rows: Array) -> Array:
    return np.where(isolated_points(rows), np.arange(1, rows.shape[1] + 1, dtype=np.int32), rows)
