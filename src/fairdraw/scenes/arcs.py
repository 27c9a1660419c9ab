"""Arc diagrams, along a line or around a circle."""

import math
from collections.abc import Callable

import numpy as np

from fairdraw.objects.diagrams import Diagram
from fairdraw.objects.matching import Matching
from fairdraw.objects.tableaux import tableau_of
from fairdraw.runtime.arrays import Array
from fairdraw.scenes import walks
from fairdraw.scenes.scene import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    WIDTH,
    Curves,
    Dots,
    Label,
    Scene,
    Style,
    ticks,
)

_MOST_DOTS = 150
_SMALLEST_BASE = 3.5  # In points. Bases that would be smaller are left out.


def linear(diagram: Diagram, highlight: bool) -> Scene:
    n = max(diagram.n, 1)
    gap = min(0.9, WIDTH / n)
    longest = max((j - i for i, j in diagram.arcs), default=0)
    # Semicircles, unless they would be too tall for a page or too flat to see.
    height = min(max(longest * gap / 2, 3 if n > 40 and longest else gap), 6)
    scene = Scene(gap * n, height)

    def place(point: Array, out: float) -> Array:
        return np.array([(point - 0.5) * gap, np.full(len(point), -out)])

    def controls(left: Array, right: Array) -> Array:
        x0, x1 = (left - 0.5) * gap, (right - 0.5) * gap
        loop = (left == right) * gap
        rise = 4 / 3 * height * (right - left) / max(longest, 1) + 0.8 * loop
        points = [(x0, 0 * x0), (x0 - loop * 0.6, rise), (x1 + loop * 0.6, rise), (x1, 0 * x1)]
        return np.array(points).transpose(2, 0, 1)

    scene.line([0, scene.width], [0, 0], GREY, 0.5)
    _add_arcs(scene, diagram, controls, highlight)
    _add_points(scene, diagram, place, gap, 10)
    return scene


def circular(diagram: Diagram, highlight: bool) -> Scene:
    n = max(diagram.n, 1)
    radius = min(6.0, max(2.0, n / 5))
    scene = Scene(2 * radius, 2 * radius)

    def place(point: Array, out: Array | float) -> Array:
        angle = 2 * math.pi * (point - 0.5) / n
        return radius + (radius + out) * np.array([np.sin(angle), np.cos(angle)])

    def controls(left: Array, right: Array) -> Array:
        # Close to the circular arc that meets the rim at right angles.
        half = math.pi * np.minimum(right - left, n - right + left) / n
        depth = 4 / 3 * np.sin(half) / (1 + np.sin(half)) * radius
        loop = (left == right) * 1.0
        depth += loop * min(0.9, 5 * radius / n)
        inner = [place(left - 0.6 * loop, -depth), place(right + 0.6 * loop, -depth)]
        return np.array([place(left, 0), *inner, place(right, 0)]).transpose(2, 0, 1)

    x, y = place(np.linspace(0, n, 181), 0)
    scene.line(x, y, GREY, 0.5)
    _add_arcs(scene, diagram, controls, highlight)
    _add_points(scene, diagram, place, 2 * math.pi * radius / n, 12)
    return scene


def _add_arcs(
    scene: Scene, diagram: Diagram, controls: Callable[[Array, Array], Array], highlight: bool
) -> None:
    if not (arcs := diagram.arcs):
        return
    # Lines thin out with their number, and fade with how many pass over a typical point.
    width = max(0.25, min(1.1, 7 / math.sqrt(len(arcs))))
    opacity = max(0.02, min(1, 8 / math.sqrt(1 + sum(j - i for i, j in arcs) / diagram.n)))
    ends, knotted = np.array(arcs), np.zeros(len(arcs), bool)
    if isinstance(diagram, Matching):
        knotted = diagram.nested().to_array()[ends[:, 0] - 1] == 0
    scene.add(Curves(controls(*ends[~knotted].T), BLUE, width, opacity))
    if knotted.any():
        # A few pseudoknots among many arcs are drawn stronger, so that they stand out.
        are_few = knotted.mean() < 1 / 4
        style = (max(0.7, width), 1) if are_few else (width, opacity)
        scene.add(Curves(controls(*ends[knotted].T), ORANGE, *style))
    if highlight:
        crossing = np.array(diagram.largest_crossing())
        scene.add(Curves(controls(*crossing.T), RED, max(0.3, min(1.7, 4 / len(crossing) ** 0.5))))


def _add_points(
    scene: Scene,
    diagram: Diagram,
    place: Callable[[Array, float], Array],
    gap: float,
    most_ticks: int,
) -> None:
    points, out = np.arange(1, diagram.n + 1), 0.35 + 0.2 * (diagram.n > 999)
    if 0 < diagram.n <= _MOST_DOTS:
        scene.add(Dots(place(points, 0).T, INK, min(0.06, gap / 4)))
    sequence = getattr(diagram, "sequence", None)
    if sequence and (size := min(8, 28 * gap)) >= _SMALLEST_BASE:
        for x, y, base in zip(*place(points, 0.3), sequence, strict=True):
            scene.add(Label(x, y, base, size))
        out = 0.7
    numbered = np.array(ticks(diagram.n, 30 if diagram.n <= 30 else most_ticks))
    for x, y, point in zip(*place(numbered, out), numbered, strict=True):
        scene.add(Label(x, y, str(point)))


def _of_its_tableau(style: Style) -> Style:
    return style._replace(layout=lambda diagram: style.layout(tableau_of(diagram)))


STYLES = {
    "linear": Style(linear, 10**5, can_highlight=True),
    "circular": Style(circular, 10**5, can_highlight=True),
    **{name: _of_its_tableau(style) for name, style in walks.STYLES.items()},
}
