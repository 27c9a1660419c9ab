"""All that the layers above the engine need to know about one kind of object."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds.numbers import number_in, numbers_in
from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import Style

_NOTHING = "(?!)"


class Cells(NamedTuple):
    """What the cells of a heatmap stand for. Each line of cells is for a bin of positions."""

    # Its columns are bins of values, bins of later points, or letters. Some kinds have no heatmap.
    columns: Literal["values", "right ends", "letters", "nothing"]
    has_loops: bool = False  # Whether a right end may be the point itself.


class Marks(NamedTuple):
    """Regular expressions by which the start of a line of plain text shows its kind."""

    own: str = _NOTHING  # A line of this kind, and of no other.
    bare: str = _NOTHING  # A line that is of this kind if that is named, or if its file shows it.
    in_its_files: str = _NOTHING  # A line that shows it.


class Kind(ABC):
    """One kind of object, which turns the engine's rows of int32 into members and files.

    Writers are given *written rows*, which hold the entries as a file shows them.
    """

    name: ClassVar[str]
    type: ClassVar[Any]  # The class of its members.
    units = "points"  # What the size of a member counts.
    items: ClassVar[str]  # The key under which JSON lists a member's entries.
    holder: ClassVar[Any] = list  # The type of the value under that key.
    marks: ClassVar[Marks]
    cells: ClassVar[Cells] = Cells("nothing")
    letters: Sequence[Any] = ()  # The columns of a heatmap, if they are letters.
    bytes_a_point = 4  # In a member.

    is_written_by_member = False  # If so, `written` cannot turn a whole array of rows at once.

    def styles(self) -> Mapping[str, Style]:
        """Return the ways in which `draw` shows a member, with the usual one first."""
        return {}

    def for_writing(self, member: Any) -> "Kind":
        """Return the kind that writes a member with all that it carries beside its row."""
        return self

    def around(self, member: Any) -> "Kind":
        """Return the kind that measures a member apart from any family."""
        return self

    def size(self, member: Any) -> int:
        return member.n

    def columns(self, n: int) -> list[str]:
        """Name the cells that `as_csv` gives a member of this size."""
        return list(map(str, range(1, n + 1)))

    @property
    @abstractmethod
    def statistics(self) -> StatisticTable: ...

    @abstractmethod
    def member(self, row: Array) -> Any:
        """Return the member of a row that is known to be valid."""

    @abstractmethod
    def checked(self, given: Any, n: int) -> Any:
        """Return the object that a user means by `given`, in a family on n points."""

    @abstractmethod
    def row(self, member: Any) -> Array: ...

    def full_row(self, member: Any) -> Array:
        """Return a member's row as the family's order has it, with any padding in front."""
        return self.row(member)

    def places(self, rows: Array) -> Array:
        """Return the place in `letters` of each entry."""
        return rows

    def written(self, rows: Array) -> Array:
        """Replace each letter's place by the letter, as a file shows it."""
        return rows

    def written_members(self, members: Sequence[Any]) -> Array:
        """Return the written rows of some members of one size."""
        return np.array(list(map(self.row, members)))

    @abstractmethod
    def as_text(self, written: Array) -> bytes:
        """Return a line of plain text for each written row."""

    @abstractmethod
    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        """Return each row's `items` as JSON between a head and a tail, which hold any brackets."""

    def as_csv(self, written: Array, head: str) -> bytes:
        """Return a line of cells for each written row, after a head."""
        return "".join(f"{head}{','.join(map(str, row))}\n" for row in written.tolist()).encode()

    def as_integers(self, written: Array) -> Array:
        return written

    @abstractmethod
    def from_text(self, line: str) -> Any:
        """Read a line as `as_text` writes it, or as people do."""

    def is_doubtful(self, line: str, first_lines: Sequence[str]) -> str | None:
        """Explain why a line with this kind's mark could be of another kind in this file."""
        return None

    def converts_to(self, other: "Kind") -> bool:
        """Tell whether a member's row may also be that of a member of another kind."""
        return self.name == other.name

    @abstractmethod
    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Any: ...

    def from_cells(self, cells: list[str]) -> Any:
        """Read the cells that `as_csv` wrote, none of which is empty."""
        if "".join(cells).isdigit():  # They can be read all at once.
            return self.from_integers(numbers_in(" ".join(cells)))
        return self.from_integers(list(map(number_in, cells)))

    @abstractmethod
    def from_integers(self, row: Any) -> Any:
        """Read a row of `as_integers`, which may not be valid."""
