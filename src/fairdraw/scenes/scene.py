"""A picture as plain geometry, in centimetres, with line widths and type sizes in points."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fairdraw.runtime.arrays import Array

INK, GREY, BLUE, RED, PALE = "#222222", "#999999", "#1F5FA8", "#D6382B", "#DCE8F5"
ORANGE = "#E08214"
SERIES = (BLUE, ORANGE, "#2E8B57", RED, "#7B5AA6", "#8C564B")
WIDTH = 16.0


class Curves(NamedTuple):
    controls: Array  # [curve, 4, xy]: cubic Bézier curves.
    colour: str
    width: float
    opacity: float = 1


class Outline(NamedTuple):
    corners: Array  # [corner, xy]
    colour: str
    width: float
    fill: str | None = None


class Dots(NamedTuple):
    centres: Array  # [dot, xy]
    colour: str
    radius: float


class Label(NamedTuple):
    x: float
    y: float
    text: str
    size: float = 8
    colour: str = INK
    align: str = "center"  # Or "left" or "right"; always centred vertically.


Mark = Curves | Outline | Dots | Label


@dataclass
class Scene:
    """Marks within 0..width by 0..height, whose labels may lie in a margin around that."""

    width: float
    height: float
    marks: list[Mark] = field(default_factory=list)

    def add(self, *marks: Mark) -> None:
        self.marks.extend(marks)

    def line(
        self, x: Array | list[float], y: Array | list[float], colour: str, width: float
    ) -> None:
        self.add(Outline(np.column_stack([x, y]), colour, width))


class Style(NamedTuple):
    """One way to draw a kind of object, with the largest sizes that it can show."""

    layout: Callable[..., Scene]  # Of one member.
    most: int = 10**6
    most_in_tikz: int = 20_000
    can_highlight: bool = False  # If so, `layout` also takes whether to.


def ticks(n: int, most: int) -> list[int]:
    """Return at most `most` round numbers from 1 to n."""
    steps = (base * 10**power for power in range(12) for base in (1, 2, 5))
    step = next(step for step in steps if n // step <= most)
    return list(range(step, n + 1, step))


def short_label(letter: object) -> str:
    return (str(letter) if str(letter).isprintable() else ascii(letter))[:20]
