"""What stands beside a structure: the `Key: value` lines above it, and its bases."""

import re
from dataclasses import dataclass, field

from fairdraw.formats.lines import AtLine, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in
from fairdraw.objects.matching import BASE, Matching

UNKNOWN_BASE = "N"

_NO_BASE = re.compile(rf"(?!{BASE}|[&+]).", re.DOTALL)
_LINKER = re.compile(r"(?<=[^I])III(?=[^I])")
_ENTRY = re.compile(
    r"#?\s*(name|filename|length|strand breaks|bases(?=: none$))\s*:(.*)", re.IGNORECASE
)


@dataclass
class Header:
    name: str | None = None
    length: int | None = None
    strand_breaks: list[int] = field(default_factory=list)
    has_no_bases: bool = False

    def take(self, line: Line) -> bool:
        """Note what the line says, if it is one of ours."""
        if not (found := _ENTRY.match(line.text)):
            return False
        key, value = found[1].lower(), found[2].strip()
        with AtLine(line.number):
            if key == "strand breaks":
                self.strand_breaks = [number_in(point) for point in value.split()]
            elif key == "bases":
                self.has_no_bases = True
            elif key != "length":
                self.name = value
            elif re.fullmatch(r"[0-9][0-9,]{0,17}", value):
                self.length = number_in(value.replace(",", ""))
        return True

    def require_length(self, n: int, last_line: int) -> None:
        if self.length is not None and self.length != n:
            cause = f"the header promises {self.length} bases, but {n} follow"
            cause += "; is the file cut off?" if n < self.length else ""
            raise LineError(last_line, cause)


def heeding_linker(matching: Matching, is_sure: bool, number: int, request: Request) -> Matching:
    """Turn RNAstructure's linker III into a break between strands, or else warn that it may be one.

    I is also the letter of inosine, so only the source of a file can make that sure.
    """
    if not (found := _LINKER.search(bases := matching.sequence or "")):
        return matching
    start, end = found.span()
    if any(start < point <= end for arc in matching.arcs for point in arc):
        return matching
    if not is_sure:
        request.guess(number, "III is read as three bases, though it may be RNAstructure's linker")
        return matching

    def moved(point: int) -> int:
        return point if point <= start else max(start, point - len(found[0]))

    return Matching(
        moved(matching.n),
        [(moved(i), moved(j)) for i, j in matching.arcs],
        name=matching.name,
        sequence=bases[:start] + bases[end:],
        strand_breaks=sorted({start, *map(moved, matching.strand_breaks)}),
    )


def can_pair(base: str, other: str) -> bool:
    return (base + other).upper().replace("T", "U") in ("AU", "UA", "CG", "GC", "GU", "UG")


def plain_bases(sequence: str, number: int, request: Request) -> str:
    """Write a gap as -, and any other odd character as N. Marks between strands are kept."""
    sequence, odd = _NO_BASE.subn(UNKNOWN_BASE, sequence.replace(".", "-"))
    if odd:
        request.guess(number, "bases that are not one letter, such as modified ones, are read as N")
    return sequence
