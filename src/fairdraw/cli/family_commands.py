"""The commands that take FAMILY N: count, sample, list, rank and unrank."""

import os
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Any

from fairdraw.cli.options import (
    Budget,
    FamilyName,
    NumberFormat,
    ObjectFormat,
    Output,
    Restrictions,
    Sampling,
    Size,
    argument,
    option,
    parse_number,
)
from fairdraw.cli.terminal import report_format, say, write_lines
from fairdraw.formats import files, jsonl
from fairdraw.formats.batches import Batch, batches_of
from fairdraw.formats.lines import blaming, text_lines
from fairdraw.objects.structure import Structure
from fairdraw.runtime import progress
from fairdraw.runtime.integers import from_decimal, to_decimal
from fairdraw.runtime.limits import Limits


def count(
    family: FamilyName,
    n: Annotated[str, argument("N", "The number of points, or a range such as 0..20.")],
    restrictions: Restrictions,
    budget: Budget,
    format: NumberFormat = None,
    output: Output = "-",
) -> None:
    """Print the exact number of objects; for a range, "n count" lines."""
    format, limits = report_format(output, format, ("text", "jsonl")), budget.keywords()
    first, is_range, last = n.partition("..")
    sizes = range(parse_number("N", first), parse_number("N", last if is_range else first) + 1)
    if sizes.stop <= sizes.start:
        raise ValueError(f"the range {n} is empty; put the smaller size first")
    largest = restrictions.family(family, sizes[-1])
    largest._require_countable(Limits.checked(**limits), sizes.stop - sizes.start)
    last_descent = restrictions.last_descent()

    def lines() -> Iterator[str]:
        for size in sizes:
            # No permutation has a descent at or past its last position.
            found = 0 if size <= last_descent else restrictions.family(family, size).count(**limits)
            if format == "jsonl":
                yield f'{{"n":{size},"count":"{to_decimal(found)}"}}'
            else:
                yield f"{size} {to_decimal(found)}" if is_range else to_decimal(found)

    write_lines(lines(), output)


def sample(
    family: FamilyName,
    n: Size,
    restrictions: Restrictions,
    sampling: Sampling,
    budget: Budget,
    size: Annotated[str, option("How many objects. Default: 1.", value="COUNT")] = "1",
    format: ObjectFormat = None,
    output: Output = "-",
) -> None:
    """Draw independent, exactly uniform objects."""
    chosen, total = restrictions.family(family, parse_number("N", n)), parse_number("--size", size)
    format = files.format_for(output, format, chosen._element.kind)

    def batches(arrays: Iterator[Any], seed: int) -> Iterator[Batch]:
        for i, rows in enumerate(arrays):
            if i == 0 and sampling.seed is None:
                say(f"seed {seed}")
            yield Batch(chosen._element.kind, rows)

    with sampling.keywords() as keywords:
        arrays = chosen.sample_batches(total, **keywords, **budget.keywords())
        files.write_batches(batches(arrays, keywords["rng"]), output, format, total)


def list_all(
    family: FamilyName,
    n: Size,
    restrictions: Restrictions,
    budget: Budget,
    limit: Annotated[str | None, option("Stop after this many.", value="COUNT")] = None,
    format: ObjectFormat = None,
    output: Output = "-",
) -> None:
    """List every object, in order of rank."""
    chosen, limits = restrictions.family(family, parse_number("N", n)), budget.keywords()
    format = files.format_for(output, format, chosen._element.kind)
    most = sys.maxsize if limit is None else min(parse_number("--limit", limit), sys.maxsize)
    objects = islice(chosen.iterate(**limits), most)
    total = min(most, chosen.count(**limits))

    def batches() -> Iterator[Batch]:
        with progress.task("listing", total) as advance:
            for batch in batches_of(objects):
                yield batch
                advance(len(batch.rows))

    files.write_batches(batches(), output, format, total)


def rank(
    family: FamilyName,
    n: Size,
    restrictions: Restrictions,
    budget: Budget,
    objects: Annotated[
        list[str] | None,
        argument("[OBJECT|FILE]...", "Such as '2 3 1' or '{1,3}{2}'. Default: standard input."),
    ] = None,
    format: NumberFormat = None,
    output: Output = "-",
) -> None:
    """Print each object's rank, from 0."""
    chosen, limits = restrictions.family(family, parse_number("N", n)), budget.keywords()
    template = (
        "{}" if report_format(output, format, ("text", "jsonl")) == "text" else '{{"rank":"{}"}}'
    )
    given = (x for source in objects or ["-"] for x in _objects_in(source, chosen._element.kind))
    write_lines((template.format(to_decimal(chosen.rank(x, **limits))) for x in given), output)


def _objects_in(source: str, kind: str) -> Iterator[Structure]:
    if source == "-" or os.path.exists(source):  # noqa: PTH110 - Path refuses a long object.
        yield from files.each_in(source, None, kind)
        return
    try:
        yield from files.parse(source, kind)
    except ValueError as error:
        cause = str(error).removeprefix("line 1: ")
        raise ValueError(f"{source[:40]!r} is neither a file nor a {kind}: {cause}") from None


def unrank(
    family: FamilyName,
    n: Size,
    restrictions: Restrictions,
    budget: Budget,
    ranks: Annotated[
        list[str] | None, argument("[RANK]...", "From 0. Default: standard input, one a line.")
    ] = None,
    format: ObjectFormat = None,
    output: Output = "-",
) -> None:
    """Print the object of each rank."""
    chosen, limits = restrictions.family(family, parse_number("N", n)), budget.keywords()
    format = files.format_for(output, format, chosen._element.kind)
    wanted = map(from_decimal, ranks) if ranks and ranks != ["-"] else _ranks_on_standard_input()
    files.write((chosen.unrank(each, **limits) for each in wanted), output, format)


def _ranks_on_standard_input() -> Iterator[int]:
    stream: Any = sys.stdin.buffer
    for line in text_lines(stream):
        with blaming(line.number):
            is_json = line.text.startswith("{")
            found = from_decimal(str(jsonl.load(line.text).get("rank")) if is_json else line.text)
        yield found
