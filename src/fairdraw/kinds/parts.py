"""Kinds whose members are positive whole numbers with the sum n, such as integer partitions."""

import re
from typing import Any

import numpy as np

from fairdraw.kinds.kind import Kind, Marks
from fairdraw.kinds.numbers import number_in, numbers_in, require_readable_size
from fairdraw.runtime.arguments import brief, whole_numbers
from fairdraw.runtime.arrays import Array


class PartsKind(Kind):
    """Its `type` is made from the parts, and iterates over them. A row has them, and then zeros.

    As text, a member is the name of its kind, its sum and its parts: `composition 5 [2,3]`.
    """

    items, units = "parts", "units"

    def __init_subclass__(cls) -> None:
        cls.marks = Marks(rf"{cls.name}\s+([0-9]+)\s*(?=\[)", r"\[?[0-9][0-9\s,+]*\]?$")

    def size(self, member: Any) -> int:
        return sum(member)

    def member(self, row: Array) -> Any:
        return self.type(row[row > 0].tolist())

    def checked(self, given: Any, n: int) -> Any:
        parts = whole_numbers("the parts", given)
        if isinstance(given, np.ndarray):  # It may be a row.
            parts = np.trim_zeros(parts, "b")
        if parts.min(initial=1) < 1:
            raise ValueError(f"a part must be at least 1, not {parts.min()}")
        return self.type(parts.tolist())

    def row(self, member: Any) -> Array:
        parts = np.fromiter(member, np.int64)
        row = np.zeros(require_readable_size(self.size(member)), np.int32)
        row[: len(parts)] = parts
        return row

    def _lines(self, written: Array, head: str, tail: str) -> bytes:
        lists = (",".join(map(str, row[row > 0].tolist())) for row in written)
        return "".join(head + parts + tail for parts in lists).encode()

    def as_text(self, written: Array) -> bytes:
        return self._lines(written, f"{self.name} {written.shape[1]} [", "]\n")

    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        return self._lines(written, head, tail)

    def from_text(self, line: str) -> Any:
        start = re.match(self.marks.own, line)
        listed = line[start.end() :] if start else line
        if listed.startswith("[") != listed.endswith("]"):
            raise ValueError(f"expected a whole list of parts such as [3,2], not {brief(listed)}")
        member = self.checked(numbers_in(listed.strip("[]").replace("+", ",")), 0)
        if start and number_in(start[1]) != self.size(member):
            raise ValueError(f"n is {start[1]}, but the parts add up to {self.size(member)}")
        return member

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Any:
        return self.checked(items, 0)

    def from_integers(self, row: Any) -> Any:
        member = self.checked(np.asarray(row), 0)
        if self.size(member) != len(row):
            raise ValueError(f"the row has {len(row)} entries, but adds up to {self.size(member)}")
        return member
