"""The derivations of a grammar by rank.

They are ordered by size, and then by their choices from left to right. A product takes its splits
from both ends in turn, the boustrophedon order, so that one rank takes n log n steps. Each choice
is counted together with all that is still to come, so conditions leave the order as it is.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.grammars.exact_counts import PackedCounts, packed_bits, packed_cost
from fairdraw.engine.grammars.multiset_ranks import MultisetRanks
from fairdraw.engine.grammars.rules import EMPTY, PADDING, Choice, Grammar, Group, Product
from fairdraw.engine.order import Order
from fairdraw.engine.statistic import Conditions
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Cache

# What a derivation does at one node: the size of a left factor, the place of an option with its
# token, or the sizes of a multiset's members.
Decision: TypeAlias = int | tuple[int, int | None] | list[int]


class DerivationCodec(NamedTuple):
    """The bijection between derivations and rows."""

    width: int
    # From padded lines of tokens to rows. With names, a line ends with those of its units of size.
    decode: Callable[[Array], Array]
    # From a row to its size, and then its decisions from left to right. It is None if the family is
    # ranked in another order than its derivations. Any names come after the size, as one list.
    choices: Callable[[Array], Iterator[Decision]] | None = None


def splits_of(size: int) -> Iterator[int]:
    """Yield the sizes of a left factor from both ends in turn: 0, size, 1, size - 1 and so on."""
    for low in range(size // 2 + 1):
        yield low
        if 2 * low < size:
            yield size - low


class DerivationOrder(Order):
    """A grammar with multisets may have no conditions."""

    seconds_a_point = 8 * prices.CALL

    def __init__(
        self, grammar: Grammar, sizes: range, codec: DerivationCodec, conditions: Conditions
    ) -> None:
        self.n, self._grammar, self._sizes, self._codec = codec.width, grammar, sizes, codec
        self._conditions, self._built = conditions, Cache()

    @property
    def _packed(self) -> PackedCounts:
        arguments = self._grammar, self._sizes[-1], list(self._conditions)
        return self._built.get(None, lambda: PackedCounts(*arguments))

    def _multisets(self, i: int, node: Group) -> MultisetRanks:
        counts = self._packed.table.counts[node.element]
        return self._built.get(i, lambda: MultisetRanks(node, counts))

    def counter(self, limits: Limits) -> CountPlan:
        cost = packed_cost(self._grammar, self._sizes[-1], list(self._conditions))
        return CountPlan(cost, lambda: self.total(limits))

    def cost(self, limits: Limits) -> Cost:
        n, cost = self._sizes[-1], self.counter(limits).cost
        bits = packed_bits(self._grammar, n, list(self._conditions))
        a_term = 3 * prices.CALL + min(prices.multiplication(bits / 2) / 4, bits * prices.FLINT_BIT)
        each = n * math.log2(n + 2) * (a_term + bool(self._conditions) * n * prices.CALL) / 2
        for node in self._grammar.nodes:
            if isinstance(node, Group) and not self._grammar.is_named:
                entries = (1 + (node.most or node.least)) * n * n
                cost = cost.plus(
                    entries * math.log(n + 2) * a_term / 20, entries * (30 + bits / 12)
                )
        return cost.plus(each, 0)._replace(seconds_each=each)

    def _by_size(self) -> Iterator[tuple[int, Any]]:
        packed = self._packed
        counts = packed.table.counts[self._grammar.start]
        return ((size, packed.count(counts[size], self._conditions)) for size in self._sizes)

    def total(self, limits: Limits) -> int:
        return int(sum(count for _, count in self._by_size()))

    def rank(self, row: Array, limits: Limits) -> int:
        assert self._codec.choices
        choices: Iterator[Any] = self._codec.choices(row)  # Each node knows the type of its own.
        packed, nodes = self._packed, self._grammar.nodes
        size, counts, gained = next(choices), packed.table.counts, 1
        # The rank of the whole, and above it those of the members of unfinished multisets.
        ranks = [sum(count for smaller, count in self._by_size() if smaller < size)]
        # Each job has the weight of what follows it. A multiset comes again after its members.
        waiting: list[tuple[int, Any, Any, bool]] = [(self._grammar.start, size, 1, False)]
        while waiting:
            i, size, rest, is_a_member = waiting.pop()
            if is_a_member:
                ranks.append(0)
            match nodes[i]:
                case Choice(options) if i != EMPTY:
                    place, token = next(choices)
                    for option in (o for o in options[:place] if o.size <= size):
                        ranks[-1] += option.ways * self._each(option, size, rest * gained)
                    option = options[place]
                    if option.tokens and token != option.tokens[0]:
                        earlier = option.tokens.index(token)
                        ranks[-1] += earlier * self._each(option, size, rest * gained)
                    gained *= packed.table.weight(option)
                    waiting.append((option.child, size - option.size, rest, False))
                case Product(left, right):
                    chosen = next(choices)
                    for split in splits_of(size):
                        after = counts[right][size - split] * rest
                        if split == chosen:
                            break
                        ranks[-1] += packed.count(
                            counts[left][split] * after * gained, self._conditions
                        )
                    waiting += [(right, size - split, rest, False), (left, split, after, False)]
                case Group() as node if isinstance(size, list):
                    members = [(each, int(ranks.pop())) for each in reversed(size)]
                    ranks[-1] += rest * self._multisets(i, node).rank(members)
                case Group(element=element):
                    sizes = next(choices)
                    waiting.append((i, sizes, rest, False))
                    waiting += [(element, each, 1, True) for each in reversed(sizes)]
        return int(ranks[0])

    def _each(self, option: Any, size: int, others: Any) -> Any:
        """Count the members that go on with one token of an option, given the rest's weight."""
        packed = self._packed
        own = packed.table.counts[option.child][size - option.size]
        return own and packed.count(own * packed.table.weight(option) * others, self._conditions)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        width = self._grammar.most_tokens(self._sizes[-1])
        lines = np.full((len(ranks), width), PADDING, np.int32)
        with progress.task("unranking", len(ranks)) as advance:
            for line, rank in zip(lines, ranks, strict=True):
                tokens = list(self._tokens(rank))
                line[: len(tokens)] = tokens
                advance(1)
        return self._codec.decode(lines)

    def _tokens(self, rank: Any) -> Iterator[int]:
        packed, nodes, gained = self._packed, self._grammar.nodes, 1
        counts, waiting = packed.table.counts, list[tuple[int, int, Any, Any]]()
        for size, count in self._by_size():
            if rank < count:
                waiting.append((self._grammar.start, size, 1, rank))
                break
            rank -= count
        while waiting:
            i, size, rest, own_rank = waiting.pop()
            rank = rank if own_rank is None else own_rank
            match nodes[i]:
                case Choice(options) if i != EMPTY:
                    for option in (o for o in options if o.size <= size):
                        if rank < (each := self._each(option, size, rest * gained)) * option.ways:
                            break
                        rank -= each * option.ways
                    place, rank = divmod(rank, each)
                    yield from option.tokens[int(place) : int(place) + 1]
                    gained *= packed.table.weight(option)
                    waiting.append((option.child, size - option.size, rest, None))
                case Product(left, right):
                    for split in splits_of(size):
                        after = counts[right][size - split] * rest
                        ways = packed.count(counts[left][split] * after * gained, self._conditions)
                        if rank < ways:
                            break
                        rank -= ways
                    waiting += [(right, size - split, rest, None), (left, split, after, None)]
                case Group() as node:
                    own, rank = divmod(rank, rest)
                    waiting.append((node.closer, 0, rest, rank))
                    members = self._multisets(i, node).unrank(size, int(own))
                    waiting += [(node.element, its_size, 1, its) for its_size, its in members]
