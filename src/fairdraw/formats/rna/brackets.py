"""Structures from lines of dot-bracket."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import accumulate

import numpy as np

from fairdraw.formats.lines import AtLine, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import plain_bases
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.objects.brackets import (
    BracketError,
    right_ends,
    surplus,
    without_quadruplexes,
    without_strand_marks,
)
from fairdraw.objects.matching import Matching, annotated
from fairdraw.objects.structure import unchecked

_OTHER_CONVENTIONS: dict[str, Callable[[str], str]] = {
    "small letters are": str.swapcase,
    "> is": lambda text: text.translate(str.maketrans("<>", "><")),
}


def is_wuss(text: str) -> bool:
    """Tell whether the commas in a line are unpaired bases, since brackets enclose them."""
    if "," not in text or not re.fullmatch(r"[-.:_~,()\[\]{}<>A-Za-z]++", text):
        return False
    return not surplus(text).any() and bool(surplus(text.partition(",")[0])[:4].any())


def row_of_brackets(lines: Sequence[Line], request: Request) -> list[int]:
    """Return the right end of the arc that starts at each point, or 0."""
    try:
        return _row(lines)
    except LineError as error:
        for openers, turned in _OTHER_CONVENTIONS.items():
            with suppress(LineError):
                row = _row([line._replace(text=turned(line.text)) for line in lines])
                assumed = f"{openers} read as opening a pair, since only that balances"
                request.guess(lines[0].number, assumed)
                return row
        raise error from None


def matching_of(
    line: Line, request: Request, name: str | None = None, sequence: str | None = None
) -> Matching:
    """Read one whole structure, with the name and the bases that go with it."""
    line = line._replace(text=without_quadruplexes(line.text))
    with AtLine(line.number):
        require_readable_size(len(line.text))
        bases, base_marks = without_strand_marks(plain_bases(sequence or "", line.number, request))
        matching = unchecked(Matching, np.array(row_of_brackets([line], request)))
        return annotated(matching, name, bases, without_strand_marks(line.text)[1] or base_marks)


def _row(lines: Sequence[Line]) -> list[int]:
    texts = [without_strand_marks(line.text)[0] for line in lines]
    try:
        return right_ends("".join(texts))
    except BracketError as error:
        line = lines[bisect_left(list(accumulate(map(len, texts))), error.point)]
        raise LineError(line.number, str(error)) from None
