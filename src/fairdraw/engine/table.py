"""Count, rank, unrank and list the paths through a layered graph.

A path is a word of letters, one a step, and paths are ordered as words are. All four jobs read
one table: the number of ways to finish from each state of each layer.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from fairdraw.engine.graph import Layer, LayeredGraph
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.checkpoints import Checkpoints
from fairdraw.runtime.limits import Limits

_LETTERS_LISTED_AT_ONCE = 2**18


class PathTable:
    def __init__(self, graph: LayeredGraph, limits: Limits) -> None:
        self.graph = graph
        first = np.empty(1, object)
        first[0] = graph.last_layer()
        self.layers = Checkpoints(first, graph.fill, graph.length, graph.size().plan(limits))
        self._total = graph.completions(self.layers.last[0], graph.start)
        self.count = int(self._total)

    def _steps(self) -> Iterator[tuple[int, Layer]]:
        """Each step, with the layer that it leads to."""
        for start, block in self.layers.descending():
            for i in reversed(range(len(block) - 1)):
                yield self.graph.length - start - i - 1, block[i]

    def locate(self, prefix: Sequence[int]) -> tuple[int, int]:
        """How many paths come before those that start with `prefix`, and how many do."""
        before, through, state = 0, self._total, self.graph.start
        for letter, (step, layer) in zip(prefix, self._steps(), strict=False):
            for first, width, target in self.graph.moves(step, state):
                through = self.graph.completions(layer, target)
                before += through * min(width, max(0, letter - first))
                if first <= letter < first + width:
                    state = target
                    break
            else:
                return int(before), 0
        return int(before), int(through)

    def unrank(self, ranks: Sequence[int]) -> Array:
        """The paths of the given ranks, one a line. Those that share a prefix share its work."""
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        wanted = [type(self._total)(ranks[i]) for i in order]
        paths = np.empty((len(ranks), self.graph.length), np.int64)
        # A group is wanted[low:high], all through `state`, whose first path has rank `base`.
        groups = [(self.graph.start, 0, 0, len(ranks))] if ranks else []
        for step, layer in self._steps():
            letters: list[int] = []
            split = []
            for state, base, low, high in groups:
                for first, width, target in self.graph.moves(step, state):
                    each = self.graph.completions(layer, target)
                    end = base + each * width
                    while low < high and wanted[low] < end:
                        skipped = int((wanted[low] - base) // each) if width > 1 else 0
                        reached = base + each * skipped
                        stop = bisect_left(wanted, reached + each, low, high)
                        letters += [first + skipped] * (stop - low)
                        split.append((target, reached, low, stop))
                        low = stop
                    if low == high:
                        break
                    base = end
            paths[:, step] = letters
            groups = split
        return paths[np.argsort(order)]

    def __iter__(self) -> Iterator[Array]:
        batch = max(64, _LETTERS_LISTED_AT_ONCE // max(self.graph.length, 64))
        for first in range(0, self.count, batch):
            yield from self.unrank(range(first, min(first + batch, self.count)))
