"""The samplers that serve any graph under weights and conditions."""

from fractions import Fraction
from functools import partial

import brute
import internals
import numpy as np
import pytest
from chances import law_of, row_chances
from internals import graph_of
from uniformity import RESOURCES, draw, follows

import fairdraw as fd
from fairdraw.engine.chance.random_kernels import new_streams
from fairdraw.engine.conditions.choose_count import tally
from fairdraw.engine.conditions.choose_order import choose_order
from fairdraw.engine.conditions.tilted_rejection import rejection_from
from fairdraw.engine.conditions.value_first import ValueFirst
from fairdraw.engine.tables.bounded.upper_bounds import UpperBoundSampler
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.methods.permutations.unrestricted.cycles import Ewens

THIRD = Fraction(1, 3)


def question_of(family, **weights):
    return internals.question_of(family.weighted(**weights))


def bounds_for(family, weights, bits):
    question = question_of(family, **weights)
    names = question.statistics
    return UpperBoundSampler(
        graph_of(family.weighted(**weights), names),
        [question.weights.get(s, Fraction(1)) for s in names],
        bits,
    )


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Permutations(4, avoid_consecutive="123"), {"inversions": THIRD}),
        (brute.where(fd.Permutations(4), descents=1), {"occurrences:132": Fraction(7, 5)}),
        (fd.SetPartitions(4), {"singletons": Fraction(7, 5)}),
        (fd.Matchings(6, perfect=True), {"hairpins": THIRD}),
        (fd.Matchings(6, perfect=True), {"crossing_pairs": Fraction(7, 5)}),
        (
            fd.Matchings(6, perfect=True),
            {"nesting_pairs": THIRD, "crossing_pairs": 2, "hairpins": 3},
        ),
        (fd.Permutations(4), {"inversions": Fraction(1, 1000)}),  # Too steep for running totals.
    ],
    ids=repr,
)
@pytest.mark.parametrize("bits", [5, 30])
def test_exact_chances_from_bounds(family, weights, bits):
    stations = {"= _take_step(": "paths[i, :, : first_step + step], first_step + step"}
    assert row_chances(bounds_for(family, weights, bits), stations) == law_of(family, **weights)


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Permutations(6, avoid_consecutive="1342"), {"inversions": 0.8, "peaks": 3}),
        (fd.SetPartitions(7), {"crossing_pairs": 2, "nesting_pairs": THIRD}),
    ],
    ids=repr,
)
def test_bounds_when_restarts_are_common(family, weights):
    assert follows(law_of(family, **weights), draw(bounds_for(family, weights, 7), 20_000))


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Permutations(4, avoid_consecutive="123"), {"descents": Fraction(2, 3)}),
        (fd.Matchings(5), {"hairpins": 2}),
        (brute.where(fd.Permutations(4), peaks=1), {"cycles": Fraction(2, 3)}),
    ],
    ids=repr,
)
def test_exact_chances_from_whole_numbers(family, weights):
    sampler = RandomRank(choose_order(question_of(family, **weights)))
    assert row_chances(sampler) == law_of(family, **weights)


@pytest.mark.parametrize("tilt", [2, Fraction(1, 2)])
def test_exact_chances_by_tilted_rejection(tilt):
    parent, weights = fd.Permutations(3), {"fixed_points": Fraction(2, 3)}
    family = brute.where(parent, inversions=range(1, 4))
    source = RandomRank(choose_order(question_of(parent, inversions=tilt)))
    sampler = rejection_from(question_of(family, **weights), source, {"inversions": tilt}, 1)
    found = row_chances(sampler, {"self.source.sketch(": ""})
    assert found == law_of(family, **weights)


def test_exact_chances_with_the_value_first(by_coins):
    parent, weights = fd.Permutations(4), {"cycles": Fraction(2, 3), "descents": 2}
    family = brute.where(parent, cycles=range(1, 4))
    samplers = {
        cycles: RandomRank(choose_order(question_of(parent.where(cycles=cycles), descents=2)))
        for cycles in (1, 2, 3)
    }
    sampler = ValueFirst(partial(tally, question_of(family, **weights), "cycles"), samplers)
    assert row_chances(sampler) == law_of(family, **weights)


def test_exact_chances_when_sketches_are_rejected():
    parent = fd.Matchings(6, perfect=True)
    family, tilt = brute.where(parent, crossing_pairs=range(1, 3)), Fraction(2, 3)
    graph = graph_of(parent, ["crossing_pairs"])
    source = UpperBoundSampler(graph, [tilt], names=["crossing_pairs"])
    sampler = rejection_from(question_of(family), source, {"crossing_pairs": tilt}, 1)
    stations = {"= _take_step(": "paths[i, :, :step], step"}
    assert row_chances(sampler, stations) == law_of(family)


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Permutations(40, avoid_consecutive="1342"), {"inversions": 0.8, "peaks": 3}),
        (fd.SetPartitions(50, regular=3), {"crossing_pairs": 2, "singletons": THIRD}),
        (fd.Matchings(40), {"nesting_pairs": 0.9, "crossing_pairs": 0.8, "hairpins": 2}),
        (fd.Permutations(50), {"cycles": 3}),
    ],
    ids=repr,
)
def test_a_sketch_has_the_exact_totals_of_its_object(family, weights):
    question = question_of(family, **weights)
    names = question.statistics
    streams = new_streams(np.ones(3, np.uint64), 0, 30)
    if names == ["cycles"]:
        sampler = Ewens(family.n, Fraction(3))
    else:
        sampler = question.decompositions(names)[0].sampler(question.weights)
    sketches = sampler.sketch(streams, RESOURCES)
    measured = question.values(names, sketches.rows(np.arange(1, 30, 2)))
    assert [sketches.totals[name][1::2].tolist() for name in names] == measured.T.tolist()
