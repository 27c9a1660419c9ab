"""What a format may choose to skip: spaces, empty rows, Markdown, comments and titles."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from fairdraw.formats.lines import Line
from fairdraw.formats.request import Request

FENCE = re.compile(r"```++[^`]*+")
# A spreadsheet's error, such as #N/A or #REF!, is a damaged value and no comment.
COMMENT = re.compile(r"#(?!N/A\b|[A-Z/0]{3,6}[!?])")
INVISIBLE = "\ufeff\u200b\x1a"  # Left by joining files, by web pages and by DOS.
_MARGIN = INVISIBLE + "".join(filter(str.isspace, map(chr, range(0x3001))))
_ANY_INVISIBLE = re.compile(f"[{INVISIBLE}]")
_EMPTY_ROW = re.compile(r'(?:[\s,;]++|"\s*+")*+')
_LINES_TO_DETECT, _CHARACTERS_TO_DETECT = 50, 2**20

Filter = Callable[[Iterable[Line]], Iterator[Line]]


def empty_lines(lines: Iterable[Line]) -> Iterator[Line]:
    return (line for line in lines if line.text)


def margins(lines: Iterable[Line]) -> Iterator[Line]:
    """Drop spaces and invisible characters at the ends of lines, and lines of nothing else."""
    for line in lines:
        text = line.text.strip(_MARGIN)
        if text and len(text) == len(line.text):
            yield line
        elif text:
            yield Line(line.number, text, line.ended, len(line.text) - len(line.text.lstrip("\t")))


def invisible_characters(lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        if line.text.isascii() and "\x1a" not in line.text:
            yield line
        else:
            yield line._replace(text=_ANY_INVISIBLE.sub("", line.text))


def is_empty_row(text: str) -> bool:
    return bool(_EMPTY_ROW.fullmatch(text))


def empty_rows(lines: Iterable[Line]) -> Iterator[Line]:
    return (line for line in lines if not (line.text[0] in ',;"' and is_empty_row(line.text)))


# For a format in which neither a space nor a lone separator means anything.
CLUTTER: tuple[Filter, ...] = (invisible_characters, margins, empty_rows)


def without(filters: Iterable[Filter], lines: Iterable[Line]) -> Iterator[Line]:
    for each in filters:
        lines = each(lines)
    return iter(lines)


def first_lines(lines: Iterator[Line]) -> list[Line]:
    """Take enough lines to tell a format by."""
    head, filled, characters = [], 0, 0
    for line in lines:
        head.append(line)
        filled += any(without(CLUTTER, [line]))
        characters += len(line.text) + 1
        is_enough = filled >= _LINES_TO_DETECT and not line.text.startswith("#")
        # However long a header is, the row below it must be seen too.
        if is_enough or (characters > _CHARACTERS_TO_DETECT and filled != 1):
            break
    return head


def is_lettered_structure(text: str) -> bool:
    """Tell whether a line is balanced dot-bracket, though it starts with a letter."""
    found = re.match(r"[A-Za-z][-.&()\[\]{}<>A-Za-z]++(?=\s+[-(0-9]|$)", text)
    marks = Counter(found[0] if found else "")
    pairs = [*zip("([{<", ")]}>", strict=True), *((mark, mark.swapcase()) for mark in marks)]
    return marks["("] > 0 and all(marks[opener] == marks[closer] for opener, closer in pairs)


def is_title(text: str) -> bool:
    """Tell whether a line is plainly words, and not a damaged object that skipping would hide."""
    if (len(text) > 10**6 and text[0].isdigit()) or is_lettered_structure(text):
        return False
    tokens = re.findall(r"[^\s,;\"'|{}\[\]()]+", text)
    numbers = sum(token.isdigit() for token in tokens)
    if not re.search(r"[^\W\d_]", text) or text[0] in "{[#":
        return False
    if not any(token[0].isdigit() for token in tokens):
        return True
    words = sum(bool(re.search(r"[^\W\d_]{3}", token)) for token in tokens)
    return words > numbers or (words == numbers > 0 and not text[0].isdigit())


def data_lines(lines: Iterable[Line], is_data: re.Pattern[str], request: Request) -> Iterator[Line]:
    """Drop the comments, and any titles above the first object."""
    started = False
    for line in lines:
        if line.text[0] != "#" or not COMMENT.match(line.text):
            started = started or bool(is_data.match(line.text)) or not is_title(line.text)
            if started:
                yield line
            else:
                request.skip(line)


def first_data(head: Sequence[Line]) -> list[Line]:
    """Return the first lines of a file, without comments."""
    return [line for line in head if not COMMENT.match(line.text)]


def within_fences(lines: Iterator[Line], request: Request) -> Iterator[Line]:
    """Yield the lines of a Markdown file's code blocks, or all the lines of another file."""
    head = first_lines(lines)
    if not any(FENCE.fullmatch(line.text) for line in head):
        yield from chain(head, lines)
        return
    is_inside = False
    for line in chain(head, lines):
        if FENCE.fullmatch(line.text):
            is_inside = not is_inside
        elif is_inside:
            yield line
        else:
            request.skip(line)
