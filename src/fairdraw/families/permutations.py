"""Permutations with rules on their patterns, descents, positions or cycles."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import Conditions
from fairdraw.engine.values import Values
from fairdraw.families.commands import FamilyCommand, Option, Options, number_option, sizes_option
from fairdraw.families.conditions import checked_sizes
from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_numbers
from fairdraw.kinds.structures import PERMUTATION
from fairdraw.methods.permutations.board_model import BoardModel
from fairdraw.methods.permutations.boards.board import Board, Cells
from fairdraw.methods.permutations.classical_model import (
    ClassicalModel,
    model_avoiding,
    with_banned_patterns,
)
from fairdraw.methods.permutations.combined_model import model_with
from fairdraw.methods.permutations.model import PermutationModel
from fairdraw.methods.permutations.prefix_model import PrefixModel
from fairdraw.methods.sizes.extremes import wrong_sizes
from fairdraw.methods.sizes.parts import CYCLES, normal_form
from fairdraw.objects.containment import first_occurrence
from fairdraw.objects.patterns import (
    PatternLike,
    occurrence_starts,
    parse_dashed_pattern,
    parse_pattern,
    parse_patterns,
    show_pattern,
)
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import first_repeat, require_points
from fairdraw.runtime.arguments import brief, flag, whole_number, whole_numbers
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import LimitKeywords, one_job, spelled_out
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True, repr=False)
class Permutations(Family[Permutation]):
    """The permutations of 1 to n, in lexicographic order.

    `avoid` is a pattern or a list of them: no entries, adjacent or not, may be in the relative
    order of one. In a pattern with dashes, such as "2-41-3", entries with no dash between them must
    be adjacent. `avoid_consecutive` forbids its patterns only in runs of adjacent entries.
    `descent_set` holds exactly the positions whose entry exceeds the next.

    `forbidden` holds pairs (position, value), from 1, or is an n by n array of bools. No value is
    further than `max_displacement` from its position. `cycle_lengths` is a number, range or set.
    `prefix` keeps the members that start with these values.

    >>> Permutations(6, avoid="1324").count()
    513
    >>> Permutations(6, avoid_consecutive="123").count()
    349
    >>> list(Permutations(3, descent_set={1}))
    [Permutation([2, 1, 3]), Permutation([3, 1, 2])]

    The method for a consecutive 123 is from the answer to MathOverflow question 384683.
    """

    _: KW_ONLY
    avoid: PatternLike | Iterable[PatternLike] = ()
    avoid_consecutive: PatternLike | Iterable[PatternLike] = ()
    descent_set: Iterable[int] | None = None
    forbidden: Any = ()
    max_displacement: int | None = None
    cycle_lengths: Any = None
    prefix: Iterable[int] = ()
    _kind = PERMUTATION

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            avoid=tuple(map(show_pattern, parse_patterns(self.avoid, classical=True))),
            avoid_consecutive=tuple(map(show_pattern, parse_patterns(self.avoid_consecutive))),
        )
        if self.descent_set is not None:
            positions = whole_numbers("descent_set", self.descent_set)
            require_points("descent position", positions, min(self.n - 1, 2**62))
            self._set(descent_set=frozenset(positions.tolist()))
        self._set(forbidden=Cells.checked(self.forbidden, self.n) or ())
        if self.max_displacement is not None:
            self._set(max_displacement=whole_number("max_displacement", self.max_displacement, 0))
        if self.cycle_lengths is not None:
            self._set(cycle_lengths=checked_sizes("cycle_lengths", self.cycle_lengths))
        self._set(prefix=tuple(_checked_prefix(self.prefix, self.n).tolist()))

    @spelled_out
    def completions(
        self, prefix: Iterable[int], *, indexword: bool = False, **limits: Unpack[LimitKeywords]
    ) -> int:
        """Count the members that start with the values `prefix`, or with these `indexword` letters.

        >>> family = Permutations(5, avoid_consecutive="123")
        >>> family.completions([2, 4]), family.completions([1, 2], indexword=True)
        (3, 3)
        """
        letters = _checked_prefix(prefix, self.n, are_values=not flag("indexword", indexword))
        with one_job("counting", limits) as allowed:
            order = self._solver.order("counting in", allowed)
            if indexword:
                whole = Permutation.from_indexword(np.pad(letters, (0, self.n - len(letters))))
            else:
                whole = Permutation([*letters, *np.setdiff1d(np.arange(1, self.n + 1), letters)])
            return order.starting_with(whole.indexword()[: len(letters)], allowed)

    @cached_property
    def _by_patterns(self) -> PermutationModel:
        patterns = tuple(map(parse_pattern, self.avoid_consecutive))
        descent_set = None if self.descent_set is None else frozenset(self.descent_set)
        adjacent = PermutationModel(self.n, patterns, descent_set).resized(self.n)
        return model_avoiding(tuple(map(parse_dashed_pattern, self.avoid)), adjacent)

    @property
    def _lengths(self) -> Values:
        return Values(1, self.n) if self.cycle_lengths is None else Values.of(self.cycle_lengths)

    def _at_size(self, n: int) -> Family[Permutation]:
        if self.forbidden:
            raise ValueError("forbidden cells fix the size, so there are no other counts")
        return super()._at_size(n)

    def _is_too_short(self, n: int) -> bool:
        return n <= max(self.descent_set or (), default=-1) or n < max(self.prefix, default=0)

    def _problem(self) -> Problem:
        return self._problem_where({})

    def _problem_where(self, conditions: Conditions) -> Problem:
        n, lengths = self.n, self._lengths
        reach = n if self.max_displacement is None else self.max_displacement
        board = Board(n, self.forbidden or Cells(), max(0, min(reach, n - 1)))
        if n > 1 and board.is_the_diagonal:
            board, lengths = replace(board, forbidden=Cells()), lengths & Values(2, n)
        lengths, conditions = normal_form(CYCLES, n, lengths, conditions)
        patterns, conditions = with_banned_patterns(self._by_patterns, conditions)
        by_positions = BoardModel(n, board) if board.forbidden or board.is_banded else None
        model = model_with(patterns, by_positions, lengths)
        if self.prefix:
            model = PrefixModel(n, model, tuple(self.prefix))
        return Problem(model, tuple(conditions.items()))

    def _broken_rule(self, candidate: Permutation) -> str | None:
        row = candidate.to_array()
        for position, value in enumerate(self.prefix):
            if row[position] != value:
                return f"position {position + 1} holds {row[position]}, and the prefix has {value}"
        if self.forbidden:
            positions, values = self.forbidden.pairs.T
            for position in positions[row[positions] - 1 == values][:1]:
                return f"position {position + 1} holds {row[position]}, which is forbidden there"
        if (most := self.max_displacement) is not None:
            for position in np.flatnonzero(np.abs(row - np.arange(1, self.n + 1)) > most)[:1]:
                return f"position {position + 1} holds {row[position]}, more than {most} away"
        if self.cycle_lengths is not None and (size := wrong_sizes(row[None], self._lengths)[0]):
            return f"it has a cycle of length {size}"
        return self._broken_pattern(candidate)

    def _broken_pattern(self, candidate: Permutation) -> str | None:
        model = self._by_patterns
        for pattern in model.patterns:
            if len(starts := np.flatnonzero(occurrence_starts(candidate.to_array(), pattern))):
                first, last = int(starts[0]) + 1, int(starts[0]) + len(pattern)
                window = " ".join(map(str, candidate[first - 1 : last]))
                return (
                    f"positions {first} to {last} hold {window}, a {show_pattern(pattern)} pattern"
                )
        if isinstance(model, ClassicalModel) and (
            found := first_occurrence(candidate.to_array(), model.avoided)
        ):
            pattern, indexes = found
            positions = ", ".join(map(str, (indexes + 1).tolist()))
            values = " ".join(str(candidate[i]) for i in indexes)
            return f"positions {positions} hold {values}, a {show_pattern(pattern)} pattern"
        wanted = model.descent_set
        if wanted is not None and (wrong := wanted ^ set(candidate.descent_set())):
            i = min(wrong)
            turn = "an ascent where a descent" if i in wanted else "a descent where an ascent"
            return f"position {i} ({candidate[i - 1]} {candidate[i]}) is {turn} is required"
        return None

    def _shown_options(self) -> dict[str, str]:
        shown = {}
        if self.avoid:
            shown["avoid"] = brief(list(self.avoid))
        if self.avoid_consecutive:
            shown["avoid_consecutive"] = brief(list(self.avoid_consecutive))
        if self.descent_set is not None:
            shown["descent_set"] = brief(sorted(self.descent_set))
        general = super()._shown_options()
        later = "forbidden", "max_displacement", "cycle_lengths", "prefix"
        return shown | {name: general[name] for name in later if name in general}


def _checked_prefix(prefix: Iterable[int], n: int, are_values: bool = True) -> Array:
    entries = whole_numbers("prefix", prefix)
    if len(entries) > n:
        raise ValueError(f"the prefix has {len(entries)} entries, more than n = {n}")
    if are_values and len(entries):
        require_points("value", entries, min(n, 2**62))
        if (repeated := first_repeat(entries)) is not None:
            raise ValueError(f"the value {repeated} is repeated")
    return entries


def _cells_in(path: str) -> list[tuple[int, int, int]]:
    from fairdraw.inputs.cells import read_cells

    return read_cells(path)


class _Command(FamilyCommand):
    name, family, kind = "permutations", Permutations, "permutation"
    options = (
        Option("avoid", "PATTERN", "A pattern, such as 1324 or 2-41-3.", repeats=True),
        Option("avoid_consecutive", "PATTERN", "A pattern of adjacent entries.", repeats=True),
        Option(
            "descent_set",
            "LIST",
            "The descent positions, such as 2,5.",
            partial(parse_numbers, "a descent position"),
        ),
        Option(
            "forbidden",
            "FILE",
            "A position and a value that it may not hold, on each line.",
            _cells_in,
        ),
        number_option("max_displacement", "D", "No value moves further."),
        sizes_option("cycle_lengths", "Such as 1,2 or 3.."),
        Option(
            "prefix",
            "LIST",
            "The first values, such as 50,3,70.",
            partial(parse_numbers, "a value of the prefix"),
        ),
    )

    def build(self, size: int, options: Options) -> Permutations:
        if "forbidden" not in options:
            return Permutations(size, **options)
        for position, value, line in options["forbidden"]:
            if not (0 < position <= size and 0 < value <= size):
                raise ValueError(
                    f"--forbidden, line {line}: ({position}, {value}) is outside 1..{size}"
                )
        cells = [(position, value) for position, value, _ in options["forbidden"]]
        keywords: Options = options | {"forbidden": cells}
        return Permutations(size, **keywords)

    def too_short(self, n: int, options: Options) -> str | None:
        if n < (highest := max(options.get("prefix", ()), default=0)):
            return f"it is too short to hold {highest}"
        last = max(options.get("descent_set", ()), default=-1)
        return f"it is too short for a descent at {last}" if n <= last else None
