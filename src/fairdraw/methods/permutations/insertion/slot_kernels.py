"""The compiled loops of `slots`.

A threat is a word as in `graphs.threat_kernels`, with slots for ranks. A state is its number of
slots, and then its threats in increasing order.
"""

from typing import NamedTuple

from fairdraw.engine.tables.intern_kernels import InternTable, number_of
from fairdraw.methods.permutations.graphs.endings import Endings
from fairdraw.methods.permutations.graphs.threat_kernels import (
    GONE,
    KEEP,
    add_threat,
    narrow,
    sort_threats,
)
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel

# A letter is 4 * slot, plus these for the parts of the slot that remain beside the new entry.
BELOW, ABOVE = 2, 1
_ALWAYS, _NO_END = 4, -2
_STRIDE = 2**30 + 40_503  # Above the number of any threat, with no pattern in its low bits.


class Room(NamedTuple):
    """Working space, as int32 arrays but for the last."""

    threat: Array
    state: Array
    untouched: Array
    known: Array  # See `add_threat`.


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
    word = room.state
    for i in range(len(letters)):
        letter, length, untouched = letters[i], 1, 0
        low, high = _merging_ends(state, letter, threats)
        for number in state[1:]:
            threat = _word(threats, number)
            if len(threat) // 2 - 1 > longest:
                continue
            placed, shorter, fate = endings.first[threat[0]], endings.rest[threat[0]], GONE
            if spawns and threat[2 * placed + 1] <= letter >> 2 <= threat[2 * placed + 2]:
                fate = _fate(threat, letter, placed, shorter, threats, room.threat)
            if fate != GONE:
                length = add_threat(word, length, fate, threats, endings, room.known, _STRIDE)
        for number in state[1:]:
            threat = _word(threats, number)
            if len(threat) // 2 > longest:
                continue
            fate = _fate(threat, letter, KEEP, threat[0], threats, room.threat)
            if fate != GONE and _is_touched(threat, low, high):
                length = add_threat(word, length, fate, threats, endings, room.known, _STRIDE)
            elif fate != GONE:
                room.untouched[untouched] = fate
                untouched += 1
        # The untouched threats are compared with the others, and not with each other.
        kept = 0
        for fate in room.untouched[:untouched]:
            length = add_threat(word, length, fate, threats, endings, room.known, _STRIDE)
            if length > 1 and word[length - 1] == fate:
                room.untouched[kept] = fate
                kept += 1
                length -= 1
        for at in range(kept):
            word[length + at] = room.untouched[at]
        word[0] = state[0] - 1 + (letter >> 1 & 1) + (letter & 1)
        sort_threats(word, length + kept)
        targets[i] = number_of(states, word, length + kept)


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
