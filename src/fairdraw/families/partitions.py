"""Set partitions with bounds on crossings, nestings, arc lengths and the sizes of blocks."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import Conditions
from fairdraw.engine.values import Values
from fairdraw.families.arc_checks import (
    NONCROSSING,
    NONNESTING,
    checked_bound,
    largest_allowed,
    past_bounds,
    too_short,
)
from fairdraw.families.commands import FamilyCommand, number_option, sizes_option
from fairdraw.families.conditions import checked_sizes
from fairdraw.families.family import Family
from fairdraw.kinds.structures import PARTITION
from fairdraw.methods.diagrams.model import DiagramModel
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.diagrams.sized_model import model_with
from fairdraw.methods.sizes.extremes import wrong_sizes
from fairdraw.methods.sizes.parts import BLOCKS, normal_form
from fairdraw.objects.diagrams import SetPartition
from fairdraw.runtime.arguments import whole_number


@dataclass(frozen=True, repr=False)
class SetPartitions(Family[SetPartition]):
    """The partitions of 1 to n, drawn with an arc between successive elements of each block.

    `noncrossing=k` forbids k arcs that all cross each other, and `nonnesting=k` forbids k arcs
    each under the one before. `regular=m` asks j - i >= m of every arc (i, j).
    `block_sizes` is a number, a range or a set.

    >>> SetPartitions(8, noncrossing=3).count()
    3930
    >>> [[1, 3], [2, 4]] in SetPartitions(4, noncrossing=2)
    False

    The walks are those of Qin and Reidys, *Random k-noncrossing partitions*, arXiv:0911.2960.
    """

    _: KW_ONLY
    noncrossing: int | None = None
    nonnesting: int | None = None
    regular: int = 1
    block_sizes: Any = None
    _kind = PARTITION

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            noncrossing=checked_bound("noncrossing", self.noncrossing),
            nonnesting=checked_bound("nonnesting", self.nonnesting),
            regular=whole_number("regular", self.regular, 1),
        )
        if self.block_sizes is not None:
            self._set(block_sizes=checked_sizes("block_sizes", self.block_sizes))

    @property
    def _allowed_sizes(self) -> Values:
        return Values(1, self.n) if self.block_sizes is None else Values.of(self.block_sizes)

    def _problem(self) -> Problem:
        return self._problem_where({})

    def _problem_where(self, conditions: Conditions) -> Problem:
        rows, columns = largest_allowed(self.noncrossing), largest_allowed(self.nonnesting)
        rules = ArcRules(self.n, Points.PARTITION, rows, columns, self.regular)
        sizes, conditions = normal_form(BLOCKS, self.n, self._allowed_sizes, conditions)
        model = model_with(DiagramModel("partition", self.n, rules), sizes)
        return Problem(model, tuple(conditions.items()))

    def _broken_rule(self, candidate: SetPartition) -> str | None:
        row = candidate.to_array()[None]
        if self.block_sizes is not None and (size := wrong_sizes(row, self._allowed_sizes)[0]):
            return f"it has a block of size {size}"
        return too_short(candidate, self.regular) or past_bounds(
            candidate, self.noncrossing, self.nonnesting
        )


class _Command(FamilyCommand):
    name, family, kind = "partitions", SetPartitions, "partition"
    help = "Set partitions of N points. For partitions of a number, see integer-partitions."
    options = (
        NONCROSSING,
        NONNESTING,
        number_option("regular", "M", "Every arc (i,j) has j - i >= M."),
        sizes_option("block_sizes", "Such as 2,4 or 2..4."),
    )
