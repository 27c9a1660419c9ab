"""A law as the user gave it."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from fairdraw.engine.conditions.question import Question
from fairdraw.engine.model import Model
from fairdraw.engine.statistic import Measure
from fairdraw.engine.values import Values


class Problem(NamedTuple):
    """A model with conditions and weights. It holds no table, so a cluster is sent it."""

    model: Model
    conditions: tuple[tuple[str, Values], ...] = ()
    weights: tuple[tuple[str, Fraction], ...] = ()
    filters: tuple[Measure, ...] = ()
    is_null_model: bool = False  # If so, n is that of an observed object, and cannot be lowered.
    # How advice words a smaller size. It is None if no smaller family has the same rules.
    sizes_as: str | None = "n up to about {:,}"

    def question(self) -> Question:
        return replace(Question.of(self.model, self.conditions, self.weights), filters=self.filters)

    def resized(self, n: int) -> "Problem":
        return self._replace(model=self.model.resized(n))
