"""Numbers, conditions and weights as they are written on the command line."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from fairdraw.engine.statistic import StatisticTable
from fairdraw.engine.values import Values
from fairdraw.errors import TooLargeError
from fairdraw.families.conditions import MOST_BITS_IN_A_WEIGHT
from fairdraw.runtime.arguments import brief

_ABOVE_EVERY_STATISTIC = 2**62
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_MOST_DIGITS = 10_000  # Far past the limit on a weight, and still quick to convert.


def parse_number(name: str, text: str) -> int:
    """Read digits, or a power of ten such as 1e6, 2.5e5 or 10^6."""
    power = r"(?:([0-9]{1,30}(?:\.[0-9]{1,30})?)[eE]|10(?:\^|\*\*))([0-9]{1,2})"
    if found := re.fullmatch(power, text):
        number = Fraction(found[1] or 1) * 10 ** int(found[2])
        if number.denominator == 1:
            return int(number)
    if not re.fullmatch(r"[0-9](_?[0-9]){0,200}", text):
        raise ValueError(f"{name} must be a whole number from 0 up, not {brief(text)}")
    return int(text)


def parse_list(text: str) -> list[str]:
    """Split a list such as 2,5 or {2, 5}."""
    return re.findall(r"[^\s,{}\[\]()]+", text)


def parse_numbers(name: str, text: str) -> list[int]:
    return [parse_number(name, part) for part in parse_list(text)]


def parse_by_name(flag: str, metavar: str, texts: Iterable[str]) -> dict[str, str]:
    """Read the values of an option that is repeated, with NAME=VALUE each time."""
    found = {}
    for text in texts:
        name, has_value, found[name] = text.partition("=")
        if not (name and has_value):
            raise ValueError(f"{flag} takes {metavar}, not {text!r}")
    return found


def _name_and_value(option: str, example: str, text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise ValueError(f"{option} takes NAME=VALUE, such as {example}, not {brief(text)}")
    return name, value


def parse_condition(
    text: str, table: StatisticTable, is_signed: bool = False
) -> tuple[str, Values]:
    """Read NAME=5, NAME=1,3,5 or NAME=5..9, where one end of a range may be left out."""
    name, value = _name_and_value("--where", "blocks=40 or blocks=10..20", text)
    return name, parse_values(name, value, table[table.standard_name(name)].is_whole, is_signed)


def parse_values(name: str, value: str, is_whole: bool = True, is_signed: bool = False) -> Values:
    def number(part: str) -> float:
        if not is_whole and re.fullmatch(_DECIMAL, part.strip()):
            return min(float(part), _ABOVE_EVERY_STATISTIC)
        digits = part.strip().removeprefix("-" if is_signed else "")
        return parse_number(f"the value of {name}", digits) * (-1 if "-" in part else 1)

    first, is_range, last = value.partition("..")
    if not is_range:
        return Values.of(map(number, value.split(",")))
    low, high = (
        number(first) if first else -_ABOVE_EVERY_STATISTIC * is_signed,
        number(last) if last else _ABOVE_EVERY_STATISTIC,
    )
    if high < low:
        raise ValueError(f"the range {value} is empty; put the smaller value first")
    return Values(low, high, int(is_whole))


def parse_weight(text: str) -> tuple[str, Fraction]:
    """Read NAME=WEIGHT, where a decimal or a ratio means exactly that number."""
    name, value = _name_and_value("--weight", "inversions=0.99 or cycles=3/2", text)
    top, bottom, *_ = *(_positive(name, part.strip(), value) for part in value.split("/", 1)), 1
    return name, Fraction(top) / bottom


def _positive(name: str, part: str, weight: str) -> Fraction:
    digits, _, exponent = part.lower().partition("e")
    if not (re.fullmatch(_DECIMAL, part) and digits.strip("0.")):
        raise ValueError(
            f"the weight on {name} must be positive and finite, such as 0.99 or 3/2, "
            f"not {brief(weight)}"
        )
    if max(len(digits), abs(float(exponent or 0))) > _MOST_DIGITS:
        raise TooLargeError(f"the weight on {name} may have {MOST_BITS_IN_A_WEIGHT:,} bits")
    return Fraction(Decimal(part))
