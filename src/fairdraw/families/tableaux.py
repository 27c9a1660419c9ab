"""The standard Young tableaux of one shape."""

from dataclasses import dataclass, field
from typing import Any

from fairdraw.engine.problem import Problem
from fairdraw.families.commands import FamilyCommand, Options
from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_numbers
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.young import TableauKind
from fairdraw.methods.tableaux.model import TableauModel
from fairdraw.objects.young import StandardTableau, checked_shape
from fairdraw.runtime.arguments import brief


@dataclass(frozen=True, repr=False)
class StandardTableaux(Family[StandardTableau]):
    """The standard Young tableaux whose rows have the lengths in `shape`.

    They are in Young's last-letter order, which is lexicographic in the row of n, of n - 1 and so
    on. The statistics are `descents`, the entries i with i + 1 in a lower row, and their sum, the
    `major_index`.

    >>> StandardTableaux([5, 4, 1]).count()
    288
    >>> list(StandardTableaux([2, 1]))
    [StandardTableau([[1, 3], [2]]), StandardTableau([[1, 2], [3]])]
    """

    n: int = field(init=False)
    shape: Any

    _kind = TableauKind()

    def __post_init__(self) -> None:
        shape = checked_shape(self.shape)
        self._set(shape=shape, n=sum(shape))

    def _problem(self) -> Problem:
        return Problem(TableauModel(self.n, self.shape), sizes_as=None)

    def _at_size(self, n: int) -> Family[StandardTableau]:
        raise ValueError("the shape fixes the size of a tableau, so there are no other counts")

    def _broken_rule(self, candidate: StandardTableau) -> str | None:
        if tuple(candidate.shape) == self.shape:
            return None
        return f"it has the shape {brief(list(candidate.shape))}, not {self._shown_size()}"

    def _shown_size(self) -> str:
        return brief(list(self.shape))


class _Command(FamilyCommand):
    name, family, kind = "tableaux", StandardTableaux, StandardTableau.kind
    help = "N is the lengths of the rows, such as 5,4,1."
    has_a_number_for_size = False

    def size(self, text: str, options: Options) -> list[int]:
        return parse_numbers("the length of a row", text)

    def size_to_check(self, kind: Kind, member: StandardTableau, options: Options) -> Any:
        return member.shape
