"""Words apart from any family, as files and pictures hold them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds import letters
from fairdraw.kinds.kind import Grid, Kind, Marks
from fairdraw.kinds.numbers import number_in
from fairdraw.objects.matching import Notes
from fairdraw.objects.word import Word
from fairdraw.runtime.arguments import as_list, brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.spreadsheets import quoted


class WordKind(Kind):
    """With no family to number its letters, a word's row holds the letters themselves."""

    name, type, items, units = Word.kind, Word, "letters", "letters"
    marks = Marks(r"word +([0-9]+)(?!\S)", r"\S++$|(\S{1,3}+(\s++|$))++$|word\s")
    grid, styles = Grid("letters"), ("letters",)
    bytes_a_point = 8

    @property
    def statistics(self) -> StatisticTable:
        return StatisticTable("word apart from its family", {})

    def member(self, row: Array) -> Word:
        return Word(row.tolist())

    def checked(self, given: Any, n: int) -> Word:
        if isinstance(given, set | frozenset | dict):
            raise TypeError(f"a word must be a sequence of letters, not {brief(given)}")
        return Word(given if isinstance(given, str | bytes | tuple) else as_list("a word", given))

    def row(self, member: Word) -> Array:
        return self.written_row(member)

    def written_row(self, member: Word) -> Array:
        return np.fromiter(member, object, len(member))

    def as_text(self, written: Array, notes: Notes) -> bytes:
        head = f"{self.name} {written.shape[1]}{' ' if written.size else ''}"
        return letters.lines(written, letters.as_token, head, " ", "\n")

    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        return letters.lines(written, letters.as_json, head, ",", tail)

    def as_csv(self, written: Array, head: str) -> bytes:
        return letters.lines(written, lambda each: quoted(letters.as_token(each)), head, ",", "\n")

    def as_integers(self, written: Array) -> Array:
        if not all(type(letter) is int and abs(letter) < 2**31 for letter in written.flat):
            raise ValueError(".npy holds words only if their letters are ints; use jsonl or text")
        return written

    def from_text(self, line: str) -> Word:
        if start := re.match(self.marks.own, line):
            return letters.word_of(letters.tokens_in(line[start.end() :]), number_in(start[1]))
        return letters.bare_word(line)

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> Word:
        return Word(map(letters.from_json, items))

    def from_cells(self, cells: list[str], number: Callable[[str], int]) -> Word:
        return letters.word_of(cells)

    def from_integers(self, row: Any) -> Word:
        return Word(row.tolist())
