"""Compiled loops over one sequence of distinct positive values: an int32 array."""

import numpy as np

from fairdraw.runtime.arguments import Array
from fairdraw.runtime.jit import kernel


@kernel
def indexword(values: Array) -> Array:
    """For each entry, how many later ones are smaller. Counted in a Fenwick tree."""
    word = np.zeros(len(values), np.int64)
    seen = np.zeros(values.max() + 1 if len(values) else 0, np.int32)
    for i in range(len(values) - 1, -1, -1):
        node = np.int64(values[i]) - 1
        while node:
            word[i] += seen[node]
            node &= node - 1
        node = np.int64(values[i])
        while node < len(seen):
            seen[node] += 1
            node += node & -node
    return word


@kernel
def from_indexword(word: Array) -> Array:
    size = 1
    while size <= len(word):
        size *= 2
    unused = np.arange(size) & -np.arange(size)  # The Fenwick tree of all ones.
    values = np.empty(len(word), np.int32)
    for i in range(len(word)):
        below, to_skip, span = 0, word[i], size // 2
        while span:
            if unused[below + span] <= to_skip:
                to_skip -= unused[below + span]
                below += span
            else:
                unused[below + span] -= 1
            span //= 2
        values[i] = below + 1
    return values


@kernel
def longest_increasing(values: Array) -> Array:
    """The indexes of one longest increasing subsequence, by patience sorting."""
    tops = np.empty(len(values), np.int32)
    top_index = np.empty(len(values), np.int32)
    previous = np.empty(len(values), np.int32)
    piles = 0
    for i in range(len(values)):
        pile = np.searchsorted(tops[:piles], values[i])
        tops[pile], top_index[pile] = values[i], i
        previous[i] = top_index[pile - 1] if pile else -1
        piles = max(piles, int(pile) + 1)
    chain = np.empty(piles, np.int64)
    for link in range(piles - 1, -1, -1):
        chain[link] = top_index[link] if link == piles - 1 else previous[chain[link + 1]]
    return chain
