"""How large the graph of an insertion encoding is, from explorations at small sizes.

Everything here counts steps and not seconds, so every machine comes to the same answer.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from fairdraw.engine.automata.explorer import explore
from fairdraw.methods.permutations.insertion.slots import OutOfStepsError
from fairdraw.methods.permutations.insertion.steps import (
    DIRECTIONS,
    GAINS,
    Reading,
    State,
    Steps,
)
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.runtime import prices

_EFFORTS = 8e6, 4e7, 1.5e8  # The steps of a probe, in each round.
_WORTH_MORE_EFFORT = 25  # A job of so many times the last effort gets another round.
_STEPS_A_MOVE = 1500
_HIGHEST_DEGREE = 4.5  # States that grow faster than this power of n are taken to be exponential.
_FAR_APART = 30  # A direction that seems so many times as costly as another is not tried further.
_MARGIN = 1.2
_SMALL = 32


class Extent(NamedTuple):
    """How large a graph is, and how much work it is to explore."""

    steps: float
    states: float
    moves: float
    nbytes: float


_BOUNDLESS = Extent(*[1e300] * len(Extent._fields))


class _Probes(NamedTuple):
    by_size: dict[int, Extent]
    is_finite: bool  # Whether the last is the whole graph.


@lru_cache(maxsize=1024)
def _probes(reading: Reading, most_steps: float) -> _Probes:
    """Measure the graph at growing sizes, as far as that takes few enough steps."""
    slots, found = reading.slots(), dict[int, Extent]()
    n = max(map(len, reading.patterns)) // 2 * 2
    walked = 0.0  # Each size finds only its new states, but walks over all of them.
    while True:
        steps = Steps(reading, slots, n)
        slots.most_steps = most_steps - walked
        try:
            automaton, _ = explore([State()], steps.moves)
        except OutOfStepsError:
            return _Probes(found, False)
        moves = len(automaton.targets)
        walked += _STEPS_A_MOVE * moves
        work = slots.steps + _STEPS_A_MOVE * moves
        found[n] = Extent(work, len(automaton.depths), max(1, moves), slots.nbytes)
        if not steps.is_cut_short:
            return _Probes(found, True)
        n += 2 + n // 10 * 2


def _extrapolated(reading: Reading, n: int, most_steps: float) -> Extent:
    by_size, is_finite = _probes(reading, most_steps)
    for size, extent in by_size.items():
        if size >= n or (is_finite and size == max(by_size)):
            return extent
    if len(by_size) < 2:
        return _BOUNDLESS
    earlier, last = list(by_size)[-2:]
    pairs = zip(by_size[earlier], by_size[last], strict=True)
    steps, states, moves, _ = [math.log(new / old) for old, new in pairs]
    beyond, log_step = min(n, 10**18), math.log(last / earlier)
    if states / log_step > _HIGHEST_DEGREE:
        distance = (beyond - last) / (last - earlier)
    else:
        distance = math.log(beyond / last) / log_step
    logs = steps, states, moves, steps
    return Extent(
        *(
            _MARGIN * measure * math.exp(min(400, log * distance))
            for measure, log in zip(by_size[last], logs, strict=True)
        )
    )


def best_reading(
    patterns: Patterns, statistics: tuple[str, ...], n: int, rival: Callable[[], float]
) -> tuple[Reading, Extent] | None:
    """Return the direction with the smallest graph, among those that tell these statistics.

    Return None if there is none, or if exploring takes more seconds than those of a `rival`.
    """
    by_image: dict[object, Reading] = {}
    for direction in DIRECTIONS:
        if all((name, direction) in GAINS for name in statistics):
            image = direction if statistics else direction.of_patterns(patterns)
            by_image.setdefault(image, Reading(patterns, direction, statistics))
    readings = list(by_image.values())
    if not readings:
        return None
    for effort in _EFFORTS:
        extents = {reading: _extrapolated(reading, n, effort) for reading in readings}
        best = min(readings, key=extents.__getitem__)
        least, worth_more = extents[best].steps, _WORTH_MORE_EFFORT * effort
        # At a small n the rival may be quick too, and a short probe can miss exponential growth.
        if least < (worth_more if n > _SMALL else worth_more / 4):
            return best, extents[best]
        if rival() < worth_more * prices.KERNEL_STEP:
            return None
        if n <= _SMALL and rival() < least * prices.KERNEL_STEP:  # So near, the estimate will hold.
            return None
        readings = [each for each in readings if extents[each].steps <= _FAR_APART * least]
    return (best, extents[best]) if least * prices.KERNEL_STEP < rival() else None
