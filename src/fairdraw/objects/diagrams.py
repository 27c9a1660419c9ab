"""Arc diagrams: set partitions, matchings and braids."""

from collections.abc import Iterable
from itertools import chain
from typing import Any, Self

import numpy as np

from fairdraw.errors import TooLargeError
from fairdraw.objects import diagram_kernels, permutation_kernels
from fairdraw.objects.structure import (
    LONGEST_FULL_REPR,
    Structure,
    first_repeat,
    require_each_once,
    require_points,
    unchecked,
)
from fairdraw.runtime.arguments import MAX_POINTS, as_list, brief, whole_number, whole_numbers
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import require_room
from fairdraw.runtime.threads import in_slices

Arc = tuple[int, int]


def lengthen_arcs(rows: Array, by: int) -> Array:
    """Move each right end `by` points to the right, on `by` more points. `by` may be negative."""
    kept = rows[..., : max(0, rows.shape[-1] + min(by, 0))]
    moved = np.zeros((*rows.shape[:-1], max(0, rows.shape[-1] + by)), np.int32)
    moved[..., : kept.shape[-1]] = np.where(kept > 0, kept + by, 0)
    return moved


def largest_crossings(rows: Array) -> Array:
    """Return the size of each row's largest crossing, and a point under it.

    Loops are not allowed.
    """
    found = np.zeros((2, len(rows)), np.int64)
    diagram_kernels.largest_crossings(rows, found[0], found[1])
    if (found < 0).any():
        raise TooLargeError("a diagram has too many huge crossings to find the largest")
    return found


def isolated_points(rows: Array) -> Array:
    """Tell for each point of each row whether it is on no arc."""
    ends = np.zeros((len(rows), rows.shape[1] + 1), bool)
    np.put_along_axis(ends, rows, True, axis=1)
    return (rows == 0) & ~ends[:, 1:]


def short_arcs(rows: Array, min_length: int) -> Array:
    """Tell for each point of each row whether it starts an arc shorter than `min_length`."""
    n = rows.shape[-1]
    return (rows > 0) & (rows - np.arange(1, n + 1, dtype=np.int32) < min(min_length, n))


class Diagram(Structure):
    """Arcs on the points 1 to n, at most one starting and one ending at each point."""

    __slots__ = ()

    @classmethod
    def from_array(cls, row: Any) -> Self:
        """Read a row of `sample_array`: `row[i - 1]` ends the arc that starts at i, or is 0."""
        ends = whole_numbers("a diagram's row", row)
        starts = np.flatnonzero(ends)
        cls._check_arcs(len(ends), starts + 1, ends[starts])
        return cls._of(ends)

    @classmethod
    def _row_of_arcs(cls, n: int, arcs: Iterable[Iterable[int]]) -> Array:
        n = whole_number("n", n, 0)
        if n > MAX_POINTS:
            raise TooLargeError(f"a diagram may have {MAX_POINTS:,} points, not {brief(n)}")
        require_room(f"a diagram on {n:,} points", 8 * n, "use a smaller n")
        pairs = [as_list("an arc", arc) for arc in as_list("arcs", arcs)]
        if wrong := [pair for pair in pairs if len(pair) != 2]:
            raise ValueError(f"an arc has two ends, unlike {brief(wrong[0])}")
        ends = whole_numbers("the ends of arcs", chain.from_iterable(pairs)).reshape(-1, 2)
        left, right = ends.min(axis=1), ends.max(axis=1)
        cls._check_arcs(n, left, right)
        row = np.zeros(n, np.int32)
        row[left - 1] = right
        return row

    @classmethod
    def _check_arcs(cls, n: int, left: Array, right: Array) -> None:
        require_points("point", np.concatenate([left, right]), n)
        if len(wrong := np.flatnonzero(right < left + (cls is not Braid))):
            arc = (int(left[wrong[0]]), int(right[wrong[0]]))
            raise ValueError(f"the arc {arc} of a {cls.kind} must end to the right of its start")
        for verb, ends in (("start", left), ("end", right)):
            if (point := first_repeat(ends)) is not None:
                raise ValueError(f"two arcs {verb} at point {point}")

    @property
    def arcs(self) -> tuple[Arc, ...]:
        """The pairs (left end, right end), sorted."""
        return self._arcs_from(np.flatnonzero(self._row) + 1)

    def _arcs_from(self, starts: Array) -> tuple[Arc, ...]:
        return tuple(zip(starts.tolist(), self._row[starts - 1].tolist(), strict=True))

    def largest_crossing(self) -> tuple[Arc, ...]:
        """Return one largest set of arcs that all cross each other."""
        row, found = partition_row(self), []
        in_slices(lambda _: found.append(largest_crossings(row[None])), 1, self.n, 1)
        point = int(found[0][1, 0])
        over_it = permutation_kernels.longest_monotone(row[: max(point - 1, 0)], point, 1)
        return self._arcs_from(over_it + 1)

    def largest_nesting(self) -> tuple[Arc, ...]:
        """Return one largest set of arcs that lie each under the one before."""
        return self._arcs_from(permutation_kernels.longest_monotone(self.to_array(), 1, -1) + 1)

    def crossing_number(self) -> int:
        """Return the size of the largest crossing; 0 with no arcs."""
        return len(self.largest_crossing())

    def nesting_number(self) -> int:
        """Return the size of the largest nesting; 0 with no arcs."""
        return len(self.largest_nesting())

    def __repr__(self) -> str:
        if self.n > LONGEST_FULL_REPR:
            return f"<{type(self).__name__} of {self.n} with {np.count_nonzero(self._row)} arcs>"
        return f"{type(self).__name__}({self._arguments()})"

    def _arguments(self) -> str:
        return f"{self.n}, {list(self.arcs)}"


