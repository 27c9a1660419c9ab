"""The derivations of a grammar with names, by rank.

They are ordered as in `order`. After the split of a product comes the subset of the names that go
to its left, in lexicographic order, and after an option of size 1 comes its name. In a set or a
cycle the least name always goes to the left.
"""

from collections.abc import Iterator, Sequence
from math import comb
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.counts import Count
from fairdraw.engine.grammars.order import DerivationOrder, splits_of
from fairdraw.engine.grammars.rules import EMPTY, PADDING, Choice, Option, Product, Repeated
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits


class _Job(NamedTuple):
    node: int
    names: list[int]  # Increasing.
    rest: Count  # The weight of what follows it.


class _Branch(NamedTuple):
    """An option or a split, which has `each` ranks for each of its `ways` to take some names."""

    decision: int  # The place of the option, or the size of the left factor.
    ways: int
    each: Count


class NamedOrder(DerivationOrder):
    """The derivations of one size, whose options have at most one token and a size of 0 or 1."""

    seconds_a_point = 20 * prices.CALL

    def _branches(self, job: _Job, gained: Count) -> Iterator[_Branch]:
        node, size, packed = self._grammar.nodes[job.node], len(job.names), self._packed
        if isinstance(node, Choice):
            for place, option in enumerate(node.options):
                if option.size <= size:
                    each = self._each(option, size, job.rest * gained)
                    yield _Branch(place, size if option.size else 1, each)
            return
        left, right, fixed = self._factors(job.node)
        counts = packed.table.counts
        for split in splits_of(size):
            both = counts[left][split] * counts[right][size - split]
            if both:
                each = packed.count(both * job.rest * gained, self._conditions)
                yield _Branch(split, comb(size - fixed, split - fixed), each)

    def _factors(self, product: int) -> tuple[int, int, int]:
        """Return the factors of a product, and how many of the least names must go to the left."""
        node = self._grammar.nodes[product]
        assert isinstance(node, Product)
        left = self._grammar.nodes[node.left]
        if isinstance(left, Repeated):
            return left.child, node.right, 1
        return node.left, node.right, 0

    def _deciding(self, job: _Job) -> _Job:
        """Pass through the groups and shares above a choice or a product."""
        while not isinstance(node := self._grammar.nodes[job.node], Choice | Product):
            job = job._replace(node=node.child)
        return job

    def _after_option(self, job: _Job, option: Option, taken: Sequence[int]) -> list[_Job]:
        names = [name for name in job.names if name not in taken] if taken else job.names
        return [_Job(option.child, names, job.rest)] if option.child != EMPTY else []

    def _after_split(self, job: _Job, taken: list[int]) -> list[_Job]:
        left, right, _ = self._factors(job.node)
        others = sorted(set(job.names).difference(taken))
        after = self._packed.table.counts[right][len(others)] * job.rest
        return [_Job(right, others, job.rest), _Job(left, taken, after)]

    def rank(self, row: Array, limits: Limits) -> int:
        assert self._codec.choices
        choices: Iterator[Any] = self._codec.choices(row)
        size, names = next(choices), next(choices)
        rank, gained, used = 0, 1, 0
        waiting = [_Job(self._grammar.start, list(range(size)), 1)]
        while waiting:
            job = self._deciding(waiting.pop())
            node, decision = self._grammar.nodes[job.node], next(choices)
            if isinstance(node, Choice):
                decision = decision[0]
                option = node.options[decision]
                taken, fixed = names[used : used + option.size], 0
                waiting += self._after_option(job, option, taken)
            else:
                taken, fixed = sorted(names[used : used + decision]), self._factors(job.node)[2]
                waiting += self._after_split(job, taken)
            for branch in self._branches(job, gained):
                if branch.decision == decision:
                    break
                rank += branch.ways * branch.each
            rank += _rank_of_subset(job.names[fixed:], taken[fixed:]) * branch.each
            if isinstance(node, Choice):
                gained *= self._packed.table.weight(option)
                used += option.size
        return int(rank)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        size = self._sizes[-1]
        width = self._grammar.most_tokens(size)
        lines = np.full((len(ranks), width + size), PADDING, np.int32)
        with progress.task("unranking", len(ranks)) as advance:
            for line, rank in zip(lines, ranks, strict=True):
                tokens, line[width:] = self._tokens_and_names(rank)
                line[: len(tokens)] = tokens
                advance(1)
        return self._codec.decode(lines)

    def _tokens_and_names(self, rank: Count) -> tuple[list[int], list[int]]:
        tokens, names, gained = list[int](), list[int](), 1
        waiting = [_Job(self._grammar.start, list(range(self._sizes[-1])), 1)]
        while waiting:
            job = self._deciding(waiting.pop())
            for branch in self._branches(job, gained):
                if rank < branch.ways * branch.each:
                    break
                rank -= branch.ways * branch.each
            subset, rank = divmod(rank, branch.each)
            node = self._grammar.nodes[job.node]
            if isinstance(node, Choice):
                option = node.options[branch.decision]
                taken = job.names[int(subset) : int(subset) + option.size]
                tokens += option.tokens
                names += taken
                gained *= self._packed.table.weight(option)
                waiting += self._after_option(job, option, taken)
            else:
                fixed = self._factors(job.node)[2]
                free = _subset_at(int(subset), job.names[fixed:], branch.decision - fixed)
                waiting += self._after_split(job, job.names[:fixed] + free)
        return tokens, names


def _rank_of_subset(items: list[int], subset: list[int]) -> int:
    rank, left, members = 0, len(subset), set(subset)
    ways = comb(len(items), left)
    for place, item in enumerate(items):
        if not left:
            break
        with_it = ways * left // (len(items) - place)
        if item in members:
            ways, left = with_it, left - 1
        else:
            rank, ways = rank + with_it, ways - with_it
    return rank


def _subset_at(rank: int, items: list[int], size: int) -> list[int]:
    subset: list[int] = []
    ways = comb(len(items), size)
    for place, item in enumerate(items):
        if len(subset) == size:
            break
        with_it = ways * (size - len(subset)) // (len(items) - place)
        if rank < with_it:
            subset.append(item)
            ways = with_it
        else:
            rank, ways = rank - with_it, ways - with_it
    return subset
