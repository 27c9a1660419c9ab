"""The part of a graph that a few states can reach in a few steps."""

from collections.abc import Iterator

import numpy as np

from fairdraw.engine.graph import NOWHERE, DerivedGraph, GraphSize, LayeredGraph, Moves
from fairdraw.runtime.arrays import Array


def reachable(graph: LayeredGraph, first: int, states: Array) -> Iterator[Array]:
    """Return the states of each later layer to which some states of layer `first` lead."""
    for step in range(first, graph.length):
        moves, following = graph.moves(step), graph.states(step + 1)
        targets = moves.targets[states].clip(max=following)
        if graph.fans_out:
            ends = (targets + moves.widths[states % len(moves.widths)]).clip(max=following)
            opened, closed = (
                np.bincount(e.ravel(), minlength=following + 1) for e in (targets, ends)
            )
            is_reached = (opened - closed).cumsum() > 0
        else:
            is_reached = np.zeros(following + 1, bool)
            is_reached[targets] = True
        states = np.flatnonzero(is_reached[:-1]).astype(np.int32)
        yield states


class Cone(DerivedGraph):
    """The subgraph that is reachable from some states.

    `layers` lists its states from `first` on.
    """

    def __init__(self, source: LayeredGraph, first: int, layers: list[Array]) -> None:
        super().__init__(source)
        self.length, self.layers, self._first = len(layers) - 1, layers, first

    def states(self, step: int) -> int:
        return len(self.layers[step])

    def moves(self, step: int) -> Moves:
        states, following = self.layers[step : step + 2]
        moves = self.source.moves(self._first + step)
        targets, *others = (a.take(states % len(a), axis=0) if len(a) > 1 else a for a in moves)
        renumbered = np.empty(self.source.states(self._first + step + 1) + 1, np.int32)
        renumbered[following], renumbered[-1] = np.arange(len(following)), NOWHERE
        return Moves(renumbered.take(targets, mode="clip"), *others)

    def size(self) -> GraphSize:
        size, sizes = self.source.size(), list(map(len, self.layers))
        return size._replace(
            widest=max(sizes),
            states=sum(sizes),
            move_bytes=16 * size.slots,
            overhead=size.overhead + 4 * sum(sizes),
        )
