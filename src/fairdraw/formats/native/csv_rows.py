"""CSV: the columns kind and n, for matchings name, sequence and strand_breaks, then the row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice, takewhile
from typing import NamedTuple

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import CLUTTER, data_lines
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.native.cells import cells_of
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in, numbers_in, require_readable_size
from fairdraw.kinds.registry import KINDS, kind_named
from fairdraw.objects.matching import Matching, Notes, annotated
from fairdraw.objects.members import Stored
from fairdraw.runtime.spreadsheets import cell, unescaped

_CELL = r'(?:[^,;\t|]*+[,;\t|])*?\s*+"?{}"?\s*+(?:[,;\t|]|$)'
# It starts with kind and n, or else has those columns and that of the first entry in any order.
HEADER = re.compile(
    r'(?:kind|"kind")\s*?[,;\t|]\s*"?n\b|'
    + "".join(f"(?={_CELL.format(name)})" for name in ("kind", "n", "(?:1|text)")),
    re.IGNORECASE,
)


def recognises(head: Sequence[Line]) -> bool:
    return any(HEADER.match(line.text[:500]) for line in head)


def is_marked(head: Sequence[Line]) -> bool:
    return recognises(list(islice(data_lines(head, HEADER, Request()), 1)))


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    with_notes = None
    for batch in batches:
        if with_notes is None or (any(batch.notes) and not with_notes):
            with_notes = batch.kind.type is Matching
            columns = ["kind", "n", *(Notes._fields * with_notes), *batch.kind.columns(batch.n)]
            yield f"{','.join(columns)}\n".encode()
        name, sequence, breaks = batch.notes
        notes = [name or "", sequence or "", " ".join(map(str, breaks))] if with_notes else []
        head = ",".join([batch.kind.name, str(batch.n), *map(cell, notes)])
        yield batch.kind.as_csv(batch.rows, f"{head}," if batch.rows.shape[1] else head)


def read(lines: Iterator[Line], request: Request) -> Found:
    lines, columns = data_lines(lines, HEADER, request), None
    kinds = tuple(KINDS)
    for line in lines:
        is_ours = columns and line.text.startswith(kinds)  # A row may hold any words.
        if not is_ours and HEADER.match(line.text[:10_000]):
            separator = re.findall(r"[,;\t|]", line.text[:500])[0]
            columns = _columns_of(cells_of(line, separator))
        elif not columns:
            raise LineError(line.number, "expected a header with the columns kind and n")
        else:
            cells = cells_of(line, separator, lines)
            with request.record(line.number):
                yield line.number, _build(columns, cells)


class _Columns(NamedTuple):
    """Where the header puts each field."""

    named: dict[str, int]
    entries: list[int]
    past_the_last: int  # The header is that of the first object, so a larger one goes on from here.


def _columns_of(header: list[str]) -> _Columns:
    places = {name: place for place, name in enumerate(header) if name}
    spelled = (name for name in places if not name.isdigit())
    named = {re.sub("[ -]", "_", name.lower()): places[name] for name in spelled}
    numbered = list(map(places.__getitem__, takewhile(places.__contains__, map(str, count(1)))))
    entries = [named["text"]] if "text" in named else numbered
    return _Columns(named, entries, max(places.values()) + 1)


def _build(columns: _Columns, cells: list[str]) -> Stored:
    named = {name: cells[place] for name, place in columns.named.items() if place < len(cells)}
    if not named.keys() >= {"kind", "n"}:
        raise ValueError("a row needs its kind and n; is the file cut off?")
    kind, n = kind_named(named["kind"]), require_readable_size(number_in(named["n"]))
    entries = [cells[place] for place in columns.entries if place < len(cells)]
    entries += cells[columns.past_the_last :]
    width = n if kind.holder is list else 1
    if len(entries) < width or not all(entries[:width]) or any(entries[width:]):
        found = sum(map(bool, entries))
        raise ValueError(f"n is {n}, but the row has {found} values; is the file cut off?")
    member = kind.from_cells(entries[:width])
    if kind.size(member) != n:
        raise ValueError(f"n is {n}, but the {kind.name} has {kind.size(member)} {kind.units}")
    if isinstance(member, Matching):
        name, sequence = (unescaped(named.get(key, "")) for key in ("name", "sequence"))
        annotated(member, name, sequence, numbers_in(named.get("strand_breaks", "")))
    return member


FORMAT = Format(
    "csv",
    read,
    recognises,
    write,
    skips=CLUTTER,
    suffixes=("csv",),
    is_marked=is_marked,
    dialects=("json-table", "table", "frame", "dot-bracket", "text"),
)
