"""Plain text, one object a line. Each kind reads its own lines, which its `marks` show."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import data_lines, invisible_characters, is_empty_row, margins
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.request import Request
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import KINDS
from fairdraw.kinds.structures import PERMUTATION

_LINES_LOOKED_AHEAD, _CHARACTERS_LOOKED_AHEAD = 50, 10**6


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    return (batch.kind.as_text(batch.rows) for batch in batches)


def _data(lines: Iterable[Line], shown: Sequence[Kind], request: Request) -> Iterator[Line]:
    """Drop empty rows, comments and titles, but no line that one of these kinds has."""
    own = (kind.marks.own for kind in KINDS.values())
    is_data = re.compile("|".join([*own, *(kind.marks.bare for kind in shown)]))
    filled = (line for line in lines if not is_empty_row(line.text) or _is_kept(line, shown))
    return data_lines(filled, is_data, request)


def _is_kept(empty_row: Line, shown: Sequence[Kind]) -> bool:
    return empty_row.text == '""' and any(re.match(kind.marks.bare, '""') for kind in shown)


def _kinds_shown_by(head: Sequence[Line]) -> list[Kind]:
    return [
        kind
        for kind in KINDS.values()
        if any(re.match(kind.marks.in_its_files, line.text) for line in head)
    ]


def is_marked(head: Sequence[Line]) -> bool:
    """Look for a line that starts with a name or a label, since numbers could be of any format."""
    own = re.compile("|".join(kind.marks.own for kind in KINDS.values()))
    for line in islice(_data(head, (), Request()), 1):
        return bool(re.match(r'[^\W\d]|"(?:[^"\\]++|\\.)*+"\(', line.text) and own.match(line.text))
    return False


def recognises(head: Sequence[Line]) -> bool:
    """Look for a line that is mostly numbers, so that any damage in it can be named."""
    for line in islice(_data(head, (), Request()), 2):
        words = re.findall(r"[^\s,;\"|{}\[\]()]++", line.text[:200])
        numbers = sum(bool(re.fullmatch(r"[-+.]?[0-9][-+.0-9eE]*+", word)) for word in words)
        if 2 * numbers > len(words) or is_marked([line]):
            return True
    return False


def _looked_ahead(lines: Iterator[Line]) -> list[Line]:
    ahead = list(islice(lines, 1))
    if ahead and len(ahead[0].text) < _CHARACTERS_LOOKED_AHEAD:
        ahead += islice(lines, _LINES_LOOKED_AHEAD)
    return ahead


class _LineKinds:
    """Tells the kind of each line of one file."""

    def __init__(self, ahead: Sequence[Line], named: Kind | None) -> None:
        self._texts, self._named = [line.text for line in ahead], named
        self.shown = [named] if named else _kinds_shown_by(ahead)
        owns = [(re.compile(kind.marks.own), kind) for kind in (*self.shown, *KINDS.values())]
        bares = [(re.compile(kind.marks.bare), kind) for kind in self.shown]
        self._marks = bares + owns if named else owns + bares

    def of(self, text: str) -> Kind:
        for mark, kind in self._marks:
            if mark.match(text):
                self._require_no_doubt(kind, text)
                return kind
        return self._named or PERMUTATION

    def _require_no_doubt(self, kind: Kind, text: str) -> None:
        if not self._named and (doubt := kind.is_doubtful(text, self._texts)):
            raise ValueError(doubt)


def read(lines: Iterator[Line], request: Request) -> Found:
    ahead = _looked_ahead(lines)
    kinds, sizes = _LineKinds(ahead, request.kind), set[int]()
    for earlier, line in enumerate(_data(chain(ahead, lines), kinds.shown, request)):
        with request.record(line.number):
            kind = kinds.of(line.text)
            member = kind.from_text(line.text)
            size = kind.size(member)
            if not line.ended and earlier > 1 and len(sizes) == 1 and size < min(sizes):
                raise ValueError("the last line is short and unfinished: a cut-off file?")
            sizes.add(size)
            yield line.number, member


FORMAT = Format(
    "text", read, recognises, write, skips=(invisible_characters, margins), is_marked=is_marked
)
