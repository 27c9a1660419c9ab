"""A sequence, and the pairs of its bases as a list of numbers, which may count from 0 or from 1."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import data_lines
from fairdraw.formats.lines import Found, Line, LineError, split_before
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import can_pair, plain_bases
from fairdraw.formats.rna.secondary import secondary_pairs
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.kinds.structures import PARTITION
from fairdraw.objects.diagrams import Diagram, SetPartition
from fairdraw.objects.matching import Matching, annotated
from fairdraw.runtime.arguments import brief

Pairs = set[tuple[int, int]]

_NUMBER = r"\s*+[0-9]{1,18}+\s*+"
_PAIRS = rf"(?:(?:[\[({{]{_NUMBER}[-,;]?{_NUMBER}[\])}}]|{_NUMBER}[-:]{_NUMBER})[\s,;]*+)*+"
_LIST = re.compile(rf"{_PAIRS}|[\[({{]\s*+{_PAIRS}[\])}}]|[0-9]{{1,18}}+[\s,]++[0-9]{{1,18}}+")
_SEQUENCE = re.compile(r"[A-Za-z]++")
_PLAIN_SEQUENCE = re.compile(r"[ACGUTNacgutn]{4,}+")


def is_pair_list(text: str) -> bool:
    return bool(text and _LIST.fullmatch(text))


def pairs_in(text: str) -> Pairs:
    """Read a list of pairs, in which a pair may be listed from both of its ends."""
    if not is_pair_list(text):
        raise ValueError(f"{brief(text)} is not a list of pairs such as (1,7),(2,6)")
    numbers = list(map(int, re.findall("[0-9]+", text)))
    return {(min(pair), max(pair)) for pair in zip(numbers[::2], numbers[1::2], strict=True)}


def first_position(molecules: Iterable[tuple[str, Pairs]], number: int, request: Request) -> int:
    """Choose 0 or 1: whichever keeps the pairs within their sequences, or pairs the right bases."""
    outside, fitting, total = [0, 0], [0, 0], 0
    for bases, pairs in molecules:
        total += len(pairs)
        for first in (0, 1):
            inside = [
                (i - first, j - first) for i, j in pairs if first <= i and j - first < len(bases)
            ]
            outside[first] += len(inside) < len(pairs)
            fitting[first] += sum(can_pair(bases[i], bases[j]) for i, j in inside)
    if outside[0] != outside[1]:
        return int(outside[1] < outside[0])
    first = int(fitting[1] >= fitting[0])
    if total and (fitting[first] < 0.8 * total or fitting[first] - fitting[1 - first] < 3):
        request.guess(number, f"the pairs could count from 0 or from 1; the guess is {first}")
    return first


def diagram_of_pairs(
    pairs: Pairs, first: int, sequence: str, name: str | None, request: Request
) -> Diagram:
    """Return an RNA structure, or if a partition is asked for, the chains of pairs as blocks."""
    n = require_readable_size(len(sequence))
    if outside := [pair for pair in pairs if pair[0] < first or pair[1] - first >= n]:
        raise ValueError(f"the pair {min(outside)} is outside the {n} bases, counted from {first}")
    arcs = sorted((i + 1 - first, j + 1 - first) for i, j in pairs)
    if request.secondary:
        arcs = secondary_pairs(arcs, sequence)
        request.pairs_listed += len(pairs)
        request.pairs_kept += len(arcs)
    _require_few_partners(arcs, request.kind is PARTITION)
    if request.kind is not PARTITION:
        return annotated(Matching(n, arcs), name, sequence, ())
    following = dict(arcs)
    return SetPartition.from_array([following.get(base, 0) for base in range(1, n + 1)])


def _require_few_partners(arcs: list[tuple[int, int]], allows_chains: bool) -> None:
    partners: dict[tuple[int, bool], int] = {}
    for base, partner in (ends for arc in arcs for ends in (arc, arc[::-1])):
        other = partners.setdefault((base, allows_chains and partner > base), partner)
        if other == partner:
            continue
        cause = f"base {base} has two partners, {other} and {partner}"
        if allows_chains:
            raise ValueError(
                f"{cause}, on one side, so the pairs do not form chains; "
                "--secondary (secondary=True) keeps a secondary structure"
            )
        raise ValueError(
            f"{cause}; keep a secondary structure with --secondary (secondary=True), or read "
            'chains of pairs as blocks with --kind partition (kind="partition")'
        )


def recognises(head: Sequence[Line]) -> bool:
    return any(
        _PLAIN_SEQUENCE.fullmatch(above.text) and is_pair_list(line.text) and line.text[1:] != "]"
        for above, line in pairwise(head)
    )


def read(lines: Iterator[Line], request: Request) -> Found:
    lines = data_lines(lines, re.compile(rf">|{_PLAIN_SEQUENCE.pattern}$"), request)
    follows_pairs = False

    def starts(line: Line) -> bool:
        nonlocal follows_pairs
        followed, follows_pairs = follows_pairs, not (line.text[0].isalpha() or line.text[0] == ">")
        return line.text[0] == ">" or (followed and not follows_pairs)

    for record in split_before(lines, starts):
        top, *rest = record
        with request.record(top.number):
            name = top.text[1:] if top.text[0] == ">" else None
            yield top.number, _molecule(rest if name is not None else [top, *rest], name, request)


def _molecule(lines: Sequence[Line], name: str | None, request: Request) -> Diagram:
    sequence, pairs = "".join(x.text for x in lines if _SEQUENCE.fullmatch(x.text)), Pairs()
    listed = [line for line in lines if not _SEQUENCE.fullmatch(line.text)]
    if not (sequence and listed):
        raise ValueError("expected a sequence and then its pairs; is the file cut off?")
    for line in listed:
        if not is_pair_list(line.text):
            raise LineError(line.number, f"{brief(line.text)} is neither bases nor a list of pairs")
        pairs |= pairs_in(line.text)
    first = first_position([(sequence, pairs)], listed[0].number, request)
    bases = plain_bases(sequence, lines[0].number, request)
    return diagram_of_pairs(pairs, first, bases, name, request)


FORMAT = rna_format("pair-list", read, recognises)
