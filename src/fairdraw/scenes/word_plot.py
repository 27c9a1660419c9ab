"""A word or a string as the points (position, letter)."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fairdraw.scenes.scene import BLUE, GREY, PALE, WIDTH, Dots, Label, Scene, short_label, ticks

_MOST_JOINED, _MOST_NAMED = 200, 25


def plot(word: Sequence[Any]) -> Scene:
    letters = list(dict.fromkeys(word))
    with suppress(TypeError):
        letters = sorted(letters)
    places = {letter: place for place, letter in enumerate(letters)}
    n, lines = max(len(word), 1), max(1, len(letters))
    scene = Scene(min(WIDTH, max(3.0, 0.5 * n)), min(12.0, 0.6 * lines))
    step, rise = scene.width / n, scene.height / lines
    x = (np.arange(len(word)) + 0.5) * step
    y = (np.array([places[letter] for letter in word]) + 0.5) * rise
    scene.line([0, scene.width], [0, 0], GREY, 0.5)
    if 1 < n <= _MOST_JOINED:
        scene.line(x, y, PALE, 1.5)
    scene.add(Dots(np.column_stack([x, y]), BLUE, min(0.11, max(0.02, 0.4 * step))))
    scene.add(
        *(Label((at - 0.5) * step, -0.3, str(at)) for at in ticks(len(word), 20 if n <= 20 else 6))
    )
    for letter in letters[:: 1 + len(letters) // _MOST_NAMED]:
        scene.add(Label(-0.15, (places[letter] + 0.5) * rise, short_label(letter), align="right"))
    return scene
