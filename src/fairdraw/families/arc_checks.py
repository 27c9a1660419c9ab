"""What the families of arc diagrams share: checks of their bounds and of their members."""

from collections.abc import Sequence

import numpy as np

from fairdraw.families.commands import number_option
from fairdraw.objects.diagrams import Arc, Diagram, isolated_points, short_arcs
from fairdraw.runtime.arguments import whole_number


def checked_bound(name: str, bound: int | None) -> int | None:
    return None if bound is None else whole_number(name, bound, 2)


def largest_allowed(bound: int | None) -> int | None:
    return None if bound is None else bound - 1


def isolated_point(diagram: Diagram) -> int | None:
    found = np.flatnonzero(isolated_points(diagram.to_array()[None]))
    return int(found[0]) + 1 if len(found) else None


def too_short(diagram: Diagram, min_length: int) -> str | None:
    row = diagram.to_array()
    if len(short := np.flatnonzero(short_arcs(row, min_length))):
        start = int(short[0]) + 1
        return f"the arc ({start},{row[start - 1]}) is shorter than {min_length}"
    return None


def past_bounds(diagram: Diagram, noncrossing: int | None, nonnesting: int | None) -> str | None:
    if noncrossing is not None and len(arcs := diagram.largest_crossing()) >= noncrossing:
        return f"the arcs {_show_arcs(arcs[:noncrossing])} form a {noncrossing}-crossing"
    if nonnesting is not None and len(arcs := diagram.largest_nesting()) >= nonnesting:
        return f"the arcs {_show_arcs(arcs[:nonnesting])} form a {nonnesting}-nesting"
    return None


def _show_arcs(arcs: Sequence[Arc]) -> str:
    return " ".join(f"({i},{j})" for i, j in arcs[:12]) + (" ..." if len(arcs) > 12 else "")


NONCROSSING = number_option("noncrossing", "K", "No K arcs all cross.")
NONNESTING = number_option("nonnesting", "K", "No K arcs all nest.")
MIN_ARC_LENGTH = number_option("min_arc_length", "M", "Every arc (i,j) has j - i >= M.")
