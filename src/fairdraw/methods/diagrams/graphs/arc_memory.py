"""The finite memory that a walk needs beside its shape.

Each point makes two half-steps: in phase 0 it may remove a box (close an arc), and in phase 1 it
may add one (open an arc). The memory forbids the half-steps that would make an arc too short or
give a point a role that its family does not allow.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.automata.dense import NO_MOVE, DenseAutomaton, Move, minimized, tabulate
from fairdraw.errors import NoMethodError
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.runtime.arrays import Array

FORBIDDEN = NO_MOVE
MOST_MOVES = 100_000

# The arcs that are too young to close, newest first: (removals still to sit out, row).
Young = tuple[tuple[int, int], ...]
_State = tuple[int, Any, bool]  # The phase, the young arcs, and whether the shape just changed.


class ArcMemory(NamedTuple):
    """A finite automaton that reads the row of each half-step, or 0 for one that does nothing.

    It starts in state 0 of phase 0. The last column of `after` also serves all higher rows.
    """

    after: tuple[Array, Array]  # after[phase][state, row]: the next phase's state, or FORBIDDEN.
    young: Array  # For each state of phase 0, how many arcs it remembers.

    @property
    def states(self) -> int:
        return max(map(len, self.after))


def arc_memory(rules: ArcRules) -> ArcMemory:
    """Build the memory of the *young* arcs, which would be too short if they closed now.

    With a bound, the memory follows the rows of the young arcs. With none, it only counts them.
    """
    rows = min(rules.max_crossing or rules.min_length, rules.min_length) if rules.bounded else 0
    most_young = max(0, min(rules.n - rules.min_length, rules.min_length))
    is_hopeless = _fewest_moves(rows, rules.min_length, most_young) > MOST_MOVES
    memory = None if is_hopeless else _build(rules.points, rows, rules.min_length, most_young)
    if memory is None:
        raise NoMethodError(
            f"a shortest arc of {rules.min_length} is too long to keep track of with these bounds "
            f"(over {MOST_MOVES:,} memory moves); allow shorter arcs, or use a lower noncrossing"
        )
    return memory


def _fewest_moves(rows: int, min_length: int, most_young: int) -> int:
    """Bound the memory's moves from below: with no bound, any recent point may open an arc."""
    if rows:
        return 0
    points = min(min_length - 1, MOST_MOVES)
    return 4 * sum(math.comb(points, arcs) for arcs in range(min(most_young, 20) + 1))


def _remove(young: Young, row: int) -> Young | None:
    """Bump in reverse from `row` through the young arcs, or return None if that closes one."""
    passed = []
    for wait, young_row in young:
        if young_row == row:
            if row == 1:
                return None
            row = young_row = row - 1
        passed.append((wait, young_row))
    return tuple(passed)


def _forget(young: Young) -> Young:
    """Drop the arcs that can no longer forbid anything."""
    kept: list[tuple[int, int]] = []
    for wait, row in young:
        shielded = row == 1 and bool(kept) and kept[-1][1] == 1
        if row <= wait and not shielded:  # An arc rises by at most one row a removal.
            kept.append((wait, row))
    return tuple(kept)


def _with_rows(young: Young, phase: int, row: int, min_length: int) -> Young | None:
    if phase == 1:
        return _forget(((min_length - 1, row), *young) if row else young)
    passed = _remove(young, row)
    return passed and _forget(tuple((wait - 1, young_row) for wait, young_row in passed))


def _as_bits(young: int, phase: int, row: int, min_length: int) -> int:
    """Build the memory with no bound, in which bit i is an arc that must sit out i + 1 removals."""
    return young | row << min_length >> 2 if phase else young >> 1


def _may_change(points: Points, phase: int, changed: bool, changes: bool) -> bool:
    """Tell whether a half-step may change the shape, given whether the last one `changed` it."""
    if phase == 0:
        return points is not Points.LINKED or changed or changes
    if points is Points.PERFECT:
        return changed != changes
    return points is not Points.MATCHING or not (changed and changes)


@lru_cache(maxsize=64)
def _build(points: Points, rows: int, min_length: int, most_young: int) -> ArcMemory | None:
    aged: Callable[..., Any] = _with_rows if rows else _as_bits
    count: Callable[[Any], int] = len if rows else int.bit_count
    allowed = {
        step for step in product((0, 1), (False, True), (False, True)) if _may_change(points, *step)
    }

    def follow(state: _State, row: int) -> Move | None:
        phase, young, changed = state
        if (phase, changed, row > 0) not in allowed:
            return None
        young = aged(young, phase, row, min_length)
        is_allowed = young is not None and count(young) <= most_young
        return ((1 - phase, young, row > 0), ()) if is_allowed else None

    found = tabulate([(0, () if rows else 0, True)], follow, max(rows, 1) + 1, 0, MOST_MOVES)
    return found and by_phase(found, lambda state: 0 if rows else count(state[1]))[0]


def by_phase(
    automaton: DenseAutomaton, young: Callable[[Any], int]
) -> tuple[ArcMemory, tuple[Array, Array]]:
    """Minimise a memory whose states start with their phase, and list its kinds of move."""
    states, targets, kinds, _ = minimized(automaton, lambda state: state[0] or 2 * young(state))
    opening = np.array([state[0] for state in states], bool)
    within_phase = np.where(opening, opening.cumsum(), (~opening).cumsum()) - 1
    after = np.append(within_phase, FORBIDDEN)[targets]
    remembered = np.array([young(state) for state in states if not state[0]])
    memory = ArcMemory((after[~opening], after[opening]), remembered)
    return memory, (kinds[~opening], kinds[opening])
