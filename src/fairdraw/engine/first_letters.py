"""The paths of a graph that start with given letters."""

from collections.abc import Sequence

import numpy as np

from fairdraw.engine.graph import NOWHERE, DerivedGraph, GraphSize, LayeredGraph, Moves, repeated
from fairdraw.runtime.arrays import Array


class StartingWith(DerivedGraph):
    """Has the states of `source`, but in its first steps only the moves of the given letters."""

    def __init__(self, source: LayeredGraph, letters: Sequence[int]) -> None:
        super().__init__(source)
        self._letters = letters

    def states(self, step: int) -> int:
        return self.source.states(step)

    def moves(self, step: int) -> Moves:
        moves = self.source.moves(step)
        if step >= len(self._letters) or not len(moves.targets):
            return moves
        letter, states = self._letters[step], len(moves.targets)
        offsets = letter - repeated(moves.letters, states)
        is_kept = (offsets >= 0) & (offsets < repeated(moves.widths, states))
        is_kept &= moves.targets < self.states(step + 1)
        targets = np.where(is_kept, moves.targets + offsets * self.fans_out, NOWHERE)
        ones = np.ones((1, targets.shape[1]), np.int32)
        return Moves(targets.astype(np.int32), letter * ones, ones, moves.kinds)

    def ends(self) -> Array:
        return self.source.ends()

    def size(self) -> GraphSize:
        return self.source.size()
