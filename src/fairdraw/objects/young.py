"""Integer partitions, and the standard Young tableaux whose shapes they are."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, ClassVar, Self

import numpy as np

from fairdraw.runtime.arguments import as_list, brief, whole_numbers
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.notebooks import picture_of

_LONGEST_REPR = 200


class _Diagram:
    """An immutable value that is drawn as a Young diagram."""

    __slots__ = ("_items",)
    _items: tuple[Any, ...]

    @classmethod
    def _of(cls, items: Iterable[Any]) -> Self:
        diagram = object.__new__(cls)
        diagram._items = tuple(items)
        return diagram

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._items == other._items

    def __hash__(self) -> int:
        return hash(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._items,)

    def _repr_svg_(self) -> str | None:
        picture = picture_of(self, "svg")
        return None if picture is None else picture.decode()


class IntegerPartition(_Diagram):
    """Positive whole numbers in no order, its *parts*, over which it iterates from the largest.

    >>> import fairdraw as fd
    >>> partition = fd.IntegerPartition([4, 2, 1])
    >>> partition.n, partition.conjugate()
    (7, IntegerPartition([3, 2, 1, 1]))
    """

    __slots__ = ()
    kind: ClassVar[str] = "integer-partition"

    def __init__(self, parts: Iterable[int]) -> None:
        given = whole_numbers("the parts", parts)
        if given.min(initial=1) < 1:
            raise ValueError(f"a part must be at least 1, not {given.min()}")
        self._items = tuple(np.sort(given)[::-1].tolist())

    @property
    def n(self) -> int:
        """The sum of the parts."""
        return sum(self._items)

    def conjugate(self) -> "IntegerPartition":
        """Return the partition whose diagram has this one's rows as its columns."""
        return self._of(column_lengths(self._items).tolist())

    def __iter__(self) -> Iterator[int]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, place: Any) -> Any:
        return self._items[place]

    def __repr__(self) -> str:
        if len(self) > _LONGEST_REPR:
            return f"<IntegerPartition of {self.n} into {len(self)} parts>"
        return f"IntegerPartition({list(self)})"


class StandardTableau(_Diagram):
    """The numbers 1 to n in the boxes of a Young diagram, rising along each row and column.

    >>> import fairdraw as fd
    >>> tableau = fd.StandardTableau([[1, 2, 4], [3]])
    >>> tableau.rows, tableau.shape
    (((1, 2, 4), (3,)), IntegerPartition([3, 1]))
    """

    __slots__ = ()
    kind: ClassVar[str] = "tableau"

    def __init__(self, rows: Iterable[Iterable[int]]) -> None:
        given = [whole_numbers("a row", row) for row in as_list("the rows", rows)]
        checked_shape([len(row) for row in given])
        self._items = tuple(tuple(row.tolist()) for row in given)
        for missing in set(range(1, self.n + 1)).difference(chain(*self._items)):
            raise ValueError(f"the entries must be 1 to {self.n}, but {missing} is missing")
        for number, row in enumerate(given, 1):
            if (np.diff(row) < 0).any():
                raise ValueError(f"row {number} does not rise")
        for upper, lower in pairwise(given):
            for column in np.flatnonzero(upper[: len(lower)] > lower):
                raise ValueError(f"column {column + 1} does not rise")

    @property
    def rows(self) -> tuple[tuple[int, ...], ...]:
        """The entries of each row, from the top."""
        return self._items

    @property
    def shape(self) -> IntegerPartition:
        """The lengths of the rows."""
        return IntegerPartition._of(map(len, self._items))

    @property
    def n(self) -> int:
        """The number of boxes."""
        return sum(map(len, self._items))

    def __repr__(self) -> str:
        if self.n > _LONGEST_REPR:
            return f"<StandardTableau of {self.n} boxes in {len(self._items)} rows>"
        return f"StandardTableau({list(map(list, self._items))})"


def checked_shape(lengths: Any) -> tuple[int, ...]:
    """Return the lengths of the rows of a Young diagram, which must not rise."""
    shape = whole_numbers("the shape", lengths)
    if shape.min(initial=1) < 1 or (np.diff(shape) > 0).any():
        raise ValueError(
            f"the lengths of the rows must be from 1 up and never rise, not {brief(shape.tolist())}"
        )
    return tuple(shape.tolist())


def column_lengths(shape: Sequence[int]) -> Array:
    return np.bincount(np.array(shape, np.int64))[:0:-1].cumsum()[::-1]


def tableau_of(word: Array) -> StandardTableau:
    """Make a tableau from its Yamanouchi word, which gives the row of 1, of 2 and so on."""
    entries = (word.argsort(kind="stable") + 1).tolist()
    ends = np.bincount(word).cumsum().tolist()
    return StandardTableau._of(tuple(entries[start:stop]) for start, stop in pairwise(ends))


def word_of(tableau: StandardTableau) -> Array:
    word = np.empty(tableau.n, np.int32)
    for number, row in enumerate(tableau.rows, 1):
        word[np.array(row) - 1] = number
    return word
