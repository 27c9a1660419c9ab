"""Aligned tables, for a reader at a terminal. Pipes and files get plain lines instead."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from fairdraw.runtime import progress
from fairdraw.statistics.distribution import Distribution
from fairdraw.statistics.reports import histogram_lines, show

if TYPE_CHECKING:
    from rich.table import Table

_COLUMNS_A_HISTOGRAM = 14
_WIDEST_LABEL = 18


def is_for_terminal(output: str) -> bool:
    return output == "-" and sys.stdout.isatty()


def _table(header: list[str], lines: Iterable[list[str]]) -> "Table":
    """Make a table whose cells are plain text, whatever a user's names hold."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for i, title in enumerate(header):
        is_figure = i > 0 and title != "histogram"
        table.add_column(
            Text(_printable(title)), justify="right" if is_figure else "left", overflow="fold"
        )
    for line in lines:
        table.add_row(*(Text(_printable(cell)) for cell in line))
    return table


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def print_objects(records: Iterable[dict[str, Any]]) -> None:
    """Print a column for each object, in as many tables as the terminal's width asks for."""
    from rich.console import Console

    console = Console(highlight=False, markup=False, emoji=False)
    for number, group in enumerate(_side_by_side(records, console.width - _WIDEST_LABEL)):
        columns = list(map(_cells, group))
        labels = [label for label in columns[0] if any(column[label] for column in columns)]
        header, *lines = ([label, *(column[label] for column in columns)] for label in labels)
        with progress.paused():
            console.line(min(1, number))
            console.print(_table(header, lines))
            for record in (each for each in group if each.get("reason")):
                console.print(
                    f"{record['kind']} {record['number']} is NOT a member, as {record['reason']}"
                )


def named_apart(record: dict[str, Any]) -> dict[str, float]:
    """Return an object's statistics, under names that pass for no other part of its report."""

    def shown(name: str) -> str:
        if name in ("n", "name", "member", record["kind"]) or not re.fullmatch(r"[\w:-]*", name):
            return json.dumps(name, ensure_ascii=not name.isprintable())
        return name or "(unnamed)"

    return {shown(name): value for name, value in record["statistics"].items()}


def _cells(record: dict[str, Any]) -> dict[str, str]:
    return {
        record["kind"]: str(record["number"]),
        "name": record.get("name", ""),
        "member": {True: "yes", False: "NO", None: ""}[record.get("member")],
        "n": str(record["n"]),
        **{name: show(value) for name, value in named_apart(record).items()},
    }


def _side_by_side(records: Iterable[dict[str, Any]], room: int) -> Iterator[list[dict[str, Any]]]:
    group: list[dict[str, Any]] = []
    used = 0
    try:
        for number, record in enumerate(records, 1):
            record = {**record, "number": number}
            width = 2 + max(map(len, _cells(record).values()))
            if group and (used + width > room or _cells(record).keys() != _cells(group[0]).keys()):
                yield group
                group, used = [], 0
            group.append(record)
            used += width
    except ValueError:  # What was read before a broken line is still shown.
        if group:
            yield group
        raise
    if group:
        yield group


@progress.paused()
def print_distributions(found: list[Distribution], heading: str) -> None:
    from rich.console import Console

    console = Console(highlight=False, markup=False, emoji=False)
    bars = " .:-=+*#@" if console.options.ascii_only else " ▁▂▃▄▅▆▇█"
    header = ["statistic", "mean", "+/-", "spread", "min", "median", "max", "histogram"]
    console.print(heading + "\n")
    console.print(_table(header, ([*_summary(each), _sparkline(each, bars)] for each in found)))
    if found[0].observed:
        header = ["statistic", "object", "observed", "p", "p at most", "p at least"]
        tests = (
            [each.name, str(number), show(value), *(f"{p:.2g}" for p in (p_value, lower, upper))]
            for each in found
            for number, (value, lower, upper, p_value) in enumerate(each.observed, 1)
        )
        console.print("", _table(header, tests))
    if len(found) == 1:
        console.print("", *histogram_lines(found[0]), sep="\n")
    console.print("\n+/- is the standard error of the mean, and spread the standard deviation.")


def _summary(each: Distribution) -> list[str]:
    error = "exact" if each.exact else _short(each.standard_error, 2)
    quantiles = (_short(each.quantile(share), 4) for share in (0, 0.5, 1))
    return [each.name, _short(each.mean, 4), error, _short(each.std, 3), *quantiles]


def _short(value: float, digits: int) -> str:
    return f"{value:.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:.{digits}g}"


def _sparkline(each: Distribution, bars: str) -> str:
    """Draw a histogram in one line, with gaps for values that never came up if there is room."""
    bins = each.histogram(_COLUMNS_A_HISTOGRAM)
    first, span = bins[0].low, bins[-1].low - bins[0].low
    gaps = [b.low - a.low for a, b in pairwise(bins)]
    step = max(min(gaps, default=1), span / (_COLUMNS_A_HISTOGRAM - 1))
    heights = [0.0] * _COLUMNS_A_HISTOGRAM
    for low, _, samples in bins:
        heights[round((low - first) / step)] += samples
    return "".join(
        bars[height > 0 and max(1, round(8 * height / max(heights)))] for height in heights
    )
