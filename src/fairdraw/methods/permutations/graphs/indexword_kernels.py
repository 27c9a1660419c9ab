"""The moves of `Indexwords`.

The states of one window that differ only in the newest entry's gap are successive, so that a run of
letters leads to a run of states. The runs are in colex order of the other gaps. `edges` holds 0,
the gaps from the lowest, and the number of unused values.
"""

from typing import NamedTuple

import numpy as np

from fairdraw.engine.graph import NOWHERE, Moves
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel


class WindowTable(NamedTuple):
    """The fields of each `Window`, for moves that may rise, or fall, or both."""

    tracked: Array
    newest: Array
    opened: Array  # [window, place, (slot or -1, next window, kind)]: its open slots.
    kept: Array  # [window, place, entry]: whether the entry stays tracked.
    colex: Array  # [i, gap]: what the i-th gap of a run adds to its number.


@inlined
def _first_run(edges: Array, tracked: int, unused: int) -> None:
    for entry in range(tracked + 1):
        edges[entry] = 0
    edges[tracked + 1] = unused


@inlined
def _next_run(edges: Array, tracked: int, newest: int) -> bool:
    """Raise the lowest of the other gaps that can rise. False if none can."""
    for entry in range(tracked):
        above = edges[entry + 2 + (entry + 1 == newest)]
        if entry != newest and edges[entry + 1] < above:
            edges[entry + 1] += 1
            return True
        edges[entry + 1] = 0
    return False


@inlined
def _newest_gaps(edges: Array, newest: int) -> tuple[int, int]:
    """Return the first gap of the newest entry in this run, and one past the last."""
    return (edges[newest], edges[newest + 2] + 1) if newest >= 0 else (0, 1)


@inlined
def _number_runs(
    origins: Array, windows: Array, state: int, table: WindowTable, unused: int, edges: Array
) -> None:
    """Store in `origins` the first run of each window, and then each run's state with gap 0."""
    run = len(table.tracked)
    for window in windows:
        tracked, newest, more = table.tracked[window], table.newest[window], True
        origins[window] = run
        _first_run(edges, tracked, unused)
        while more:
            low, high = _newest_gaps(edges, newest)
            origins[run] = state - low
            run, state, more = run + 1, state + high - low, _next_run(edges, tracked, newest)


@inlined
def _fill_slot(
    moves: Moves,
    state: int,
    window: int,
    place: int,
    table: WindowTable,
    origins: Array,
    edges: Array,
    pays: bool,
) -> None:
    """Fill one slot of the moves of the run that starts at `state`."""
    u, newest, slot = np.uint64, table.newest[window], table.opened[window, place, 0]
    first, last = _newest_gaps(edges, newest)
    run, kept, colex = origins[table.opened[window, place, 1]], 0, table.colex[-1]
    for entry in range(table.tracked[window]):
        if table.kept[window, place, entry]:
            if entry == newest:
                colex = table.colex[kept]
            else:
                run += table.colex[kept, edges[entry + 1] - (entry >= slot)]
            kept += 1
    kind, is_counted = table.opened[window, place, 2], len(moves.kinds) == len(moves.targets)
    below, above = (edges[slot], edges[slot + 1]) if slot >= 0 else (0, 0)
    for gap in range(first, last):
        low, high = below, above
        # These states differ only in the newest entry's place, `gap`, which may bound the slot.
        if slot == newest + 1:
            low = gap
        if slot == newest and newest >= 0:
            high = gap
        line, target = u(state + gap - first), NOWHERE
        if high > low:
            target = origins[u(run + colex[u(gap - (newest >= slot))])] + low
        moves.targets[line, u(place)] = target
        moves.letters[line, u(place)], moves.widths[line, u(place)] = low, high - low
        if is_counted:
            moves.kinds[line, u(place)] = kind + gap * pays


@lean_kernel
def fill_moves(
    moves: Moves,
    table: WindowTable,
    origins: Array,
    edges: Array,
    windows: Array,
    following: Array,
    state: int,
    first_target: int,
    unused: int,
    pays: bool,
) -> None:
    """Fill the moves from the layer with these `windows`, whose lines start at `state`.

    If it `pays`, a kind holds the newest gap too.
    """
    _number_runs(origins, following, first_target, table, unused - 1, edges)
    for window in windows:
        tracked, newest, more = table.tracked[window], table.newest[window], True
        _first_run(edges, tracked, unused)
        while more:
            for place in range(moves.targets.shape[1]):
                _fill_slot(moves, state, window, place, table, origins, edges, pays)
            low, high = _newest_gaps(edges, newest)
            state, more = state + high - low, _next_run(edges, tracked, newest)


@lean_kernel
def decode_small(words: Array, lowest: Array) -> None:
    """Turn indexwords into permutations in place. `lowest` has room for more than any letter."""
    u, last = np.uint64, len(lowest) - 1
    for line in range(len(words)):
        for i in range(len(lowest)):
            lowest[i] = i + 1
        for position in range(words.shape[1]):
            letter = words[line, position]
            words[line, position] = lowest[u(letter)]
            for i in range(last):
                lowest[u(i)] = lowest[u(i + (i >= letter))]
            lowest[u(last)] = position + last + 2
