"""JSON lines: `{"kind":"permutation","n":3,"values":[2,3,1]}`, one object a line."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fairdraw.errors import TooLargeError
from fairdraw.formats.batches import Batch
from fairdraw.formats.declaration import Format
from fairdraw.formats.filters import data_lines, margins
from fairdraw.formats.lines import LONGEST_LINE, Found, Line
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import require_readable_size
from fairdraw.kinds.registry import KINDS, kind_named
from fairdraw.objects.members import Stored
from fairdraw.runtime.arguments import brief, whole_number

RECORD = re.compile(r'\[?\s*\{\s*"[^\W\d]|"kind"\s*:')
DEEPEST_NESTING = 32


def _rows_of_separators(lines: Iterable[Line]) -> Iterator[Line]:
    """Drop a spreadsheet's empty rows, but no lone comma or empty string of indented JSON."""
    return (line for line in lines if not re.fullmatch(r"[,;][\s,;]++", line.text))


SKIPS = (margins, _rows_of_separators)


def is_marked(head: Sequence[Line]) -> bool:
    mark = re.compile(rf'"kind"\s*:\s*"(\s*({"|".join(KINDS)})\s*"|[^"]*",\s*"n":)', re.I)
    lines = list(data_lines(head, RECORD, Request()))
    opens = bool(lines) and lines[0].text[0] in "[{"
    return opens and any(mark.search(line.text[:500]) for line in lines)


def recognises(head: Sequence[Line]) -> bool:
    return any(RECORD.match(line.text[:500]) for line in head)


def write(batches: Iterable[Batch]) -> Iterator[bytes]:
    for batch in batches:
        notes = "".join(
            f',"{key}":{json.dumps(value, separators=(",", ":"))}'
            for key, value in batch.notes._asdict().items()
            if value
        )
        opening, closing = ("[", "]") if batch.kind.holder is list else ("", "")
        head = f'{{"kind":"{batch.kind.name}","n":{batch.n},"{batch.kind.items}":{opening}'
        yield batch.kind.as_json(batch.rows, head, f"{closing}{notes}}}\n")


def read(lines: Iterator[Line], request: Request) -> Found:
    for number, parsed in documents(lines, request):
        if not isinstance(parsed, list):
            parsed = [parsed]
        for record in parsed:
            with request.record(number):
                yield number, _build(record)


def documents(lines: Iterator[Line], request: Request) -> Iterator[tuple[int, Any]]:
    """Yield the JSON document of each line, or one that is indented over the whole file."""
    lines = data_lines(lines, RECORD, request)
    for earlier, line in enumerate(lines):
        with request.record(line.number):
            if not earlier and line.ended and line.text.endswith(("[", "{", ",")):
                line = _with_the_rest(line, lines)
            yield line.number, load(line.text)


def _with_the_rest(first: Line, lines: Iterator[Line]) -> Line:
    """Join an indented JSON document into one line."""
    texts, length = [first.text], len(first.text)
    for line in lines:
        texts.append(line.text)
        if (length := length + len(line.text)) > LONGEST_LINE:
            raise TooLargeError(f"indented JSON may have {LONGEST_LINE:,} characters")
    return first._replace(text="\n".join(texts))


def load(text: str) -> Any:
    depth = 0
    # Pairs with nothing nested in them are most of a large line, and are dropped first.
    for bracket in re.sub(r'"(?:[^"\\]++|\\.)*+"?|\[[^][{}"]*+\]|[^][{}"]++', "", text):
        depth += 1 if bracket in "[{" else -1
        if depth >= DEEPEST_NESTING:
            raise ValueError(f"brackets may nest {DEEPEST_NESTING} deep, and these go deeper")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"column {error.colno}" if error.lineno == 1 else f"{error.lineno - 1} lines on"
        raise ValueError(f"broken or cut-off JSON ({error.msg}, {where})") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("a key is given twice")
    return record


def _build(record: Any) -> Stored:
    if not isinstance(record, dict):
        raise ValueError(f"expected an object with a kind, not {brief(record)}")
    kind = kind_named(record.get("kind"))
    if not isinstance(items := record.get(kind.items), kind.holder):
        raise ValueError(f'a {kind.name} needs a {kind.holder.__name__} of "{kind.items}"')
    n = require_readable_size(whole_number("n", record["n"], 0)) if "n" in record else None
    require_readable_size(len(items))
    structure = kind.from_json(items, n, record)
    if n is not None and kind.size(structure) != n:
        raise ValueError(f'"n" is {n}, but the {kind.items} cover {kind.size(structure)} points')
    return structure


FORMAT = Format(
    "jsonl",
    read,
    recognises,
    write,
    skips=SKIPS,
    suffixes=("jsonl", "json", "ndjson"),
    is_marked=is_marked,
    dialects=("dssr", "json-table", "lists"),
)
