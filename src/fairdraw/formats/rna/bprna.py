"""bpRNA's .st: a dot-bracket record, two lines that label each base, and a list of its parts."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import is_title
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of
from fairdraw.formats.rna.headers import Header

_LABELS = re.compile(r"[SHIBMXE]++")
_KNOTS = re.compile(r"[NK]++")
_PART = re.compile(r"(?:[SHBIMXE]|PK|NCBP|segment)[0-9]++(?:\.[0-9]++)?\s")


def recognises(head: Sequence[Line]) -> bool:
    triples = zip(head, head[1:], head[2:], strict=False)
    return any(
        re.search(r"[.(]", a.text)
        and _LABELS.fullmatch(b.text)
        and _KNOTS.fullmatch(c.text)
        and len(a.text) == len(b.text)
        for a, b, c in triples
    )


def read(lines: Iterator[Line], request: Request) -> Found:
    header, block = Header(), list[Line]()
    for line in lines:
        if block and line.text.startswith("#Name"):
            request.leave_out(LineError(block[-1].number, "a record has four lines"))
            header, block = Header(), []
        if header.take(line) or line.text.startswith("#"):
            continue
        if not block and _PART.match(line.text):
            continue
        if not block and " " in line.text and is_title(line.text):
            request.skip(line)
            continue
        block.append(line)
        if len(block) == 4:
            sequence, structure, labels, knots = block
            with request.record(labels.number):
                if not (_LABELS.fullmatch(labels.text) and _KNOTS.fullmatch(knots.text)):
                    raise ValueError("expected two lines that label each base")
                matching = matching_of(structure, request, header.name, sequence.text)
                header.require_length(matching.n, structure.number)
                yield structure.number, matching
            header, block = Header(), []
    if block:
        cause = "a record has four lines; is the file cut off?"
        request.leave_out(LineError(block[-1].number, cause))


FORMAT = rna_format("bprna", read, recognises, suffixes=("st",))
