"""The command `compare`."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from fairdraw.cli import comparison_reports, options
from fairdraw.cli.comparison_reports import REPORTS, Context, title_of
from fairdraw.cli.options import Budget, Reading, Sampling, option
from fairdraw.cli.terminal import report_format, say, write_lines
from fairdraw.drawing import pictures
from fairdraw.drawing.comparisons import SAMPLES_SHOWN, comparison_figure, summary_figure
from fairdraw.engine.chance.streams import generator_of
from fairdraw.errors import TooLargeError
from fairdraw.families.law import solver_of
from fairdraw.families.null_models import NoSequenceError, like
from fairdraw.objects.matching import Matching
from fairdraw.objects.structure import Structure
from fairdraw.runtime import progress
from fairdraw.runtime.limits import USUAL_LIMITS
from fairdraw.runtime.refusals import PastLimitsError, could_be_allowed
from fairdraw.statistics.comparison import NOTHING_TO_TEST, Comparison, compared
from fairdraw.statistics.model_words import kept_in_words
from fairdraw.statistics.pooling import Pool, records_of

Outcome = tuple[Comparison | None, Context]  # None if the structure was refused.


@click.command(epilog=options.FILE_HELP)
@click.argument("file", nargs=-1, required=True)
@option(
    "--keep",
    "NAMES",
    "Statistics that the model fixes, or none. For RNA, arcs,stacks,genus by default; "
    "stack_lengths, parts and sequence are stricter.",
    multiple=True,
)
@click.option("--nested", is_flag=True, help="Leave out an RNA's pseudoknots first.")
@click.option("--summary", is_flag=True, help="Pool the structures of each file.")
@option("--size", "COUNT", "How many samples.", default="2000", callback=options.as_number)
@options.statistic
@options.exact
@option("--plot", "FILE", "Draw it with samples and histograms, as svg, png or pdf.")
@options.reading
@options.sampling
@option("--format", "NAME", "text, csv or jsonl.")
@options.output
@options.budget
def compare(
    file: tuple[str, ...],
    keep: tuple[str, ...],
    nested: bool,
    summary: bool,
    size: int,
    statistic: tuple[str, ...],
    exact: bool,
    plot: str | None,
    reading: Reading,
    sampling: Sampling,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Test each object of some files against random ones that are like it.

    With several objects, the pictures of --plot are numbered: null-1.png, null-2.png and so on.
    With --summary there is one picture, of every structure's z, and each file is also compared
    with the last, so give any control last.
    """
    format = report_format(output, format, REPORTS)
    if plot:
        pictures.chart_format(plot)
    if summary and exact:
        raise ValueError("--summary pools samples, so it cannot be used with --exact")
    kept = list(keep) if keep else None
    entries = list(_entries(file, reading, nested, size))
    with sampling.keywords() as keywords:
        keywords |= budget.keywords()
        shared: Any = keywords | {"rng": generator_of(keywords["rng"])}

        def compare_one(observed: Structure) -> Comparison:
            return compared(observed, kept, size, statistic, exact, summary, shared)

        seeded = [(each, context._replace(seed=keywords["rng"])) for each, context in entries]
        outcomes = _outcomes(seeded, compare_one, kept, sampling.seed is None)
        if summary:
            write_lines(_pooled(outcomes, format, plot, nested, shared["rng"]), output)
        else:
            write_lines(_each_in_turn(outcomes, format, plot, len(entries) > 1, keywords), output)


def _outcomes(
    entries: list[tuple[Structure, Context]],
    compare_one: Callable[[Structure], Comparison],
    kept: list[str] | None,
    reports_the_seed: bool,
) -> Iterator[Outcome]:
    """Compare each object. One that is refused is left out, unless all are."""
    refused = 0
    with progress.task("comparing", len(entries)) as advance:
        for observed, context in entries:
            try:
                found = compare_one(observed)
            except (TooLargeError, NoSequenceError) as error:
                reason = f"{getattr(error, 'cause', error)}; {_advice(error, observed, kept)}"
                refused += 1
                if refused == len(entries):
                    raise TooLargeError(f"{title_of(context)}: {reason}") from None
                say(f"warning: {title_of(context)} is left out: {reason}")
                yield None, context._replace(notes=[*context.notes, f"Refused: {reason}."])
            else:
                if reports_the_seed and context.place == refused + 1:
                    say(f"seed {context.seed}")
                yield found, context
            advance(1)


