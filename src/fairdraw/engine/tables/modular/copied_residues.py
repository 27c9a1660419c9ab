"""The residues of a graph that is made of `Copies`, such as one for each total of a statistic.

All the copies of a state lie side by side, so the moves of the source serve them at once. Each
state keeps the range of its copies that can still reach an end, and the rest are never computed.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fairdraw.engine.graph import Copies, LayeredGraph, Moves
from fairdraw.engine.tables.modular import residue_kernels
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.threads import Share

_LANES_OF_OVERHEAD = 64


class CopiedLayer:
    def __init__(self, buffer: Array, states: int, copied: int, primes: int) -> None:
        copies = states // max(1, copied)
        self.residues = buffer[: states * primes].reshape(copied, copies, primes)
        self.lanes = self.residues.reshape(copied, copies * primes)
        self.live = np.tile(np.array([0, copies * primes]), (copied, 1))

    def __getitem__(self, states: Array) -> Array:
        """Return the residues of some states, by the numbers that the whole graph gives them."""
        copies, lines = np.divmod(states, max(1, len(self.lanes)))
        lanes, (low, high) = copies * self.residues.shape[2], self.live[lines].T
        return self.residues[lines, copies] * ((low <= lanes) & (lanes < high))[:, None]


def by_state_and_copy(layer: CopiedLayer | Array) -> tuple[Array, Array]:
    """Return the residues, and the range of each state's live copies. A plain layer is one copy."""
    if isinstance(layer, CopiedLayer):
        return layer.residues, layer.live // layer.residues.shape[2]
    states = len(layer) - 1  # It ends with a spare line.
    return layer[:states].reshape(states, 1, -1), np.tile([0, 1], (states, 1))


def layers_of_copies(
    graph: LayeredGraph, copies: Copies, primes: Array, buffers: Array, share: Share
) -> Iterator[CopiedLayer]:
    """Yield the layers of a graph that is made of copies, from the last one back."""

    def layer_at(step: int) -> CopiedLayer:
        sizes = graph.states(step), copies.source.states(step)
        return CopiedLayer(buffers[step % 2], *sizes, len(primes))

    def fill(moves: Moves, rules: tuple[Array, Array, Array], effort: Array, shared: slice) -> None:
        part = slice(*effort.searchsorted([shared.start, shared.stop], "right").tolist())
        layers = layer.lanes[part], layer.live[part], following.lanes, following.live
        residue_kernels.add_copies(*layers, moves, part.start, *rules)

    layer = layer_at(graph.length)
    layer.residues[:] = graph.ends().reshape(layer.residues.shape[1::-1]).T[:, :, None]
    yield layer
    for step in reversed(range(graph.length)):
        following, layer = layer, layer_at(step)
        tiled = np.tile(primes, layer.residues.shape[1])
        # Threads share out lanes, not states. A state has about as many as it had a step later.
        lanes = np.pad(np.diff(following.live)[:, 0], (0, len(layer.live)))[: len(layer.live)]
        effort = (lanes.clip(min=0) + _LANES_OF_OVERHEAD).cumsum()
        rules = copies.shifts(step) * len(primes), tiled, 1 / tiled
        work = partial(fill, copies.source.moves(step), rules, effort)
        share(work, int(effort.max(initial=0)), 1 / _LANES_OF_OVERHEAD)
        yield layer
