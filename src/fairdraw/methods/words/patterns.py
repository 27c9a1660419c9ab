"""A regular expression as a nondeterministic automaton.

This is the only user of `re._parser`, which is private. It gives the structure of a pattern. What
each class and each anchor matches is left to `re` itself.
"""

import re
from importlib import import_module
from typing import Any, NamedTuple

from fairdraw.errors import TooLargeError
from fairdraw.methods.words.characters import every_character

MOST_NODES = 100_000
MATCHED, FOUND = 0, 1  # The ends of the whole pattern, and of a lookaround.

_CATEGORIES = {"DIGIT": "d", "SPACE": "s", "WORD": "w"}
_ANCHORS = {
    "AT_BEGINNING": "^",
    "AT_BEGINNING_STRING": r"\A",
    "AT_END": "$",
    "AT_END_STRING": r"\Z",
    "AT_BOUNDARY": r"\b",
    "AT_NON_BOUNDARY": r"\B",
}
_REFUSED = {
    "GROUPREF": "a backreference, which is not regular",
    "GROUPREF_EXISTS": "a conditional group, which rests on a backreference",
    "ATOMIC_GROUP": "an atomic group, whose meaning rests on the order of backtracking",
    "POSSESSIVE_REPEAT": "a possessive repeat, whose meaning rests on the order of backtracking",
}
_PAST_ASCII = 128
_MEANING = re.IGNORECASE | re.MULTILINE | re.DOTALL | re.ASCII


class Character(NamedTuple):
    allowed: re.Pattern[str]
    following: int


class Anchor(NamedTuple):
    test: re.Pattern[str]  # It looks no further than one character each way.
    following: int


class Fork(NamedTuple):
    targets: list[int]


class Lookaround(NamedTuple):
    start: int
    is_behind: bool
    is_wanted: bool
    following: int


def _parsed(text: str, flags: int, title: str) -> Any:
    try:
        re.compile(text, flags)
        return import_module("re._parser").parse(text, flags)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"{title} is not a valid regular expression: {error}") from None


class ThompsonAutomaton:
    """Thompson's construction, with nodes for anchors and lookarounds."""

    def __init__(self, text: str, flags: int = 0, title: str = "the pattern") -> None:
        self.nodes: list[Character | Anchor | Fork | Lookaround] = [Fork([]), Fork([])]
        self.named = set[range]()  # The code points that the pattern spells out.
        self._in_any_case = set[range]()
        parsed = _parsed(text, flags, title)
        self.start = self._sequence(parsed, parsed.state.flags, MATCHED)
        self.named.update(_in_every_case(self._in_any_case))

    def _add(self, node: Any) -> int:
        if len(self.nodes) > MOST_NODES:
            raise TooLargeError(
                f"with its repeats written out, a pattern may have {MOST_NODES:,} parts"
            )
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _sequence(self, items: Any, flags: int, following: int) -> int:
        for operation, argument in reversed(list(items)):
            following = self._item(operation.name, argument, flags, following)
        return following

    def _item(self, operation: str, argument: Any, flags: int, following: int) -> int:
        match operation:
            case "LITERAL" | "NOT_LITERAL" | "ANY" | "IN":
                allowed = re.compile(self._class(operation, argument, flags), flags & _MEANING)
                return self._add(Character(allowed, following))
            case "BRANCH":
                return self._add(
                    Fork([self._sequence(each, flags, following) for each in argument[1]])
                )
            case "SUBPATTERN":
                _, added, removed, items = argument
                removed |= re.ASCII if added & re.UNICODE else 0
                return self._sequence(items, (flags | added) & ~removed, following)
            case "MAX_REPEAT" | "MIN_REPEAT":
                return self._repeat(argument, flags, following)
            case "ASSERT" | "ASSERT_NOT":
                start = self._sequence(argument[1], flags, FOUND)
                return self._add(
                    Lookaround(start, argument[0] < 0, operation == "ASSERT", following)
                )
            case "AT" if argument.name == "AT_END" and not flags & re.MULTILINE:
                # This may match before a last line break, which it does not thereby name.
                end = self._add(Anchor(re.compile(r"\Z"), FOUND))
                start = self._add(Fork([end, self._add(Character(re.compile("\n"), end))]))
                return self._add(Lookaround(start, False, True, following))
            case "AT":
                test = re.compile(_ANCHORS[argument.name], flags & _MEANING)
                return self._add(Anchor(test, following))
            case "FAILURE":
                return self._add(Fork([]))
        raise ValueError(f"the pattern has {_REFUSED.get(operation, operation)}")

    def _repeat(self, argument: Any, flags: int, following: int) -> int:
        least, most, items = argument
        rest = following
        if getattr(most, "name", None) == "MAXREPEAT":
            rest, most = self._add(loop := Fork([following])), least
            loop.targets.append(self._sequence(items, flags, rest))
        for taken in reversed(range(most)):
            more = self._sequence(items, flags, rest)
            rest = self._add(Fork([more, following] if taken >= least else [more]))
        return rest

    def _class(self, operation: str, argument: Any, flags: int) -> str:
        """Write a class again as text, and note the characters that it names."""
        match operation:
            case "ANY":
                return "."
            case "IN":
                parts = (self._class(part.name, each, flags) for part, each in argument)
                return f"[{''.join(parts)}]"
            case "NOT_LITERAL":
                return f"[^{self._class('LITERAL', argument, flags)}]"
            case "NEGATE":
                return "^"
            case "CATEGORY":
                letter = _CATEGORIES[argument.name.rpartition("_")[2]]
                return "\\" + (letter.upper() if "NOT" in argument.name else letter)
        first, last = argument if operation == "RANGE" else (argument, argument)
        self.named.add(range(first, last + 1))
        if flags & re.IGNORECASE and not flags & re.ASCII and last >= _PAST_ASCII:
            self._in_any_case.add(range(max(first, _PAST_ASCII), last + 1))
        return _spelled(range(first, last + 1))


def _spelled(codes: range) -> str:
    if len(codes) == 1:
        return f"\\U{codes[0]:08x}"
    return f"\\U{codes[0]:08x}-\\U{codes[-1]:08x}"


def _in_every_case(named: set[range]) -> list[range]:
    """Return the code points that `re` takes for some named ones when it ignores case."""
    if not named:
        return []
    characters, found = every_character(), []
    in_a_row = re.compile(f"[{''.join(map(_spelled, named))}]+", re.IGNORECASE)
    for run in in_a_row.finditer(characters):
        found.append(range(ord(characters[run.start()]), ord(characters[run.end() - 1]) + 1))
    return found


def character_class(text: str, title: str) -> tuple[re.Pattern[str], set[range]]:
    """Return a class such as [a-z] as a pattern, with the code points that it names."""
    named = ThompsonAutomaton(str(text), 0, f"{title} has the class {text}, which").named
    return re.compile(str(text)), named
