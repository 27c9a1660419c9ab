"""Permutations and partitions from plain lists of numbers, which may count from 0 or from 1."""

import re
from itertools import pairwise

import numpy as np

from fairdraw.kinds.numbers import numbers_in, require_readable_size
from fairdraw.objects.diagrams import SetPartition
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import first_repeat, require_points
from fairdraw.runtime.arguments import brief

PERMUTATION_OR_BLOCK = (
    "this could be a permutation, or a partition with one block; say which with --kind or kind="
)


def permutation(values: list[int]) -> Permutation:
    require_readable_size(len(values))
    return Permutation.from_zero_based(values) if 0 in values else Permutation(values)


def partition(blocks: list[list[int]]) -> SetPartition:
    require_readable_size(sum(map(len, blocks)))
    if not any(0 in block for block in blocks):
        return SetPartition(blocks)
    try:
        return SetPartition([[point + 1 for point in block] for block in blocks])
    except ValueError as error:
        raise ValueError(f"after adding 1 to count from 1, {error}") from None


def is_unsorted_block(blocks: list[list[int]]) -> bool:
    """Tell whether these are one block out of order, as Mathematica writes a permutation."""
    return len(blocks) == 1 and any(a > b for a, b in pairwise(blocks[0]))


def permutation_in(text: str) -> Permutation:
    """Read `2 3 1`, `231`, `[2, 3, 1]` or `{2, 3, 1}`."""
    text = _without_marks_of_cells(text)
    if text.isdigit() and len(text) <= 10:
        text = " ".join(text)
    return permutation(_list_in(text))


def blocks_in(text: str) -> list[list[int]]:
    """Read `{1,3}{2}`, `[[1, 3], [2]]`, `1 3|2` or `13|2`, or else a list as one block."""
    text = _without_marks_of_cells(text)
    if text.startswith("{") or re.match(r"\[\s*[\[{]", text):
        return _bracketed_blocks(text)
    pieces = [piece.strip() for piece in text.split("|")]
    if sum(map(len, pieces)) <= 10 and all(map(str.isdigit, pieces)) and len(pieces) < 10:
        pieces = [" ".join(piece) for piece in pieces]
    blocks = list(map(_list_in, pieces))
    return [] if blocks == [[]] else blocks


def _without_marks_of_cells(text: str) -> str:
    text = text.replace('"', "").strip().rstrip(",; \t")
    if text.startswith("("):
        raise ValueError(
            "parentheses could mean cycles, arcs or one-line notation; "
            "write 2 3 1 for a permutation, or matching 4 [(1,3),(2,4)] for arcs"
        )
    return text


def _list_in(text: str) -> list[int]:
    if closer := {"[": "]", "{": "}"}.get(text[:1]):
        inside, closed, rest = (part.strip() for part in text[1:].partition(closer))
        if not closed:
            raise ValueError(f"the {text[0]} is never closed")
        if rest:
            raise ValueError(f"{brief(rest)} follows the list")
        return numbers_in(inside)
    return numbers_in(text)


def _bracketed_blocks(text: str) -> list[list[int]]:
    for opening, closing in ("{}", "[]"):
        if text.count(opening) > text.count(closing):
            raise ValueError(f"a {opening} is never closed")
        if text.count(opening) < text.count(closing):
            raise ValueError(f"a {closing} closes nothing")
    if text[0] + text[-1] in ("{}", "[]") and re.match(r".\s*([\[{]|.$)", text):
        text = text[1:-1]
    block = re.compile(r"\{([^][{}]*+)\}|\[([^][{}]*+)\]")
    if stray := block.sub("", text).strip(",; \t"):
        raise ValueError(f"{brief(stray)} lies outside the blocks")
    return [numbers_in(braced or bracketed) for braced, bracketed in block.findall(text)]


def from_cycles(cycles: list[list[int]], n: int, first: int = 1) -> Permutation:
    """Read cycles whose points count from 1, where `first` is how the file wrote that one."""
    points = np.array([point for cycle in cycles for point in cycle], np.int64)
    values = np.arange(1, require_readable_size(n) + 1)
    require_points("point", points, n)
    if (repeated := first_repeat(points)) is not None:
        raise ValueError(f"the point {repeated - 1 + first} is in two places of the cycles")
    values[points - 1] = [p for cycle in cycles for p in (*cycle[1:], *cycle[:1])]
    return Permutation(values)
