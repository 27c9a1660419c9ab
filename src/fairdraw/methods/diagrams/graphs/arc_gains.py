"""What each half-step of a walk adds to the statistics of its diagram.

The arc memory is extended by the little that a statistic needs to know of the latest points. A
half-step is *idle*, or changes the *top*, or changes something *lower*. The top is the first row of
a shape or, with no bound, the newest open arc. An arc that opens at the top is closed by the next
change exactly when that change is at the top too.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairdraw.engine.automata.dense import Move, tabulate
from fairdraw.errors import NoMethodError
from fairdraw.methods.diagrams.graphs.arc_memory import (
    FORBIDDEN,
    MOST_MOVES,
    ArcMemory,
    arc_memory,
    by_phase,
)
from fairdraw.methods.diagrams.rules import ArcRules
from fairdraw.runtime.arrays import Array

IDLE, TOP, LOWER = 0, 1, 2


class Past(NamedTuple):
    closed: tuple[bool, ...]  # Whether each of the latest points closed an arc, newest first.
    opened: bool  # Whether the last half-step opened one.
    top_is_new: bool  # Whether the last change opened an arc at the top.


class HalfStep(NamedTuple):
    phase: int  # 0 if it may close an arc, and 1 if it may open one.
    change: int
    past: Past
    longer: int  # These two are as in `Marking`.
    crossings_longer: int

    @property
    def opens(self) -> bool:
        return self.phase == 1 and self.change != IDLE


class ArcGain(NamedTuple):
    of: Callable[[HalfStep], int]
    start: Callable[[int, int], int] = lambda n, longer: 0  # Before any half-step has added to it.
    needs_top: bool = False  # Whether it tells the top from what is lower.
    looks_back: bool = False  # Whether it reads `Past.closed`.
    counts_openings: bool = False  # Whether that is all it does.
    # What closing the j-th oldest of h open arcs adds besides, from 0 to h - 1. It takes h and j.
    of_closing: Callable[[Array, Array], Array] | None = None


class Marking(NamedTuple):
    """Which statistics to follow, in diagrams whose arcs are longer than the walk's."""

    gains: tuple[ArcGain, ...] = ()
    longer: int = 0  # By how much. It is -1 for a braid that is walked as its partition.
    # The same for the partition that has the diagram's crossings.
    crossings_longer: int = 0

    @property
    def needs_top(self) -> bool:
        return any(gain.needs_top for gain in self.gains)

    @property
    def start(self) -> Past:
        """The first memory, as if an arc had just opened, so that no singleton is found behind."""
        points = max(0, self.longer, self.crossings_longer - 1)
        return Past((False,) * points * any(gain.looks_back for gain in self.gains), True, False)

    def gains_of(self, phase: int, change: int, past: Past) -> tuple[int, ...]:
        step = HalfStep(phase, change, past, self.longer, self.crossings_longer)
        return tuple(int(gain.of(step)) for gain in self.gains)

    def after(self, phase: int, change: int, past: Past) -> Past:
        closed = past.closed[:-1] if phase else (change != IDLE, *past.closed)
        top_is_new = phase == 1 and change == TOP if change else past.top_is_new
        return Past(closed, phase == 1 and change != IDLE, top_is_new and self.needs_top)


class MarkedMemory(NamedTuple):
    memory: ArcMemory
    kinds: tuple[Array, Array]  # Shaped like `memory.after`: lines of `gains`.
    gains: Array  # [kind, statistic], without what is gained `of_closing`.


@lru_cache(maxsize=32)
def marked_memory(rules: ArcRules, marking: Marking) -> MarkedMemory:
    memory = arc_memory(rules)
    if not marking.gains:
        no_kinds = np.zeros_like(memory.after[0]), np.zeros_like(memory.after[1])
        return MarkedMemory(memory, no_kinds, np.zeros((1, 0), np.int64))
    tables = [table.tolist() for table in memory.after]

    def follow(state: tuple[int, int, Past], change: int) -> Move | None:
        phase, remembered, past = state
        line = tables[phase][remembered]
        if (target := line[min(change, len(line) - 1)]) == FORBIDDEN:
            return None
        following = 1 - phase, target, marking.after(phase, change, past)
        return following, marking.gains_of(phase, change, past)

    changes = max(LOWER + 1, memory.after[0].shape[1])
    found = tabulate([(0, 0, marking.start)], follow, changes, len(marking.gains), 3 * MOST_MOVES)
    if found is None:
        raise NoMethodError("arcs this long take too much memory to follow; allow shorter arcs")
    return MarkedMemory(*by_phase(found, lambda state: memory.young[state[1]]), found.gains)


def _closes_a_hairpin(step: HalfStep) -> bool:
    return step.phase == 0 and step.change == TOP and step.past.top_is_new


def _closes_a_loop(step: HalfStep) -> bool:
    return _closes_a_hairpin(step) and step.past.opened


def _singletons_gained(step: HalfStep) -> int:
    if step.longer > 0:  # They are counted down. A point that also ends an arc is covered once.
        return step.opens and step.past.closed[step.longer] - 2
    if step.longer == 0:
        return step.phase == 1 and not (step.change or step.past.closed[0])
    return step.phase == 0 and not (step.change or step.past.opened)


def _crossings_gained(step: HalfStep) -> int:
    """Count the crossings of a new arc with those that only their extra length keeps open."""
    return step.opens and sum(step.past.closed[: step.crossings_longer])


GAINS = {
    "blocks": ArcGain(
        lambda step: _closes_a_loop(step) - step.opens, lambda n, longer: n, needs_top=True
    ),
    "singletons": ArcGain(
        _singletons_gained, lambda n, longer: n if longer > 0 else 0, looks_back=True
    ),
    "arcs": ArcGain(lambda step: step.opens, counts_openings=True),
    "crossing_pairs": ArcGain(
        _crossings_gained, looks_back=True, of_closing=lambda arcs, closed: arcs - closed
    ),
    "nesting_pairs": ArcGain(lambda step: 0, of_closing=lambda arcs, closed: closed - 1),
    "hairpins": ArcGain(_closes_a_hairpin, needs_top=True),
    "loops": ArcGain(_closes_a_loop, needs_top=True),
}
