"""Data sets of RNA structures as JSON or JSON lines: records, or the columns that pandas writes."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from fairdraw.formats.datasets.columns import Record, is_sequence, is_structure, structures_in
from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import first_data
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.native import jsonl
from fairdraw.formats.request import Request
from fairdraw.runtime.arguments import brief

_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"')


def recognises(head: Sequence[Line]) -> bool:
    data = first_data(head)
    opens = any(re.match(r'[\[{]\s*+([\[{]\s*+)?("|$)', line.text[:100]) for line in data[:3])
    if not opens:
        return False
    strings = (found[1] for line in data for found in _STRING.finditer(line.text))
    return any(is_structure(text) or (len(text) > 6 and is_sequence(text)) for text in strings)


def read(lines: Iterator[Line], request: Request) -> Found:
    return structures_in(_records(lines, request), request)


def _records(lines: Iterator[Line], request: Request) -> Iterator[Record]:
    for number, document in jsonl.documents(lines, request):
        with request.record(number):
            for row in _rows(document):
                yield number, {key: text for key, cell in row.items() if (text := _text(cell))}


def _text(cell: Any) -> str:
    if _is_pair_list(cell):
        return str(cell)
    return str(cell).strip() if isinstance(cell, str | int) else ""


def _is_pair_list(value: Any) -> bool:
    return isinstance(value, list) and all(
        isinstance(pair, list) and list(map(type, pair)) == [int, int] for pair in value
    )


def _is_structure_cell(value: Any) -> bool:
    return is_structure(value) if isinstance(value, str) else bool(value) and _is_pair_list(value)


def _holds_structures(value: Any) -> bool:
    """Tell whether a value is a column of structures."""
    cells = list(value.values()) if isinstance(value, dict) else value
    return isinstance(cells, list) and bool(cells) and all(map(_is_structure_cell, cells))


def _rows(document: Any) -> list[dict[str, Any]]:
    if isinstance(document, list):
        return [_row(item) for item in document]
    if not isinstance(document, dict):
        raise ValueError(f"expected records or columns, not {brief(document)}")
    values = list(document.values())
    if any(_is_structure_cell(v) for k, v in document.items() if k != "data"):
        return [document]
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        named = (
            zip(map(str, document["columns"]), _row(row).values(), strict=False)
            for row in document["data"]
        )
        return list(map(dict, named))
    # Records by name have a structure in each, while only some columns have any.
    are_records = len(values) > 1 and all(
        isinstance(v, dict) and any(map(_is_structure_cell, v.values())) for v in values
    )
    if any(map(_holds_structures, values)) and not are_records:
        rows: dict[Any, dict[str, Any]] = {}
        for column, cells in document.items():
            for label, cell in _row(cells).items():
                rows.setdefault(label, {})[column] = cell
        return list(rows.values())
    if values and all(isinstance(value, dict) for value in values):
        return [{"name": key, **value} for key, value in document.items()]
    lists = [
        value
        for value in values
        if isinstance(value, list) and value and isinstance(value[0], dict)
    ]
    return _rows(lists[0]) if len(lists) == 1 else [document]


def _row(item: Any) -> dict[str, Any]:
    if isinstance(item, dict):
        return item
    return {
        str(place): cell for place, cell in enumerate(item if isinstance(item, list) else [item], 1)
    }


FORMAT = rna_format("json-table", read, recognises, skips=jsonl.SKIPS, takes_a_column=True)
