"""Permutations in cycle notation: `(1,3)(2,4)` from GAP or Sage, and Mathematica's `Cycles`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.lines import AtLine, Found, Line, LineError
from fairdraw.formats.printed.nested_lists import Group, groups, is_flat, printed_lines
from fairdraw.formats.request import Request
from fairdraw.kinds.plain_lists import from_cycles

_COMPACT = re.compile(r"[\[\s]*+(\(\),\s*+)?\([0-9]++(,\s?[0-9]++)++\)")


def recognises(head: Sequence[Line]) -> bool:
    """Look for cycles, unlike Python's tuples with a space after each comma.

    One alone may be either.
    """
    lines = [line.text for line in printed_lines(iter(head), Request())]
    if any("Cycles[" in text for text in lines[:1]):
        return True
    found = next(filter(None, map(_COMPACT.match, lines[:2])), None)
    if found is None or not re.match(r"[\[(]", lines[0]):
        return False
    return (
        ", " not in found[0].rpartition("(")[2]
        or ")(" in found.string
        or lines == [found[0].lstrip("[ ")]
    )


def read(lines: Iterator[Line], request: Request) -> Found:
    for number, cycles in _products(groups(lines, request)):
        request.guess(number, "cycles do not give their size, so each ends at its largest point")
        with request.record(number):
            yield number, from_cycles(cycles, max(chain.from_iterable(cycles), default=0))


def _products(found: Iterable[Group]) -> Iterator[tuple[int, list[list[int]]]]:
    """Yield the cycles of each permutation."""
    number, cycles = 0, list[list[int]]()
    for group in found:
        with AtLine(group.number):
            flat = is_flat(group)
            if flat and group.items and group.bracket != "(":
                raise ValueError("expected cycles in parentheses")
        if cycles and not (flat and group.follows):
            yield number, cycles
            cycles = []
        if group.bracket == "Cycles[":
            yield group.number, _of_mathematica(group)
        elif flat:
            number = number if cycles else group.number
            cycles.append(group.items)
        else:
            yield from _products(group.items)
    if cycles:
        yield number, cycles


def _of_mathematica(group: Group) -> list[list[int]]:
    match group.items:
        case [Group() as cycles] if all(
            isinstance(cycle, Group) and is_flat(cycle) for cycle in cycles.items
        ):
            return [cycle.items for cycle in cycles.items]
    raise LineError(group.number, "expected Cycles[{{...}, ...}]")


FORMAT = printed_format("cycles", read, recognises, peers=("lists",))
