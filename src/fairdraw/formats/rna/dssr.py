"""What DSSR writes: dot-bracket or JSON that gives a molecule whole, and then each chain again."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import is_title
from fairdraw.formats.lines import Found, Line
from fairdraw.formats.native import jsonl
from fairdraw.formats.request import Request
from fairdraw.formats.rna import dot_bracket
from fairdraw.formats.rna.brackets import matching_of

_WHOLE, _CHAIN = (re.compile(rf">.*\snts=[0-9].*\[{word}\]") for word in ("whole", "chain"))
# Its JSON may list thousands of pairs before the structure.
_KEYS = re.compile(r'"(all_chains|num_pairs|num_nts)"\s*+:\s*+[{0-9]')


def recognises(head: Sequence[Line]) -> bool:
    if any(_WHOLE.match(line.text[:500]) for line in head):
        return True
    is_json = any(line.text[0] == "{" for line in head[:3])
    keys = {key for line in head if is_json for key in _KEYS.findall(line.text)}
    return "all_chains" in keys or (bool(keys) and any('"nt1"' in line.text for line in head))


def read(lines: Iterator[Line], request: Request) -> Found:
    for first in lines:
        if first.text[0] == "{":
            return _from_json(chain([first], lines), request)
        if first.text[0] == ">" or not (first.text[0] == "#" or is_title(first.text)):
            return dot_bracket.read(_without_chains(chain([first], lines)), request)
        request.skip(first)
    return iter(())


def _without_chains(lines: Iterator[Line]) -> Iterator[Line]:
    follows_a_whole = is_repeated = False
    for line in lines:
        if line.text[0] == ">":
            is_repeated = follows_a_whole and bool(_CHAIN.match(line.text[:500]))
            follows_a_whole = is_repeated or bool(_WHOLE.match(line.text[:500]))
        if not is_repeated:
            yield line


def _from_json(lines: Iterator[Line], request: Request) -> Found:
    for number, document in jsonl.documents(lines, request):
        for model in _models(document):
            with request.record(number):
                match model:
                    case {"dbn": {"all_chains": {"bseq": str(bases), "sstr": str(structure)}}}:
                        matching = matching_of(Line(number, structure), request, None, bases)
                        _note_other_pairs(model, len(matching.arcs), number, request)
                        yield number, matching
                    case _:
                        raise ValueError('expected "dbn", with the structure of "all_chains"')


def _note_other_pairs(model: dict[str, Any], kept: int, number: int, request: Request) -> None:
    match model:
        case {"num_pairs": int(listed)} | {"pairs": [*listed]}:
            if (pairs := listed if isinstance(listed, int) else len(listed)) > kept:
                left_out = f"{pairs - kept} of its {pairs} pairs are left out"
                request.guess(number, f"{left_out}: DSSR's dot-bracket has no non-canonical pair")


def _models(document: Any) -> list[Any]:
    """Return the models of a document, of which an NMR ensemble has several."""
    match document:
        case {"models": [*models]}:
            return [each.get("parameters") if isinstance(each, dict) else each for each in models]
    return [document]


FORMAT = rna_format("dssr", read, recognises)
