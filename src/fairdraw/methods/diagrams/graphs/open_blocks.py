"""The product of a graph of partitions with a record of how large each unfinished block is.

It has the letters of that graph, and so its order. Its states are the sequences of sizes that can
still be finished, which are few if the sizes are few or if the family itself is small.
"""

from bisect import bisect_left
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.tables.exact.steps import moves_from
from fairdraw.engine.values import Values
from fairdraw.methods.diagrams.graphs.arc_graph import ArcGraph
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_graph import (
    HOPELESS_STATES,
    ExpectedSize,
    PathCodec,
    StepGraph,
    shared,
)

_LARGEST = 10**5


class _State(NamedTuple):
    step: int
    of_arcs: int  # The state of the other graph.
    # For each open arc from the oldest: its row of the tableau, and the points of its block so far.
    arcs: tuple[tuple[int, int], ...]
    # The blocks whose latest arc has closed, but whose next point is yet to come; 0 for none.
    # There are several only if the other graph walks arcs that are shorter than the true ones.
    arriving: tuple[int, ...]


class _OpenBlocks:
    def __init__(self, graph: ArcGraph, sizes: Values) -> None:
        self._graph, self._sizes, self._listed = graph, sizes, list(sizes.whole())
        self._has_rows = graph.rules.bounded
        self.start = _State(0, 0, (), (0,) * graph.marking.longer)
        self._moves_of_arcs = lru_cache(2**14)(self._letters)

    def _letters(self, step: int, state: int) -> dict[int, tuple[int, int]]:
        """Return the target and the kind of each letter in the other graph."""
        moves = moves_from(self._graph.moves(step), state, self._graph.states(step + 1))
        return {
            letter: (target, kind)
            for target, first, width, kind in moves
            for letter in range(first, first + width)
        }

    def moves(self, state: _State) -> dict[int, _State]:
        step, of_arcs, arcs, arriving = state
        found = {}
        for letter, (target, _) in self._moves_of_arcs(step, of_arcs).items():
            if step % 2 == 0:
                left, size = self._closed(arcs, letter) if letter else (arcs, 0)
                following = _State(step + 1, target, left, (*arriving, size))
            elif letter:
                opened = (*arcs, (letter if self._has_rows else 0, arriving[0] + 1))
                following = _State(step + 1, target, opened, arriving[1:])
            elif arriving[0] + 1 in self._sizes:
                following = _State(step + 1, target, arcs, arriving[1:])
            else:
                continue
            if self._can_be_finished(following):
                found[letter] = following
        return found

    def _closed(self, arcs: Any, letter: int) -> tuple[Any, int]:
        """Return the arcs that stay open, and the size of the block whose arc the letter closes."""
        if not self._has_rows:
            return arcs[: letter - 1] + arcs[letter:], arcs[letter - 1][1]
        # Reverse row insertion: each arc takes the row of the next older one in the row above.
        left, place = list(arcs), len(arcs)
        for row in range(letter, 0, -1):
            place = next(i for i in range(place - 1, -1, -1) if arcs[i][0] == row)
            left[place] = row - 1, arcs[place][1]
        return (*left[:place], *left[place + 1 :]), arcs[place][1]

    def _can_be_finished(self, state: _State) -> bool:
        needed, listed = 0, self._listed
        for size in (*(size for _, size in state.arcs), *filter(None, state.arriving)):
            if size >= listed[-1]:
                return False
            needed += listed[bisect_left(listed, size + 1)] - size
        return needed <= self._graph.n - state.step // 2

    def is_an_end(self, state: _State) -> bool:
        return all(size + 1 in self._sizes for size in state.arriving)

    def gain(self, column: int, state: _State, letter: int) -> int:
        return int(self._graph.gains[self._moves_of_arcs(*state[:2])[letter][1], column])


def _expected(graph: ArcGraph, sizes: Values) -> ExpectedSize | None:
    """Count the sequences of unfinished blocks, by the points that they will have when finished."""
    n, rules = graph.n, graph.rules
    finished = np.array(sizes.whole())
    choices = np.diff(finished.clip(min=1), prepend=1).astype(float)  # Sizes so far, for each.
    rows = min(rules.max_crossing or n, rules.max_nesting or n) if rules.bounded else 1
    sequences = np.append(1.0, np.zeros(n))
    for points in range(int(finished[0]), n + 1):
        fitting = finished[: finished.searchsorted(points, "right")]
        a_row = min(rows, 1 + points / (2 * finished[0] + 4)) ** 0.7
        sequences[points] = a_row * choices[: len(fitting)] @ sequences[points - fitting]
        if sequences[points] > HOPELESS_STATES:
            return None
    memory = min(sizes.high, 3) ** min(rules.min_length - 1 + graph.marking.longer, 30)
    states = float(sequences @ np.arange(n + 1, 0, -1)) * memory
    moves = 2 if rules.bounded else 2 + min(n / finished[0], 8) / 4
    return ExpectedSize(states, states, states / 4, moves, graph.size().bits, graph.gain_limits())


def with_block_sizes(graph: ArcGraph, sizes: Values) -> StepGraph | None:
    """Return the part of a graph whose blocks have these sizes, unless it is hopelessly large."""
    if not sizes or graph.n > _LARGEST or (expected := _expected(graph, sizes)) is None:
        return None
    blocks = _OpenBlocks(graph, sizes)
    gains = {str(i): partial(blocks.gain, i) for i in range(len(graph.start_values))}
    rules = Rules(graph.length, blocks.moves, blocks.start, blocks.is_an_end, gains, True)
    rules = shared((graph.rules, graph.marking, graph.most_arcs, sizes), rules, expected)
    return StepGraph(
        rules, PathCodec(graph.n, graph.rows_of, graph.path_of), expected, graph.start_values
    )
