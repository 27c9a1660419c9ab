"""The structures that have the same loops, helices and knots as a given one, joined in any way.

A stack is *plain* if nothing crosses it. Without the plain stacks, what is left are *loops*: words
of unpaired points, ends of crossed arcs, and a socket for each plain stack. A member is a forest of
the inner loops, which hangs from the outer one, with an order of the stacks' lengths. No inner loop
is a lone socket, so stacks never merge.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from fairdraw.engine.counts import CountPlan, factorial_bits, multinomial
from fairdraw.engine.model import BestSampler, Model, Subfamily, Support
from fairdraw.engine.order import Order
from fairdraw.engine.sampler import OnePass, Sampler
from fairdraw.engine.statistic import Weights
from fairdraw.engine.values import Values
from fairdraw.methods.diagrams import loop_measure_kernels
from fairdraw.methods.rna import rearrangement_kernels
from fairdraw.methods.rna.model import RNAModel
from fairdraw.methods.rna.rearrangement_kernels import SOCKET, UNPAIRED
from fairdraw.methods.rna.rules import RNARules
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import cached_property

Loop = tuple[int, ...]

_SAME_FOR_ALL = """
    arcs  blocks  singletons  largest_block  stacks  lonely_pairs  longest_stack  hairpins  bulges
    interior_loops  multiloops  knots  genus  crossing_number  crossing_pairs
