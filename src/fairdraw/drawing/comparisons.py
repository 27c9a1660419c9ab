"""The picture of a comparison: the observed object, a few samples, and the histograms."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fairdraw.drawing.figures import add_histogram, add_scene, add_title, new_figure
from fairdraw.drawing.pictures import scene_of
from fairdraw.drawing.scene import Label
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Structure
from fairdraw.statistics.comparison import Comparison

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SAMPLES_SHOWN = 3

_COLUMNS = 3
_WIDTH, _HISTOGRAM_HEIGHT = 24.0, 5.0  # In centimetres.


def comparison_figure(found: Comparison, samples: Sequence[Structure], title: str) -> "Figure":
    is_square = isinstance(found.observed, Permutation)
    lines = math.ceil(len(found.rows) / _COLUMNS)
    heights = [8.0, 7.0 if is_square else 3.5, *[_HISTOGRAM_HEIGHT] * lines]
    figure = new_figure(_WIDTH, sum(heights) + 2)
    figure.set_layout_engine("constrained")
    grid = figure.add_gridspec(len(heights), _COLUMNS, height_ratios=heights)
    places = [grid[0, :], *(grid[1, i] for i in range(len(samples)))]
    for i, (place, structure) in enumerate(zip(places, [found.observed, *samples], strict=True)):
        scene, axes = scene_of(structure, None, False, False), figure.add_subplot(place)
        if i:  # The labels of a small copy would overlap.
            scene.marks = [mark for mark in scene.marks if not isinstance(mark, Label)]
        add_scene(axes, scene)
        axes.set_title(f"sample {i}" if i else "observed", fontsize=9)
        if is_square:
            axes.set_aspect("equal")
    for i, row in enumerate(found.rows):
        axes = figure.add_subplot(grid[2 + i // _COLUMNS, i % _COLUMNS])
        add_histogram(axes, row.distribution)
        axes.set_ylabel("" if i % _COLUMNS else "share of the model")
    add_title(figure, f"{title}\n{found.description}")
    return figure
