"""Open a file or a pipe, and unpack it as it is read if gzip, bzip2 or xz has packed it."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib import import_module
from itertools import chain
from typing import Any, cast

from fairdraw.runtime import progress
from fairdraw.runtime.output import PathLike

BYTES_TO_RECOGNISE = 512  # A `peek` at the start of an opened stream gives so many, or all.
_BYTES_AT_ONCE, _BYTES_OF_A_FILE = 2**16, 2**17  # The second is what a `peek` shows of one.
# How each kind of content starts.
_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": "bz2", rb"\xfd7zXZ": "lzma"}
_ARCHIVES = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    rb"\x28\xb5\x2f\xfd": "packed by Zstandard; unpack it",
    rb"(?s).{256}\0ustar": "a tar archive; unpack it",
    b"|".join(_PACKERS): "packed twice; unpack it",
}


@contextmanager
def opened(path: PathLike) -> Iterator[io.BufferedReader]:
    """Give the unpacked content of a file, or of standard input for "-"."""
    with ExitStack() as stack:
        if path == "-":
            stream = standard_input()
        else:
            stream = stack.enter_context(io.BufferedReader(io.FileIO(path), _BYTES_OF_A_FILE))
        if stream.isatty():  # Somebody is typing.
            stack.enter_context(progress.paused())
        elif not stream.seekable():
            stream = _joined(_pieces_of(stream))
        if packer := _by_its_start(stream, _PACKERS):
            stream = _joined(_unpacked(import_module(packer), stream))
        if what := _by_its_start(stream, _ARCHIVES):
            raise ValueError(f"this is {what}")
        yield stream


def _by_its_start(stream: io.BufferedReader, known: dict[bytes, str]) -> str | None:
    start = stream.peek(BYTES_TO_RECOGNISE)
    return next((name for mark, name in known.items() if re.match(mark, start)), None)


def standard_input() -> io.BufferedReader:
    if sys.stdin is None:
        raise ValueError("standard input is closed")
    return cast(io.BufferedReader, sys.stdin.buffer)


def _pieces_of(stream: io.BufferedIOBase) -> Iterator[bytes]:
    return iter(partial(stream.read1, _BYTES_AT_ONCE), b"")


class _Pieces(io.RawIOBase):
    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces, self._unread = filter(None, pieces), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        unread = self._unread or memoryview(next(self._pieces, b""))
        size = min(len(buffer), len(unread))
        buffer[:size], self._unread = unread[:size], unread[size:]
        return size


def _joined(pieces: Iterator[bytes]) -> io.BufferedReader:
    """Make a stream whose start can be recognised, however small the first pieces are."""

    def start() -> Iterator[bytes]:
        found = b""
        while len(found) < BYTES_TO_RECOGNISE and (piece := next(pieces, None)) is not None:
            found += piece
        yield found

    return io.BufferedReader(_Pieces(chain(start(), pieces)), _BYTES_AT_ONCE)


def _unpacked(module: Any, packed: io.BufferedIOBase) -> Iterator[bytes]:
    errors = EOFError, OSError, getattr(module, "LZMAError", import_module("zlib").error)
    try:
        if module.__name__ == "gzip":
            yield from _pieces_of(module.GzipFile(fileobj=packed))
        elif module.__name__ == "bz2":
            yield from _every_stream(module.BZ2Decompressor, packed)
        else:
            yield from _every_stream(partial(module.LZMADecompressor, module.FORMAT_XZ), packed)
    except errors as error:
        raise ValueError(f"the compressed data is broken or cut off ({error})") from None


def _every_stream(
    new_decompressor: Callable[[], Any], packed: io.BufferedIOBase
) -> Iterator[bytes]:
    """Unpack several streams in a row, with any zeros between them.

    `bz2.open` and `lzma.open` would silently drop a later stream that is damaged or follows zeros.
    """
    pieces, decompressor = _pieces_of(packed), None
    for piece in pieces:
        while piece := piece if decompressor else piece.lstrip(b"\0"):
            decompressor = decompressor or new_decompressor()
            yield decompressor.decompress(piece, _BYTES_AT_ONCE)
            while not (decompressor.eof or decompressor.needs_input):
                yield decompressor.decompress(b"", _BYTES_AT_ONCE)
            piece = decompressor.unused_data
            if decompressor.eof:
                decompressor = None
    if decompressor:
        raise EOFError("it ends within a stream")
