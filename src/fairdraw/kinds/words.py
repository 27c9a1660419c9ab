"""Words apart from any family, as files and pictures hold them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds import letters
from fairdraw.kinds.kind import Cells, Kind, Marks
from fairdraw.kinds.numbers import number_in
from fairdraw.objects.word import Word
from fairdraw.runtime.arguments import as_list, brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.spreadsheets import quoted
from fairdraw.scenes import word_plot
from fairdraw.scenes.scene import Style


def statistics_apart(kind: str) -> StatisticTable:
    """Return the statistics that a word or a string has whatever its family."""
    from fairdraw.methods.words.runs import run_statistics

    return StatisticTable(f"{kind} apart from its family", run_statistics())


class WordKind(Kind):
    """With no family to number its letters, a word numbers them as they appear."""

    name, type, items, units = Word.kind, Word, "letters", "letters"
    marks = Marks(r"word +([0-9]+)(?!\S)", r"\S++$|(\S{1,3}+(\s++|$))++$|word\s")
    cells = Cells("letters")
    bytes_a_point = 8

    @property
    def statistics(self) -> StatisticTable:
        return statistics_apart(self.name)

    def styles(self) -> dict[str, Style]:
        return {"letters": Style(word_plot.plot)}

    def member(self, row: Array) -> Word:
        return Word(row.tolist())

    def checked(self, given: Any, n: int) -> Word:
        if isinstance(given, set | frozenset | dict):
            raise TypeError(f"a word must be a sequence of letters, not {brief(given)}")
        return Word(given if isinstance(given, str | bytes | tuple) else as_list("a word", given))

    def row(self, member: Word) -> Array:
        places = defaultdict[object, int](count().__next__)
        return np.fromiter(map(places.__getitem__, member), np.int32, len(member))

    def written_members(self, members: Sequence[Word]) -> Array:
        return np.array([np.fromiter(word, object, len(word)) for word in members])

    def as_text(self, written: Array) -> bytes:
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

    def from_cells(self, cells: list[str]) -> Word:
        return letters.word_of(cells)

    def from_integers(self, row: Any) -> Word:
        return Word(row.tolist())
