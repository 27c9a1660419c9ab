"""The alphabet of a family of strings, and the statistics that count its characters.

An alphabet is a str in increasing order. A set of its characters is held as runs of successive
places, so that a class of a million characters costs what a class of two does.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable
from functools import cache, partial

import numpy as np

from fairdraw.engine.grammars.rules import PADDING
from fairdraw.engine.statistic import Statistic, StatisticTable
from fairdraw.methods.words.runs import with_runs
from fairdraw.runtime.arrays import Array

CharacterSets = tuple[tuple[str, frozenset[str]], ...]  # Each with the name of its statistic.
_PRINTABLE = range(ord(" "), ord("~") + 1)
SURROGATES = range(0xD800, 0xE000)  # Halves of characters in UTF-16, which no file holds alone.
_CODE_POINTS = 0x110000


def _text_of(codes: Array) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le")


def alphabet_of(given: str | None, named: Iterable[range]) -> str:
    """Return the characters given, or else printable ASCII and the code points that are named."""
    if given is not None:
        return given
    spans = [_PRINTABLE, *named]
    is_in = np.zeros(max(span.stop for span in spans), bool)
    for span in spans:
        is_in[span.start : span.stop] = True
    is_in[SURROGATES.start : SURROGATES.stop] = False
    return _text_of(np.flatnonzero(is_in))


@cache
def every_character() -> str:
    return alphabet_of(None, [range(_CODE_POINTS)])


def code_point_of(character: str) -> range:
    return range(ord(character), ord(character) + 1)


def runs_matching(one_character: re.Pattern[str], alphabet: str) -> list[range]:
    """Return the places in an alphabet of the characters that a class matches."""
    in_a_row = re.compile(f"{one_character.pattern}+", one_character.flags)
    return [range(*found.span()) for found in in_a_row.finditer(alphabet)]


def place_of(character: str, alphabet: str) -> int | None:
    place = bisect_left(alphabet, character)
    return place if alphabet[place : place + 1] == character else None


def marks_of(members: Iterable[str], alphabet: str) -> Array:
    """Tell for each place whether it is a member's. The padding, -1, finds a last False."""
    marks = np.zeros(len(alphabet) + 1, bool)
    places = (place_of(character, alphabet) for character in members)
    marks[[place for place in places if place is not None]] = True
    return marks


def cuts_of(counted: CharacterSets, alphabet: str) -> set[int]:
    """Return the places whose character some statistic tells apart from the one before."""
    changes = (np.flatnonzero(np.diff(marks_of(members, alphabet))) for _, members in counted)
    return {int(place) + 1 for each in changes for place in each}


def _among(is_counted: Array, rows: Array) -> Array:
    return is_counted[rows].sum(axis=1)


def statistics_of(counted: CharacterSets, alphabet: str) -> StatisticTable:
    rows = {
        name: Statistic(partial(_among, marks_of(members, alphabet))) for name, members in counted
    }
    return StatisticTable("string of this family", with_runs(rows, PADDING))
