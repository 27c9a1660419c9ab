"""A user's rules for words of up to n letters, and what exploring them finds."""

import warnings
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.automata.explorer import Run, explore, require_hashable
from fairdraw.engine.automata.schedule import Timing
from fairdraw.engine.grammars.rules import PADDING
from fairdraw.errors import TooLargeError
from fairdraw.methods.steps.step_function import Watch, call, moves_of
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, is_hashable
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import current_limits, watched, within
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import Cache, Memo, SameAfterPickling

_INT32 = range(-(2**31), 2**31)
_A_MOMENT = Limits(2**28, 1)
_ELEMENTS_TRIED = 1000


def _warn_if_several(end: Any, states: Container[Any]) -> None:
    if end in states or not isinstance(end, frozenset | range | tuple):
        return
    if any(each in states for each in islice(end, _ELEMENTS_TRIED)):
        warnings.warn(
            f"end={brief(end)} is taken as one state, which no word reaches, though its elements "
            "are states; to end in any of them, give them as a set",
            stacklevel=1,
        )


class _Blank(int):
    def __repr__(self) -> str:
        return "<padding>"


# The letter that starts a word shorter than its row. It is an int, so that a row of ints holds it.
BLANK = _Blank(-(2**31))
BLANK_CHARACTER = _Blank(PADDING)


class Explored(NamedTuple):
    timing: Timing
    letters: tuple[Any, ...]
    codes: Array  # Increasing: what stands for each letter in a row.
    entries: Array  # The code of each move.
    are_ints: bool  # Whether the codes are the very letters.


