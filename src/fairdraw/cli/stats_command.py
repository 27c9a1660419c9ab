"""The command `stats`."""

import click

from fairdraw.cli import families, options, tables
from fairdraw.cli.families import Chosen
from fairdraw.cli.options import Budget, Sampling, option
from fairdraw.cli.terminal import report_format, say, write_lines
from fairdraw.drawing import figures, pictures
from fairdraw.families.law import kind_of
from fairdraw.formats import files
from fairdraw.runtime.output import require_writable
from fairdraw.statistics import survey
from fairdraw.statistics.reports import REPORTS, heading, seeded_heading


@click.command(cls=families.WithFamilies)
@families.family
@families.weight
@option("--size", "COUNT", "How many samples.", default="1000", callback=options.as_number)
@options.statistic
@option("--observed", "FILE", "Place this file's objects among the samples.")
@option("--column", "NAME", "The column of that file that holds the structures.")
@options.exact
@option("--plot", "FILE", "Draw the histograms as svg, png or pdf.")
@options.sampling
@option("--format", "NAME", "text, json or csv.")
@options.output
@options.budget
def stats(
    chosen: Chosen,
    weight: tuple[str, ...],
    size: int,
    statistic: tuple[str, ...],
    observed: str | None,
    column: str | None,
    exact: bool,
    plot: str | None,
    sampling: Sampling,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Show what a typical object looks like, and whether yours is unusual."""
    law = chosen.law(weight, chosen.size)
    format = report_format(output, format, REPORTS)
    own = None if observed is None else files.read(observed, kind=kind_of(law).name, column=column)
    if own == []:
        raise ValueError(f"{observed} holds no object")
    if plot is not None:
        pictures.chart_format(plot)
    require_writable(output)
    with sampling.keywords() as keywords:
        found = survey.stats(
            law,
            size,
            statistic or None,
            observed=own,
            exact=exact,
            **keywords,
            **budget.keywords(),
        )
    about = {"family": repr(law), "size": size, "seed": keywords["rng"]}
    if sampling.seed is None and not all(each.exact for each in found.values()):
        say(f"seed {about['seed']}")
    distributions = list(found.values())
    if format == "text" and distributions and tables.is_for_terminal(output):
        tables.print_distributions(distributions, seeded_heading(distributions, about))
    else:
        write_lines(REPORTS[format](distributions, about), output)
    if plot is not None:
        pictures.draw(found, plot, title=figures.in_words(heading(distributions, about)))
