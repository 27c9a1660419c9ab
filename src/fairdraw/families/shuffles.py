"""The distinct orders of a text, of the rows of a table, or of any other items."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fairdraw.engine.problem import Problem
from fairdraw.families.commands import FamilyCommand, Option, Options, Written, number_option
from fairdraw.families.family import Family, whole_of
from fairdraw.families.written_values import parse_number
from fairdraw.kinds.alphabet import Alphabet, distinct_letters
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.spelled import SpelledStrings, SpelledWords
from fairdraw.methods.shuffles.limits import RunLimit
from fairdraw.methods.shuffles.model import STATISTICS, ShuffleModel
from fairdraw.methods.shuffles.windows import first_surplus
from fairdraw.runtime.arguments import as_list, brief, is_hashable, whole_number
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import require_room
from fairdraw.runtime.memo import cached_property

if TYPE_CHECKING:
    from fairdraw.inputs.shuffled import Source

Columns = tuple[Hashable, ...]
_SAMPLES_OF_A_PROOF = 64  # With two orders or more, so many are all alike with a chance of 2**-64.


@dataclass(frozen=True, repr=False)
class Shuffles(Family[Any]):
    """The distinct orders of some items: strs if `items` is a str, and else `Word`s.

    The items may be the rows of a table, which is a pandas DataFrame or a sequence of mappings.
    Each row is then a tuple, whose fields `columns` names.

    `max_run` bounds the runs of equal items. As a mapping it has a bound for each of some items,
    or in a table for the runs of equal values in each of some columns. `kmers=k` keeps the first
    k - 1 items, and how often each window of k items occurs. So `kmers=2` gives the dinucleotide
    shuffles of a sequence.

    Ranks are lexicographic, by the items' own order if they have one, and else by their first
    appearance. The statistics are `runs` and `longest_run`.

    >>> import fairdraw as fd
    >>> fd.Shuffles("BANANAS").count(), fd.Shuffles("BANANAS").rank("ANANABS")
    (420, 102)
    >>> list(fd.Shuffles("GAUAGU", kmers=2))
    ['GAGUAU', 'GAUAGU', 'GUAGAU']
    >>> trials = [{"word": word, "ink": ink} for word in "ab" for ink in ("red", "blue")]
    >>> fd.Shuffles(trials, max_run={"ink": 1}).count()
    8
    """

    n: int = field(init=False)
    items: Any
    columns: Columns | None = field(init=False, default=None)
    _: KW_ONLY
    kmers: int = 1
    max_run: int | Mapping[Any, int] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        items, columns = _checked_items(self.items)
        self._set(n=len(items), items=items, columns=columns)
        self._set(kmers=whole_number("kmers", self.kmers, 1))
        if isinstance(self.max_run, Mapping):
            named = self.max_run.items()
            bounds = {key: whole_number(f"the max_run of {brief(key)}", r, 1) for key, r in named}
            self._set(max_run=bounds or None)
        elif self.max_run is not None:
            self._set(max_run=whole_number("max_run", self.max_run, 1))
        self.letters, self._limits  # noqa: B018 - A mistake in either is reported at once.

    @cached_property
    def letters(self) -> tuple[Any, ...]:
        """The distinct items in their order. `sample_array` holds places in this."""
        return distinct_letters(set(self.items) if isinstance(self.items, str) else self.items)

    @cached_property
    def _kind(self) -> Kind:
        if isinstance(self.items, str):
            return SpelledStrings(partial(Alphabet, "".join(self.letters)), STATISTICS)
        return _ShuffledWords(self.letters, self.columns)

    @cached_property
    def _row(self) -> Array:
        return self._kind.row(self.items)

    @cached_property
    def _limits(self) -> dict[str, RunLimit]:
        """Each limit, by the words that follow "a run" in a message."""
        if self.max_run is None or not self.letters:
            return {}
        if self.columns is not None and isinstance(self.max_run, Mapping):
            return {
                f" in the column {brief(name)}": self._limit_of_column(name, longest)
                for name, longest in self.max_run.items()
            }
        copies = np.bincount(self._row)
        bounds = np.full(len(copies), copies.max())
        if isinstance(self.max_run, Mapping):
            try:
                bounds[self._kind.row(list(self.max_run))] = np.minimum(
                    list(self.max_run.values()), self.n
                )
            except ValueError as error:
                raise ValueError(f"max_run names an item that is not there: {error}") from None
        else:
            bounds[:] = min(self.max_run, self.n)
        return {"": RunLimit.of_items(bounds.tolist(), brief(self.letters[copies.argmax()]))}

    def _limit_of_column(self, name: Hashable, longest: int) -> RunLimit:
        assert self.columns is not None
        if name not in self.columns:
            listed = ", ".join(map(brief, self.columns[:20]))
            raise ValueError(f"max_run names {brief(name)}, but the columns are {listed}")
        cells = [row[self.columns.index(name)] for row in self.letters]
        distinct = distinct_letters(cells)
        values = Alphabet(distinct).row(cells)
        commonest = distinct[np.bincount(values[self._row]).argmax()]
        shown = f"{brief(commonest)} in the column {brief(name)}"
        return RunLimit(tuple(values.tolist()), (min(longest, self.n),) * len(distinct), shown)

    def _problem(self) -> Problem:
        limits = tuple(self._limits.values()) if self.max_run else ()
        return Problem(ShuffleModel(self.n, self._row.tobytes(), self.kmers, limits), sizes_as=None)

    def _at_size(self, n: int) -> Family[Any]:
        raise ValueError("the items fix the size of a shuffle, so there are no other counts")

    def _broken_rule(self, candidate: Any) -> str | None:
        try:
            row = self._kind.row(candidate)
        except ValueError as error:
            return str(error)
        k = min(self.kmers, self.n)
        if k and (row[: k - 1] != self._row[: k - 1]).any():
            return f"it does not start with {brief(self.items[: k - 1])}"
        if surplus := first_surplus(row, self._row, k):
            start, its, ours = surplus
            window = candidate[start : start + k] if k > 1 else candidate[start]
            return f"it has {its} of {brief(window)}, not {ours}"
        for where, limit in self._limits.items():
            for end in np.flatnonzero(limit.too_long(row[None]))[:1].tolist():
                longest = limit.longest[limit.values[row[end]]]
                return (
                    f"it has a run of {longest + 1}{where} at positions {end + 1 - longest} to "
                    f"{end + 1}, and max_run is {longest}"
                )
        return None

    def _shown_size(self) -> str:
        if self.columns is not None:
            return f"<table of {self.n:,} rows>"
        return brief(self.items if isinstance(self.items, str) else list(self.items))


def _checked_items(given: Any) -> tuple[str | tuple[Hashable, ...], Columns | None]:
    """Return the items, and the names of their fields if they are the rows of a table."""
    if isinstance(given, str):
        return given, None
    if isinstance(given, set | frozenset | dict):
        raise TypeError(f"items must be a str or a sequence, not {brief(given)}")
    columns = None
    if hasattr(given, "itertuples"):  # A DataFrame, whose own items are the names of its columns.
        items, columns = list(given.itertuples(index=False, name=None)), tuple(given.columns)
    elif isinstance(given, np.ndarray | bytes):
        items = given.tolist() if isinstance(given, np.ndarray) else list(given)
    else:
        items = as_list("items", given)
    if items and isinstance(items[0], Mapping) and columns is None:
        columns = tuple(items[0])
        items = [_cells(number, row, columns) for number, row in enumerate(items, 1)]
    if columns is not None and len(set(columns)) < len(columns):
        raise ValueError(f"the columns must have different names, unlike {brief(columns)}")
    if not is_hashable(tuple(items)):
        raise TypeError("the items must be hashable; use a tuple for a list")
    return tuple(items), columns


def _cells(number: int, row: Any, columns: Columns) -> tuple[Any, ...]:
    if not isinstance(row, Mapping) or row.keys() != set(columns):
        raise ValueError(
            f"row {number} must have the columns {brief(columns)}, unlike {brief(row)}"
        )
    return tuple(row[name] for name in columns)


class _ShuffledWords(SpelledWords):
    def __init__(self, letters: tuple[Any, ...], columns: Columns | None) -> None:
        super().__init__(partial(Alphabet, letters), STATISTICS)
        self._columns = columns

    def _holds_codes(self, given: Array) -> bool:
        # A row has every place. So if its entries are all letters, both readings are the same.
        return not self.alphabet.has_all(given)

    def checked(self, given: Any, n: int) -> Any:
        if self._columns is not None and not isinstance(given, np.ndarray | str):
            given, columns = _checked_items(given)
            if columns is not None:
                rows = (dict(zip(columns, row, strict=True)) for row in given)
                given = [_cells(number, row, self._columns) for number, row in enumerate(rows, 1)]
        return super().checked(given, n)


def _limits_in(texts: Sequence[str]) -> int | dict[str, int]:
    """Read --max-run, which is one number, or NAME=R for each of some items or columns."""
    if len(texts) == 1 and "=" not in texts[0]:
        return parse_number("--max-run", texts[0])
    if not all("=" in text for text in texts):
        raise ValueError("--max-run takes one number, or else NAME=R each time")
    named = [text.rsplit("=", 1) for text in texts]
    if len(dict(named)) < len(named):
        raise ValueError("--max-run names the same item or column twice")
    return {name: parse_number(f"--max-run for {name}", longest) for name, longest in named}


class _Command(FamilyCommand):
    name, family, kind = "shuffles", Shuffles, "word"
    help = "N is a text, or a file: a CSV or TSV table, FASTA, one line, or an item on each line."
    has_a_number_for_size = can_check = False
    options = (
        number_option("kmers", "K", "Keep how often each window of K items occurs."),
        Option(
            "max_run",
            "[NAME=]R",
            "At most R equal items in a row, or R of this item or in this column.",
            _limits_in,
            repeats=True,
        ),
        number_option("copies", "K", "Repeat every item K times."),
        Option("text", "", "Take N as letters, even if it looks like the name of a file."),
        Option("header", "", "Say whether a table starts with a header.", has_opposite=True),
        Option("input_format", "NAME", "csv, tsv, fasta, lines or letters; else by suffix."),
    )

    def size(self, text: str, options: Options) -> "Source":
        from fairdraw.inputs.shuffled import Letters, source_of

        if options.get("text"):
            return Letters(text)
        limits = options.get("max_run")
        named = list(limits) if isinstance(limits, dict) else []
        return source_of(text, options.get("input_format"), options.get("header"), named)

    def build(self, size: "Source", options: Options) -> Shuffles:
        copies = whole_number("--copies", options.get("copies", 1), 1)
        items = size.items()
        require_room(f"{copies:,} copies of the items", 200 * copies * len(items), "take fewer")
        keywords = {name: options[name] for name in ("kmers", "max_run") if name in options}
        return Shuffles(items * copies, **keywords)

    def kind_for(self, size: "Source") -> str:
        return size.kind

    def remark_on(self, family: Family[Any], first_row: Array) -> str | None:
        shuffles = whole_of(family)
        if (first_row != shuffles._row).any():
            return None
        if (family.sample_array(_SAMPLES_OF_A_PROOF, rng=0) != first_row).any():
            return None
        return "the only order is the one that was given, so this is no control"

    def own_lines(
        self,
        size: "Source",
        members_at: Callable[[Any], Written],
        are_several: bool,
        output: str,
        format: str | None,
    ) -> Iterable[str] | None:
        return size.lines(members_at, are_several, output, format)

    def members_in(self, path: str, size: "Source") -> Iterable[Any]:
        return size.members_in(path)
