"""The command `count`."""

from collections.abc import Iterator

import click

from fairdraw.cli import options
from fairdraw.cli.options import Budget, Restrictions, parse_number
from fairdraw.cli.terminal import report_format, write_lines
from fairdraw.families.law import solver_of
from fairdraw.runtime.integers import to_decimal
from fairdraw.runtime.keywords import limits_from


@click.command(epilog=options.FAMILY_HELP)
@options.family
@click.argument("n")
@options.restrictions
@options.number_format
@options.output
@options.budget
def count(
    family: str, n: str, restrictions: Restrictions, budget: Budget, format: str | None, output: str
) -> None:
    """Print the exact number of objects. A range such as 0..20 gives "n count" lines."""
    format, limits = report_format(output, format, ("text", "jsonl")), budget.keywords()
    first, is_range, last = n.partition("..")
    sizes = range(parse_number("N", first), parse_number("N", last if is_range else first) + 1)
    if sizes.stop <= sizes.start:
        raise ValueError(f"the range {n} is empty; put the smaller size first")
    largest = restrictions.family(family, sizes.stop - 1)
    solver_of(largest).require_countable(limits_from(limits), sizes.stop - sizes.start)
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
