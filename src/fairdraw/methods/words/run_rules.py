"""Rules whose states also know the latest letter, so that runs can be counted and bounded."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fairdraw.errors import NoMethodError
from fairdraw.methods.steps.rules import Rules
from fairdraw.runtime.arrays import Array

_MOST_MOVES = 5_000_000


class _State(NamedTuple):
    inner: int  # A state of the explored automaton.
    latest: int | None = None  # The code of a letter.
    run: int = 0  # It is kept only if it is bounded.


def following_runs(rules: Rules, longest: int | None) -> Rules:
    """Return rules for the same rows, with the statistic `runs`, and with no run over `longest`."""
    timing, _, _, entries, _ = rules.explored()
    offsets, targets, *_ = timing.automaton
    widths, padding = timing.automaton.widths(), rules.padding()
    letters = int(widths.sum())
    if letters * (letters / len(offsets) + (longest or 0)) > _MOST_MOVES:
        raise NoMethodError("runs are followed letter by letter, and there are too many letters")
    # For each state, the number of the move that each letter makes.
    by_letter = [
        {
            int(entries[move]) + skipped: move
            for move in range(offsets[state], offsets[state + 1])
            for skipped in range(widths[move])
        }
        for state in range(len(offsets) - 1)
    ]

    def moves(state: _State) -> dict[int, _State]:
        found = {}
        for letter, move in by_letter[state.inner].items():
            run = state.run + 1 if letter == state.latest else 1
            if letter == padding:
                found[letter] = _State(int(targets[move]))
            elif longest is None:
                found[letter] = _State(int(targets[move]), letter)
            elif run <= longest:
                found[letter] = _State(int(targets[move]), letter, run)
        return found

    def starts_a_run(state: _State, letter: int) -> bool:
        return letter not in (padding, state.latest)

    def own_gain(gained: Array, state: _State, letter: int) -> int:
        return gained[by_letter[state.inner][letter]]

    own = {name: partial(own_gain, rules.gained(name)) for name in rules.names}
    gains: dict[str, Callable[[_State, int], int]] = {"runs": starts_a_run, **own}
    return Rules(rules.n, moves, _State(0), lambda s: not timing.to_an_end[s.inner], gains, True)
