"""A layered graph, or a whole model, from a step function and a decoder."""

from collections import deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self
from weakref import WeakValueDictionary

import numpy as np

from fairdraw.engine.automata.graph import AutomatonGraph
from fairdraw.engine.automata.recurrence import counts_by_length, lengths_cost
from fairdraw.engine.automata.schedule import Schedule
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.graph import DerivedGraph, GraphSize, Moves, Stretch
from fairdraw.engine.model import Model, Subfamily, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.statistic import Conditions
from fairdraw.methods.steps.rules import Rules
from fairdraw.runtime import budget, prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost
from fairdraw.runtime.memo import cached_property

_SECONDS_TO_MEASURE = 0.1
HOPELESS_STATES = 1e12  # A graph with more is not even worth pricing.


class PathCodec(NamedTuple):
    """The bijection between paths and the rows of objects on n points."""

    n: int
    decode: Callable[[Array], Array]  # From an array of paths to an array of rows.
    # From one row to its path. Paths that are never ranked need none.
    encode: Callable[[Array], Sequence[int]] | None = None


class ExpectedSize(NamedTuple):
    """What exploring is expected to find. `bits` and `gain_limits` must be true bounds."""

    distinct_states: float
    states_in_all_layers: float
    widest: float
    moves_each: float
    bits: float
    gain_limits: tuple[list[int], list[int]]
    work: Cost = Cost(0, 0)  # What a slow step function takes in all.

    @property
    def exploring(self) -> Cost:
        a_move = 1.5 * prices.CALL * (1 + len(self.gain_limits[0]))
        return Cost(
            self.distinct_states * (8 * prices.CALL + self.moves_each * a_move),
            self.distinct_states * (300 + 50 * self.moves_each),
        ).plus(self.work.seconds, self.work.memory)


_in_use: WeakValueDictionary[Hashable, Rules] = WeakValueDictionary()
_recent: deque[Rules] = deque(maxlen=16)  # Pricing asks for the same small graph many times.


def shared(key: Hashable, rules: Rules, expected: ExpectedSize) -> Rules:
    """Return equal rules that are in use, if there are any, so that they are explored only once."""
    rules = _in_use.setdefault(key, rules)
    if expected.exploring.seconds < _SECONDS_TO_MEASURE:
        _recent.append(rules)
    return rules


class StepGraph(DerivedGraph):
    """The paths that some rules spell, whose letters are ints that increase within each state.

    Its size is measured by exploring it. If that is `expected` to take more than a
    moment, it is priced by what is expected, and explored only when it is used.
    """

    has_long_stretches = True

    def __init__(
        self,
        rules: Rules,
        codec: PathCodec,
        expected: ExpectedSize | None = None,
        start_values: tuple[int, ...] | None = None,
    ) -> None:
        self.n, self.length, self._rules, self._codec = codec.n, rules.n, rules, codec
        self.start_values = start_values or (0,) * len(rules.names)
        self._is_brief = bool(expected and expected.exploring.seconds < _SECONDS_TO_MEASURE)
        self._expected = None if self._is_brief else expected

    @cached_property
    def source(self) -> AutomatonGraph:  # type: ignore[override]
        # A brief exploration is part of pricing, whose result must not depend on the limits.
        with budget.within(USUAL_LIMITS if self._is_brief else budget.current_limits()):
            timing, _, _, entries, *_ = self._rules.explored()
            gained = list(map(self._rules.gained, self._rules.names))
        schedule = Schedule(timing, self.length)
        return AutomatonGraph(timing, schedule, self.length, entries, gained, reads_entries=True)

    def states(self, step: int) -> int:
        return self.source.states(step)

    def moves(self, step: int) -> Moves:
        return self.source.moves(step)

    def stretch(self, first: int, last: int) -> Stretch:
        return self.source.stretch(first, last)

    def ends(self) -> Array:
        return self.source.ends()

    def rows_of(self, paths: Array) -> Array:
        return self._codec.decode(paths).astype(np.int32, copy=False)

    def path_of(self, row: Array) -> Sequence[int]:
        assert self._codec.encode
        return self._codec.encode(row)

    def formula(self) -> CountPlan | None:
        return None if self._expected else self.source.formula()

    def counts_by_length(self) -> CountPlan:
        """Plan the number of paths of each length up to this one's."""
        size = self.size_in_stretches()
        cost = lengths_cost(self.length, size.widest, size.widest * size.slots, size.bits)
        return CountPlan(
            cost.plus(size.seconds, size.overhead),
            lambda: counts_by_length(self.source.timing, self.length),
        )

    def gain_limits(self) -> tuple[list[int], list[int]]:
        return self._expected.gain_limits if self._expected else self.source.gain_limits()

    def gain_units(self) -> list[int]:
        return [1] * len(self.start_values)

    def gain_bounds(self) -> Array:
        limits = np.array(self.gain_limits(), np.int64)[:, None]
        return np.broadcast_to(limits, (2, self.length, len(self.start_values)))

    def size(self) -> GraphSize:
        if not self._expected:
            return self.source.size()
        size = self.size_in_stretches()
        seconds = (
            size.seconds
            + size.states * size.slots * 8 * prices.KERNEL_STEP
            + self.length * 10 * prices.CALL
        )
        return size._replace(move_bytes=12 * size.slots, seconds=seconds)

    def size_in_stretches(self) -> GraphSize:
        if not self._expected:
            return self.source.size_in_stretches()
        _, states, widest, moves, bits, *_ = self._expected
        seconds, memory, *_ = self._expected.exploring
        return GraphSize(bits, bits / 2, bits / 2, widest, states, moves, 0, memory, seconds)


@dataclass(frozen=True)
class StepModel(Subfamily):
    """The objects of the family `within` that a step function spells, with one letter a point.

    `moves`, `start`, `end` and `gains` are as for `Words`, whose letters must here be increasing
    ints. Statistics with no gain are still right, but are counted by listing.
    """

    within: Model
    moves: Callable[[Any], Any]
    start: Hashable
    decode: Callable[[list[int]], Sequence[int]]  # From a word to its row.
    encode: Callable[[list[int]], Sequence[int]]
    end: Any = None
    gains: Mapping[str, Callable[[Any, int], int]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        self.__dict__.update(n=self.within.n)

    @property
    def whole(self) -> Model:
        return self.within

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"n": self.n}

    def resized(self, n: int) -> Self:
        return replace(self, within=self.within.resized(n))

    def support(self, statistic: str) -> Support:
        return super().support(statistic)._replace(is_additive=statistic in self.gains)

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        def decode(paths: Array) -> Array:
            return np.array(list(map(self.decode, paths.tolist()))).reshape(paths.shape)

        gains = {name: self.gains[name] for name in statistics}
        rules = Rules(self.n, self.moves, self.start, self.end, gains)
        codec = PathCodec(self.n, decode, lambda row: self.encode(row.tolist()))
        return [Paths(StepGraph(rules, codec), statistics)]
