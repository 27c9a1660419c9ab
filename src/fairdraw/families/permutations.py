"""Permutations that avoid consecutive patterns or have a given descent set."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np

from fairdraw.counting.formulas import Count, constant, permutation_formula
from fairdraw.counting.indexwords import AllIndexwords, Indexwords
from fairdraw.counting.table import LayeredGraph
from fairdraw.counting.windows import surely_no_permutation
from fairdraw.families.family import Family
from fairdraw.objects.patterns import (
    Pattern,
    PatternLike,
    occurrence_starts,
    parse_pattern,
    parse_patterns,
    show_pattern,
)
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import first_repeat, require_points
from fairdraw.runtime.arguments import Array, brief, flag, whole_numbers
from fairdraw.runtime.limits import DEFAULT_MAX_MEMORY, DEFAULT_MAX_SECONDS, Limits
from fairdraw.sampling.sampler import Sampler


@dataclass(frozen=True, repr=False)
class Permutations(Family[Permutation]):
    """The permutations of 1 to n, in lexicographic order.

    `avoid_consecutive` is a pattern or a list of them: no run of adjacent entries may be in the
    relative order of one. `descent_set` holds exactly the positions whose entry exceeds the next.

    >>> Permutations(6, avoid_consecutive="123").count()
    349
    >>> list(Permutations(3, descent_set={1}))
    [Permutation([2, 1, 3]), Permutation([3, 1, 2])]

    The method for 123 is from the answer to MathOverflow question 384683.
    """

    _: KW_ONLY
    avoid_consecutive: PatternLike | Iterable[PatternLike] = ()
    descent_set: Iterable[int] | None = None
    _element = Permutation

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(
            avoid_consecutive=tuple(map(show_pattern, parse_patterns(self.avoid_consecutive)))
        )
        if self.descent_set is not None:
            positions = whole_numbers("descent_set", self.descent_set)
            require_points("descent position", positions, min(self.n - 1, 2**62))
            self._set(descent_set=frozenset(positions.tolist()))

    def completions(
        self,
        prefix: Iterable[int],
        *,
        indexword: bool = False,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
    ) -> int:
        """How many members start with the values `prefix`, or with these `indexword` letters.

        >>> family = Permutations(5, avoid_consecutive="123")
        >>> family.completions([2, 4]), family.completions([1, 2], indexword=True)
        (3, 3)
        """
        letters = whole_numbers("prefix", prefix)
        if len(letters) > self.n:
            raise ValueError(f"the prefix has {len(letters)} entries, more than n = {self.n}")
        table = self._table("counting in", Limits.checked(max_memory, max_seconds))
        if flag("indexword", indexword):
            whole = Permutation.from_indexword(np.pad(letters, (0, self.n - len(letters))))
        else:
            require_points("value", letters, self.n)
            if (repeated := first_repeat(letters)) is not None:
                raise ValueError(f"the value {repeated} is repeated")
            whole = Permutation([*letters, *np.setdiff1d(np.arange(1, self.n + 1), letters)])
        return table.locate(whole.indexword()[: len(letters)])[1]

    @property
    def _patterns(self) -> tuple[Pattern, ...]:
        """Those short enough to occur."""
        return self._once(
            "patterns",
            lambda: tuple(
                p for p in map(parse_pattern, self.avoid_consecutive) if len(p) <= self.n
            ),
        )

    @property
    def _descents(self) -> frozenset[int] | None:
        return None if self.descent_set is None or self.n < 2 else frozenset(self.descent_set)

    def _graph(self) -> LayeredGraph:
        if not self._patterns and self._descents is None:
            return AllIndexwords(self.n)
        return Indexwords(self.n, self._patterns, self._descents)

    def _decoder(self) -> Callable[[Sequence[int]], Array]:
        return _row_of_indexword

    def _path_of(self, member: Permutation) -> Sequence[int]:
        return member.indexword()

    def _from_lists(self, lists: Any) -> Permutation:
        return Permutation(lists)

    def _broken_rule(self, candidate: Permutation) -> str | None:
        for pattern in self._patterns:
            if len(starts := np.flatnonzero(occurrence_starts(candidate._row, pattern))):
                first, last = int(starts[0]) + 1, int(starts[0]) + len(pattern)
                window = " ".join(map(str, candidate[first - 1 : last]))
                return (
                    f"positions {first} to {last} hold {window}, a {show_pattern(pattern)} pattern"
                )
        wanted = self._descents
        if wanted is not None and (wrong := wanted ^ set(candidate.descent_set())):
            i = min(wrong)
            turn = "an ascent where a descent" if i in wanted else "a descent where an ascent"
            return f"position {i} ({candidate[i - 1]} {candidate[i]}) is {turn} is required"
        return None

    def _formula(self) -> Count | None:
        if surely_no_permutation(self.n, self._patterns, self._descents):
            return constant(0)
        if self._descents is None:
            return permutation_formula(self.n, self._patterns)
        return constant(1) if len(self._descents) in (0, self.n - 1) else None

    def _best_sampler(self) -> Sampler:
        from fairdraw.families.methods import permutation_sampler

        return permutation_sampler(self.n, self._patterns, self._descents, self._ranks())

    def _resized(self, n: int) -> Self:
        descents = None if self.descent_set is None else [i for i in self.descent_set if i < n]
        return replace(self, n=n, descent_set=descents)

    def _shown_options(self) -> dict[str, str]:
        shown = {}
        if self.avoid_consecutive:
            shown["avoid_consecutive"] = brief(list(self.avoid_consecutive))
        if self.descent_set is not None:
            shown["descent_set"] = brief(sorted(self.descent_set))
        return shown


def _row_of_indexword(letters: Sequence[int]) -> Array:
    from fairdraw.objects import permutation_kernels

    return permutation_kernels.from_indexword(np.array(letters, np.int64))
