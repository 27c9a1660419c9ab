"""The command `heatmap`."""

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Chosen
from fairdraw.cli.options import Budget, Sampling, option
from fairdraw.cli.terminal import say
from fairdraw.drawing import pictures
from fairdraw.formats.native.grids import GRID_FORMATS, write_grid
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.output import content_suffix, require_writable
from fairdraw.statistics import heatmaps

_PICTURES = ("png", "svg", "pdf")


@click.command(cls=families.WithFamilies)
@families.family
@families.weight
@option("--size", "COUNT", "How many samples.", default="10000", callback=options.as_number)
@option(
    "--bins", "COUNT", "Along each side; N by default, or 500 if less.", callback=options.as_number
)
@option("--title", "TEXT", "Of a picture; the family by default.")
@options.sampling
@option("--format", "NAME", "png, svg, pdf, csv or npy; else by suffix, or csv.")
@options.output
@options.budget
def heatmap(
    chosen: Chosen,
    weight: tuple[str, ...],
    size: int,
    bins: int | None,
    title: str | None,
    sampling: Sampling,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Count each position and value, or each arc, over many samples.

    The counts are drawn as a picture, or saved as a matrix with a line for each bin of positions.
    """
    law = chosen.law(weight, chosen.size)
    format = (format or content_suffix(output) or "csv").lower()
    if format in _PICTURES:
        pictures.chart_format(output, format)
    elif format not in GRID_FORMATS:
        raise ValueError(f"a heatmap is saved as png, svg, pdf, csv or npy, not {brief(format)}")
    require_writable(output)
    with sampling.keywords() as keywords:
        found = heatmaps.heatmap(law, size, bins=bins, **keywords, **budget.keywords())
    if sampling.seed is None:
        say(f"seed {keywords['rng']}")
    if format in _PICTURES:
        pictures.draw(found, output, title=title, format=format)
    else:
        write_grid(found.counts, output, format)
