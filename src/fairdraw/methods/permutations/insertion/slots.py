"""The states of the insertion encoding, for any set of classical patterns.

A permutation is read from the left. A *slot* is a run of values that are all still unused, of
which only the existence is known. A move puts the next entry in a slot, and says whether a part of
the slot remains below it, and above it. A permutation is one path from one slot to none.

A state is a number of slots and a set of threats, as in `graphs.exploration`, but each letter of a
threat is confined to an interval of slots. Every slot will be filled, so a threat of one letter is
fatal. States do not depend on n, and some classes have finitely many (Vatter, arXiv:0911.2683).
"""

from collections.abc import Generator

import numpy as np

from fairdraw.engine.tables.intern_kernels import InternTable
from fairdraw.methods.permutations.graphs.endings import endings_of
from fairdraw.methods.permutations.insertion import slot_kernels
from fairdraw.methods.permutations.insertion.slot_kernels import Room
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import check_clock
from fairdraw.runtime.jit import compiled_only

START = 0
_LETTERS_AT_ONCE = 16
_MANY_LETTERS = 12
_ANY_LENGTH = 2**30
# In steps of about a nanosecond, which are the same on every machine.
_STEPS_A_CALL, _STEPS_A_THREAT = 12_000, 150


class OutOfStepsError(Exception):
    """A trial has taken all the steps that it was given."""


class Slots:
    """Finds states as they are asked for, and numbers them."""

    def __init__(self, patterns: Patterns) -> None:
        self.steps, self.most_steps = 0.0, np.inf
        self._endings = endings_of(patterns)
        whole = ([number] + [0, 0] * len(pattern) for number, pattern in enumerate(patterns))
        self._threats = InternTable.of(whole)
        self._states = InternTable.of([[1, *range(len(patterns))]])
        threat = np.empty(1 + 2 * max(map(len, patterns)), np.int32)
        self._room = Room(threat, *np.empty((4, 0), np.int32))
        self._is_alive: dict[int, bool] = {}
        self._moves: dict[tuple[int, int], dict[int, int]] = {}

    @property
    def nbytes(self) -> int:
        return self._states.nbytes + self._threats.nbytes + 700 * self._states.words

    def slots(self, state: int) -> int:
        return int(self._states.items[self._states.starts[state]])

    def moves(self, state: int, spare: int) -> dict[int, int]:
        """Map letters to live states, with `spare` entries to come beyond one for each slot."""
        key = state, min(spare, 2)
        if key not in self._moves:
            with compiled_only():
                letters = self._open_letters(*key)
                if len(letters) > _MANY_LETTERS:
                    letters = self._promising(state, letters)
                following = zip(letters.tolist(), self._follow(state, letters), strict=True)
                self._moves[key] = {letter: to for letter, to in following if self._lives(to)}
        return self._moves[key]

    def _word(self, state: int) -> Array:
        start, stop = self._states.starts[state : state + 2].tolist()
        return self._states.items[start:stop]

    def _open_letters(self, state: int, spare: int) -> Array:
        word = self._word(state)
        letters, bars = np.empty(4 * word[0], np.int32), np.empty(word[0], np.int32)
        first = self._endings.first
        self._spend(_STEPS_A_CALL)
        return letters[
            : slot_kernels.open_letters(letters, bars, word, spare, self._threats, first)
        ]

    def _promising(self, state: int, letters: Array) -> Array:
        """Drop the letters that threats of two letters alone show to be dead, which is quicker."""
        return letters[[self._lives(to) for to in self._follow(state, letters, longest=2)]]

    def _follow(
        self, state: int, letters: Array, spawns: bool = True, longest: int = _ANY_LENGTH
    ) -> list[int]:
        word, targets = self._word(state), np.empty_like(letters)
        width = 2 * len(word)
        if len(self._room.state) < width:
            self._room = Room(self._room.threat, *np.empty((4, 2 * width), np.int32))
        for first in range(0, len(letters), _LETTERS_AT_ONCE):
            part = slice(first, first + _LETTERS_AT_ONCE)
            count = len(letters[part])
            self._spend(_STEPS_A_CALL + count * len(word) * (_STEPS_A_THREAT + len(word) / 2))
            self._states = self._states.with_room(count, count * width)
            most = count * width
            self._threats = self._threats.with_room(most, most * len(self._room.threat))
            tables = self._states, self._threats, self._endings, self._room
            slot_kernels.follow(targets[part], letters[part], word, spawns, longest, *tables)
        return targets.tolist()

    def _spend(self, steps: float) -> None:
        self.steps += steps
        if self.steps > self.most_steps:
            raise OutOfStepsError

    def _lives(self, state: int) -> bool:
        """Tell whether a state has a completion, with a stack in place of deep recursion."""
        if state in self._is_alive:
            return self._is_alive[state]
        check_clock("exploring")
        stack = [(state, self._search(state))]
        while stack:
            asking, search = stack[-1]
            try:
                needed = next(search)
            except StopIteration as done:
                self._is_alive[asking] = done.value
                stack.pop()
                continue
            if needed not in self._is_alive:
                stack.append((needed, self._search(needed)))
        return self._is_alive[state]

    def _search(self, state: int) -> Generator[int, None, bool]:
        """Tell whether the slots can be filled with one entry each; yield each state to be decided.

        Any completion holds such a one. A plain search takes exponential time to find that there
        is none. But if the others cannot be filled even when one is ignored, the state is dead.
        """
        if not self.slots(state):
            return True
        letters = self._open_letters(state, 0)
        for letter in letters[:, None]:
            (filled,) = self._follow(state, letter)
            if self._is_alive.get(filled):
                return True
            (ignored,) = self._follow(state, letter, spawns=False)
            yield ignored
            if not self._is_alive[ignored]:
                return False
            yield filled
            if self._is_alive[filled]:
                return True
        return False
