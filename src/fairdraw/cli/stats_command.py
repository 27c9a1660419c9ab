"""The command `stats`."""

import warnings
from typing import Annotated

from fairdraw.cli.options import (
    Budget,
    FamilyName,
    Output,
    Restrictions,
    Sampling,
    Size,
    option,
    parse_number,
)
from fairdraw.cli.terminal import report_format, say, write_lines
from fairdraw.drawing import figures, pictures
from fairdraw.formats import files
from fairdraw.statistics import survey
from fairdraw.statistics.reports import REPORTS


def stats(
    family: FamilyName,
    n: Size,
    restrictions: Restrictions,
    sampling: Sampling,
    budget: Budget,
    size: Annotated[str, option("How many samples. Default: 1000.", value="COUNT")] = "1000",
    statistic: Annotated[
        list[str] | None,
        option("Such as blocks or occurrences:132; repeatable. Default: all.", value="NAME"),
    ] = None,
    observed: Annotated[
        str | None, option("Place this file's objects among the samples.", value="FILE")
    ] = None,
    plot: Annotated[str | None, option("Draw histograms: svg, png or pdf.", value="FILE")] = None,
    format: Annotated[str | None, option("text, json or csv.", value="NAME")] = None,
    output: Output = "-",
) -> None:
    """Show what a typical object looks like, and whether yours is unusual."""
    chosen, total = restrictions.family(family, parse_number("N", n)), parse_number("--size", size)
    report = REPORTS[report_format(output, format, REPORTS)]
    own = None if observed is None else files.read(observed, kind=chosen._element.kind)
    if own == []:
        raise ValueError(f"{observed} holds no object")
    if plot is not None:  # Fail before the sampling, not after it.
        pictures.picture_format(plot, None, histograms=True)
        figures.new_figure(1, 1)
    with (
        sampling.keywords() as keywords,
        warnings.catch_warnings(action="always", category=UserWarning),
    ):
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        found = survey.stats(
            chosen, total, statistic or None, observed=own, **keywords, **budget.keywords()
        )
    about = {"family": repr(chosen), "size": total, "seed": keywords["rng"]}
    if sampling.seed is None:
        say(f"seed {about['seed']}")
    write_lines(report(list(found.values()), about), output)
    if plot is not None:
        pictures.draw(found, plot, title=f"{total:,} samples of {chosen}")
