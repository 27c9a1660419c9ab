"""SimRNA's .ss: the lines are layers of one structure, and a space separates two chains."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from fairdraw.formats.declaration import rna_format
from fairdraw.formats.filters import data_lines, first_data
from fairdraw.formats.lines import Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.formats.rna.brackets import matching_of
from fairdraw.objects.matching import notes_of, with_notes
from fairdraw.runtime.arguments import brief

_LAYER = re.compile(r"[.()]++(?: [.()]++)*+")
_NAME_OR_LAYER = re.compile(r"[>.()]")
_SEQUENCE = re.compile(r"[ACGUTNacgutn]++(?: [ACGUTNacgutn]++)*+")
_ADVICE = "; if the lines are separate structures, name the format dot-bracket"


def recognises(head: Sequence[Line]) -> bool:
    """Look for several chains, without which the lines could as well be several structures."""
    layers = [line.text for line in head if _LAYER.fullmatch(line.text)]
    return len(layers) > 1 and " " in layers[0] and len(set(map(_chains, layers))) == 1


def fits_the_suffix(head: Sequence[Line]) -> bool:
    """Tell this format from the others for which programs use .ss."""
    lines = [line.text for line in first_data(head) if not line.text.startswith(">")]
    names = sum(line.text.startswith(">") for line in head)
    layers = [text for text in lines if re.match(r"[.()]", text)]
    return names <= 1 and bool(layers) and all(map(_LAYER.fullmatch, layers))


def _chains(layer: str) -> tuple[int, ...]:
    return tuple(map(len, layer.split()))


def read(lines: Iterator[Line], request: Request) -> Found:
    name = sequence = None
    layers: list[Line] = []
    for line in data_lines(
        lines, re.compile(rf"{_NAME_OR_LAYER.pattern}|{_SEQUENCE.pattern}$"), request
    ):
        if _LAYER.fullmatch(line.text):
            layers.append(line)
        elif line.text.startswith(">") and not layers:
            name = line.text[1:]
        elif _SEQUENCE.fullmatch(line.text) and not (layers or sequence):
            sequence = line.text.replace(" ", "&")
        else:
            raise LineError(
                line.number, f"expected a layer of dots and ( ), not {brief(line.text)}"
            )
    if not layers:
        return
    first = matching_of(
        layers[0]._replace(text=layers[0].text.replace(" ", "&")), request, name, sequence
    )
    row, paired = np.zeros(first.n, np.int32), np.zeros(first.n, bool)
    for layer in layers:
        if _chains(layer.text) != _chains(layers[0].text):
            raise LineError(layer.number, f"this layer's length differs from the first's{_ADVICE}")
        marks = layer.text.replace(" ", "")
        used = np.frombuffer(marks.encode(), np.uint8) != ord(".")
        if len(twice := np.flatnonzero(used & paired)):
            raise LineError(layer.number, f"base {twice[0] + 1} is paired in two layers{_ADVICE}")
        row, paired = (
            row + matching_of(layer._replace(text=marks), request).to_array(),
            paired | used,
        )
    yield layers[0].number, with_notes(row, notes_of(first))


FORMAT = rna_format(
    "simrna",
    read,
    recognises,
    suffixes=("ss",),
    peers=("dot-bracket",),
    owns_its_suffix=fits_the_suffix,
)
