"""Rank and unrank in residues, with no table kept.

Ranking needs only the entries beside one path, which a single sweep collects. Unranking does not
know its path. So a sweep collects the layers at some *stops*, and the path is then found from one
stop to the next, in the small cone that it can reach. If memory does not hold all the stops, the
next sweep ends where the path has got to.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from fairdraw.engine.graph import GraphSize, LayeredGraph, remembered_if_small
from fairdraw.engine.order import NoSuchRankError
from fairdraw.engine.tables.exact.steps import Step, Unranking, locate, moves_from
from fairdraw.engine.tables.modular.cones import Cone, reachable
from fairdraw.engine.tables.modular.primes import Moduli, primes_needed
from fairdraw.engine.tables.modular.residues import Residues, sweep_cost
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits

_SHARE_FOR_ENTRIES = 0.4  # Of the memory limit.
_USUAL_BYTES = 2**28  # Mapping more memory than this costs more than larger cones do.


def _bytes_an_entry(bits: float) -> int:
    return 4 * primes_needed(bits) + 8


def _room(bits: float, limits: Limits) -> float:
    """Return how many entries may be held."""
    return max(1, _SHARE_FOR_ENTRIES * limits.max_memory / _bytes_an_entry(bits))


def _spacing(graph: LayeredGraph, bits: float, limits: Limits) -> int:
    """Return the steps between stops.

    A cone's list of states then takes no more than one layer does.
    """
    room = min(_room(bits, limits), _USUAL_BYTES / _bytes_an_entry(bits))
    wanted = min(graph.size().states / room, primes_needed(bits), graph.length / 2)
    return max(1, math.ceil(wanted))


def unranking_cost(graph: LayeredGraph, limits: Limits) -> Cost:
    size = graph.size()
    if (sweep := sweep_cost(graph, size, limits)) == UNREACHABLE:
        return sweep
    room, primes = _room(size.bits, limits), primes_needed(size.bits)
    # Later sweeps are shorter, and take a third of the time on average.
    windows = _windows(graph, size, room, _spacing(graph, size.bits, limits))
    sweeps = 1.5 + graph.fans_out + windows / 3
    joins = (
        graph.length
        * (size.slots + 12 * graph.fans_out)
        * primes
        * (prices.PYTHON_STEP + primes * 2 * prices.KERNEL_STEP)
    )
    held = min(size.states, max(room, size.widest * graph.fans_out)) * _bytes_an_entry(size.bits)
    seconds = sweeps * sweep.seconds + joins + 3 * size.seconds
    return Cost(seconds, sweep.memory + held, rebuilds_table=True)


def _windows(graph: LayeredGraph, size: GraphSize, room: float, spacing: int) -> float:
    """Return how many sweeps of the whole graph unranking takes."""
    rooms = size.states / (room * (spacing if size.widest < room else 1))
    if graph.fans_out or rooms <= 1:
        return min(graph.length, rooms)
    # A layer grows as a power of its step, and so does the part of it that one state can reach.
    power = np.log(size.widest + 1) / np.log(graph.length / 4 + 2) + 1
    return float(min(graph.length, 3 * rooms ** (1 / power)))


class _Entries:
    """Some entries of a layer, joined from their residues when they are asked for."""

    def __init__(self, indexes: Array, residues: Array, moduli: Moduli) -> None:
        self._indexes, self._residues, self._moduli = indexes, residues, moduli
        self._joined: dict[int, int] = {}

    def __getitem__(self, index: int) -> int:
        if index not in self._joined:
            residues = self._residues[self._indexes.searchsorted(index)]
            self._joined[index] = self._moduli.number(residues)
        return self._joined[index]


class ResidueRanks:
    """Ranks and unranks modulo primes. Any `last` holds the residues of the last layer."""

    def __init__(self, graph: LayeredGraph, limits: Limits, last: Array | None = None) -> None:
        self._graph, self._limits, self._last = graph, limits, last

    def locate(self, prefix: Sequence[int]) -> tuple[int, int]:
        """Count the paths before those that start with `prefix`, and those that do."""
        residues = Residues(self._graph, None, self._limits)
        if not len(prefix):
            return 0, residues.completions(np.zeros(1, np.int64))[0]
        return locate(self._steps(residues, dict(self._beside(prefix))), prefix, 0)

    def unrank(self, ranks: Sequence[int]) -> Array:
        """Return the paths of some ranks, or raise `NoSuchRankError` for one past the last."""
        if not self._graph.states(0):
            raise NoSuchRankError(0)
        with progress.task("unranking", self._graph.length) as advance:
            unranking = Unranking(ranks, None)
            self._follow(unranking, self._graph.size().bits, advance)
        return unranking.paths()

    def _follow(self, unranking: Unranking, bits: float, advance: progress.Advance) -> float:
        """Follow the paths to the last layer.

        No later entry exceeds those reached, so this gives their `bits`.
        """
        graph, taken = self._graph, 0
        while taken < graph.length:
            residues = Residues(graph, None, self._limits, bits, self._last)
            if (spacing := _spacing(graph, bits, self._limits)) == 1:
                later = range(taken + 1, graph.length + 1)
                every = {step: np.arange(graph.states(step) + graph.fans_out) for step in later}
                for step in self._steps(residues, every):
                    unranking.take(step)
                advance(len(later))
                return max(step.through(state, 1).bit_length() for state in set(unranking.states))
            stops = dict(self._stops(taken, unranking.states, spacing, _room(bits, self._limits)))
            found = residues.of_states(stops)
            for stop, states in stops.items():
                starts, places = np.unique(unranking.states, return_inverse=True)
                layers = [starts, *islice(reachable(graph, taken, starts), stop - taken)]
                last = found.pop(stop)[states.searchsorted(layers[-1])]
                left = self._limits.less(sum(each.nbytes for each in (last, *found.values())))
                cone = ResidueRanks(remembered_if_small(Cone(graph, taken, layers)), left, last)
                unranking.states = places.tolist()
                bits = cone._follow(unranking, bits, advance)
                unranking.states, taken = layers[-1][unranking.states].tolist(), stop
        return bits

    def _stops(
        self, first: int, starts: Sequence[int], spacing: int, room: float
    ) -> Iterator[tuple[int, Array]]:
        """Choose at least one layer to stop at, each with the states that `starts` can lead to."""
        graph = self._graph
        steps = [*range(first + spacing, graph.length, spacing), graph.length]
        if sum(map(graph.states, steps)) <= room:
            yield from ((step, np.arange(graph.states(step))) for step in steps)
            return
        pending = None
        for step, states in enumerate(reachable(graph, first, np.unique(starts)), first + 1):
            if len(states) > room and step > first + 1:
                break
            pending = step, states
            if step in steps:
                yield pending
                room, pending = room - len(states), None
        if pending:
            yield pending

    def _steps(self, residues: Residues, wanted: Mapping[int, Array]) -> Iterable[Step]:
        graph, found = self._graph, residues.entries(wanted)
        for after, indexes in wanted.items():
            entries = _Entries(indexes, found.pop(after), residues.moduli)
            moves, following = graph.moves(after - 1), graph.states(after)
            yield Step(moves, following, graph.fans_out, entries, residues.moduli.product)

    def _beside(self, prefix: Sequence[int]) -> Iterator[tuple[int, Array]]:
        """Yield the entries of each layer that `locate` reads."""
        graph, state = self._graph, 0
        for step, letter in enumerate(prefix):
            read, reached = [], None
            for target, first, width, _ in moves_from(
                graph.moves(step), state, graph.states(step + 1)
            ):
                read += [target, target + width * graph.fans_out]
                if first <= letter < first + width:
                    reached = target + (letter - first) * graph.fans_out
                    read += [reached, reached + graph.fans_out]
            yield step + 1, np.unique(np.array(read, np.int64))
            if reached is None:
                return
            state = reached
