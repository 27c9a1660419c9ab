"""Where the entries of permutations lie, or the ends of arcs, over many samples."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

import numpy as np

from fairdraw.engine.draws import Draws
from fairdraw.errors import TooLargeError
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of, solver_of
from fairdraw.families.weighted import Weighted
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.registry import KINDS
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, whole_number
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import SamplingKeywords, spelled_out
from fairdraw.runtime.notebooks import picture_of
from fairdraw.runtime.threads import in_slices
from fairdraw.statistics import heatmap_kernels

USUAL_BINS = 500
MOST_BINS = 5000


@dataclass(frozen=True, eq=False, repr=False)
class Heatmap:
    """The result of `heatmap`. `draw` makes a picture of it, and `write` saves it as npy or CSV.

    `counts[a, b]` is how often a position in bin a held a value in bin b. For diagrams, it is how
    often an arc ran from bin a to bin b. For words, it is how often a position in bin a held
    `letters[b]`. `name` says what was sampled, and `size` how many times.
    """

    counts: Array
    n: int
    size: int
    kind: str
    name: str
    letters: tuple[Any, ...] = ()

    @property
    def edges(self) -> Array:
        """The edges of the bins: bin a holds the points from `edges[a] + 1` to `edges[a + 1]`."""
        return _edges(self.n, len(self.counts))

    @property
    def chances(self) -> Array:
        """Each count, over the samples and the pairs of points that it stands for.

        So it estimates the chance of one entry or one arc, whatever the widths of the bins.
        """
        return merged_chances(self, 1)[1]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.counts, dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<Heatmap of {self.name}: {self.size:,} samples in {len(self.counts)} bins>"

    def _repr_png_(self) -> bytes | None:
        return picture_of(self, "png")


@spelled_out
@progress.waited_for("sampling")
def heatmap(
    family: Family[Any] | Weighted[Any],
    size: int,
    *,
    bins: int | None = None,
    **options: Unpack[SamplingKeywords],
) -> Heatmap:
    """Count each (position, value), (position, letter) or arc (i, j) over `size` samples.

    `family` may also be a weighted law. The points 1 to n are cut into `bins` runs of nearly equal
    length, and by default into min(n, 500). The other options are those of `Family.sample`.

    >>> import fairdraw as fd
    >>> fd.heatmap(fd.Permutations(2, avoid="12"), 10).counts.tolist()
    [[0, 10], [10, 0]]
    """
    if not isinstance(family, Family | Weighted):
        raise TypeError(f"expected a family, not {brief(family)}")
    size, n = whole_number("size", size, 1), family.n
    if kind_of(family).cells.columns == "nothing" or not isinstance(n, int):
        raise ValueError("a heatmap counts by position, so it needs entries, and one length")
    bins = min(n, USUAL_BINS) if bins is None else whole_number("bins", bins, 1)
    if bins > min(n, MOST_BINS):
        most = f"n = {n}" if n < MOST_BINS else f"{MOST_BINS:,}"
        raise ValueError(f"bins must be at most {most}, not {brief(bins)}")
    draws = Draws(solver_of(family), size, options)
    kind, binned = kind_of(family), partial(_binned, bins, draws.resources.workers)
    letters, columns = tuple(kind.letters), bins
    if kind.cells.columns == "letters":
        binned = partial(_letters_binned, bins, kind)
        if (columns := len(letters)) > MOST_BINS:
            raise TooLargeError(f"a heatmap may have {MOST_BINS:,} letters, not {columns:,}")
    counts = np.zeros((bins, columns), np.int64)
    for more in draws.summaries(binned):
        counts += more
    return Heatmap(counts, n, size, kind.name, repr(family), letters)


def merged_chances(heatmap: Heatmap, together: int) -> tuple[Array, Array]:
    """Return the heatmap's edges and chances, with so many of its bins taken together."""
    firsts, counts = np.arange(0, len(heatmap.counts), together), heatmap.counts
    counts = np.add.reduceat(counts, firsts) if together > 1 else counts
    edges = np.append(heatmap.edges[firsts], heatmap.n)
    widths = np.diff(edges).astype(float)
    if (cells := KINDS[heatmap.kind].cells).columns == "letters":
        return edges, counts / (heatmap.size * widths[:, None])
    counts = np.add.reduceat(counts, firsts, axis=1) if together > 1 else counts
    pairs = np.outer(widths, widths)
    if cells.columns == "right ends":
        within = widths * (widths + (1 if cells.has_loops else -1)) / 2
        np.fill_diagonal(pairs, within.clip(min=1))
    return edges, counts / (heatmap.size * pairs)


def _edges(n: int, bins: int) -> Array:
    return -(-np.arange(bins + 1) * n // max(1, bins))


def _letters_binned(bins: int, kind: Kind, rows: Array) -> Array:
    letters, n = len(kind.letters), rows.shape[1]
    cells = np.arange(n) * bins // max(1, n) * letters + kind.places(rows)
    return np.bincount(cells.ravel(), minlength=bins * letters).reshape(bins, letters)


def _binned(bins: int, workers: int, rows: Array) -> Array:
    """Count a batch's entries, which are fewer than 2**31, with some lines for each thread."""
    counts, edges = np.zeros((bins, bins), np.int32), _edges(rows.shape[1], bins)

    def count(part: slice) -> None:
        heatmap_kernels.add_entries(counts[part], edges[part.start :], rows)

    in_slices(count, bins, rows.size / max(1, 4 * bins), workers)
    return counts
