"""The commands about a family's order: list, rank and unrank."""

import os
import sys
from collections.abc import Iterator
from itertools import starmap

import click

from fairdraw.cli import families, options
from fairdraw.cli.families import Restrictions
from fairdraw.cli.options import Budget
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.families.law import kind_of, solver_of
from fairdraw.formats import files
from fairdraw.formats.batches import batches_of_rows
from fairdraw.formats.encodings import text_lines
from fairdraw.formats.filters import CLUTTER, without
from fairdraw.formats.lines import AtLine, Line
from fairdraw.formats.native import jsonl
from fairdraw.formats.packing import standard_input
from fairdraw.objects.structure import Structure
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.budget import each_within
from fairdraw.runtime.integers import from_decimal, to_decimal
from fairdraw.runtime.keywords import one_job


@click.command("list", epilog=families.HELP)
@families.family
@families.n
@families.restrictions
@options.option("--limit", "COUNT", "Stop after this many.", callback=options.as_number)
@options.object_format
@options.output
@options.budget
def list_all(
    family: str,
    n: int | str,
    restrictions: Restrictions,
    limit: int | None,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """List every object, in order of rank."""
    chosen, limits = restrictions.family(family, n), budget.keywords()
    format = families.format_of(family, kind_of(chosen).name, output, format)
    with one_job("listing", limits) as allowed:
        order = solver_of(chosen).order("listing", allowed)
        total = min(order.total(allowed), sys.maxsize, sys.maxsize if limit is None else limit)

    def arrays() -> Iterator[Array]:
        with progress.task("listing", total) as advance:
            for rows in each_within(allowed, order.batches(allowed, total)):
                yield rows
                advance(len(rows))

    batches = batches_of_rows(kind_of(chosen), arrays(), has_notes=format != "npy")
    files.write_batches(batches, output, format, total)


@click.command(epilog=families.HELP)
@families.family
@families.n
@click.argument("sources", nargs=-1, metavar="[OBJECT|FILE]...")
@families.restrictions
@options.number_format
@options.output
@options.budget
def rank(
    family: str,
    n: int | str,
    sources: tuple[str, ...],
    restrictions: Restrictions,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Print the rank, from 0, of objects such as '2 3 1' or '{1,3}{2}', or of those in files.

    With none given, they are read from standard input.
    """
    chosen, limits = restrictions.family(family, n), budget.keywords()
    as_json = report_format(output, format, ("text", "jsonl")) == "jsonl"
    given = (x for source in sources or ["-"] for x in _objects_in(source, kind_of(chosen).name))
    ranks = (to_decimal(chosen.rank(x, **limits)) for x in given)
    write_lines((f'{{"rank":"{each}"}}' if as_json else each for each in ranks), output)


def _objects_in(source: str, kind: str) -> Iterator[Structure]:
    if source == "-" or os.path.exists(source):  # noqa: PTH110 - Path refuses a long object.
        yield from files.each_in(source, None, files.request_for(kind))
        return
    try:
        yield from files.parse(starmap(Line, enumerate(source.split("\n"), 1)), kind)
    except ValueError as error:
        cause = str(error).removeprefix("line 1: ")
        raise ValueError(f"{brief(source)} is neither a file nor a {kind}: {cause}") from None


@click.command(epilog=families.HELP)
@families.family
@families.n
@click.argument("ranks", nargs=-1, metavar="[RANK]...")
@families.restrictions
@options.object_format
@options.output
@options.budget
def unrank(
    family: str,
    n: int | str,
    ranks: tuple[str, ...],
    restrictions: Restrictions,
    budget: Budget,
    format: str | None,
    output: str,
) -> None:
    """Print the object of each rank. With none given, ranks are read from standard input."""
    chosen, limits = restrictions.family(family, n), budget.keywords()
    format = families.format_of(family, kind_of(chosen).name, output, format)
    wanted = _ranks_on_standard_input() if ranks in ((), ("-",)) else map(from_decimal, ranks)
    files.write((chosen.unrank(each, **limits) for each in wanted), output, format)


def _ranks_on_standard_input() -> Iterator[int]:
    for line in without(CLUTTER, text_lines(standard_input())):
        with AtLine(line.number):
            is_json = line.text.startswith("{")
            found = from_decimal(str(jsonl.load(line.text).get("rank")) if is_json else line.text)
        yield found
