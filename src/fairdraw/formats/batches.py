"""What writers are given: objects of one kind and size, as the rows of an array."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Any, NamedTuple

from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import KINDS, kind_of_object
from fairdraw.kinds.structures import MatchingKind
from fairdraw.objects.matching import Notes
from fairdraw.runtime.arrays import Array

_ENTRIES_A_BATCH = 2**16


class Batch(NamedTuple):
    kind: Kind
    n: int
    rows: Array  # They are the kind's written rows.

    @property
    def notes(self) -> Notes:
        """The name, bases and strands that every row has, if these are RNA structures."""
        return self.kind.notes if isinstance(self.kind, MatchingKind) else Notes()


def batches_of_rows(kind: Kind, arrays: Iterable[Array], keeps_notes: bool) -> Iterator[Batch]:
    """Make batches from the arrays of rows that a family has drawn or listed."""
    for rows in arrays:
        if kind.is_written_by_member:
            yield from batches_of(map(kind.member, rows))
        else:
            yield Batch(
                kind if keeps_notes else KINDS[kind.name], rows.shape[1], kind.written(rows)
            )


def batches_of(objects: Iterable[Any]) -> Iterator[Batch]:
    def likeness(member: Any) -> tuple[Kind, int]:
        kind = kind_of_object(member).for_writing(member)
        return kind, kind.size(member)

    for (kind, n), alike in groupby(objects, likeness):
        while some := list(islice(alike, 1 + _ENTRIES_A_BATCH // (n + 16))):
            yield Batch(kind, n, kind.written_members(some))
