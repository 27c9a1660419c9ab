"""What BPSEQ and CT share: one line a base, which names its partner."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, repeat

import numpy as np

from fairdraw.formats.batches import Batch
from fairdraw.formats.lines import AtLine, Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import UNKNOWN_BASE, Header, heeding_linker, plain_bases
from fairdraw.kinds.numbers import number_in, require_readable_size
from fairdraw.objects.matching import BASE, Matching, annotated
from fairdraw.objects.structure import unchecked
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array

SEPARATOR = r"[\s,;]++"

_BASE = re.compile(BASE)
_MODIFIED_BASE = re.compile(r"\S|(?=.*[A-Za-z])\w{2,4}")
_BEFORE_A_COMMENT = re.compile(rf"[0-9]++{SEPARATOR}[^\s,;]++{SEPARATOR}[^#]++")
_BASES_AT_ONCE = 2**16


def cells_of(line: Line) -> list[str]:
    """Split a line into cells, without any comment after them. A lone # is a modified base."""
    text = line.text
    if "#" in text and (found := _BEFORE_A_COMMENT.match(text)):
        text = found[0]
    return text.replace(",", " ").replace(";", " ").split()


def base_lines(batch: Batch, row: Array) -> Iterator[Iterator[tuple[int, str, int]]]:
    """Yield each base's index, letter and partner, a few at a time so that memory stays small."""
    partners, starts = row.copy(), np.flatnonzero(row)
    partners[row[starts] - 1] = starts + 1
    for first in range(0, batch.n, _BASES_AT_ONCE):
        part = slice(first, first + _BASES_AT_ONCE)
        bases = batch.notes.sequence[part] if batch.notes.sequence else repeat(UNKNOWN_BASE)
        yield zip(count(first + 1), bases, partners[part].tolist())


@dataclass
class PairTable:
    header: Header
    request: Request
    bases: list[str] = field(default_factory=list)
    partners: list[int] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    is_broken: bool = False
    ends_a_strand: bool = False  # Whether the last base said that none follows it.
    has_linkers: bool = False  # Whether III is known to stand for a break between strands.

    def fail(self, line: Line, cause: str) -> None:
        if not self.is_broken:
            self.request.leave_out(LineError(line.number, cause))
        self.is_broken = True

    def add(self, line: Line, index: str, base: str, partner: str) -> None:
        if self.is_broken:
            return
        try:
            if number_in(index) != len(self.bases) + 1:
                raise ValueError(f"expected base {len(self.bases) + 1}, not {index}")
            if not _BASE.fullmatch(base):
                if not _MODIFIED_BASE.fullmatch(base):
                    raise ValueError(f"{brief(base)} is not a base")
                base = plain_bases("!", line.number, self.request)
            self.partners.append(number_in(partner))
        except ValueError as error:
            self.fail(line, str(error))
        self.bases.append(base)
        self.line_numbers.append(line.number)
        if not len(self.bases) % _BASES_AT_ONCE:
            with AtLine(line.number):
                require_readable_size(len(self.bases))

    def finish(self) -> Found:
        if not self.is_broken:
            with self.request.record(self.line_numbers[0]):
                yield self.line_numbers[0], self._matching()

    def _matching(self) -> Matching:
        n = len(self.bases)
        self.header.require_length(n, self.line_numbers[-1])
        for base, partner in enumerate(self.partners, 1):
            if partner > n:
                cause = f"but there are only {n} bases; is the file cut off?"
            elif partner == base:
                cause = "which is itself"
            elif partner and (theirs := self.partners[partner - 1]) != base:
                cause = f"but base {partner} " + (
                    f"pairs with {theirs}" if theirs else "is unpaired"
                )
            else:
                continue
            raise LineError(
                self.line_numbers[base - 1], f"base {base} pairs with {partner}, {cause}"
            )
        partners, sequence = np.array(self.partners), "".join(self.bases)
        matching = unchecked(Matching, np.where(partners > np.arange(1, n + 1), partners, 0))
        known = sequence if sequence.strip(UNKNOWN_BASE) else None
        matching = annotated(matching, self.header.name, known, self.header.strand_breaks)
        return heeding_linker(matching, self.has_linkers, self.line_numbers[0], self.request)
