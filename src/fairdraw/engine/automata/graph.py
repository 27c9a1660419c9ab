"""The paths of n steps through an automaton, as a layered graph."""

import math
from collections.abc import Sequence

import numpy as np

from fairdraw.engine.automata import path_kernels
from fairdraw.engine.automata.recurrence import by_recurrence
from fairdraw.engine.automata.schedule import Schedule, Timing
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.graph import NOWHERE, GraphSize, LayeredGraph, Moves, Stretch, in_every_slot
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import Cache, cached_property

_STEPS_REMEMBERED = 16  # Enough for the layers of most periods.
_SLOTS_REMEMBERED = 2**16


class AutomatonGraph(LayeredGraph):
    """The paths of an automaton whose moves put `entries` in a row, and add `gained` to statistics.

    A letter is numbered by its place among those of its state. If the graph `reads_entries`, which
    must then increase within each state, it is the entry itself, and the caller decodes the paths.
    """

    has_long_stretches = True

    def __init__(
        self,
        timing: Timing,
        schedule: Schedule,
        n: int,
        entries: Array,
        gained: Sequence[Array],
        reads_entries: bool = False,
    ) -> None:
        self._reads_entries = reads_entries
        self.n = self.length = n
        self.timing, self.schedule, self.entries, self._gained = timing, schedule, entries, gained
        self.start_values = (0,) * len(gained)
        self._recent: dict[tuple[int, ...], Moves] = {}
        self._stretches = Cache()  # Those that a long path repeats.

    @cached_property
    def _kinds(self) -> tuple[Array, Array]:
        """The kind of each move of the automaton, and what each kind gains."""
        kinds: Array = np.zeros(len(self.entries), np.int32)
        first = np.zeros(1, int)
        if not len(kinds):
            return kinds, np.zeros((1, len(self._gained)), np.int64)
        for gained in self._gained:
            keys = kinds.astype(np.int64) << 32 | gained.view(np.uint32)
            _, first, kinds = np.unique(keys, return_index=True, return_inverse=True)
        gains = np.array([gained[first] for gained in self._gained], np.int64)
        return kinds.astype(np.int32, copy=False), gains.reshape(-1, len(first)).T

    @cached_property
    def _widths(self) -> Array:
        return self.timing.automaton.widths()

    @cached_property
    def _letters_before(self) -> Array:
        """For each move, and for one past the last, the letters of all earlier moves."""
        return np.append(0, self._widths.cumsum())

    @cached_property
    def _has_runs(self) -> bool:
        return bool(self._widths.max(initial=1) > 1)

    @property
    def kinds(self) -> Array:
        return self._kinds[0]

    @property
    def gains(self) -> Array:
        return self._kinds[1]

    def formula(self) -> CountPlan | None:
        return by_recurrence(self.timing, self.n, self._most_letters)

    def gain_units(self) -> list[int]:
        return np.gcd.reduce(self.gains).clip(min=1).tolist()

    def gain_bounds(self) -> Array:
        limits = np.array(self.gain_limits(), np.int64)[:, None]
        return np.broadcast_to(limits, (2, self.length, len(self._gained)))

    def states(self, step: int) -> int:
        low, high = self.schedule.run(step)
        return high - low

    def ends(self) -> Array:
        return self.timing.to_an_end[self.schedule.states[slice(*self.schedule.run(self.n))]] == 0

    def moves(self, step: int) -> Moves:
        key = (*self.schedule.run(step), self.schedule.run(step + 1)[0])
        moves = self._recent.get(key) or self._moves(*key)
        if moves.targets.size <= _SLOTS_REMEMBERED:
            if len(self._recent) > _STEPS_REMEMBERED:
                self._recent = {}
            self._recent[key] = moves
        return moves

    def _moves(self, low: int, high: int, next_low: int) -> Moves:
        offsets = self.schedule.offsets[low : high + 1]
        degrees, moves = np.diff(offsets), slice(offsets[0], offsets[-1])
        slots = np.arange(degrees.max(initial=1), dtype=np.int32)
        is_used = slots < degrees[:, None]
        targets, kinds = np.full(is_used.shape, NOWHERE, np.int32), in_every_slot(0, len(slots))
        found = self.schedule.targets[moves]
        targets[is_used] = (
            np.where(found < next_low, NOWHERE, found - next_low) if next_low else found
        )
        if self._gained and high > low:
            kinds = np.zeros_like(targets)
            kinds[is_used] = self.kinds[self.schedule.moves[moves]]
        letters, widths = slots[None], in_every_slot(1, len(slots))
        if self._has_runs and high > low:
            widths = np.ones_like(targets)
            widths[is_used] = self._widths[self.schedule.moves[moves]]
            letters = widths.cumsum(axis=1, dtype=np.int32) - widths
        if self._reads_entries and high > low:
            letters = np.zeros_like(targets)
            letters[is_used] = self.entries[self.schedule.moves[moves]]
        return Moves(targets, letters, widths, kinds)

    @cached_property
    def _all_moves(self) -> Stretch:
        """Every move, with its entry as its letter, which saves following each path again."""
        schedule, ones = self.schedule, np.ones(self.most_moves, np.int32)
        kinds = self.kinds[schedule.moves] if self._gained else 0 * ones
        widths = self._widths[schedule.moves] if self._has_runs else ones
        moves = schedule.targets, self.entries[schedule.moves], widths, kinds
        return Stretch(schedule.runs(0, 1), 0, len(ones), schedule.offsets, *moves)

    def stretch(self, first: int, last: int) -> Stretch:
        def build() -> Stretch:
            return self._all_moves.between(self.schedule.runs(alike, last + 1 - first))

        alike = self.schedule.earliest_alike(first, last)
        return build() if alike == first else self._stretches.get((alike, last - first), build)

    def rows_of_stretches(self, paths: Array) -> Array:
        return paths

    def size_in_stretches(self) -> GraphSize:
        overhead = 40 * len(self.schedule.moves)
        return self._size._replace(
            move_bytes=0, overhead=overhead, seconds=self.n * 10 * prices.KERNEL_STEP
        )

    def rows_of(self, paths: Array) -> Array:
        rows, automaton = paths.astype(np.int32, order="C"), self.timing.automaton
        path_kernels.follow_letters(
            rows, automaton.offsets, automaton.targets, self.entries, self._widths
        )
        return rows

    def moves_along(self, rows: Array) -> Array:
        """Return the automaton's move at each step of each row."""
        moves, (offsets, targets, *_) = np.empty(rows.shape, np.int32), self.timing.automaton
        if not path_kernels.find_moves(moves, rows, offsets, targets, self.entries, self._widths):
            raise ValueError("the moves do not spell this word")
        return moves

    def path_of(self, row: Array) -> Sequence[int]:
        (moves,), (offsets, targets, *_) = self.moves_along(row[None]), self.timing.automaton
        first_moves = offsets[np.append(0, targets[moves])[:-1]]
        earlier = self._letters_before[moves] - self._letters_before[first_moves]
        return (earlier + (row - self.entries[moves])).tolist()

    @cached_property
    def _most_letters(self) -> int:
        """The most letters that leave one state."""
        if not self._has_runs:
            return self.most_moves
        return int(np.diff(self._letters_before[self.timing.automaton.offsets]).max())

    @cached_property
    def most_moves(self) -> int:
        """The most moves that leave one state."""
        return int(np.diff(self.schedule.offsets).max(initial=1))

    def size(self) -> GraphSize:
        return self._size

    @cached_property
    def _size(self) -> GraphSize:
        schedule, bits = self.schedule, self.n * math.log2(self._most_letters) + 1
        widest, states = schedule.totals(np.arange(len(schedule.offsets)))
        slots = max(1, schedule.totals(schedule.offsets)[1] / max(1, states))
        padded = 4 * self.most_moves * (1 + bool(self._gained))
        overhead = 24 * len(schedule.moves) + widest * (self.most_moves + 16 * slots)
        seconds = (
            states * (self.most_moves * 2 * prices.KERNEL_STEP + slots * 6 * prices.KERNEL_STEP)
            + self.n * 10 * prices.CALL
        )
        return GraphSize(bits, bits / 2, bits / 2, widest, states, slots, padded, overhead, seconds)
