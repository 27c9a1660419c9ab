"""Young diagrams, with the longest row at the top."""

import numpy as np

from fairdraw.objects.young import IntegerPartition, StandardTableau, word_of
from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import BLUE, PALE, Label, Outline, Scene

_MOST_BOXES, _SMALLEST_NUMBERED_BOX = 1000, 0.45
_LONGEST_SIDE, _LARGEST_BOX = 12.0, 0.7
_LEVELS = 8


def boxes_of(shape: Array) -> list[Array]:
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    return [square + np.array([x, y]) for y, length in enumerate(shape) for x in range(length)]


def staircase_of(shape: Array) -> Array:
    """Return the corners of a diagram's outline."""
    ends = np.flatnonzero(np.diff(shape, append=0)) + 1
    starts = np.append(0, ends[:-1])[: len(ends)]
    corners = np.column_stack([shape[starts], starts, shape[starts], ends]).reshape(-1, 2)
    return np.vstack([(0, 0), corners, (0, len(shape)), (0, 0)])


def _box_of(shape: Array) -> float:
    return min(_LARGEST_BOX, _LONGEST_SIDE / max(1, len(shape), shape.max(initial=0)))


def _add(scene: Scene, outline: Array, box: float, fill: str | None) -> None:
    corners = outline * (box, -box) + (0, scene.height)
    scene.add(Outline(corners, BLUE, 0.6, fill))


def of_partition(partition: IntegerPartition) -> Scene:
    """Draw each box, or of a large diagram only the outline."""
    shape = np.array(list(partition), np.int64)
    box = _box_of(shape)
    scene = Scene(box * shape.max(initial=1), box * max(1, len(shape)))
    outlines = boxes_of(shape) if partition.n <= _MOST_BOXES else [staircase_of(shape)]
    for outline in outlines:
        _add(scene, outline, box, PALE)
    return scene


def of_tableau(tableau: StandardTableau) -> Scene:
    """Number the boxes if there is room, and else outline the first eighth of them, and so on."""
    scene, box = of_partition(tableau.shape), _box_of(np.array(list(tableau.shape), np.int64))
    if box >= _SMALLEST_NUMBERED_BOX:
        for y, row in enumerate(tableau.rows):
            for x, entry in enumerate(row):
                scene.add(Label((x + 0.5) * box, scene.height - (y + 0.5) * box, str(entry), 7))
        return scene
    word = word_of(tableau)
    for level in range(1, _LEVELS):
        _add(scene, staircase_of(np.bincount(word[: tableau.n * level // _LEVELS])[1:]), box, None)
    return scene
