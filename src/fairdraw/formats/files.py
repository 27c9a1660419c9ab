"""`read` and `write`: choose a format, and stream objects through it."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import Any

from fairdraw.errors import TooLargeError
from fairdraw.formats import bpseq, csv_rows, ct, dot_bracket, jsonl, npy, text
from fairdraw.formats.batches import Batch, batches_of
from fairdraw.formats.lines import Blame, Line, standard_input, text_lines
from fairdraw.objects.kinds import as_kind, kind_named
from fairdraw.objects.structure import BYTES_AN_OBJECT, Structure
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.output import PathLike, replacing
from fairdraw.runtime.progress import write_clear_of_bars

FORMATS: dict[str, ModuleType] = {
    "text": text,
    "jsonl": jsonl,
    "csv": csv_rows,
    "dot-bracket": dot_bracket,
    "bpseq": bpseq,
    "ct": ct,
    "npy": npy,
}
_SUFFIXES = {
    **{name: name for name in FORMATS},
    **dict.fromkeys(["dbn", "db", "dot", "dotbracket"], "dot-bracket"),
    **dict.fromkeys(["json", "ndjson"], "jsonl"),
    "txt": "text",
}
_FOREIGN_SUFFIXES = ("png", "svg", "pdf", "tex", "gz", "zip", "npz", "xlsx")
_TELLTALES = {
    "jsonl": jsonl.RECORD,
    "csv": csv_rows.HEADER,
    "ct": ct.ROW,
    "bpseq": bpseq.ROW,
    "dot-bracket": dot_bracket.TELLTALE,
}
_FOR_RNA = ("dot-bracket", "ct", "bpseq")
_LINES_TO_DETECT = 50
MOST_BYTES_HELD = 2**31


def read(path: PathLike, format: str | None = None, *, kind: str | None = None) -> list[Any]:
    """The objects in a file; "-" is standard input.

    The format is detected from the content unless it is named. `kind` ("permutation",
    "partition", "matching" or "braid") settles what the file leaves open, and converts diagrams
    that have the same arcs. A broken file raises ValueError, with the line and the cause.
    """
    objects, held = [], 0
    for structure in each_in(path, format, kind):
        held += 4 * structure.n + BYTES_AN_OBJECT
        if held > MOST_BYTES_HELD:
            raise TooLargeError(f"{path} holds over 2 GiB of objects; split it")
        objects.append(structure)
    return objects


def write(
    objects: Structure | Iterable[Structure], path: PathLike, format: str | None = None
) -> None:
    """Write one object or many; "-" is standard output.

    The format follows the file's suffix unless it is named, and is text otherwise. An existing
    file is replaced only once the new one is whole.
    """
    write_batches(
        batches_of([objects] if isinstance(objects, Structure) else objects), path, format
    )


def write_batches(
    batches: Iterable[Batch], path: PathLike, format: str | None, total: int | None = None
) -> None:
    format = format_for(path, format)
    batches = (_fitting(batch, format) for batch in batches)
    pieces = npy.write(batches, total) if format == "npy" else FORMATS[format].write(batches)
    with replacing(path) as stream:
        for piece in pieces:
            write_clear_of_bars(stream, piece)


def _fitting(batch: Batch, format: str) -> Batch:
    if format_for("-", format, batch.kind) in _FOR_RNA and not batch.n:
        raise ValueError(f"{format} cannot hold a matching with no points")
    if any(batch.notes) and format == "npy":
        raise ValueError("npy has no place for an RNA's name and bases, as every other format has")
    return batch


def format_for(
    path: PathLike, format: str | None, kind: str = "matching", usual: str = "text"
) -> str:
    """The format that is named or implied, if it can hold objects of this `kind`."""
    if format is None:
        if (suffix := Path(path).suffix[1:].lower()) in _FOREIGN_SUFFIXES:
            raise ValueError(f"objects are stored as {', '.join(FORMATS)}, not as .{suffix}")
        format = _SUFFIXES.get(suffix, usual)
    if not isinstance(format, str) or format.lower() not in _SUFFIXES:
        raise ValueError(f"the format must be one of {', '.join(FORMATS)}, not {brief(format)}")
    format = _SUFFIXES[format.lower()]
    if format in _FOR_RNA and kind != "matching":
        raise ValueError(f"{format} holds matchings only, not a {kind}")
    return format


def each_in(path: PathLike, format: str | None, kind: str | None) -> Iterator[Structure]:
    """`read`, one object at a time."""
    wanted = None if kind is None else kind_named(kind)
    guess = format_for(path, format)
    with ExitStack() as stack:
        stream = standard_input() if path == "-" else stack.enter_context(Path(path).open("rb"))
        try:
            yield from _objects(stream, guess, format is None, wanted)
        except (ValueError, TooLargeError) as error:
            kind_of_error = ValueError if isinstance(error, ValueError) else TooLargeError
            name = "standard input" if path == "-" else os.fspath(path)
            raise kind_of_error(f"{name}: {error}") from None


def parse(written: str | bytes, kind: str) -> list[Structure]:
    """The objects in a piece of text, or in the content of a file."""
    content = os.fsencode(written) + b"\n" if isinstance(written, str) else written
    return list(_objects(stream_of(content), "text", True, kind_named(kind)))


def stream_of(content: bytes) -> Any:
    return io.BufferedReader(io.BytesIO(content))


def _objects(
    stream: io.BufferedReader, format: str, detect: bool, kind: type[Structure] | None
) -> Iterator[Structure]:
    head: list[Line] = []
    if (format == "npy" and not detect) or stream.peek(6).startswith(npy.MAGIC):
        found = npy.read(stream, kind)
    else:
        lines = text_lines(stream)
        head, detected = _detect(lines)
        if detect:
            format = detected or (format if format in _FOR_RNA else "text")
        found = FORMATS[format].read(chain(head, lines), kind)
    empty = True
    for number, structure in found:
        with Blame(number):
            converted = as_kind(structure, kind) if kind else structure
        yield converted
        empty = False
    if empty and (words := [line for line in head if not line.text.startswith("#")]):
        raise ValueError(f"line {words[0].number}: {brief(words[0].text)} is not an object")


def _detect(lines: Iterator[Line]) -> tuple[list[Line], str | None]:
    """The first lines, and the format that they betray."""
    head, seen, characters = [], set(), 0
    for line in lines:
        head.append(line)
        seen |= {name for name, sign in _TELLTALES.items() if sign.match(line.text[:500])}
        characters += len(line.text)
        if (len(head) >= _LINES_TO_DETECT and line.text[0] != "#") or characters > 2**20:
            break
    return head, next((name for name in _TELLTALES if name in seen), None)
