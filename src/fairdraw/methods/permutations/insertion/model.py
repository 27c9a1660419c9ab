"""A permutation class as the paths of its insertion encoding, which are not in the usual order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fairdraw.engine.counts import CountPlan, factorial_bits
from fairdraw.engine.model import BestSampler, Model, Subfamily, Support
from fairdraw.engine.paths import Paths
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.methods.permutations.insertion import slot_kernels
from fairdraw.methods.permutations.insertion.growth import Extent, best_reading
from fairdraw.methods.permutations.insertion.steps import GAINS, Reading, State, Steps
from fairdraw.methods.permutations.symmetries import Symmetry
from fairdraw.methods.permutations.windows import Patterns
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_graph import (
    HOPELESS_STATES,
    ExpectedSize,
    PathCodec,
    StepGraph,
    shared,
)
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Cost

_SHORTEST = 11  # Below this the graph of threats is too small to be worth comparing.


@dataclass(frozen=True)
class InsertionModel(Subfamily):
    """The class `within`, read in one direction. It is made for just the statistics of a job."""

    n: int
    within: Model
    reading: Reading
    extent: Extent

    @property
    def whole(self) -> Model:
        return self.within

    def resized(self, n: int) -> Model:
        return self.within.resized(n)

    def support(self, statistic: str) -> Support:
        is_additive = statistic in self.reading.statistics
        return super().support(statistic)._replace(is_additive=is_additive)

    def decompositions(self, statistics: Sequence[str], conditions: Conditions) -> list[Paths]:
        return [Paths(self._graph(tuple(statistics)), statistics)]

    def samplers(self, weights: Weights, best: BestSampler) -> Iterable[Sampler]:
        return self.within.samplers(weights, best)

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        # The empty permutation has no slot to start from, and so is no path.
        return self._graph(()).counts_by_length().then(lambda counts: [1, *counts[1:]])

    def _graph(self, statistics: tuple[str, ...]) -> StepGraph:
        n, reading = self.n, self.reading._replace(statistics=statistics)
        steps, states, moves, nbytes = self.extent
        # A state with k slots is of no use within k steps of either end.
        in_all = states * n * (1 if states < n / 2 else 0.5)
        limits = [0] * len(statistics), [1] * len(statistics)
        work = Cost(steps * prices.KERNEL_STEP, nbytes)
        expected = ExpectedSize(
            states, in_all, states, moves / states, factorial_bits(n) + 1, limits, work
        )
        gains = {name: GAINS[name, reading.direction].of_move for name in statistics}
        moves_of = Steps(reading, reading.slots(), n).moves
        rules = Rules(n, moves_of, State(), _is_full, gains, is_built_in=True)
        codec = PathCodec(n, partial(_decoded, reading.direction))
        return StepGraph(shared((reading, n), rules, expected), codec, expected)


def _is_full(state: State) -> bool:
    return not state.slots


def _decoded(direction: Symmetry, paths: Array) -> Array:
    rows = np.empty(paths.shape, np.int32)
    above, floors = np.empty((2, paths.shape[1] + 2), np.int32)
    paths = np.ascontiguousarray(paths, np.int32)
    slot_kernels.decode(rows, paths, direction.inverse, above, floors)
    return direction._replace(inverse=False).undo(rows)


def by_insertions(
    whole: Model, patterns: Patterns, statistics: Sequence[str], rival: Callable[[], float]
) -> InsertionModel | None:
    """Return the encoding of a class, if it tells the statistics and beats a `rival`'s seconds."""
    if whole.n < _SHORTEST:
        return None
    found = best_reading(patterns, tuple(sorted(set(statistics))), whole.n, rival)
    if found is None or found[1].states > HOPELESS_STATES:
        return None
    return InsertionModel(whole.n, whole, *found)
