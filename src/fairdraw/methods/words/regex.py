"""A regular expression as a step function, by the subset construction.

A *thread* is a node of the nondeterministic automaton, with the lookaheads that it still waits for.
A lookahead is itself a set of threads, with the truth that is wanted of it. Each lookbehind has a
set of threads too, to which a new one is added at every position. A state is deterministic, so each
string has one path, however many ways it matches.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from fairdraw.methods.words.characters import CharacterSets, alphabet_of, cuts_of, runs_matching
from fairdraw.methods.words.patterns import (
    FOUND,
    MATCHED,
    Anchor,
    Character,
    Fork,
    Lookaround,
    ThompsonAutomaton,
)
from fairdraw.methods.words.subsets import SubsetAutomaton
from fairdraw.runtime.budget import check_clock

Threads = frozenset[tuple[int, frozenset[Any]]]

_MOST_REMEMBERED = 100_000  # Moves and threads, while one string is matched.
_CLASSES_OF_ANCHORS = [re.compile(each) for each in (r"\w", r"[\x00-\x7f]", r"\n")]
_NOTHING: frozenset[Any] = frozenset()
_CERTAIN: Threads = frozenset([(FOUND, _NOTHING)])
_EDGE = ""  # Stands for the character before the first, and the one after the last.


class _State(NamedTuple):
    threads: Threads
    behind: tuple[Threads, ...]
    previous: str  # One character that every anchor takes as it takes the latest one.


class _Step:
    """Moves sets of threads past one character, or decides them at the end of the string."""

    def __init__(self, nodes: list[Any], previous: str, character: str) -> None:
        self._nodes, self._previous, self._character = nodes, previous, character
        self.seen_behind: dict[int, Threads] = {}  # The threads by which each lookbehind holds.
        self._done: dict[Threads, Threads] = {}

    def past(self, threads: Threads) -> Threads:
        if threads not in self._done:
            moved = self.arrived(self.moved(threads))
            self._done[threads] = _CERTAIN if moved >= _CERTAIN else moved
        return self._done[threads]

    def arrived(self, moved: Iterable[tuple[int, frozenset[Any]]]) -> Threads:
        return frozenset((~i if i < 0 else i, lookaheads) for i, lookaheads in moved)

    def _waiting(self, others: frozenset[Any], threads: Threads, is_wanted: bool) -> Any:
        """Add a lookaround that has been moved, or return None if it has gone the wrong way."""
        if threads and threads != _CERTAIN:
            return others | {(threads, is_wanted)}
        return others if bool(threads) == is_wanted else None

    def moved(self, threads: Threads) -> Iterable[tuple[int, frozenset[Any]]]:
        """Yield the threads that have ended, and with its node inverted each that has read."""
        waiting, seen = [], set()
        for i, lookaheads in threads:
            left: Any = _NOTHING
            for theirs, is_wanted in lookaheads:
                left = None if left is None else self._waiting(left, self.past(theirs), is_wanted)
            waiting.append((i, left))
        while waiting:
            i, left = thread = waiting.pop()
            if left is None or thread in seen:
                continue
            seen.add(thread)
            if i == FOUND or (i == MATCHED and self._character == _EDGE):
                yield thread
            match self._nodes[i]:
                case Character(allowed, following) if allowed.match(self._character):
                    yield ~following, left
                case Fork(targets):
                    waiting += ((target, left) for target in targets)
                case Anchor(test, following):
                    if test.match(self._previous + self._character, len(self._previous)):
                        waiting.append((following, left))
                case Lookaround(start, is_behind, is_wanted, following):
                    theirs = self.seen_behind[i] if is_behind else self.past(_only(start))
                    waiting.append((following, self._waiting(left, theirs, is_wanted)))


def _only(node: int) -> Threads:
    return frozenset([(node, _NOTHING)])


class Regex(SubsetAutomaton[_State]):
    """The automaton of a pattern. Characters that a statistic counts have their own runs."""

    def __init__(
        self, text: str, flags: int, given_alphabet: str | None, counted: CharacterSets = ()
    ) -> None:
        automaton = ThompsonAutomaton(text, flags)
        self._nodes, alphabet = automaton.nodes, alphabet_of(given_alphabet, automaton.named)
        looks = ((i, node) for i, node in enumerate(self._nodes) if isinstance(node, Lookaround))
        self._behind = [(i, node.start) for i, node in looks if node.is_behind]  # Inner ones first.
        classes = {node.allowed for node in self._nodes if isinstance(node, Character)}
        self._has_anchors = any(isinstance(node, Anchor) for node in self._nodes)
        if self._has_anchors:
            classes.update(_CLASSES_OF_ANCHORS)
        start = _State(_only(automaton.start), (_NOTHING,) * len(self._behind), _EDGE)
        runs = (runs_matching(each, alphabet) for each in classes)
        super().__init__(start, alphabet, runs, cuts_of(counted, alphabet))

    def _for_anchors(self, character: str) -> str:
        if not self._has_anchors:
            return _EDGE
        if re.match(r"\w", character):
            return "a" if character.isascii() else "é"
        return "\n" if character == "\n" else " "

    def _past(self, state: _State, character: str) -> _State:
        step, behind = _Step(self._nodes, state.previous, character), []
        for (i, start), threads in zip(self._behind, state.behind, strict=True):
            # A thread that reaches the end only by reading this character holds at the next place.
            moved = frozenset(step.moved(threads | _only(start)))
            holding = frozenset(thread for thread in moved if thread[0] == FOUND)
            step.seen_behind[i] = _CERTAIN if holding >= _CERTAIN else holding
            behind.append(step.arrived(moved - holding))
        return _State(step.past(state.threads), tuple(behind), self._for_anchors(character))

    def _after(self, state: _State, place: int) -> _State:
        return self._past(state, self.alphabet[place])

    def _threads_of(self, state: _State) -> Threads:
        return state.threads

    def _accepts(self, state: _State) -> bool:
        return bool(self._past(state, _EDGE).threads)

    def violation(self, places: Iterable[int]) -> str | None:
        """Explain why a string does not match. This takes linear time and bounded memory."""
        matcher = _Matcher(self._after, self._states[0])
        for position, place in enumerate(places, 1):
            if matcher.remembered > _MOST_REMEMBERED:
                matcher = _Matcher(self._after, matcher.state())
            if not matcher.read(self.stand_in(place)):
                return f"the pattern fails at position {position}, on {self.alphabet[place]!r}"
        return None if self._accepts(matcher.state()) else "it ends before the pattern is met"


class _Matcher:
    """Follows one string, remembering the moves of single threads as well as of whole states.

    A pattern such as .*a.{40} has few threads, though no state of it ever comes twice. A set of
    threads is an int with a bit for each, and the rest of a state is its *context*.
    """

    def __init__(self, after: Callable[[_State, int], _State], state: _State) -> None:
        self._after, self.remembered = after, 0
        self._threads: list[Any] = []
        self._bits: dict[Any, int] = {}
        self._moves: dict[tuple[_State, int], tuple[_State, dict[int, int]]] = {}
        self._alive, self._context = self._as_bits(state.threads), state._replace(threads=_NOTHING)

    def _as_bits(self, threads: Threads) -> int:
        for thread in threads.difference(self._bits):
            self._bits[thread] = 1 << len(self._threads)
            self._threads.append(thread)
            self.remembered += 1 + sum(len(theirs) for theirs, _ in thread[1])
        return sum(map(self._bits.__getitem__, threads))

    def state(self) -> _State:
        alive = (each for each, bit in self._bits.items() if bit & self._alive)
        return self._context._replace(threads=frozenset(alive))

    def read(self, place: int) -> bool:
        """Move past a character, and tell whether any thread is left."""
        context = self._context
        if (context, place) not in self._moves:
            self._moves[context, place] = self._after(context, place), {}
            self.remembered += 1 + sum(map(len, context.behind))
        self._context, known = self._moves[context, place]
        if self._alive not in known:
            check_clock("matching")
            known[self._alive] = self._thread_by_thread(context, place, known)
            self.remembered += 1 + len(self._threads) // 256
        self._alive = known[self._alive]
        return bool(self._alive)

    def _thread_by_thread(self, context: _State, place: int, known: dict[int, int]) -> int:
        following, left = 0, self._alive
        while left:
            bit = left & -left
            if bit not in known:
                alone = frozenset([self._threads[bit.bit_length() - 1]])
                moved = self._after(context._replace(threads=alone), place)
                known[bit] = self._as_bits(moved.threads)
            following |= known[bit]
            left ^= bit
        return following
