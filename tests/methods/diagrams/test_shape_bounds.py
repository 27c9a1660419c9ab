from fractions import Fraction
from math import frexp

import brute
import numpy as np
import pytest
from internals import LIMITS, model_of
from uniformity import JOB, draw, exact_mean_singletons, looks_uniform, mean_agrees, winning_share

import fairdraw as fd
from fairdraw.engine import random_kernels
from fairdraw.methods.diagrams import shape_walk_kernels
from fairdraw.methods.diagrams.shape_bounds import ShapeBounds
from fairdraw.objects.diagrams import isolated_points
from fairdraw.objects.insertion import walk_of_row

BY_ROWS = [
    fd.SetPartitions(8, noncrossing=2),
    fd.SetPartitions(7, noncrossing=3),
    fd.SetPartitions(8, noncrossing=3, regular=2),
    fd.SetPartitions(9, noncrossing=3, regular=3),
    fd.SetPartitions(8, noncrossing=3, nonnesting=4),
    fd.Matchings(9, noncrossing=3, min_arc_length=2),
    fd.Matchings(10, noncrossing=4, min_arc_length=4),
    fd.Matchings(10, noncrossing=5, perfect=True),
]
BY_COLUMNS = [fd.SetPartitions(7, nonnesting=3), fd.Matchings(8, noncrossing=4, nonnesting=3)]


def crude(family, reach=1):
    """Most walks leave the table, and most steps are close calls."""
    return ShapeBounds(model_of(family).walked, reach, bits=7, patience=10**9)


def stored(sampler):
    grid, layers = sampler.table(LIMITS)
    ((_, block),) = layers.descending()
    return grid, block


def chances(sampler, family):
    grid, layers = stored(sampler)
    line_of = {tuple(tail[:-1]): line for line, tail in enumerate(grid.tails.tolist())}

    def entry(t, state, shape):
        legal = shape == sorted(shape, reverse=True) and shape[-1] >= 0 and shape[0] <= grid.longest
        line = 0 if shape[0] > grid.reach else line_of.get(tuple(shape[1:]))
        if state < 0 or not legal or line is None:
            return 0.0
        return layers[t, grid.offsets[state * len(line_of) + line] + min(shape[0], grid.reach + 1)]

    def chance(letters):
        state, shape, product = 0, [0] * grid.tails.shape[1], Fraction(1)
        for step, letter in enumerate(letters):
            t, phase = len(letters) - step, step % 2
            options = [
                (after, [x + (2 * phase - 1) * (row == move) for row, x in enumerate(shape, 1)])
                for move, after in enumerate(grid.after[phase, state])
            ]
            here = entry(t, state, shape)
            ticket = Fraction(2) ** (frexp(here)[1] - sampler._bits)
            tickets, scale = Fraction(here) / ticket, Fraction(2) ** int(layers[t, -1])
            assert tickets.denominator == 1
            weights = [Fraction(entry(t - 1, *option)) / scale / ticket for option in options]
            product *= winning_share(weights, letter, tickets)
            state, shape = options[letter]
        return product

    return {chance(walk_of_row(brute.as_row(family, arcs))) for arcs in brute.members(family)}


@pytest.mark.parametrize("family", BY_ROWS + BY_COLUMNS, ids=repr)
@pytest.mark.parametrize("reach", [1, 2])
def test_uniform_when_restarts_far_walks_and_last_tickets_are_common(family, reach):
    reach += family.n == 10  # With this many rows, a reach of 1 restarts thousands of times.
    assert looks_uniform(family, crude(family, reach), 40)


@pytest.mark.parametrize("family", BY_ROWS, ids=repr)
def test_every_member_has_exactly_the_same_chance(family):
    (chance,) = chances(crude(family), family)
    assert 0 < chance * family.count() < 0.9
    (chance,) = chances(ShapeBounds(model_of(family).walked), family)
    assert 0.99 < chance * family.count() <= 1


