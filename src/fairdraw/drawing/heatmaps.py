"""The picture of a heatmap."""

from typing import TYPE_CHECKING

import numpy as np

from fairdraw.drawing.figures import add_title, new_figure
from fairdraw.kinds.registry import KINDS
from fairdraw.runtime.arrays import Array
from fairdraw.scenes.scene import GREY, short_label
from fairdraw.statistics.heatmaps import Heatmap, merged_chances

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BINS_DRAWN = 1000  # About the pixels along a side. Each cell drawn takes 100 bytes.
_MOST_LETTERS_NAMED = 21
_LEAST_RANGE = 10  # From the palest chance to the darkest, so that noise does not look like shape.
_SHARE_BELOW_SCALE = 0.002  # Of all entries. The rarest would take up most of the colours.


def heatmap_figure(heatmap: Heatmap, title: str | None) -> "Figure":
    """Draw a heatmap on a logarithmic scale, which shows faint regions beside bright ones.

    White marks what was never seen.
    """
    figure = new_figure(15, 13.5)
    figure.set_layout_engine("constrained")
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, LogNorm

    together = max(1, -(-len(heatmap.counts) // _MOST_BINS_DRAWN))
    axes, (edges, chances) = figure.add_subplot(), merged_chances(heatmap, together)
    columns = KINDS[heatmap.kind].cells.columns
    is_word, is_square = columns == "letters", columns == "values"
    if (chances := np.ma.masked_equal(chances, 0)).count():
        mesh = axes.pcolormesh(
            edges + 0.5,
            np.arange(len(heatmap.letters) + 1) - 0.5 if is_word else edges + 0.5,
            chances.T if is_square or is_word else chances,
            cmap=ListedColormap(colormaps["magma_r"](np.linspace(0.03, 1, 256))),
            norm=LogNorm(_palest(chances.compressed()), chances.max()),
            rasterized=True,
        )
        held = f"that the position holds the {'letter' if is_word else 'value'}"
        label = f"chance {held if is_square or is_word else 'of the arc'}"
        figure.colorbar(mesh, label=label, shrink=0.8, extend="min")
    ends = 0.5, max(1, heatmap.n) + 0.5
    axes.locator_params(integer=True, min_n_ticks=1, nbins=6)
    if is_word:
        ticks = range(0, len(heatmap.letters), 1 + len(heatmap.letters) // _MOST_LETTERS_NAMED)
        axes.set_yticks(ticks, [short_label(heatmap.letters[i]) for i in ticks], parse_math=False)
        axes.set(xlabel="position", ylabel="letter", xlim=ends)
    elif is_square:
        axes.set(xlabel="position", ylabel="value", xlim=ends, ylim=ends, aspect="equal")
    else:  # As in a dot plot of RNA, the first point is at the top left.
        axes.plot(ends, ends, color=GREY, linewidth=0.4)
        axes.set(xlabel="right end of the arc", ylabel="left end", xlim=ends, ylim=ends[::-1])
        axes.set_aspect("equal")
    if title:
        add_title(figure, title)
    return figure


def _palest(chances: Array) -> float:
    ordered = np.sort(chances)
    faint = ordered[ordered.cumsum().searchsorted(_SHARE_BELOW_SCALE * ordered.sum())]
    return min(faint, ordered[-1] / _LEAST_RANGE)
