"""Permutations as the rows of a table from pandas or R, with its header and its row labels.

A table of one column is one permutation, and so is a bare column of numbers.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.filters import COMMENT, first_data, is_title
from fairdraw.formats.lines import AtLine, Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in
from fairdraw.kinds.plain_lists import permutation

_NUMBERS = re.compile(r'["\s,;]*+(\[[0-9]++,\]|[0-9])["\s,;0-9.eE+]*+')
_LINES_LOOKED_AT = 50
_FOOTER = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]|(Name: .*, )?dtype: \w+")


def _cells(text: str) -> list[str]:
    """Split a line into cells, keeping an empty first one above the row labels."""
    # R labels the rows of a matrix [1,] and its columns [,1].
    text = re.sub(r"\[([0-9]*),([0-9]*)\]", r"\1\2", text.rstrip(",; \t"))
    cells = re.split(r"[,;]", text) if re.search(r"[,;]", text) else text.split()
    return [cell.strip('" \t') for cell in cells]


def _plain(cell: str) -> str:
    """Write a whole number in its digits, though it was saved as a float."""
    try:
        return cell if cell.isdigit() else str(number_in(cell))
    except ValueError:
        return cell


def _is_permutation(cells: Sequence[str]) -> bool:
    """Tell whether some cells are a permutation, counted from 0 or from 1."""
    return any(set(cells) == set(map(str, range(base, base + len(cells)))) for base in (0, 1))


class _Layout(NamedTuple):
    first: int  # The number of the first row's line.
    is_labelled: bool


def _layout(head: Sequence[Line]) -> _Layout | None:
    """Find the layout of a table, or return None if this is no table."""
    lines = [line for line in first_data(head) if not _FOOTER.fullmatch(line.text)]
    start = next((i for i, line in enumerate(lines) if _NUMBERS.fullmatch(line.text)), len(lines))
    if not all(_NUMBERS.fullmatch(line.text) for line in lines[start:]) or start == len(lines):
        return None
    is_headless = not start and re.match(r"[1-9][0-9]*+[ ,]", lines[0].text)
    if len(lines) < 2 or (is_headless and len(lines[0].text) > 100):
        return None  # Splitting long rows for nothing would double the time to read them.
    rows = [list(map(_plain, _cells(line.text))) for line in lines[start:]]
    if _is_series(rows, head[-1].text):
        return _Layout(lines[start].number, True)
    if (is_labelled := _labels_under_numbers(rows, " " in lines[start].text)) is not None:
        return _Layout(lines[start + 1].number, is_labelled)
    if start and _has_labels(rows, _cells(lines[start - 1].text)):
        return _Layout(lines[start].number, True)
    return _Layout(lines[start].number, False) if _is_column(rows) else None


def _is_series(rows: Sequence[list[str]], last_line: str) -> bool:
    is_narrow = rows[0][0] == "0" and all(len(row) == 2 for row in rows)
    return is_narrow and _count_up(rows) and (len(rows) > 2 or last_line.startswith("dtype"))


def _labels_under_numbers(rows: Sequence[list[str]], is_spaced: bool) -> bool | None:
    """Tell whether rows have labels, if the first row numbers the columns as pandas does."""
    first, *rest = rows
    names = first[not first[0] :]
    if not rest or names != list(map(str, range(len(names)))):
        return None
    if all(len(row) == len(names) and "0" not in row for row in rest):
        return False
    is_wider = all(len(row) == len(names) + 1 for row in rest) and rest[0][0] == "0"
    return not first[0] or (is_wider and (len(rest) > 1 or is_spaced) and _count_up(rest)) or None


def _has_labels(rows: Sequence[list[str]], header: list[str]) -> bool:
    lacks_a_name = len(header) == len(rows[0]) - 1 and not all(map(_is_permutation, rows))
    return len(rows[0]) > 1 and _count_up(rows) and (not header[0] or lacks_a_name)


def _is_column(rows: Sequence[list[str]]) -> bool:
    # 231 on a line of its own is a permutation, but 2 is not.
    is_spelled = sum(_is_permutation(row[0]) for row in rows) > len(rows) / 2
    return len(rows) > 1 and all(len(row) == 1 for row in rows) and not is_spelled


def _is_header(text: str) -> bool:
    names = [[_plain(cell)] for cell in _cells(text) if cell]
    return is_title(text) or _count_up(names) or not any(name[:1].isdigit() for (name,) in names)


def _count_up(rows: Sequence[Sequence[str]]) -> bool:
    labels = [row[0] for row in rows]
    return any(labels == list(map(str, range(base, base + len(rows)))) for base in (0, 1))


def recognises(head: Sequence[Line]) -> bool:
    return _layout(head) is not None


def read(lines: Iterator[Line], request: Request) -> Found:
    head = list(islice(lines, _LINES_LOOKED_AT))
    if (layout := _layout(head)) is None:
        raise LineError(head[0].number if head else 1, "expected a header, and rows of numbers")
    first, is_labelled = layout
    column: list[int] = []
    width = len(_cells(next(line.text for line in head if line.number == first))) - is_labelled
    for line in chain(head, lines):
        if _FOOTER.fullmatch(line.text) or COMMENT.match(line.text):
            continue
        if line.number < first and _is_header(line.text):
            numbers = re.findall(r"\b[A-Za-z_]++([0-9]++)\b", line.text)
            if len(numbers) == width and numbers != sorted(numbers, key=int):
                raise LineError(line.number, "the columns are numbered, but are out of order")
            if is_title(line.text):
                request.skip(line)
            continue
        # A column is one object, which cannot do without a row.
        with AtLine(line.number) if width == 1 else request.record(line.number):
            values = [number_in(cell) for cell in _cells(line.text)[is_labelled:]]
            if len(values) != width:
                raise ValueError(f"this row has {len(values)} values, and the first has {width}")
            if width == 1:
                column += values
            else:
                yield line.number, permutation(values)
    if column:
        with AtLine(first):
            found = permutation(column)
        yield first, found


FORMAT = printed_format("frame", read, recognises)
