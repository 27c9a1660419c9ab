"""Stockholm alignments. Each has a consensus structure, in WUSS.

R2R and R-scape put pseudoknots on further lines, such as SS_cons_1, which are layers of it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, dropwhile
from typing import Any

import numpy as np

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.lines import Found, Line, LineError, split_before
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of
from fairdraw.formats.rna.headers import plain_bases
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.objects.matching import Matching, annotated
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array

_LAYER = re.compile(r"#=GC\s+(SS_cons\S*)\s+(\S+)")
_OWN_STRUCTURE = re.compile(r"#=GR\s+(\S+)\s+SS\s+(\S+)")
_REFERENCE = re.compile(r"#=GC\s+RF\s+(\S+)")
_GAP = r"[-._~]"
_NAME = re.compile(r"#=GF\s+ID\s+(.*)")


def recognises(head: Sequence[Line]) -> bool:
    return any(re.match(r"#\s*STOCKHOLM [0-9]|#=GC\s+SS_cons", line.text) for line in head)


def read(lines: Iterator[Line], request: Request) -> Found:
    has_ended = False

    def starts(line: Line) -> bool:
        nonlocal has_ended
        had_ended, has_ended = has_ended, line.text == "//"
        return had_ended

    def is_title(line: Line) -> bool:
        if line.text.startswith(("#=", "//")) or (
            line.text[0] != "#" and len(line.text.split()) == 2
        ):
            return False
        request.skip(line)
        return True

    for run in split_before(lines, starts):
        alignment = dropwhile(is_title, run)
        if first := next(alignment, None):
            with request.record(first.number):
                yield from _structures(chain([first], alignment), request)


@dataclass
class _Alignment:
    """The lines of one alignment, sorted by what they are. A row may come in several blocks."""

    name: str | None = None
    marks: str = ""  # The reference line, which has a gap in each column of insertions.
    rows: dict[str, list[str]] = field(default_factory=dict)
    own_structures: dict[str, list[Line]] = field(default_factory=dict)
    layers: dict[str, list[Line]] = field(default_factory=dict)
    columns: Counter[str] = field(default_factory=Counter)

    def take(self, line: Line, request: Request) -> None:
        if line.text[0] != "#" and line.text != "//":
            self._take_row(line, request)
        elif found := _OWN_STRUCTURE.fullmatch(line.text):
            if request.alignment == "members":
                self.own_structures.setdefault(found[1], []).append(line._replace(text=found[2]))
        elif found := _REFERENCE.fullmatch(line.text):
            self.marks += found[1]
        elif found := _LAYER.fullmatch(line.text):
            label, brackets = found.groups()
            self.layers.setdefault(label, []).append(line._replace(text=brackets))
            self.columns[label] = require_readable_size(self.columns[label] + len(brackets))
        elif found := _NAME.match(line.text):
            self.name = found[1]
        elif line.text.startswith("#=GC") and "SS_cons" in line.text.split()[1:2]:
            raise LineError(line.number, f"expected one word of WUSS, not {brief(line.text)}")

    def _take_row(self, line: Line, request: Request) -> None:
        cells = line.text.split()
        if len(cells) != 2:
            raise LineError(line.number, f"expected a name and its bases, not {brief(line.text)}")
        label, bases = cells
        self.columns[label] += len(bases)
        if request.alignment != "columns":
            self.rows.setdefault(label, []).append(bases)


def _structures(lines: Iterable[Line], request: Request) -> Found:
    alignment = _Alignment()
    for line in lines:
        alignment.take(line, request)
    if line.text != "//":
        raise LineError(line.number, "the alignment does not end with //; is it cut off?")
    layers, own, marks = alignment.layers, alignment.own_structures, alignment.marks
    members = {label: "".join(parts) for label, parts in alignment.rows.items()}
    if not layers and not (members and own.keys() >= members.keys()):
        cause = "the alignment has no #=GC SS_cons line, so no consensus structure"
        raise LineError(line.number, cause)
    number, consensus = line.number, None
    if layers:
        number, consensus = _consensus(layers, alignment.columns, request)
    if request.alignment == "members":
        for label, bases in members.items():
            structure = matching_of(_joined(own[label]), request) if label in own else consensus
            letters = plain_bases(re.sub(_GAP, "", bases), number, request)
            yield number, annotated(_on_columns(structure, _has_bases(bases)), label, letters, ())
        return
    assert consensus
    if request.alignment == "consensus" and (marks or members):
        shares: Any = sum(_has_bases(bases).astype(int) for bases in members.values())
        consensus = _on_columns(
            consensus, _has_bases(marks) if marks else 2 * shares >= len(members)
        )
        request.remarks[:] = ["It is an alignment, read on its consensus columns; see --alignment."]
    yield number, annotated(consensus, alignment.name, None, ())


def _joined(parts: Sequence[Line]) -> Line:
    return parts[0]._replace(text="".join(part.text for part in parts))


def _has_bases(row: str) -> Array:
    return ~np.isin(np.frombuffer(row.encode("ascii", "replace"), np.uint8), list(b".-_~"))


def _on_columns(structure: Any, kept: Array) -> Matching:
    """Keep some columns of a structure, and drop any pair that loses an end."""
    if len(kept) != structure.n:
        raise ValueError(f"a structure has {structure.n} columns, and its alignment {len(kept)}")
    places = np.append(0, kept.cumsum() * kept)
    return Matching.from_array(places[structure.to_array()][kept])


def _consensus(
    layers: Mapping[str, list[Line]], columns: Mapping[str, int], request: Request
) -> tuple[int, Matching]:
    main, *_ = labels = sorted(layers, key=lambda label: label != "SS_cons")
    for label, length in columns.items():
        if length != columns[main]:
            cause = f"{main} has {columns[main]} columns, but {brief(label)} has {length}"
            raise LineError(layers.get(label, layers[main])[-1].number, cause)
    return layers[main][0].number, _together([_joined(layers[each]) for each in labels], request)


def _together(layers: Sequence[Line], request: Request) -> Matching:
    """Merge layers, leaving out a pair if an earlier layer has paired one of its bases."""
    row, is_paired = np.zeros(len(layers[0].text), np.int32), np.zeros(len(layers[0].text), bool)
    for layer in layers:
        ends = matching_of(layer, request).to_array()
        starts = np.flatnonzero((ends > 0) & (ends != row[: len(ends)]))
        is_free = ~(is_paired[starts] | is_paired[ends[starts] - 1])
        if not is_free.all():
            request.guess(
                layer.number, "pairs that would give a base a second partner are left out"
            )
        starts = starts[is_free]
        row[starts] = ends[starts]
        is_paired[starts] = is_paired[ends[starts] - 1] = True
    return Matching.from_array(row)


FORMAT = rna_format("stockholm", read, recognises, suffixes=("sto", "stk", "sth"))
