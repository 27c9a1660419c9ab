"""The compiled loops of `exploration`, of which `insertion` shares those on single threats.

A threat is a word: its ending, then the lowest and the highest rank for each of its letters, in
order of value. A state is a word too: the state of the guide, then its threats in increasing order.
"""

import numpy as np

from fairdraw.engine.graph import NOWHERE, Moves
from fairdraw.engine.tables.intern_kernels import InternTable, number_of
from fairdraw.methods.permutations.graphs.endings import Endings
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, lean_kernel

GONE, FATAL = -1, -2  # A threat that no longer fits, and one that cannot be escaped.
KEEP = -1
COVERS, COVERED = 1, 2


@inlined
def narrow(
    threat: Array, rank: int, placed: int, word: Array, below: int, above: int, apart: int
) -> int:
    """Write the intervals that are left when `rank` is used, as the letter `placed` or as none.

    A slot may leave a part `below` and a part `above` the new entry, and a single value leaves
    neither. Letters must be `apart` by 1 among values, but may share a slot.

    Gives the length of the word, or GONE if some letter has no room.
    """
    end, shift = 1, below + above - 1
    for letter in range(len(threat) // 2):
        if letter == placed:
            continue
        low, high = threat[2 * letter + 1], threat[2 * letter + 2]
        low, high = low + shift * (low > rank), high + shift * (high >= rank)
        if letter < placed:
            high = min(high, rank + below - 1)
        elif placed != KEEP:
            low = max(low, rank + below)
        if end > 1:
            low = max(low, word[end - 2] + apart)
        word[end], word[end + 1] = low, high
        end += 2
    for at in range(end - 1, 0, -2):
        if at < end - 1:
            word[at] = min(word[at], word[at + 2] - apart)
        if word[at] < word[at - 1]:
            return GONE
    return end


@lean_kernel
def advance_threats(
    fates: Array,
    chosen: Array,
    threats: InternTable,
    following: InternTable,
    endings: Endings,
    word: Array,
) -> None:
    """Fill `fates`, int32[threat, (what it becomes, the shorter one that it spawns), rank]."""
    for number in chosen:
        threat = threats.items[threats.starts[number] : threats.starts[number + 1]]
        first = endings.first[threat[0]]
        for rank in range(fates.shape[2]):
            for spawns in range(2):
                fate = GONE
                # A threat whose first letter is glued lasts for one move only.
                lasts = endings.glues[threat[0]] & 1 == 0
                if threat[2 * first + 1] <= rank <= threat[2 * first + 2] if spawns else lasts:
                    word[0] = endings.rest[threat[0]] if spawns else threat[0]
                    length = narrow(threat, rank, first if spawns else KEEP, word, 0, 0, 1)
                    if length != GONE:
                        is_fatal = length == 1 or (length == 3 and endings.glues[word[0]] == 0)
                        fate = FATAL if is_fatal else number_of(following, word, length)
                fates[number, spawns, rank] = fate


@inlined
def _confines(outer: Array, inner: Array, subset: int) -> bool:
    """Tell whether some letters of `inner`, given as bits or -1 for all, lie within `outer`'s."""
    at = 1
    for letter in range(len(inner) // 2):
        if subset >> min(letter, 62) & 1:
            if inner[2 * letter + 1] < outer[at] or inner[2 * letter + 2] > outer[at + 1]:
                return False
            at += 2
    return True


@inlined
def _covers(threat: Array, other: Array, endings: Endings) -> bool:
    """Tell whether `other` is needless, because each of its occurrences holds `threat`."""
    shape, glue = endings.shapes[threat[0]], endings.glues[threat[0]]
    if len(threat) >= len(other):
        is_alike = shape == endings.shapes[other[0]] and glue & ~endings.glues[other[0]] == 0
        return is_alike and _confines(threat, other, -1)
    for subset in range(min(endings.parts.shape[1], 1 << min(len(other) // 2, 62))):
        part = endings.parts[other[0], subset]
        if part[0] == shape and glue & ~part[1] == 0 and _confines(threat, other, subset):
            return True
    return False


@lean_kernel
def relation(number: int, other: int, threats: InternTable, endings: Endings) -> int:
    """Return COVERS if the first covers the other, COVERED for the reverse, or else 0."""
    items, starts = threats.items, threats.starts
    one, two = items[starts[number] : starts[number + 1]], items[starts[other] : starts[other + 1]]
    return COVERS if _covers(one, two, endings) else COVERED * _covers(two, one, endings)


@inlined
def _add_threat(
    word: Array,
    length: int,
    new: int,
    threats: InternTable,
    endings: Endings,
    known: Array,
) -> int:
    """Keep the threats of a state with none that another covers. Gives its length.

    `known` keeps the latest relations, as four times the pair plus the answer.
    """
    u, kept, is_needed, line = np.uint64, 1, 1, new * threats.used[0]
    for i in range(1, length):
        old = word[u(i)]
        pair, place = line + old, u((line + old) & len(known) - 1)
        if known[place] >> 2 != pair:
            known[place] = 4 * pair + relation(old, new, threats, endings)
        word[u(kept)] = old
        kept += known[place] & COVERED == 0
        is_needed &= known[place] & COVERS == 0
    word[u(kept)] = new
    return kept + is_needed


@inlined
def _sort_threats(word: Array, length: int) -> None:
    """Sort a state's threats, with no branch that depends on them."""
    for last in range(2, length):
        carried = word[np.uint64(last)]
        for i in range(np.uint64(1), np.uint64(last)):
            word[i], carried = min(word[i], carried), max(word[i], carried)
        word[np.uint64(last)] = carried


@inlined
def _mark_fatal(line: Array, state: Array, fates: Array) -> None:
    """Put FATAL in a state's line of targets wherever one of its threats has it."""
    for i in range(1, len(state)):
        own = fates[np.uint64(state[i])]
        for rank in range(np.uint64(len(line))):
            line[rank] = FATAL if min(own[0, rank], own[1, rank]) == FATAL else line[rank]


@lean_kernel
def _is_doomed(word: Array, length: int, threats: InternTable, directions: Array) -> bool:
    """Tell whether a rising and a falling threat share too many values, by Erdős and Szekeres.

    Such a state has no completion, but would otherwise have many descendants.
    """
    items, starts = threats.items, threats.starts
    for rising in word[1:length]:
        if directions[items[starts[rising]]] <= 0:
            continue
        for falling in word[1:length]:
            if directions[items[starts[falling]]] >= 0:
                continue
            low, high, most = 0, 2**31, 1
            for number in (rising, falling):
                # Any letters between these two ranks lie within their intervals.
                last = (starts[number + 1] - starts[number]) // 2 - 1
                low = max(low, items[starts[number + 1] - 2] - last)
                high, most = min(high, items[starts[number] + 2] + last), most * last
            if high - low >= most:
                return True
    return False


@lean_kernel
def advance_states(
    targets: Array,
    kinds: Array,
    states: InternTable,
    guide: Moves,
    fans_out: bool,
    fates: Array,
    threats: InternTable,
    endings: Endings,
    first: int,
    last: int,
    following: InternTable,
    known: Array,
    word: Array,
) -> int:
    """Fill the lines `first` to `last` of targets and kinds: int32[state, rank].

    `threats` are those of the following layer. Gives the steps taken, roughly.
    """
    u, steps = np.uint64, 0
    can_be_doomed = endings.directions.min() < 0 < endings.directions.max()
    for number in range(first, last):
        state, line = (
            states.items[states.starts[number] : states.starts[number + 1]],
            targets[number],
        )
        _mark_fatal(line, state, fates)
        for slot in range(guide.targets.shape[1]):
            letter = guide.letters[state[0] % len(guide.letters), slot]
            width = guide.widths[state[0] % len(guide.widths), slot]
            for rank in range(letter, letter + width):
                if line[u(rank)] == FATAL:
                    continue
                word[0], length = guide.targets[state[0], slot] + (rank - letter) * fans_out, 1
                for spawns in range(1, -1, -1):
                    for i in range(1, len(state)):
                        new = fates[u(state[u(i)]), u(spawns), u(rank)]
                        if new != GONE:
                            length = _add_threat(word, length, new, threats, endings, known)
                            steps += length
                steps += 20
                if can_be_doomed and _is_doomed(word, length, threats, endings.directions):
                    continue
                _sort_threats(word, length)
                line[u(rank)] = number_of(following, word, length)
                if len(kinds):
                    kinds[number, rank] = guide.kinds[state[0] % len(guide.kinds), slot]
        for rank in range(u(len(line))):
            line[rank] = NOWHERE if line[rank] == FATAL else line[rank]
    return steps
