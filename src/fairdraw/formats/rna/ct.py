"""CT: a line with the length and name, then `index base previous next partner number` lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.lines import AtLine, Found, Line
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import Header
from fairdraw.formats.rna.pair_tables import SEPARATOR, PairTable, base_lines, cells_of
from fairdraw.kinds.numbers import number_in, require_readable_size
from fairdraw.objects.matching import BASE
from fairdraw.runtime.arguments import brief

ROW = re.compile(rf"[0-9]++{SEPARATOR}{BASE}(?:{SEPARATOR}-?[0-9]++){{3}}")

_ANY_ROW = re.compile(rf"[0-9]++{SEPARATOR}[^\s,;]{{1,4}}(?:{SEPARATOR}-?[0-9]++){{3}}")
_FIRST_ROW = re.compile(rf"(?=1{SEPARATOR}){_ANY_ROW.pattern}")
_NUMBERED = re.compile(r"Structure\s++[0-9]++")  # Sfold's samples give no length.
# Sfold also writes "Length:" before the number, and a line of its own above that.
_HEADER = re.compile(r"(?:Length:\s*+)?([0-9]++)(?:[,;]++|\s++|$)(.*)")
_SFOLD_TITLE = re.compile(r"S?FOLD of:", re.IGNORECASE)
_ENERGY = re.compile(r"(?:energy|dg)\s*=\s*\S+\s*(?:\[initially[^]]*\])?", re.IGNORECASE)


_RNASTRUCTURE_ENERGY = re.compile(r"ENERGY\s*=\s*[-+]?[0-9]")


def recognises(head: Sequence[Line]) -> bool:
    return any(ROW.match(line.text[:500]) for line in head)


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    for batch in batches:
        name = batch.notes.name or ""
        # A name that looks like an energy is kept apart from one by an energy of no value.
        header = f"{batch.n} {'ENERGY = ? ' if _ENERGY.match(name) else ''}{name}".strip()
        ends = {0, *batch.notes.strand_breaks, batch.n}
        for row in batch.rows:
            yield f"{header}\n".encode()
            for some in base_lines(batch, row):
                yield "".join(
                    f"{i} {base} {0 if i - 1 in ends else i - 1} "
                    f"{0 if i in ends else i + 1} {j} {i}\n"
                    for i, base, j in some
                ).encode()


def read(lines: Iterator[Line], request: Request) -> Found:
    """Read structures, each headed by the last line before its base 1. Earlier lines are titles."""
    lines = (line for line in lines if not (line.text[0] == "#" or _SFOLD_TITLE.match(line.text)))
    table: PairTable | None = None
    for line, below in pairwise(chain(lines, [Line(0, "")])):
        is_full = table is None or len(table.bases) == table.header.length
        if _FIRST_ROW.match(below.text) and (is_full or not _ANY_ROW.match(line.text)):
            yield from table.finish() if table else ()
            table = _headed_by(line, request)
        elif table and (not is_full or ROW.match(line.text)):
            _add(line, table)
        elif table or ROW.match(line.text) or not below.text:
            yield from table.finish() if table else ()
            table = PairTable(Header(), request)
            table.fail(line, f"expected a length and then that many bases, not {brief(line.text)}")
        else:
            request.skip(line)
    yield from table.finish() if table else ()


def _headed_by(top: Line, request: Request) -> PairTable:
    table = PairTable(Header(), request)
    if numbered := _NUMBERED.match(top.text):
        table.header.name = numbered[0]
    elif (found := _HEADER.match(top.text)) and found[1].strip("0"):
        with AtLine(top.number):
            table.header.length = require_readable_size(number_in(found[1]))
        table.has_linkers = bool(_RNASTRUCTURE_ENERGY.match(found[2]))
        if not top.text.startswith("Length:"):
            table.header.name = found[2][
                energy.end() if (energy := _ENERGY.match(found[2])) else 0 :
            ]
    else:
        table.fail(top, f"expected the number of bases, not {brief(top.text)}")
    return table


def _add(line: Line, table: PairTable) -> None:
    cells = cells_of(line)
    if len(cells) < (5 if line.ended else 6):
        advice = "; is the file cut off?" if not line.ended else ""
        table.fail(line, f"expected six columns, not {brief(line.text)}{advice}")
    elif len(table.bases) == table.header.length:
        table.fail(line, f"the header promises {table.header.length} bases, but more follow")
    else:
        if table.bases and (cells[2] == "0" or table.ends_a_strand):
            table.header.strand_breaks.append(len(table.bases))
        table.ends_a_strand = cells[3] == "0"
        table.add(line, cells[0], cells[1], cells[4])


FORMAT = rna_format("ct", read, recognises, write, suffixes=("ct",))
