"""Braids, handled as the set partitions of one more point."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from fairdraw.engine.problem import Problem
from fairdraw.families.arc_checks import (
    NONCROSSING,
    checked_bound,
    isolated_point,
    largest_allowed,
    past_bounds,
)
from fairdraw.families.commands import FamilyCommand, Option
from fairdraw.families.family import Family
from fairdraw.kinds.structures import BRAID
from fairdraw.methods.diagrams.model import DiagramModel
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.objects.diagrams import Braid
from fairdraw.runtime.arguments import flag


@dataclass(frozen=True, repr=False)
class Braids(Family[Braid]):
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
    _kind = BRAID

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            noncrossing=checked_bound("noncrossing", self.noncrossing),
            loops=flag("loops", self.loops),
            isolated=flag("isolated", self.isolated),
        )

    def _problem(self) -> Problem:
        points = Points.PARTITION if self.isolated else Points.LINKED
        rows = largest_allowed(self.noncrossing)
        rules = ArcRules(self.n + 1, points, rows, None, 1 if self.loops else 2)
        return Problem(DiagramModel("braid", self.n, rules))

    def _broken_rule(self, candidate: Braid) -> str | None:
        loops = np.flatnonzero(candidate.to_array() == np.arange(1, self.n + 1))
        if not self.loops and len(loops):
            return f"point {loops[0] + 1} has a loop"
        if not self.isolated and (point := isolated_point(candidate)):
            return f"point {point} is isolated"
        return past_bounds(candidate, self.noncrossing, None)


class _Command(FamilyCommand):
    name, family, kind = "braids", Braids, "braid"
    options = (
        NONCROSSING,
        Option("loops", "", "Allow loops (default).", has_opposite=True),
        Option("isolated", "", "Allow isolated points (default).", has_opposite=True),
    )
