"""A crossing bound together with a least stack length.

Cut each stack into *pieces* of the least length, of which only the innermost may be longer, by less
than that length. A walk on shapes takes each piece as one arc. A piece of L arcs opens with
2 L - 2 idle points before it, which are turned into its other ends afterwards. A candidate is given
up if a long piece then lies directly on another.
"""

import math
from bisect import bisect_left
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np

from fairdraw.engine.sampler import Resources, Sampler, draw_rows
from fairdraw.methods.diagrams.graphs.arc_gains import MarkedMemory
from fairdraw.methods.diagrams.graphs.arc_memory import FORBIDDEN, ArcMemory
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.diagrams.shape_bounds.move_weights import MoveWeights
from fairdraw.methods.diagrams.shape_bounds.sampler import ShapeBounds
from fairdraw.methods.rna.knotted import piece_kernels
from fairdraw.methods.rna.rules import RNARules
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.threads import in_slices

LONGEST_REMEMBERED = 200  # The most idle points that a walk's memory counts.
_WIDEST_LOG = 14  # Keeps the weights of the steps within the range of `MoveWeights`.
_TRIALS, _TRIAL_POINTS, _SECONDS_A_TRIAL = 2000, 200, 0.3


class Pieces(Sampler):
    """Draws pieces of stacks with a `weight` on each arc. It takes the options of `ShapeBounds`."""

    def __init__(self, rules: RNARules, weight: Fraction = Fraction(1), **options: int) -> None:
        self.n, size = rules.n, rules.min_stack
        self._lengths = size, *weight.as_integer_ratio()
        rows = max(1, min(rules.max_crossing or rules.n, rules.n // (2 * size)))
        fits = max(self._lengths) < 2**62 and abs(math.log2(weight)) * size <= _WIDEST_LOG
        openings = list(accumulate(weight**arcs for arcs in range(size, 2 * size)))
        share = _share(rows, size, float(weight)) if fits else 0
        self.moves = MoveWeights(_memory(size, rules.min_arc - 1), openings, share, True)
        self._walks = ShapeBounds(ArcRules(rules.n, Points.MATCHING, rows), self.moves, **options)

    def cost(self, limits: Limits) -> Cost:
        return self._walks.cost(limits)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        self._walks.draw(rows, streams, resources)
        in_slices(
            lambda part: piece_kernels.inflate(rows[part], streams[part], *self._lengths),
            len(rows),
            self.n,
            resources.workers,
        )


def expected_tries(rules: RNARules, weight: Fraction) -> float:
    """Estimate the tries for a sample, which grow exponentially at a rate that trials show."""
    if rules.n <= 2 * _TRIAL_POINTS:
        return 1
    return math.exp(min(200, rules.n * _loss_a_point(rules.resized(_TRIAL_POINTS), weight)))


@lru_cache(maxsize=64)
def _loss_a_point(rules: RNARules, weight: Fraction) -> float:
    sampler, rows = Pieces(rules, weight), np.empty((_TRIALS, rules.n), np.int32)
    if sampler.cost(USUAL_LIMITS).seconds > _SECONDS_A_TRIAL:
        return 0
    draw_rows(sampler, np.zeros(3, np.uint64), 0, rows, Resources(1, USUAL_LIMITS))
    return math.log((_TRIALS + 1) / (rules.passes(rows).sum() + 1)) / rules.n


def _memory(min_stack: int, hairpin: int) -> MarkedMemory:
    """Build a memory of the idle points since the last end, and of whether the top may close.

    The kind of an opening is the number of piece lengths that those idle points leave room for.
    """
    most = max(4 * min_stack - 4, hairpin)
    states = [(idle, False) for idle in range(most + 1)] + [(idle, True) for idle in range(hairpin)]
    number, just_closed = {state: i for i, state in enumerate(states)}, len(states)
    closing = [
        [i, FORBIDDEN if early else just_closed, just_closed] for (_, early), i in number.items()
    ]
    opening, kinds = [], []
    for idle, early in states:
        lengths = min(min_stack, idle // 2 - min_stack + 2)
        opened = [number[0, hairpin > 0], 0] if lengths > 0 else [FORBIDDEN] * 2
        opening.append([number[min(idle + 1, most), early and idle + 1 < hairpin], *opened])
        kinds.append([0, *[max(0, lengths)] * 2])
    after = np.array(closing), np.array([*opening, [0, FORBIDDEN, FORBIDDEN]])
    gains = np.eye(min_stack + 1, dtype=np.int64)[:, 1:]
    memory = ArcMemory(after, np.zeros(len(states), np.int64))
    return MarkedMemory(memory, (after[0] * 0, np.array([*kinds, [0, 0, 0]])), gains)


def _share(rows: int, min_stack: int, weight: float) -> float:
    """Return the share at which a walk with no walls opens as many pieces as it closes."""

    def share_at(z: float) -> float:
        return (
            math.sqrt(sum((weight * z * z) ** arcs for arcs in range(min_stack, 2 * min_stack))) / z
        )

    # z is 1 over the growth of the number of such walks.
    candidates = np.geomspace(2**-20, 1, 2**14).tolist()
    return share_at(
        candidates[bisect_left(candidates, 1.0, key=lambda z: z + 2 * rows * z * share_at(z))]
    )
