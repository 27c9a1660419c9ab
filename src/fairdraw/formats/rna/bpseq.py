"""BPSEQ: a line `index base partner` for each base. An index of 1 starts a new structure."""

import re
from collections.abc import Iterable, Iterator, Sequence

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import is_title
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import Header
from fairdraw.formats.rna.pair_tables import SEPARATOR, PairTable, base_lines, cells_of
from fairdraw.objects.matching import BASE
from fairdraw.runtime.arguments import brief

ROW = re.compile(rf"[0-9]++{SEPARATOR}{BASE}{SEPARATOR}[0-9]++[\s,;]*+(#|$)")


def recognises(head: Sequence[Line]) -> bool:
    return any(ROW.match(line.text[:500]) for line in head)


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    for batch in batches:
        name, _, breaks = batch.notes
        header = f"#Name: {name}\n" if name else ""
        header += f"#Strand breaks: {' '.join(map(str, breaks))}\n" if breaks else ""
        for row in batch.rows:
            yield header.encode()
            for some in base_lines(batch, row):
                yield "".join(f"{i} {base} {partner}\n" for i, base, partner in some).encode()


def read(lines: Iterator[Line], request: Request) -> Found:
    table, header = None, Header()
    for line in lines:
        cells = cells_of(line)
        is_row = (
            len(cells) == 3 and cells[0].isdigit() and (len(cells[1]) == 1 or cells[2].isdigit())
        )
        if is_row or (line.text[0].isdigit() and not is_title(line.text)):
            if table and cells[0] == "1":
                yield from table.finish()
            if not table or cells[0] == "1":
                table, header = PairTable(header, request), Header()
            if is_row:
                table.add(line, *cells)
            else:
                table.fail(line, f"expected an index, a base and a partner, not {brief(line.text)}")
        elif line.text.startswith(">"):
            header.name = line.text[1:]
        elif not header.take(line) and line.text[0] != "#":
            # Were it a damaged base, the next index would not follow on, unless it is the last.
            if table and re.search(rf"\s{BASE}\s+[0-9]+$", line.text):
                table.fail(line, f"{brief(line.text)} does not start with an index")
            request.skip(line)
    if table:
        yield from table.finish()
    if table and header.name:
        request.leave_out(LineError(line.number, "the file ends after a header; is it cut off?"))


FORMAT = rna_format("bpseq", read, recognises, write, suffixes=("bpseq",))
