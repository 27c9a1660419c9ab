"""The library's own small automata, with a column for each letter."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.automata.explorer import explore
from fairdraw.errors import NoMethodError
from fairdraw.runtime.arrays import Array

NO_MOVE = -1
Move = tuple[Hashable, tuple[int, ...]]  # The next state, and what each statistic gains.


class DenseAutomaton(NamedTuple):
    """An automaton as a table, whose states are numbered as they are found, from the starts."""

    states: list[Any]
    targets: Array  # [state, letter]: the next state, or NO_MOVE.
    kinds: Array  # [state, letter]: a line of `gains`.
    gains: Array  # [kind, statistic]. Kind 0 gains nothing.


def tabulate(
    starts: Iterable[Hashable],
    follow: Callable[[Any, int], Move | None],
    letters: int,
    statistics: int = 0,
    most_moves: float = np.inf,
) -> DenseAutomaton | None:
    """Explore an automaton in which `follow(state, letter)` gives a move, if there is one.

    Return None if it has more than `most_moves`.
    """

    def moves(state: Any) -> dict[Any, Any]:
        followed = ((letter, follow(state, letter)) for letter in range(letters))
        return {(letter, move[1]): move[0] for letter, move in followed if move}

    def watch(step: int, states: int, moves: int) -> None:
        if states * letters > most_moves:
            raise NoMethodError

    try:
        found, numbers = explore(starts, moves, watch=watch)
    except NoMethodError:
        return None
    numbered = {(0,) * statistics: 0}
    columns = [
        (letter, numbered.setdefault(gains, len(numbered))) for letter, gains in found.letters
    ]
    column, kind = np.array(columns, np.int32).reshape(-1, 2)[found.places].T
    targets = np.full((len(numbers), letters), NO_MOVE, np.int32)
    kinds, cells = np.zeros_like(targets), (found.sources(), column)
    targets[cells], kinds[cells] = found.targets, kind
    return DenseAutomaton(list(numbers), targets, kinds, np.array(list(numbered), np.int64))


def minimized(automaton: DenseAutomaton, colour: Callable[[Any], int]) -> DenseAutomaton:
    """Merge the states of one colour that have the same futures, by Moore's refinement."""

    def refined(classes: Array, columns: Array) -> Array:
        for column in columns.T:
            classes = _in_order_of_appearance(classes * (int(column.max()) + 2) + column)
        return classes

    states, targets, kinds, gains = automaton
    classes, before = refined(np.array(list(map(colour, states))), kinds), -1
    while classes.max() > before:
        classes, before = refined(classes, np.append(classes, NO_MOVE)[targets]), classes.max()
    kept = np.unique(classes, return_index=True)[1]
    merged = np.append(classes, NO_MOVE)[targets[kept]]
    return DenseAutomaton([states[i] for i in kept], merged, kinds[kept], gains)


def _in_order_of_appearance(keys: Array) -> Array:
    """Number the distinct keys from 0, so that the start keeps its number."""
    _, first, labels = np.unique(keys, return_index=True, return_inverse=True)
    return first.argsort().argsort()[labels]
