"""The number of ways to finish from each state, in big integers.

With `factors`, a path counts as the product of the factors of its moves' kinds.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.graph import GraphSize, LayeredGraph, Moves
from fairdraw.engine.tables.checkpoints import TableSize
from fairdraw.engine.tables.exact import unranking_kernels
from fairdraw.engine.tables.exact.steps import Step, Unranking, locate
from fairdraw.engine.tables.factors import Factors
from fairdraw.engine.tables.layers import Layers
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.integers import one_for
from fairdraw.runtime.limits import Cost, Limits

_RANKS_WORTH_COMPILING = 512
_STATES_REMEMBERED = 2**15


def table_size(graph: LayeredGraph, size: GraphSize) -> TableSize:
    sums_a_state = 2 * size.slots + 1 if graph.fans_out else size.slots
    sums = size.states * sums_a_state
    seconds = sums * prices.sum_of(size.usual_bits) + graph.length * size.slots * 6 * prices.CALL
    largest = size.widest * (prices.bytes_of(size.widest_bits) + size.move_bytes)
    every = size.states * (prices.bytes_of(size.usual_bits) + size.move_bytes)
    overhead = size.overhead + 400 * graph.length + graph.fans_out * largest
    return TableSize(graph.length, largest, every, overhead, seconds + size.seconds)


def pass_cost(graph: LayeredGraph, size: GraphSize) -> Cost:
    """Estimate `layer_at(graph, 0)`, which holds two layers at a time."""
    table = table_size(graph, size)
    return Cost(table.seconds, 3 * table.largest_layer + size.overhead)


def layers_back_to(graph: LayeredGraph, step: int, factors: Factors | None) -> Iterator[Array]:
    """Yield the `entries` of each layer, from the last."""
    layer = _last_layer(graph)
    yield layer
    with progress.task("counting", graph.length - step) as advance:
        for earlier in reversed(range(step, graph.length)):
            layer = _step_back(graph.fans_out, factors, graph.moves(earlier), layer)
            yield layer
            advance(1)


def layer_at(graph: LayeredGraph, step: int, factors: Factors | None) -> Array:
    """Return the completions of each state."""
    (layer,) = deque(layers_back_to(graph, step, factors), maxlen=1)
    return np.diff(layer) if graph.fans_out else layer


def _stored(fans_out: bool, completions: Array) -> Array:
    """Turn a layer's completions into the `entries` of a `Step`."""
    return np.concatenate([[0], completions]).cumsum() if fans_out else completions


def _last_layer(graph: LayeredGraph) -> Array:
    completions = np.zeros(graph.states(graph.length), object)
    completions[graph.ends()] = one_for(graph.size().bits)
    return _stored(graph.fans_out, completions)


def _step_back(fans_out: bool, factors: Factors | None, moves: Moves, following: Array) -> Array:
    layer = np.zeros(len(moves.targets), object)
    for slot, targets in enumerate(moves.targets.T):
        states = (targets < len(following) - fans_out).nonzero()[0]
        targets, widths = targets[states], moves.widths[:, slot]
        through = following[targets]
        if fans_out:
            through = following[targets + widths[states % len(widths)]] - through
        elif widths.max(initial=1) > 1:
            through *= widths[states % len(widths)].astype(object)
        if factors:
            through *= factors.by_kind[moves.kinds[states % len(moves.kinds), slot]]
        layer[states] = layer[states] + through if slot else through
    return _stored(fans_out, layer)


def _stage(
    graph: LayeredGraph, factors: Factors | None, step: int, following: Array
) -> tuple[Moves, Array]:
    moves = graph.moves(step)
    return moves, _step_back(graph.fans_out, factors, moves, following)


class PathTable:
    """The table of the recursive method: every layer, or checkpoints to recompute them from."""

    def __init__(self, graph: LayeredGraph, factors: Factors | None, limits: Limits) -> None:
        self._graph, self._factors = graph, factors
        plan = table_size(graph, weighted_size(graph, factors)).plan(limits)
        self.layers = Layers(
            graph.length, _last_layer(graph), partial(_stage, graph, factors), plan
        )
        first = self.layers.first[graph.fans_out :]
        self._total = first[0] if len(first) else 0
        self.count = int(self._total)
        self._words: dict[int, Array] = {}
        self._kept: list[Step] = []
        if plan.keeps_all and graph.size().states <= _STATES_REMEMBERED:
            self._kept = [step._replace(known={}) for step in self._read()]

    def _steps(self) -> Iterable[Step]:
        return self._kept or self._read()

    def _read(self) -> Iterator[Step]:
        fans_out = self._graph.fans_out
        for block in self.layers.blocks():
            for moves, following in block:
                yield Step(moves, len(following) - fans_out, fans_out, following)

    def locate(self, prefix: Sequence[int]) -> tuple[int, int]:
        """Return how many paths come before those that start with `prefix`, and how many do."""
        return locate(self._steps(), prefix, self.count) if self.count else (0, 0)

    def unrank(self, ranks: Sequence[int]) -> Array:
        """Return the paths of the given ranks, one a line."""
        if self.count < 2**63 and len(ranks) >= _RANKS_WORTH_COMPILING and not self._factors:
            return self._unrank_in_words(ranks)
        same_type: Any = type(self._total)
        unranking = Unranking(list(map(same_type, ranks)), self._factors)
        for step in self._steps():
            unranking.take(step)
        return unranking.paths()

    def _unrank_in_words(self, ranks: Sequence[int]) -> Array:
        """Unrank in machine words.

        Entries that a path can reach fit, so the rest may wrap around.
        """
        if isinstance(ranks, range):
            left = np.arange(ranks.start, ranks.stop, ranks.step, dtype=np.uint64)
        else:
            left = np.array(ranks, np.uint64)
        states = np.zeros(len(left), np.int64)
        letters = np.empty((self._graph.length, len(left)), np.int32)
        for number, step in enumerate(self._steps()):
            if (words := self._words.get(number)) is None:
                words = np.fromiter((int(entry) % 2**64 for entry in step.entries), np.uint64)
                if self.layers.checkpoints.plan.keeps_all:
                    self._words[number] = words
            unranking_kernels.take_step(
                letters[number], states, left, step.moves, words, step.fans_out
            )
        return np.ascontiguousarray(letters.T)


def weighted_size(graph: LayeredGraph, factors: Factors | None) -> GraphSize:
    size = graph.size()
    if not factors:
        return size
    extra, powers = factors.bits, size.slots * prices.multiplication(factors.bits_each)
    return size._replace(
        seconds=size.seconds + powers * graph.length,
        bits=size.bits + extra,
        usual_bits=size.usual_bits + extra / 2,
        widest_bits=size.widest_bits + extra,
    )
