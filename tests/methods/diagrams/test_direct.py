from fractions import Fraction

import numpy as np
import pytest
from chances import CUT_OFF, row_chances, uniform_on
from internals import sampler_of
from uniformity import exact_mean_singletons, looks_uniform, mean_agrees

import fairdraw as fd
from fairdraw.engine.derived import Filtered
from fairdraw.methods.diagrams.direct import ANY_NUMBER, CycleLemma, FreeMatching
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
    assert looks_uniform(family, Filtered(FreeMatching(8, ANY_NUMBER), keep, 3), 20)


@pytest.mark.parametrize(
    "family",
    [
        fd.Matchings(4),
        fd.Matchings(6, perfect=True),
        fd.Matchings(5, noncrossing=2),
        fd.Matchings(6, nonnesting=2, perfect=True),
        fd.SetPartitions(4, noncrossing=2),
        fd.SetPartitions(5, nonnesting=2, regular=2),
    ],
    ids=repr,
)
def test_exact_chances(family):
    assert row_chances(sampler_of(family), {"proposed = arcs = below(": ""}) == uniform_on(family)


def test_exact_chances_by_rejection():
    """With no station, so that each of the first three tries is followed on its own."""
    family = fd.Matchings(4, noncrossing=2, perfect=True)
    keep = lambda rows: np.array([row in family for row in rows])  # noqa: E731
    found = row_chances(Filtered(FreeMatching(4, 2), keep, 3), most_draws=9)
    assert found == {CUT_OFF: Fraction(1, 27)} | dict.fromkeys(uniform_on(family), Fraction(13, 27))
