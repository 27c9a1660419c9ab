"""Permutations as paths: letter i of the indexword picks entry i among the unused values.

A state is a state of the window automaton, with the *gaps* of its tracked entries: for each,
the number of unused values below it. With one tracked entry this is the table alpha of the
answer to MathOverflow question 384683, filled in quadratic time by running sums.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fairdraw.engine.counts import factorial_bits
from fairdraw.engine.graph import LayeredGraph, Move
from fairdraw.methods.permutations.windows import (
    LONGEST_QUICK_PATTERN,
    Step,
    descends_after,
    up_down_words,
    window_automaton,
)
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.checkpoints import TableSize
from fairdraw.runtime.integers import bytes_each, one_for, seconds_per_sum

Gaps = tuple[int, ...]


class _IndexwordGraph(LayeredGraph):
    def row_of(self, path: Sequence[int]) -> Array:
        from fairdraw.objects import permutation_kernels

        return permutation_kernels.from_indexword(np.array(path, np.int64))

    def path_of(self, row: Array) -> Sequence[int]:
        from fairdraw.objects import permutation_kernels

        return permutation_kernels.indexword(row).tolist()


class AllIndexwords(_IndexwordGraph):
    """All permutations. Each layer has one state, whose completions are a factorial."""

    start = None

    def __init__(self, n: int) -> None:
        self.n = self.length = n

    def moves(self, step: int, state: None) -> list[Move]:
        return [(0, self.length - step, None)]

    def last_layer(self) -> Any:
        return one_for(factorial_bits(self.length))

    def layer(self, step: int, following: Any) -> Any:
        return following * (self.length - step)

    def completions(self, layer: Any, state: None) -> Any:
        return layer

    def size(self) -> TableSize:
        n, bits = self.length, factorial_bits(self.length)
        seconds = n * (5e-6 + 4 * seconds_per_sum(bits))
        return TableSize(n, bytes_each(bits), n * bytes_each(bits / 2), 200 * n, seconds)


class Indexwords(_IndexwordGraph):
    """A layer holds, for each window state, an array over the gap tuples in colex order."""

    start = (0, ())

    def __init__(
        self, n: int, patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None
    ) -> None:
        self.n = self.length = n
        self._patterns = patterns
        self._descent_set = descent_set

    @cached_property
    def _windows(self) -> Any:
        return window_automaton(self._patterns)

    @cached_property
    def _gap_tuples(self) -> list[Array]:
        """By length, all increasing tuples in colex order: those up to any bound come first."""
        tuples = [np.zeros((1, 0), np.int64)]
        for length in range(1, max(window.tracked for window in self._windows) + 1):
            tops = range(max(0, self.length - length) + 1)
            counts = [math.comb(top + length - 1, length - 1) for top in tops]
            heads = np.concatenate([tuples[-1][:count] for count in counts])
            tuples.append(np.column_stack([heads, np.repeat(tops, counts)]))
        return tuples

    def _gaps(self, length: int, unused: int) -> Array:
        return self._gap_tuples[length][: math.comb(unused + length, length)]

    def moves(self, step: int, state: tuple[int, Gaps]) -> Iterator[Move]:
        window, gaps = state
        edges = (0, *gaps, self.length - step)
        for slot, move in self._windows[window].allowed(descends_after(step, self._descent_set)):
            below = tuple(gaps[i] for i in move.kept if i < slot)
            above = tuple(gaps[i] - 1 for i in move.kept if i >= slot)
            for letter in range(edges[slot], edges[slot + 1]):
                yield letter, 1, (move.target, (*below, letter, *above))

    def completions(self, layer: dict[int, Array], state: tuple[int, Gaps]) -> Any:
        window, gaps = state
        index = 0
        for i, gap in enumerate(gaps):
            index += math.comb(gap + i, i + 1)
        return layer[window][index]

    def last_layer(self) -> dict[int, Array]:
        one = one_for(factorial_bits(self.length))
        return {state: np.full(1, one, object) for state in self._states_at(self.length)}

    def _states_at(self, step: int) -> list[int]:
        return [i for i, w in enumerate(self._windows) if 0 < w.earliest <= step or i == step == 0]

    def layer(self, step: int, following: dict[int, Array]) -> dict[int, Array]:
        unused = self.length - step
        running = {state: self._running_sums(state, unused - 1, following) for state in following}
        layer = {}
        for state in self._states_at(step):
            window = self._windows[state]
            gaps = self._gaps(window.tracked, unused)
            layer[state] = np.zeros(len(gaps), object)
            for slot, move in window.allowed(descends_after(step, self._descent_set)):
                _add_slot(layer[state], gaps, unused, slot, move, *running[move.target])
        return layer

    def _running_sums(
        self, state: int, unused: int, layer: dict[int, Array]
    ) -> tuple[Array, Array]:
        """Sums along the newest entry's gap, and for each tuple of other gaps where gap 0 falls."""
        window = self._windows[state]
        others = self._gaps(window.tracked - 1, unused)
        lowest, highest = _slot_edges(others, unused, window.newest)
        ends = np.cumsum(highest - lowest + 1)
        origins = ends - highest - 1
        gaps = self._gaps(window.tracked, unused)
        place = origins[_colex(np.delete(gaps, window.newest, axis=1))] + gaps[:, window.newest]
        ordered = np.zeros(len(gaps) + 1, object)
        ordered[place + 1] = layer[state]
        return np.cumsum(ordered), origins

    def size(self) -> TableSize:
        n, longest = self.length, max(map(len, self._patterns), default=0)
        # A hopeless table is not worth building a large automaton to price.
        hopeless = longest > LONGEST_QUICK_PATTERN and math.comb(n, min(longest - 1, n // 2)) > 1e10
        if hopeless and up_down_words(self._patterns) is None:
            return TableSize(n, math.inf, math.inf, math.inf, math.inf)
        bits = factorial_bits(n)
        widest = entries = sums = 0.0
        for window in self._windows[1:]:
            tracked = window.tracked
            widest += min(math.comb(n, tracked), 10**200)
            in_all_layers = min(math.comb(n + 1, tracked + 1), 10**200)
            entries += in_all_layers
            sums += in_all_layers * (3 + tracked)
        overhead = widest * 16 * max(window.tracked + 2 for window in self._windows)
        seconds = sums * seconds_per_sum(0.7 * bits) + n * len(self._windows) * 1e-4
        largest = widest * bytes_each(bits)
        return TableSize(n, largest, entries * bytes_each(0.7 * bits), overhead + largest, seconds)


def _slot_edges(gaps: Array, unused: int, slot: int) -> tuple[Array, Array]:
    """For each tuple, the gaps on either side of `slot`."""
    low = gaps[:, slot - 1] if slot else np.zeros(len(gaps), np.int64)
    high = gaps[:, slot] if slot < gaps.shape[1] else np.full(len(gaps), unused)
    return low, high


def _add_slot(
    totals: Array, gaps: Array, unused: int, slot: int, move: Step, running: Array, origins: Array
) -> None:
    """Add the completions through every letter that falls into `slot`."""
    low, high = _slot_edges(gaps, unused, slot)
    roomy = np.flatnonzero(low < high)
    kept = np.array(move.kept, np.int64)
    origin = origins[_colex(gaps[roomy][:, kept] - (kept >= slot))]
    totals[roomy] += running[origin + high[roomy]] - running[origin + low[roomy]]


def _colex(gaps: Array) -> Array:
    """The place of each increasing tuple in colex order."""
    index = np.zeros(len(gaps), np.int64)
    binomials = np.arange(gaps.max(initial=0) + 1)
    for column in gaps.T:
        index += binomials[column]
        binomials = np.cumsum(binomials)
    return index
