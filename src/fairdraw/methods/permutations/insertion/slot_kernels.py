"""The compiled loops of `slots`.

A threat is a word as in `graphs.threat_kernels`, with slots for ranks. A state is its number of
slots, and then its threats in increasing order.
"""

from typing import NamedTuple

import numpy as np

from fairdraw.engine.tables.intern_kernels import InternTable, number_of
from fairdraw.methods.permutations.graphs.endings import Endings
from fairdraw.methods.permutations.graphs.threat_kernels import (
    COVERED,
    COVERS,
    GONE,
    KEEP,
    narrow,
    relation,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel

# A letter is 4 * slot, plus these for the parts of the slot that remain beside the new entry.
BELOW, ABOVE = 2, 1
_ALWAYS, _NO_END = 4, -2


class Room(NamedTuple):
    """Working space, as int32 arrays. The last three have an entry for each threat of a state."""

    threat: Array
    state: Array
    found: Array
    first_highs: Array
    last_lows: Array


@inlined
def _word(table: InternTable, number: int) -> Array:
    return table.items[table.starts[number] : table.starts[number + 1]]


@lean_kernel
def open_letters(
    letters: Array, bars: Array, state: Array, spare: int, threats: InternTable, first: Array
) -> int:
    """List the letters that leave no threat of one letter, and at most `spare` parts of their slot.

    Gives their number. `bars` is room for each slot.
    """
    slots = state[0]
    for slot in range(slots):
        bars[slot] = 0
    for number in state[1:]:
        threat = _word(threats, number)
        if len(threat) != 5:
            continue
        if first[threat[0]] == 0:  # It rises, so nothing may be left above its first letter.
            for slot in range(threat[1], threat[2] + 1):
                bars[slot] |= _ALWAYS if slot < threat[4] else ABOVE
        else:
            for slot in range(threat[3], threat[4] + 1):
                bars[slot] |= _ALWAYS if slot > threat[1] else BELOW
    found = 0
    for slot in range(slots):
        for parts in range(4):
            if bars[slot] & (_ALWAYS | parts) == 0 and (parts >> 1) + (parts & 1) <= spare:
                letters[found] = 4 * slot + parts
                found += 1
    return found


@inlined
def _merging_ends(state: Array, letter: int, threats: InternTable) -> tuple[int, int]:
    """Return a low end and a high end, one of which is in any new pair of covering threats.

    Only a slot that closes changes what covers what, by making two ends equal. Of each two, this
    gives the rarer.
    """
    if letter & 3:
        return _NO_END, _NO_END
    slot, lows, highs = letter >> 2, 0, 0
    for number in state[1:]:
        threat = _word(threats, number)
        for at in range(1, len(threat), 2):
            lows += int(threat[at] == slot) - int(threat[at] == slot + 1)
            highs += int(threat[at + 1] == slot) - int(threat[at + 1] == slot - 1)
    return slot + (lows > 0), slot - (highs > 0)


@inlined
def _is_touched(threat: Array, low: int, high: int) -> bool:
    is_touched = False
    for at in range(1, len(threat), 2):
        is_touched |= threat[at] == low or threat[at + 1] == high
    return is_touched


@inlined
def _fate(
    threat: Array, letter: int, placed: int, ending: int, threats: InternTable, word: Array
) -> int:
    """Return the number of what a threat becomes, or GONE."""
    word[0] = ending
    length = narrow(threat, letter >> 2, placed, word, letter >> 1 & 1, letter & 1, 0)
    return GONE if length == GONE else number_of(threats, word, length)


@lean_kernel
def _without_covered(
    settled: int, doubtful: int, threats: InternTable, endings: Endings, room: Room
) -> int:
    """Write as a state the threats found that no other covers, and give its length.

    A threat can cover another only if its first letter may be as high, and its last as low.
    """
    u, found, highs, lows = np.uint64, room.found, room.first_highs, room.last_lows
    for place in range(settled):
        threat = _word(threats, found[place])
        highs[place], lows[place] = threat[2], threat[-2]
    for new in found[doubtful:]:
        threat, is_needed = _word(threats, new), True
        high, low = threat[2], threat[-2]
        for place in range(u(settled)):
            if np.int64(highs[place] - high) * (lows[place] - low) > 0 or found[place] == GONE:
                continue
            answer = relation(found[place], new, threats, endings)
            if answer == COVERS:
                is_needed = False
                break
            if answer == COVERED:
                found[place] = GONE
        if is_needed:
            found[settled], highs[settled], lows[settled] = new, high, low
            settled += 1
    length = 1
    for number in found[:settled]:
        room.state[length] = number
        length += number != GONE
    return length


@inlined
def _sort(numbers: Array) -> None:
    gap = len(numbers) // 2
    while gap:  # Shell's sort.
        for place in range(gap, len(numbers)):
            number, hole = numbers[place], place
            while hole >= gap and numbers[hole - gap] > number:
                numbers[hole], hole = numbers[hole - gap], hole - gap
            numbers[hole] = number
        gap = 1 if gap == 2 else gap * 5 // 11


@lean_kernel
def follow(
    targets: Array,
    letters: Array,
    state: Array,
    spawns: bool,
    longest: int,
    states: InternTable,
    threats: InternTable,
    endings: Endings,
    room: Room,
) -> None:
    """Find the state after each open letter. Unless it `spawns`, a slot closes with no entry.

    Threats of more letters than the `longest` are left out.
    """
    found = room.found
    for i in range(len(letters)):
        letter, slot = letters[i], letters[i] >> 2
        low, high = _merging_ends(state, letter, threats)
        # Those that may be needless are listed from the end, and the others from the start.
        settled, doubtful = 0, len(found)
        for number in state[1:]:
            threat = _word(threats, number)
            placed, shorter, spawn, fate = (
                endings.first[threat[0]],
                endings.rest[threat[0]],
                GONE,
                GONE,
            )
            is_met = spawns and threat[2 * placed + 1] <= slot <= threat[2 * placed + 2]
            if is_met and len(threat) // 2 - 1 <= longest:
                spawn = _fate(threat, letter, placed, shorter, threats, room.threat)
            if len(threat) // 2 <= longest:
                fate = _fate(threat, letter, KEEP, threat[0], threats, room.threat)
            if spawn != GONE:
                doubtful -= 1
                found[doubtful] = spawn
            if fate != GONE and _is_touched(threat, low, high):
                doubtful -= 1
                found[doubtful] = fate
            elif fate != GONE:
                found[settled] = fate
                settled += 1
        length = _without_covered(settled, doubtful, threats, endings, room)
        room.state[0] = state[0] - 1 + (letter >> 1 & 1) + (letter & 1)
        _sort(room.state[1:length])
        targets[i] = number_of(states, room.state, length)


@lean_kernel
def decode(rows: Array, paths: Array, inverts: bool, above: Array, floors: Array) -> None:
    """Turn paths into permutations or their inverses. Two arrays give room for n + 2 numbers.

    `above` links each position to the one with the next higher value, from 0 for the bottom.
    `floors` has the position whose value lies just below each slot.
    """
    for i in range(len(paths)):
        above[0], floors[0], slots = 0, 0, 1
        for position in range(1, paths.shape[1] + 1):
            letter = paths[i, position - 1]
            slot, floor = letter >> 2, floors[letter >> 2]
            above[position] = above[floor]
            above[floor] = position
            if letter & 3 == 0:
                slots -= 1
                for later in range(slot, slots):
                    floors[later] = floors[later + 1]
            elif letter & 3 == ABOVE:
                floors[slot] = position
            elif letter & 3 == ABOVE + BELOW:
                for later in range(slots, slot + 1, -1):
                    floors[later] = floors[later - 1]
                floors[slot + 1] = position
                slots += 1
        position = 0
        for value in range(1, paths.shape[1] + 1):
            position = above[position]
            if inverts:
                rows[i, value - 1] = position
            else:
                rows[i, position - 1] = value
