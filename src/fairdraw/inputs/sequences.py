"""One sequence of bases: written out, in a FASTA or plain file, or beside a structure."""

import os
import re

from fairdraw.formats import files
from fairdraw.formats.encodings import all_lines
from fairdraw.formats.filters import CLUTTER, without
from fairdraw.formats.lines import Line
from fairdraw.objects.matching import BASE
from fairdraw.runtime.arguments import brief

# On the command line a misspelt file name must not pass for bases, so only their usual codes do.
_WRITTEN_OUT = re.compile(r"[ACGUTNRYSWKMBDHVIX\s]+", re.IGNORECASE)
_PLAIN_LINE = re.compile(rf"(?:{BASE}|[\s0-9&])++")


def sequence_from(text: str) -> str:
    """Read a sequence that is written out, or is in a file, or for "-" on standard input."""
    if text != "-" and not os.path.exists(text):  # noqa: PTH110 - Path refuses a long sequence.
        if not _WRITTEN_OUT.fullmatch(text):
            raise ValueError(f"{brief(text)} is neither a length, a sequence of bases nor a file")
        return text
    name = "standard input" if text == "-" else text
    try:
        lines = all_lines(text)
        found = _plain_sequences(lines) or _beside_structures(lines)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if len(set(found)) != 1:
        raise ValueError(f"{name} must hold one sequence, and holds {len(set(found)) or 'none'}")
    return found[0]


def _several_strands(strands: int) -> ValueError:
    return ValueError(
        f"it has {strands} strands, and a family of RNA structures has one; "
        "to treat them as one molecule, write them out as one sequence"
    )


def _plain_sequences(lines: list[Line]) -> list[str]:
    """Return the records of a FASTA file, or the lines of a bare sequence, or else nothing."""
    records: list[list[str]] = [[]]
    for line in without(CLUTTER, lines):
        text = line.text.strip('",;\t ')
        if text.startswith(">"):
            records.append([])
        elif text and not line.text.startswith(("#", ";")):
            if not _PLAIN_LINE.fullmatch(text) or text[-1].isdigit():
                return []
            records[-1].append(re.sub(r"[\s0-9]", "", text))
    for bases in map("".join, records):
        if "&" in bases:
            raise _several_strands(bases.count("&") + 1)
    if len(records) > 1:  # Whatever stands above the first header is a title.
        records = records[1:]
    elif not all(map(_WRITTEN_OUT.fullmatch, records[0])):
        raise ValueError("it has a line that is not bases; give a name a line that starts with >")
    return ["".join(record) for record in records if record]


def _beside_structures(lines: list[Line]) -> list[str]:
    found = [each for each in files.parse(lines, "matching") if each.sequence]
    if breaks := max((len(each.strand_breaks) for each in found), default=0):
        raise _several_strands(breaks + 1)
    return [each.sequence for each in found]
