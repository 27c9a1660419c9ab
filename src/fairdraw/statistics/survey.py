"""Sample a family and keep only the statistics."""

import warnings
from functools import partial
from typing import Any, Unpack

from fairdraw.engine.draws import Draws
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of, solver_of
from fairdraw.measures.built_in import Measure
from fairdraw.measures.selection import Statistics, apply, measures_for, values_of
from fairdraw.objects.kinds import object_from
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import Array, brief, whole_number
from fairdraw.runtime.keywords import SamplingKeywords, spelled_out
from fairdraw.statistics.distribution import Distribution
from fairdraw.statistics.tally import Tally


@spelled_out
def stats(
    family: Family[Any],
    size: int,
    statistics: Statistics = None,
    *,
    observed: Any = None,
    **options: Unpack[SamplingKeywords],
) -> dict[str, Distribution]:
    """The distribution of each statistic over `size` samples, in memory that does not grow.

    `statistics` holds names or functions of one object, and defaults to all built-in ones.
    `observed` is an object, or a list of them, to place in each distribution; one that is not in
    the family gives a warning. The other options are those of `Family.sample`.

    >>> import fairdraw as fd
    >>> found = fd.stats(fd.Matchings(10, perfect=True), 100, "arcs", rng=1)
    >>> found["arcs"].mean
    5.0
    """
    if not isinstance(family, Family):
        raise TypeError(f"expected a family, not {brief(family)}")
    measures = measures_for(kind_of(family), statistics)
    size = whole_number("size", size, 1)
    draws = Draws(solver_of(family), size, options)
    seen = [apply(measures, structure) for structure in _checked(family, observed)]
    marks = {name: tuple(values[name] for values in seen) for name in measures}
    totals = {name: Tally(marks[name]) for name in measures}
    for tallies in draws.summaries(partial(_tallies, measures, marks, draws.job.workers)):
        for name, tally in tallies.items():
            totals[name].absorb(tally)
    return {name: Distribution(name, tally) for name, tally in totals.items()}


def _checked(family: Family[Any], observed: Any) -> list[Structure]:
    several = isinstance(observed, list | tuple) and all(isinstance(x, Structure) for x in observed)
    given = [] if observed is None else observed if several else [observed]
    objects = [object_from(candidate, kind_of(family), family.n) for candidate in given]
    for number, structure in enumerate(objects, 1):
        if reason := family.violation(structure):
            which = f"observed object {number}" if len(objects) > 1 else "the observed object"
            warnings.warn(f"{which} is not in {family}: {reason}", stacklevel=3)
    return objects


def _tallies(
    measures: dict[str, Measure], marks: dict[str, tuple[float, ...]], workers: int, rows: Array
) -> dict[str, Tally]:
    return {
        name: Tally.of(values_of(measure, rows, workers), marks[name])
        for name, measure in measures.items()
    }
