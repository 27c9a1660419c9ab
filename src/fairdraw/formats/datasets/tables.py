"""Data sets of RNA structures as CSV or TSV, with any columns in any order."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from fairdraw.formats.datasets.columns import Record, is_sequence, is_structure, structures_in
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import is_title
from fairdraw.formats.lines import BrokenFileError, Found, Line
from fairdraw.formats.native.cells import SPACES, cells_of
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import is_wuss
from fairdraw.formats.rna.pair_lists import is_pair_list

_SEPARATORS = "\t,;|"
_LINES_LOOKED_AT = 1000
_NUMBERS = re.compile(r"[-+0-9.eE()\[\]{}=\s]*+")
_USUAL_HEADER = re.compile(r"struct|dot|bracket|fold|pair|dbn|^ss", re.IGNORECASE)
_DAMAGED_DATA = re.compile(r"[.()]{4}|^[ACGUT]{9,}$|\[[0-9]++,")


class _Layout(NamedTuple):
    separator: str
    cells: list[str]  # Of the row that shows it.
    place: int  # Of that row's structure.


def _layout(line: Line) -> _Layout | None:
    """Find the layout of a line that has a structure in a cell of its own."""
    text = line.text
    if text[0] == "#" or not re.search(r"[(\[]|\.\.|<<", text) or is_wuss(text):
        return None
    if re.match(rf'"[{_SEPARATORS}]', text):  # It closes a cell from the line above.
        line = line._replace(text=text[1:])
    for separator in (mark for mark in _SEPARATORS + SPACES if mark in text or text[0] == '"'):
        cells = cells_of(line, separator)
        lengths = {len(cell) for cell in cells if is_sequence(cell)}
        # A title or a name may have dots and brackets too, but no sequence that fits them.
        needs_bases = separator == SPACES or (text[0] == ">" and separator != "\t")
        for place, cell in enumerate(cells):
            if is_structure(cell) and (len(cell) in lengths or not needs_bases):
                return _Layout(separator, cells, place)
        for place, cell in enumerate(cells if separator != SPACES else ()):
            is_labelled = max(lengths, default=0) > 3 or (
                text[0].isalpha() and cell[:2] in ("[[", "[(")
            )
            if is_labelled and cell[:1] in "[({" and is_pair_list(cell):
                return _Layout(separator, cells, place)
    return None


def recognises(head: Sequence[Line]) -> bool:
    """Look for a table. With no header, a structure with only numbers after it is dot-bracket."""
    for above, line in pairwise([Line(0, ""), *head]):
        if layout := _layout(line):
            separator, (first, *rest) = layout.separator, layout.cells[line.tabs :] or [""]
            is_headed = separator in above.text and is_title(above.text)
            has_energy_only = (
                is_structure(first)
                and _NUMBERS.fullmatch("".join(rest))
                and not any(map(is_structure, rest))
            )
            return not has_energy_only or separator != "\t" or is_headed
        if line.text.startswith(">") and "\t" not in line.text and line.text.count(",") < 2:
            break
    return False


def read(lines: Iterator[Line], request: Request) -> Found:
    return structures_in(_records(lines, request), request)


def _records(lines: Iterator[Line], request: Request) -> Iterator[Record]:
    head = []
    for shown in islice(lines, _LINES_LOOKED_AT):
        head.append(shown)
        if layout := _layout(shown):
            break
    else:
        return
    rows, first = _rows(chain(head, lines), layout.separator), []
    for line, cells in rows:
        first.append((line, cells))
        if line.number >= shown.number or any(map(is_structure, cells)):
            break
    header, start = _header(first, layout)
    for line, _ in first[: start - bool(header)]:
        request.skip(line)
    names = [
        cell if cell and header.count(cell) == 1 else str(place)
        for place, cell in enumerate(header + [""] * (len(first[-1][1]) - len(header)), 1)
    ]
    repeated = header and first[start - 1][1]  # Where files were joined.
    for line, cells in chain(first[start:], rows):
        if line.text[0] == "#":
            request.skip(line)
        elif cells != repeated:
            yield line.number, dict(zip(names, cells, strict=False))


def _rows(lines: Iterator[Line], separator: str) -> Iterator[tuple[Line, list[str]]]:
    for line in lines:
        cells = cells_of(line, separator, None if line.text[0] == "#" else lines)
        if '"' in line.text:
            within = (part for cell in cells if "\n" in cell for part in cell.split("\n")[1:])
            if any(separator in part and _layout(Line(0, part)) for part in within if part):
                raise BrokenFileError(line.number, "a quote opens here and swallows further rows")
        yield line, cells


def _header(rows: Sequence[tuple[Line, list[str]]], layout: _Layout) -> tuple[list[str], int]:
    """Return the names of the columns, and where the data starts.

    The last of the rows is readable.
    """
    *above, (_, readable) = rows
    place = next((i for i, cell in enumerate(readable) if is_structure(cell)), layout.place)
    headers, end = [], len(above)
    for i, (line, cells) in enumerate(above):
        if (
            line.text[0] != "#"
            and len(cells) >= min(2, len(readable))
            and _is_like(cells, readable)
        ):
            end = i
            break
        # The header of a row label may be missing.
        cells = ([""] if len(cells) == len(readable) - 1 > 0 < place else []) + cells
        is_wide = len(cells) >= len(readable) or (layout.separator != SPACES and len(cells) > 1)
        if is_wide and any(cells[place:]):
            cells[0] = cells[0].lstrip("# ")
            is_usual = len(cells) > place and bool(_USUAL_HEADER.search(cells[place]))
            is_full = len(above[i][1]) == len(readable) > 1 and line.text[0] != "#"
            # Of those that are as wide as a row, the first is the header and the rest are rows.
            headers.append((is_usual, is_full, -i if is_full and not is_usual else i, i, cells))
    return (max(headers)[-1], max(headers)[-2] + 1) if headers else ([], end)


def _is_like(cells: Sequence[str], row: Sequence[str]) -> bool:
    """Tell whether these cells are a damaged row, and neither a title nor a header."""
    return any(
        _DAMAGED_DATA.search(cell[:1000])
        or (cell != other and re.search(r"[^\W\d]", cell) and _digitless(cell) == _digitless(other))
        for cell, other in zip(cells, row, strict=False)
    )


def _digitless(cell: str) -> str:
    return re.sub("[0-9]+", "0", cell)


FORMAT = rna_format("table", read, recognises, takes_a_column=True)
