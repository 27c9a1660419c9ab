"""A family as the paths through a layered graph, with a bijection from paths to objects."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from fairdraw.runtime import progress
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.checkpoints import TableSize
from fairdraw.runtime.limits import Cost

State = Any
Layer = Any
Move = tuple[int, int, State]  # First letter, how many successive letters, the state they lead to.


class LayeredGraph(ABC):
    """Building a graph is instant, so that its size can be asked before any work is done."""

    n: int  # The points of an object.
    length: int  # The steps of a path.
    start: State

    @abstractmethod
    def row_of(self, path: Sequence[int]) -> Array:
        """The object that a path stands for."""

    @abstractmethod
    def path_of(self, row: Array) -> Sequence[int]:
        """The inverse of `row_of`."""

    @abstractmethod
    def moves(self, step: int, state: State) -> Iterable[Move]:
        """The moves from `state` after `step` steps, by increasing letter."""

    @abstractmethod
    def last_layer(self) -> Layer:
        """One completion for each state in which a path may end."""

    @abstractmethod
    def layer(self, step: int, following: Layer) -> Layer:
        """For each state, the completions in `following` summed over its `moves`, but faster."""

    @abstractmethod
    def completions(self, layer: Layer, state: State) -> Any:
        """The entry of `layer` for `state`."""

    @abstractmethod
    def size(self) -> TableSize:
        """An estimate of the table."""

    def count(self) -> int:
        """The number of paths, with two layers in memory."""
        return int(self.completions(self._layer_at(0), self.start))

    def count_cost(self) -> Cost:
        size = self.size()
        return Cost(size.seconds, 3 * size.largest_layer + size.overhead)

    def fill(self, block: Array, start: int) -> None:
        """Compute the layers that follow `block[0]`, which is `start` steps from the end."""
        for i in range(1, len(block)):
            block[i] = self.layer(self.length - start - i, block[i - 1])

    def _layer_at(self, step: int) -> Layer:
        layer = self.last_layer()
        with progress.task("counting", self.length - step) as advance:
            for earlier in reversed(range(step, self.length)):
                layer = self.layer(earlier, layer)
                advance(1)
        return layer
