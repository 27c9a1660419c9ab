"""How large a graph of threats is. A small one is explored, and a large one is extrapolated.

Everything here counts steps and not seconds, so every machine comes to the same answer.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from fairdraw.methods.permutations.graphs.exploration import (
    STEPS_A_LAYER,
    Avoidance,
    Exploration,
    Extent,
)
from fairdraw.methods.permutations.graphs.guide import NoGraphError
from fairdraw.methods.permutations.symmetries import Symmetry
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.objects.patterns import Vincular
from fairdraw.runtime import prices
from fairdraw.runtime.budget import check_clock
from fairdraw.runtime.jit import compiled_only

SECONDS_A_STEP = 10 * prices.KERNEL_STEP
_STEPS_TO_MEASURE = 5 * 10**6
_STEPS_TO_EXTRAPOLATE = 6 * 10**7
_STEPS_TO_COMPARE = 2 * 10**6
_FARTHEST_FROM_PROBES = 400  # A job within this factor of the short probes gets no longer ones.
_LARGEST_MEASURED = 100
_SMALLEST_COMPARED = 11
_MARGIN = 1.2
_BOUNDLESS = Extent(*[1e300] * len(Extent._fields))


@lru_cache(maxsize=1)
def _explored(rules: Avoidance, n: int, most_steps: int) -> Exploration | None:
    try:
        guide = rules.guide.graph(n).size()
    except NoGraphError:
        return None
    if guide.states > most_steps / 10 or guide.seconds > 3 * most_steps * SECONDS_A_STEP:
        return None
    exploration = Exploration(rules, n)
    for _ in exploration.run():
        if exploration.extent.steps > most_steps:
            return None
        check_clock("sizing the graph")
    return exploration


def explored_if_small(rules: Avoidance, n: int) -> Exploration | None:
    """Return the exploration of a small graph, which has usually just been made to size it."""
    is_small = n <= _LARGEST_MEASURED and _measured(rules, n, _STEPS_TO_MEASURE)
    return _explored(rules, n, _STEPS_TO_MEASURE) if is_small else None


@lru_cache(maxsize=4096)
def _measured(rules: Avoidance, n: int, most_steps: int) -> tuple[Extent, bool] | None:
    """Return the extent and whether any path ends, or None if that takes too many steps."""
    exploration = _explored(rules, n, most_steps)
    return (exploration.extent, exploration.sizes[-1] > 0) if exploration else None


def _probes(rules: Avoidance, most_steps: int) -> dict[int, tuple[Extent, bool]]:
    """Measure the graph at growing sizes, as far as that takes few enough steps."""
    found, n = {}, (shortest := min(map(len, rules.classical)))
    with compiled_only():
        while measured := _measured(rules, n, most_steps):
            found[n] = measured
            n += 1 + (n - shortest) // 10 + (n - shortest) // 40 * 3
    return found


def _extrapolated(rules: Avoidance, n: int, most_steps: int) -> Extent:
    """Extrapolate the extent, taking each measure to be a power of n times an exponential."""
    probes = _probes(rules, most_steps)
    if larger := [size for size in probes if size >= n]:
        return probes[larger[0]][0]
    if len(probes) < 3:
        return _BOUNDLESS
    # Every other size, because some graphs grow unevenly from odd sizes to even ones.
    sizes = np.array(list(probes)[-5::2] if len(probes) >= 7 else list(probes)[-3:])
    extents = np.array([probes[size][0] for size in sizes], float)
    extents[:, -1] -= sizes * STEPS_A_LAYER  # They would make a power look like an exponential.
    logs = np.log(extents)
    steps, log_steps = np.diff(sizes), np.diff(np.log(sizes))
    rates, powers = np.linalg.solve(np.column_stack([steps, log_steps]), np.diff(logs, axis=0))
    powers = np.where(rates > 0, powers, (logs[2] - logs[1]) / log_steps[1])
    beyond = min(n, 10**18)
    growth = rates.clip(min=0) * (beyond - sizes[2]) + powers * np.log(beyond / sizes[2])
    states, widest, cells, _, work = (_MARGIN * np.exp(logs[2] + growth.clip(0, 400))).tolist()
    # Buffers grow in jumps, so their past sizes mislead. The states set their size in the end.
    working = probes[sizes[2]][0].working_bytes + 150 * widest + 8 * cells / beyond
    return Extent(states, widest, cells, working, work + beyond * STEPS_A_LAYER)


def extent_of(rules: Avoidance, n: int) -> Extent:
    if n <= _LARGEST_MEASURED and (measured := _measured(rules, n, _STEPS_TO_MEASURE)):
        return measured[0]
    rough = _extrapolated(rules := _at_any_size(rules), n, _STEPS_TO_COMPARE)
    is_near = rough.steps <= _STEPS_TO_COMPARE * _FARTHEST_FROM_PROBES
    return rough if is_near else _extrapolated(rules, n, _STEPS_TO_EXTRAPOLATE)


def rough_seconds(patterns: Patterns, n: int) -> float:
    """Estimate the exploration from the short probes alone."""
    return _extrapolated(Avoidance(patterns), n, _STEPS_TO_COMPARE).steps * SECONDS_A_STEP


def _at_any_size(rules: Avoidance) -> Avoidance:
    """Replace a descent set by counting the descents, which takes as many states or more."""
    if (guide := rules.guide).descent_set is None:
        return rules
    statistics = tuple(dict.fromkeys([*guide.statistics, "descents"]))
    return rules._replace(guide=guide._replace(descent_set=None, statistics=statistics))


def is_smaller(rules: Avoidance, other: Avoidance, n: int) -> bool:
    """Tell whether the graph of some rules is clearly quicker to explore than that of others."""
    if n < _SMALLEST_COMPARED:
        return False
    theirs = _extrapolated(_at_any_size(other), n, _STEPS_TO_COMPARE).steps
    return theirs > _STEPS_TO_EXTRAPOLATE and extent_of(rules, n).steps < theirs


def dies_out(rules: Avoidance, n: int) -> bool:
    """Tell whether some size up to n has no member.

    The start of a member is one, so then n has none.
    """
    probes = _probes(rules, _STEPS_TO_EXTRAPOLATE)
    return any(size <= n and not has_members for size, (_, has_members) in probes.items())


def cheapest_symmetry(
    patterns: tuple[Any, ...], n: int, statistics: Sequence[str] = ()
) -> Symmetry:
    """Return the symmetry that keeps the statistics and whose image has the smallest graph."""
    may_invert = not any(isinstance(pattern, Vincular) for pattern in patterns)
    if n < _SMALLEST_COMPARED:
        return Symmetry()
    images: dict[Patterns, Symmetry] = {}
    for symmetry in (Symmetry(*each) for each in product((False, True), repeat=3)):
        if all(map(symmetry.keeps, statistics)) and (may_invert or not symmetry.inverse):
            images.setdefault(symmetry.of_patterns(patterns), symmetry)
    if len(images) == 1:
        return Symmetry()
    return images[
        min(images, key=lambda p: _extrapolated(Avoidance(p), n, _STEPS_TO_COMPARE).cells)
    ]
