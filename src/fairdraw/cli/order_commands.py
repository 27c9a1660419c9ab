"""The commands about a family's order: list, rank and unrank."""

import os
import sys
from collections.abc import Iterator
from itertools import starmap
from typing import Any

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Chosen
from fairdraw.cli.options import Budget
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.cli.writing import Rows, write_members
from fairdraw.families.law import kind_of, solver_of
from fairdraw.formats import files
from fairdraw.formats.encodings import text_lines
from fairdraw.formats.filters import CLUTTER, without
from fairdraw.formats.lines import AtLine, Line
from fairdraw.formats.native import jsonl
from fairdraw.formats.packing import standard_input
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import each_within
from fairdraw.runtime.integers import from_decimal, to_decimal
from fairdraw.runtime.keywords import one_job


@click.command("list", cls=families.WithFamilies)
@families.family
@options.option("--limit", "COUNT", "Stop after this many.", callback=options.as_number)
@options.object_format
@options.output
@options.budget
def list_all(
    chosen: Chosen,
    limit: int | None,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """List every object, in order of rank."""

    def rows_at(size: Any) -> Rows:
        family = chosen.family_at(size)
        with one_job("listing", budget.keywords()) as allowed:
            order = solver_of(family).order("listing", allowed)
            total = min(order.total(allowed), sys.maxsize, sys.maxsize if limit is None else limit)

        def arrays() -> Iterator[Array]:
            with progress.task("listing", total) as advance:
                for rows in each_within(allowed, order.batches(allowed, total)):
                    yield rows
                    advance(len(rows))

        return Rows(kind_of(family), arrays(), total)

    write_members(chosen, rows_at, limit != 1, output, format)


@click.command(cls=families.WithFamilies)
@families.family
@click.argument("sources", nargs=-1, metavar="[OBJECT|FILE]...")
@options.number_format
@options.output
@options.budget
def rank(
    chosen: Chosen,
    sources: tuple[str, ...],
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Print the rank, from 0, of objects such as '2 3 1' or '{1,3}{2}', or of those in files.

    With none given, they are read from standard input.
    """
    family, limits = chosen.family(), budget.keywords()
    as_json = report_format(output, format, ("text", "jsonl")) == "jsonl"
    given = (member for source in sources or ["-"] for member in _objects_in(source, chosen))
    ranks = (to_decimal(family.rank(member, **limits)) for member in given)
    write_lines((f'{{"rank":"{each}"}}' if as_json else each for each in ranks), output)


def _objects_in(source: str, chosen: Chosen) -> Iterator[Any]:
    kind = chosen.command.kind_for(chosen.size)
    if source == "-" or os.path.exists(source):  # noqa: PTH110 - Path refuses a long object.
        yield from chosen.command.members_in(source, chosen.size)
        return
    try:
        yield from files.parse(starmap(Line, enumerate(source.split("\n"), 1)), kind)
    except ValueError as error:
        cause = str(error).removeprefix("line 1: ")
        raise ValueError(f"{brief(source)} is neither a file nor a {kind}: {cause}") from None


@click.command(cls=families.WithFamilies)
@families.family
@click.argument("ranks", nargs=-1, metavar="[RANK]...")
@options.object_format
@options.output
@options.budget
def unrank(
    chosen: Chosen,
    ranks: tuple[str, ...],
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Print the object of each rank. With none given, ranks are read from standard input."""
    are_piped = ranks in ((), ("-",))
    family, limits = chosen.family(), budget.keywords()

    def rows_at(size: Any) -> Rows:
        wanted = _ranks_on_standard_input() if are_piped else map(from_decimal, ranks)
        kind = kind_of(family)
        return Rows(kind, (kind.full_row(family.unrank(each, **limits))[None] for each in wanted))

    write_members(chosen, rows_at, are_piped or len(ranks) > 1, output, format)


def _ranks_on_standard_input() -> Iterator[int]:
    for line in without(CLUTTER, text_lines(standard_input())):
        with AtLine(line.number):
            is_json = line.text.startswith("{")
            found = from_decimal(str(jsonl.load(line.text).get("rank")) if is_json else line.text)
        yield found