@pytest.mark.parametrize("bits", [7, 53])
def test_floats_decide_a_step_only_as_tickets_would(bits):
    rng = np.random.default_rng(1)
    stream, decided = random_kernels.new_streams(np.zeros(3, np.uint64), 0, 1)[0], 0
    for _ in range(5000):
        entry = float(rng.integers(2 ** (bits - 1), 2**bits))
        weights = np.floor(rng.dirichlet([0.5] * 3) * (entry - 4) * 4) / 4
        mantissas, exponents = np.frexp(weights)
        weights = np.ldexp(np.floor(mantissas * 2**bits), exponents - bits)
        near = np.cumsum(weights)[rng.integers(3)] + rng.normal() * 30
        lead = np.uint64(int(Fraction(near) / int(entry) * 2**64) % 2**64)
        move = shape_walk_kernels.clear_choice(lead, entry, weights, np.arange(3), 0, bits)
        if move != random_kernels.REJECTED:
            decided += 1
            pattern = np.float64(entry).view(np.int64)
            assert move == shape_walk_kernels.choose(
                stream, lead, pattern, weights.view(np.int64), 0, bits
            )
    assert 1000 < decided < 4500


@pytest.mark.parametrize(
    "family",
    [
        fd.SetPartitions(1000, noncrossing=3),
        fd.SetPartitions(100, noncrossing=4),
        fd.SetPartitions(60, noncrossing=7),
        fd.SetPartitions(300, nonnesting=3),
        fd.SetPartitions(1000, noncrossing=3, nonnesting=4),
        fd.Matchings(150, noncrossing=3),
    ],
    ids=repr,
)
def test_mean_singletons_at_large_n(family):
    exact = exact_mean_singletons(family)
    sampler = ShapeBounds(model_of(family).walked)
    assert mean_agrees(isolated_points(draw(sampler, 5000)).sum(axis=1), exact)


def test_rna_agrees_with_the_big_integer_sampler():
    family = fd.Matchings(60, noncrossing=3, min_arc_length=4)
    fast, slow = (family.sample_array(1500, rng=1, method=m) for m in ("auto", "table"))
    assert mean_agrees((fast > 0).sum(axis=1) - (slow > 0).sum(axis=1), 0)
    assert mean_agrees(fast.sum(axis=1) - slow.sum(axis=1), 0)


@pytest.mark.parametrize(
    "family",
    [
        fd.SetPartitions(2000, noncrossing=3),
        fd.SetPartitions(300, noncrossing=4, regular=2),
        fd.Matchings(3000, noncrossing=2, min_arc_length=4),
        fd.Matchings(500, noncrossing=3, min_arc_length=4),
    ],
    ids=repr,
)
def test_the_usual_reach_seldom_restarts(family):
    streams = random_kernels.new_streams(np.zeros(3, np.uint64), 0, 500)
    rows = np.empty((500, family.n), np.int32)
    assert ShapeBounds(model_of(family).walked).attempt(rows, streams, JOB).mean() > 0.98


def test_a_table_that_is_too_narrow_widens_itself():
    family = fd.SetPartitions(200, noncrossing=3)
    rows = draw(ShapeBounds(model_of(family).walked, reach=2), 3000)
    assert mean_agrees(isolated_points(rows).sum(axis=1), exact_mean_singletons(family))


def test_cutting_the_table_off_at_its_rim_is_caught():
    def without_far_bound(family, reach):
        sampler = crude(family, reach)
        grid, layers = stored(sampler)
        layers[:, grid.offsets + grid.reach + 1] = 0
        return sampler

    family = fd.SetPartitions(7, noncrossing=3)
    assert not looks_uniform(family, without_far_bound(family, 1), 40)
    large = fd.SetPartitions(20, noncrossing=3)
    singletons = isolated_points(draw(without_far_bound(large, 2), 3000)).sum(axis=1)
    assert not mean_agrees(singletons, exact_mean_singletons(large))


def test_a_table_that_is_not_an_upper_bound_is_caught():
    family = fd.SetPartitions(7, noncrossing=3)
    sampler = ShapeBounds(model_of(family).walked)
    stored(sampler)[1][8, :-1] *= 1 - 2**-40  # Far too little for any statistical test.
    assert len(chances(sampler, family)) > 1
