"""Draw the value of a statistic by its exact total weight, and then a member that has it."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from fairdraw.engine.choices.weighted_choice import WeightedChoice
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.sampler import Resources, Sampler
from fairdraw.engine.tables.listing import classes_of
from fairdraw.runtime.arrays import Array, borrowed
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo

MOST_VALUES = 1000  # Each has a sampler to price.


class ValueFirst(Sampler):
    """Draws a value by its weight in `totals`, and then a member from that value's sampler."""

    def __init__(
        self, totals: Callable[[Limits], CountPlan], samplers: Mapping[int, Sampler]
    ) -> None:
        self.n = next(iter(samplers.values())).n
        self._totals, self._samplers = totals, samplers
        self._choice: Memo[WeightedChoice] = Memo()

    def cost(self, limits: Limits) -> Cost:
        costs = [sampler.cost(limits) for sampler in self._samplers.values()]
        dearest, totals = Cost(*map(max, zip(*costs, strict=True))), self._totals(limits).cost
        return dearest.plus(totals.seconds, totals.memory)

    def _choice_of_value(self, limits: Limits) -> WeightedChoice:
        found = self._totals(limits).compute()
        totals = [Fraction(found.get(value, 0)) for value in self._samplers]
        scale = math.lcm(*(total.denominator for total in totals))
        return WeightedChoice.of([int(total * scale) for total in totals])

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        choice = self._choice.get(lambda: self._choice_of_value(resources.limits))
        samplers = list(self._samplers.values())
        for (index,), places in classes_of(choice.draw(streams, resources)[:, None]):
            with borrowed(rows, places) as drawn, borrowed(streams, places) as their_streams:
                samplers[index].draw(drawn, their_streams, resources)
