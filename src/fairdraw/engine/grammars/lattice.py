"""What arithmetic alone says of a grammar's statistics, such as that binary trees have odd sizes.

Give each derivation the vector of its size and its statistics. Putting one derivation of a node in
place of another changes that vector by their difference. So all vectors lie in one coset of the
lattice that those differences generate, and it is enough to take one difference for each option.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from fairdraw.engine.grammars.rules import EMPTY, Choice, Grammar, Group, Option, Product
from fairdraw.engine.statistic import Affine
from fairdraw.engine.values import Values
from fairdraw.runtime.arrays import Array

SIZE: Any = None  # Stands for the size among the names of statistics.
_MOST_STATISTICS = 50


class Coset(NamedTuple):
    """The vectors that are `point` plus whole multiples of the lines of `basis`."""

    names: tuple[str, ...]  # Of the columns, of which the first is the size.
    point: Array
    basis: Array

    def where(self, fixed: Mapping[str, int]) -> Self | None:
        """Return the vectors that have these values, or None if there are none."""
        point, basis = self.point, self.basis
        for name in fixed.keys() & set(self.names):
            # After this reduction only the first line can change the value.
            column = self.names.index(name)
            reduced = _hermite(np.column_stack([basis[:, column], basis]))
            step = reduced[0, 0] if len(reduced) else 0
            gap = fixed[name] - point[column]
            remainder = gap % step if step else gap
            if remainder:
                return None
            if step:
                point, basis = point + gap // step * reduced[0, 1:], reduced[1:, 1:]
        return self._replace(point=point, basis=basis)

    def among(self, name: str, values: Values) -> Values:
        """Return those of some values that a statistic can have."""
        if name not in self.names:
            return values
        value, step = self.point[self.names.index(name)], math.gcd(*self._column(name))
        if step == 0:
            return values & Values(value, value)
        first = values.low + (value - values.low) % step
        return values & Values.of(range(first, values.high + 1, step))

    def same_as(self, name: str) -> Affine | None:
        """Express a statistic by the one with the smallest steps that determines it."""
        if name not in self.names or not (own := self._column(name)).any():
            return None
        steps = {other: math.gcd(*self._column(other)) for other in self.names}
        for other in sorted(filter(steps.__getitem__, self.names[1:]), key=steps.__getitem__):
            for scale in (steps[name] // steps[other], -steps[name] // steps[other]):
                if (own == scale * self._column(other)).all():
                    value, its = (self.point[self.names.index(each)] for each in (name, other))
                    return None if other == name else Affine(other, scale, value - scale * its)
        return None

    def _column(self, name: str) -> Array:
        return self.basis[:, self.names.index(name)]


def _hermite(lines: Array) -> Array:
    """Return a basis of the lattice that some lines generate, in Hermite's normal form."""
    from flint import fmpz_mat

    reduced = fmpz_mat(*lines.shape, lines.ravel().tolist()).hnf().tolist()
    found = [list(map(int, line)) for line in reduced if any(line)]
    return np.array(found, object).reshape(-1, lines.shape[1])


def coset_of(grammar: Grammar) -> Coset:
    """Return a coset that holds every derivation. With very many statistics, it has only sizes."""
    return grammar.kept.get(" coset", lambda: _coset(grammar))


def _coset(grammar: Grammar) -> Coset:
    gained = sorted(grammar.gained())
    names = (SIZE, *gained) if len(gained) <= _MOST_STATISTICS else (SIZE,)
    typical = {EMPTY: np.zeros(len(names), object)}  # The vector of one derivation of each node.

    def of_options(options: Sequence[Option]) -> list[Array]:
        return [
            typical[o.child] + [o.size, *(o.gains.get(name, 0) for name in names[1:])]
            for o in options
            if o.child in typical
        ]

    def vectors(i: int) -> list[Array]:
        match grammar.nodes[i]:
            case Choice(options):
                return of_options(options)
            case Product(left, right):
                return [typical[left] + typical[right]]
            case Group(_, element, least, most, closer):
                one = typical.get(element, typical[EMPTY])
                return [typical[closer] + k * one for k in (least, least + (most != least))]
        return [typical[EMPTY]]  # A part of a multiset, which speaks for it.

    for i in grammar.as_derived[1:]:
        typical[i] = vectors(i)[0]
    differences = {tuple(each - typical[i]) for i in grammar.bottom_up for each in vectors(i)}
    lines = np.array(sorted(differences), object).reshape(-1, len(names))
    return Coset(names, typical.get(grammar.start, typical[EMPTY]), _hermite(lines))
