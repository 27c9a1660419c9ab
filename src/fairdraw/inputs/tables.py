"""A table of trials in CSV or TSV, whose rows are written back just as they were read."""

import csv
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fairdraw.formats.filters import INVISIBLE
from fairdraw.formats.lines import Line, LineError
from fairdraw.runtime.arguments import brief

Cells = tuple[str, ...]
_NUMBER = re.compile(r"\s*[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?%?\s*")


class Row(NamedTuple):
    number: int  # Of its first line.
    cells: Cells
    text: str


def separator_of(lines: Sequence[Line]) -> str:
    """Return the separator that the first row has most of. Some spreadsheets use semicolons."""
    first = next((line.text for line in lines if line.text.strip(",;\t ")), "")
    return max(",;\t|", key=re.sub(r'"[^"]*"', "", first).count)


def rows_in(lines: Sequence[Line], separator: str) -> list[Row]:
    """Return the rows that hold something, which must all be as wide as the first."""
    texts = [line.text.strip(INVISIBLE) for line in lines]
    reader = csv.reader((f"{text}\n" for text in texts), delimiter=separator, strict=True)
    rows, start = list[Row](), 0
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(start + 1, tuple(cells), "\n".join(texts[start : reader.line_num])))
            start = reader.line_num
    except csv.Error as error:
        raise LineError(start + 1, f"a quoted cell is broken or cut off ({error})") from None
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            cause = f"this row has {len(row.cells)} cells, and the first has {len(rows[0].cells)}"
            raise LineError(row.number, f"{cause}; a table may have no title or remarks")
    return rows


def starts_with_a_header(rows: Sequence[Row], named_columns: Sequence[str]) -> bool:
    """Tell whether the first row is plainly a header, and else refuse to guess."""
    first, *others = (row.cells for row in rows)
    columns = [[row[place] for row in others] for place in range(len(first))]
    pairs = list(zip(first, columns, strict=True))
    could_be_names = not any(
        _NUMBER.fullmatch(top) or (top and top in below) for top, below in pairs
    )
    is_named = bool(named_columns) and set(named_columns) <= set(map(str.strip, first))
    if could_be_names and others:
        if is_named or any(all(map(_NUMBER.fullmatch, below)) for top, below in pairs if top):
            return True
        if first[1:] and any(min(Counter(below).values()) > 1 for top, below in pairs if top):
            return True
    raise LineError(
        rows[0].number,
        f"{brief(rows[0].text)} could be a header or a row; say which with --header or --no-header",
    )


def column_names(header: Row, rows: Sequence[Row]) -> list[str]:
    """Name each column. One that has no name, such as a row's label, goes by its number."""
    names = [cell.strip() or str(place) for place, cell in enumerate(header.cells, 1)]
    for place, cell in enumerate(header.cells[1:], 1):
        if not cell.strip() and any(row.cells[place].strip() for row in rows):
            raise LineError(header.number, f"column {place + 1} has no name; is this a title?")
    for name, times in Counter(names).items():
        if times > 1:
            raise LineError(header.number, f"two columns are called {brief(name)}")
    for row in rows:
        if row.cells == header.cells:
            raise LineError(row.number, "the header comes again; were two files joined?")
    return names


def require_consistent(name: str, values: Iterable[str]) -> None:
    """Refuse a limited column in which one value is spelled in two ways, and so would escape."""
    spellings: dict[str, str] = {}
    for value in dict.fromkeys(values):
        bare = unicodedata.normalize("NFKC", value).strip().strip(INVISIBLE)
        other = spellings.setdefault(bare.casefold(), value)
        both = f"the column {brief(name)} has both {other!r} and {value!r}"
        if other != value and bare == unicodedata.normalize("NFKC", other).strip().strip(INVISIBLE):
            raise ValueError(f"{both}, which look alike; spell them in one way")
        if other != value:
            warnings.warn(f"{both}, which count as different values", stacklevel=2)


def joined(cells: Iterable[str], separator: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerow(cells)
    return text.getvalue().removesuffix("\r\n")
