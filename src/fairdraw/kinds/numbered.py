"""Strings and words whose family lists their letters, so that a row holds places in that list."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.texts import StringKind, code_points, text_of
from fairdraw.kinds.words import WordKind
from fairdraw.objects.word import Word
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True)
class _Numbered(Kind):
    letters: Sequence[Any] = ()
    table: StatisticTable = field(default_factory=lambda: StatisticTable("", {}), compare=False)
    width: int = 0  # A string that is shorter starts with -1s.

    @property
    def statistics(self) -> StatisticTable:
        return self.table

    def checked(self, given: Any, n: int) -> Any:
        if not (isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu"):
            return super().checked(given, n)  # type: ignore[safe-super]
        if len(unknown := given[(given < -bool(self.width)) | (given >= len(self.letters))]):
            raise ValueError(
                f"an array of integers holds places in the family's {len(self.letters)} letters, "
                f"and there is no place {unknown[0]}"
            )
        return self.member(given)

    def _unknown(self, letter: Any) -> ValueError:
        return ValueError(f"the family has no letter {brief(letter)}")


class NumberedString(_Numbered, StringKind):
    @cached_property
    def _codes(self) -> Array:
        return code_points(self.letters if isinstance(self.letters, str) else "".join(self.letters))

    def member(self, row: Array) -> str:
        return text_of(self._codes.take(row[row >= 0] if len(row) and row[0] < 0 else row))

    def row(self, member: str) -> Array:
        places = self._codes.searchsorted(codes := code_points(member))
        nearest = self._codes.take(places, mode="clip") if len(self._codes) else -1
        if len(unknown := np.flatnonzero(nearest != codes)):
            raise self._unknown(member[unknown[0]])
        return places.astype(np.int32)

    def full_row(self, member: str) -> Array:
        return np.pad(self.row(member), (max(0, self.width - len(member)), 0), constant_values=-1)


class NumberedWord(_Numbered, WordKind):
    @cached_property
    def _as_array(self) -> Array:
        return np.fromiter(self.letters, object, len(self.letters))

    def written(self, rows: Array) -> Array:
        return self._as_array.take(rows)

    def member(self, row: Array) -> Word:
        return Word(self.written(row).tolist())

    def row(self, member: Word) -> Array:
        places = {letter: place for place, letter in enumerate(self.letters)}
        try:
            return np.fromiter(map(places.__getitem__, member), np.int32, len(member))
        except KeyError as error:
            raise self._unknown(error.args[0]) from None