class Rules(SameAfterPickling):
    _has_tried_a_moment = False

    def __init__(
        self,
        n: int,
        moves: Callable[[Any], Any],
        start: Hashable,
        end: Any,
        statistics: Mapping[str, Callable[[Any, Any], int]],
        is_built_in: bool = False,  # If so, `moves` gives dictionaries, which need no checks.
    ) -> None:
        super().__init__()
        self._is_built_in = is_built_in
        self.n, self.names = n, list(statistics)
        self._moves, self._start, self._end, self._statistics = moves, start, end, statistics
        self._numbers: dict[Any, int] = {}
        self._states: list[Any] = []
        self._asked: dict[Any, dict[Any, Any]] = {}  # The moves that checking a word has needed.
        self._explored: Memo[Explored] = Memo()
        self._gained = Cache()

    def up_to(self, n: int) -> "Rules":
        """Return rules for words of at most n letters, sharing any exploration that is done."""
        if self._explored.value:
            return self
        return Rules(n, self._moves, self._start, self._end, self._statistics, self._is_built_in)

    def is_soon_explored(self) -> bool:
        """Tell whether the states are known, or can be found in a moment."""
        if not self._has_tried_a_moment:
            self._has_tried_a_moment = True
            with suppress(TooLargeError), within(Limits(*map(min, _A_MOMENT, current_limits()))):
                self.explored()
        return self._explored.value is not None

    def explored(self) -> Explored:
        return self._explored.get(self._explore)

    def _explore(self) -> Explored:
        with progress.task("exploring", self.n) as advance:
            watch = Watch(self.n, advance, self._is_built_in)
            ask = (
                partial(self._ask, watch) if self._asked else partial(moves_of, self._moves, watch)
            )
            moves = self._moves if self._is_built_in else ask
            automaton, numbers = explore([self._start], moves, self.n, watch)
            watch.check(len(automaton.targets))
        if self._end is None:
            ends = np.ones(len(numbers), bool)
        elif callable(self._end):
            ends = np.fromiter(watched("end", map(self.is_an_end, numbers)), bool, len(numbers))
        else:
            ends = np.arange(len(numbers)) == numbers.get(self._end, -1)
            _warn_if_several(self._end, numbers)
        self._states, self._numbers = list(numbers), numbers
        letters = [each.first if isinstance(each, Run) else each for each in automaton.letters]
        are_ints = all(isinstance(x, int | np.integer) and int(x) in _INT32 for x in letters)
        if are_ints:
            codes = np.array(letters, np.int32)
            letters.sort()
        else:
            first = PADDING if letters and isinstance(letters[0], _Blank) else 0
            codes = np.arange(first, first + len(letters), dtype=np.int32)
        timing, entries = Timing(automaton, ends), codes[automaton.places]
        return Explored(timing, tuple(letters), np.sort(codes), entries, are_ints)

    def _ask(self, watch: Watch, state: Any) -> dict[Any, Any]:
        known = self._asked.get(state)
        return moves_of(self._moves, watch, state) if known is None else known

    def is_an_end(self, state: Any) -> bool:
        if callable(self._end):
            return bool(call("end", self._end, state))
        return self._end is None or state == self._end

    def padding(self) -> int | None:
        """Return the code with which the rows of shorter words start, if any do."""
        _, letters, codes, _, _ = self.explored()
        return int(codes[0]) if letters and isinstance(letters[0], _Blank) else None

    def gained(self, name: str) -> Array:
        """Return what each move adds to a statistic."""

        def of_every_move() -> Array:
            automaton = self.explored().timing.automaton
            states = map(self._states.__getitem__, automaton.sources().data)
            letters = map(automaton.letters.__getitem__, automaton.places.data)
            gain = self._statistics[name] if self._is_built_in else partial(self._gain, name)
            gains = map(gain, states, letters)
            return np.fromiter(watched(f"the statistic {name}", gains), np.int32)

        return self._gained.get(name, of_every_move)

    def _gain(self, name: str, state: Any, letter: Any) -> int:
        value = call(name, self._statistics[name], state, letter)
        if not isinstance(value, int | np.integer | np.bool_) or abs(int(value)) not in _INT32:
            raise (ValueError if isinstance(value, int) else TypeError)(
                f"the statistic {name} must give a bool or an int of at most 31 bits, but gives "
                f"{brief(value)} for the state {brief(state)} and the letter {brief(letter)}"
            )
        return int(value)

    def total(self, name: str, word: Sequence[Any]) -> int:
        """Return a user's statistic of a word in which `violation` has found no fault."""
        total, state = 0, self._start
        for letter in watched(f"the statistic {name}", iter(word)):
            total += self._gain(name, state, letter)
            state = self._asked[state][letter]
        return total

    def violation(self, word: Sequence[Any]) -> str | None:
        """Explain why a word is no member.

        This asks only the states on its way, and never explores.
        """
        return next(filter(None, watched("moves", self._faults(word))), None)

    def _faults(self, word: Sequence[Any]) -> Iterator[str | None]:
        """Yield None for each new state that is asked, and then the first fault if there is one."""
        state, watch = self._start, None
        for position, letter in enumerate(word, 1):
            if (allowed := self._asked.get(state)) is None:
                watch = watch or Watch(self.n)
                allowed = self._asked[state] = self._moves_from(state, watch)
                yield None
            if not is_hashable(letter) or letter not in allowed:
                offered = f"only {brief(list(allowed))}" if allowed else "no letter"
                yield (
                    f"position {position} has {brief(letter)}, "
                    f"but the state {brief(state)} allows {offered}"
                )
                return
            state = allowed[letter]
        if not self.is_an_end(state):
            last = brief(state)
            yield f"after position {len(word)} it is in the state {last}, which is not an end"

    def _moves_from(self, state: Any, watch: Watch) -> dict[Any, Any]:
        if self._explored.value is None:
            found = moves_of(self._moves, watch, state)
            require_hashable(state, "next state", found.values())
            return found
        offsets, targets, places, letters, _ = self.explored().timing.automaton
        moves = range(*offsets[self._numbers[state] :][:2])
        return {letters[places[move]]: self._states[targets[move]] for move in moves}

    # A cluster is sent what was found, and not the functions. So they run on one machine alone,
    # and it does not matter if they give their moves in another order elsewhere, as sets may.

    def __getstate__(self) -> tuple[Any, ...]:
        return self.token, self.n, self.explored(), {name: self.gained(name) for name in self.names}

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._explored, self._gained = Memo(), Cache()
        self.token, self.n, self._explored.value, gained = state
        self.names = list(gained)
        for name, values in gained.items():
            self._gained.get(name, values.view)
