"""Permutations as SymPy prints them: cycles from 0, such as `Permutation(3)(0, 2)` or `(0 2 1)`.

Its cycles name the last point even if that is fixed, so they give the size.
"""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.printed.nested_lists import printed_lines
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in, require_readable_size
from fairdraw.kinds.plain_lists import from_cycles
from fairdraw.objects.permutation import Permutation
from fairdraw.runtime.arguments import brief

_LIST = r"\[[0-9,\s]*+\]"
_WITH_A_NAME = (
    r"(?:Permutation|Cycle)(?P<cycles>(?:\([0-9,\s]*+\))++)"
    rf"|Permutation\((?:(?P<values>{_LIST})|\[(?P<lists>(?:{_LIST}[,\s]*+)++)\])"
    r"(?:,\s*+size=(?P<size>[0-9]++))?\)"
)
_BARE = r"(?:\([0-9 ]*+\))++"
_PRINTED = re.compile(rf"{_WITH_A_NAME}|(?P<bare>{_BARE})|[][{{}},\s]++|(?P<stray>.++)")
_TELLTALE = re.compile(r"(?:Permutation|Cycle)\((?:[0-9)]|\[\[)|Permutation\(.*size=")


def recognises(head: Sequence[Line]) -> bool:
    texts = [line.text for line in printed_lines(iter(head), Request())]
    if any(_TELLTALE.match(text.lstrip("[{ ")[: 10**5]) for text in texts):
        return True
    is_bare = texts and re.fullmatch(rf"[\[{{]?(?:{_BARE}[,\s]*+)++[\]}}]?", texts[0])
    return bool(is_bare) and any("(0 " in text for text in texts)


def read(lines: Iterator[Line], request: Request) -> Found:
    for line in printed_lines(lines, request):
        for found in _PRINTED.finditer(line.text):
            if found.lastgroup:
                with request.record(line.number):
                    if found["bare"]:
                        request.guess(line.number, "parentheses are read as SymPy's cycles, from 0")
                    yield line.number, _permutation(found)


def _numbers(text: str) -> list[int]:
    return [number_in(digits) + 1 for digits in re.findall("[0-9]+", text)]


def _permutation(found: re.Match[str]) -> Permutation:
    if found["stray"]:
        raise ValueError(f"{brief(found['stray'])} is not a permutation as SymPy prints one")
    size = require_readable_size(number_in(found["size"] or "0"))
    if found["values"]:
        values = _numbers(found["values"])
        return Permutation([*values, *range(len(values) + 1, size + 1)])
    written = found["cycles"] or found["lists"] or found["bare"]
    cycles = [_numbers(cycle) for cycle in re.split(r"[)\]]", written)]
    size = max([size, *(max(cycle) for cycle in cycles if cycle)])
    return from_cycles([cycle for cycle in cycles if len(cycle) > 1], size, first=0)


FORMAT = printed_format("sympy", read, recognises)
