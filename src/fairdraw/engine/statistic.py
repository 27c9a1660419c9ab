"""Statistics, as a kind of object knows them: by name, with a way to measure each."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairdraw.engine.values import Values
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array

Measure = Callable[[Array], Array]  # From an array of rows to one number a row.
Conditions = Mapping[str, Values]
Weights = Mapping[str, Fraction]


class Affine(NamedTuple):
    """A statistic that is `scale` times another, plus `offset`."""

    name: str
    scale: int = 1
    offset: int = 0


class Statistic(NamedTuple):
    """What is true of a statistic in every family. `model.Support` holds what one family adds."""

    measure: Measure
    is_whole: bool = True
    is_on_request: bool = False  # Whether it is left out when no statistic is named.


class WithArgument(NamedTuple):
    """Statistics with names such as `occurrences:132`."""

    placeholder: str
    spelling: Callable[[str], str]  # The one way to write an argument.
    row: Callable[[str], Statistic]


class StatisticTable(dict[str, Statistic]):
    """The statistics of one kind of object, by name."""

    def __init__(self, kind: str, rows: Mapping[str, Statistic], **others: WithArgument) -> None:
        super().__init__(rows)
        self._kind, self._others = kind, others
        self.aliases: dict[str, str] = {}  # Further names that a user may give.

    def __missing__(self, name: str) -> Statistic:
        prefix, _, argument = name.partition(":")
        return self._others[prefix].row(argument)

    def standard_name(self, spelled: object) -> str:
        if not isinstance(spelled, str):
            raise TypeError(f"expected the name of a statistic, not {brief(spelled)}")
        prefix, colon, argument = spelled.partition(":")
        if colon and prefix in self._others:
            return f"{prefix}:{self._others[prefix].spelling(argument)}"
        for name in (spelled, spelled.replace("-", "_"), self.aliases.get(spelled, "")):
            if name in self:
                return name
        names = [*self, *(f"{name}:{each.placeholder}" for name, each in self._others.items())]
        listed = ", ".join(names) or "none"
        raise ValueError(f"a {self._kind} has no statistic {brief(spelled)}; it has {listed}")


def passing_all(tests: Iterable[Measure], rows: Array) -> Array:
    """Tell which rows pass every test, giving each test only the rows that are still in play."""
    passed = np.ones(len(rows), bool)
    for test in tests:
        if not passed.any():
            break
        in_play = rows if passed.all() else rows[passed]
        passed[passed.copy()] = test(in_play)
    return passed
