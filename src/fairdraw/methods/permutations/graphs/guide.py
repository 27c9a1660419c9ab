"""Every restriction on permutations but the classical patterns, as one graph of indexwords.

It is called a *guide* because the graph of classical patterns is explored alongside it.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from fairdraw.engine.by_position import TimesTheStep
from fairdraw.engine.counts import factorial_bits
from fairdraw.engine.graph import LayeredGraph
from fairdraw.engine.running_totals import RunningTotalGraph
from fairdraw.engine.values import Values
from fairdraw.methods.permutations.boards.board import Board
from fairdraw.methods.permutations.graphs import indexword_kernels, readers
from fairdraw.methods.permutations.graphs.indexwords import (
    AllIndexwords,
    Indexwords,
    InversionWords,
)
from fairdraw.methods.permutations.statistics import windows_counted_by
from fairdraw.methods.permutations.windows import (
    LONGEST_QUICK_PATTERN,
    Patterns,
    reads_ups_and_downs,
)
from fairdraw.methods.steps.rules import Rules
from fairdraw.methods.steps.step_graph import (
    HOPELESS_STATES,
    ExpectedSize,
    PathCodec,
    StepGraph,
    shared,
)
from fairdraw.objects import permutation_kernels
from fairdraw.runtime.arrays import Array

_STEPS_SAMPLED = 100  # In estimating a size.
_STATES_REMEMBERED = 2**14
_FEW_LETTERS = 32


class NoGraphError(Exception):
    """The graph would be so large that it is not even worth pricing."""


class Guide(NamedTuple):
    """Some restrictions and the statistics to follow, for permutations of any size."""

    consecutive: Patterns = ()
    descent_set: frozenset[int] | None = None
    board: Board | None = None
    cycle_lengths: Values | None = None
    has_no_321: bool = False  # Whether the classical patterns see to that.
    statistics: tuple[str, ...] = ()
    bounds: tuple[tuple[str, int], ...] = ()  # A path is dropped once its total has passed one.

    def carries(self, statistic: str) -> bool:
        """Tell whether the graph can know what each move adds to a statistic."""
        has_positions = self.board is not None or self.cycle_lengths is not None
        if statistic in ("fixed_points", "excedances", "cycles"):
            return has_positions or (self.has_no_321 and statistic != "cycles")
        return statistic in ("inversions", "records") or bool(windows_counted_by(statistic))

    def most_letters(self, n: int) -> int:
        """Return a number that every letter is below."""
        bound = dict(self.bounds).get("inversions", n)
        return min(n, bound + 1, 2 * self.board.reach + 1 if self.board else n)

    def graph(self, n: int, bits: float = math.inf, is_alone: bool = False) -> LayeredGraph:
        """Build the graph. A caller that uses it alone may need at most 2**bits of its paths."""
        graph = self._of_windows(n, bits, is_alone) or _StepProduct(self, n).graph()
        if "major_index" in self.statistics:
            graph = TimesTheStep(graph, [self.statistics.index("major_index")])
        for name, bound in self.bounds:
            graph = RunningTotalGraph(
                graph, self.statistics.index(name), Values(0, 0), Values(0, bound)
            )
        return graph

    def _of_windows(self, n: int, bits: float, is_alone: bool) -> LayeredGraph | None:
        """Return the compiled graph, which knows only adjacent entries and inversions."""
        counted = list(map(windows_counted_by, self.statistics))
        others = {name for name, each in zip(self.statistics, counted, strict=True) if not each}
        if self.board or self.cycle_lengths is not None or others - {"inversions"}:
            return None
        # Alone, inversions are summed faster over runs of states than letter by letter.
        has_runs = any(counted) or (counted and is_alone)
        if self.consecutive or self.descent_set is not None or has_runs:
            return Indexwords(n, self.consecutive, self.descent_set, counted, bits)
        return InversionWords(n) if counted else AllIndexwords(n)


class _StepProduct:
    """The product of the readers that a guide needs, as a step function whose states are tuples."""

    def __init__(self, guide: Guide, n: int) -> None:
        self._guide, self._n = guide._replace(bounds=()), n
        self._readers = _readers_for(guide, n)
        self._later = [
            lru_cache(_STATES_REMEMBERED)(each.moves) if each.states_recur else each.moves
            for each in self._readers[1:]
        ]
        self._first = lru_cache(_STATES_REMEMBERED)(self._readers[0].moves)

    def _moves(self, state: tuple[Any, ...]) -> dict[int, Any]:
        found = [self._first(state[0], ())]
        for moves, part in zip(self._later, state[1:], strict=True):
            found.append(moves(part, tuple(found[-1])))
        return {letter: tuple([each[letter] for each in found]) for letter in found[-1]}

    def _gain(self, statistic: str) -> Callable[[Any, int], int]:
        place = next(i for i, each in enumerate(self._readers) if statistic in each.statistics)
        gain = partial(self._readers[place].gain, statistic)
        return lambda state, letter: gain(state[place], letter)

    def graph(self) -> StepGraph:
        guide, n, first = self._guide, self._n, self._readers[0]
        repeats = isinstance(first, readers.Rooks) and first.repeats
        expected = self._expected(repeats and guide.descent_set is None)
        if expected.distinct_states > HOPELESS_STATES:
            raise NoGraphError
        start = tuple(each.start for each in self._readers)
        is_an_end = (lambda state: state[0] == start[0]) if repeats else None
        gains = {name: self._gain(name) for name in guide.statistics}
        rules = Rules(n, self._moves, start, is_an_end, gains, is_built_in=True)
        codec = PathCodec(n, partial(_decoded, guide.most_letters(n)), _encoded)
        return StepGraph(shared((guide, n), rules, expected), codec, expected)

    def _expected(self, repeats: bool) -> ExpectedSize:
        guide, n = self._guide, self._n
        reach = guide.board.reach if guide.board else n
        steps = [n // 2] if repeats else range(0, n + 1, 1 + n // _STEPS_SAMPLED)
        layers = [
            min(1e100, math.prod(float(r.expected_states(s, n - s, reach)) for r in self._readers))
            for s in steps
        ]
        in_all = sum(layers) / len(layers) * (n + 1)
        moves = 1 + min(reach, n / 3) * (guide.board.share_allowed if guide.board else 1)
        if guide.cycle_lengths is not None:
            moves = min(moves, guide.cycle_lengths.high)
        letters = guide.most_letters(n)
        most = [letters if name == "inversions" else 1 for name in guide.statistics]
        bits = min(factorial_bits(n), n * math.log2(max(1, letters))) + 1
        distinct = layers[0] if repeats else in_all
        return ExpectedSize(distinct, in_all, max(layers), moves, bits, ([0] * len(most), most))


def _readers_for(guide: Guide, n: int) -> list[readers.Reader]:
    first = readers.Rooks(guide.board.resized(n)) if guide.board else readers.Unused(n)
    found: list[readers.Reader] = [first]
    counted = {name: each for name in guide.statistics if (each := windows_counted_by(name))}
    if guide.consecutive or guide.descent_set is not None or counted:
        noted = tuple(counted.values())
        longest = max(map(len, [*guide.consecutive, *sum(noted, ())]), default=0)
        if longest > LONGEST_QUICK_PATTERN and not reads_ups_and_downs(guide.consecutive, noted):
            raise NoGraphError
        found.append(readers.Windows(guide.consecutive, guide.descent_set, counted))
    if guide.cycle_lengths is not None or "cycles" in guide.statistics:
        lengths = (
            Values(1, n) if guide.cycle_lengths is None else guide.cycle_lengths & Values(1, n)
        )
        found.append(readers.Cycles(lengths, n))
    if set(guide.statistics).difference(*(each.statistics for each in found)):
        found.append(readers.Maximum(guide.has_no_321))
    return found


def _decoded(letters: int, paths: Array) -> Array:
    if letters > _FEW_LETTERS:
        return permutation_kernels.from_indexwords(paths)
    indexword_kernels.decode_small(rows := paths.astype(np.int32, order="C"), np.arange(letters))
    return rows


def _encoded(row: Array) -> Sequence[int]:
    return permutation_kernels.indexword(row).tolist()
