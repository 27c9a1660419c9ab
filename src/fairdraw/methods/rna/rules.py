"""What a family of RNA structures allows."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from fairdraw.methods.diagrams.measures import crossing_number
from fairdraw.objects.diagrams import short_arcs
from fairdraw.runtime.arrays import Array

NOT_A_STRUCTURE = -1  # In the first entry of a row, for a candidate that a sampler gave up.


class Parts(NamedTuple):
    """A number for each kind of part of a structure.

    For a step of a decomposition, it is how many such parts the step completes. For a statistic,
    it is what each such part adds to the statistic.
    """

    arcs: int = 0
    stacks: int = 0
    hairpins: int = 0
    lonely_pairs: int = 0
    bulges: int = 0
    interior_loops: int = 0
    multiloops: int = 0

    @property
    def has_loops(self) -> bool:
        """Tell whether it counts any loops other than hairpins."""
        return bool(self.bulges or self.interior_loops or self.multiloops)


@dataclass(frozen=True)
class RNARules:
    """The rules of a family. A largest crossing or a genus of None allows any."""

    n: int
    min_arc: int
    min_stack: int
    max_crossing: int | None = 1
    genus: int | None = None
    sequence: str | None = None  # In capitals, with U for T.
    pairs: tuple[str, ...] = ()
    constraint: str | None = None
    max_arc: int | None = None  # Only with no pseudoknot.

    def with_genus(self, genus: int | None) -> Self:
        """Return the rules for one genus. Genus 0 is always stated as no crossing."""
        return (
            replace(self, max_crossing=1, genus=None) if genus == 0 else replace(self, genus=genus)
        )

    def resized(self, n: int) -> Self:
        """Return rules on n points for estimates only, so with a blank constraint."""
        constraint = self.constraint and "." * n
        return replace(
            self, n=n, sequence=self.sequence and self.sequence[:n], constraint=constraint
        )

    @property
    def is_planar(self) -> bool:
        return self.max_crossing == 1 and self.genus is None

    @property
    def has_letters(self) -> bool:
        """Tell whether the points differ in what they may do."""
        return bool(self.sequence or self.constraint)

    @property
    def is_local(self) -> bool:
        """Tell whether a loop is allowed whatever lies around it and within it."""
        return not self.has_letters and self.max_arc is None

    @property
    def knots_are_long_enough(self) -> bool:
        """Tell whether spanning one side of a stack makes a knot's arcs long enough."""
        return self.max_crossing == 1 or self.min_arc <= self.min_stack + 1

    @property
    def gluing_gives_members(self) -> bool:
        """Tell whether glued structures need no test for short arcs and large crossings."""
        is_unbounded = bool(self.genus) and not self.max_crossing
        return self.is_planar or (is_unbounded and self.knots_are_long_enough)

    @property
    def widest_block(self) -> int:
        """The most points that one arc spans, or one unpaired point."""
        return self.n if self.max_arc is None else min(self.n, self.max_arc + 1)

    @property
    def most_arcs(self) -> int:
        return max(0, min(self.n // 2, self.n - self.min_arc))

    @property
    def plainly_empty(self) -> bool:
        """Tell whether there is no room for the 2g crossing stacks that genus g takes."""
        stacks = self.most_arcs // self.min_stack
        return bool(self.genus) and (self.max_crossing == 1 or stacks < 2 * (self.genus or 0))

    def forced_pairs(self) -> list[tuple[int, int]]:
        """Return the pairs that the constraint forces, counted from 0."""
        found, opened = [], []
        for point, mark in enumerate(self.constraint or ""):
            if mark == "(":
                opened.append(point)
            elif mark == ")":
                found.append((opened.pop(), point))
        return found

    def may_rest(self) -> Array:
        """Tell for each point whether it may be unpaired."""
        return np.array([mark in ".x<>" for mark in self.constraint or "." * self.n], bool)

    def may_pair(self, left: Array, right: Array) -> Array:
        """Tell whether points may pair. They count from 0, in arrays that broadcast."""
        allowed = right - left >= self.min_arc
        if self.max_arc is not None:
            allowed &= right - left <= self.max_arc
        if self.sequence:
            codes = np.frombuffer(self.sequence.encode(), np.uint8)
            fits = np.zeros((256, 256), bool)
            for one, other in map(str.encode, self.pairs):
                fits[one, other] = fits[other, one] = True
            allowed &= fits[codes[left], codes[right]]
        if self.constraint:
            # Two points may pair if they are in the same group. Free points are group 0.
            groups = np.array(
                [-point - 1 if m == "x" else 0 for point, m in enumerate(self.constraint)]
            )
            for group, pair in enumerate(self.forced_pairs(), 1):
                groups[list(pair)] = group
            marks = np.array(list(self.constraint))
            allowed &= (
                (groups[left] == groups[right]) & (marks != ">")[left] & (marks != "<")[right]
            )
        return allowed

    def pair_tables(self) -> tuple[Array, Array]:
        """Tell for each first point and length whether its ends may pair, and may start a stack.

        With no letters, one line serves every first point.
        """
        n, size = self.n, self.min_stack
        firsts = np.arange(n + 1 if self.has_letters else 1, dtype=np.int32)[:, None]
        lasts = firsts + np.arange(-1, n, dtype=np.int32)
        pairs = (lasts < n) & self.may_pair(firsts.clip(max=n - 1), lasts.clip(0, n - 1))
        stacks, step = pairs.copy(), int(self.has_letters)
        stacks[:, : 2 * size] = False
        for depth in range(1, min(size, n // 2 + 1)):
            inner = pairs[step * depth :, : -2 * depth]
            stacks[: len(inner), 2 * depth :] &= inner
        return pairs, stacks

    def passes(self, rows: Array) -> Array:
        """Test the rules that a sampler may leave to be tested on its candidates."""
        passed = ~short_arcs(rows, self.min_arc).any(axis=1) & (rows[:, :1] != NOT_A_STRUCTURE).all(
            axis=1
        )
        if self.max_crossing and self.genus and passed.any():
            passed[passed.copy()] = crossing_number(rows[passed]) <= self.max_crossing
        return passed
