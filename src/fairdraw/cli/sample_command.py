"""The command `sample`."""

from collections.abc import Iterator
from typing import Any

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Restrictions
from fairdraw.cli.options import Budget, Sampling
from fairdraw.cli.terminal import say, write_lines
from fairdraw.engine.chance.streams import generator_of
from fairdraw.errors import TooLargeError
from fairdraw.families.law import Law, kind_of
from fairdraw.formats import files
from fairdraw.formats.batches import batches_of_rows
from fairdraw.formats.registry import owner_of
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.output import content_suffix


@click.command(epilog=families.HELP)
@families.family
@families.n
@families.restrictions
@families.weight
@options.option("--size", "COUNT", "How many objects.", default="1", callback=options.as_number)
@click.option("--distinct", is_flag=True, help="Draw no object twice.")
@options.sampling
@options.object_format
@options.output
@options.budget
def sample(
    family: str,
    n: Any,
    restrictions: Restrictions,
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
    seeds_to_report: list[int] = []

    def drawn(law: Law[Any], keywords: dict[str, Any]) -> Iterator[Array]:
        if distinct:
            arrays = iter([law.sample_array(size, replace=False, **keywords)])
        else:
            arrays = law.sample_batches(size, **keywords)
        return map(reported, arrays)

    def reported(rows: Array) -> Array:
        if seeds_to_report:
            say(f"seed {seeds_to_report.pop()}")
        return rows

    def shuffled_records(keywords: dict[str, Any]) -> Iterator[str]:
        keywords |= {"rng": generator_of(keywords["rng"])}
        for record in n:
            try:
                law = restrictions.law(family, [record], weight)
                rows = (row for rows in drawn(law, keywords) for row in rows)
                yield from record.lines(map(kind_of(law).member, rows))
            except (ValueError, TooLargeError) as error:
                error.args = (f"{record.name}: {error}",) if record.header else error.args
                raise

    is_a_file = family == "shuffles" and (n[0].header or not isinstance(n[0].items, str))
    if is_a_file and format is None and owner_of(content_suffix(output)) is None:
        chosen = None
    else:
        chosen = restrictions.law(family, n, weight)
        format = families.format_of(family, kind_of(chosen).name, output, format)
    with sampling.keywords() as keywords:
        if sampling.seed is None:
            seeds_to_report.append(keywords["rng"])
        keywords |= budget.keywords()
        if chosen is None:
            write_lines(shuffled_records(keywords), output)
        else:
            batches = batches_of_rows(kind_of(chosen), drawn(chosen, keywords), format != "npy")
            files.write_batches(batches, output, format, size)
