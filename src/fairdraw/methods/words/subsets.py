"""A deterministic automaton on the places of an alphabet, whose states are found on demand."""

import threading
from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Hashable, Iterable, Sequence, Sized
from functools import cache
from itertools import chain, compress, cycle, pairwise
from typing import Generic, TypeVar

from fairdraw.engine.automata.explorer import Run
from fairdraw.errors import NoMethodError

MOST_STATES, _MOST_THREADS = 50_000, 3_000_000
_MOST_STATES_FOR_ADVICE = 10_000
S = TypeVar("S", bound=Hashable)


class SubsetAutomaton(ABC, Generic[S]):
    """The subset construction: a state holds all the *threads* that a prefix may have taken.

    States are numbered as they are found, from the start 0. The alphabet is cut into runs, and
    runs that no class tells apart share one place that stands in for them all.
    """

    def __init__(
        self, start: S, alphabet: str, classes: Iterable[Sequence[range]], cuts: Iterable[int]
    ) -> None:
        """Take the places of each class, and any further places at which a run must start."""
        self.alphabet = alphabet
        self._states, self._numbers, self._threads = [start], {start: 0}, 0
        self._lock = threading.Lock()
        self._own_cuts = frozenset(cuts)
        # At each end of a class's run, the bit of that class changes.
        changes = dict.fromkeys([0, len(alphabet), *self._own_cuts], 0)
        for number, runs in enumerate(classes):
            for end in chain.from_iterable((run.start, run.stop) for run in runs):
                changes[end] = changes.get(end, 0) ^ 1 << number
        self._cuts = sorted(changes)
        self._stand_ins: list[int] = []
        first_with, holders = dict[int, int](), 0
        for cut in self._cuts[:-1]:
            holders ^= changes[cut]
            self._stand_ins.append(first_with.setdefault(holders, cut))

    @abstractmethod
    def _after(self, state: S, place: int) -> S: ...

    @abstractmethod
    def _threads_of(self, state: S) -> Sized: ...

    @abstractmethod
    def _accepts(self, state: S) -> bool: ...

    @abstractmethod
    def violation(self, places: Iterable[int]) -> str | None:
        """Explain why the string with these places is not accepted, or return None."""

    def stand_in(self, place: int) -> int:
        return self._stand_ins[bisect(self._cuts, place) - 1]

    def _number(self, state: S) -> int:
        with self._lock:
            if state not in self._numbers:
                if len(self._states) >= MOST_STATES or self._threads > _MOST_THREADS:
                    raise NoMethodError(
                        f"the pattern's automaton has passed {len(self._states):,} states; a "
                        "repeat that may start at many places, as in .*a.{20}, can double them at "
                        "each step"
                    )
                self._threads += len(self._threads_of(state))
                self._numbers[state] = len(self._states)
                self._states.append(state)
            return self._numbers[state]

    def moves(self, number: int) -> dict[Run, int]:
        targets = {}
        for place in dict.fromkeys(self._stand_ins):
            following = self._after(self._states[number], place)
            if self._threads_of(following):
                targets[place] = self._number(following)
        found: list[list[int]] = []  # Each has a start, a stop and a target.
        for (start, stop), place in zip(pairwise(self._cuts), self._stand_ins, strict=True):
            if place not in targets:
                continue
            if found and found[-1][1:] == [start, targets[place]] and start not in self._own_cuts:
                found[-1][1] = stop
            else:
                found.append([start, stop, targets[place]])
        return {Run(start, stop - start): target for start, stop, target in found}

    def is_an_end(self, number: int) -> bool:
        return self._accepts(self._states[number])

    def lengths(self, most: int) -> list[int] | None:
        """Return the lengths up to `most` at which a string matches, unless that takes long."""
        targets, is_an_end = cache(lambda state: set(self.moves(state).values())), list[bool]()
        states, first_seen, work = frozenset([0]), dict[frozenset[int], int](), 0
        while len(is_an_end) <= most and states not in first_seen:
            work += len(states)
            if work > _MOST_STATES_FOR_ADVICE:
                return None
            first_seen[states] = len(is_an_end)
            is_an_end.append(any(map(self.is_an_end, states)))
            states = frozenset().union(*map(targets, states))
        repeating = cycle(is_an_end[first_seen.get(states, 0) :])
        return list(compress(range(most + 1), chain(is_an_end, repeating)))
