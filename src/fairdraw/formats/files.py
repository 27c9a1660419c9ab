"""`read` and `write`: choose a format, and stream objects through it."""

import os
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from fairdraw.errors import TooLargeError
from fairdraw.formats.batches import Batch, batches_of
from fairdraw.formats.declaration import MATCHINGS, Format
from fairdraw.formats.encodings import text_lines
from fairdraw.formats.evidence import read_lines
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.native import npy
from fairdraw.formats.native.grids import Tallied, write_grid
from fairdraw.formats.packing import opened
from fairdraw.formats.registry import format_named, names, owner_of
from fairdraw.formats.request import Request
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import is_member, kind_named, kind_of_object
from fairdraw.objects.members import Stored
from fairdraw.objects.structure import BYTES_AN_OBJECT
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, flag
from fairdraw.runtime.output import PathLike, content_suffix, replacing, require_plain_text
from fairdraw.runtime.progress import write_clear_of_status

MOST_BYTES_HELD = 2**31


def read(
    path: PathLike,
    format: str | None = None,
    *,
    kind: str | None = None,
    column: str | int | None = None,
    alignment: str = "columns",
    skip_invalid: bool = False,
    secondary: bool = False,
) -> list[Any]:
    """Return the objects in a file; "-" is standard input. It may be packed by gzip, bzip2 or xz.

    Unless the format is named, the suffix chooses it, and else the content does. Some files fit
    two kinds of object, so `kind` may say which, such as "partition" or "tree". Plain lines are
    read as strings only if it says "string". It also converts diagrams that have the same arcs.
    `column` chooses among the structures of a table, by name or by number from 1.

    An `alignment` gives its consensus structure over all of its "columns", or over its "consensus"
    columns alone, or else the structure of each of its "members".

    In a list of pairs, a base may have several partners. `secondary` then keeps the AU, GC and GU
    pairs, prefers stacked ones where two share a base, and warns of how many it left out. With the
    kind "partition", chains of pairs are read as blocks instead.

    A broken file raises ValueError, with the line and the cause. With `skip_invalid`, broken
    records are left out, and a warning says how many and where. A reading that rests on a guess
    gives a warning that says what was assumed.
    """
    with progress.waiting("reading"):
        return all_in(path, format, request_for(kind, column, alignment, skip_invalid, secondary))


def request_for(
    kind: str | None,
    column: str | int | None = None,
    alignment: str = "columns",
    skip_invalid: bool = False,
    secondary: bool = False,
) -> Request:
    if alignment not in ("columns", "consensus", "members"):
        raise ValueError(f"alignment must be columns, consensus or members, not {brief(alignment)}")
    wanted = None if kind is None else kind_named(kind)
    return Request(wanted, column, skip_invalid, alignment, flag("secondary", secondary))


def all_in(path: PathLike, format: str | None, request: Request) -> list[Any]:
    objects: list[Any] = []
    held = 0
    for structure in each_in(path, format, request):
        held += 4 * kind_of_object(structure).size(structure) + BYTES_AN_OBJECT
        if objects and held > MOST_BYTES_HELD:
            raise TooLargeError(f"{path} holds over 2 GiB of objects; split it")
        objects.append(structure)
    return objects


def write(
    objects: Stored | Iterable[Any] | Tallied, path: PathLike, format: str | None = None
) -> None:
    """Write one object or many; "-" is standard output.

    The format follows the file's suffix unless it is named, and is text otherwise. A further
    suffix .gz, .bz2 or .xz packs the file. An existing file is replaced only once the new one is
    whole. A heatmap is written as "csv" or "npy".
    """
    if isinstance(objects, Tallied):
        write_grid(objects.counts, path, format)
        return
    several: Any = [objects] if is_member(objects) else objects
    write_batches(batches_of(several), path, format)


@progress.waited_for("writing")
def write_batches(
    batches: Iterable[Batch], path: PathLike, format: str | None, total: int | None = None
) -> None:
    chosen = format_for(path, format)
    assert chosen.write
    batches = (_fitting(batch, chosen) for batch in batches)
    pieces = npy.write(batches, total) if chosen is npy.FORMAT else chosen.write(batches)
    with replacing(path) as stream:
        for piece in pieces:
            write_clear_of_status(stream, piece)


def _fitting(batch: Batch, format: Format) -> Batch:
    _require_kind(format, batch.kind.name)
    if format.holds == MATCHINGS and not batch.n:
        raise ValueError(f"{format.name} cannot hold a matching with no points")
    if any(batch.notes) and not format.keeps_notes:
        raise ValueError(
            f"{format.name} has no place for an RNA's name and bases, as every other format has"
        )
    return batch


def _require_kind(format: Format, kind: str | None) -> Format:
    if format.holds and kind and kind not in format.holds:
        raise ValueError(f"{format.name} holds {' and '.join(format.holds)}s only, not a {kind}")
    return format


def format_for(
    path: PathLike, format: str | None, kind: str | None = None, usual: str = "text"
) -> Format:
    """Return the format that is named or implied, if it can hold objects of this `kind`."""
    if format is not None:
        return _require_kind(format_named(format, to_write=True), kind)
    owner = owner_of(content_suffix(path))
    if owner and owner.write:
        return _require_kind(owner, kind)
    if owner and not owner.owns_its_suffix:
        raise ValueError(f"{owner.name} is never written; the formats are {names(to_write=True)}")
    if content_suffix(path) not in ("", "txt"):
        require_plain_text(path, names(to_write=True))
    return format_named(usual)


def each_in(path: PathLike, format: str | None, request: Request) -> Iterator[Any]:
    """Do as `read` does, one object at a time."""
    named = None if format is None else format_named(format)
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        with opened(path) as stream:
            if stream.peek(6).startswith(npy.MAGIC):
                found = npy.read(stream, request)
            else:
                found = read_lines(text_lines(stream), named, content_suffix(path), request)
            yield from _as_asked(found, request, f"{name}: ")
    except (ValueError, TooLargeError) as error:
        kind_of_error = ValueError if isinstance(error, ValueError) else TooLargeError
        raise kind_of_error(f"{name}: {error}") from None


def parse(lines: Iterable[Line], kind: str) -> list[Any]:
    """Return the objects in some text that is no file."""
    request = request_for(kind)
    return list(_as_asked(read_lines(iter(lines), None, "", request), request, ""))


def _as_asked(found: Found, request: Request, source: str) -> Iterator[Any]:
    def warn() -> None:
        while request.warnings:
            warnings.warn(source + request.warnings.pop(0), stacklevel=6)

    for number, member in found:
        warn()
        if request.kind is None or isinstance(member, request.kind.type):
            yield member
        else:
            with request.record(number):
                yield _converted(member, request.kind)
    request.finish()
    warn()


def _converted(member: Any, wanted: Kind) -> Any:
    kind = kind_of_object(member)
    if not kind.converts_to(wanted):
        raise ValueError(f"this is a {kind.name}, not a {wanted.name}")
    try:
        return wanted.from_integers(kind.row(member))
    except ValueError as error:
        raise ValueError(f"this {kind.name} is not a {wanted.name}: {error}") from None
