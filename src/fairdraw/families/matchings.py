"""Matchings and RNA structures."""

from dataclasses import KW_ONLY, dataclass

from fairdraw.engine.problem import Problem
from fairdraw.families.arc_checks import (
    MIN_ARC_LENGTH,
    NONCROSSING,
    NONNESTING,
    checked_bound,
    isolated_point,
    largest_allowed,
    past_bounds,
    too_short,
)
from fairdraw.families.commands import FamilyCommand, Option
from fairdraw.families.family import Family
from fairdraw.kinds.structures import MATCHING
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.rna.model import MatchingModel
from fairdraw.objects.matching import Matching
from fairdraw.runtime.arguments import flag, whole_number


@dataclass(frozen=True, repr=False)
class Matchings(Family[Matching]):
    """The matchings on n points; `perfect=True` leaves no point unmatched.

    `noncrossing` and `nonnesting` are as for `SetPartitions`, and `min_arc_length=m` asks
    j - i >= m of every arc (i, j). RNA secondary structures have `noncrossing=2` and
    `min_arc_length=4`; a larger `noncrossing` admits pseudoknots.

    >>> Matchings(12, noncrossing=2, min_arc_length=4).count()
    274
    >>> Matchings(6, perfect=True).count()
    15
    """

    _: KW_ONLY
    noncrossing: int | None = None
    nonnesting: int | None = None
    min_arc_length: int = 1
    perfect: bool = False
    _kind = MATCHING

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            noncrossing=checked_bound("noncrossing", self.noncrossing),
            nonnesting=checked_bound("nonnesting", self.nonnesting),
            min_arc_length=whole_number("min_arc_length", self.min_arc_length, 1),
            perfect=flag("perfect", self.perfect),
        )

    def _problem(self) -> Problem:
        points = Points.PERFECT if self.perfect else Points.MATCHING
        rows, columns = largest_allowed(self.noncrossing), largest_allowed(self.nonnesting)
        rules = ArcRules(self.n, points, rows, columns, self.min_arc_length)
        return Problem(MatchingModel("matching", self.n, rules))

    def _broken_rule(self, candidate: Matching) -> str | None:
        if self.perfect and (point := isolated_point(candidate)):
            return f"point {point} is unmatched"
        return too_short(candidate, self.min_arc_length) or past_bounds(
            candidate, self.noncrossing, self.nonnesting
        )


class _Command(FamilyCommand):
    name, family, kind = "matchings", Matchings, "matching"
    options = (
        NONCROSSING,
        NONNESTING,
        MIN_ARC_LENGTH,
        Option("perfect", "", "Leave no point unmatched.", has_opposite=True),
    )
