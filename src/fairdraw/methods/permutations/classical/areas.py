"""The permutations with no 231 as Dyck paths, whose area is their number of inversions.

Such a permutation passes through a stack in order. A rise of the path pushes the next entry, and a
fall pops the next value. An entry is inverted with just those that are beneath it on the stack.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fairdraw.engine.paths import Paths
from fairdraw.methods.permutations.classical import tree_kernels
from fairdraw.methods.permutations.symmetries import Symmetry, mirror_onto
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_graph import ExpectedSize, PathCodec, StepGraph, shared
from fairdraw.runtime.arrays import Array

_FALL, _RISE = 0, 1


def by_areas(n: int, patterns: Patterns) -> Iterator[Paths]:
    """Offer paths that know the inversions, if the patterns are one mirror image of 231."""
    found = mirror_onto(((1, 2, 0),), patterns)
    if found is None:
        return
    symmetry = found[1]
    # One mirror swaps the inversions with the other pairs.
    sign = 1 if symmetry.keeps("inversions") else -1

    def moves(height: int) -> dict[int, int]:
        following = {_FALL: height - 1, _RISE: height + 1}
        return {letter: to for letter, to in following.items() if 0 <= to <= n}

    gains = {"inversions": lambda height, letter: sign * height * letter}
    rules = Rules(2 * n, moves, 0, 0, gains, is_built_in=True)
    limits = [min(0, sign * n)], [max(0, sign * n)]
    expected = ExpectedSize(n + 1, n * n / 2, n / 2, 2, 2 * n, limits)
    rules = shared((by_areas, n, sign), rules, expected)
    start = 0 if sign > 0 else n * (n - 1) // 2
    graph = StepGraph(rules, PathCodec(n, partial(_decoded, symmetry)), expected, (start,))
    yield Paths(graph, ["inversions"], is_in_order=False)


def _decoded(symmetry: Symmetry, paths: Array) -> Array:
    rows = np.empty((len(paths), paths.shape[1] // 2), np.int32)
    stack = np.empty(rows.shape[1], np.int32)
    tree_kernels.through_a_stack(rows, np.ascontiguousarray(paths, np.int32), stack)
    return symmetry.undo(rows)
