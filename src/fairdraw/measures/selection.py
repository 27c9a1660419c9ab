"""The statistics that a user asks for: built-in ones by name, and the user's own functions."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fairdraw.engine.statistic import Measure
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import KINDS, kind_of_object
from fairdraw.objects.members import Stored, as_object
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import as_list, brief, is_hashable
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import watched
from fairdraw.runtime.memo import SameAfterPickling
from fairdraw.runtime.threads import in_slices

NameOrFunction = str | Callable[[Any], float]
Statistics = NameOrFunction | Iterable[NameOrFunction] | Mapping[str, NameOrFunction] | None


def name_of(function: object) -> str:
    return getattr(function, "__name__", "function")


class OwnFunction(SameAfterPickling):
    """A user's function of one object, as a measure whose values are numbers."""

    def __init__(self, kind: Kind, function: Callable[[Any], Any]) -> None:
        super().__init__()
        self._kind, self._function = kind, function

    def __call__(self, rows: Array) -> Array:
        values = map(self.of, map(self._kind.member, rows))
        return np.fromiter(watched(name_of(self._function), values), object, len(rows))

    def of(self, structure: Any) -> Any:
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


class OwnCondition(OwnFunction):
    def of(self, structure: Any) -> bool:
        return bool(self._function(structure))


class OwnKey(OwnFunction):
    """A user's function whose values are the keys of a count, and so need only be hashable."""

    def of(self, structure: Any) -> Any:
        value = self._function(structure)
        if not is_hashable(value):
            raise TypeError(
                f"a function to count by must give a hashable value, not {brief(value)}"
            )
        return value.item() if isinstance(value, np.generic) else value


def statistics_for(kind: Kind, statistics: Statistics) -> dict[str, NameOrFunction]:
    """Return each chosen statistic, under the name that its results will have."""
    if statistics is None:
        return {name: name for name, row in kind.statistics.items() if not row.is_on_request}
    if isinstance(statistics, Mapping):
        return {str(name): chosen for name, chosen in statistics.items()}
    if isinstance(statistics, str) or callable(statistics):
        statistics = [statistics]
    named: dict[str, Any] = {}
    for chosen in as_list("statistics", statistics):
        name = chosen if isinstance(chosen, str) else getattr(chosen, "__name__", "statistic")
        if name in named and not isinstance(chosen, str):
            raise ValueError(f"two statistics are called {name}; name them in a dictionary")
        named[name] = chosen
    return named


def measures_for(kind: Kind, statistics: Statistics) -> dict[str, Measure]:
    return {
        name: _measure_for(kind, each) for name, each in statistics_for(kind, statistics).items()
    }


def _measure_for(kind: Kind, statistic: Any) -> Measure:
    if callable(statistic):
        return OwnFunction(kind, statistic)
    if not isinstance(statistic, str):
        raise TypeError(f"a statistic is a name or a function, not {brief(statistic)}")
    return kind.statistics[kind.statistics.standard_name(statistic)].measure


def values_of(measure: Measure, rows: Array, workers: int) -> Array:
    """Measure rows on several threads, unless the measure is the user's own function."""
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


@progress.waited_for("measuring")
def measure(structure: Stored | str, statistics: Statistics = None) -> dict[str, float]:
    """Return the statistics of one object, by name: all built-in ones, unless some are chosen.

    A word or a str has `runs` and `longest_run`. A str is otherwise an RNA in dot-bracket.

    >>> import fairdraw as fd
    >>> fd.measure(fd.Permutation([2, 4, 1, 3]), ["inversions", "occurrences:231"])
    {'inversions': 3, 'occurrences:231': 1}
    """
    statistics = list(statistics) if isinstance(statistics, Iterator) else statistics
    member = _meant_by(structure, statistics) if isinstance(structure, str) else structure
    return measured(kind_of_object(member).around(member), member, statistics)


def _meant_by(text: str, statistics: Statistics) -> Stored:
    """Take a str as a string if its runs are asked for, or if it is only unpaired letters."""
    of_strings = KINDS["string"].statistics
    asked = statistics_for(KINDS["matching"], statistics).values()
    if any(isinstance(each, str) and each.replace("-", "_") in of_strings for each in asked):
        return text
    try:
        return as_object(text)
    except ValueError:
        if text.isalnum() and not (statistics and any(isinstance(each, str) for each in asked)):
            return text
        raise


def measured(kind: Kind, member: Any, statistics: Statistics) -> dict[str, float]:
    rows, measures = kind.row(member)[None], measures_for(kind, statistics)
    return {
        name: m.of(member) if isinstance(m, OwnFunction) else values_of(m, rows, 1).tolist()[0]
        for name, m in measures.items()
    }
