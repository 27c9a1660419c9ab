"""Write the members of a chosen family, in a format or as the file that it came from is."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from fairdraw.cli.families import Chosen
from fairdraw.cli.terminal import write_lines
from fairdraw.families.commands import Written
from fairdraw.formats import files
from fairdraw.formats.batches import batches_of_rows
from fairdraw.kinds.kind import Kind
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.output import require_writable


class Rows(NamedTuple):
    kind: Kind
    arrays: Iterator[Array]
    total: int | None = None
    remark: str | None = None


def write_members(
    chosen: Chosen,
    rows_at: Callable[[Any], Rows],
    are_several: bool,
    output: str,
    format: str | None,
) -> None:
    """Write the rows that a function gives for the argument N, or for each of its records."""

    def members_at(size: Any) -> Written:
        kind, arrays, _, remark = rows_at(size)
        return Written(map(kind.member, chain.from_iterable(arrays)), remark)

    command = chosen.command
    require_writable(output)
    lines = command.own_lines(chosen.size, members_at, are_several, output, format)
    if lines is not None:
        write_lines(lines, output)
        return
    written = files.format_for(output, format, command.kind_for(chosen.size), command.usual_format)
    kind, arrays, total, _ = rows_at(chosen.size)
    batches = batches_of_rows(kind, arrays, written.keeps_notes)
    files.write_batches(batches, output, written.name, total)
