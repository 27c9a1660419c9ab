"""The inner loops on the rows of trees.

A row has an entry for each node in preorder: the place of its label, plus the number of labels
times its number of children. Any padding comes after those. Names are kept beside the rows, as
their places in the family's list, with -1 for a node that has none.
"""

from typing import NamedTuple

import numpy as np

from fairdraw.engine.grammars.rules import Symmetry
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, kernel, lean_kernel

END_OF_A_REPEAT = 0  # A token. Each other one starts a node.
UNORDERED, CYCLIC, DISTINCT = map(int, Symmetry)
_NO_NAME = 2**31 - 1
_OPEN = 2**30  # The children still to come, for a node whose repeat has not ended.


@kernel
def decode(lines: Array, rows: Array, tokens: Array, shapes: Array, labels: int) -> None:
    """Turn tokens into rows, and note the token of each node.

    By token, `shapes` has a label, the children that follow any repeat, and whether there is one.
    """
    nodes, left = np.empty(rows.shape[1] + 1, np.int32), np.empty(rows.shape[1] + 1, np.int32)
    following = np.empty(rows.shape[1] + 1, np.int32)
    for i in range(len(lines)):
        depth = written = 0
        for token in lines[i]:
            if token < 0:
                break
            if token == END_OF_A_REPEAT:
                left[depth] = following[depth]
            else:
                if depth:
                    rows[i, nodes[depth]] += labels
                    left[depth] -= 1
                depth += 1
                rows[i, written], tokens[i, written] = shapes[token, 0], token
                nodes[depth], following[depth] = written, shapes[token, 1]
                left[depth] = _OPEN if shapes[token, 2] else shapes[token, 1]
                written += 1
            while depth and not left[depth]:
                depth -= 1


class _Subtrees(NamedTuple):
    """The finished subtrees of one row, each as a linked list of its nodes."""

    row: Array
    sizes: Array
    successors: Array
    least_names: Array  # It is empty if there are no names.


@lean_kernel
def _compare(trees: _Subtrees, one: int, other: int) -> int:
    """Compare two subtrees by their least names, or else by size and their entries in preorder."""
    if len(trees.least_names):
        return trees.least_names[one] - trees.least_names[other]
    if trees.sizes[one] != trees.sizes[other]:
        return trees.sizes[one] - trees.sizes[other]
    for _ in range(trees.sizes[one]):
        if trees.row[one] != trees.row[other]:
            return trees.row[one] - trees.row[other]
        one, other = trees.successors[one], trees.successors[other]
    return 0


@inlined
def _sort(trees: _Subtrees, roots: Array) -> None:
    gap = len(roots) // 2
    while gap:  # Shell's sort.
        for place in range(gap, len(roots)):
            root, hole = roots[place], place
            while hole >= gap and _compare(trees, roots[hole - gap], root) > 0:
                roots[hole], hole = roots[hole - gap], hole - gap
            roots[hole] = root
        gap = 1 if gap == 2 else gap * 5 // 11


@inlined
def _least_rotation(trees: _Subtrees, roots: Array) -> int:
    """Find where it starts. Of two starts that first differ, the larger loses all up to there."""
    one, other, equal, count = 0, 1, 0, len(roots)
    while max(one, other, equal) < count:
        order = _compare(trees, roots[(one + equal) % count], roots[(other + equal) % count])
        if order == 0:
            equal += 1
            continue
        if order > 0:
            one += equal + 1
        else:
            other += equal + 1
        other += one == other
        equal = 0
    return min(one, other)


@inlined
def _in_list_order(values: Array, successors: Array, room: Array, nodes: int) -> None:
    node = 0
    for place in range(nodes):
        room[place], node = values[node], successors[node]
    for place in range(nodes):
        values[place] = room[place]


@kernel
def sort_children(rows: Array, names: Array, symmetries: Array, labels: int) -> Array:
    """Put unordered children in increasing order, and cyclic ones in their least rotation.

    Subtrees are linked, and so never copied. Tells which rows have no equal `DISTINCT` children.
    """
    n, are_distinct = rows.shape[1], np.ones(len(rows), np.bool_)
    sizes, successors, lasts = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    stack = np.empty(n, np.int32)  # The roots of the finished subtrees, with the leftmost on top.
    least_names = np.empty(names.shape[1], np.int32)
    for i in range(len(rows)):
        trees, top, nodes = _Subtrees(rows[i], sizes, successors, least_names), n, 0
        for node in range(n - 1, -1, -1):
            if rows[i, node] < 0:
                continue
            degree, symmetry, first = rows[i, node] // labels, symmetries[i, node], 0
            roots = stack[top : top + degree]
            if symmetry == CYCLIC:
                first = _least_rotation(trees, roots)
            elif symmetry:
                _sort(trees, roots)
            if symmetry == DISTINCT:
                for place in range(1, degree):
                    are_distinct[i] &= _compare(trees, roots[place - 1], roots[place]) != 0
            sizes[node], lasts[node] = 1, node
            for place in range(first, first + degree):
                root = roots[place - degree if place >= degree else place]
                successors[lasts[node]] = root
                sizes[node], lasts[node] = sizes[node] + sizes[root], lasts[root]
            if len(least_names):
                least_names[node] = names[i, node] if names[i, node] >= 0 else _NO_NAME
                for root in roots:
                    least_names[node] = min(least_names[node], least_names[root])
            top += degree - 1
            stack[top] = node
            nodes += 1
        _in_list_order(rows[i], successors, stack, nodes)
        if len(least_names):
            _in_list_order(names[i], successors, stack, nodes)
    return are_distinct


@kernel
def heights(rows: Array, labels: int) -> Array:
    found, below = np.empty(len(rows), np.int64), np.zeros(rows.shape[1] + 1, np.int32)
    for i in range(len(rows)):
        top = 0
        for node in range(rows.shape[1] - 1, -1, -1):
            if rows[i, node] >= 0:
                height = 0
                for _ in range(rows[i, node] // labels):
                    top -= 1
                    height = max(height, below[top] + 1)
                below[top], top = height, top + 1
        found[i] = below[0]
    return found
