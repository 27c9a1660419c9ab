"""RNAshapes: a sequence, and lines that each have an energy, a structure and its abstract shape."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import data_lines
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of
from fairdraw.runtime.arguments import brief

_FIGURE = r"\(?[-+]?[0-9]++\.[0-9]++(?:e[-+]?[0-9]++)?\)?"
_SHAPE = r"[][_]++"
_RESULT = re.compile(rf"(?:{_FIGURE}\s++)++([.()]++)(?:\s++(?:{_FIGURE}|{_SHAPE}|R|[0-9]++))*+")
# Newer versions number the first and the last base.
_SEQUENCE = re.compile(r"(?:[0-9]++\s++)?([A-Za-z_-]++)(?:\s++[0-9]++)?")


def recognises(head: Sequence[Line]) -> bool:
    return any(_RESULT.fullmatch(line.text) for line in head)


def read(lines: Iterator[Line], request: Request) -> Found:
    name = sequence = None
    for line in data_lines(lines, re.compile(rf">|{_FIGURE}|{_SEQUENCE.pattern}$"), request):
        if found := _RESULT.fullmatch(line.text):
            with request.record(line.number):
                structure = line._replace(text=found[1])
                yield line.number, matching_of(structure, request, name, sequence)
        elif line.text.startswith(">"):
            name, sequence = line.text[1:], None
        elif found := _SEQUENCE.fullmatch(line.text):
            sequence = found[1]
        else:
            cause = f"expected an energy, a structure and its shape, not {brief(line.text)}"
            request.leave_out(LineError(line.number, cause))


FORMAT = rna_format("rnashapes", read, recognises)
