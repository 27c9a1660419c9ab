"""The letters of a family of words, strings or shuffles, and what stands for each in a row."""

import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


def _code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<i4")


def with_one_nan(letter: Any) -> Any:
    """Replace any NaN by `math.nan`, which tuples and dictionaries take to be equal to itself."""
    if isinstance(letter, float | np.floating) and math.isnan(letter):
        return math.nan
    if type(letter) is tuple:
        return tuple(map(with_one_nan, letter))
    return letter


def _places_of_bools(letter: Any) -> Hashable:
    if isinstance(letter, tuple):
        return tuple(map(_places_of_bools, letter))
    return isinstance(letter, bool | np.bool_)


def distinct_letters(items: Collection[Any]) -> tuple[Any, ...]:
    """Return the distinct items in their own order, or else in that of their first appearance."""
    types = set(map(type, items))
    if not types <= {int, str}:
        items = list(map(with_one_nan, items))
    distinct = {item: item for item in items}
    if len(types) > 1 or tuple in types:
        for item in items:
            if _places_of_bools(item) != _places_of_bools(distinct[item]):
                raise ValueError(
                    f"{brief(item)} and {brief(distinct[item])} are equal in Python, so they "
                    "cannot be told apart as items; write one of them as text"
                )
    try:
        return tuple(distinct) if math.nan in distinct else tuple(sorted(distinct))
    except TypeError:
        return tuple(distinct)


class Alphabet:
    """Letters in order. A row holds their *codes*, which are their places unless others are given.

    Letters that are characters may be given as a str, in increasing order. The row of a member that
    is shorter than the `width` starts with `padding`.
    """

    def __init__(
        self,
        letters: Sequence[Any],
        codes: Array | None = None,
        padding: int | None = None,
        width: int = 0,
    ) -> None:
        self.letters, self._codes, self._padding, self._width = letters, codes, padding, width

    @cached_property
    def _as_array(self) -> Array:
        if isinstance(self.letters, str):
            return _code_points(self.letters)
        return np.fromiter(self.letters, object, len(self.letters))

    @cached_property
    def _are_bytes(self) -> bool:
        return self._codes is not None and all(
            type(x) is int and 0 <= x < 256 for x in self.letters
        )

    def places(self, rows: Array) -> Array:
        return rows if self._codes is None else self._codes.searchsorted(rows)

    def letters_in(self, rows: Array) -> Array:
        return self._as_array.take(self.places(rows))

    def spelled(self, row: Array) -> Iterable[Any]:
        """Return the letters of one row, which are a str if the alphabet is."""
        if len(row) and row[0] == self._padding:
            row = row[row != self._padding]
        if isinstance(self.letters, str):
            return self.letters_in(row).tobytes().decode("utf-32-le", "surrogatepass")
        if self._are_bytes:
            return row.astype(np.uint8).tobytes()  # Much quicker than a list.
        return self.letters_in(row).tolist()

    @cached_property
    def _code_of(self) -> dict[Any, int]:
        codes = range(len(self.letters)) if self._codes is None else self._codes.tolist()
        return dict(zip(self.letters, codes, strict=True))

    def row(self, member: Sequence[Any]) -> Array:
        if isinstance(self.letters, str) and isinstance(member, str):
            return self._row_of_text(member)
        for letters in (member, map(with_one_nan, member)):
            try:
                return np.fromiter(map(self._code_of.__getitem__, letters), np.int32, len(member))
            except KeyError as error:
                unknown = error.args[0]
        raise ValueError(f"the family has no letter {brief(unknown)}")

    def _row_of_text(self, text: str) -> Array:
        wanted = _code_points(text)
        places = self._as_array.searchsorted(wanted)
        nearest = self._as_array.take(places, mode="clip") if self.letters else -1
        if len(unknown := np.flatnonzero(nearest != wanted)):
            raise ValueError(f"the family has no letter {brief(text[unknown[0]])}")
        return places.astype(np.int32)

    def padded(self, row: Array) -> Array:
        if len(row) >= self._width:
            return row
        return np.pad(row, (self._width - len(row), 0), constant_values=self._padding or 0)

    def of_array(self, given: Array) -> Iterable[Any]:
        """Return the letters of a user's array of integers, which is a row."""
        codes = given[given != self._padding]
        if self._codes is not None:
            return codes.tolist()
        if len(unknown := codes[(codes < 0) | (codes >= len(self.letters))]):
            raise ValueError(
                f"an array of integers holds places in the family's {len(self.letters)} letters, "
                f"and there is no place {unknown[0]}"
            )
        return self.spelled(codes)

    def has_all(self, given: Array) -> bool:
        return all(value in self._code_of for value in np.unique(given).tolist())
