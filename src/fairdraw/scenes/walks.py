"""A tableau: its sequence of shapes, or the length of each row along the walk."""

import math

import numpy as np

from fairdraw.objects.tableaux import Tableau
from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import (
    BLUE,
    GREY,
    PALE,
    SERIES,
    WIDTH,
    Label,
    Outline,
    Scene,
    Style,
    ticks,
)
from fairdraw.scenes.young import boxes_of, staircase_of

_MOST_SHAPES = 44
_SHAPES_A_LINE = 11
_MOST_BOXES_ACROSS = 12
_MOST_CORNERS = 1500
_MOST_ROWS = 12


def _sampled(tableau: Tableau, most: int) -> tuple[Array, Array]:
    """Return evenly spaced steps, and the lengths of the rows after each."""
    steps = np.array(tableau.steps, np.int64)
    chosen = np.unique(np.linspace(0, len(steps), most).round().astype(np.int64))
    changes = np.zeros((len(chosen), steps.max(initial=0) + 1), np.int64)
    after = np.searchsorted(chosen, np.arange(1, len(steps) + 1))
    np.add.at(changes, (after, np.abs(steps)), np.sign(steps))
    return chosen, changes[:, 1:].cumsum(axis=0)


def shapes(tableau: Tableau) -> Scene:
    """Draw each shape above the number of its step. A long walk shows evenly spaced ones."""
    steps, lengths = _sampled(tableau, _MOST_SHAPES if len(tableau.steps) < _MOST_SHAPES else 33)
    columns, rows = max(1, lengths.max(initial=0)), max(1, lengths.shape[1])
    pitch = WIDTH / _SHAPES_A_LINE
    across, down = min(0.3, 0.85 * pitch / columns), min(0.3, 1.5 / rows)
    boxes = max(columns, rows) <= _MOST_BOXES_ACROSS
    if boxes:
        across = down = min(across, down)
    line_height = rows * down + 0.9
    scene = Scene(
        pitch * min(len(steps), _SHAPES_A_LINE),
        line_height * math.ceil(len(steps) / _SHAPES_A_LINE),
    )
    for i, (step, shape) in enumerate(zip(steps, lengths, strict=True)):
        line, place = divmod(i, _SHAPES_A_LINE)
        middle, top = (place + 0.5) * pitch, scene.height - line * line_height
        scene.add(Label(middle, top - rows * down - 0.3, str(step), 7, GREY))
        if not shape.any():
            scene.add(Label(middle, top - 0.15, "\N{LATIN CAPITAL LETTER O WITH STROKE}"))
            continue
        corner, unit = np.array([middle - shape[0] * across / 2, top]), np.array([across, -down])
        outlines = boxes_of(shape) if boxes else [staircase_of(shape[shape > 0])]
        for outline in outlines:
            scene.add(Outline(corner + unit * outline, BLUE, 0.6, PALE))
    if not boxes:
        note = f"drawn to scale within {rows} rows of up to {columns} boxes"
        scene.add(Label(scene.width / 2, -0.1, note, 7, GREY))
    return scene


def rows(tableau: Tableau) -> Scene:
    """Draw the length of each row as a curve. Of many rows, evenly spaced ones are shown."""
    steps, lengths = _sampled(tableau, _MOST_CORNERS)
    scene, top = Scene(WIDTH - 2, 6), max(1, int(lengths.max(initial=0)))
    x = steps / max(1, steps[-1]) * scene.width
    scene.line([0, 0, scene.width], [scene.height, 0, 0], GREY, 0.5)
    shown = range(0, lengths.shape[1], max(1, math.ceil(lengths.shape[1] / _MOST_ROWS)))
    for i, row in enumerate(shown):
        colour = SERIES[i % len(SERIES)]
        scene.line(x, lengths[:, row] / top * scene.height, colour, 1.2 if len(x) < 200 else 0.6)
        legend = Label(
            scene.width + 0.1, scene.height - 0.4 * i, f"row {row + 1}", 8, colour, "left"
        )
        scene.add(legend)
    for tick in [0, *ticks(tableau.n, 15 if tableau.n <= 15 else 8)]:
        scene.add(Label(tick / max(1, tableau.n) * scene.width, -0.3, str(tick)))
    for tick in ticks(top, 6):
        scene.add(Label(-0.15, tick / top * scene.height, str(tick), align="right"))
    scene.add(
        Label(scene.width / 2, -0.75, "point"), Label(0.15, scene.height, "boxes", align="left")
    )
    return scene


STYLES = {"shapes": Style(shapes, most_in_tikz=10**6), "rows": Style(rows, most_in_tikz=10**6)}
