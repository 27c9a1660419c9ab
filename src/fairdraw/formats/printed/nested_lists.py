"""Nested lists of numbers as programs print them, over any number of lines."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fairdraw.formats.filters import data_lines
from fairdraw.formats.lines import AtLine, Line, LineError
from fairdraw.formats.native.jsonl import DEEPEST_NESTING
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in
from fairdraw.runtime.arguments import brief

# What an interpreter shows before its input, and before its output.
_INPUT = re.compile(r"(sage:|gap>|>>>|In ?\[[0-9]+\]:=?)")
_OUTPUT = re.compile(r"Out\[[0-9]+\] ?[:=]\s*+|[A-Za-z_]\w{0,30}\s*+(:?=|<-)\s*+(?=[\[{(\w])")
# Calls that only wrap their argument.
CALL = (
    r"(?:np\.|numpy\.)?(?:array|tensor|u?int[0-9]{1,2}|frozenset|set|Set|list"
    r"|Permutation|Cycle|Perm|PermList|SetPartition)\(|c\(|Cycles\["
)
START = re.compile(rf"[\[{{(]|{CALL}")
_TOKEN = re.compile(
    rf"({CALL})|([\[{{(])|([]}})])|([0-9][0-9.]*+(?:e\+[0-9]++)?)L?|dtype=[\w.']++|[\s,;]++|(.)"
)
_CLOSER = {"[": "]", "{": "}", "(": ")"}


class Group(NamedTuple):
    bracket: str  # The one that opens it, or the call.
    items: list[Any]  # Numbers and groups.
    number: int  # Of its first line.
    follows: bool  # Whether it opens right where another closed, as cycles do.


def printed_lines(lines: Iterator[Line], request: Request) -> Iterator[Line]:
    """Drop titles, prompts, and the values that FindStat puts after an arrow."""

    def results() -> Iterator[Line]:
        for line in lines:
            if not _INPUT.match(line.text):
                found = _OUTPUT.match(line.text)
                if text := line.text[found.end() if found else 0 :].partition("=>")[0].strip():
                    yield line._replace(text=text)

    return data_lines(results(), START, request)


def groups(lines: Iterator[Line], request: Request) -> Iterator[Group]:
    """Yield each outermost list."""
    stack: list[Group] = []
    for line in printed_lines(lines, request):
        finished: list[Group] = []
        just_closed, left_out = False, request.left_out
        # A list that spans lines cannot be taken up again after an error.
        with AtLine(line.number) if stack else request.record(line.number):
            if "..." in line.text:
                raise ValueError("the program left out part of this list; save it whole")
            for call, opener, closer, digits, stray in (
                m.groups() for m in _TOKEN.finditer(line.text)
            ):
                if call or opener:
                    if len(stack) >= DEEPEST_NESTING:
                        raise ValueError(
                            f"brackets may nest {DEEPEST_NESTING} deep, and these go deeper"
                        )
                    stack.append(Group(call or opener, [], line.number, just_closed))
                elif closer:
                    if not stack or _CLOSER[stack[-1].bracket[-1]] != closer:
                        raise ValueError(f"a {closer} closes nothing")
                    closed = _unwrapped(stack.pop())
                    (stack[-1].items if stack else finished).append(closed)
                elif stray or (digits and not stack):
                    raise ValueError(f"{brief(stray or digits)} is not part of a list of numbers")
                elif digits:
                    stack[-1].items.append(number_in(digits))
                just_closed = bool(closer)
            if not all(isinstance(each, Group) for each in finished):
                raise ValueError("expected a list of numbers")
        if request.left_out > left_out:
            stack, finished = [], []
        yield from finished
    if stack:
        raise LineError(stack[-1].number, f"a {stack[-1].bracket[-1]} is never closed")


def _unwrapped(group: Group) -> Any:
    if len(group.bracket) == 1 or group.bracket == "Cycles[":
        return group
    if group.bracket in ("Permutation(", "Cycle(") and is_flat(group) and group.items:
        raise ValueError("this is a cycle as SymPy prints one; name the format sympy")
    if group.bracket == "c(" or len(group.items) != 1:
        return group._replace(bracket="[")
    (only,) = group.items
    is_word = isinstance(only, Group) and only.bracket == "(" and group.bracket.startswith("Perm")
    return only._replace(bracket="[") if is_word else only


def is_flat(group: Group) -> bool:
    numbers = sum(isinstance(item, int) for item in group.items)
    if 0 < numbers < len(group.items):
        raise ValueError("a list mixes numbers with lists")
    return numbers == len(group.items)
