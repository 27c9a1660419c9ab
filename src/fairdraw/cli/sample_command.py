"""The command `sample`."""

from itertools import chain
from typing import Any

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Chosen
from fairdraw.cli.options import Budget, Sampling
from fairdraw.cli.terminal import say
from fairdraw.cli.writing import Rows, write_members
from fairdraw.engine.chance.streams import generator_of
from fairdraw.families.law import kind_of
from fairdraw.families.weighted import Weighted


@click.command(cls=families.WithFamilies)
@families.family
@families.weight
@options.option("--size", "COUNT", "How many objects.", default="1", callback=options.as_number)
@click.option("--distinct", is_flag=True, help="Draw no object twice.")
@options.sampling
@options.object_format
@options.output
@options.budget
def sample(
    chosen: Chosen,
    weight: tuple[str, ...],
    size: int,
    distinct: bool,
    sampling: Sampling,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Draw independent objects: exactly uniform, or exactly as weighted.

    The shuffles of a file are written as that file is, unless a format is named or implied.
    """

    def rows_at(n: Any) -> Rows:
        law = chosen.law(weight, n)
        if distinct:
            arrays = iter([law.sample_array(size, replace=False, **keywords)] if size else [])
        else:
            arrays = law.sample_batches(size, **keywords)
        first = next(arrays, None)
        if first is None:
            return Rows(kind_of(law), arrays, size)
        # The seed is of no use to a job that is refused.
        while seeds_to_report:
            say(f"seed {seeds_to_report.pop()}")
        family = law.family if isinstance(law, Weighted) else law
        if remark := chosen.command.remark_on(family, first[0]):
            say(f"warning: {family}: {remark}")
        return Rows(kind_of(law), chain([first], arrays), size, remark)

    with sampling.keywords() as keywords:
        seeds_to_report = [keywords["rng"]] if sampling.seed is None else []
        # One generator serves all the records of a file, so that their samples are independent.
        keywords |= budget.keywords() | {"rng": generator_of(keywords["rng"])}
        write_members(chosen, rows_at, size != 1, output, format)
