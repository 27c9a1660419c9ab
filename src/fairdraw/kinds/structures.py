"""Permutations and the three kinds of arc diagram, whose members each hold their own row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds import plain_lists, text_kernels
from fairdraw.kinds.kind import Cells, Kind, Marks
from fairdraw.kinds.numbers import number_in, numbers_in, require_readable_size
from fairdraw.objects.diagrams import Braid, SetPartition
from fairdraw.objects.matching import Matching, Notes, annotated, notes_of, with_notes
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Structure, unchecked
from fairdraw.runtime.arguments import as_list, brief
from fairdraw.runtime.arrays import Array
from fairdraw.scenes import permutation_plot
from fairdraw.scenes.scene import Style

_SIZE_OF_ARCS = r"\s+([0-9]+)(?=\s*(?:[(\[]|$))"
_ARCS_AND_NOTES = re.compile(
    r"\s*\[([^][]*+)\]\s*(?:sequence=(\S+)\s*)?(?:strand_breaks=(\S+)\s*)?(?:name=(.*))?"
)
_ARC = re.compile(r"\(\s*([0-9]{1,18})\s*[,\s]\s*([0-9]{1,18})\s*\)")
_SEVERAL_BLOCKS = re.compile(r"\||[]}][\s,]*+[\[{]")
_BAR = r'["\s,;0-9.eE+]*+\|'


class _Punctuation(NamedTuple):
    """A line is a head, items with `between` them, and a tail. A block or an arc is one item."""

    head: str
    between: str
    tail: str
    opening: str = ""
    inside: str = ""
    closing: str = ""


def _spelled(rows: Array, items: str, punctuation: _Punctuation) -> bytes:
    """Write a line for each row, whose `items` are "values", "blocks" or "arcs"."""
    marks = [mark.encode() for mark in punctuation]
    each = len(str(rows.shape[1])) + sum(map(len, marks[3:])) + len(marks[1])
    line = len(marks[0]) + len(marks[2]) + rows.shape[1] * each * (2 if items == "arcs" else 1)
    text = np.empty(len(rows) * line, np.uint8)
    arrays = tuple(np.frombuffer(mark, np.uint8) for mark in marks)
    seen = np.empty(rows.shape[1] if items == "blocks" else 0, bool)
    return text[: getattr(text_kernels, items)(text, rows, arrays, seen)].tobytes()


@dataclass(frozen=True)
class StructureKind(Kind):
    def member(self, row: Array) -> Structure:
        return unchecked(self.type, row)

    def checked(self, given: Any, n: int) -> Structure:
        if not isinstance(given, Structure):
            return self._from_plain(given, n)
        if given.kind != self.name:
            raise TypeError(f"it is a {given.kind}, not a {self.name}")
        return given

    def _from_plain(self, given: Any, n: int) -> Structure:
        """Read a plain list of values, blocks or arcs, or a row of an array."""
        items = as_list(f"a {self.name}", given)
        if items and all(isinstance(item, int | np.integer) for item in items):
            return self.from_integers(items)
        return self.from_json(items, n, {})

    def row(self, member: Structure) -> Array:
        return member.to_array()

    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        return _spelled(written, self.items, _Punctuation(head, ",", tail, "[", ",", "]"))

    def as_csv(self, written: Array, head: str) -> bytes:
        return _spelled(written, "values", _Punctuation(head, ",", "\n"))

    def from_integers(self, row: Any) -> Structure:
        return self.type.from_array(row)


class PermutationKind(StructureKind):
    name, type, items = Permutation.kind, Permutation, "values"
    marks = Marks(bare=r'"?\{[^{}]*+\}[",;\s]*+$')
    cells = Cells("values")

    def styles(self) -> dict[str, Style]:
        return {"plot": Style(permutation_plot.plot)}

    @property
    def statistics(self) -> StatisticTable:
        # A subject is imported only when it is needed, so that files are read without it.
        return import_module("fairdraw.methods.permutations.statistics").STATISTICS

    def _from_plain(self, given: Any, n: int) -> Permutation:
        return Permutation(given)

    def as_text(self, written: Array) -> bytes:
        return _spelled(written, "values", _Punctuation("" if written.size else "[]", " ", "\n"))

    def from_text(self, line: str) -> Permutation:
        return plain_lists.permutation_in(line)

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Permutation:
        return Permutation.from_zero_based(items) if 0 in items else Permutation(items)


class _DiagramKind(StructureKind):
    items, cells = "arcs", Cells("right ends")

    def styles(self) -> dict[str, Style]:
        from fairdraw.scenes.arcs import STYLES

        return STYLES

    @property
    def statistics(self) -> StatisticTable:
        return import_module("fairdraw.methods.diagrams.statistics").STATISTICS[self.name]

    def as_text(self, written: Array) -> bytes:
        return self._as_arcs(written, "")

    def _as_arcs(self, written: Array, tail: str) -> bytes:
        head = f"{self.name} {written.shape[1]} ["
        return _spelled(written, "arcs", _Punctuation(head, ",", f"]{tail}\n", "(", ",", ")"))

    def converts_to(self, other: Kind) -> bool:
        return isinstance(other, _DiagramKind)

    def from_text(self, line: str) -> Structure:
        """Read a list of arcs. Without its brackets, a cut-off line would be another diagram."""
        start = re.match(self.marks.own, line)
        found = start and _ARCS_AND_NOTES.fullmatch(line, start.end())
        if not (start and found):
            raise ValueError(
                f"expected a whole list of arcs such as {self.name} 4 [(1,3),(2,4)], "
                f"not {brief(line)}"
            )
        listed, sequence, breaks, name = found.groups("")
        if stray := _ARC.sub("", listed).strip(",; \t"):
            raise ValueError(f"{brief(stray)} is not an arc such as (1,3)")
        arcs = [(int(left), int(right)) for left, right in _ARC.findall(listed)]
        diagram = self.type(require_readable_size(number_in(start[1])), arcs)
        if isinstance(diagram, Matching):
            return annotated(diagram, name, sequence, numbers_in(breaks))
        return diagram

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Structure:
        if n is None:
            raise ValueError(f'a {self.name} needs "n", its number of points')
        return self.type(n, items)


class PartitionKind(_DiagramKind):
    name, type, items = SetPartition.kind, SetPartition, "blocks"
    # In a file that uses bars, a line with none is a single block.
    marks = Marks(rf'["\s]*+(?:\{{|\[\s*+[\[{{])|{_BAR}', r'["\s]*+[0-9]', _BAR)

    def from_text(self, line: str) -> SetPartition:
        return plain_lists.partition(plain_lists.blocks_in(line))

    def is_doubtful(self, line: str, first_lines: Sequence[str]) -> str | None:
        if any(map(_SEVERAL_BLOCKS.search, [line, *first_lines])):
            return None
        is_unsorted = plain_lists.is_unsorted_block(plain_lists.blocks_in(line))
        return plain_lists.PERMUTATION_OR_BLOCK if is_unsorted else None

    def as_text(self, written: Array) -> bytes:
        marks = _Punctuation("" if written.size else "{}", "", "\n", "{", ",", "}")
        return _spelled(written, "blocks", marks)

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> SetPartition:
        return SetPartition(items)


@dataclass(frozen=True)
class MatchingKind(_DiagramKind):
    notes: Notes = Notes()  # What every member carries beside its row.  # noqa: RUF009

    name, type = Matching.kind, Matching
    marks = Marks(f"matching{_SIZE_OF_ARCS}")

    def member(self, row: Array) -> Structure:
        return with_notes(row, self.notes) if self.notes.sequence else super().member(row)

    def for_writing(self, member: Matching) -> Kind:
        return MatchingKind(notes_of(member))

    def as_text(self, written: Array) -> bytes:
        name, sequence, breaks = self.notes
        shown = {"sequence": sequence, "strand_breaks": ",".join(map(str, breaks)), "name": name}
        return self._as_arcs(written, "".join(f" {k}={v}" for k, v in shown.items() if v))

    def _from_plain(self, given: Any, n: int) -> Structure:
        if isinstance(given, str):
            return Matching.from_dot_bracket(given)
        return super()._from_plain(given, n)

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Structure:
        if n is None:
            return super().from_json(items, n, record)
        return Matching(n, items, **{key: record[key] for key in Notes._fields if key in record})


class BraidKind(_DiagramKind):
    name, type, cells = Braid.kind, Braid, Cells("right ends", has_loops=True)
    marks = Marks(f"braid{_SIZE_OF_ARCS}")


PERMUTATION, PARTITION = PermutationKind(), PartitionKind()
MATCHING, BRAID = MatchingKind(), BraidKind()
