"""FASTA, and the other formats of sequences that must not be mistaken for a list of items."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fairdraw.formats.filters import CLUTTER, without
from fairdraw.formats.lines import Line, LineError, split_before

SUFFIXES = ("fa", "fasta", "fna", "faa", "fas", "ffn", "frn", "fsa", "mfa")
# How each starts.
_OTHER_FORMATS = {
    "FASTQ": r"@.*\n[A-Za-z.*\n-]*\n\+",
    "PIR": r">(?:P1|F1|D[13LC]|R[LC]|N[13]|XX);",
    "SAM": r"@(?:HD|SQ)\t",
    "GenBank": r"LOCUS +\S+ +[0-9]+ (?:bp|aa)",
    "EMBL": r"ID   \S+.*;.* (?:BP|AA)\.",
    "Stockholm": r"# STOCKHOLM ",
    "Clustal": r"CLUSTAL\b.*alignment",
    "NEXUS": r"(?i:#NEXUS)\n",
    "VCF": r"##fileformat=VCF",
    "GFF": r"##gff-version",
    "PDB": r"HEADER {4}|ATOM {2,6}[0-9]+ ",
    "JSON": r'\[?\s*\{\s*"[^"\n]+"\s*:',
}
_HEADER = re.compile(r">\s*[^\s<>]|>$")
_RESIDUES = re.compile(r"[A-Za-z][A-Za-z0-9*?. -]*")


class Sequenced(NamedTuple):
    header: str
    residues: str


def other_format(lines: Sequence[Line]) -> str | None:
    start = "".join(f"{line.text[:1000].strip()}\n" for line in lines[:200]).lstrip()
    return next((name for name, mark in _OTHER_FORMATS.items() if re.match(mark, start)), None)


def _data(lines: Sequence[Line]) -> list[Line]:
    return [line for line in without(CLUTTER, lines) if line.text[0] not in "#;"]


def is_fasta(lines: Sequence[Line]) -> bool:
    """Look for a header above residues, since a stimulus such as >><>> starts as a header does."""
    data = _data(lines[:1000])
    return any(_HEADER.match(a.text) and _RESIDUES.fullmatch(b.text) for a, b in pairwise(data))


def records_in(lines: Sequence[Line]) -> list[Sequenced]:
    records: list[Sequenced] = []
    for header, *rest in split_before(_data(lines), lambda line: line.text[0] == ">"):
        if header.text[0] != ">":
            raise LineError(
                header.number,
                "this is in no record of FASTA; for a list of items, give --input-format lines",
            )
        for line in rest:
            if re.search(r"[()\[\]{}<>]", line.text):
                raise LineError(line.number, "this is a structure in dot-bracket, and no sequence")
            if wrong := re.search(r"[^A-Za-z0-9\s*?.~-]", line.text):
                raise LineError(line.number, f"{wrong[0]!r} is not a letter of a sequence")
        residues = re.sub(r"[\s0-9]", "", "".join(line.text for line in rest))
        # Case marks masking, and no other residue.
        residues = residues if residues.islower() else residues.upper()
        records.append(Sequenced(header.text[1:].strip() or f"record{len(records) + 1}", residues))
    return records
