"""Read the text of a grammar, which has one rule a line."""

import json
import re
from collections.abc import Callable, Container
from functools import cache
from typing import Any, NamedTuple

from fairdraw.engine.grammars.rules import MOST_NODES
from fairdraw.errors import TooLargeError
from fairdraw.runtime.arguments import brief

_SHARED = r"""
    start: NAME "=" choice
    choice: sequence ("|" sequence)*
    NAME: /[^\W\d]\w*/
    REPEAT: /[*+?]|\{\s*\d+\s*(,\s*\d*\s*)?\}/
    %ignore /\s+|#[^\n]*/
"""
OF_TREES = r"""
    sequence: node
    node: NAME ["(" [children] ")"]
    children: child ("," child)*
    child: [SYMMETRY] node [REPEAT]
    SYMMETRY.2: /(unordered|cyclic|distinct)(?=\s+\w)/
"""
OF_STRINGS = r"""
    sequence: item*
    item: (NAME | TEXT | CLASS | "(" choice ")") [REPEAT]
    TEXT: /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/
    CLASS: /\[\^?\]?(\\.|[^\]\\])*\]/
"""
_DEEPEST_NESTING = 100


class Rule(NamedTuple):
    title: str  # How a message names it.
    alternatives: list[Any]  # Lark's tree of each sequence.


@cache
def _parser(syntax: str) -> Callable[[str], Any]:
    from lark import Lark

    return Lark(_SHARED + syntax, parser="lalr").parse


def read_rules(text: Any, syntax: str) -> dict[str, Rule]:
    """Return each rule by its name, with the start first. A line that starts with | goes on."""
    from lark import UnexpectedInput

    if not isinstance(text, str):
        raise TypeError(f"a grammar is text, with one rule a line, not {brief(text)}")
    rules: dict[str, Rule] = {}
    for number, line in enumerate(map(str.strip, text.lstrip("\ufeff").splitlines()), 1):
        if not line or line[0] == "#":
            continue
        goes_on = line[0] == "|" and bool(rules)
        written = f"{next(reversed(rules))} = {line[1:]}" if goes_on else line
        try:
            name, choice = _parser(syntax)(written).children
        except UnexpectedInput as error:
            is_cut = getattr(getattr(error, "token", None), "type", "") == "$END"
            fault = (
                "ends too soon" if is_cut else f"breaks at {brief(written[error.pos_in_stream :])}"
            )
            raise ValueError(f"line {number}: the rule {line[:80]!r} {fault}") from None
        title = f"line {number}: the rule {name}"
        if _depth(choice) > 3 * _DEEPEST_NESTING:
            raise TooLargeError(f"{title} may nest its brackets {_DEEPEST_NESTING} deep")
        if name in rules and not goes_on:
            raise ValueError(f"{title} is given twice; join its alternatives with |")
        rules.setdefault(str(name), Rule(title, [])).alternatives.extend(choice.children)
    if not rules:
        raise ValueError("the grammar has no rule")
    return rules


def _depth(tree: Any) -> int:
    depth, level = 0, [tree]
    while level := [child for each in level for child in getattr(each, "children", ())]:
        depth += 1
    return depth


def is_meant_as_optional(bracketed: str, rules: Container[str]) -> bool:
    """Tell whether a class such as [sign] or ["-"] holds only quoted text and names of rules."""
    from lark import UnexpectedInput

    try:
        _, inside = _parser(OF_STRINGS)(f"x = ({bracketed[1:-1]})").children
    except UnexpectedInput:
        return False
    parts = [token for token in inside.scan_values(bool) if token.type != "REPEAT"]
    return bool(parts) and all(part.type != "NAME" or part in rules for part in parts)


def repeats(mark: str, title: str) -> tuple[int, int | None]:
    """Return the least and the most copies that a mark such as * or {2,5} allows."""
    if mark in "*+?":
        return int(mark == "+"), 1 if mark == "?" else None
    first, comma, last = (part.strip() for part in mark[1:-1].partition(","))
    least, most = int(first[:12]), int(last[:12]) if last else None if comma else int(first[:12])
    if most is not None and most < least:
        raise ValueError(f"{title} has the repeat {mark}, whose bounds are the wrong way round")
    if max(least, most or 0) > MOST_NODES:
        raise TooLargeError(f"{title} has the repeat {mark}, and a bound may be {MOST_NODES:,}")
    return least, most


def unquoted(text: str, title: str) -> str:
    """Read quoted text, with the escapes of JSON and that of a single quote."""
    as_json = {"\\'": "'", '"': '\\"'}
    inside = re.sub(r'\\.|"', lambda found: as_json.get(found[0], found[0]), text[1:-1])
    try:
        return json.loads(f'"{inside}"', strict=False)
    except json.JSONDecodeError:
        raise ValueError(f"{title} has an unknown escape in {text}") from None
