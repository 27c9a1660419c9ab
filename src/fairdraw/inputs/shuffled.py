"""What the command line shuffles. Each source writes its shuffles as it was written itself."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from fairdraw.errors import TooLargeError
from fairdraw.formats import files
from fairdraw.formats.encodings import all_lines
from fairdraw.formats.filters import margins
from fairdraw.formats.lines import Line, LineError
from fairdraw.formats.registry import owner_of
from fairdraw.inputs import fasta, tables
from fairdraw.kinds.texts import OUR_START
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.output import OF_A_FORMAT, content_suffix

# For a source of one family, its members and any remark on them.
MembersOf = Callable[["Source"], tuple[Iterator[Any], str | None]]
_FORMATS = ("csv", "tsv", "fasta", "lines", "letters")


class Source(ABC):
    kind = "word"

    @abstractmethod
    def items(self) -> str | list[Any]: ...

    def lines(
        self, members_of: MembersOf, are_several: bool, output: str, format: str | None
    ) -> Iterable[str] | None:
        """Return the lines of some shuffles, or None if a format of objects is wanted."""
        return None

    def members_in(self, path: str) -> Iterable[Any]:
        """Read shuffles as `lines` writes them, or in one of the formats of objects."""
        try:
            lines = all_lines(path)
            first = next(margins(lines), None)
            is_ours = not first or OUR_START.match(first.text) or re.match("word [0-9]", first.text)
            own = None if is_ours else self._members_in(lines)
            return files.parse(lines, self.kind) if own is None else own
        except ValueError as error:
            raise ValueError(f"{_shown(path)}: {error}") from None

    def _members_in(self, lines: list[Line]) -> list[Any] | None:
        return None


def _is_plain(output: str) -> bool:
    return content_suffix(output) not in OF_A_FORMAT and not owner_of(content_suffix(output))


class Letters(Source):
    kind = "string"

    def __init__(self, text: str) -> None:
        self._text = text

    def items(self) -> str:
        return self._text


class Items(Source):
    """An item on each line, with an empty line between shuffles."""

    def __init__(self, items: list[str]) -> None:
        self._items = items

    def items(self) -> list[str]:
        return self._items

    def lines(
        self, members_of: MembersOf, are_several: bool, output: str, format: str | None
    ) -> Iterable[str] | None:
        return self._lines(members_of) if format is None and _is_plain(output) else None

    def _lines(self, members_of: MembersOf) -> Iterator[str]:
        for earlier, shuffle in enumerate(members_of(self)[0]):
            if earlier:
                yield ""
            yield from shuffle

    def _members_in(self, lines: list[Line]) -> list[Any] | None:
        texts = ["".join(each.text for each in margins([line])) for line in lines]
        if next(filter(None, texts)) not in self._items:
            return None
        return [list(shuffle) for is_filled, shuffle in groupby(texts, bool) if is_filled]


class Records(Source):
    """The records of FASTA, each of which is shuffled by itself."""

    kind = "string"

    def __init__(self, records: list[fasta.Sequenced]) -> None:
        self._records = records

    def items(self) -> str:
        if len(self._records) != 1:
            raise ValueError(
                f"the file has {len(self._records):,} records; only sample and list take several, "
                "to write FASTA"
            )
        return self._records[0].residues

    def lines(
        self, members_of: MembersOf, are_several: bool, output: str, format: str | None
    ) -> Iterable[str] | None:
        is_implied = _is_plain(output) or content_suffix(output) in fasta.SUFFIXES
        is_wanted = format == "fasta" or (format is None and is_implied)
        return self._lines(members_of) if is_wanted else None

    def _lines(self, members_of: MembersOf) -> Iterator[str]:
        for record in self._records:
            name = record.header.split()[0]
            try:
                shuffles, remark = members_of(Records([record]))
                description = record.header.removeprefix(name) + (f" [{remark}]" if remark else "")
                for number, shuffle in enumerate(shuffles, 1):
                    yield f">{name}_shuffle_{number}{description}"
                    yield shuffle
            except (ValueError, TooLargeError) as error:
                error.args = (f"{name}: {error}",)
                raise

    def _members_in(self, lines: list[Line]) -> list[Any] | None:
        if not next(margins(lines)).text.startswith(">"):
            return None
        return [record.residues for record in fasta.records_in(lines)]


class Table(Source):
    """The rows of a table. Several shuffles are numbered in a further first column."""

    def __init__(
        self, lines: list[Line], separator: str, has_header: bool | None, limited: Sequence[str]
    ) -> None:
        self._separator, self._rows = separator, tables.rows_in(lines, separator)
        if self._rows and has_header is None:
            has_header = tables.starts_with_a_header(self._rows, limited)
        self._header = self._rows.pop(0) if has_header and self._rows else None
        if not self._rows:
            raise ValueError("it holds nothing to shuffle")
        self._width = len(self._rows[0].cells)
        self._columns = list(map(str, range(1, self._width + 1)))
        if self._header:
            self._columns = tables.column_names(self._header, self._rows)
        # A lone column with no name is a list, whose items can have limits of their own.
        self._is_a_list = self._width == 1 and not self._header
        for place, name in enumerate(self._columns):
            if name in limited:
                tables.require_consistent(name, (row.cells[place] for row in self._rows))

    def items(self) -> list[Any]:
        if self._is_a_list:
            return [row.cells[0] for row in self._rows]
        return [dict(zip(self._columns, row.cells, strict=True)) for row in self._rows]

    def lines(
        self, members_of: MembersOf, are_several: bool, output: str, format: str | None
    ) -> Iterable[str] | None:
        wanted = format or content_suffix(output)
        if wanted not in ("csv", "tsv") and (format or not _is_plain(output)):
            return None
        separator = self._separator
        if wanted == "tsv" or (wanted == "csv" and separator == "\t"):
            separator = "\t" if wanted == "tsv" else ","
        return self._lines(members_of, are_several, separator)

    def _lines(self, members_of: MembersOf, are_several: bool, separator: str) -> Iterator[str]:
        def text_of(row: tables.Row) -> str:
            is_same = separator == self._separator
            return row.text if is_same else tables.joined(row.cells, separator)

        shuffles, _ = members_of(self)
        texts = {self._item(row.cells): text_of(row) for row in reversed(self._rows)}
        if self._header:
            name = "sample"
            while name in self._columns:
                name += "_"
            yield f"{name}{separator}" * are_several + text_of(self._header)
        for number, shuffle in enumerate(shuffles, 1):
            start = f"{number}{separator}" * are_several
            yield from (start + texts[item] for item in shuffle)

    def _item(self, cells: tables.Cells) -> str | tables.Cells:
        return cells[0] if self._is_a_list else cells

    def _members_in(self, lines: list[Line]) -> list[Any]:
        rows = tables.rows_in(lines, tables.separator_of(lines))
        numbering = len(rows[0].cells) - self._width
        if numbering not in (0, 1):
            raise LineError(rows[0].number, f"expected the table's {self._width} columns")
        if self._header and rows.pop(0).cells[numbering:] != self._header.cells:
            raise LineError(lines[0].number, f"expected the header {brief(self._header.text)}")
        shuffles = groupby(rows, lambda row: row.cells[:numbering])
        return [[self._item(row.cells[numbering:]) for row in each] for _, each in shuffles]


def _shown(path: str) -> str:
    return "standard input" if path == "-" else path


def source_of(
    given: str, format: str | None, has_header: bool | None, limited: Sequence[str]
) -> Source:
    """Read the argument N. `limited` names the items or the columns whose runs have limits."""
    if format is not None and format not in _FORMATS:
        raise ValueError(f"--input-format is one of {', '.join(_FORMATS)}, not {brief(format)}")
    if given != "-" and not os.path.exists(given):  # noqa: PTH110 - Path refuses a long text.
        if given.isalnum() or not given:
            return Letters(given)
        raise ValueError(f"there is no file {brief(given)}; to shuffle this text, give --text")
    try:
        lines = all_lines(given)
        if format is None and has_header is not None and content_suffix(given) != "tsv":
            format = "csv"
        return _source_in(lines, format or _format_of(given, lines), has_header, limited)
    except ValueError as error:
        raise ValueError(f"{_shown(given)}: {error}") from None


def _source_in(
    lines: list[Line], format: str, has_header: bool | None, limited: Sequence[str]
) -> Source:
    filled = [line.text for line in margins(lines)]
    if not filled:
        raise ValueError("it holds nothing to shuffle")
    if format in ("csv", "tsv"):
        separator = "\t" if format == "tsv" else tables.separator_of(lines)
        return Table(lines, separator, has_header, limited)
    if format == "fasta":
        return Records(fasta.records_in(lines))
    return Letters("".join(filled)) if format == "letters" else Items(filled)


def _format_of(path: str, lines: list[Line]) -> str:
    suffix, filled = content_suffix(path), [line.text for line in margins(lines)]
    if suffix in ("csv", "tsv"):
        return suffix
    other = fasta.other_format(lines)
    if not other and suffix not in fasta.SUFFIXES and not _is_plain(path):
        other = f"a .{suffix} file"
    if other:
        raise ValueError(
            f"this is {other}, which cannot be shuffled; convert it to FASTA or CSV, or give "
            "--input-format lines to shuffle its lines"
        )
    if suffix in fasta.SUFFIXES or fasta.is_fasta(lines):
        return "fasta" if any(text[0] == ">" for text in filled) else "letters"
    if path == "-" or not Path(path).is_file():
        for separator in ",;\t":
            marks = {re.sub(r'"[^"]*"', "", text).count(separator) for text in filled}
            if len(marks) == 1 and marks != {0}:
                raise ValueError(
                    "this could be a table or a list of items; say which with --input-format csv, "
                    "tsv or lines"
                )
    return "letters" if len(filled) == 1 else "lines"
