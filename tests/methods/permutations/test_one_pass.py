import pytest
from chances import row_chances, uniform_on
from internals import sampler_of
from uniformity import descents, mean_agrees

import fairdraw as fd


@pytest.mark.parametrize("patterns", [[], ["132", "231"], ["213", "312"], ["12"]], ids=str)
def test_exact_chances(patterns):
    family = fd.Permutations(5, avoid_consecutive=patterns)
    assert row_chances(sampler_of(family)) == uniform_on(family)


@pytest.mark.parametrize("patterns", [[], ["132", "231"]], ids=str)
def test_mean_descents_at_large_n(patterns):
    rows = fd.Permutations(1001, avoid_consecutive=patterns).sample_array(3000, rng=1)
    assert mean_agrees(descents(rows), 500)
