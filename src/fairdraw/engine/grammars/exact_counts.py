"""The exact table of a grammar, with counts by the values of statistics as its digits."""

import math
from collections.abc import Sequence

from fairdraw.engine.counts import flint_integer
from fairdraw.engine.digits import Digits
from fairdraw.engine.grammars.exact_table import ExactTable, bits_a_point, naming_bits, table_cost
from fairdraw.engine.grammars.rules import Grammar
from fairdraw.runtime.limits import Cost


def most_gained(grammar: Grammar, statistic: str, n: int) -> int:
    return grammar.most(statistic, lambda option: option.gains.get(statistic, 0), n)


def plain_table(grammar: Grammar, n: int) -> ExactTable:
    return grammar.kept.get(("table", n), lambda: ExactTable(grammar, n, {}))


def packed_bits(grammar: Grammar, n: int, statistics: Sequence[str]) -> float:
    digits = math.prod(1.0 + most_gained(grammar, name, n) for name in statistics)
    return (8 + n * bits_a_point(grammar) + naming_bits(grammar, n)) * digits


def packed_cost(grammar: Grammar, n: int, statistics: Sequence[str]) -> Cost:
    return table_cost(grammar, n, packed_bits(grammar, n, statistics), bool(statistics))


class PackedCounts(Digits):
    def __init__(self, grammar: Grammar, n: int, statistics: Sequence[str]) -> None:
        self.table = plain_table(grammar, n)
        highest = {name: most_gained(grammar, name, n) for name in statistics}
        super().__init__(max(self.table.counts[grammar.start]), highest)
        if statistics:
            weights = {name: flint_integer()(1) << shift for name, shift in self.shifts.items()}
            self.table = ExactTable(grammar, n, weights)
