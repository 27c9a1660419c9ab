"""The strings or words of one family, whose rows are spelled in its alphabet."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds.alphabet import Alphabet
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.texts import StringKind
from fairdraw.kinds.words import WordKind
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


def is_a_row(given: object) -> bool:
    return isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu"


class _Spelled(Kind):
    def __init__(self, alphabet: Callable[[], Alphabet], statistics: StatisticTable) -> None:
        """Take a function that gives the alphabet, since finding the letters may take long."""
        self._find_alphabet, self._statistics = alphabet, statistics

    @cached_property
    def alphabet(self) -> Alphabet:
        return self._find_alphabet()

    @property
    def statistics(self) -> StatisticTable:
        return self._statistics

    @property
    def letters(self) -> Sequence[Any]:  # type: ignore[override]
        return self.alphabet.letters

    def places(self, rows: Array) -> Array:
        return self.alphabet.places(rows)

    def member(self, row: Array) -> Any:
        return self.type(self.alphabet.spelled(row))

    def row(self, member: Any) -> Array:
        return self.alphabet.row(member)

    def full_row(self, member: Any) -> Array:
        return self.alphabet.padded(self.row(member))

    def _holds_codes(self, given: Array) -> bool:
        """Tell whether a user's array of integers is a row, and not the letters themselves."""
        return True

    def checked(self, given: Any, n: int) -> Any:
        if is_a_row(given) and self._holds_codes(given):
            return self.type(self.alphabet.of_array(given))
        return super().checked(given, n)  # type: ignore[safe-super]


class SpelledStrings(_Spelled, StringKind):
    pass


class SpelledWords(_Spelled, WordKind):
    def written(self, rows: Array) -> Array:
        return self.alphabet.letters_in(rows)
