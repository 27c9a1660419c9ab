"""Sample a family and keep only the statistics."""

import warnings
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any, Unpack

import numpy as np

from fairdraw.engine.draws import Draws
from fairdraw.engine.statistic import Measure
from fairdraw.families.family import Family
from fairdraw.families.law import Law, kind_of, solver_of
from fairdraw.families.weighted import Weighted
from fairdraw.kinds.registry import is_member
from fairdraw.measures.selection import (
    NameOrFunction,
    Statistics,
    measured,
    measures_for,
    statistics_for,
    values_of,
)
from fairdraw.objects.structure import Structure
from fairdraw.objects.word import Word
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, flag, whole_number
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import SamplingKeywords, limited, spelled_out, with_defaults
from fairdraw.runtime.limits import Limits, require_room
from fairdraw.statistics.distribution import Distribution, ExactDistribution
from fairdraw.statistics.tally import Tally

_SHARE_FOR_ONE_EXACT = 1 / 60  # Of `max_seconds`.


@spelled_out
@progress.waited_for("sampling")
def stats(
    family: Family[Any] | Weighted[Any],
    size: int,
    statistics: Statistics = None,
    *,
    observed: Any = None,
    exact: bool = False,
    **options: Unpack[SamplingKeywords],
) -> dict[str, Distribution]:
    """Return the distribution of each statistic over `size` samples, in memory that does not grow.

    `family` may also be a weighted law. `statistics` holds names or functions of one object, and
    defaults to all built-in ones. `observed` is an object, or a list of them, to place in each
    distribution; one that is not in the family gives a warning.

    With `exact=True`, a statistic that can be counted in a sixtieth of `max_seconds` gets its exact
    distribution instead. The other options are those of `Family.sample`.

    >>> import fairdraw as fd
    >>> fd.stats(fd.Matchings(10, perfect=True), 100, "arcs", rng=1)["arcs"].mean
    5.0
    >>> fd.stats(fd.Permutations(10), 100, "inversions", exact=True)
    {'inversions': <Distribution of inversions: exact mean 22.5>}
    """
    if not isinstance(family, Family | Weighted):
        raise TypeError(f"expected a family, not {brief(family)}")
    chosen = statistics_for(kind_of(family), statistics)
    measures = measures_for(kind_of(family), chosen)
    size = whole_number("size", size, 1)
    counted = _exact_weights(family, chosen, options) if flag("exact", exact) else {}
    sampled = {name: measure for name, measure in measures.items() if name not in counted}
    draws = Draws(solver_of(family), size, options) if sampled or not counted else None
    members = family.family if isinstance(family, Weighted) else family
    seen = [
        measured(kind_of(family), structure, chosen) for structure in _checked(members, observed)
    ]
    marks = {name: tuple(values[name] for values in seen) for name in measures}
    totals = {name: Tally(marks[name]) for name in sampled}
    if draws:
        for tallies in draws.summaries(partial(_tallies, sampled, marks, draws.resources.workers)):
            for name, tally in tallies.items():
                totals[name].absorb(tally)
    return {
        name: ExactDistribution.of(name, counted[name], marks[name])
        if name in counted
        else Distribution(name, totals[name])
        for name in measures
    }


def sampled_values(
    law: Law[Any], size: int, statistics: Statistics, options: SamplingKeywords
) -> dict[str, Array]:
    """Return each statistic's value in every sample, in order."""
    measures, size = measures_for(kind_of(law), statistics), whole_number("size", size, 1)
    require_room(f"the values of {size:,} samples", 32 * size * len(measures), "draw fewer")
    draws = Draws(solver_of(law), size, options)
    parts = list(draws.summaries(partial(_values, measures, draws.resources.workers)))
    return {name: np.concatenate([part[name] for part in parts]) for name in measures}


def _values(measures: dict[str, Measure], workers: int, rows: Array) -> dict[str, Array]:
    return {name: values_of(measure, rows, workers) for name, measure in measures.items()}


def _exact_weights(
    law: Law[Any], statistics: Mapping[str, NameOrFunction], options: SamplingKeywords
) -> dict[str, dict[float, Fraction]]:
    """Return the weight of each value, for each statistic that is quick enough to count."""
    given, solver = with_defaults(SamplingKeywords, options), solver_of(law)
    built_in = {
        k: kind_of(law).statistics.standard_name(s)
        for k, s in statistics.items()
        if isinstance(s, str)
    }
    with limited("counting", {name: given[name] for name in Limits._fields}) as limits:
        quick = limits._replace(max_seconds=limits.max_seconds * _SHARE_FOR_ONE_EXACT)
        countable = {k: s for k, s in built_in.items() if solver.can_tally(s, quick)}
        found = {k: solver.tally(s, quick) for k, s in countable.items()}
    # An empty family is left to the sampler, which says so.
    return {name: weights for name, weights in found.items() if weights}


def _checked(family: Family[Any], observed: Any) -> list[Structure]:
    if observed is None:
        return []
    are_several = isinstance(observed, list | tuple) and all(map(is_member, observed))
    given = observed if are_several and not isinstance(observed, Word) else [observed]
    objects = [kind_of(family).checked(candidate, family.n) for candidate in given]
    for number, structure in enumerate(objects, 1):
        if reason := family.violation(structure):
            which = f"observed object {number}" if len(objects) > 1 else "the observed object"
            warnings.warn(f"{which} is not in {family}: {reason}", stacklevel=4)
    return objects


def _tallies(
    measures: dict[str, Measure], marks: dict[str, tuple[float, ...]], workers: int, rows: Array
) -> dict[str, Tally]:
    return {
        name: Tally.of(values_of(measure, rows, workers), marks[name])
        for name, measure in measures.items()
    }
