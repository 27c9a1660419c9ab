import math
from fractions import Fraction

import numpy as np
import pytest

import fairdraw as fd
from fairdraw.statistics.tally import MOST_BINS, Tally


def test_summaries_agree_with_numpy_on_the_same_samples():
    family = fd.Permutations(30, avoid_consecutive="123")
    values = family.sample_array(999, rng=3)[:, 0]
    own = family.sample(rng=8)
    found = fd.stats(family, 999, {"first": lambda p: p[0]}, observed=own, rng=3)["first"]
    assert (found.size, found.mean) == (999, pytest.approx(values.mean()))
    assert found.standard_error == pytest.approx(values.std(ddof=1) / 999**0.5)
    for share in (0, 0.05, 0.5, 0.9, 1):
        assert found.quantile(share) == np.quantile(values, share, method="inverted_cdf")
    assert [b.samples for b in found.histogram()] == np.bincount(values)[1:].tolist()
    coarse = found.histogram(5)
    assert len(coarse) <= 5
    assert [b.samples for b in coarse] == [
        ((b.low <= values) & (values < b.high)).sum() for b in coarse
    ]
    lower, upper = ((values <= own[0]).sum() + 1) / 1000, ((values >= own[0]).sum() + 1) / 1000
    assert found.observed == ((own[0], lower, upper, min(1, 2 * min(lower, upper))),)


def test_an_outsider_warns_and_its_p_value_is_not_zero():
    family = fd.Permutations(20, avoid_consecutive="123")
    with pytest.warns(UserWarning, match="not in .* positions 1 to 3"):
        found = fd.stats(family, 99, "descents", observed=list(range(1, 21)), rng=1)
    assert found["descents"].observed[0] == (0, 0.01, 1, 0.02)


@pytest.mark.parametrize("scale", [1, 10**9])
def test_a_tally_is_bounded_and_the_same_however_it_is_split(scale):
    values = np.random.default_rng(1).normal(size=12_000) * scale
    values = values if scale == 1 else values.astype(np.int64)
    whole, merged = Tally.of(values, (0,)), Tally((0,))
    for part in np.array_split(values, 7):
        merged.absorb(Tally.of(part, (0,)))
    assert merged == whole
    assert len(whole.counts) <= MOST_BINS + 1
    median = fd.Distribution("x", whole).quantile(0.5)
    assert abs(median - np.median(values)) <= np.ptp(values) / 2000


@pytest.mark.parametrize(
    ("statistic", "error", "cause"),
    [
        ("blocks", ValueError, "it has descents"),
        (lambda p: "many", TypeError, "must give a number"),
        (lambda p: float("nan"), ValueError, "finite"),
        ([lambda p: 1, lambda p: 2], ValueError, "dictionary"),
    ],
)
def test_bad_statistics(statistic, error, cause):
    with pytest.raises(error, match=cause):
        fd.stats(fd.Permutations(3), 5, statistic)


def distribution_of(values):
    return fd.Distribution("x", Tally.of(np.array(values), ()))


@pytest.mark.parametrize("values", [[0, 1, 1000], [0.25, 0.5, 1e9], [1e-200, 2e-200, 1]])
def test_a_few_values_get_a_bin_each(values):
    assert distribution_of(values).histogram() == [(value, value, 1) for value in values]


@pytest.mark.parametrize("scale", [5e-324, 1e-200, 1, 1e147])
def test_spread_and_bins_at_any_scale(scale):
    found = distribution_of([scale * value for value in range(100)])
    assert found.std / scale == pytest.approx(np.arange(100).std(ddof=1), rel=1e-3)
    assert found.standard_error > 0
    assert 20 <= len(found.histogram()) <= 40


def test_exact_distributions():
    law, own = fd.Permutations(3).weighted(inversions=Fraction(1, 2)), [3, 1, 2]
    found = fd.stats(
        law, 50, {"i": "inversions", "first": lambda p: p[0]}, observed=own, exact=True
    )
    exact, sampled = found.values()
    assert (exact.exact, exact.size, sampled.exact, sampled.size) == (True, 0, False, 50)
    assert exact.histogram() == [(v, v, w / 21) for v, w in enumerate([8, 8, 4, 1])]
    assert (exact.mean, exact.standard_error, exact.quantile(0.5)) == (19 / 21, 0, 1)
    assert exact.std == pytest.approx((33 / 21 - (19 / 21) ** 2) ** 0.5)
    assert exact.observed == ((2, 20 / 21, 5 / 21, 10 / 21),)


def test_only_what_is_quick_to_count_is_exact():
    found = fd.stats(fd.Matchings(60, noncrossing=3), 20, ["arcs", "stacks"], exact=True)
    assert [each.exact for each in found.values()] == [True, False]
    assert not fd.stats(fd.Matchings(6), 20, "arcs")["arcs"].exact


def test_an_exact_p_value_far_out_in_a_tail():
    found = fd.stats(fd.Permutations(100), 1, "inversions", observed=range(1, 101), exact=True)
    assert found["inversions"].observed[0].p_lower == 1 / math.factorial(100)
    assert sum(each.samples for each in found["inversions"].histogram()) == pytest.approx(
        1, abs=1e-5
    )
