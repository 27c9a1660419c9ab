"""Count structures with pseudoknots, by substituting into the series of their skeletons.

With F(x) counting the perfect matchings of the same crossing bound or genus by their arcs, the
structures have the series g F(w g**2). Here w turns an arc into a stack, and g fills a gap. Both
correct, by inclusion and exclusion, for stacks that would merge and hairpins that would be short.
"""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

from fairdraw.engine.counts import CountPlan, factorial_bits, unpacked
from fairdraw.engine.tables.exact.big_integers import layers_back_to, pass_cost
from fairdraw.engine.values import Values
from fairdraw.methods.diagrams.model import DiagramModel
from fairdraw.methods.diagrams.rules import ArcRules, Points
from fairdraw.methods.rna.knotted.gluing import weight_of_marks
from fairdraw.methods.rna.rules import Parts, RNARules
from fairdraw.runtime import prices, progress
from fairdraw.runtime.limits import Cost

# For stacks from 2 and arcs from 4, where an arc around one side of a stack can be too short.
_SHORT_STACKS_GAP = [1, 0, -1, 0, 1]
_SHORT_STACKS_ARC = [0, 0, 0, 0, 1, 0, -1, 0, -1, 0, 2, 0, -1]
_SHORT_STACKS_DIVISOR = [1, -1, -1, 1, 2, 0, 1, 0, -1, 0, 1, 0, -1]


def has_series(rules: RNARules) -> bool:
    return (
        not rules.has_letters
        and not (rules.max_crossing and rules.genus)
        and rules.knots_are_long_enough
    )


def series_count(rules: RNARules) -> CountPlan | None:
    short_stacks = (rules.min_stack, rules.min_arc) == (2, 4) and not (
        rules.genus or rules.has_letters
    )
    return _count(rules, None, None) if has_series(rules) or short_stacks else None


def series_tally(rules: RNARules, parts: Parts, values: Values) -> CountPlan | None:
    is_known = has_series(rules) and min(parts) >= 0 and not any(parts[2:])
    return _count(rules, parts, values) if is_known else None


def _count(rules: RNARules, parts: Parts | None, values: Values | None) -> CountPlan:
    n, most = rules.n, rules.n // (2 * rules.min_stack)
    skeletons = _skeletons(rules, most)

    def compute() -> Any:
        counts = skeletons.compute()
        total = _coefficient(rules, counts, 1, 1)
        if parts is None or values is None:
            return total
        digit = total.bit_length() + 1
        weights = 1 << digit * parts.arcs, 1 << digit * parts.stacks
        return unpacked(_coefficient(rules, counts, *weights), digit, values)

    bits = 2 * n + (0 if rules.max_crossing or rules.genus else factorial_bits(most))
    bits = min(bits, 1e30) * n * (n / 8 if parts else 1)
    return CountPlan(
        Cost(
            skeletons.cost.seconds + most * bits * 0.3 * prices.FLINT_BIT,
            skeletons.cost.memory + bits,
        ),
        compute,
    )


def _skeletons(rules: RNARules, most: int) -> CountPlan:
    """Plan the number of perfect matchings with each number of arcs up to `most`."""
    if genus := rules.genus:

        def of_genus(arcs: int) -> int:
            markings = (math.comb(arcs + 1, m) * ways for m, ways in weight_of_marks(genus).items())
            return math.comb(2 * arcs, arcs) // (arcs + 1) * sum(markings) >> 2 * genus

        seconds = (
            most * genus * (prices.CALL + most * 10 * prices.KERNEL_STEP)
            + genus**3 * prices.KERNEL_STEP
        )
        return CountPlan(
            Cost(seconds, genus**3 + most * most), lambda: list(map(of_genus, range(most + 1)))
        )
    perfect = ArcRules(2 * most, Points.PERFECT, rules.max_crossing)
    graph = DiagramModel("matching", perfect.n, perfect).graph((), {})

    def from_the_empty_shape() -> list[Any]:
        return [layer[0] for layer in islice(layers_back_to(graph, 0, None), 0, None, 4)]

    return CountPlan(pass_cost(graph, graph.size()), from_the_empty_shape)


def _coefficient(rules: RNARules, skeletons: Sequence[Any], an_arc: int, a_stack: int) -> int:
    from flint import fmpz_poly

    terms, size = rules.n + 1, min(rules.min_stack, rules.n + 1)
    if rules.knots_are_long_enough:
        pair = fmpz_poly([0, 0, an_arc])
        stack = pair**size * a_stack
        gap = 1 - pair + stack
        arc = stack * gap
        divisor = fmpz_poly([1, -1]) * gap + stack * fmpz_poly(
            [1] * (min(rules.min_arc, terms) - 1)
        )
    else:
        gap, arc, divisor = map(
            fmpz_poly, (_SHORT_STACKS_GAP, _SHORT_STACKS_ARC, _SHORT_STACKS_DIVISOR)
        )
    inverse, known = fmpz_poly([1]), 1
    while known < terms:  # Newton's method doubles the terms that are right.
        known = min(2 * known, terms)
        inverse = inverse.mul_low(2 - divisor.mul_low(inverse, known), known)
    each_arc, total = arc.mul_low(inverse.mul_low(inverse, terms), terms), fmpz_poly()
    with progress.task("counting", len(skeletons)) as advance:
        for arcs in reversed(range(len(skeletons))):
            total = total.mul_low(each_arc, terms - 2 * size * arcs) + skeletons[arcs]
            advance(1)
    return int(total.mul_low(gap.mul_low(inverse, terms), terms)[rules.n])
