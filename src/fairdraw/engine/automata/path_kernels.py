"""Compiled passes over the states and the paths of an `Automaton`."""

import numpy as np

from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import lean_kernel

NEVER = 2**62


@lean_kernel
def steps_to_an_end(
    steps: Array, targets: Array, sources: Array, earlier: Array, room: Array
) -> None:
    """Fill `steps`, which holds 0 for an end and else NEVER. room: int32[2, state], all -1."""
    last_into, queue, found = room[0], room[1], 0
    for move in range(len(targets)):
        earlier[move], last_into[targets[move]] = last_into[targets[move]], move
    for state in range(len(steps)):
        queue[found] = state
        found += steps[state] == 0
    for i in range(len(steps)):
        move = last_into[queue[i]] if i < found else -1
        while move >= 0:
            if steps[sources[move]] == NEVER:
                steps[sources[move]], queue[found] = steps[queue[i]] + 1, sources[move]
                found += 1
            move = earlier[move]


@lean_kernel
def latest_steps(latest: Array, offsets: Array, targets: Array, into: Array, queue: Array) -> None:
    """Find the most steps that reach each state. Where a cycle leads, `into` does not fall to 0."""
    queue[0], found = 0, int(into[0] == 0)
    for i in range(len(latest)):
        if i < found:
            for move in range(offsets[queue[i]], offsets[queue[i] + 1]):
                target = targets[move]
                latest[target] = max(latest[target], latest[queue[i]] + 1)
                into[target] -= 1
                if into[target] == 0:
                    queue[found] = target
                    found += 1


@lean_kernel
def follow_letters(
    rows: Array, offsets: Array, targets: Array, entries: Array, widths: Array
) -> None:
    """Replace each letter's place among those of its state by its entry."""
    for i in range(len(rows)):
        state = 0
        for step in range(rows.shape[1]):
            move, place = offsets[state], rows[i, step]
            while place >= widths[move]:
                place -= widths[move]
                move += 1
            rows[i, step], state = entries[move] + place, targets[move]


@lean_kernel
def find_moves(
    moves: Array, rows: Array, offsets: Array, targets: Array, entries: Array, widths: Array
) -> bool:
    """Find the move that gives each entry of `rows`, and tell whether every row is a path."""
    for i in range(len(rows)):
        state = 0
        for step in range(rows.shape[1]):
            move, entry = offsets[state], np.int64(rows[i, step])
            while move < offsets[state + 1] and not 0 <= entry - entries[move] < widths[move]:
                move += 1
            if move == offsets[state + 1]:
                return False
            moves[i, step], state = move, targets[move]
    return True
