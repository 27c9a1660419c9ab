"""Whole numbers and sizes, as text gives them."""

import re
from fractions import Fraction

import numpy as np

from fairdraw.errors import TooLargeError
from fairdraw.runtime.arguments import MAX_POINTS, brief
from fairdraw.runtime.limits import require_room

_BYTES_A_POINT = 100
_FLOAT = re.compile(r"[0-9]{1,18}(\.[0-9]{0,20})?([eE]\+?[0-9]{1,2})?")
_PLAIN_NUMBERS = re.compile(r"[0-9]{1,18}+(?:[ ,][0-9]{1,18}+)*+")


def require_readable_size(n: int) -> int:
    if n > MAX_POINTS:
        raise TooLargeError(f"an object may have {MAX_POINTS:,} points, not {brief(n)}")
    if n > 2**20:
        require_room(
            f"reading an object of {n:,} points", _BYTES_A_POINT * n, "use a larger machine"
        )
    return n


def number_in(token: str) -> int:
    """Read a whole number exactly, even one saved as a float, such as numpy.savetxt's 2.0e+00."""
    if len(token) <= 18 and token.isascii() and token.isdigit():
        return int(token)
    if _FLOAT.fullmatch(token) and (value := Fraction(token)).denominator == 1 and value < 10**18:
        return int(value)
    raise ValueError(f"{brief(token)} is not a whole number from 0 up, of at most 18 digits")


def numbers_in(text: str) -> list[int]:
    """Read whole numbers with spaces, commas or semicolons between them."""
    if _PLAIN_NUMBERS.fullmatch(text):
        spaced = text.replace(",", " ")
        require_readable_size(spaced.count(" ") + 1)
        # NumPy makes no string of each number, which matters on a long line.
        return np.fromstring(spaced, np.int64, sep=" ").tolist()
    if not text.strip():
        return []
    cells = [cell.split() for cell in re.split(r"[,;]", text)]
    if not all(cells):
        raise ValueError("a value is missing between two separators")
    require_readable_size(sum(map(len, cells)))
    return [number_in(token) for cell in cells for token in cell]
