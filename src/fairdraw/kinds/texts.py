"""The kinds of object that a file holds as one piece of text."""

import json
import re
from abc import abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds.kind import Cells, Kind, Marks
from fairdraw.kinds.words import statistics_apart
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.spreadsheets import cell, unescaped
from fairdraw.scenes import word_plot
from fairdraw.scenes.scene import Style

# The first line of our JSON lines and CSV.
OUR_START = re.compile(r'\{"kind"\s*:|(?:kind|"kind")\s*[,;\t|]\s*"?n\b')
_NOT_FOR_A_LINE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff]")


def _may_be_quoted(text: str) -> bool:
    """Tell whether some version of the format puts this text in quotes. This must never change."""
    return not (text and text.isprintable()) or bool(re.match(r'".*"$|\W{0,2}kind\W', text))


def _needs_quotes_in_a_cell(text: str) -> bool:
    return _may_be_quoted(text) or text != text.strip()  # Readers of CSV strip their cells.


def _unquoted(written: str, is_quoted: Callable[[str], bool]) -> str:
    """Take off the quotes of JSON if we could have put them there, and else keep them as text."""
    if written[:1] == written[-1:] == '"':
        with suppress(json.JSONDecodeError):
            if is_quoted(text := json.loads(written)):
                return text
    return written


def _as_line(text: str) -> str:
    """Return a text as it is, unless it would then be misread."""
    is_misread = (
        not text
        or _NOT_FOR_A_LINE.search(text)
        or OUR_START.match(text)
        or _unquoted(text, _may_be_quoted) != text
    )
    return json.dumps(text) if is_misread else text


class TextKind(Kind):
    """A written row has one entry, which is the `str` of a member."""

    items, holder = "text", str
    is_written_by_member = True

    @abstractmethod
    def parsed(self, text: str) -> Any:
        """Return the member whose `str` this is."""

    def written_members(self, members: Sequence[Any]) -> Array:
        return np.array([[str(member)] for member in members], object)

    def columns(self, n: int) -> list[str]:
        return [self.items]

    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        return "".join(f"{head}{json.dumps(text)}{tail}" for text in written.flat).encode()

    def as_csv(self, written: Array, head: str) -> bytes:
        lines = (
            json.dumps(text) if _needs_quotes_in_a_cell(text) else text for text in written.flat
        )
        return "".join(f"{head}{cell(line)}\n" for line in lines).encode()

    def from_json(self, items: Any, n: int | None, record: dict[str, Any]) -> Any:
        return self.parsed(items)

    def from_cells(self, cells: list[str]) -> Any:
        return self.parsed(_unquoted(unescaped(cells[0]), _needs_quotes_in_a_cell))

    def as_integers(self, written: Array) -> Array:
        raise ValueError(f".npy cannot hold a {self.name}; use text, jsonl or csv")

    def from_integers(self, row: Any) -> Any:
        return self.as_integers(row)


class StringKind(TextKind):
    """With no family to number its characters, a string's row holds their code points."""

    name, type, units = "string", str, "characters"
    marks = Marks()
    cells = Cells("letters")

    @property
    def statistics(self) -> StatisticTable:
        return statistics_apart(self.name)

    def styles(self) -> dict[str, Style]:
        return {"letters": Style(word_plot.plot)}

    def size(self, member: str) -> int:
        return len(member)

    def member(self, row: Array) -> str:
        return "".join(map(chr, row.tolist()))

    def checked(self, given: Any, n: int) -> str:
        if not isinstance(given, str):
            raise TypeError(f"a string must be a str, not {brief(given)}")
        return given

    def row(self, member: str) -> Array:
        return np.fromiter(map(ord, member), np.int32, len(member))

    def parsed(self, text: str) -> str:
        return text

    def from_text(self, line: str) -> str:
        return _unquoted(line, _may_be_quoted)

    def as_text(self, written: Array) -> bytes:
        return "".join(f"{_as_line(text)}\n" for text in written.flat).encode()
