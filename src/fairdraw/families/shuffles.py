"""The distinct orders of a text or of any other items."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from fairdraw.engine.solver import Problem
from fairdraw.families.family import Family
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.numbered import NumberedString, NumberedWord
from fairdraw.methods.shuffles.model import STATISTICS, ShuffleModel, longest_runs
from fairdraw.methods.shuffles.windows import first_surplus
from fairdraw.runtime.arguments import as_list, brief, is_hashable, whole_number
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True, repr=False)
class Shuffles(Family[Any]):
    """The distinct orders of some items: strs if `items` is a str, and else `Word`s.

    `kmers=k` keeps the first k - 1 items, and how often each window of k items occurs. So `kmers=2`
    gives the dinucleotide shuffles of a sequence. `max_run` bounds the runs of equal items.

    Ranks are lexicographic, by the items' own order if they have one, and else by their first
    appearance. The statistics are `runs` and `longest_run`.

    >>> import fairdraw as fd
    >>> fd.Shuffles("BANANAS").count(), fd.Shuffles("BANANAS").rank("ANANABS")
    (420, 102)
    >>> list(fd.Shuffles("GAUAGU", kmers=2))
    ['GAGUAU', 'GAUAGU', 'GUAGAU']
    """

    n: int = field(init=False)
    items: Sequence[Hashable]
    _: KW_ONLY
    kmers: int = 1
    max_run: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.items, set | frozenset | dict):
            raise TypeError(f"items must be a str or a sequence, not {brief(self.items)}")
        if not isinstance(items := self.items, str | bytes):
            items = as_list("items", items.tolist() if isinstance(items, np.ndarray) else items)
            if not is_hashable(tuple(items)):
                raise TypeError("the items must be hashable; use a tuple for a list")
        self._set(
            n=len(items),
            items=items if isinstance(items, str) else tuple(items),
            kmers=whole_number("kmers", self.kmers, 1),
            max_run=None if self.max_run is None else whole_number("max_run", self.max_run, 1),
        )

    @cached_property
    def letters(self) -> tuple[Any, ...]:
        """The distinct items in their order. `sample_array` holds places in this."""
        if isinstance(self.items, str):
            return tuple(sorted(set(self.items)))
        distinct: list[Any] = list(dict.fromkeys(self.items))
        with suppress(TypeError):
            distinct = sorted(distinct)
        return tuple(distinct)

    @cached_property
    def _kind(self) -> Kind:
        numbered = NumberedString if isinstance(self.items, str) else NumberedWord
        return numbered(self.letters, STATISTICS)

    def _problem(self) -> Problem:
        row = self._kind.row(self.items)
        commonest = brief(self.letters[np.bincount(row).argmax()]) if self.n else ""
        model = ShuffleModel(self.n, row.tobytes(), self.kmers, self.max_run, commonest)
        return Problem(model, sizes_as=None)

    def _at_size(self, n: int) -> Family[Any]:
        raise ValueError("the items fix the size of a shuffle, so there are no other counts")

    def _broken_rule(self, candidate: Any) -> str | None:
        k = min(self.kmers, self.n)
        if k and candidate[: k - 1] != self.items[: k - 1]:
            return f"it does not start with {brief(self.items[: k - 1])}"
        try:
            row = self._kind.row(candidate)
        except ValueError as error:
            return str(error)
        if surplus := first_surplus(row, self._kind.row(self.items), k):
            start, its, ours = surplus
            window = candidate[start : start + k] if k > 1 else candidate[start]
            return f"it has {its} of {brief(window)}, not {ours}"
        if (run := longest_runs(row[None])[0]) > (self.max_run or self.n):
            return f"it has a run of {run}, and max_run is {self.max_run}"
        return None

    def _shown_size(self) -> str:
        return brief(self.items if isinstance(self.items, str) else list(self.items))
