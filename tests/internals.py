"""The parts behind a family, for tests of one method."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from fairdraw.engine.conditions.choose_sampler import best_sampler
from fairdraw.engine.paths import Paths
from fairdraw.engine.tables.bounded.upper_bounds import UpperBoundSampler
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.families.law import solver_of
from fairdraw.kinds.registry import KINDS
from fairdraw.runtime.limits import Limits

LIMITS = Limits()


def model_of(family):
    return solver_of(family).problem.model


def question_of(law):
    return solver_of(law).question


def graph_of(family, statistics=()):
    """Return the graph of a family's or a law's paths, which meet its conditions."""
    offered = question_of(family).decompositions(list(statistics))
    return next(each.graph for each in offered if isinstance(each, Paths))


def special_samplers(family):
    return list(model_of(family).samplers({}, best_sampler))


def order_of(family):
    return solver_of(family).order("testing", LIMITS)


def sampler_of(family):
    return solver_of(family).sampler("auto", LIMITS)


def resized(family, n):
    return replace(family, n=n)


def measured(kind, statistic, rows):
    return KINDS[kind].statistics[statistic].measure(rows)


def _slowed(kind, seconds):
    cost = kind.cost
    return patch.object(kind, "cost", lambda self, limits: cost(self, limits).plus(seconds, 0))


@contextmanager
def slow_tables():
    """Make the general tables and listings seem as slow as they are at large n."""
    with _slowed(UpperBoundSampler, 1), _slowed(RandomRank, 1):
        yield


def without_tables():
    """Leave the general tables out, as a family with more letters would."""
    return _slowed(UpperBoundSampler, 1000)


def without_listing():
    """Leave sampling by a random rank to the laws that every other method is very slow for."""
    return _slowed(RandomRank, 0.5)
