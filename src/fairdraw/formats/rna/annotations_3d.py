"""The contacts in a 3D structure, as FR3D, RNAView and MC-Annotate list them. These are refused."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request

_TELLTALE = re.compile(
    r"(?![>#]|matching )(?=.*[0-9]).*(?<![^\s,\"])n?[ct][WHS]{2}a?(?![^\s,\"])"  # FR3D
    r"|\"?\w++\|[0-9]++\|\w++\|\w++\|-?[0-9]"
    r"|BEGIN_base-pair|PDB data file name|[0-9]++_[0-9]++, +\S*+ +-?[0-9]++ \w-\w"  # RNAView
    r"|(Residue conformations|Base-pairs) ---|\S+-\S+ : \w+-\w+ \w[\w']+/\w"  # MC-Annotate
)


def recognises(head: Sequence[Line]) -> bool:
    return any(_TELLTALE.match(line.text[:300]) for line in head)


def read(lines: Iterator[Line], request: Request) -> Found:
    raise LineError(
        next((line.number for line in lines), 1),
        "this is an annotation of a 3D structure, in which a base may have two partners; "
        "export its secondary structure as dot-bracket or BPSEQ",
    )


FORMAT = printed_format("3d-annotation", read, recognises, holds=())
