"""The commands that take a FILE: check, convert and draw."""

import json
from collections.abc import Iterator
from itertools import chain, islice
from typing import Annotated, Any

from fairdraw.cli.options import (
    InputFile,
    NumberFormat,
    ObjectFormat,
    Output,
    Reading,
    Restrictions,
    argument,
    option,
)
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.drawing import pictures
from fairdraw.formats import files
from fairdraw.objects.structure import Structure
from fairdraw.statistics.measures import measure
from fairdraw.statistics.reports import show


def check(
    file: InputFile,
    restrictions: Restrictions,
    reading: Reading,
    format: NumberFormat = None,
    output: Output = "-",
) -> int:
    """Print each object's size and statistics, and whether it obeys the options given.

    Exits with 1 if some object does not.
    """
    as_json = report_format(output, format, ("text", "jsonl")) == "jsonl"
    all_belong = True

    def lines() -> Iterator[str]:
        nonlocal all_belong
        for number, structure in enumerate(_some_objects(file, reading), 1):
            record: dict[str, Any] = {"kind": structure.kind, "n": structure.n}
            if name := getattr(structure, "name", None):
                record["name"] = name
            if restrictions.given():
                reason = restrictions.violation(structure)
                record |= {"member": reason is None, "reason": reason}
                all_belong &= reason is None
            record["statistics"] = measure(structure)
            yield json.dumps(record) if as_json else _describe(number, record)

    write_lines(lines(), output)
    return 0 if all_belong else 1


def _describe(number: int, record: dict[str, Any]) -> str:
    parts = [f"{record['kind']} {number}" + (f" ({record['name']})" if "name" in record else "")]
    if "member" in record:
        parts.append("member" if record["member"] else f"NOT a member, as {record['reason']}")
    figures = {"n": record["n"], **record["statistics"]}
    return ": ".join([*parts, " ".join(f"{name}={show(value)}" for name, value in figures.items())])


def convert(
    file: InputFile,
    reading: Reading,
    target: Annotated[str | None, argument("[TARGET]", "The same as --output.")] = None,
    format: ObjectFormat = None,
    output: Output = "-",
) -> None:
    """Rewrite a file of objects in another format."""
    if target is not None and output != "-":
        raise ValueError("give TARGET or --output, not both")
    files.write(_some_objects(file, reading), target or output, format)


def draw(
    file: InputFile,
    reading: Reading,
    style: Annotated[
        str | None, option("Diagrams: linear (default), circular, shapes or rows.", value="NAME")
    ] = None,
    highlight: Annotated[bool, option("Mark a largest crossing.", "--highlight")] = False,
    title: Annotated[str | None, option("Default: an RNA's name.", value="TEXT")] = None,
    index: Annotated[int | None, option("Which of several objects, from 1.", value="I")] = None,
    format: Annotated[
        str | None, option("svg, png, pdf or tikz. Default: by suffix, else svg.", value="NAME")
    ] = None,
    output: Output = "-",
) -> None:
    """Draw an object as SVG, PNG, PDF or TikZ."""
    format = pictures.picture_format(output, format)
    if index is not None and not 1 <= index < 2**62:
        raise ValueError(f"--index counts from 1, so there is no object {index}")
    start = (index or 1) - 1
    found = list(islice(_some_objects(file, reading), start, start + (1 if index else 2)))
    if not found:
        raise ValueError(f"{file} holds fewer than {index} objects")
    if len(found) > 1:
        raise ValueError(f"{file} holds several objects; choose one with --index")
    pictures.draw(found[0], output, style=style, highlight=highlight, title=title, format=format)


def _some_objects(file: str, reading: Reading) -> Iterator[Structure]:
    objects = files.each_in(file, reading.input_format, reading.kind)
    if (first := next(objects, None)) is None:
        raise ValueError(f"{'standard input' if file == '-' else file} holds no object")
    return chain([first], objects)
