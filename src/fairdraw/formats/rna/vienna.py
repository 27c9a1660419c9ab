"""Dot-bracket in which every structure has a name line and a sequence line, as many tools need."""

from collections.abc import Iterable, Iterator
from itertools import count

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.rna import dot_bracket
from fairdraw.formats.rna.headers import UNKNOWN_BASE
from fairdraw.objects.matching import Notes


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    numbers = count(1)
    for batch in batches:
        name, sequence, breaks = batch.notes
        for line, number in zip(dot_bracket.structure_lines(batch), numbers, strict=False):
            notes = Notes(name or f"structure_{number}", sequence or UNKNOWN_BASE * batch.n, breaks)
            yield dot_bracket.record_head(notes) + line


FORMAT = rna_format(
    "vienna", dot_bracket.read, write=write, dialects=dot_bracket.DIALECTS, suffixes=("vienna",)
)
