"""Multisets, sets and cycles, written with products and repeats by Pólya's identities.

Point at one member, or at one unit of size, and an object has no symmetry left but the copies of
what holds that point. For the series A of such a class, whose members have the series B:

    multisets   x A' = A * (sum over k of (x B')(x^k))
    sets        x A' = A * (sum over k of (-1)^(k - 1) (x B')(x^k))
    cycles      x A' = sum over k of phi(k) (x B' / (1 - B))(x^k)

With names no two members are equal, so only k = 1 is left. See Flajolet and Sedgewick, Analytic
Combinatorics, I.2 and II.2.
"""

import math
from collections.abc import Iterable

from fairdraw.engine.grammars.rules import (
    EMPTY,
    Builder,
    Factor,
    Group,
    Option,
    Repeated,
    Share,
    Symmetry,
)

_BY_SIZE = 0  # As the `times` of a share.


def add_group(
    builder: Builder, symmetry: Symmetry, element: int, least: int, most: int | None, closer: int
) -> int:
    """Add the groups of so many members, each followed by `closer`."""
    maker = _Maker(builder, element, closer)
    if builder.is_named and symmetry is Symmetry.CYCLIC:
        whole = maker.named_cycles(least, most)
    elif builder.is_named:
        whole = maker.named_sets(least, most)
    elif symmetry is Symmetry.CYCLIC:
        whole = maker.cycles(least, most)
    elif symmetry is Symmetry.DISTINCT:
        whole = maker.sets(least, most, Factor.SIGN)
    else:
        whole = maker.sets(least, most, Factor.ONE)
    return builder.add(Group(whole, element, least, most, closer, symmetry))


class _Maker:
    def __init__(self, builder: Builder, element: int, closer: int) -> None:
        self._builder, self._element, self._closer = builder, element, closer

    def _any_of(self, nodes: Iterable[int]) -> int:
        return self._builder.choice([Option(node) for node in nodes])

    def _share(self, pairs: Iterable[tuple[int, int]], times: int) -> int:
        """Add a sum of products, which has each object `times` times over."""
        products = [self._builder.product(first, rest) for first, rest in pairs]
        return self._builder.add(Share(self._any_of(products), times))

    def _copies(self, least: int, most: int | None, is_pointed: bool, factor: Factor) -> int:
        return self._builder.add(Repeated(self._element, least, most, is_pointed, factor))

    def sets(self, least: int, most: int | None, factor: Factor) -> int:
        """A set of k members is, in k ways, some copies of one member and the set of the rest.

        With no bound it is so in m ways, where m is its size and each member counts its own.
        """
        if most is not None:
            exactly = [self._closer]
            just = [self._copies(i, i, False, factor) for i in range(1, most + 1)]
            for k in range(1, most + 1):
                exactly.append(self._share(zip(just, exactly[::-1], strict=False), k))
            return self._any_of(exactly[least:])
        at_least = [self._builder.declare()]
        more = self._share([(self._copies(1, None, True, factor), at_least[0])], _BY_SIZE)
        self._builder.define(at_least[0], [Option(self._closer), Option(more)])
        just = [self._copies(i, i, True, factor) for i in range(1, least)]
        for k in range(1, least + 1):
            firsts = [*just[: k - 1], self._copies(k, None, True, factor)]
            at_least.append(self._share(zip(firsts, at_least[::-1], strict=True), _BY_SIZE))
        return at_least[least]

    def _sequences(self, end: int, longest: int, is_open: bool) -> list[int]:
        """Add the sequences of each length up to the `longest`, or if open of at least each."""
        found = [end]
        if is_open:
            found = [self._builder.declare()]
            more = self._builder.product(self._element, found[0])
            self._builder.define(found[0], [Option(end), Option(more)])
        for _ in range(longest):
            found.append(self._builder.product(self._element, found[-1]))
        return found

    def cycles(self, least: int, most: int | None) -> int:
        """A cycle is some copies of a sequence, which starts at the member that is pointed at."""
        add, product = self._builder.add, self._builder.product
        found = []
        if least == 0:
            found.append(EMPTY)
            least = 1
        if most is None:
            pointed = self._copies(1, 1, True, Factor.ONE)
            periods = [product(pointed, rest) for rest in self._sequences(EMPTY, least - 1, True)]
            terms = [add(Repeated(periods[0], least, None, False, Factor.TOTIENT))]
            for k in range(1, least):
                period = periods[math.ceil(least / k) - 1]
                terms.append(add(Repeated(period, k, k, False, Factor.TOTIENT)))
            found.append(add(Share(self._any_of(terms), _BY_SIZE)))
        else:
            periods = self._sequences(EMPTY, most, False)
            for members in range(least, most + 1):
                divisors = (k for k in range(1, members + 1) if members % k == 0)
                terms = [
                    add(Repeated(periods[members // k], k, k, False, Factor.TOTIENT))
                    for k in divisors
                ]
                found.append(add(Share(self._any_of(terms), members)))
        return product(self._any_of(found), self._closer)

    def _with_the_least_name(self, rest: int) -> int:
        """Add a member that holds the least name, and then the rest: Greene's boxed product."""
        pointed = self._copies(1, 1, True, Factor.ONE)
        return self._builder.add(Share(self._builder.product(pointed, rest), _BY_SIZE))

    def named_sets(self, least: int, most: int | None) -> int:
        """Each member holds the least name of those that are left."""
        if most is None:
            rest = self._builder.declare()
            more = self._with_the_least_name(rest)
            self._builder.define(rest, [Option(self._closer), Option(more)])
        else:
            rest = self._closer
            for _ in range(most - least):
                rest = self._any_of([self._closer, self._with_the_least_name(rest)])
        for _ in range(least):
            rest = self._with_the_least_name(rest)
        return rest

    def named_cycles(self, least: int, most: int | None) -> int:
        """The first member holds the least name, and the others are a sequence."""
        if most == 0:
            return self._closer
        rest = self._sequences(self._closer, 0, most is None)[0]
        for _ in range((most or 0) - max(1, least)):
            rest = self._any_of([self._closer, self._builder.product(self._element, rest)])
        for _ in range(least - 1):
            rest = self._builder.product(self._element, rest)
        cycle = self._with_the_least_name(rest)
        return cycle if least else self._any_of([self._closer, cycle])
