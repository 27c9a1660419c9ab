"""The command `count`."""

import json
from typing import Any

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Chosen
from fairdraw.cli.options import Budget, option
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of, solver_of
from fairdraw.families.written_values import parse_number
from fairdraw.runtime.integers import to_decimal
from fairdraw.runtime.keywords import one_job

Counts = dict[tuple[Any, ...], int]  # By the values of some statistics, or of none.


@click.command(cls=families.WithFamilies)
@families.family
@option(
    "--by",
    "NAME",
    'Print a "value count" line for each value; repeat for joint counts.',
    multiple=True,
)
@option("--plot", "FILE", "With --by, draw the counts as svg, png or pdf.")
@click.option(
    "--counts/--shares",
    "as_counts",
    help="With --plot, draw the numbers of members on a log scale, or their shares (default).",
)
@options.number_format
@options.output
@options.budget
def count(
    chosen: Chosen,
    by: tuple[str, ...],
    plot: str | None,
    as_counts: bool,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Print the exact number of objects. With a range such as 0..20, each line starts with n."""
    format, limits = report_format(output, format, ("text", "jsonl")), budget.keywords()
    largest, sizes, is_range = _largest_and_sizes(chosen)
    by = tuple(map(kind_of(largest).statistics.standard_name, by))
    if plot is not None:
        _require_a_plot(plot, by)
    if format == "jsonl" and {"n", "count"} & set(by):
        raise ValueError("in JSON lines a statistic cannot be called n or count; rename it")
    # The largest is counted or priced first, so that any refusal comes at once.
    known = {sizes[-1]: _counts(largest, by, limits)} if by[1:] else {}
    if not known:
        with one_job("counting", limits) as allowed:
            single = by[0] if by else None
            solver_of(largest).require_countable(allowed, single, sizes.stop - sizes.start)

    def counts_at(size: int) -> Counts:
        if size in known:
            return known[size]
        if chosen.command.too_short(size, chosen.options):
            return {} if by else {(): 0}
        found = _counts(largest if size == sizes[-1] else chosen.family_at(size), by, limits)
        if plot is not None:
            known[size] = found
        return found

    def line(size: int, values: tuple[Any, ...], number: int) -> str:
        if format == "jsonl":
            record = {"n": size, **dict(zip(by, values, strict=True)), "count": to_decimal(number)}
            return json.dumps(record, separators=(",", ":"))
        start = [size] if is_range else []
        return " ".join(map(str, [*start, *values, to_decimal(number)]))

    write_lines((line(size, *each) for size in sizes for each in counts_at(size).items()), output)
    if plot is not None:
        title = repr(largest).replace(f"({sizes[-1]}", "(n", 1) if is_range else repr(largest)
        _plot(known, by[0], title, as_counts, plot)


def _largest_and_sizes(chosen: Chosen) -> tuple[Family[Any], range, bool]:
    """Return the largest family to count, all the sizes, and whether they were given as a range."""
    first, is_range, last = chosen.n.partition("..")
    if not (is_range and first[:1].isdigit() and chosen.command.has_a_number_for_size):
        family = chosen.family()
        return family, range(solver_of(family).n, solver_of(family).n + 1), False
    sizes = range(parse_number("N", first), parse_number("N", last) + 1)
    if not sizes:
        raise ValueError(f"the range {chosen.n} is empty; put the smaller size first")
    return chosen.family_at(sizes[-1]), sizes, True


def _counts(family: Family[Any], by: tuple[str, ...], limits: dict[str, Any]) -> Counts:
    if not by:
        return {(): family.count(**limits)}
    found = family.count_by(*by, **limits)
    return found if by[1:] else {(value,): number for value, number in found.items()}


def _require_a_plot(path: str, by: tuple[str, ...]) -> None:
    from fairdraw.drawing import pictures

    if len(by) != 1:
        raise ValueError("--plot draws the counts by a statistic, so it needs --by, once")
    pictures.chart_format(path)


def _plot(
    counts: dict[int, Counts], statistic: str, title: str, as_counts: bool, path: str
) -> None:
    from fairdraw.drawing import figures, pictures

    by_size = {size: {value: n for (value,), n in each.items()} for size, each in counts.items()}
    figure = figures.counts_figure(by_size, statistic, figures.in_words(title), not as_counts)
    pictures.save(figure, path, pictures.chart_format(path))
