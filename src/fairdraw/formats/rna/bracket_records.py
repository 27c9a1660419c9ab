"""Sort the lines of a dot-bracket file into records: a header, bases, and lines of brackets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from fairdraw.errors import TooLargeError
from fairdraw.formats.filters import is_title
from fairdraw.formats.lines import LONGEST_LINE, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.headers import Header, plain_bases
from fairdraw.objects.brackets import (
    surplus,
    without_quadruplexes,
)
from fairdraw.objects.matching import BASE
from fairdraw.runtime.arguments import brief

_ENERGY = re.compile(r"\s[(\[{]?\s*+[-+]?[0-9]|\(\s*+[-+]?[0-9]++\.[0-9]")
# A comma is an unpaired base in WUSS, but at the end of another line it is an empty cell.
_STRUCTURE = re.compile(r"(?:(?!.*,$)|(?=.*[<>_:]))[-.,:_~&+()\[\]{}<>A-Za-z]++")
_GAPPED = re.compile(r"(?=.*[CGUTcgut])[-._~&A-Za-z]++")
_SEQUENCE = re.compile(rf"(?:{BASE}|[&+])++")
_MARKS_ALONE = re.compile(r"[-.,:_~&()\[\]{}<>]++")
_BYTES_A_LINE = 100
_LINES_OF_A_LIST = 200


@dataclass
class BracketRecord:
    start: int
    header: Header = field(default_factory=Header)
    headed: bool = False
    sequence: list[str] = field(default_factory=list)
    structure: list[Line] = field(default_factory=list)
    missing: int = 0  # Bases that the structure lines have not reached yet.
    open_angles: int = 0
    held: int = 0
    last_lines: set[int] = field(default_factory=set)  # An energy ends a structure.
    is_broken: bool = False

    def add_bases(self, line: Line, request: Request) -> None:
        self.sequence.append(plain_bases(line.text, line.number, request))
        self.missing += points_in(line.text)

    def add_brackets(self, line: Line, has_energy: bool) -> None:
        self.structure.append(line)
        if has_energy:
            self.last_lines.add(line.number)
        self.missing -= points_in(line.text)
        self.open_angles += line.text.count("<") - line.text.count(">")

    def add_stray(self, line: Line, request: Request) -> None:
        cause = f"{brief(line.text)} is neither bases nor brackets"
        request.leave_out(LineError(line.number, cause))
        # Whole structures above it are not harmed, nor are the others of a bare list.
        is_whole = self.structure and self.missing <= 0
        self.is_broken = not is_whole and bool(self.headed or self.sequence)

    def hold(self, line: Line) -> None:
        self.held += len(line.text) + _BYTES_A_LINE
        if self.held > LONGEST_LINE:
            raise TooLargeError(f"line {line.number}: a record may take {LONGEST_LINE:,} bytes")


def _before_energy(line: Line, request: Request) -> tuple[list[str], bool]:
    """Return the words of a line as far as its energy, and whether it has one."""
    energy = _ENERGY.search(line.text)
    if not energy:
        return line.text.split(), False
    if line.text[0] not in ">#;" and re.search(r"\.[.)]", line.text[energy.end() :]):
        request.skip(line._replace(text=line.text[energy.start() :].strip()))
    return line.text[: energy.start()].split(), True


def records(lines: Iterator[Line], request: Request) -> Iterator[BracketRecord]:
    record, first = BracketRecord(1), True
    for line in lines:
        words, has_energy = _before_energy(line, request)
        body = without_quadruplexes("".join(words))
        content = line._replace(text=body)
        expected = bool(record.structure) and record.missing > 0
        if line.text == ">structure" and record.sequence and not record.structure:
            continue  # CONTRAfold puts this between the bases and their structure.
        if line.text.startswith(">") and not (_continues(record, body) or is_inward(words[0])):
            if record.structure or record.sequence or record.is_broken:
                yield record
                record = BracketRecord(line.number)
            elif record.header.name and record.start == line.number - 1:
                request.guess(record.start, "a name with no structure below it is skipped")
            record.start, record.headed, record.header.name = line.number, True, line.text[1:]
        elif line.text.startswith(("#", ";")):
            if record.structure and Header().take(line):
                yield record
                record = BracketRecord(line.number)
            record.headed |= record.header.take(line)
        elif first and not record.sequence and _is_prose(line, words):
            if not record.header.take(line):
                request.skip(line)
        elif not expected and _is_sequence(body):
            if record.structure or (record.is_broken and record.sequence):
                yield record
                record = BracketRecord(line.number)
            record.add_bases(content, request)
        elif _STRUCTURE.fullmatch(body):
            record.add_brackets(content, has_energy)
            first = False
            if _is_plain_list(record):
                yield record
                record = BracketRecord(line.number + 1)
        elif not record.is_broken:
            record.add_stray(line, request)
        first = first and not record.headed
        record.hold(content)
    if record.structure or record.sequence or record.headed:
        yield record


def _is_plain_list(record: BracketRecord) -> bool:
    """Tell whether so many bare, balanced lines have come that they need not wait for the rest."""
    if record.headed or record.sequence or len(record.structure) != _LINES_OF_A_LIST:
        return False
    return not any(surplus(line.text).any() for line in record.structure)


def is_inward(text: str) -> bool:
    """Tell whether text is a whole structure such as >>>...<<<, in which > opens a pair."""
    return bool(_MARKS_ALONE.fullmatch(text)) and "." in text and text.count(">") == text.count("<")


def _continues(record: BracketRecord, body: str) -> bool:
    """Tell whether a line that starts with > is the rest of a wrapped structure."""
    if record.missing > 0 and len(body) > 1 and _MARKS_ALONE.fullmatch(body):
        return True
    if record.open_angles <= 0 or not _STRUCTURE.fullmatch(body):
        return False
    return record.missing > 0 or (not record.sequence and not body[1:2].isalpha())


def _is_sequence(body: str) -> bool:
    if _SEQUENCE.fullmatch(body):
        return True
    # Dots may be gaps. The letters of pseudoknots would balance.
    return bool(_GAPPED.fullmatch(body) and surplus(body).any()) or _has_odd_bases(body)


def _has_odd_bases(body: str) -> bool:
    """Tell whether a line is mostly bases. The letters of pseudoknots are nearly all A and B."""
    start = body[:1000].upper()
    bases, other_than_a = (sum(map(start.count, letters)) for letters in ("ACGUTN", "CGUT"))
    return (
        2 * bases > len(start)
        and 4 * other_than_a > len(start)
        and not re.search(r"[()]{2}", start)
    )


def _is_prose(line: Line, words: list[str]) -> bool:
    letters = re.sub(r"[^A-Za-z]", "", line.text[:1000])
    bases = len(re.findall(r"[ACGUTN]", letters, re.IGNORECASE))
    if not line.text[0].isalnum() or (len(words) == 1 and re.search(r"[()\[\]]|\.\.", words[0])):
        return False
    return bases < 0.7 * len(letters) and is_title(line.text)


def points_in(text: str) -> int:
    return len(text) - text.count("&") - text.count("+")
