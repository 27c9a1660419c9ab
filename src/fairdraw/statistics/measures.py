"""Statistics by name. Each maps an array of rows to one number a row."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from fairdraw.errors import TooLargeError
from fairdraw.objects.diagrams import isolated_points, lengthen_arcs
from fairdraw.objects.kinds import KINDS
from fairdraw.objects.patterns import Pattern, occurrence_starts, parse_pattern
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import Array, as_list, brief
from fairdraw.runtime.threads import in_slices

Measure = Callable[[Array], Array]
Statistic = str | Callable[[Any], float]
Statistics = Statistic | Iterable[Statistic] | Mapping[str, Statistic] | None


def _compiled(name: str, rows: Array) -> Array:
    from fairdraw.statistics import measure_kernels

    return getattr(measure_kernels, name)(rows)


def _points(rows: Array) -> Array:
    return np.arange(1, rows.shape[1] + 1, dtype=np.int32)


def _occurrences(pattern: Pattern, rows: Array) -> Array:
    return occurrence_starts(rows, pattern).sum(axis=1)


def _peaks(rows: Array) -> Array:
    return ((rows[:, :-2] < rows[:, 1:-1]) & (rows[:, 1:-1] > rows[:, 2:])).sum(axis=1)


def _fixed_points(rows: Array) -> Array:
    return (rows == _points(rows)).sum(axis=1)


def _arcs(rows: Array) -> Array:
    return (rows > 0).sum(axis=1)


def _blocks(rows: Array) -> Array:
    return (rows <= _points(rows)).sum(axis=1)


def _singletons(rows: Array) -> Array:
    return isolated_points(rows).sum(axis=1)


def _lengths(rows: Array) -> Array:
    return (rows - _points(rows)).clip(min=0)


def _mean_arc_length(rows: Array) -> Array:
    return _lengths(rows).sum(axis=1) / _arcs(rows).clip(min=1)


def _longest_arc(rows: Array) -> Array:
    return _lengths(rows).max(axis=1, initial=0)


def _shortest_arc(rows: Array) -> Array:
    shortest = _lengths(rows).min(axis=1, initial=rows.shape[1], where=rows > 0)
    return np.where(rows.any(axis=1), shortest, 0)


def _stacks(rows: Array) -> Array:
    """Every arc but those directly under another starts a stack."""
    return _arcs(rows) - ((rows[:, 1:] > 0) & (rows[:, :-1] == rows[:, 1:] + 1)).sum(axis=1)


def _crossing_pairs(rows: Array) -> Array:
    return _compiled("overlapping_pairs", rows) - _compiled("inversions", rows)


def _crossing_number(rows: Array) -> Array:
    if (found := _compiled("crossing_number", rows)).min() < 0:
        raise TooLargeError("a diagram has too many huge crossings to find the largest")
    return found


def _of_partition(measure: Measure, braids: Array) -> Array:
    return measure(lengthen_arcs(braids, 1))


_OF_DIAGRAMS: dict[str, Measure] = {
    "blocks": _blocks,
    "singletons": _singletons,
    "arcs": _arcs,
    "largest_block": partial(_compiled, "largest_block"),
    "mean_arc_length": _mean_arc_length,
    "shortest_arc": _shortest_arc,
    "longest_arc": _longest_arc,
    "crossing_pairs": _crossing_pairs,
    "nesting_pairs": partial(_compiled, "inversions"),
    "crossing_number": _crossing_number,
    "nesting_number": partial(_compiled, "nesting_number"),
    "stacks": _stacks,
}
BUILT_IN: dict[str, dict[str, Measure]] = {
    "permutation": {
        "descents": partial(_occurrences, (1, 0)),
        "peaks": _peaks,
        "inversions": partial(_compiled, "inversions"),
        "fixed_points": _fixed_points,
        "cycles": partial(_compiled, "cycles"),
        "longest_increasing": partial(_compiled, "increasing_length"),
    },
    "partition": _OF_DIAGRAMS,
    "matching": _OF_DIAGRAMS,
    "braid": {
        **_OF_DIAGRAMS,
        "crossing_pairs": partial(_of_partition, _crossing_pairs),
        "crossing_number": partial(_of_partition, _crossing_number),
        "loops": _fixed_points,
    },
}


class OwnFunction:
    """A user's function of one object."""

    def __init__(self, kind: str, function: Callable[[Any], float]) -> None:
        self._kind, self._function = kind, function

    def __call__(self, rows: Array) -> Array:
        return np.array([self.of(KINDS[self._kind]._of(row)) for row in rows], object)

    def of(self, structure: Structure) -> float:
        value: Any = self._function(structure)
        if isinstance(value, int | np.integer | np.bool_):
            value = int(value)
        elif isinstance(value, Real):
            value = float(value)
        else:
            raise TypeError(f"a statistic must give a number, not {brief(value)}")
        if not abs(value) < 1e150:
            raise ValueError(f"a statistic must be finite and below 1e150, not {brief(value)}")
        return value


def measures_for(kind: str, statistics: Statistics) -> dict[str, Measure]:
    if statistics is None:
        return BUILT_IN[kind]
    if isinstance(statistics, Mapping):
        return {str(name): _measure_for(kind, chosen) for name, chosen in statistics.items()}
    single = isinstance(statistics, str) or callable(statistics)
    measures = {}
    for chosen in [statistics] if single else as_list("statistics", statistics):
        name = chosen if isinstance(chosen, str) else getattr(chosen, "__name__", "statistic")
        if name in measures and not isinstance(chosen, str):
            raise ValueError(f"two statistics are called {name}; name them in a dictionary")
        measures[name] = _measure_for(kind, chosen)
    return measures


def _measure_for(kind: str, statistic: Any) -> Measure:
    if callable(statistic):
        return OwnFunction(kind, statistic)
    if not isinstance(statistic, str):
        raise TypeError(f"a statistic is a name or a function, not {brief(statistic)}")
    if kind == "permutation" and statistic.startswith("occurrences:"):
        return partial(_occurrences, parse_pattern(statistic.partition(":")[2]))
    if measure := BUILT_IN[kind].get(statistic.replace("-", "_")):
        return measure
    names = [*BUILT_IN[kind], *["occurrences:PATTERN"] * (kind == "permutation")]
    raise ValueError(f"a {kind} has no statistic {brief(statistic)}; it has {', '.join(names)}")


def values_of(measure: Measure, rows: Array, workers: int) -> Array:
    """`measure(rows)` on several threads, unless it is the user's and may not be safe there."""
    if isinstance(measure, OwnFunction):
        return measure(rows)
    parts: dict[int, Array] = {}
    in_slices(
        lambda part: parts.update({part.start: measure(rows[part])}),
        len(rows),
        rows.shape[1],
        workers,
    )
    return np.concatenate([parts[start] for start in sorted(parts)])


def measure(structure: Structure, statistics: Statistics = None) -> dict[str, float]:
    """The statistics of one object, by name: all built-in ones, unless some are chosen.

    >>> import fairdraw as fd
    >>> fd.measure(fd.Permutation([2, 4, 1, 3]), ["inversions", "occurrences:231"])
    {'inversions': 3, 'occurrences:231': 1}
    """
    if not isinstance(structure, Structure):
        raise TypeError(f"expected a permutation or a diagram, not {brief(structure)}")
    return apply(measures_for(structure.kind, statistics), structure)


def apply(measures: dict[str, Measure], structure: Structure) -> dict[str, float]:
    rows = structure.to_array()[None]
    return {
        name: m.of(structure) if isinstance(m, OwnFunction) else values_of(m, rows, 1).tolist()[0]
        for name, m in measures.items()
    }
