"""Sample a grammar exactly, from upper bounds on its counts.

Each entry of the table is at least the sum of its terms, and each term is a product of entries.
A term is chosen with the chance (term) / (entry), and with the chance that is left over the sample
starts again. The chances of a derivation's choices telescope to its weight over the first entry.
So a loose bound causes restarts, and never a bias.

With names the table bounds an exponential series, and one uniform shuffle deals the names.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from fairdraw.engine.chance.coins import undo_rounding
from fairdraw.engine.chance.wide import LARGEST_EXPONENT, ZERO, packed, rounded_up, value_of
from fairdraw.engine.grammars import block_kernels, bound_kernels
from fairdraw.engine.grammars.block_kernels import GENERATOR, PRIME
from fairdraw.engine.grammars.bound_kernels import (
    BY_TOTIENT,
    CHOICE,
    COPIES,
    POINTED,
    PRODUCT,
    SHARE,
    Bounds,
)
from fairdraw.engine.grammars.exact_table import blocks_due
from fairdraw.engine.grammars.order import DerivationCodec
from fairdraw.engine.grammars.rules import (
    EMPTY,
    PADDING,
    Choice,
    Factor,
    Grammar,
    Option,
    Product,
    Repeated,
)
from fairdraw.engine.retries import draw_instead, still_rejected, until_accepted
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.engine.statistic import Weights
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import jit, prices, progress
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import Memo, cached_property

_DIRECT, _BLOCKS_FROM = 64, 2000
_TRIES_WITH_BLOCKS = 24


class DerivationBounds(Sampler):
    """Products sum their terms with an index below `direct` one by one, and the rest in blocks.

    Few `bits` make rare branches common, for testing.
    """

    def __init__(
        self,
        grammar: Grammar,
        sizes: range,
        codec: DerivationCodec,
        weights: Weights,
        direct: int | None = None,
        bits: int = 30,
    ) -> None:
        self.n, self._grammar, self._sizes, self._codec = codec.width, grammar, sizes, codec
        self._weights, self._bits, self._largest = weights, bits, sizes[-1]
        if direct is None:
            direct = _DIRECT if self._largest > _BLOCKS_FROM else _BLOCKS_FROM + 1
        self._direct = direct
        self._powers = grammar.highest_power(self._largest) if weights else 1
        self._products = [
            (i, node) for i, node in enumerate(grammar.nodes) if isinstance(node, Product)
        ]
        self._options = [
            o for node in grammar.nodes if isinstance(node, Choice) for o in node.options
        ]
        self._table: Memo[Bounds] = Memo()

    def _weight(self, option: Option) -> Fraction:
        powers = (self._weights.get(name, 1) ** gain for name, gain in option.gains.items())
        return math.prod(powers, start=Fraction(option.ways))

    def cost(self, limits: Limits) -> Cost:
        n, nodes = self._largest, self._grammar.nodes
        tokens = self._grammar.most_weighted(n)
        steepest = sum(math.log2(max(each.as_integer_ratio())) for each in self._weights.values())
        if (tokens + n) * (40 + steepest) > LARGEST_EXPONENT or self._powers > 2**30:
            return UNREACHABLE
        entries = (n + 1) * (1 + math.log(self._powers)) + self._powers
        in_blocks = 8 * math.log2(n + 1) ** 2 if self._direct < n else 0
        steps = len(self._products) * (2 * min(n, 4 * self._direct) + in_blocks)
        steps += 10 * (len(nodes) + len(self._options))
        steps += (
            sum(isinstance(node, Repeated) and node.most is None for node in nodes) * 4 * n**0.5
        )
        each = (tokens + n) * 40 * prices.KERNEL_STEP
        setting_up = (self._powers + len(self._options)) * 10 * prices.CALL
        memory = (
            8 * (entries * len(nodes) + self._powers * len(self._options)) + 80 * n + 40 * tokens
        )
        return Cost(entries * steps * prices.KERNEL_STEP + setting_up + each, memory, each)

    @cached_property
    def _factors(self) -> list[int]:
        return [packed(*rounded_up([self._weight(o)], [1], self._bits)) for o in self._options]

    @cached_property
    def _ratios(self) -> list[Fraction]:
        """Return each option's weight, divided by the rounded weight that the table has."""
        rounded = (value_of(factor, Fraction) for factor in self._factors)
        return [self._weight(o) / factor for o, factor in zip(self._options, rounded, strict=True)]

    @cached_property
    def _columns(self) -> list[Fraction]:
        return sorted({Fraction(1), *self._ratios})

    def _empty_table(self) -> Bounds:
        nodes, first = [], 0
        for node in self._grammar.nodes:
            if isinstance(node, Choice):
                nodes.append((CHOICE, first, first + len(node.options), 0, 0))
                first += len(node.options)
            elif isinstance(node, Product):
                nodes.append((PRODUCT, *node, 0, 0))
            elif isinstance(node, Repeated):
                sort = BY_TOTIENT if node.factor is Factor.TOTIENT else POINTED * node.is_pointed
                nodes.append((COPIES, node.child, node.least, node.most or 0, sort))
            else:
                nodes.append((SHARE, node.child, node.times, 0, 0))
        options = []
        for option, ratio in zip(self._options, self._ratios, strict=True):
            column = self._columns.index(ratio)
            tokens = option.tokens
            options.append((option.child, option.size, tokens.start, len(tokens), column))
        factors = np.zeros((len(options), self._powers + 1), np.int64)
        factors[:, 1] = self._factors
        bound_kernels.fill_factors(factors, self._bits)
        lengths = self._largest // np.arange(1, self._powers + 1) + 1
        return Bounds(
            np.full((len(nodes), lengths.sum()), ZERO),
            np.append([0, 0], lengths.cumsum()[:-1]),
            np.array(nodes, np.int64),
            np.array(options, np.int64).reshape(-1, 5),
            factors,
            self._bits,
        )

    def _build(self) -> Bounds:
        order = np.array([i for i in self._grammar.order if i != EMPTY], np.int64)
        seconds, step = self.cost(USUAL_LIMITS).seconds, min(self._direct, 256)
        with (
            jit.expecting(jit.SLOWDOWN * seconds / 4),
            progress.task("bounding", self._largest) as advance,
        ):
            bounds = self._empty_table()
            room = _room(self._largest) if self._direct < self._largest else None
            for power in range(self._powers, 0, -1):
                start, sizes = bounds.starts[power], self._largest // power + 1
                for first in range(0, sizes, step):
                    stop = min(sizes, first + step)
                    bound_kernels.fill(bounds, order, power, first, stop, self._direct)
                    if room is not None and stop < sizes:
                        self._add_blocks(bounds.entries[:, start : start + sizes], stop, room)
                    advance(step if power == 1 else 0)
        return bounds

    def _add_blocks(self, entries: Array, known: int, room: Array) -> None:
        for low, high in blocks_due(known, self._direct):
            scale = 2**128 * (PRIME - (PRIME - 1) // (2 * low.start)) % PRIME
            for i, (left, right) in self._products:
                is_doubled = left == right and low != high
                blocks = [(low, high)]
                if left != right and low != high:
                    blocks.append((high, low))
                for a, b in blocks:
                    windows = entries[i, known:], entries[left, a], entries[right, b]
                    block_kernels.add_block(*windows, int(is_doubled), room, scale, self._bits)

    def table(self) -> Bounds:
        return self._table.get(self._build)

    def sizes_with_members(self) -> Array:
        """Return the sizes whose bound is not zero. A bound is zero only where the count is."""
        sizes = np.arange(self._sizes.start, self._sizes.stop, self._sizes.step)
        return sizes[self.table().entries[self._grammar.start, sizes] != ZERO]

    @cached_property
    def _without_blocks(self) -> "DerivationBounds":
        arguments = self._grammar, self._sizes, self._codec, self._weights
        return DerivationBounds(*arguments, self._largest + 1, self._bits)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        if not len(sizes := self.sizes_with_members()):
            raise EmptyFamilyError
        bounds, grammar = self.table(), self._grammar
        totals = bounds.entries[grammar.start, sizes]
        totals = np.append(totals, bound_kernels.total_of(totals, self._bits))
        width = grammar.most_tokens(self._largest)
        # On the way down, a node occurs at most once with each size.
        depth = 1 + (self._largest + 1) * int(np.isin(bounds.nodes[:, 0], (PRODUCT, COPIES)).sum())

        def derive(rows: Array, used: Array, finished: Array, streams: Array) -> None:
            lines = np.full((len(rows), width), PADDING, np.int32)
            arguments = bounds, grammar.start, sizes, totals, depth
            bound_kernels.derive(lines, used, finished, streams, *arguments)
            if grammar.is_named:
                names = np.empty((len(rows), self._largest), np.int32)
                bound_kernels.deal_names(names, streams)
                lines = np.hstack([lines, names])
            if not finished.all():
                lines = lines[finished]
            rows[finished] = self._codec.decode(lines)

        def ratio(column: int, number: Any) -> Any:
            return number(self._columns[column])

        def attempt(rows: Array, streams: Array) -> Array:
            used = np.zeros((len(rows), len(self._columns)), np.int64)
            finished = np.zeros(len(rows), bool)
            resources.for_rows(derive, 2 * width, rows, used, finished, streams)
            if self._columns[0] < 1:
                loss = grammar.most_weighted(self._largest) * 2.0 ** (2 - self._bits)
                finished &= undo_rounding(streams, used.__getitem__, loss, ratio)
            return finished

        if self._direct > self._largest:
            until_accepted(attempt, rows, streams, resources)
            return
        # Blocks are loose where neighbouring sizes have counts of very unlike growth.
        pending = np.arange(len(rows))
        for _ in range(_TRIES_WITH_BLOCKS):
            pending = still_rejected(attempt, rows, streams, pending)
            if not len(pending):
                return
        with borrowed(rows, pending) as retried, borrowed(streams, pending) as their_streams:
            draw_instead(self._without_blocks, retried, their_streams, resources)


def _room(n: int) -> Array:
    """Return two lines for a transform to work in, and the roots of unity of each even order."""
    room, half = np.zeros((3, 1 << (n + 1).bit_length() - 1), np.int64), 1
    while half < room.shape[1]:
        room[2, half], root = 2**64 % PRIME, pow(GENERATOR, (PRIME - 1) // (2 * half), PRIME)
        block_kernels.fill_powers(room[2, half : 2 * half], (root << 64) % PRIME)
        half *= 2
    return room