def _each_in_turn(
    outcomes: Iterator[Outcome],
    format: str,
    plot: str | None,
    are_several: bool,
    keywords: dict[str, Any],
) -> Iterator[str]:
    for found, context in outcomes:
        yield from REPORTS[format](found, context)
        if plot and found:
            samples = found.model.sample(SAMPLES_SHOWN, **keywords)
            figure = comparison_figure(found, samples, pictures.printable(title_of(context)))
            numbered = Path(plot).with_stem(f"{Path(plot).stem}-{context.place}")
            pictures.save(figure, numbered if are_several else plot, pictures.chart_format(plot))


def _remarks(found: Comparison | None, context: Context) -> list[str]:
    """Word what is to be said of one structure, so that equal remarks can be counted."""
    if found is None:
        return [f"{context.group}: Refused"]
    notes = [re.sub(r": [0-9]+\.$", "", note) for note in context.notes]
    if not found.rows:
        notes.append(NOTHING_TO_TEST)
    return [f"{context.group}: {note.rstrip('.')}" for note in notes]


def _pooled(
    outcomes: Iterator[Outcome], format: str, plot: str | None, nested: bool, rng: Any
) -> Iterator[str]:
    pools: dict[tuple[str, str], Pool] = {}
    remarks, models = list[str](), set[str]()
    for found, context in outcomes:
        remarks += _remarks(found, context)
        if found is None:
            continue
        models.add(kept_in_words(found.observed, found.kept, nested))
        for row in found.rows:
            key = context.group, row.distribution.name
            pools.setdefault(key, Pool(*key)).add(row, found.samples[row.distribution.name])
    groups = list(dict.fromkeys(group for group, _ in pools))
    ordered = sorted(pools.values(), key=lambda pool: groups.index(pool.group))
    records = records_of(ordered, context.size, rng)
    yield from comparison_reports.summary(records, remarks, context, format)
    if plot:
        model = f"Model: random structures with {'; or '.join(sorted(models))}."
        if nested:
            model += " Pseudoknots were taken out first."
        pictures.save(summary_figure(ordered, records, model), plot, pictures.chart_format(plot))


def _entries(
    files: tuple[str, ...], reading: Reading, nested: bool, size: int
) -> Iterator[tuple[Structure, Context]]:
    stems, place = [Path(each).stem for each in files], 0
    for file, stem in zip(files, stems, strict=True):
        objects, remarks = reading.all_objects(file, "consensus")
        group = stem if stems.count(stem) == 1 else file
        for number, given in enumerate(objects, 1):
            observed, notes = _prepared(given, nested)
            noun, place = "structure" if isinstance(given, Matching) else given.kind, place + 1
            name, notes = getattr(given, "name", None), remarks + notes
            yield observed, Context(noun, number, name, group, len(files) > 1, place, notes, size)


def _advice(error: Exception, observed: Structure, kept: list[str] | None) -> str:
    """Say what else might work. The size of an observed object is not the user's to choose."""
    ways = []
    if isinstance(error, PastLimitsError) and could_be_allowed(error.cost):
        ways += [f"raise {name}" for name in ("max_memory", "max_seconds") if name in error.cause]
    if isinstance(observed, Matching) and observed.crossing_number() > 1:
        with suppress(TooLargeError, NoSequenceError):
            solver_of(like(observed.nested(), kept)).sampler("auto", USUAL_LIMITS)
            ways.append("leave out its pseudoknots with --nested")
    return ", or ".join([*ways, "choose another model with --keep"])


def _prepared(given: Structure, nested: bool) -> tuple[Structure, list[str]]:
    """Return the object to compare, and what a reader should know about it."""
    if not isinstance(given, Matching):
        if nested:
            raise ValueError(f"--nested takes the pseudoknots out of an RNA, not a {given.kind}")
        return given, []
    observed, notes = given.nested() if nested else given, []
    if given.strand_breaks:
        notes.append(f"Its {len(given.strand_breaks) + 1} strands are treated as one backbone.")
    if removed := len(given.arcs) - len(observed.arcs):
        notes.append(f"Pairs left out as pseudoknots: {removed}.")
    return observed, notes
