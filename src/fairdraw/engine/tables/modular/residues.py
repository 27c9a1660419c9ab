"""Count paths modulo many primes in compiled code, and join the residues to exact numbers.

A *sweep* runs from the last layer to the first with two layers in memory. If those are too large,
it is repeated for a few primes at a time.
"""

import threading
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from fairdraw.engine.graph import NOWHERE, GraphSize, LayeredGraph, Moves
from fairdraw.engine.tables.exact.big_integers import weighted_size
from fairdraw.engine.tables.factors import Factors
from fairdraw.engine.tables.modular import residue_kernels
from fairdraw.engine.tables.modular.copied_residues import by_state_and_copy, layers_of_copies
from fairdraw.engine.tables.modular.primes import Moduli, primes_needed
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.threads import Share, in_slices, standing_threads, worker_count

_SHARE_FOR_LAYERS = 0.3  # Of the memory limit. Unranking needs the rest.
_MOST_PRIMES = 10_000  # Joining them takes time and memory in their square.
_RESIDUES_AN_ENTRY = 64  # The threads measure work in array entries.


def _primes_at_once(size: GraphSize, limits: Limits) -> int:
    room = _SHARE_FOR_LAYERS * limits.max_memory / (8 * max(1, size.widest))
    return min(primes_needed(size.bits), max(8, int(room) // 8 * 8))


def sweep_cost(graph: LayeredGraph, size: GraphSize, limits: Limits) -> Cost:
    if size.widest > NOWHERE or size.bits > 30 * _MOST_PRIMES:
        return UNREACHABLE
    primes, at_once = primes_needed(size.bits), _primes_at_once(size, limits)
    a_sweep = (
        size.seconds
        + graph.length * 10 * prices.CALL
        + size.states * size.slots * 3 * prices.KERNEL_STEP
    )
    adding = size.states * primes * (size.slots + 2 * graph.fans_out) * prices.VECTOR_STEP
    memory = size.overhead + size.widest * (8 * at_once + size.move_bytes) + 4 * primes**2
    return Cost(
        -(-primes // at_once) * a_sweep + adding + primes**2 * 10 * prices.KERNEL_STEP, memory
    )


class Residues:
    def __init__(
        self,
        graph: LayeredGraph,
        factors: Factors | None,
        limits: Limits,
        bits: float | None = None,
        last: Array | None = None,
    ) -> None:
        """Prepare a sweep.

        `bits` bounds the entries that will be read, if they are far below the graph's count. `last`
        holds the residues of the last layer, if its states are not simply ends.

        `last` holds the residues of the last layer, if its states are not simply ends.
        """
        size = weighted_size(graph, factors)
        size = size._replace(bits=bits or size.bits)
        self.moduli = Moduli(size.bits)
        self._graph, self._factors, self._last = graph, factors, last
        self._at_once = _primes_at_once(size, limits)

    def completions(self, states: Array) -> list[int]:
        """Count the ways to finish from some states of the first layer."""
        return [self.moduli.number(each) for each in self.of_states({0: states})[0]]

    def of_states(self, wanted: Mapping[int, Array]) -> dict[int, Array]:
        """Return the residues of the completions of the `wanted` states, by layer."""
        return self._collect(wanted, self._graph.fans_out)

    def squares(self, starts: Array) -> list[int]:
        """Square the completions of each state of the middle layer, and add them up.

        The copies of a state are taken as a polynomial, whose square is raised by its start.
        """
        middle, primes = self._graph.length // 2, self.moduli.primes
        copies = self._graph.states(middle) // len(starts)
        totals = np.zeros((starts.max() + 2 * copies, len(primes)), np.uint64)
        adding = threading.Lock()

        def add(lanes: slice, residues: Array, live: Array, part: slice) -> None:
            own = np.zeros(totals[:, lanes].shape, np.uint32)
            rules = live[part], starts[part], primes[lanes], 1 / primes[lanes]
            residue_kernels.add_squares(own, residues[part], *rules)
            with adding:
                totals[:, lanes] += own

        for step, lanes, layer in self._sweeps(middle):
            if step == middle:
                work = partial(add, lanes, *by_state_and_copy(layer))
                in_slices(work, len(starts), 1 + copies * copies / 8, worker_count(None))
        return [self.moduli.number(each) for each in totals]

    def entries(self, wanted: Mapping[int, Array]) -> dict[int, Array]:
        """Return the residues of the `wanted` ones among `Step.entries`, by layer."""
        return self._collect(wanted, False)

    def _collect(self, wanted: Mapping[int, Array], subtracts: bool) -> dict[int, Array]:
        primes = len(self.moduli.primes)
        found = {step: np.empty((len(wanted[step]), primes), np.uint32) for step in wanted}
        for step, lanes, layer in self._sweeps(min(wanted)):
            if step not in wanted:
                continue
            if subtracts:
                moduli = self.moduli.primes[lanes]
                found[step][:, lanes] = (
                    layer[wanted[step] + 1] + moduli - layer[wanted[step]]
                ) % moduli
            else:
                found[step][:, lanes] = layer[wanted[step]]
        return found

    def _sweeps(self, earliest: int) -> Iterator[tuple[int, slice, Any]]:
        """Yield each layer down to `earliest`, for each slice of the primes.

        A layer takes an index.
        """
        graph, firsts = self._graph, range(0, len(self.moduli.primes), self._at_once)
        sizes = {step: graph.states(step) for step in range(earliest, graph.length + 1)}
        buffers = np.empty((2, (max(sizes.values()) + 1) * self._at_once), np.uint32)
        with (
            progress.task("counting", len(firsts) * sum(sizes.values())) as advance,
            standing_threads(worker_count(None)) as share,
        ):
            for first in firsts:
                lanes = slice(first, min(first + self._at_once, len(self.moduli.primes)))
                if graph.copies and not (graph.fans_out or self._factors):
                    layers = layers_of_copies(
                        graph, graph.copies, self.moduli.primes[lanes], buffers, share
                    )
                else:
                    layers = self._layers(lanes, buffers, share)
                for step, layer in zip(reversed(sizes), layers, strict=False):
                    yield step, lanes, layer
                    advance(sizes[step])

    def _layers(self, lanes: slice, buffers: Array, share: Share) -> Iterator[Any]:
        """Yield the residues of each layer, from the last one back."""
        graph, primes, following = self._graph, self.moduli.primes[lanes], buffers[0]
        by_kind = self._factors.by_kind if self._factors else np.empty(0, object)
        factors = (by_kind[:, None] % primes.astype(object)).astype(np.uint32)
        for step in range(graph.length, -1, -1):
            # The spare line is the first running sum, or else the zeros of empty slots.
            layer = buffers[step % 2, : (graph.states(step) + 1) * len(primes)]
            layer = layer.reshape(-1, len(primes))
            completions = layer[1:] if graph.fans_out else layer[:-1]
            layer[0 if graph.fans_out else -1] = 0
            if step < graph.length:
                self._fill(completions, graph.moves(step), following, factors, primes, share)
            else:
                completions[:] = (
                    graph.ends()[:, None] if self._last is None else self._last[:, lanes]
                )
            if graph.fans_out:
                residue_kernels.running_sums(layer, primes)
            following = layer
            yield layer

    def _fill(
        self,
        layer: Array,
        moves: Moves,
        following: Array,
        factors: Array,
        primes: Array,
        share: Share,
    ) -> None:
        fans_out = self._graph.fans_out
        plain = not (fans_out or len(factors) or moves.widths.max(initial=1) > 1)

        def fill(part: slice) -> None:
            if plain:
                residue_kernels.add_targets(layer[part], following, moves.targets[part], primes)
            else:
                lanes = factors, primes, 1 / primes, np.empty_like(primes)
                residue_kernels.add_moves(
                    layer[part], following, moves, part.start, fans_out, *lanes
                )

        share(fill, len(layer), len(primes) / _RESIDUES_AN_ENTRY)