class SetPartition(Diagram):
    """Blocks that hold each of 1 to n once. An arc joins successive elements of a block.

    >>> SetPartition([[1, 3, 5], [2, 4]]).arcs
    ((1, 3), (2, 4), (3, 5))
    """

    __slots__ = ()
    kind = "partition"

    def __init__(self, blocks: Iterable[Iterable[int]]) -> None:
        lists = [as_list("a block", block) for block in as_list("blocks", blocks)]
        if not all(lists):
            raise ValueError("a block cannot be empty")
        points = whole_numbers("the elements of blocks", chain.from_iterable(lists))
        if points.min(initial=1) > 0 and points.max(initial=0) > len(points):
            missing = np.setdiff1d(np.arange(1, len(points) + 1), points)[0]
            raise ValueError(f"the element {missing} is missing")
        require_each_once("element", points)
        block = np.repeat(np.arange(len(lists)), [len(members) for members in lists])
        points = points[np.lexsort((points, block))]
        joined = block[1:] == block[:-1]
        row = np.zeros(len(points), np.int32)
        row[points[:-1][joined] - 1] = points[1:][joined]
        self._store(row)

    @property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """Each block in increasing order, sorted by their smallest elements."""
        following = [0, *self._row.tolist()]
        blocks = []
        for point in np.setdiff1d(np.arange(1, self.n + 1), self._row).tolist():
            block = [point]
            while following[block[-1]]:
                block.append(following[block[-1]])
            blocks.append(tuple(block))
        return tuple(blocks)

    def to_braid(self) -> "Braid":
        """Return the braid on n - 1 points with an arc (i, j - 1) for each arc (i, j).

        It has the same crossing number, and no loop exactly when the partition is 2-regular.

        >>> SetPartition([[1, 2, 4], [3]]).to_braid()
        Braid(3, [(1, 1), (2, 3)])
        """
        if not self.n:
            raise ValueError("the partition of 0 points has no braid")
        return unchecked(Braid, lengthen_arcs(self._row, -1))

    def _arguments(self) -> str:
        return str([list(block) for block in self.blocks])


class Braid(Diagram):
    """Arcs (i, j) with i <= j, where (i, i) is a loop. Two arcs that share a point cross there.

    >>> Braid(3, [(1, 2), (2, 3)]).crossing_number()
    2
    """

    __slots__ = ()
    kind = "braid"

    def __init__(self, n: int, arcs: Iterable[Iterable[int]]) -> None:
        self._store(self._row_of_arcs(n, arcs))

    def to_partition(self) -> SetPartition:
        """Return the partition of n + 1 points with an arc (i, j + 1) for each arc (i, j)."""
        return unchecked(SetPartition, partition_row(self))


def partition_row(diagram: Diagram) -> Array:
    """Return the row of the set partition that has the same crossings."""
    row = diagram.to_array()
    return lengthen_arcs(row, 1) if isinstance(diagram, Braid) else row
