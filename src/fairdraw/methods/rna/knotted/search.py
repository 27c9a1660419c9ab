"""Small families with pseudoknots, by a search through every structure, in the order of rows."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fairdraw.engine.order import Order
from fairdraw.methods.diagrams.measure_kernels import genus
from fairdraw.methods.diagrams.measures import crossing_number
from fairdraw.methods.rna.knotted import search_kernels
from fairdraw.methods.rna.rules import RNARules
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import Memo

MOST_STEPS = 10**8
_MOST_POINTS = 255  # A row is held in bytes.
_ROWS_AT_ONCE = 2**16


def _search(rules: RNARules, rows: Array) -> int:
    pairs, stacks = (np.broadcast_to(t, (rules.n + 1,) * 2).copy() for t in rules.pair_tables())
    return search_kernels.search(rows, pairs, stacks, rules.may_rest(), rules.min_stack, MOST_STEPS)


@lru_cache(maxsize=64)
def _candidates(rules: RNARules) -> int:
    """Count the structures with any pseudoknots, or return -1 if the search is too long."""
    is_hopeless = not rules.has_letters and rules.n - rules.min_arc > 9 * rules.min_stack + 9
    if rules.n > _MOST_POINTS or is_hopeless:
        return -1
    return _search(rules, np.empty((0, rules.n), np.uint8))


class Search(Order):
    def __init__(self, rules: RNARules) -> None:
        self.n = rules.n
        self._rules = rules
        self._members: Memo[Array] = Memo()

    def cost(self, limits: Limits) -> Cost:
        if (candidates := _candidates(self._rules)) < 0:
            return UNREACHABLE
        return Cost(
            candidates * (prices.CALL + self.n * 20 * prices.KERNEL_STEP), 2 * candidates * self.n
        )

    def quick_total(self) -> int | None:
        return self.total(USUAL_LIMITS) if _candidates(self._rules) >= 0 else None

    def _find(self) -> Array:
        rules = self._rules
        rows = np.empty((_candidates(rules), self.n), np.uint8)
        _search(rules, rows)
        kept = np.ones(len(rows), bool)
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            batch = rows[part].astype(np.int32)
            if rules.genus:
                kept[part] &= genus(batch) == rules.genus
            if rules.max_crossing:
                kept[part] &= crossing_number(batch) <= rules.max_crossing
        return rows[kept]

    def total(self, limits: Limits) -> int:
        return len(self._members.get(self._find))

    def rank(self, row: Array, limits: Limits) -> int:
        members = self._members.get(self._find)
        return bisect_left(range(len(members)), row.tolist(), key=lambda i: members[i].tolist())

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        return self._members.get(self._find)[np.array(ranks, np.int64)].astype(np.int32)
