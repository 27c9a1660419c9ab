"""What the graphs of arc diagrams share: two steps a point, and a memory beside each place."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from fairdraw.counting.arc_memory import arc_memory
from fairdraw.counting.arc_rules import ArcRules
from fairdraw.counting.table import LayeredGraph
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.integers import one_for


class ArcGraph(LayeredGraph):
    """A layer is an array `[memory state, place]`. Place 0 has no open arc.

    A layer stops short of the places from which no path finishes.
    """

    start = (0, 0)

    def __init__(self, rules: ArcRules, count_bits: float) -> None:
        self.rules = rules
        self.length = 2 * rules.n
        self._memory = arc_memory(rules)
        self._bits = count_bits

    @abstractmethod
    def row_of(self, path: Sequence[int]) -> list[int]: ...

    @abstractmethod
    def path_of(self, row: Sequence[int]) -> list[int]: ...

    def completions(self, layer: Array, state: tuple[int, int]) -> Any:
        return layer[state] if state[1] < layer.shape[1] else 0

    def last_layer(self) -> Array:
        return np.full((len(self._memory.after[0]), 1), one_for(self._bits), object)

    def _most_open(self, step: int) -> int:
        """The most arcs that can have been opened by `step` and still be closed."""
        return min(step // 2, (self.length - step + 1) // 2)
