"""The grammar over a sequence's subsequences, as a decomposition by loops and stacks.

Ranks follow the length of each block from the left, which puts the rows in lexicographic order.
Each choice is counted together with all that is still to come, so conditions keep that order.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.digits import Digits
from fairdraw.engine.order import Order
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.engine.values import Values
from fairdraw.methods.rna.planar.grammar import PieceFactors, Table, table_cost
from fairdraw.methods.rna.rules import RNARules
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.integers import one_for
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo


@dataclass(frozen=True)
class Subsequences(Decomposition):
    rules: RNARules
    statistics: Sequence[str] = ()
    conditions: Conditions = field(default_factory=dict)

    def restricted(self, conditions: Conditions) -> "Subsequences":
        narrowed = {name: self.bounds(name) & values for name, values in conditions.items()}
        return replace(self, conditions={**self.conditions, **narrowed})

    def bounds(self, statistic: str) -> Values:
        return self.conditions.get(statistic, Values(0, self._most(statistic)))

    def _most(self, statistic: str) -> int:
        return self.rules.most_arcs // (1 if statistic == "arcs" else self.rules.min_stack)

    def bits(self, weights: Weights) -> float:
        """Estimate the bits of the total, which has a digit for each value under a condition."""
        steepness = sum(math.log2(max(each.as_integer_ratio())) for each in weights.values())
        digits = math.prod(1 + self._most(name) / 2 for name in self.conditions)
        return self.rules.n * (1 + steepness) * digits

    def table(self, width: int, weights: Weights) -> tuple[Table, Digits]:
        rules, one = self.rules, one_for(self.bits(weights) / 8)
        factors = partial(PieceFactors.of, weights, min_stack=rules.min_stack, one=one)
        largest = Table(rules, rules.widest_block, factors({})).total if self.conditions else 0
        digits = Digits(largest, {name: self._most(name) for name in self.conditions})
        return Table(rules, width, factors(digits.shifts)), digits

    def totals(self, by: Conditions, weights: Weights, limits: Limits) -> CountPlan:
        packed, width = self.restricted(by), self.rules.widest_block

        def compute() -> dict[Any, Any]:
            (table, digits), found = packed.table(width, weights), defaultdict[Any, Any](int)
            scale = int(table.factors.point) ** self.rules.n
            counts: Iterable[tuple[Mapping[str, int], int]] = [({}, int(table.total))]
            if packed.conditions:
                counts = digits.by_values(table.total, packed.conditions)
            for values, count in counts:
                found[tuple(values[name] for name in by)] += (
                    Fraction(count, scale) if weights else count
                )
            return found

        return CountPlan(table_cost(self.rules, width, packed.bits(weights)), compute)

    def order(self, weights: Weights) -> Order:
        return _ByBlocks(self, weights)

    def sampler(self, weights: Weights) -> Sampler:
        return RandomRank(self.order(weights))


class _After(Enum):
    """What a loop has had so far, while that is no branch."""

    OPENING = auto()
    FURTHER_PAIR = auto()
    GAP = auto()


class _Branched(NamedTuple):
    """A loop that has a branch, by its factor if nothing, only a gap, or a branch follows."""

    now: Any
    after_a_gap: Any
    after_a_branch: Any


# What is still to be chosen: the rest of a loop, with its first point and its length.
_Job = tuple[_After | _Branched, int, int]
_OUTER_LOOP = _Branched(1, 1, 1)


class _Choices:
    """The ways to start a job, each of which is named by the length of its first block."""

    def __init__(self, table: Table, min_stack: int) -> None:
        self._table, self._factors, self._min_stack = table, table.factors, min_stack
        self.before = lru_cache(maxsize=2**12)(self._before)
        self.step = lru_cache(maxsize=2**12)(self._step)

    def weight(self, job: _Job) -> Any:
        (loop, first, length), table = job, self._table
        if loop is _After.OPENING:
            return table.blocks[first - self._min_stack, length + 2 * self._min_stack]
        if isinstance(loop, _After):
            return (table.after_a_gap if loop is _After.GAP else table.insides)[first, length]
        if not length:
            return loop.now
        gap = self._factors.point**length if length <= table.gaps[first] else 0
        return (
            gap * loop.after_a_gap + (table.structures[first, length] - gap) * loop.after_a_branch
        )

    def _step(self, job: _Job, block: int) -> tuple[Any, _Job | None, _Job | None, Any]:
        """Return a choice's factor, the jobs in and after its block, and the latter's weight."""
        (loop, first, length), factors, pairs = job, self._factors, self._min_stack
        is_new = loop in (_After.OPENING, _After.FURTHER_PAIR)
        if is_new and block == length > 1:
            factor = factors.further * (factors.opening if loop is _After.OPENING else 1)
            return factor, (_After.FURTHER_PAIR, first + 1, length - 2), None, 1
        following: _After | _Branched
        if isinstance(loop, _Branched):
            factor = loop.after_a_gap if block == 1 else loop.after_a_branch
            following = _Branched(factor, factor, loop.after_a_branch)
        elif block == 1:
            following = _After.GAP
        else:
            both_sides = factors.bulge if is_new else factors.interior_loop
            following = _Branched(factors.bulge, both_sides, factors.multiloop)
        factor = factors.alone if loop is _After.OPENING else 1
        rest = following, first + block, length - block
        if block == 1:
            return factor * self._table.blocks[first, 1], None, rest, self.weight(rest)
        return factor, (_After.OPENING, first + pairs, block - 2 * pairs), rest, self.weight(rest)

    def _before(self, job: _Job) -> list[Any]:
        """Return at each k the weight of the ways whose first block is at most k points long."""
        (loop, first, length), table = job, self._table
        is_possible = table.blocks[first, : length + 1] != 0
        if loop in (_After.OPENING, _After.FURTHER_PAIR) and length > 1:
            is_possible[length] = table.pairs[first, length]
        ways = [0] * (length + 1)
        for block in is_possible.nonzero()[0].tolist():
            factor, inside, _, rest = self._step(job, block)
            ways[block] = factor * rest * (self.weight(inside) if inside else 1)
        return list(accumulate(ways))


class _ByBlocks(Order):
    """Under weights, each member has a number of ranks that is in proportion to its weight."""

    def __init__(self, source: Subsequences, weights: Weights) -> None:
        self.n, self._source, self._weights = source.rules.n, source, weights
        self._built: Memo[tuple[Table, Digits]] = Memo()
        bits = source.bits(weights)
        a_count = prices.multiplication(bits / 2) + bits / max(1, self.n) * prices.CALL
        self.seconds_a_point = 1.5 * prices.CALL + (3 * a_count if source.conditions else 0)

    def _table(self) -> tuple[Table, Digits]:
        return self._built.get(lambda: self._source.table(self.n, self._weights))

    def cost(self, limits: Limits) -> Cost:
        bits = self._source.bits(self._weights)
        a_block = 2 * prices.CALL + prices.multiplication(bits / 4)
        each = self.n * (self.seconds_a_point + self.n**0.5 * a_block)
        return table_cost(self._source.rules, self.n, bits)._replace(seconds_each=each)

    def _count(self, others: Any, weight: Any) -> Any:
        return self._table()[1].count(weight * others, self._source.conditions)

    def total(self, limits: Limits) -> int:
        return int(self._count(1, self._table()[0].total))

    def _walk(
        self, choices: _Choices, choose: Callable[[_Job, Any], int]
    ) -> list[tuple[int, int, int]]:
        """Make each choice by `choose(job, weight of all else)`. Return the runs of arcs."""
        waiting: list[tuple[_Job, Any]] = [((_OUTER_LOOP, 0, self.n), 1)]
        arcs, gained = [], 1
        while waiting:
            job, later = waiting.pop()
            if not job[2]:
                gained *= choices.weight(job)
                continue
            factor, inside, rest, its_weight = choices.step(
                job, block := choose(job, gained * later)
            )
            gained *= factor
            if rest:
                waiting.append((rest, later))
            if inside:
                waiting.append((inside, later * its_weight))
                arcs.append((job[1], inside[1], job[1] + block))
        return arcs

    def rank(self, row: Array, limits: Limits) -> int:
        choices, earlier = _Choices(self._table()[0], self._source.rules.min_stack), []

        def choose(job: _Job, others: Any) -> int:
            block = max(1, int(row[job[1]]) - job[1])
            earlier.append(self._count(others, choices.before(job)[block - 1]))
            return block

        self._walk(choices, choose)
        return int(sum(earlier))

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        choices = _Choices(self._table()[0], self._source.rules.min_stack)
        rows = np.zeros((len(ranks), self.n), np.int32)
        for row, rank in zip(rows, ranks, strict=True):
            for first, stop, partner in self._arcs(choices, rank):
                row[first:stop] = range(partner, partner - (stop - first), -1)
        return rows

    def _arcs(self, choices: _Choices, rank: Any) -> list[tuple[int, int, int]]:
        def choose(job: _Job, others: Any) -> int:
            nonlocal rank
            before = choices.before(job)
            if self._source.conditions:
                block = bisect(before, rank, key=partial(self._count, others))
                rank -= self._count(others, before[block - 1])
            else:
                block = bisect(before, rank // others)
                rank -= before[block - 1] * others
            return block

        return self._walk(choices, choose)
