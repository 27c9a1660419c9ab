"""Choose the format that a file is in. Evidence has an order, and a guess is the last resort.

1. A named format decides.
2. A named kind rules out the formats that cannot hold it.
3. A suffix chooses the format that owns it, unless that cannot read the first object.
4. The marks of our own files choose theirs.
5. The first format that recognises the content reads it, if its peers do not disagree.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, takewhile

from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import CLUTTER, first_data, first_lines, without
from fairdraw.formats.lines import BrokenFileError, Found, Line, LineError
from fairdraw.formats.native import csv_rows, jsonl, strings, text
from fairdraw.formats.registry import format_named, formats, names, owner_of
from fairdraw.formats.request import Request
from fairdraw.runtime.arguments import brief

_SAY_WHICH = "say which with --input-format or format="
_MOST_KEPT, _BYTES_A_LINE = 2**25, 100  # For reading a file's start a second time.


class _Source:
    """The lines of a file, of which the first can be read again until a format is chosen."""

    def __init__(self, lines: Iterator[Line], request: Request) -> None:
        self._lines, self.request = lines, request
        self.head = first_lines(lines)
        self._kept, self.room = self.head.copy(), _MOST_KEPT
        self._heads: dict[object, list[Line]] = {}

    def head_for(self, format: Format) -> list[Line]:
        key = format.skips, format.may_be_fenced
        if key not in self._heads:
            self._heads[key] = list(format.own_lines(self.head, Request()))
        return self._heads[key]

    def is_recognised_by(self, format: Format) -> bool:
        return format.can_give(self.request.kind) and format.recognises(self.head_for(format))

    def from_the_start(self) -> Iterator[Line]:
        yield from self._kept.copy()
        for line in self._lines:
            self._kept.append(line)
            self.room -= len(line.text) + _BYTES_A_LINE
            yield line
            if self.room <= 0:
                self._kept.clear()
                yield from self._lines

    def read_as(self, format: Format, request: Request) -> Found:
        return format.read(format.own_lines(self.from_the_start(), request), request)


def read_lines(lines: Iterator[Line], named: Format | None, suffix: str, request: Request) -> Found:
    source, owner = _Source(lines, request), owner_of(suffix)
    if named and not named.can_give(request.kind):
        raise ValueError(f"{named.name} cannot hold a {request.kind and request.kind.name}")
    if named:
        found = _started(source, _dialect(source, named))
    elif owner and _is_implied(source, owner):
        found = _by_suffix(source, _dialect(source, owner), suffix)
    else:
        found = _by_content(source)
    source.room = 0
    yield from found


def _is_implied(source: _Source, owner: Format) -> bool:
    if owner.owns_its_suffix and not owner.owns_its_suffix(source.head_for(owner)):
        return False
    return owner.can_give(source.request.kind)


def _dialect(source: _Source, format: Format) -> Format:
    """Return the one among a format and its dialects that a file is in."""
    if format.is_marked(source.head_for(format)) or not format.dialects:
        return format
    theirs = (name for each in format.dialects for name in format_named(each).dialects)
    related_names = {format.name, *format.dialects, *theirs}
    related = (each for each in formats() if each.name in related_names)
    return next(filter(source.is_recognised_by, related), format)


def _by_suffix(source: _Source, owner: Format, suffix: str) -> Found:
    try:
        return _started(source, owner)
    except LineError as error:
        # A file with its owner's mark is damaged, and not misnamed.
        is_damaged = isinstance(error, BrokenFileError) or owner.is_marked(source.head_for(owner))
        if is_damaged or source.room <= 0:
            raise
        source.request.start_again()
        try:
            other = _guess(source)
            found = _started(source, other) if other and other is not owner else None
        except LineError:
            found = None
        if not (other and found):
            raise error from None
    source.request.warnings.append(f"it is read as {other.name}, in spite of its suffix .{suffix}")
    return found


def _by_content(source: _Source) -> Found:
    if format := _guess(source):
        return _started(source, format)
    try:
        return _started(source, text.FORMAT)
    except LineError as error:
        data = first_data(list(without(CLUTTER, source.head)))
        if isinstance(error, BrokenFileError) or not data:
            raise
        start, kind = brief(data[0].text), source.request.kind
        if kind:
            raise LineError(error.number, f"expected a {kind.name}: {error.cause}") from None
        cause = f"no format recognises this file, which starts with {start}"
        raise LineError(data[0].number, f"{cause}; the formats are {names()}") from None


def _guess(source: _Source) -> Format | None:
    kind = source.request.kind
    if kind and strings.FORMAT.can_give(kind) and strings.recognises(source.head):
        return strings.FORMAT
    for ours in (jsonl.FORMAT, csv_rows.FORMAT, text.FORMAT):
        if ours.is_marked(source.head_for(ours)):
            return ours
    best = next(filter(source.is_recognised_by, formats()), None)
    peers = list(filter(source.is_recognised_by, map(format_named, best.peers))) if best else []
    return _agreed(source, [best, *peers]) if best and peers else best


def _agreed(source: _Source, peers: Sequence[Format]) -> Format:
    """Return the first of the formats that fit a file, if they all read it alike."""
    readings, last_good_lines = {}, {}
    for peer in peers:
        request = Request(source.request.kind, secondary=source.request.secondary)
        try:
            readings[peer] = list(_while_kept(source, source.read_as(peer, request)))
        except LineError as error:
            if isinstance(error, BrokenFileError):
                raise
            last_good_lines[peer] = error.number
        if source.room <= 0:
            raise ValueError(f"this could be {' or '.join(p.name for p in peers)}; {_SAY_WHICH}")
    first, *others = readings or [max(peers, key=last_good_lines.__getitem__)]
    for other in others:
        if readings[other] != readings[first]:
            cause = f"this reads one way as {first.name} and another as {other.name}; {_SAY_WHICH}"
            raise LineError(source.head_for(first)[0].number, cause)
    return first


def _while_kept(source: _Source, found: Found) -> Iterable[object]:
    return (member for _, member in takewhile(lambda _: source.room > 0, found))


def _started(source: _Source, format: Format) -> Found:
    """Read a file's first object now, and the others when they are asked for."""
    request = source.request
    if format is text.FORMAT and request.kind and strings.FORMAT.can_give(request.kind):
        format = strings.FORMAT
    if request.column is not None and not format.takes_a_column:
        raise ValueError(f"a column can be chosen only in a table, and this is {format.name}")
    found = source.read_as(format, request)
    if first := next(found, None):
        return chain([first], found)
    if request.errors:
        raise request.errors[0]
    for line in first_data(list(without(CLUTTER, source.head_for(format))))[:1]:
        raise LineError(line.number, f"{brief(line.text)} is not an object")
    return iter(())
