"""A chi-squared test of a sampler against brute force."""

import brute
import numpy as np
from scipy.stats import chisquare

from fairdraw.runtime.limits import Limits
from fairdraw.sampling.sampler import Job, draw_rows, new_key

JOB = Job(1, Limits())
SIGNIFICANCE = 1e-5  # The suite makes some hundreds of these tests.


def draw(sampler, size, seed=1):
    return draw_rows(sampler, new_key(seed), 0, np.empty((size, sampler.n), np.int32), JOB)


def p_value(family, rows):
    """Of the hypothesis that `rows` are uniform on `family`. They must all be members."""
    expected = {brute.as_row(family, x) for x in brute.members(family)}
    seen, counts = np.unique(rows, axis=0, return_counts=True)
    assert set(map(tuple, seen.tolist())) <= expected
    if len(expected) == 1:
        return 1.0
    return chisquare(np.pad(counts, (0, len(expected) - len(seen)))).pvalue


def looks_uniform(family, sampler, each=200):
    return p_value(family, draw(sampler, each * len(brute.members(family)))) > SIGNIFICANCE
