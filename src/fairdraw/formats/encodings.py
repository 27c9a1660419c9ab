"""Turn bytes into numbered lines. Nothing is stripped, skipped or deleted here."""

import codecs
import io
from collections.abc import Iterator
from itertools import count

from fairdraw.errors import TooLargeError
from fairdraw.formats.lines import LONGEST_LINE, BrokenFileError, Line
from fairdraw.formats.packing import BYTES_TO_RECOGNISE, opened

_WIDE = [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]
_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", *_WIDE, "cp1252"]
_BYTES_A_LINE = 100
# Bytes are decoded ahead of the lines, so a fault leaves this mark, which no text can hold.
_FAULT = "\udc80"
codecs.register_error("fairdraw", lambda error: (_FAULT, error.end))


def text_lines(stream: io.BufferedReader) -> Iterator[Line]:
    """Yield every line of a file, in any Unicode encoding or in Windows-1252."""
    import chardet

    start = stream.peek()
    if len(start) >= BYTES_TO_RECOGNISE:  # It may end within a character.
        start = start.rstrip(bytes(range(128, 256)))
    found = chardet.detect(start, include_encodings=_ENCODINGS)["encoding"]
    encoding = "utf-8" if found in (None, "ascii") else found
    reader = io.TextIOWrapper(stream, encoding, "fairdraw")
    try:
        for number in count(1):
            text = reader.readline(LONGEST_LINE + 1)
            if not text:
                return
            if len(text) > LONGEST_LINE:
                raise TooLargeError(f"line {number}: a line may have {LONGEST_LINE:,} characters")
            if "\0" in text:
                raise ValueError(
                    "there is a zero byte, so this is not a text file, or not in UTF-8"
                )
            if _FAULT in text:
                raise ValueError(f"this is not {encoding} text, or is cut off; save it as UTF-8")
            yield Line(number, text.removesuffix("\n"), text[-1] == "\n")
    except ValueError as error:
        raise BrokenFileError(number, str(error)) from None
    finally:
        if not stream.closed:
            reader.detach()  # The stream is the caller's to close.


def all_lines(path: str) -> list[Line]:
    """Read a whole file that is one thing, such as a grammar or a sequence."""
    lines, held = [], 0
    with opened(path) as stream:
        for line in text_lines(stream):
            lines.append(line)
            held += len(line.text) + _BYTES_A_LINE
            if held > LONGEST_LINE:
                raise TooLargeError(f"this kind of file may take {LONGEST_LINE:,} bytes")
    return lines
