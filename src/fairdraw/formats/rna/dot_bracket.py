"""Extended dot-bracket: an optional `>name`, an optional sequence, and one or more structures.

Reading has three stages. Lines are sorted into records, each record is cut into pieces as long
as its sequence, and pieces are joined while they are strands of one molecule.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import is_lettered_structure
from fairdraw.formats.lines import AtLine, Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.bracket_records import BracketRecord, is_inward, points_in, records
from fairdraw.formats.rna.brackets import is_wuss, row_of_brackets
from fairdraw.formats.rna.headers import Header, can_pair, heeding_linker
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.objects.brackets import (
    spell_brackets,
    surplus,
    without_strand_marks,
)
from fairdraw.objects.matching import Matching, Notes, annotated, notes_of
from fairdraw.objects.structure import unchecked

# Enough to recognise the format by.
_TELLTALE = re.compile(r">|[ACGUTacgut]{12,}$")
_MARKS = re.compile(r"(?!\[\]$|\{\}$|[\[{\s]++[0-9])([-.()\[\]{}<>&+][^0-9\s]*?)(\s|$|\(\s*-)")
_JOINED = "this is read as going on with the structure above, though no sequence confirms it"
_SHARED = "a structure with no bases is read as another fold of the sequence above"
_STRAND_NAME = re.compile(r"strand_\w+")


def recognises(head: Sequence[Line]) -> bool:
    return any(
        _TELLTALE.match(line.text[:500]) or _starts_a_structure(line.text) or is_wuss(line.text)
        for line in head
    )


def _starts_a_structure(text: str) -> bool:
    """Tell whether text starts with a structure, and not a rule, bullet or word in brackets."""
    if not (found := _MARKS.match(text[:500])):
        return is_lettered_structure(text)
    word = found[1]
    is_worded = 2 * sum(map(str.isalpha, word)) > len(word) and surplus(word)[4:].any()
    return bool(word.strip("-+=*|")) and "," not in word and not is_worded


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    headed, last_length = False, 0
    for batch in batches:
        # Once one has a name or bases, all get a header, lest they seem to share them.
        headed = headed or bool(batch.notes.name or batch.notes.sequence)
        head = record_head(batch.notes) if headed else b""
        if not batch.notes.sequence and batch.n == last_length:
            head += b"#Bases: none\n"
        last_length = len(batch.notes.sequence or "") or last_length
        yield b"".join(head + line for line in structure_lines(batch))


def record_head(notes: Notes) -> bytes:
    name, sequence, breaks = notes
    name = name or ""
    # A space keeps a name from being read as that of a strand, or as a structure.
    head = f"> {name}\n" if _STRAND_NAME.fullmatch(name) or is_inward(f">{name}") else f">{name}\n"
    if sequence:
        strands = zip((0, *breaks), (*breaks, len(sequence)), strict=True)
        head += "&".join(sequence[start:end] for start, end in strands) + "\n"
    return head.encode()


def structure_lines(batch: Batch) -> Iterator[bytes]:
    text = np.insert(spell_brackets(batch.rows), batch.notes.strand_breaks, ord("&"), axis=1)
    return (line.tobytes() + b"\n" for line in text)


class _Piece(NamedTuple):
    header: Header
    new_strand: bool
    sequence: str
    lines: list[Line]
    has_energy: bool = False


def read(lines: Iterator[Line], request: Request) -> Found:
    above = Notes()
    for pieces in _molecules(_all_pieces(lines, request), request):
        with request.record(pieces[0].lines[0].number):
            matching = _matching(pieces, request)
            if matching.sequence:
                above = notes_of(matching)
            elif _is_another_fold(matching, pieces[0], above):
                if _molecule_name(matching.name) != _molecule_name(above.name):
                    request.guess(pieces[0].lines[0].number, _SHARED)
                annotated(matching, matching.name, above.sequence, matching.strand_breaks)
            number = pieces[0].lines[0].number
            yield number, heeding_linker(matching, False, number, request)


def _is_another_fold(matching: Matching, piece: _Piece, above: Notes) -> bool:
    """Tell whether a structure folds the bases above, which RNAstructure gives only once."""
    bases = above.sequence or ""
    if not matching.name or piece.header.has_no_bases or len(bases) != matching.n:
        return False
    return all(can_pair(bases[i - 1], bases[j - 1]) for i, j in matching.arcs)


def _molecule_name(name: str | None) -> str:
    return re.sub(r"^ENERGY = \S+\s*", "", name or "")


def _all_pieces(lines: Iterator[Line], request: Request) -> Iterator[_Piece]:
    for record in records(lines, request):
        if record.is_broken:
            continue
        with request.record(record.start):
            for piece in _pieces(record, request):
                yield piece._replace(has_energy=piece.lines[-1].number in record.last_lines)


def _molecules(pieces: Iterator[_Piece], request: Request) -> Iterator[list[_Piece]]:
    joined: list[_Piece] = []
    strands: set[str | None] = set()
    unclosed, points = surplus(""), 0
    for piece in pieces:
        name, structure = piece.header.name, "".join(line.text for line in piece.lines)
        is_strand = bool(piece.new_strand and _STRAND_NAME.fullmatch(name or ""))
        change = surplus(structure)
        # Letters may open in either case, so only a bracket can close too many.
        is_open = unclosed.any() and unclosed[:4].min() >= 0 and not joined[-1].has_energy
        # A broken record must not take whole ones with it when it is left out.
        is_apart = (
            request.skip_invalid and not change.any() and (piece.new_strand or "(" in structure)
        )
        goes_on = (is_open and not is_apart) or (is_strand and strands and name not in strands)
        if joined and not goes_on:
            yield joined
            joined, strands, unclosed, points = [], set(), surplus(""), 0
        joined.append(piece)
        strands |= {name} if is_strand else set()
        unclosed += change
        if len(joined) > 1 and not is_strand and not unclosed.any():
            request.guess(joined[1].lines[0].number, _JOINED)
        with AtLine(piece.lines[0].number):
            points = require_readable_size(points + points_in(structure))
    if joined:
        yield joined


def _pieces(record: BracketRecord, request: Request) -> Iterator[_Piece]:
    if not record.structure:
        raise LineError(record.start, "no structure follows; is the file cut off?")
    sequence, lines = "".join(record.sequence), record.structure
    if not sequence:
        for i, group in enumerate(_unwrapped(lines, record, record.headed, request)):
            yield _Piece(record.header, record.headed and not i, "", group)
        return
    at, bases = 0, points_in(sequence)
    while at < len(lines):
        start, points = at, 0
        while at < len(lines) and points < bases and (at == start or _fits(lines, start, at)):
            points, at = points + points_in(lines[at].text), at + 1
            if lines[at - 1].number in record.last_lines:
                break
        if points == bases:
            yield _Piece(record.header, record.headed and not start, sequence, lines[start:at])
        elif start and lines[-1].ended:  # Further structures, of other molecules.
            yield from (
                _Piece(Header(), False, "", g)
                for g in _unwrapped(lines[start:], record, False, request)
            )
            return
        else:
            cause = f"the structure has {points} positions for {bases} bases"
            cause += "; is it cut off?" if points < bases else ""
            raise LineError(lines[at - 1].number, cause)


def _fits(lines: list[Line], start: int, at: int) -> bool:
    """Tell whether a line is wrapped as those of the first structure on this sequence are."""
    return start == 0 or len(lines[start].text) == len(lines[0].text)


def _unwrapped(
    lines: list[Line], record: BracketRecord, headed: bool, request: Request
) -> Iterator[list[Line]]:
    """Join lines with no sequence to go by, if brackets span them or one name has them."""
    width = len(lines[0].text)
    full = all(len(line.text) == width for line in lines[:-1])
    short_end = len(lines) > 1 and full and len(lines[-1].text) < width
    spanning = [change for line in lines if (change := surplus(line.text)).any()]
    if request.skip_invalid and np.any(sum(spanning)) and not headed:
        spanning = []  # Together they do not balance either, so these lines are broken.
    if not spanning and not (headed and short_end):
        if short_end and len(lines) > 2 and not lines[-1].ended:
            raise LineError(
                lines[-1].number, "the last line is short and unfinished: a cut-off file?"
            )
        yield from ([line] for line in lines)
        return
    group: list[Line] = []
    for line in lines:
        if group and (
            group[-1].number in record.last_lines
            or len(group[-1].text) != len(group[0].text)
            or len(line.text) > len(group[0].text)
        ):
            yield group
            group = []
        if group:
            request.guess(line.number, _JOINED)
        group.append(line)
    yield group


def _matching(pieces: list[_Piece], request: Request) -> Matching:
    lines = [line for piece in pieces for line in piece.lines]
    sequence, breaks, n = "", [], 0
    for piece in pieces:
        structure, marks = without_strand_marks("".join(line.text for line in piece.lines))
        bases, base_marks = without_strand_marks(piece.sequence)
        if marks and base_marks and marks != base_marks:
            raise LineError(piece.lines[0].number, "the strands of the bases and brackets differ")
        breaks += ([n] if piece.new_strand and n > 0 else []) + [
            n + at for at in marks or base_marks
        ]
        sequence, n = sequence + bases, n + len(structure)
    matching = unchecked(Matching, np.array(row_of_brackets(lines, request)))
    pieces[0].header.require_length(n, lines[-1].number)
    return annotated(matching, pieces[0].header.name, sequence, breaks)


DIALECTS = ("dssr", "rnafold", "rnalfold")
FORMAT = rna_format(
    "dot-bracket",
    read,
    recognises,
    write,
    suffixes=("dbn", "db", "dot", "dotbracket"),
    peers=("simrna",),
    dialects=DIALECTS,
)
