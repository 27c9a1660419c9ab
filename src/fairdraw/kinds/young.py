"""Integer partitions, and tableaux, whose rows give the row of 1, of 2 and so on, from 1."""

import json
import re
from typing import Any

import numpy as np

from fairdraw.engine.statistic import StatisticTable
from fairdraw.kinds.kind import Kind, Marks
from fairdraw.kinds.numbers import number_in, numbers_in
from fairdraw.kinds.parts import PartsKind
from fairdraw.objects.young import IntegerPartition, StandardTableau, tableau_of, word_of
from fairdraw.runtime.arguments import brief, whole_numbers
from fairdraw.runtime.arrays import Array
from fairdraw.scenes import young
from fairdraw.scenes.scene import Style

_ROW = r"\[([^][]*+)\]"


class IntegerPartitionKind(PartsKind):
    name, type = IntegerPartition.kind, IntegerPartition

    @property
    def statistics(self) -> StatisticTable:
        from fairdraw.methods.integer_partitions.model import STATISTICS

        return STATISTICS

    def styles(self) -> dict[str, Style]:
        return {"diagram": Style(young.of_partition, 10**9, 10**7)}


class TableauKind(Kind):
    """As text, a tableau is its size and its rows: `tableau 4 [[1,2,4],[3]]`."""

    name, type, units, items = StandardTableau.kind, StandardTableau, "boxes", "rows"
    marks = Marks(r"tableau\s+([0-9]+)\s*(?=\[)", r"\[\s*\[[][0-9\s,]*$")
    bytes_a_point = 40

    @property
    def statistics(self) -> StatisticTable:
        from fairdraw.methods.tableaux.model import STATISTICS

        return STATISTICS

    def styles(self) -> dict[str, Style]:
        return {"diagram": Style(young.of_tableau, 10**7, 10**6)}

    def member(self, row: Array) -> StandardTableau:
        return tableau_of(row)

    def checked(self, given: Any, n: int) -> StandardTableau:
        if isinstance(given, np.ndarray) and given.ndim == 1:
            return self.from_integers(given)
        return given if isinstance(given, StandardTableau) else StandardTableau(given)

    def row(self, member: StandardTableau) -> Array:
        return word_of(member)

    def as_text(self, written: Array) -> bytes:
        return self.as_json(written, f"tableau {written.shape[1]} [", "]\n")

    def as_json(self, written: Array, head: str, tail: str) -> bytes:
        lists = (json.dumps(tableau_of(row).rows, separators=(",", ":")) for row in written)
        return "".join(head + rows[1:-1] + tail for rows in lists).encode()

    def from_text(self, line: str) -> StandardTableau:
        start = re.match(self.marks.own, line)
        listed = line[start.end() :] if start else line
        if not re.fullmatch(rf"\[\s*+(?:{_ROW}\s*+,?\s*+)*+\]", listed):
            raise ValueError(
                f"expected a whole list of rows such as [[1,3],[2]], not {brief(line)}"
            )
        tableau = StandardTableau(map(numbers_in, re.findall(_ROW, listed[1:-1])))
        if start and number_in(start[1]) != tableau.n:
            raise ValueError(f"n is {start[1]}, but the tableau has {tableau.n} boxes")
        return tableau

    def from_json(self, items: list[Any], n: int | None, record: dict[str, Any]) -> StandardTableau:
        return StandardTableau(items)

    def from_integers(self, row: Any) -> StandardTableau:
        word = whole_numbers("the rows of the entries", row)
        if len(word) and not 1 <= word.min() <= word.max() <= len(word):
            raise ValueError(f"each entry must be in a row from 1 to {len(word)}")
        return StandardTableau(tableau_of(word).rows)
