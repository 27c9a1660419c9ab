"""Diagrams with no crossing or nesting bound, as paths: only the number of open arcs matters.

Each point has two letters: which open arc it closes (1 for the oldest, 0 for none), then 1 if it
opens an arc.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence

import numpy as np

from fairdraw.engine.graph import Move
from fairdraw.methods.diagrams.arc_graph import ArcGraph
from fairdraw.methods.diagrams.arc_memory import FORBIDDEN
from fairdraw.methods.diagrams.arc_rules import ArcRules
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.checkpoints import TableSize
from fairdraw.runtime.integers import bytes_each, seconds_per_sum


class OpenArcs(ArcGraph):
    """A state is a pair: the arc memory, and the number of open arcs."""

    def __init__(self, rules: ArcRules, n: int) -> None:
        super().__init__(rules, n, 0.7 * rules.n * math.log2(rules.n + 2))

    def _decode(self, path: Sequence[int]) -> list[int]:
        row = [0] * (len(path) // 2)
        starts: list[int] = []
        for point, (closed, opens) in enumerate(zip(path[::2], path[1::2], strict=True), 1):
            if closed:
                row[starts.pop(closed - 1) - 1] = point
            if opens:
                starts.append(point)
        return row

    def _encode(self, row: Sequence[int]) -> list[int]:
        start_of = {end: start for start, end in enumerate(row, 1) if end}
        path: list[int] = []
        starts: list[int] = []
        for point, end in enumerate(row, 1):
            closed = bisect(starts, start_of[point]) if point in start_of else 0
            if closed:
                del starts[closed - 1]
            if end:
                starts.append(point)
            path += [closed, int(end > 0)]
        return path

    def moves(self, step: int, state: tuple[int, int]) -> Iterator[Move]:
        memory, open_arcs = state
        if_idle, if_busy = self._memory.after[step % 2][memory].tolist()
        if if_idle != FORBIDDEN:
            yield 0, 1, (if_idle, open_arcs)
        if if_busy == FORBIDDEN:
            return
        if step % 2:
            yield 1, 1, (if_busy, open_arcs + 1)
        elif (old_enough := open_arcs - int(self._memory.young[memory])) > 0:
            yield 1, old_enough, (if_busy, open_arcs - 1)

    def layer(self, step: int, following: Array) -> Array:
        after = self._memory.after[step % 2]
        width = self._most_open(step) + 1
        # An extra line of zeros, which is where FORBIDDEN points.
        padded = np.zeros((len(following) + 1, width + 1), object)
        padded[:-1, : following.shape[1]] = following[:, : width + 1]
        layer, busy = padded[after[:, 0], :width], padded[after[:, 1]]
        if step % 2:
            return layer + busy[:, 1:]
        old_enough = (np.arange(1, width) - self._memory.young[:, None]).clip(min=0)
        layer[:, 1:] += old_enough.astype(object) * busy[:, : width - 1]
        return layer

    def size(self) -> TableSize:
        widest = self._memory.states * (self.length / 4 + 1)
        entries, each = self.length * widest / 2, bytes_each(self._bits / 2)
        seconds = 2 * entries * seconds_per_sum(self._bits / 2) + self.length * 3e-5
        return TableSize(self.length, 1.2 * widest * each, entries * each, 0, seconds)
