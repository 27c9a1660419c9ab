"""Which sampler `method="auto"` uses.

The choice depends on the family alone, never on the limits or the machine, so that a seed gives
the same objects everywhere. Every sampler is exactly uniform, so a poor choice only costs time.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fairdraw.counting.arc_rules import ArcRules, Points
from fairdraw.counting.windows import MONOTONE, UNIMODAL, surely_no_permutation, up_down_words
from fairdraw.errors import TooLargeError
from fairdraw.objects.diagrams import SetPartition, short_arcs
from fairdraw.objects.patterns import Pattern
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import DEFAULT_MAX_MEMORY
from fairdraw.sampling.cuts import MinimumCuts
from fairdraw.sampling.derived import Filtered, lengthened, mirrored
from fairdraw.sampling.direct import CycleLemma, FreeMatching, Increasing, Shuffle, Valley
from fairdraw.sampling.halving import Halving
from fairdraw.sampling.ranks import RandomRank
from fairdraw.sampling.sampler import NothingToDraw, Sampler
from fairdraw.sampling.shape_bounds import ShapeBounds
from fairdraw.sampling.up_down import UpDownTable
from fairdraw.sampling.urns import Urns

# Each pattern of length 3 as an image of 123 or 132: (which of the two, reverse, complement).
_IMAGES = {
    (0, 1, 2): (0, False, False),
    (2, 1, 0): (0, False, True),
    (0, 2, 1): (1, False, False),
    (1, 2, 0): (1, True, False),
    (2, 0, 1): (1, False, True),
    (1, 0, 2): (1, True, True),
}

_QUICK_SECONDS = 0.01  # A method this cheap is taken without pricing the next.


def permutation_sampler(
    n: int, patterns: tuple[Pattern, ...], descent_set: frozenset[int] | None, table: RandomRank
) -> Sampler:
    if surely_no_permutation(n, patterns, descent_set):
        return NothingToDraw(n)
    words = up_down_words(patterns)
    if descent_set is not None and len(descent_set) in (0, n - 1):
        return mirrored(Increasing(n), reverse=bool(descent_set))
    if descent_set is None:
        if not patterns:
            return Shuffle(n)
        if words in MONOTONE:
            return mirrored(Increasing(n), reverse=words == {"u"})
        if words in UNIMODAL:
            return mirrored(Valley(n), complement=words == {"du"})
        if len(patterns) == 1 and patterns[0] in _IMAGES:
            base, reverse, complement = _IMAGES[patterns[0]]
            return mirrored(MinimumCuts(n, base), reverse=reverse, complement=complement)
    if words is None:
        return _cheapest(Halving(n, patterns, descent_set, table), table)
    up_down = UpDownTable(n, patterns, descent_set)
    # A table is built once, while halving pays for every sample.
    halving = Halving(n, patterns, descent_set, up_down)
    return _cheapest(up_down, halving, later_penalty=30) if patterns else up_down


def diagram_sampler(rules: ArcRules, table: Callable[[ArcRules], Sampler]) -> Sampler:
    """`table` gives the big-integer sampler for any rules."""
    if rules.plainly_empty:
        return NothingToDraw(rules.n)
    rules, by = rules.shortened()
    if direct := _direct_diagram_sampler(rules):
        return lengthened(direct, by)
    candidates: list[Sampler] = []
    try:
        if rules.rows is not None or (rules.bounded and rules.min_length == 1):
            candidates.append(ShapeBounds(rules))
        candidates.append(table(rules))
    except TooLargeError:
        if not (candidates := list(_by_rejection(rules, table))):
            raise
    else:
        candidates[-1:-1] = _by_rejection(rules, table)
    return lengthened(_cheapest(*candidates, later_penalty=3), by)


def _direct_diagram_sampler(rules: ArcRules) -> Sampler | None:
    if rules.min_length > 1 or rules.points is Points.LINKED:
        return None
    partition, perfect = rules.points is Points.PARTITION, rules.points is Points.PERFECT
    if not rules.bounded:
        return Urns(rules.n) if partition else FreeMatching(rules.n, perfect=perfect)
    if {rules.rows, rules.columns} == {1, None}:
        return CycleLemma(rules.n, partition=partition, perfect=perfect, nested=rules.rows == 1)
    return None


def _by_rejection(rules: ArcRules, table: Callable[[ArcRules], Sampler]) -> Iterator[Sampler]:
    """Samplers that leave out a rule which many diagrams obey anyway."""
    length, typical = rules.min_length, _typical_crossing(rules)
    bounds = [bound for bound in (rules.rows, rules.columns) if bound is not None]
    with suppress(TooLargeError):
        if bounds and min(bounds) >= typical:
            source = diagram_sampler(replace(rules, rows=None, columns=None), table)
            yield Filtered(source, lambda drawn: _within_bounds(drawn, rules), 2)
        if rules.points in (Points.MATCHING, Points.PERFECT) and rules.rows is None and length > 1:
            source = diagram_sampler(replace(rules, min_length=1), table)
            odds = math.e if rules.columns is None else 2 * rules.columns + 1
            tries = math.exp(min(300, (length - 1) * math.log(odds)))
            yield Filtered(source, lambda drawn: _long_enough(drawn, length), tries)


def _typical_crossing(rules: ArcRules) -> float:
    """About half or more of all diagrams have no larger crossing, and likewise nesting."""
    if rules.points in (Points.MATCHING, Points.PERFECT):
        return math.sqrt(rules.n)
    block_size = 1.0
    for _ in range(20):  # Solves block_size * exp(block_size) = n.
        block_size = math.log1p(rules.n / block_size)
    return 2.03 * math.sqrt(rules.n / block_size)


def _within_bounds(rows: Array, rules: ArcRules) -> Array:
    def obeys(diagram: SetPartition) -> bool:
        if rules.columns is not None and diagram.nesting_number() > rules.columns:
            return False
        return rules.rows is None or diagram.crossing_number() <= rules.rows

    return np.array([obeys(SetPartition._of(row)) for row in rows])


def _long_enough(rows: Array, min_length: int) -> Array:
    return np.logical_not(short_arcs(rows, min_length).any(axis=1))


def _cheapest(*candidates: Sampler, later_penalty: float = 1) -> Sampler:
    """The candidates come with the fastest per sample first, which is worth `later_penalty`."""

    def price(place: int) -> tuple[bool, float]:
        seconds, memory = candidates[place].cost(DEFAULT_MAX_MEMORY)
        return memory > DEFAULT_MAX_MEMORY, seconds * later_penalty**place

    if price(0) <= (False, _QUICK_SECONDS):
        return candidates[0]
    return candidates[min(range(len(candidates)), key=price)]