""".split()  # noqa: SIM905


class Inventory(NamedTuple):
    outer: Loop
    inner: tuple[Loop, ...]  # In preorder, unless they are `sorted`.
    lengths: tuple[int, ...]

    @classmethod
    def of(cls, row: Array) -> Self:
        is_plain = np.zeros(len(row), bool)
        loop_measure_kernels.knots(row[None], is_plain)
        ends, loops, lengths = row.tolist(), [list[int]()], []
        point, around, opened = 0, [(0, len(ends), len(ends))], dict[int, int]()
        while point < len(ends):
            loop, stop, after = around[-1]
            tokens = loops[loop]
            if point == stop:
                point, _ = after, around.pop()
            elif is_plain[point]:
                end, length = ends[point], 1
                while ends[point + length] == end - length:
                    length += 1
                tokens.append(SOCKET)
                around.append((len(loops), end - length, end))
                loops.append([])
                lengths.append(length)
                point += length
            else:
                tokens.append(UNPAIRED)
                if ends[point]:
                    opened[ends[point]] = len(tokens) - 1
                elif (start := opened.pop(point + 1, None)) is not None:
                    tokens[start], tokens[-1] = len(tokens) - 1 - start, start + 1 - len(tokens)
                point += 1
        outer, *inner = map(tuple, loops)
        return cls(outer, tuple(inner), tuple(lengths))

    def sorted(self) -> Self:
        return self._replace(inner=tuple(sorted(self.inner)), lengths=tuple(sorted(self.lengths)))


@dataclass(frozen=True)
class RearrangementModel(Subfamily):
    n: int
    inventory: Inventory  # Sorted.

    @cached_property
    def _arrays(self) -> tuple[Array, Array, Array]:
        """The tokens of all loops, where each loop starts, and its number of sockets."""
        loops = [self.inventory.outer, *self.inventory.inner]
        tokens = np.array([token for loop in loops for token in loop], np.int32)
        sockets = np.array([loop.count(SOCKET) for loop in loops])
        return tokens, np.cumsum([0, *map(len, loops)]), sockets

    def assemble(self, rows: Array, orders: Array, lengths: Array) -> Array:
        rearrangement_kernels.assemble(rows, orders, lengths, *self._arrays[:2])
        return rows

    def shuffle(self, rows: Array, streams: Array) -> None:
        loops = np.arange(1, len(self.inventory.inner) + 1, dtype=np.int32)
        orders = np.tile(loops, (len(rows), 1))
        lengths = np.tile(np.array(self.inventory.lengths, np.int32), (len(rows), 1))
        if len(loops):
            rearrangement_kernels.shuffle_parts(orders, lengths, streams, self._arrays[2])
        self.assemble(rows, orders, lengths)

    @cached_property
    def _a_member(self) -> Array:
        # With the most sockets first, a forest never runs out of them.
        orders = 1 + np.argsort(-self._arrays[2][1:], kind="stable").astype(np.int32)[None]
        lengths = np.array([self.inventory.lengths], np.int32)
        return self.assemble(np.empty((1, self.n), np.int32), orders, lengths)

    @cached_property
    def whole(self) -> Model:
        return RNAModel(RNARules(self.n, 1, 1, None)).as_matchings

    def support(self, statistic: str) -> Support:
        if statistic in _SAME_FOR_ALL:
            return Support(Values.of(self.statistics[statistic].measure(self._a_member).tolist()))
        return super().support(statistic)

    def orders(self) -> list[Order]:
        return [_ForestOrder(self)]

    def resized(self, n: int) -> Model:
        return self

    def samplers(self, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
        if not weights:
            yield ShuffledParts(self)


class ShuffledParts(OnePass):
    def __init__(self, model: RearrangementModel) -> None:
        super().__init__(model.n)
        self.fill = model.shuffle


class _Arrangements:
    """The orders of some items that are the preorder of a forest, in lexicographic order.

    By the cycle lemma, those of m items with r roots are r / m of all their orders.
    """

    def __init__(self, items: Sequence[Any], roots: int, children: Callable[[Any], int]) -> None:
        self._items, self._roots, self._children = items, roots, children
        self._orders = multinomial(Counter(items).values())
        self.total = self._orders * roots // len(items) if items else 1

    def _walk(self, is_next: Callable[[Any, int, int], bool]) -> tuple[list[Any], int]:
        """Choose item after item by `is_next`, given each with its place and last rank."""
        left, roots, orders = Counter(self._items), self._roots, self._orders
        chosen, before = list[Any](), 0
        for after in reversed(range(len(self._items))):
            for item, copies in left.items():
                its_orders, its_roots = (
                    orders * copies // (after + 1),
                    roots + self._children(item) - 1,
                )
                ways = its_orders * its_roots // after if after else its_orders
                if is_next(item, len(chosen), before + ways):
                    break
                before += ways
            chosen.append(item)
            left[item], roots, orders = copies - 1, its_roots, its_orders
        return chosen, before

    def rank(self, items: Sequence[Any]) -> int:
        return self._walk(lambda item, place, ranks: item == items[place])[1]

    def unrank(self, rank: int) -> list[Any]:
        return self._walk(lambda item, place, ranks: rank < ranks)[0]


class _ForestOrder(Order):
    seconds_a_point = 2 * prices.CALL

    def __init__(self, model: RearrangementModel) -> None:
        self.n, self._model = model.n, model

    @cached_property
    def _arrangements(self) -> tuple[_Arrangements, _Arrangements]:
        outer, inner, lengths = self._model.inventory
        forests = _Arrangements(inner, outer.count(SOCKET), lambda loop: loop.count(SOCKET))
        return forests, _Arrangements(lengths, len(lengths), lambda length: 0)

    def counter(self, limits: Limits) -> CountPlan:
        bits = 2 * factorial_bits(len(self._model.inventory.inner))
        return CountPlan(Cost(prices.fraction_of(bits), bits), lambda: self.total(limits))

    def cost(self, limits: Limits) -> Cost:
        inner = self._model.inventory.inner
        return Cost(
            len(inner) * len(set(inner)) * (prices.CALL + len(inner) * prices.KERNEL_STEP),
            100 * self.n,
        )

    def total(self, limits: Limits) -> int:
        return math.prod(each.total for each in self._arrangements)

    def rank(self, row: Array, limits: Limits) -> int:
        (forests, lengths), inventory = self._arrangements, Inventory.of(row)
        return forests.rank(inventory.inner) * lengths.total + lengths.rank(inventory.lengths)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        (forests, lengths), inner = self._arrangements, self._model.inventory.inner
        orders, sizes = np.empty((2, len(ranks), len(inner)), np.int32)
        for i, rank in enumerate(ranks):
            loops = forests.unrank(rank // lengths.total)
            orders[i, sorted(range(len(loops)), key=loops.__getitem__)] = range(1, len(loops) + 1)
            sizes[i] = lengths.unrank(rank % lengths.total)
        return self._model.assemble(np.empty((len(ranks), self.n), np.int32), orders, sizes)
