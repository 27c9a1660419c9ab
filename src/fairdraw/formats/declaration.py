"""What a format says of itself. Each format's module has one of these, as `FORMAT`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fairdraw.formats.batches import Batch
from fairdraw.formats.filters import CLUTTER, Filter, within_fences, without
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.request import Request
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import KINDS

Recogniser = Callable[[Sequence[Line]], bool]  # It is given a file's first lines, after its skips.
MATCHINGS = ("matching",)


def never(head: Sequence[Line]) -> bool:
    return False


class Format(NamedTuple):
    name: str
    read: Callable[[Iterator[Line], Request], Found]
    recognises: Recogniser = never  # A guess from the content.
    write: Callable[[Iterable[Batch]], Iterator[bytes]] | None = None
    holds: tuple[str, ...] | None = None  # The names of some kinds, or None for every kind.
    skips: tuple[Filter, ...] = ()
    may_be_fenced: bool = True  # If so, all that stands outside a Markdown fence is skipped.
    suffixes: tuple[str, ...] = ()
    owns_its_suffix: Recogniser | None = None  # If other formats use it too: in which files.
    is_marked: Recogniser = never  # Whether a file says in so many words that it is in this format.
    dialects: tuple[str, ...] = ()  # Formats for which its name and its suffixes stand too.
    peers: tuple[str, ...] = ()  # Formats that may also recognise its files, and must then agree.
    takes_a_column: bool = False
    keeps_notes: bool = True  # An RNA's name, bases and strands.

    def can_give(self, kind: Kind | None) -> bool:
        if kind is None or self.holds is None:
            return True
        return any(KINDS[name].converts_to(kind) for name in self.holds)

    def own_lines(self, lines: Iterable[Line], request: Request) -> Iterator[Line]:
        kept = without(self.skips, lines)
        return within_fences(kept, request) if self.may_be_fenced else kept


# Those of other programs all skip clutter.
rna_format = partial(Format, holds=MATCHINGS, skips=CLUTTER)
printed_format = partial(Format, holds=("permutation",), skips=CLUTTER)
