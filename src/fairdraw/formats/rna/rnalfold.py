"""RNALfold: local structures, each with its energy and its start, and then the whole sequence."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import data_lines
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of
from fairdraw.runtime.arguments import brief

_ENERGY = r"\(\s*+[-+]?[0-9]++\.[0-9]++\s*+\)"
_LOCAL = re.compile(
    rf"([.()+~]++)\s++{_ENERGY}\s++([0-9]{{1,18}})(?:\s++z\s*+=\s*+\S++|\s++-\s++[0-9]++)?"
)
_GLOBAL = re.compile(rf"([.()+~]++)\s++{_ENERGY}")  # With -b, it follows the sequence.
_SEQUENCE = re.compile(r"[A-Za-z_-]++")


def recognises(head: Sequence[Line]) -> bool:
    return any(_LOCAL.fullmatch(line.text) for line in head)


def read(lines: Iterator[Line], request: Request) -> Found:
    name, last_sequence, waiting = None, "", list[tuple[Line, int]]()

    def finished(sequence: str) -> Found:
        for line, start in waiting:
            end = start + len(line.text) - 1
            label = name and f"{name} {start}-{end}"
            bases = sequence[start - 1 : end] if 0 < start <= end <= len(sequence) else None
            if sequence and not bases:
                request.guess(line.number, "a structure lies outside the sequence, so has no bases")
            with request.record(line.number):
                yield line.number, matching_of(line, request, label, bases)
        waiting.clear()

    for line in data_lines(lines, re.compile(r">|[.(+]"), request):
        if found := _LOCAL.fullmatch(line.text):
            waiting.append((line._replace(text=found[1]), int(found[2])))
        elif line.text.startswith(">"):
            yield from finished("")
            name, last_sequence = line.text[1:], ""
        elif last_sequence and (found := _GLOBAL.fullmatch(line.text)):
            with request.record(line.number):
                whole = line._replace(text=found[1])
                yield line.number, matching_of(whole, request, name, last_sequence)
        elif _SEQUENCE.fullmatch(line.text):
            yield from finished(last_sequence := line.text)
        elif not re.fullmatch(_ENERGY, line.text):
            cause = f"expected a structure, its energy and its start, not {brief(line.text)}"
            request.leave_out(LineError(line.number, cause))
    yield from finished("")


FORMAT = rna_format("rnalfold", read, recognises)
