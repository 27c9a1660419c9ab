"""The one-pass samplers use whole numbers only. The conformance suite runs them at small n."""

import brute
import numpy as np
import pytest
from internals import sampler_of
from uniformity import SIGNIFICANCE, exact_mean_singletons, looks_uniform, mean_agrees, p_value

import fairdraw as fd
from fairdraw.engine.derived import Filtered
from fairdraw.methods.diagrams.direct import CycleLemma, FreeMatching
from fairdraw.objects.diagrams import isolated_points


@pytest.mark.parametrize(
    "family",
    [
        fd.SetPartitions(3000, noncrossing=2),
        fd.SetPartitions(3000, nonnesting=2),
        fd.Matchings(3000, noncrossing=2),
        fd.Matchings(3000, nonnesting=2),
        fd.Matchings(3000),
    ],
    ids=repr,
)
def test_mean_singletons_at_large_n(family):
    assert isinstance(sampler_of(family), CycleLemma | FreeMatching)
    rows = family.sample_array(2000, rng=1)
    assert rows[0] in family
    exact = exact_mean_singletons(family)
    assert mean_agrees(isolated_points(rows).sum(axis=1), exact)


def test_rejection_from_a_larger_family():
    family = fd.Matchings(8, noncrossing=3, min_arc_length=2)
    keep = lambda rows: np.array([row in family for row in rows])  # noqa: E731
    assert looks_uniform(family, Filtered(FreeMatching(8, perfect=False), keep, 3), 20)


def test_choosing_each_step_evenly_is_caught():
    rng, family = np.random.default_rng(1), fd.Matchings(5)

    def biased():
        points, arcs = list(range(1, 6)), []
        while points:
            first, place = points.pop(0), rng.integers(len(points) + 1)
            arcs += [(first, points.pop(place))] if place < len(points) else []
        return brute.as_row(family, arcs)

    assert p_value(family, np.array([biased() for _ in range(3000)])) < SIGNIFICANCE
