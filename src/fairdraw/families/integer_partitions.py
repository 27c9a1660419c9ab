"""The ways to write a number as a sum, in which order does not matter."""

from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any

from fairdraw.engine.problem import Problem
from fairdraw.engine.values import Values
from fairdraw.families.commands import FamilyCommand, Option, sizes_option
from fairdraw.families.conditions import checked_sizes
from fairdraw.families.family import Family
from fairdraw.kinds.young import IntegerPartitionKind
from fairdraw.methods.integer_partitions.model import IntegerPartitionModel
from fairdraw.objects.young import IntegerPartition
from fairdraw.runtime.arguments import flag


@dataclass(frozen=True, repr=False)
class IntegerPartitions(Family[IntegerPartition]):
    """The partitions of the number n, in reverse lexicographic order.

    `part_sizes` is a number, a range or a set. If `strict`, no two parts are equal. The statistics
    are `parts` and `largest_part`.

    >>> [list(partition) for partition in IntegerPartitions(4)]
    [[4], [3, 1], [2, 2], [2, 1, 1], [1, 1, 1, 1]]
    >>> IntegerPartitions(100).count(), IntegerPartitions(100, part_sizes={1, 5, 10, 25}).count()
    (190569292, 242)
    """

    _: KW_ONLY
    part_sizes: Any = None
    strict: bool = False

    _kind = IntegerPartitionKind()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(strict=flag("strict", self.strict))
        if self.part_sizes is not None:
            self._set(part_sizes=checked_sizes("part_sizes", self.part_sizes))

    @property
    def _allowed(self) -> Values:
        every = Values(1, self.n)
        return every if self.part_sizes is None else every & Values.of(self.part_sizes)

    def _problem(self) -> Problem:
        return Problem(IntegerPartitionModel(self.n, self._allowed, self.strict))

    def _broken_rule(self, candidate: IntegerPartition) -> str | None:
        allowed = self._allowed
        for part, following in pairwise([*candidate, 0]):
            if part not in allowed:
                return f"it has a part of size {part}"
            if self.strict and part == following:
                return f"the part {part} is repeated"
        return None


class _Command(FamilyCommand):
    name, family, kind = "integer-partitions", IntegerPartitions, IntegerPartition.kind
    help = "N is the sum of the parts. For the partitions of a set, see partitions."
    options = (
        sizes_option("part_sizes", "Such as 1,5,10 or 3.."),
        Option("strict", "", "No two parts are equal."),
    )
