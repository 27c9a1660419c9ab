"""Permutations and partitions as Sage, Mathematica, GAP, FindStat, Python and NumPy print them."""

import re
from collections.abc import Iterator, Sequence

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.printed.nested_lists import CALL, START, Group, groups, is_flat, printed_lines
from fairdraw.formats.request import Request
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.plain_lists import (
    PERMUTATION_OR_BLOCK,
    is_unsorted_block,
    partition,
    permutation,
)
from fairdraw.kinds.structures import PARTITION, PERMUTATION
from fairdraw.objects.structure import Structure

_ONLY_NUMBERS = re.compile(rf"(?:{CALL}|dtype=[\w.']++|[][{{}}()\s,;0-9.Le+])++")


def recognises(head: Sequence[Line]) -> bool:
    """Look for anything that plain text, with its one object a line, does not have."""
    lines, given = (
        list(printed_lines(iter(head), Request())),
        {line.number: line.text for line in head},
    )
    if not lines or not START.match(lines[0].text):
        return False
    if not all(
        _ONLY_NUMBERS.fullmatch(line.text[:2000].rpartition(",")[0] or "0") for line in lines[:1]
    ):
        return False
    if not any(re.search("[0-9]", line.text) for line in lines):
        return False
    for line in lines:
        text = line.text
        if text != given[line.number] or re.match(rf"[\[{{(\s]*+(?:{CALL})", text):
            return True
        if "(" in text and text[0] in "[{(":
            return bool(re.search(r"\([^()]*,", text)) and not re.search(r"\)\(", text)
        is_open = text.count("[") + text.count("{") > text.count("]") + text.count("}")
        if (is_open and line is lines[0] and len(lines) > 1) or re.match(r"([\[{]\s*+){3}", text):
            return True
        if (
            re.match(r"([\[{]\s*+){2}", text)
            and len(re.findall(r"(?<![0-9.])1(?![0-9])", text)) > 1
        ):
            return True
    return False


def read(lines: Iterator[Line], request: Request) -> Found:
    for group in groups(lines, request):
        yield from _objects(group, request.kind, request)


def _objects(group: Group, kind: Kind | None, request: Request) -> Found:
    with request.record(group.number):
        if group.follows or group.bracket == "Cycles[":
            raise ValueError("these are cycles or blocks in a row, not lists")
        if (found := _single(group, kind)) is not None:
            yield group.number, found
            return
        for item in group.items:
            # The members of a list of lists are permutations, whatever their brackets.
            yield from _objects(item, kind or (PERMUTATION if is_flat(item) else None), request)


def _single(group: Group, kind: Kind | None) -> Structure | None:
    """Return the one object that a group is, or None if it is a list of them."""
    if is_flat(group):
        is_block = group.bracket == "{" or kind is PARTITION
        return (
            _from_blocks([group.items] if group.items else [], kind)
            if is_block
            else permutation(group.items)
        )
    if not all(map(is_flat, group.items)):
        return None
    blocks = [item.items for item in group.items]
    points = [point for block in blocks for point in block]
    if (
        kind is not PARTITION
        and len(blocks) > 1
        and (len(set(points)) < len(points) or kind is PERMUTATION)
    ):
        return None
    if kind is None and len(blocks) > 1 and group.items[0].bracket == "(":
        raise ValueError("these could be arcs, cycles or blocks; for blocks, give --kind partition")
    return _from_blocks(blocks, kind)


def _from_blocks(blocks: list[list[int]], kind: Kind | None) -> Structure:
    if len(blocks) == 1 and kind is PERMUTATION:
        return permutation(blocks[0])
    found = partition(blocks)
    if kind is None and is_unsorted_block(blocks):
        raise ValueError(PERMUTATION_OR_BLOCK)
    return found


FORMAT = printed_format("lists", read, recognises, holds=("permutation", "partition"))
