"""A tree with its root at the top, and its leaves evenly spaced."""

import math
from collections.abc import Sequence

import numpy as np

from fairdraw.objects.tree import Tree, names_in, preorder
from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import (
    BLUE,
    GREY,
    INK,
    SERIES,
    WIDTH,
    Curves,
    Dots,
    Label,
    Scene,
    short_label,
)

_MOST_LABELLED_LEAVES, _MOST_LABELLED_LEVELS, _MOST_DOTS = 14, 14, 400


def plot(tree: Tree) -> Scene:
    labels, degrees = preorder(tree)
    parents, depths, waiting = [0], [0], [0] * degrees[0]
    for node in range(1, tree.n):
        parents.append(waiting.pop())
        depths.append(depths[parents[-1]] + 1)
        waiting += [node] * degrees[node]
    is_a_leaf = np.array(degrees) == 0
    leaves, levels = int(is_a_leaf.sum()), max(depths) + 1
    places = np.where(is_a_leaf, is_a_leaf.cumsum() - 0.5, 0).tolist()
    for node in range(tree.n - 1, 0, -1):  # A node stands above the mean of its children.
        places[parents[node]] += places[node] / degrees[parents[node]]
    scene = Scene(min(WIDTH, 1.4 * leaves), min(12.0, 0.9 * levels))
    points = np.column_stack([places, levels - 0.5 - np.array(depths)])
    points *= scene.width / leaves, scene.height / levels
    is_labelled = leaves <= _MOST_LABELLED_LEAVES and levels <= _MOST_LABELLED_LEVELS
    is_coloured = not is_labelled and tree.n <= _MOST_DOTS and 1 < len(set(labels)) <= len(SERIES)
    if tree.n > 1:
        edges = np.stack([points[parents[1:]]] * 2 + [points[1:]] * 2, axis=1)
        width = max(0.2, min(1.0, 12 / math.sqrt(tree.n)))
        scene.add(Curves(edges, GREY if is_labelled or is_coloured else BLUE, width))
    if is_coloured:
        _add_coloured_dots(scene, points, labels)
    elif tree.n <= _MOST_DOTS:
        scene.add(Dots(points, BLUE if is_labelled else INK, 0.07 if is_labelled else 0.035))
    if not is_labelled:
        return scene
    if names := names_in(tree):
        labels = tuple("" if name is None else str(name) for name in names)
    for (x, y), label, degree in zip(points.tolist(), labels, degrees, strict=True):
        beside = Label(x + 0.14, y + 0.1, short_label(label), align="left")
        scene.add(beside if degree else Label(x, y - 0.28, short_label(label)))
    return scene


def _add_coloured_dots(scene: Scene, points: Array, labels: Sequence[str]) -> None:
    """Give each label a colour, with a key beside the tree."""
    for line, (label, colour) in enumerate(zip(sorted(set(labels)), SERIES, strict=False)):
        y = 0.2 + 0.4 * line
        scene.add(Label(scene.width + 0.5, scene.height - y, short_label(label), align="left"))
        own = points[[each == label for each in labels]]
        scene.add(Dots(np.vstack([own, [scene.width + 0.3, scene.height - y]]), colour, 0.07))
    scene.width += 0.5 + 0.16 * max(len(short_label(label)) for label in set(labels))
