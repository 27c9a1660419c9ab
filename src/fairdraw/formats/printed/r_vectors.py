"""Permutations as R prints a vector, or a list of them: each line starts with its first index."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fairdraw.formats.declaration import printed_format
from fairdraw.formats.filters import data_lines
from fairdraw.formats.lines import AtLine, Found, Line, LineError
from fairdraw.formats.request import Request
from fairdraw.kinds.numbers import number_in
from fairdraw.kinds.plain_lists import partition, permutation
from fairdraw.runtime.arguments import brief

_VALUES = re.compile(r"\[([0-9]{1,18})\]((?:\s++[0-9]++)++)")
_ITEM = re.compile(r"(\[\[[0-9]++\]\])++|\$\w++")
_PROMPT = re.compile(r"> ")


def recognises(head: Sequence[Line]) -> bool:
    return any(_VALUES.fullmatch(line.text) for line in head) or any(
        _ITEM.fullmatch(above.text) and line.text.startswith("[1] ")
        for above, line in pairwise(head)
    )


def read(lines: Iterator[Line], request: Request) -> Found:
    vectors: list[tuple[int, list[int]]] = []
    is_list = False

    def finished() -> Found:
        for number, values in vectors:
            with request.record(number):
                yield number, permutation(values)
        vectors.clear()

    for line in data_lines(lines, re.compile(r"[\[$>]"), request):
        if found := _VALUES.fullmatch(line.text):
            if found[1] == "1":
                if not is_list:
                    yield from finished()
                vectors.append((line.number, []))
            if not vectors or int(found[1]) != len(vectors[-1][1]) + 1:
                raise LineError(line.number, f"the index [{found[1]}] does not follow on")
            with AtLine(line.number):
                vectors[-1][1].extend(map(number_in, found[2].split()))
        elif _ITEM.fullmatch(line.text):
            is_list = True
        elif not _PROMPT.match(line.text):
            raise LineError(
                line.number, f"expected [index] and then numbers, not {brief(line.text)}"
            )
    blocks = [values for _, values in vectors]
    points = [point for block in blocks for point in block]
    # A list of vectors that share no number, as `split` gives, is a partition.
    if len(blocks) > 1 and len(set(points)) == len(points):
        with AtLine(vectors[0][0]):
            whole = partition(blocks)
        yield vectors[0][0], whole
    else:
        yield from finished()


FORMAT = printed_format("r", read, recognises, holds=("permutation", "partition"))
