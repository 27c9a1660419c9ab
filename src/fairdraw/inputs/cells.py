"""The file of `--forbidden`, which has a position and a value on each line.

A cell that is overlooked would quietly allow what the user forbade. So every line must be a cell, a
comment, or part of the heading.
"""

import re
import warnings
from collections.abc import Iterator

from fairdraw.formats.encodings import all_lines
from fairdraw.formats.filters import CLUTTER, COMMENT, FENCE, is_title, without
from fairdraw.formats.lines import AtLine, Line, LineError
from fairdraw.kinds.numbers import number_in
from fairdraw.runtime.arguments import brief

# A row starts with a number, or is damaged and still ends with one.
_ROW = re.compile(r'[|\s"(\[]*[0-9]|[^\s,;]*[\t,;]"?[0-9]+"?$')
_HEADER = re.compile(r"\W*(position\W+value|(?P<swapped>value\W+position))", re.IGNORECASE)
_TABLE_RULE = re.compile(r"[\s|:]*---[-\s|:]*")


def read_cells(path: str) -> list[tuple[int, int, int]]:
    """Return the position, the value and the line's number of each cell."""
    try:
        lines = list(_without_markup(list(without(CLUTTER, all_lines(path)))))
        first = next((i for i, line in enumerate(lines) if not _is_heading(line)), len(lines))
        header = _header_in(lines[:first], has_cells=first < len(lines))
        cells = [_cell(line, bool(header and header["swapped"])) for line in lines[first:]]
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if not cells:
        warnings.warn(f"{path}: it holds no cell", stacklevel=2)
    return cells


def _without_markup(lines: list[Line]) -> Iterator[Line]:
    """Drop comments, and Markdown's fences and rules, with any plain prose outside the fences."""
    is_outside = any(FENCE.fullmatch(line.text) for line in lines)
    for line in lines:
        if FENCE.fullmatch(line.text):
            is_outside = not is_outside
        elif COMMENT.match(line.text) or _TABLE_RULE.fullmatch(line.text):
            continue
        elif not is_outside:
            yield line
        elif len(re.findall(r"[0-9]+", line.text)) > 1:
            raise LineError(line.number, f"{brief(line.text)} stands outside the fence")


def _is_heading(line: Line) -> bool:
    return is_title(line.text) and not _ROW.match(line.text)


def _header_in(heading: list[Line], has_cells: bool) -> re.Match[str] | None:
    """Check the lines above the cells: one line of any words, or titles above a known header."""
    header = _HEADER.match(heading[-1].text) if heading else None
    if heading and not header and (heading[1:] or not has_cells):
        raise LineError(heading[-1].number, _not_a_cell(heading[-1]))
    return header


def _cell(line: Line, is_swapped: bool) -> tuple[int, int, int]:
    with AtLine(line.number):
        words = re.findall(r'[^\s,;|"()\[\]]+', re.split(r"\s#", line.text)[0])
        # A remark may follow, but a further number could be another cell, or follow a label.
        if len(words) < 2 or re.search(r"[0-9]", "".join(words[2:])):
            raise ValueError(_not_a_cell(line))
        first, second = map(number_in, words[:2])
    return (second, first, line.number) if is_swapped else (first, second, line.number)


def _not_a_cell(line: Line) -> str:
    return f"expected a position and a value, as two numbers, not {brief(line.text)}"
