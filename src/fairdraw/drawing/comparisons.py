"""The picture of a comparison: the observed object, a few samples, and the histograms."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fairdraw.drawing.figures import add_histogram, add_scene, add_title, new_figure
from fairdraw.drawing.pictures import printable, scene_of
from fairdraw.objects.matching import Matching
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Structure
from fairdraw.scenes.scene import BLUE, GREY, ORANGE, RED, Label
from fairdraw.statistics.comparison import Comparison
from fairdraw.statistics.model_words import plain_name
from fairdraw.statistics.pooling import Pool, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SAMPLES_SHOWN = 3

_COLUMNS = 3
_WIDTH, _HISTOGRAM_HEIGHT = 24.0, 5.0  # In centimetres.


def comparison_figure(found: Comparison, samples: Sequence[Structure], title: str) -> "Figure":
    is_square, is_rna = (isinstance(found.observed, each) for each in (Permutation, Matching))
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
        axes.set_title(f"observed, corrected p = {row.p_corrected:.2g}", color=RED, fontsize=8)
        axes.set_xlabel(plain_name(row.distribution.name, is_rna), parse_math=False)
        axes.set_ylabel("" if i % _COLUMNS else "share of the model")
    if any(isinstance(x, Matching) and x.nested() != x for x in (found.observed, *samples)):
        _add_legend_of_arcs(figure)
    sizes = {row.distribution.size for row in found.rows if not row.distribution.exact}
    drawn = f" The histograms are of {max(sizes):,} samples." if sizes else ""
    add_title(figure, f"{title}\nModel: {found.description}{drawn}")
    return figure


def _add_legend_of_arcs(figure: "Figure") -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], color=colour) for colour in (BLUE, ORANGE)]
    names = ["nested pairs", "pairs that form pseudoknots"]
    figure.legend(handles, names, loc="outside lower center", ncols=2, frameon=False)


def _label(record: Mapping[str, Any]) -> str:
    lines = [f"{printable(record['group'])} (n = {record['structures']})"]
    lines.append(f"against 0, p = {shown('p', record['p'])}")
    if record.get("against"):
        p = shown("p_difference", record["p_difference"])
        lines.append(f"against {printable(record['against'])}, p = {p}")
    return "\n".join(lines)


def summary_figure(
    pools: Sequence[Pool], records: Sequence[Mapping[str, Any]], model: str
) -> "Figure":
    """Draw a panel for each statistic, in which each group has a line of dots."""
    groups = list(dict.fromkeys(pool.group for pool in pools))
    statistics = list(dict.fromkeys(pool.statistic for pool in pools))
    names = {(record["group"], record["statistic"]): _label(record) for record in records}
    figure = new_figure(18, 3.5 + 1.2 * len(statistics) + 1.5 * len(pools))
    figure.set_layout_engine("constrained")
    panels = figure.subplots(max(1, len(statistics)), sharex=True, squeeze=False)[:, 0]
    for axes, statistic in zip(panels, statistics, strict=False):
        own = [pool for pool in pools if pool.statistic == statistic]
        for line, pool in enumerate(own):
            heights = line + (np.arange(len(pool.z)) * 0.618 % 1 - 0.5) * 0.5
            colour = f"C{groups.index(pool.group)}"
            axes.scatter(pool.z, heights, 12, colour, alpha=0.6, linewidths=0)
            axes.vlines([np.mean(pool.z)] if pool.z else [], line - 0.4, line + 0.4, "black")
        axes.set_yticks(
            range(len(own)), [names[pool.group, statistic] for pool in own], parse_math=False
        )
        axes.set_ylim(len(own) - 0.5, -0.5)
        axes.set_title(plain_name(statistic, False), fontsize=10, parse_math=False)
        axes.axvline(0, color=GREY, linewidth=0.6, zorder=0)
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("standard deviations from the mean of the structure's own model (z)")
    legend = (
        "Each dot is one structure, and each bar is the mean of a group. "
        "Each p is two-sided, and is not corrected for the number of lines."
    )
    add_title(figure, f"{model}\n{legend}")
    return figure
