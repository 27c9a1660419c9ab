"""CT: a line with the length and name, then `index base previous next partner number` lines."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from fairdraw.formats.batches import Batch
from fairdraw.formats.lines import Blame, Line, LineError, number_in, require_readable_size
from fairdraw.formats.pair_tables import SEPARATOR, PairTable, cells_of, partner_lists
from fairdraw.formats.rna_headers import Header
from fairdraw.objects.matching import BASE
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import brief

ROW = re.compile(rf"[0-9]++{SEPARATOR}{BASE}(?:{SEPARATOR}-?[0-9]++){{3}}")

_HEADER = re.compile(r"([0-9]++)(?:[,;]++|\s++|$)(.*)")
_ENERGY = re.compile(r"(?:energy|dg)\s*=\s*\S+\s*(?:\[initially[^]]*\])?", re.IGNORECASE)


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    for batch in batches:
        name = batch.notes.name or ""
        # A name that looks like an energy is kept apart from one by an energy of no value.
        header = f"{batch.n} {'ENERGY = ? ' * bool(_ENERGY.match(name))}{name}".strip()
        ends = {0, *batch.notes.strand_breaks, batch.n}
        links = [
            f"{0 if i - 1 in ends else i - 1} {0 if i in ends else i + 1}"
            for i in range(1, batch.n + 1)
        ]
        for bases, partners in partner_lists(batch):
            lines = (f"{i + 1} {bases[i]} {links[i]} {j} {i + 1}\n" for i, j in enumerate(partners))
            yield f"{header}\n{''.join(lines)}".encode()


def read(lines: Iterator[Line], kind: type[Structure] | None) -> Iterator[tuple[int, Structure]]:
    """The header is the last line before a base 1. Lines above the first one are titles."""
    lines = (line for line in lines if not line.text.startswith("#"))
    above, started = None, False
    for line in lines:
        if above and ROW.match(line.text) and (started or cells_of(line)[0] == "1"):
            yield _structure(above, line, lines)
            above, started = None, True
        elif above and (started or ROW.match(above.text)):
            break
        else:
            above = line
    if above:
        cause = f"expected a length and then that many bases, not {brief(above.text)}"
        raise LineError(above.number, cause)


def _structure(top: Line, first: Line, lines: Iterator[Line]) -> tuple[int, Structure]:
    with Blame(top.number):
        if not (found := _HEADER.match(top.text)) or not number_in(found[1]):
            raise ValueError(f"expected the number of bases, not {brief(top.text)}")
        n = require_readable_size(int(found[1]))
    energy = _ENERGY.match(found[2])
    table = PairTable(Header(found[2][energy.end() if energy else 0 :], n))
    for line in chain([first], islice(lines, n - 1)):
        cells = cells_of(line)
        if len(cells) < (5 if line.ended else 6):
            cause = f"expected six columns, not {brief(line.text)}; is the file cut off?"
            raise LineError(line.number, cause)
        if table.bases and cells[2] == "0":
            table.header.strand_breaks.append(len(table.bases))
        table.add(line, cells[0], cells[1], cells[4])
    return table.finish()
