"""Plain text as strings, one to a line. Any line could be one, so their kind must be named."""

from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import empty_lines
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.request import Request
from fairdraw.kinds.texts import OUR_START, StringKind


def recognises(head: Sequence[Line]) -> bool:
    return not OUR_START.match(next((line.text for line in empty_lines(head)), ""))


def read(lines: Iterator[Line], request: Request) -> Found:
    kind = StringKind()
    return ((line.number, kind.from_text(line.text)) for line in lines)


FORMAT = Format("text", read, holds=("string",), skips=(empty_lines,), may_be_fenced=False)
