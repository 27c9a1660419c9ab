"""The commands that take a FILE: check, convert and draw."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from typing import Any

import click

from fairdraw.cli import families, options, tables
from fairdraw.cli.families import Restrictions
from fairdraw.cli.membership import implied_kind, verdict
from fairdraw.cli.options import Reading, option
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.drawing import pictures
from fairdraw.formats import files
from fairdraw.kinds.registry import kind_of_object
from fairdraw.statistics.reports import show


@click.command(cls=families.WithFamilies, epilog=options.FILE_HELP)
@click.argument("file")
@families.restrictions
@options.reading
@options.number_format
@options.output
def check(
    file: str, restrictions: Restrictions, reading: Reading, format: str | None, output: str
) -> int:
    """Print each object's size and statistics, and whether it obeys the options given.

    Exits with 1 if some object does not.
    """
    as_json = report_format(output, format, ("text", "jsonl")) == "jsonl"
    all_belong = True
    reading = replace(reading, kind=reading.kind or implied_kind(restrictions))

    def records() -> Iterator[dict[str, Any]]:
        nonlocal all_belong
        for structure in reading.objects(file):
            kind = kind_of_object(structure)
            record: dict[str, Any] = {"kind": kind.name, "n": kind.size(structure)}
            if name := getattr(structure, "name", None):
                record["name"] = name
            reason, statistics = verdict(structure, restrictions)
            if restrictions:
                record |= {"member": reason is None, "reason": reason}
                all_belong &= reason is None
            record["statistics"] = statistics
            yield record

    if as_json:
        write_lines(map(json.dumps, records()), output)
    elif tables.is_for_terminal(output):
        tables.print_objects(records())
    else:
        write_lines(map(_describe, count(1), records()), output)
    return 0 if all_belong else 1


def _describe(number: int, record: dict[str, Any]) -> str:
    parts = [f"{record['kind']} {number}" + (f" ({record['name']})" if "name" in record else "")]
    if "member" in record:
        parts.append("member" if record["member"] else f"NOT a member, as {record['reason']}")
    figures = {"n": record["n"], **tables.named_apart(record)}
    return ": ".join([*parts, " ".join(f"{name}={show(value)}" for name, value in figures.items())])


@click.command(epilog=options.FILE_HELP)
@click.argument("file")
@click.argument("target", required=False)
@options.reading
@options.object_format
@options.output
def convert(
    file: str, target: str | None, reading: Reading, format: str | None, output: str
) -> None:
    """Rewrite a file of objects in another format. TARGET is the same as --output."""
    if target is not None and output != "-":
        raise ValueError("give TARGET or --output, not both")
    files.write(reading.objects(file), target or output, format)


@click.command(epilog=options.FILE_HELP)
@click.argument("file")
@option("--style", "NAME", "Diagrams: linear (default), circular, shapes or rows.")
@click.option("--highlight", is_flag=True, help="Mark a largest crossing.")
@option("--title", "TEXT", "An RNA's name by default.")
@option("--index", "I", "Which of several objects, from 1.", type=int)
@options.reading
@option("--format", "NAME", "svg, png, pdf or tikz; else by suffix, or svg.")
@options.output
def draw(
    file: str,
    style: str | None,
    highlight: bool,
    title: str | None,
    index: int | None,
    reading: Reading,
    format: str | None,
    output: str,
) -> None:
    """Draw an object as SVG, PNG, PDF or TikZ."""
    format = pictures.picture_format(output, format)
    if index is not None and not 1 <= index < 2**62:
        raise ValueError(f"--index counts from 1, so there is no object {index}")
    start = (index or 1) - 1
    found = list(islice(reading.objects(file), start, start + (1 if index else 2)))
    if not found:
        raise ValueError(f"{file} holds fewer than {index} objects")
    if len(found) > 1:
        raise ValueError(f"{file} holds several objects; choose one with --index")
    pictures.draw(found[0], output, style=style, highlight=highlight, title=title, format=format)
