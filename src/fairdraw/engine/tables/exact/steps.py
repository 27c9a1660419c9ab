"""Rank and unrank a path, given the number of ways to finish from the states beside it."""

from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.graph import Moves
from fairdraw.engine.order import NoSuchRankError
from fairdraw.engine.tables.factors import Factors
from fairdraw.runtime.arrays import Array


def moves_from(moves: Moves, state: int, following: int) -> Iterator[tuple[int, int, int, int]]:
    """Return the target, first letter, width and kind of each move from one state.

    `following` is the number of states in the next layer.
    """
    lines = (array[state % len(array)].tolist() for array in moves)
    return (move for move in zip(*lines, strict=True) if move[0] < following)


_Option = tuple[Any, int, int, int, int]  # Its ranks, factor, target, first letter and width.


class Step(NamedTuple):
    """The moves of one step, with the completions of the layer that they lead to."""

    moves: Moves
    following: int  # The states of that layer.
    fans_out: bool
    # By state. If the graph fans out, each entry is the sum over all the states before it.
    entries: Any
    modulus: int = 0  # Unless it is 0, such sums are only known modulo this.
    known: dict[int, list[_Option]] | None = None  # Keeps the choices of each state, if given.

    def through(self, target: int, letters: int) -> Any:
        """Return the completions through a move's first so many letters."""
        if not self.fans_out:
            return self.entries[target] * letters if letters != 1 else self.entries[target]
        difference = self.entries[target + letters] - self.entries[target]
        return difference % self.modulus if self.modulus else difference

    def split(self, target: int, width: int, rank: Any) -> tuple[int, Any]:
        """Find which of a move's letters leads to this rank, and the rank that is left."""
        if width == 1:
            return 0, rank
        if not self.fans_out:
            skipped, rank = divmod(rank, self.entries[target])
            return int(skipped), rank
        skipped = bisect(range(1, width), rank, key=lambda letters: self.through(target, letters))
        return skipped, rank - self.through(target, skipped)


def locate(steps: Iterable[Step], prefix: Sequence[int], total: int) -> tuple[int, int]:
    """Return how many paths come before those that start with `prefix`, and how many do."""
    before = state = 0
    for letter, step in zip(prefix, steps, strict=False):
        for target, first, width, _ in moves_from(step.moves, state, step.following):
            if first <= letter < first + width:
                before += step.through(target, letter - first)
                state = target + step.fans_out * (letter - first)
                total = step.through(state, 1)
                break
            if first < letter:
                before += step.through(target, width)
        else:
            return int(before), 0
    return int(before), int(total)


class Unranking:
    """The paths of some ranks, found one step at a time.

    With `factors`, each path takes as many ranks as the product of the factors of its moves' kinds.
    """

    def __init__(self, ranks: Sequence[Any], factors: Factors | None) -> None:
        self.states = [0] * len(ranks)
        self._ranks, self._factors = list(ranks), factors
        self._letters: list[list[int]] = [[] for _ in ranks]

    def take(self, step: Step) -> None:
        choices = {} if step.known is None else step.known
        for i, state in enumerate(self.states):
            if state not in choices:
                choices[state] = self._choices(step, state)
            rank = self._ranks[i]
            for ranks, factor, target, first, width in choices[state]:
                if rank < ranks:
                    if factor > 1:
                        rank = rank // factor
                    skipped, rank = step.split(target, width, rank)
                    self.states[i], self._ranks[i] = target + step.fans_out * skipped, rank
                    self._letters[i].append(first + skipped)
                    break
                rank -= ranks
            else:
                raise NoSuchRankError(int(self._ranks[i] - rank))

    def _choices(self, step: Step, state: int) -> list[_Option]:
        found = []
        for target, first, width, kind in moves_from(step.moves, state, step.following):
            ranks = step.through(target, width)
            factor = self._factors.by_kind[kind] if self._factors else 1
            if factor > 1:
                ranks = ranks * factor
            found.append((ranks, factor, target, first, width))
        return found

    def paths(self) -> Array:
        return np.array(self._letters, np.int32)
