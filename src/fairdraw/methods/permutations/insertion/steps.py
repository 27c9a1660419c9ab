"""The insertion encoding as a step function, with the statistics that its moves can tell.

A class is read in one of four directions, each of which is a symmetry that makes it a reading from
the left. Their numbers of states may be far apart.
"""

from collections.abc import Callable
from typing import NamedTuple

from fairdraw.methods.permutations.insertion.slot_kernels import ABOVE, BELOW
from fairdraw.methods.permutations.insertion.slots import START, Slots
from fairdraw.methods.permutations.symmetries import Symmetry
from fairdraw.methods.permutations.windows import Patterns

FROM_THE_LEFT = Symmetry()
FROM_THE_RIGHT = Symmetry(reverse=True)
FROM_THE_BOTTOM = Symmetry(inverse=True)
FROM_THE_TOP = Symmetry(complement=True, inverse=True)
DIRECTIONS = FROM_THE_BOTTOM, FROM_THE_TOP, FROM_THE_LEFT, FROM_THE_RIGHT


class State(NamedTuple):
    """A state of `Slots`, and what statistics need to know. What none needs stays as it starts."""

    number: int = START
    slots: int = 1
    has_lowest: bool = True  # Whether the lowest value is still unused.
    has_highest: bool = True
    below_last: int | None = None  # The slots that lie below the last entry.
    has_risen: bool = False  # At the last entry.


def _rises(state: State, letter: int) -> bool:
    return state.below_last is not None and letter >> 2 >= state.below_last


def _falls(state: State, letter: int) -> bool:
    return state.below_last is not None and letter >> 2 < state.below_last


def _is_lowest_yet(state: State, letter: int) -> bool:
    return state.has_lowest and letter >> 2 == 0


def _is_highest_yet(state: State, letter: int) -> bool:
    return state.has_highest and letter >> 2 == state.slots - 1


def _joins_two_runs(state: State, letter: int) -> bool:
    return letter & 3 == 0 and not (_is_lowest_yet(state, letter) or _is_highest_yet(state, letter))


def _turns_down(state: State, letter: int) -> bool:
    return state.has_risen and _falls(state, letter)


class _Gain(NamedTuple):
    of_move: Callable[[State, int], bool]
    needs: tuple[str, ...] = ()  # The fields of a state that it reads.


# From the bottom or the top, slots are runs of positions, and "below" is on the left.
GAINS = {
    ("descents", FROM_THE_BOTTOM): _Gain(lambda _, letter: bool(letter & BELOW)),
    ("descents", FROM_THE_TOP): _Gain(lambda _, letter: bool(letter & ABOVE)),
    ("descents", FROM_THE_LEFT): _Gain(_falls, ("below_last",)),
    ("descents", FROM_THE_RIGHT): _Gain(_rises, ("below_last",)),
    ("peaks", FROM_THE_BOTTOM): _Gain(_joins_two_runs, ("has_lowest", "has_highest")),
    ("peaks", FROM_THE_TOP): _Gain(lambda _, letter: letter & 3 == ABOVE + BELOW),
    ("peaks", FROM_THE_LEFT): _Gain(_turns_down, ("below_last", "has_risen")),
    ("peaks", FROM_THE_RIGHT): _Gain(_turns_down, ("below_last", "has_risen")),
    ("records", FROM_THE_TOP): _Gain(_is_lowest_yet, ("has_lowest",)),
    ("records", FROM_THE_LEFT): _Gain(_is_highest_yet, ("has_highest",)),
}


class Reading(NamedTuple):
    """All that a graph depends on, apart from n."""

    patterns: Patterns
    direction: Symmetry
    statistics: tuple[str, ...] = ()

    def slots(self) -> Slots:
        return Slots(self.direction.of_patterns(self.patterns))


class Steps:
    """The moves of the paths of at most n steps. States must be asked in breadth-first order."""

    def __init__(self, reading: Reading, slots: Slots, n: int) -> None:
        self._slots, self._n = slots, n
        gains = [GAINS[name, reading.direction] for name in reading.statistics]
        self._needs = {field for gain in gains for field in gain.needs}
        self._depths = {State(): 0}
        self.is_cut_short = False  # Whether a larger n might have more moves.

    def moves(self, state: State) -> dict[int, State]:
        depth = self._depths[state]
        spare = self._n - depth - state.slots
        self.is_cut_short |= spare < 2
        found = {}
        for letter, number in self._slots.moves(state.number, spare).items():
            found[letter] = following = self._after(state, letter, number)
            self._depths.setdefault(following, depth + 1)
        return found

    def _after(self, state: State, letter: int, number: int) -> State:
        below, above = bool(letter & BELOW), bool(letter & ABOVE)
        slots = state.slots - 1 + below + above
        if not (self._needs and slots):
            return State(number, slots)
        known = {
            "has_lowest": below if _is_lowest_yet(state, letter) else state.has_lowest,
            "has_highest": above if _is_highest_yet(state, letter) else state.has_highest,
            "below_last": (letter >> 2) + below,
            "has_risen": _rises(state, letter),
        }
        return State(number, slots, **{field: known[field] for field in self._needs})  # type: ignore[arg-type]
