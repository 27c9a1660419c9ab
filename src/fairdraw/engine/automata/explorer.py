"""Number the states that some starts lead to, asking each for its moves once."""

import time
from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import accumulate, chain, count, filterfalse, islice
from typing import Any, NamedTuple

import numpy as np

from fairdraw.runtime.arguments import brief, is_hashable
from fairdraw.runtime.arrays import Array

_STATES_AT_ONCE = 64
_SECONDS_A_BATCH = 0.005


class Run(NamedTuple):
    """Successive letters that all make the same move, so that a wide class costs one move."""

    first: int
    width: int


class Automaton(NamedTuple):
    """A sparse automaton, whose states are numbered as they are found, from the starts.

    The moves of state s are those from `offsets[s]` to `offsets[s + 1]`, in their given order.
    A letter that is a `Run` stands for several.
    """

    offsets: Array
    targets: Array  # By move.
    places: Array  # By move: the place of its letter in `letters`.
    letters: list[Any]
    depths: Array  # By state: the fewest steps that reach it.

    def sources(self) -> Array:
        """Return the state that each move leaves."""
        return np.repeat(np.arange(len(self.depths), dtype=np.int32), np.diff(self.offsets))

    def widths(self) -> Array:
        """Return the number of letters that each move stands for."""
        by_letter = [each.width if isinstance(each, Run) else 1 for each in self.letters]
        return np.array(by_letter, np.int32)[self.places]

    def step_back(self, completions: Array, widths: Array) -> Array:
        """Count the paths from each state that are one step longer than some that are counted."""
        through = completions[self.targets]
        is_wide = widths > 1
        through[is_wide] *= widths[is_wide].astype(object)
        sources = np.flatnonzero(np.diff(self.offsets))
        longer = np.zeros_like(completions)
        if len(sources):
            longer[sources] = np.add.reduceat(through, self.offsets[sources])
        return longer


def explore(
    starts: Iterable[Hashable],
    moves: Callable[[Any], dict[Any, Any]],
    steps: float = np.inf,
    watch: Callable[[int, int, int], None] = lambda step, states, moves: None,
) -> tuple[Automaton, dict[Any, int]]:
    """Return the automaton and the number of each state. `moves` maps letters to next states.

    States that take all the `steps` to reach are not asked. `watch` may raise to give up.
    """
    numbers, letters = (defaultdict[Any, int](count().__next__) for _ in range(2))
    offsets, targets, places, sizes = array("q", [0]), array("i"), array("i"), list[int]()
    numbers.update((start, numbers[start]) for start in starts)
    at_once = 1
    while (new := len(numbers) + 1 - len(offsets)) and len(sizes) < steps:
        waiting = reversed(list(islice(reversed(numbers), new)))
        # Whole batches are numbered at the speed of C. They stay short enough to be watched.
        while states := list(islice(waiting, at_once)):
            started, found = time.monotonic(), list(map(moves, states))
            try:
                targets.fromlist(_numbered(numbers, map(dict.values, found)))
            except TypeError:
                for state, each in zip(states, found, strict=True):
                    require_hashable(state, "next state", each.values())
                raise
            places.fromlist(_numbered(letters, found))
            offsets.extend(accumulate(map(len, found), initial=offsets.pop()))
            watch(len(sizes) + 1, len(numbers), len(targets))
            is_quick = time.monotonic() < started + _SECONDS_A_BATCH
            at_once = min(2 * at_once, _STATES_AT_ONCE) if is_quick else 1
        sizes.append(new)
    offsets.extend([len(targets)] * new)
    numbers.default_factory = None
    depths = np.repeat(np.arange(len(sizes) + 1, dtype=np.int32), [*sizes, new])
    found_moves = np.asarray(offsets), np.asarray(targets), np.asarray(places)
    return Automaton(*found_moves, list(letters), depths), numbers


def _numbered(numbers: dict[Any, int], groups: Iterable[Iterable[Any]]) -> list[int]:
    return list(map(numbers.__getitem__, chain.from_iterable(groups)))


def require_hashable(state: object, what: str, given: Iterable[object]) -> None:
    for culprit in filterfalse(is_hashable, given):
        raise TypeError(
            f"moves({brief(state)}) gives the {what} {brief(culprit)}, which is not hashable; "
            "use a tuple for a list, and a frozenset for a set"
        ) from None
