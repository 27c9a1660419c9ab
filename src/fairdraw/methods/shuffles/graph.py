"""The orders of a few distinct items, as a graph whose states are the copies that are taken.

The copies taken of each item are the digits of a *tally*. A state is a tally with a *tail*,
which is the latest item and the length of the run that each limit is watching.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from fairdraw.engine.automata.dense import NO_MOVE, DenseAutomaton, Move, tabulate
from fairdraw.engine.counts import factorial_bits
from fairdraw.engine.graph import NOWHERE, GraphSize, LayeredGraph, Moves, in_every_slot
from fairdraw.engine.paths import Paths
from fairdraw.methods.shuffles.limits import RunLimit
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property

_MOST_TALLIES, _MOST_MOVES_OF_TAILS = 2**31 - 1, 20_000
_Tail = tuple[int, tuple[int, ...]]


def _follow(limits: Sequence[RunLimit], counts_runs: bool, tail: _Tail, item: int) -> Move | None:
    latest, runs = tail
    following = []
    for limit, run in zip(limits, runs, strict=True):
        value = limit.values[item]
        following.append(run + 1 if latest >= 0 and value == limit.values[latest] else 1)
        if following[-1] > limit.longest[value]:
            return None
    gains = (int(item != latest),) if counts_runs else ()
    return (item if limits or counts_runs else latest, tuple(following)), gains


class TallyGraph(LayeredGraph):
    def __init__(self, copies: Sequence[int], tails: DenseAutomaton) -> None:
        self.n = self.length = sum(copies)
        self._copies, self._tails = copies, tails
        self.start_values = (0,) * tails.gains.shape[1]

    @cached_property
    def _layers(self) -> tuple[list[Array], Array]:
        """The tallies of each step, and each tally's place among them."""
        steps = np.zeros(1, np.min_scalar_type(self.n))
        for copies in reversed(self._copies):
            steps = np.add.outer(steps, np.arange(copies + 1, dtype=steps.dtype)).ravel()
        in_order = np.argsort(steps, kind="stable").astype(np.int32)
        layers = np.split(in_order, np.bincount(steps).cumsum()[:-1])
        places = np.empty(len(steps), np.int32)
        for tallies in layers:
            places[tallies] = np.arange(len(tallies))
        return layers, places

    def states(self, step: int) -> int:
        return len(self._layers[0][step]) * len(self._tails.states)

    def moves(self, step: int) -> Moves:
        layers, places = self._layers
        radixes, items = np.array(self._copies, np.int32) + 1, len(self._copies)
        units = np.append(1, radixes.cumprod()[:-1]).astype(np.int32)
        tallies = layers[step][:, None]
        is_left = tallies // units % radixes < radixes - 1
        firsts = places.take(tallies + units, mode="clip") * len(self._tails.states)
        tails = np.where(self._tails.targets == NO_MOVE, NOWHERE, self._tails.targets)
        targets = np.where(is_left, firsts, NOWHERE)[:, None] + tails.astype(np.int32)
        letters = np.arange(items, dtype=np.int32)[None]
        return Moves(
            targets.reshape(-1, items), letters, in_every_slot(1, items), self._tails.kinds
        )

    def rows_of(self, paths: Array) -> Array:
        return paths

    def path_of(self, row: Array) -> Sequence[int]:
        return row.tolist()

    @property
    def gains(self) -> Array:
        return self._tails.gains

    def gain_bounds(self) -> Array:
        limits = np.array(self.gain_limits(), np.int64)[:, None]
        return np.broadcast_to(limits, (2, self.length, len(self.start_values)))

    def size(self) -> GraphSize:
        items, tallies = len(self._copies), math.prod(m + 1.0 for m in self._copies)
        states = tallies * len(self._tails.states)
        # The step of a tally is a sum of uniform digits, which is nearly normal.
        spread = math.sqrt(sum(m * (m + 2) / 12 for m in self._copies))
        widest = states / max(1, 2.5 * spread)
        bits = 1 + factorial_bits(self.n) - sum(map(factorial_bits, self._copies))
        seconds = (
            3 * states + 20 * tallies
        ) * items * prices.KERNEL_STEP + self.n * 30 * prices.CALL
        overhead = 20 * tallies + 8 * items * widest
        return GraphSize(
            bits, bits / 2, bits / 2, widest, states, items, 4 * items, overhead, seconds
        )


def paths_of(
    copies: Sequence[int], limits: Sequence[RunLimit], statistics: Sequence[str]
) -> list[Paths]:
    """Offer the graph, unless it is hopelessly large. Its only statistic is `runs`."""
    if not 0 < len(copies) < 32 or math.prod(m + 1 for m in copies) > _MOST_TALLIES:
        return []
    start, follow = (-1, (0,) * len(limits)), partial(_follow, limits, bool(statistics))
    tails = tabulate([start], follow, len(copies), len(statistics), _MOST_MOVES_OF_TAILS)
    return [Paths(TallyGraph(copies, tails), statistics)] if tails else []
