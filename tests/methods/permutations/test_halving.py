from collections import Counter
from fractions import Fraction
from itertools import product

import brute
import numpy as np
import pytest
from internals import model_of, order_of
from uniformity import (
    SIGNIFICANCE,
    descents,
    draw,
    exact_mean_descents,
    looks_uniform,
    mean_agrees,
    p_value,
)

import fairdraw as fd
from fairdraw.engine.ranks import RandomRank
from fairdraw.engine.sampler import Job, draw_rows, new_key
from fairdraw.methods.permutations import halving_kernels
from fairdraw.methods.permutations.halving import Halving
from fairdraw.methods.permutations.halving_effort import pattern_orders
from fairdraw.runtime.limits import Limits


def sampler_for(family, key_bits=63, patience=100):
    return Halving(
        family.n,
        model_of(family).patterns,
        model_of(family).descent_set,
        RandomRank(order_of(family)),
        key_bits,
        patience,
    )


@pytest.mark.parametrize(
    "family",
    [
        fd.Permutations(6, avoid_consecutive="1342"),
        fd.Permutations(5, avoid_consecutive="132"),
        fd.Permutations(7, avoid_consecutive=["123", "231", "2143"]),
        fd.Permutations(6, avoid_consecutive="2413", descent_set=[2, 4]),
    ],
    ids=repr,
)
@pytest.mark.parametrize("key_bits", [3, 63])
def test_uniform_also_when_equal_keys_are_common(family, key_bits):
    assert looks_uniform(family, sampler_for(family, key_bits), 60)


@pytest.mark.parametrize("redraw_both", [True, False])
def test_chances_are_exactly_equal_only_if_both_halves_are_redrawn(redraw_both):
    family = fd.Permutations(5, avoid_consecutive="132")
    rules = (*pattern_orders(model_of(family).patterns), np.zeros(0, bool))

    def law(size):
        if size == 1:
            return {(key,): Fraction(1, 5) for key in range(5)}
        joint = 1 << (size - 1).bit_length() - 1
        passed, by_left = {}, Counter()
        for (left, p), (right, q) in product(law(joint).items(), law(size - joint).items()):
            if not halving_kernels._joint_fails(np.array(left + right), 0, joint, size, *rules):
                passed[left + right] = p * q
                by_left[left] += q
        total = sum(passed.values())
        return {k: p / (total if redraw_both else by_left[k[:joint]]) for k, p in passed.items()}

    distinct = {tuple(v + 1 for v in k): p for k, p in law(5).items() if len(set(k)) == 5}
    assert sorted(distinct) == brute.members(family)
    assert (len(set(distinct.values())) == 1) == redraw_both


def test_uniform_when_many_samples_are_overdue():
    family = fd.Permutations(6, avoid_consecutive=["132", "3412"])
    assert looks_uniform(family, sampler_for(family, patience=0.7), 60)
    assert order_of(family).built.value is not None


def test_mean_descents_at_larger_n():
    rows = draw(sampler_for(fd.Permutations(75, avoid_consecutive="132")), 4000)
    assert mean_agrees(descents(rows), exact_mean_descents(75, "132"))


def test_redrawing_only_the_last_key_is_caught():
    rng = np.random.default_rng(1)

    def biased(n):
        keys = []
        while len(keys) < n:
            keys.append(rng.random())
            if brute.contains(keys[-3:], "132"):
                keys.pop()
        return np.argsort(np.argsort(keys)) + 1

    family = fd.Permutations(5, avoid_consecutive="132")
    assert p_value(family, np.array([biased(5) for _ in range(4000)])) < SIGNIFICANCE
    rows = np.array([biased(75) for _ in range(2500)])
    assert not mean_agrees(descents(rows), exact_mean_descents(75, "132"))


def test_a_hopeless_search_stops_at_the_time_limit():
    sampler = sampler_for(fd.Permutations(200, avoid_consecutive=["132", "231"]))
    with pytest.raises(fd.TooLargeError, match="max_seconds"):
        draw_rows(sampler, new_key(1), 0, np.empty((1, 200), np.int32), Job(1, Limits(2**30, 0.1)))
