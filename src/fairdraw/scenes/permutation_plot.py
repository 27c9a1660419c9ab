"""A permutation as the points (position, value)."""

import numpy as np

from fairdraw.objects.permutation import Permutation
from fairdraw.scenes.scene import BLUE, GREY, PALE, Dots, Label, Scene, ticks

_MOST_JOINED = 60


def plot(permutation: Permutation) -> Scene:
    n = max(permutation.n, 1)
    side = min(12.0, max(3.0, 0.55 * n))
    scene, cell = Scene(side, side), side / n
    x, y = (np.arange(permutation.n) + 0.5) * cell, (permutation.to_array() - 0.5) * cell
    scene.line([0, side, side, 0, 0], [0, 0, side, side, 0], GREY, 0.5)
    if 1 < n <= _MOST_JOINED:  # Consecutive patterns are easier to see along a line.
        scene.line(x, y, PALE, 1.5)
    scene.add(Dots(np.column_stack([x, y]), BLUE, min(0.11, 0.2 * side / n**0.5 / 1.2)))
    for tick in ticks(permutation.n, 20 if n <= 20 else 6):
        at = (tick - 0.5) * cell
        scene.add(Label(at, -0.3, str(tick)), Label(-0.15, at, str(tick), align="right"))
    return scene
