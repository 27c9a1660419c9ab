"""What the command line shuffles: a text, a file with an item on each line, or FASTA."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from fairdraw.formats.encodings import all_lines
from fairdraw.formats.filters import margins
from fairdraw.formats.lines import Line, LineError, split_before
from fairdraw.runtime.arguments import brief

_FILE_NAME = re.compile(r"\S+\.(fa|fasta|fna|faa|fas|txt|csv|tsv|gz|bz2|xz)", re.IGNORECASE)
_NOT_A_RESIDUE = re.compile(r"[^A-Za-z*.-]")


class Record(NamedTuple):
    items: str | tuple[str, ...]
    header: str | None = None  # In FASTA.

    @property
    def name(self) -> str:
        return (self.header or "").split()[0]

    def lines(self, shuffles: Iterable[Any]) -> Iterator[str]:
        """Yield the lines of some shuffles, in the kind of file that this record came from."""
        for number, shuffle in enumerate(shuffles, 1):
            if self.header:
                yield f">{self.name}_shuffle_{number}{self.header.removeprefix(self.name)}"
                yield shuffle
            else:
                yield from shuffle if number == 1 else ("", *shuffle)


def records_in(given: str) -> list[Record]:
    if given != "-" and not os.path.exists(given):  # noqa: PTH110 - Path refuses a long text.
        if _FILE_NAME.fullmatch(given):
            raise ValueError(f"there is no file {brief(given)}")
        return [Record(given)]
    try:
        return _records(list(margins(all_lines(given))))
    except ValueError as error:
        raise ValueError(f"{'standard input' if given == '-' else given}: {error}") from None


def _records(lines: Sequence[Line]) -> list[Record]:
    data = [line for line in lines if line.text[0] not in "#;"]
    if not lines:
        raise ValueError("it holds nothing to shuffle")
    if not (data and data[0].text[0] == ">"):
        for line in (line for line in data if re.match(r">\w", line.text)):
            raise LineError(line.number, "a FASTA header follows lines that belong to no record")
        return [Record(tuple(line.text for line in lines))]
    records = split_before(data, lambda line: line.text[0] == ">")
    return [_sequence(number, *record) for number, record in enumerate(records, 1)]


def _sequence(number: int, header: Line, *lines: Line) -> Record:
    parts = [re.sub(r"[\s0-9]", "", line.text) for line in lines]
    for line, part in zip(lines, parts, strict=True):
        if wrong := _NOT_A_RESIDUE.search(part):
            raise LineError(line.number, f"{wrong[0]!r} is not a letter of a sequence")
    if not any(parts):
        raise LineError(header.number, "this record has no sequence; is the file cut off?")
    return Record("".join(parts), header.text[1:].strip() or f"record{number}")
