"""What the graphs of arc diagrams share: two steps a point, and a memory beside each place."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from fairdraw.engine.graph import LayeredGraph
from fairdraw.methods.diagrams.arc_memory import arc_memory
from fairdraw.methods.diagrams.arc_rules import ArcRules
from fairdraw.objects.diagrams import lengthen_arcs
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.integers import one_for


class ArcGraph(LayeredGraph):
    """A layer is an array `[memory state, place]`. Place 0 has no open arc.

    A layer stops short of the places from which no path finishes.
    """

    start = (0, 0)

    def __init__(self, rules: ArcRules, n: int, count_bits: float) -> None:
        self.n = n
        self.rules = rules
        self.length = 2 * rules.n
        self._memory = arc_memory(rules)
        self._bits = count_bits

    @abstractmethod
    def _decode(self, path: Sequence[int]) -> list[int]: ...

    @abstractmethod
    def _encode(self, row: Sequence[int]) -> list[int]: ...

    def row_of(self, path: Sequence[int]) -> Array:
        row = np.array(self._decode(path), np.int32)
        return row if len(row) == self.n else lengthen_arcs(row, self.n - len(row))

    def path_of(self, row: Array) -> list[int]:
        return self._encode(lengthen_arcs(row, self.rules.n - self.n).tolist())

    def completions(self, layer: Array, state: tuple[int, int]) -> Any:
        return layer[state] if state[1] < layer.shape[1] else 0

    def last_layer(self) -> Array:
        return np.full((len(self._memory.after[0]), 1), one_for(self._bits), object)

    def _most_open(self, step: int) -> int:
        """The most arcs that can have been opened by `step` and still be closed."""
        return min(step // 2, (self.length - step + 1) // 2)
