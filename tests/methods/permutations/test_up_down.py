from fractions import Fraction

import brute
import pytest
from internals import LIMITS, model_of
from uniformity import (
    descents,
    draw,
    exact_mean_descents,
    looks_uniform,
    mean_agrees,
    winning_share,
)

import fairdraw as fd
from fairdraw.methods.permutations.up_down import UpDownTable
from fairdraw.methods.permutations.windows import DOWN, FORBIDDEN, UP

every_family = pytest.mark.parametrize(
    "family",
    [
        fd.Permutations(6, avoid_consecutive="123"),
        fd.Permutations(7, avoid_consecutive=["132", "231"]),
        fd.Permutations(6, avoid_consecutive=["123", "4321"]),
        fd.Permutations(7, descent_set=[2, 3]),
    ],
    ids=repr,
)


def sampler_for(family, bits=56):
    return UpDownTable(family.n, model_of(family).patterns, model_of(family).descent_set, bits)


def stored_layers(sampler):
    ((_, block),) = sampler.layers(LIMITS).descending()
    return block


def chances(sampler, family):
    layers = stored_layers(sampler)

    def chance(word):
        state, gap, product = 0, 0, Fraction(1)
        for unused, letter in zip(range(family.n, 0, -1), word, strict=True):
            tickets, exponent = layers[unused, state, gap].tolist()
            targets = {}
            for option in range(unused):
                way = DOWN if option < gap else UP
                if unused == family.n:
                    targets[option] = 0
                elif sampler.allowed[unused, way] and sampler.after[state, way] != FORBIDDEN:
                    targets[option] = sampler.after[state, way]
            entries = [layers[unused - 1, s, option].tolist() for option, s in targets.items()]
            weights = [m * Fraction(2) ** (e - exponent) for m, e in entries]
            product *= winning_share(weights, list(targets).index(letter), tickets)
            state, gap = targets[letter], letter
        return product

    return {chance(fd.Permutation(values).indexword()) for values in brute.members(family)}


@every_family
def test_uniform_when_restarts_and_last_tickets_are_common(family):
    assert looks_uniform(family, sampler_for(family, bits=4))


@every_family
@pytest.mark.parametrize("bits", [4, 56])
def test_every_member_has_exactly_the_same_chance(family, bits):
    (chance,) = chances(sampler_for(family, bits), family)
    assert chance * family.count() > (1 - 1e-12 if bits == 56 else 0)


def test_mean_descents_at_large_n():
    rows = draw(sampler_for(fd.Permutations(300, avoid_consecutive="123")), 5000)
    assert mean_agrees(descents(rows), exact_mean_descents(300, "123"))


def test_counts_that_span_more_than_a_floats_range():
    family = fd.Permutations(1500, descent_set=[750])
    rows = draw(sampler_for(family), 200)
    assert all(row in family for row in rows)
    assert mean_agrees(rows[:, 0], 1501 / 751)  # The least of 750 values, but for one subset.


def test_a_table_that_is_not_an_upper_bound_is_caught():
    family = fd.Permutations(6, avoid_consecutive="123")
    sampler = sampler_for(family)
    layers = stored_layers(sampler)
    layers[3, :, :, 0] -= layers[3, :, :, 0] // 4
    assert not looks_uniform(family, sampler)
    assert len(chances(sampler, family)) > 1
