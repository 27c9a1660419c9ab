"""Diagrams with a crossing or nesting bound, as paths: walks on Young shapes.

The letters are those of `objects.insertion`.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairdraw.engine.graph import Move
from fairdraw.methods.diagrams.arc_graph import ArcGraph
from fairdraw.methods.diagrams.arc_memory import FORBIDDEN
from fairdraw.methods.diagrams.arc_rules import ArcRules, Points
from fairdraw.methods.diagrams.shapes import MISSING, estimate_shapes, neighbours, shapes_within
from fairdraw.objects.insertion import row_of_walk, walk_of_row
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.checkpoints import TableSize
from fairdraw.runtime.integers import bytes_each, seconds_per_sum
from fairdraw.runtime.limits import Cost

_MOVES_REMEMBERED = 2**15


class _Lattice(NamedTuple):
    """Shapes numbered by size, so that each layer needs only the first so many."""

    sizes: Array
    targets: Array  # [phase, shape, side]: the neighbouring shape, or MISSING.
    letters: Array  # [phase, shape, side]: the row in which it differs.
    edges: list[list[tuple[int, Array, Array]]]  # By phase: (memory column, sources, targets).


class ShapeWalks(ArcGraph):
    """A walk on Young shapes. A state is the arc memory and the shape's index in `_lattice`."""

    def __init__(self, rules: ArcRules, n: int) -> None:
        self._known_moves: dict[tuple[int, int, int], list[Move]] = {}
        self._most_boxes = rules.n // 2
        self._rows = rules.rows or self._most_boxes
        self._columns = rules.columns or self._most_boxes
        self._sides = min(self._rows, self._columns)
        super().__init__(rules, n, 2 * rules.n * math.log2(self._sides + 1))

    def _decode(self, path: Sequence[int]) -> list[int]:
        return row_of_walk(path)

    def _encode(self, row: Sequence[int]) -> list[int]:
        return walk_of_row(row)

    @cached_property
    def _lattice(self) -> _Lattice:
        # A shape is stored by its rows or by its columns, whichever are fewer.
        shapes = shapes_within(self._sides, max(self._rows, self._columns), self._most_boxes)
        shapes = shapes[np.argsort(shapes.sum(axis=1), kind="stable")]
        targets = neighbours(shapes)
        if self._rows <= self._columns:
            letters = np.broadcast_to(np.arange(1, self._sides + 1), targets.shape)
        else:
            letters = np.stack([shapes, shapes + 1])
        edges: list[list[tuple[int, Array, Array]]] = [[], []]
        for phase, side in np.ndindex(2, self._sides):
            exists = targets[phase, :, side] != MISSING
            column = letters[phase, :, side].clip(max=self._memory.after[phase].shape[1] - 1)
            for value in np.unique(column[exists]).tolist():
                sources = np.flatnonzero(exists & (column == value))
                edges[phase].append((value, sources, targets[phase, sources, side]))
        return _Lattice(shapes.sum(axis=1), targets, letters, edges)

    def moves(self, step: int, state: tuple[int, int]) -> list[Move]:
        if (key := (step % 2, *state)) not in self._known_moves:
            found = list(self._find_moves(*key))
            if len(self._known_moves) >= _MOVES_REMEMBERED:
                return found
            self._known_moves[key] = found
        return self._known_moves[key]

    def _find_moves(self, phase: int, memory: int, shape: int) -> Iterator[Move]:
        lattice = self._lattice
        after = self._memory.after[phase][memory].tolist()
        letters, targets = lattice.letters[phase, shape], lattice.targets[phase, shape]
        changes = sorted(zip(letters.tolist(), targets.tolist(), strict=True))
        for letter, target in [(0, shape), *changes]:
            remembered = after[min(letter, len(after) - 1)]
            if target != MISSING and remembered != FORBIDDEN:
                yield letter, 1, (remembered, target)

    def layer(self, step: int, following: Array) -> Array:
        after = self._memory.after[step % 2]
        most_boxes = self._most_open(step)
        width = int(np.searchsorted(self._lattice.sizes, most_boxes, side="right"))
        layer = np.zeros((len(after), width), object)
        shared = min(width, following.shape[1])
        allowed = np.flatnonzero(after[:, 0] != FORBIDDEN)
        layer[allowed, :shared] = following[after[allowed, 0], :shared]
        for column, sources, targets in self._lattice.edges[step % 2]:
            count = np.searchsorted(sources, width)
            inside = np.flatnonzero(targets[:count] < following.shape[1])
            sources, targets = sources[inside], targets[inside]
            for state, target in enumerate(after[:, column].tolist()):
                if target != FORBIDDEN:
                    np.add.at(layer[state], sources, following[target][targets])
        return layer

    @property
    def _reversible(self) -> bool:
        return self.rules.points is Points.PARTITION and self.rules.min_length == 1

    def count(self) -> int:
        if not self._reversible:
            return super().count()
        # Read backwards, the first half of a walk is a second half.
        middle = self._layer_at(self.rules.n)[0]
        return int(middle.dot(middle))

    def count_cost(self) -> Cost:
        seconds, memory = super().count_cost()
        return Cost(seconds / 2 if self._reversible else seconds, memory)

    def size(self) -> TableSize:
        most, mean = estimate_shapes(self._rows, self._columns, self._most_boxes)
        states, bits = self._memory.states, self._bits
        entries = self.length * mean * states
        corners = min(self._sides, 5)
        seconds = entries * corners * seconds_per_sum(bits / 2)
        seconds += self.length * self._sides * (1e-5 + 4e-6 * states) + most * self._sides * 5e-7
        # The widest layer is the middle one, unless the shapes stop growing.
        largest = most * states * bytes_each(bits if mean > most / 2 else bits / 2)
        overhead = most * self._sides * 64 + 200 * self.length
        return TableSize(self.length, largest, entries * bytes_each(bits / 2), overhead, seconds)
