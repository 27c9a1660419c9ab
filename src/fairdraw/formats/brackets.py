"""The brackets of extended dot-bracket notation: `()[]{}<>`, then `Aa`, `Bb` and so on."""

import re
from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase

import numpy as np

from fairdraw.formats.lines import Line, LineError
from fairdraw.runtime.arguments import Array

OPENERS = "([{<" + ascii_uppercase
CLOSERS = ")]}>" + ascii_lowercase
UNPAIRED = ".-:_~"
STRAND_MARKS = "&+"

_OPENER_OF = dict(zip(CLOSERS, OPENERS, strict=True))


def spell_brackets(rows: Array) -> Array:
    """uint8[count, n]."""
    from fairdraw.formats import text_kernels

    text = np.full(rows.shape, ord("."), np.uint8)
    kinds = (np.frombuffer(marks.encode(), np.uint8) for marks in (OPENERS, CLOSERS))
    if not text_kernels.brackets(text, rows, *kinds):
        raise ValueError(
            f"this matching needs more than the {len(OPENERS)} kinds of bracket of dot-bracket; "
            "use bpseq, ct or jsonl"
        )
    return text


def surplus(text: str) -> Array:
    """For each kind of bracket, the openers in `text` less the closers."""
    counts = np.bincount(np.frombuffer(text.encode(), np.uint8), minlength=256)
    return counts[list(OPENERS.encode())] - counts[list(CLOSERS.encode())]


def without_strand_marks(text: str) -> tuple[str, list[int]]:
    """And the number of points before each mark."""
    marks = [found.start() for found in re.finditer(f"[{STRAND_MARKS}]", text)]
    return re.sub(f"[{STRAND_MARKS}]", "", text), [at - i for i, at in enumerate(marks)]


def row_of_brackets(lines: Sequence[Line]) -> list[int]:
    """The right end of the arc that starts at each point, or 0."""
    row: list[int] = []
    waiting: dict[str, list[tuple[int, int]]] = {opener: [] for opener in OPENERS}
    for line in lines:
        for mark in without_strand_marks(line.text)[0]:
            row.append(0)
            if mark in waiting:
                waiting[mark].append((len(row), line.number))
            elif mark in _OPENER_OF and waiting[_OPENER_OF[mark]]:
                row[waiting[_OPENER_OF[mark]].pop()[0] - 1] = len(row)
            elif mark in _OPENER_OF:
                raise LineError(line.number, f"the {mark} at position {len(row)} closes nothing")
            elif mark not in UNPAIRED:
                raise LineError(line.number, f"{mark!r} at position {len(row)} is not a bracket")
    if unclosed := [(*stack[-1], opener) for opener, stack in waiting.items() if stack]:
        point, number, opener = min(unclosed)
        raise LineError(number, f"the {opener} at position {point} is never closed")
    return row
