"""Matplotlib figures: a scene, or the histograms of some statistics. No pyplot, so no window."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import BLUE, RED, Curves, Dots, Label, Outline, Scene
from fairdraw.statistics.distribution import Distribution

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCH = 2.54
_MARGIN = 1.5
_NAMES_A_COLUMN = 18
_MOST_BARS = 40
_MOST_VECTOR_MARKS = 20_000  # Past this, an SVG or PDF holds them as an image.

_WORDS: list[tuple[str, Any]] = [
    (r"range\((-?\d+), (-?\d+)\)", lambda m: f"{m[1]} to {int(m[2]) - 1}"),
    (r"Fraction\((\d+), (\d+)\)", r"\1/\2"),
    (r"(?<=Set)P(?=artitions)|(?<=RNA)S(?=tructures)", lambda m: " " + m[0].lower()),
    (r"\.where\(", ", with "),
    (r"\.weighted\(", ", weighted by "),
    (r"(?<=[a-z]s)\(", " of "),
    (r"=True|\*\*|,(?=\))|[][(){}']", ""),
    (r"(\w+)=False", r"no \1"),
    (r"[=_]", " "),
]


def new_figure(width: float, height: float) -> "Figure":
    try:
        from fairdraw.drawing.notebook_figure import NotebookFigure
    except ImportError:
        raise ImportError(
            'pictures need Matplotlib: run pip install "fairdraw[plot]" or pip install matplotlib'
        ) from None
    return NotebookFigure(figsize=(width / _INCH, height / _INCH), dpi=150)


def to_bytes(figure: "Figure", format: str) -> bytes:
    from matplotlib import rc_context

    saved = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    # Without a fixed salt, the identifiers in an SVG are random.
    # Journals refuse the Type 3 fonts that Matplotlib would embed. Type 42 is TrueType.
    with warnings.catch_warnings(), rc_context({"svg.hashsalt": "fairdraw", "pdf.fonttype": 42}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(saved, format=format, dpi=200, bbox_inches="tight", metadata=undated)
    return saved.getvalue()


def scene_figure(scene: Scene) -> "Figure":
    width, height = scene.width + 2 * _MARGIN, scene.height + 2 * _MARGIN
    figure = new_figure(width, height)
    frame = _MARGIN / width, _MARGIN / height, scene.width / width, scene.height / height
    add_scene(figure.add_axes(frame), scene)
    return figure


def add_scene(axes: "Axes", scene: Scene) -> None:
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    axes.set(xlim=(0, scene.width), ylim=(0, scene.height))
    axes.set_axis_off()
    codes = np.array([Path.MOVETO, *[Path.CURVE4] * 3])
    for layer, mark in enumerate(scene.marks):
        common = {"zorder": layer, "clip_on": False}
        match mark:
            case Curves(controls, colour, line_width, opacity):
                curves = PathCollection([Path(curve, codes) for curve in controls])
                curves.set(facecolor="none", edgecolor=colour, linewidth=line_width, alpha=opacity)
                curves.set(rasterized=len(controls) > _MOST_VECTOR_MARKS, **common)
                axes.add_collection(curves, autolim=False)
            case Outline(corners, colour, line_width, None):
                axes.plot(*corners.T, color=colour, linewidth=line_width)[0].set(**common)
            case Outline(corners, colour, line_width, fill):
                axes.fill(*corners.T, fc=fill, ec=colour, linewidth=line_width)[0].set(**common)
            case Dots(centres, colour, radius):
                (dots,) = axes.plot(*centres.T, "o", color=colour, markeredgewidth=0)
                dots.set(markersize=max(0.3, 144 * radius / _INCH), **common)
                dots.set(rasterized=len(centres) > _MOST_VECTOR_MARKS)
            case Label(x, y, text, size, colour, align):
                label = axes.text(x, y, text, size=size, color=colour, ha=align, va="center")
                label.set(parse_math=False, usetex=False, **common)


def histogram_figure(found: Sequence[Distribution], title: str | None) -> "Figure":
    columns = min(3, len(found))
    lines = math.ceil(len(found) / columns)
    figure = new_figure(max(12, 7.5 * columns), 5.5 * lines + 1.5)
    figure.set_layout_engine("constrained")
    share = "share" if any(each.exact for each in found) else "share of samples"
    for place, distribution in enumerate(found, 1):
        axes = figure.add_subplot(lines, columns, place)
        add_histogram(axes, distribution)
        axes.set_ylabel(share if (place - 1) % columns == 0 else "")
    if title:
        add_title(figure, title)
    return figure


def in_words(family: str) -> str:
    """Turn a family's repr into a title.

    >>> in_words("SetPartitions(9, noncrossing=3).where(blocks=range(2, 5)).weighted(arcs=2)")
    'Set partitions of 9, noncrossing 3, with blocks 2 to 4, weighted by arcs 2'
    """
    for code, words in _WORDS:
        family = re.sub(code, words, family)
    return family


def add_title(figure: "Figure", title: str) -> None:
    lines = (textwrap.fill(line, int(figure.get_figwidth() * 13)) for line in title.splitlines())
    figure.suptitle("\n".join(lines), fontsize=10, parse_math=False, usetex=False)


def add_histogram(axes: "Axes", distribution: Distribution) -> None:
    low, high, samples = np.array(distribution.histogram(), float).T
    _add_bars(axes, low, high, samples / (distribution.size or 1))
    for seen in distribution.observed:
        axes.axvline(seen.value, color=RED)
    if 0 < len(distribution.observed) <= 5:
        p_values = ", ".join(f"{seen.p_value:.2g}" for seen in distribution.observed)
        axes.set_title(f"observed, p = {p_values}", color=RED, fontsize=8)
    axes.set_xlabel(
        distribution.name + (" (exact)" if distribution.exact else ""),
        parse_math=False,
        usetex=False,
    )
    axes.locator_params(axis="x", nbins=5, integer=bool((low % 1 == 0).all()), min_n_ticks=1)
    axes.spines[["top", "right"]].set_visible(False)


def counts_figure(
    by_size: Mapping[int, Mapping[float, int]], statistic: str, title: str, as_shares: bool = True
) -> "Figure":
    """Draw the members that have each value, as bars for one size and as curves for several.

    Counts that are not drawn as shares get a logarithmic scale, which takes numbers of any size.
    """
    figure = new_figure(16, 9)
    figure.set_layout_engine("constrained")
    from matplotlib import colormaps

    axes, occupied = figure.add_subplot(), {n: counts for n, counts in by_size.items() if counts}
    for place, (n, counts) in enumerate(occupied.items()):
        values, heights = _shares(counts) if as_shares else _logarithms(counts)
        if len(by_size) > 1 or not as_shares:
            colour = colormaps["viridis"](0.9 * place / len(occupied))
            style = ".-" if len(values) <= _MOST_BARS else "-"
            axes.plot(values, heights, style, color=colour, label=f"n = {n}")
        elif len(values) <= 4 * _MOST_BARS:
            _add_bars(axes, values, values, heights)
        else:
            axes.fill_between(values, heights, step="mid", color=BLUE)
    if len(by_size) > 1 and occupied:
        columns = 1 + (len(occupied) - 1) // _NAMES_A_COLUMN
        axes.legend(
            fontsize=7, frameon=False, ncols=columns, loc="upper left", bbox_to_anchor=(1, 1)
        )
        figure.set_figwidth(figure.get_figwidth() + 0.8 * columns)
    axes.set_xlabel(statistic, parse_math=False, usetex=False)
    if as_shares:
        axes.set(ylabel="share of members", ylim=(0, None))
    else:
        axes.set_ylabel("number of members")
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
        axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.spines[["top", "right"]].set_visible(False)
    add_title(figure, title)
    return figure


def _shares(counts: Mapping[float, int]) -> Array:
    total = sum(counts.values())
    points = np.array([(value, count / total) for value, count in counts.items()])
    if len(points) > _MOST_BARS:  # Tails that are too low to see would squeeze the rest.
        seen = np.flatnonzero(points[:, 1] > points[:, 1].max() / 10**4)
        points = points[seen[0] : seen[-1] + 1]
    return points.T


def _logarithms(counts: Mapping[float, int]) -> Array:
    return np.array([(value, math.log10(count)) for value, count in counts.items()]).T


def _add_bars(axes: "Axes", low: Array, high: Array, heights: Array) -> None:
    """Add bars that leave a gap to their nearest neighbour, with an edge that keeps them seen."""
    nearest = np.diff(low).min() if len(low) > 1 else 1
    widths = np.where(high > low, high - low, 0.85 * nearest)
    axes.bar((low + high) / 2, heights, widths, color=BLUE, edgecolor=BLUE, linewidth=0.5)
