"""Observed objects against their null models."""

import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Unpack

from fairdraw.engine.chance.streams import generator_of
from fairdraw.errors import TooLargeError
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of, solver_of
from fairdraw.families.null_models import Keep, Kept, NoSequenceError, like
from fairdraw.measures.selection import NameOrFunction, Statistics, measure, statistics_for
from fairdraw.objects.matching import Matching
from fairdraw.objects.members import as_object
from fairdraw.objects.structure import Structure
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import as_list
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import SamplingKeywords, spelled_out
from fairdraw.statistics.distribution import Distribution
from fairdraw.statistics.model_words import described
from fairdraw.statistics.survey import sampled_values, stats
from fairdraw.statistics.tally import Tally

FIGURES = ("observed", "mean", "std", "p_value", "p_corrected", "exact", "z")
COLUMNS = ("object", "name", "model", "statistic", *FIGURES, "group", "note")
NOTHING_TO_TEST = "No statistic is left to test."

# Each further test weakens the others, so a new statistic is not tested unless it is put here.
_OF_DIAGRAMS = """
    blocks singletons arcs largest_block mean_arc_length shortest_arc longest_arc crossing_pairs
    nesting_pairs crossing_number nesting_number stacks
"""
_TESTED = {
    "permutation": "descents peaks inversions fixed_points cycles longest_increasing",
    "partition": _OF_DIAGRAMS,
    "braid": f"{_OF_DIAGRAMS} loops",
    "matching": f"""{_OF_DIAGRAMS.replace("largest_block", "")} hairpins lonely_pairs genus
        bulges interior_loops multiloops ladder_distance""",
}


class Row(NamedTuple):
    distribution: Distribution
    observed: float
    p_value: float
    p_corrected: float

    def figures(self) -> dict[str, Any]:
        model = self.distribution
        std = None if math.isnan(model.std) else model.std
        z = (self.observed - model.mean) / std if std else None
        values = self.observed, model.mean, std, self.p_value, self.p_corrected, model.exact, z
        return dict(zip(FIGURES, values, strict=True))


class Comparison(NamedTuple):
    observed: Structure
    kept: Kept
    model: Family[Any]
    fixed: dict[str, float]  # By the model.
    constant: dict[str, float]  # Not known to be fixed, but as observed in every sample.
    rows: list[Row]
    samples: dict[str, Array]  # The value in each sample, if they were asked for.

    @property
    def description(self) -> str:
        return described(self.observed, self.kept)


@spelled_out
def compare(
    structures: Structure | str | Iterable[Structure | str],
    size: int = 2000,
    statistics: Statistics = None,
    *,
    keep: Keep = None,
    exact: bool = False,
    **options: Unpack[SamplingKeywords],
) -> list[dict[str, Any]]:
    """Test each structure against `size` samples of its null model, `like(structure, keep)`.

    The result has a row for each structure and statistic, as `pandas.DataFrame` takes them, with
    the columns of the command's CSV. `z` is the observed value less the mean, over the spread. A
    structure that is refused, or has nothing to test, gets one row whose `note` says so. The other
    arguments are those of `stats`.

    >>> import fairdraw as fd
    >>> (row,) = fd.compare("((...)).(....)", statistics="longest_arc", keep="parts", exact=True)
    >>> row["observed"], row["mean"], row["z"]
    (6, 6.5, -1.0)
    """
    is_one = isinstance(structures, Structure | str)
    given = list(map(as_object, [structures] if is_one else as_list("structures", structures)))
    keep = keep if keep is None or isinstance(keep, str) else as_list("keep", keep)
    statistics = list(statistics) if isinstance(statistics, Iterator) else statistics
    options["rng"], table = generator_of(options.get("rng")), []
    with progress.waiting(), progress.task("comparing", len(given)) as advance:
        for number, structure in enumerate(given, 1):
            about = {"object": number, "name": getattr(structure, "name", None)}
            try:
                found = compared(structure, keep, size, statistics, exact, False, options)
            except (TooLargeError, NoSequenceError) as error:
                warnings.warn(f"structure {number} is left out: {error}", stacklevel=2)
                table += records(None, about, [f"Refused: {error}."])
            else:
                table += records(found, about, [])
            advance(1)
    return table


def records(
    found: Comparison | None, about: dict[str, Any], notes: list[str]
) -> list[dict[str, Any]]:
    """Return the rows of one structure, which has at least one so that it stays in a table."""
    rows = [{"statistic": r.distribution.name, **r.figures()} for r in found.rows] if found else []
    note = " ".join(notes + ([NOTHING_TO_TEST] if found and (not rows) else [])) or None
    shared = dict.fromkeys(COLUMNS) | about | {"model": found and found.description, "note": note}
    return [shared | row for row in rows or [{}]]


def compared(
    observed: Structure,
    keep: Keep,
    size: int,
    statistics: Statistics,
    exact: bool,
    keeps_samples: bool,
    options: SamplingKeywords,
) -> Comparison:
    model, kept = like(observed, keep), Kept.of(observed, keep)
    chosen: dict[str, NameOrFunction] = {name: name for name in kept.values}
    for label, each in statistics_for(
        kind_of(model), statistics or _TESTED[observed.kind].split()
    ).items():
        name = kind_of(model).statistics.standard_name(each) if isinstance(each, str) else each
        chosen[str(name) if label == each else label] = name
    values = measure(observed, chosen)
    fixed = {
        k: values[k] for k, s in chosen.items() if isinstance(s, str) and solver_of(model).fixes(s)
    }
    free = {label: each for label, each in chosen.items() if label not in fixed}
    quantities = _quantities(model, free)
    if not statistics:  # Of the statistics that determine each other, one is enough.
        free = {label: each for label, each in free.items() if quantities[label] == label}
    samples = sampled_values(model, size, free, options) if free and keeps_samples else {}
    found = {s: Distribution(s, Tally.of(each, (values[s],))) for s, each in samples.items()}
    if free and not samples:
        found = stats(model, size, free, observed=observed, exact=exact, **options)
    constant = {
        s: values[s] for s in free if found[s].quantile(0) == values[s] == found[s].quantile(1)
    }
    tested = [name for name in free if name not in constant]
    p_values = {quantities[name]: found[name].observed[0].p_value for name in tested}
    corrected = dict(zip(p_values, holm(list(p_values.values())), strict=True))
    rows = [
        Row(found[name], values[name], found[name].observed[0].p_value, corrected[quantities[name]])
        for name in tested
    ]
    return Comparison(observed, kept, model, fixed, constant, rows, samples)


def _quantities(model: Family[Any], chosen: dict[str, NameOrFunction]) -> dict[str, str]:
    """Return for each statistic the one that stands for all those that are linear in it."""
    question = solver_of(model).question
    bases = {
        label: question.affine(each).name if isinstance(each, str) else each
        for label, each in chosen.items()
    }
    # An RNA has pairs, where a partition has blocks.
    preferred = "arcs" if kind_of(model).type is Matching else "blocks"
    labels = sorted(bases, key=lambda label: label != preferred)
    return {label: next(s for s in labels if bases[s] == base) for label, base in bases.items()}


def holm(p_values: Sequence[float]) -> list[float]:
    """Apply Holm's correction for several tests, which holds however they depend on each other.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    corrected, highest = [0.0] * len(p_values), 0.0
    for place, i in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        corrected[i] = highest = max(highest, min(1.0, (len(p_values) - place) * p_values[i]))
    return corrected
