"""The weights of a walk's half-steps, as floats for `shape_bounds`."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from fairdraw.engine.coins import power_product
from fairdraw.engine.intervals import NumberType
from fairdraw.engine.wide import rounded_up
from fairdraw.methods.diagrams.arc_marks import Marking, marked_memory
from fairdraw.methods.diagrams.arc_rules import ArcRules
from fairdraw.runtime.arguments import Array

_WIDEST_LOG = 16  # Keeps the growth of sixteen layers within a float's range.


class MoveWeights:
    """Each arc opens once and closes once, so its weight may be shared between the two.

    It is shared evenly. The walk then drifts neither up nor down, and one bound can cover all the
    shapes that are outside the table. Few `bits` make the rounding matter, for testing.
    """

    def __init__(
        self, rules: ArcRules, marking: Marking, weights: Sequence[Fraction], bits: int = 52
    ) -> None:
        self.memory, kinds, gains = marked_memory(rules, marking)
        self.bits, self.needs_top = bits, marking.needs_top
        arc = power_product(weights, list(map(marking.arc_gain, marking.statistics)), Fraction)
        logs = [math.log2(w.numerator) - math.log2(w.denominator) for w in (*weights, arc)]
        self.is_moderate = max(map(abs, logs)) <= _WIDEST_LOG / max(1, len(weights) - 1)
        self._bases = [*weights, Fraction(math.sqrt(arc)) if self.is_moderate else Fraction(1)]
        # Each kind of the memory is split into three: closing an arc, idle, and opening one.
        self._gains = [[*line, share] for line in gains.tolist() for share in (1, 0, -1)]
        is_busy = np.arange(kinds[0].shape[1]) > 0
        self.kinds = 3 * kinds[0] + 1 - is_busy, 3 * kinds[1] + 1 + is_busy

    @cached_property
    def floats(self) -> Array:
        """By kind, rounded up."""
        return np.array([math.ldexp(*rounded_up(self._bases, g, self.bits)) for g in self._gains])

    def ratio(self, kind: int, number: NumberType) -> Any:
        """The weight of a kind of half-step over its float."""
        exact = power_product(self._bases, self._gains[kind], number)
        return exact / number(Fraction(self.floats[kind]))
