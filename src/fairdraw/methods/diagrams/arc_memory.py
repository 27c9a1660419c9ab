"""The finite memory that a walk needs beside its shape.

Each point makes two half-steps: in phase 0 it may remove a box (close an arc), and in phase 1 it
may add one (open an arc). The memory forbids the half-steps that would make an arc too short or
give a point a role that its family does not allow.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairdraw.errors import TooLargeError
from fairdraw.methods.diagrams.arc_rules import ArcRules, Points
from fairdraw.runtime.arguments import Array

FORBIDDEN = -1
MOST_MOVES = 100_000

# The arcs that are too young to close, newest first: (removals still to sit out, row).
Young = tuple[tuple[int, int], ...]
_State = tuple[Young, bool]  # And whether the last half-step changed the shape.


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
    """An arc is *young* while closing it would make it too short.

    With a bound, the memory follows the rows of the young arcs. With none, it only counts them.
    """
    rows = min(rules.rows or rules.min_length, rules.min_length) if rules.bounded else 0
    most_young = max(0, min(rules.n - rules.min_length, rules.min_length))
    memory = _build(rules.points, rows, rules.min_length, most_young)
    if memory is None:
        raise TooLargeError(
            f"a shortest arc of {rules.min_length} is too long to keep track of with these bounds "
            f"(over {MOST_MOVES:,} memory moves); allow shorter arcs, or use a lower noncrossing"
        )
    return memory


def _remove(young: Young, row: int) -> Young | None:
    """Reverse bumping from `row` meets the young arcs in turn; None if it would close one."""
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


@lru_cache(maxsize=64)
def _build(points: Points, rows: int, min_length: int, most_young: int) -> ArcMemory | None:
    def follow(phase: int, state: _State, row: int) -> _State | None:
        young, changed = state
        if phase == 0:
            if points is Points.LINKED and not (changed or row):
                return None
            passed = _remove(young, row) if rows else young
            if passed is None:
                return None
            young = tuple((wait - 1, young_row) for wait, young_row in passed)
        else:
            if points in (Points.MATCHING, Points.PERFECT) and changed and row:
                return None
            if points is Points.PERFECT and not (changed or row):
                return None
            young = ((min_length - 1, row), *young) if row else young
        young = _forget(young) if rows else tuple(arc for arc in young if arc[0])
        return (young, row > 0) if len(young) <= most_young else None

    numbers: list[dict[_State, int]] = [{((), True): 0}, {}]
    after: list[list[list[int]]] = [[], []]
    queue: list[tuple[int, _State]] = [(0, ((), True))]
    for phase, state in queue:
        line = []
        for row in range(max(rows, 1) + 1):
            target, known = follow(phase, state, row), numbers[1 - phase]
            if target is not None and target not in known:
                known[target] = len(known)
                queue.append((1 - phase, target))
            line.append(FORBIDDEN if target is None else known[target])
        after[phase].append(line)
        if len(queue) * len(line) > MOST_MOVES:
            return None
    young = np.array([0 if rows else len(state[0]) for state in numbers[0]])
    return _minimized([np.array(lines) for lines in after], young)


def _minimized(after: list[Array], young: Array) -> ArcMemory:
    """Merge the states that allow the same futures, by Moore's refinement."""
    classes = [young, np.zeros(len(after[1]), np.int64)]

    def targets(phase: int) -> Array:
        return np.append(classes[1 - phase], FORBIDDEN)[after[phase]]

    before, found = -1, 0
    while found > before:
        for phase in (1, 0):
            seen: dict[tuple[int, ...], int] = {}
            lines = np.column_stack([classes[phase], targets(phase)]).tolist()
            classes[phase] = np.array([seen.setdefault(tuple(line), len(seen)) for line in lines])
        before, found = found, sum(int(labels.max()) + 1 for labels in classes)
    first = [np.unique(labels, return_index=True)[1] for labels in classes]
    return ArcMemory((targets(0)[first[0]], targets(1)[first[1]]), young[first[0]])
