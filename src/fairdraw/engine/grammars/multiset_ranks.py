"""Ranks of multisets, by their largest members.

With A(d) members of size d, let F(d, m) count the multisets of size m whose members are smaller
than d. Then F(d + 1, m) is the sum over j of C(A(d) + j - 1, j) F(d, m - j d). A further index, the
members taken so far, keeps to any bounds on their number. If the members must be distinct, then
C(A(d), j) takes the place of the binomial coefficient.
"""

from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from math import comb
from typing import Any

from fairdraw.engine.grammars.rules import Group, Symmetry
from fairdraw.runtime import progress

Member = tuple[int, int]  # A size, and a rank among the members of that size.


def _multisets(kinds: int, members: int) -> int:
    return comb(kinds + members - 1, members) if members else 1


class MultisetRanks:
    def __init__(self, node: Group, counts: Sequence[Any]) -> None:
        from flint import fmpz_poly

        self._node, self._counts, n = node, list(map(int, counts)), len(counts) - 1
        self._ways = comb if node.symmetry is Symmetry.DISTINCT else _multisets
        most_counted = node.least if node.most is None else node.most
        states = range(1 + most_counted)
        self._below = [[fmpz_poly([int(taken >= node.least)]) for taken in states]]
        with progress.task("counting", n + 1) as advance:
            for size, kinds in enumerate(self._counts):
                latest = self._below[-1]
                following = latest.copy()
                self._below.append(following)
                if not kinds:
                    continue
                for taken in states:
                    for j, after in self._takings(taken, size, n):
                        rests = latest[after].truncate(n + 1 - j * size)
                        following[taken] += (rests * self._ways(kinds, j)).left_shift(j * size)
                advance(1)

    def _takings(self, taken: int, size: int, room: int) -> Iterator[tuple[int, int]]:
        """Yield each number of members of one size that may be taken, with the state after it."""
        least, most = self._node.least, self._node.most
        if most is None:
            return ((j, min(least, taken + j)) for j in range(1, room // size + 1))
        return ((j, taken + j) for j in range(1, most - taken + 1) if j * size <= room)

    def _branches(self, taken: int, size: int, room: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield the `_takings`, each with the multisets of the rest, and with all its ranks."""
        for j, after in self._takings(taken, size, room):
            rests = int(self._below[size][after][room - j * size])
            yield j, after, rests, rests * self._ways(self._counts[size], j)

    def rank(self, members: Sequence[Member]) -> int:
        rank, taken, room = 0, 0, sum(size for size, _ in members)
        for size, alike in groupby(sorted(members, reverse=True), lambda member: member[0]):
            ranks = [own for _, own in alike]
            rank += int(self._below[size][taken][room])
            for j, after, rests, ways in self._branches(taken, size, room):
                if j == len(ranks):
                    rank += rests * sum(self._ways(own, j - i) for i, own in enumerate(ranks))
                    taken, room = after, room - j * size
                    break
                rank += ways
        return rank

    def unrank(self, room: int, rank: int) -> Iterator[Member]:
        taken = 0
        while True:
            size = bisect(self._below, rank, key=lambda below: below[taken][room]) - 1
            if size < 0:
                return
            rank -= int(self._below[size][taken][room])
            for j, after, rests, ways in self._branches(taken, size, room):
                if rank < ways:
                    combination, rank = divmod(rank, rests)
                    ranks = _combination_at(combination, self._counts[size], j, self._ways)
                    yield from ((size, own) for own in ranks)
                    taken, room = after, room - j * size
                    break
                rank -= ways


def _combination_at(
    combination: int, kinds: int, members: int, ways: Callable[[int, int], int]
) -> Iterator[int]:
    """Read a set or multiset of ranks, from the highest, in the combinatorial number system."""
    for left in range(members, 1, -1):
        low, high = 0, kinds
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if ways(middle, left) <= combination else (low, middle)
        yield low
        combination, kinds = combination - ways(low, left), low + 1
    yield combination
