"""An LALR(1) table, by merging the LR(1) states that have the same items as they are found.

A table with no conflict proves that no string has two derivations (Knuth, *On the translation of
languages from left to right*, 1965). States may be exponentially many, so the work is bounded.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairdraw.runtime.budget import check_clock

END = 0  # The terminal that follows the last one.
# The same on every machine, since a proof decides which method serves a family.
_MOST_STEPS = 3_000_000

Item = tuple[int, int]  # A production, and how many of its symbols have been read.
Lookaheads = dict[Item, int]  # For each item, a bit for each terminal that may follow it.


class Production(NamedTuple):
    """A symbol is a nonterminal, which is an int, or a range of terminals of which any will do."""

    head: int
    body: tuple[int | range, ...]


class Row(NamedTuple):
    """What one state does next."""

    shifts: dict[int, int]  # The state that each terminal leads to.
    gotos: dict[int, int]  # The same for each nonterminal.
    reductions: list[tuple[int, int]]  # Each production that may end, with its lookaheads.


def _bits(terminals: range) -> int:
    return (1 << terminals.stop) - (1 << terminals.start)


def lalr_table(productions: Sequence[Production]) -> list[Row] | None:
    """Return a table with no conflict, or else None. The first production is the whole string."""
    return _Construction(productions).table()


class _Construction:
    def __init__(self, productions: Sequence[Production]) -> None:
        self._productions, self._steps = productions, 0
        self._by_head = defaultdict[int, list[int]](list)
        for number, production in enumerate(productions):
            self._by_head[production.head].append(number)
        self._firsts, self._nullable = defaultdict[int, int](int), set[int]()
        self._find_firsts()
        self._kernels: list[Lookaheads] = []
        self._numbers: dict[frozenset[Item], int] = {}
        self._waiting, self._is_waiting = deque[int](), set[int]()

    def _starts(self, symbols: Sequence[int | range]) -> tuple[int, bool]:
        """Return the terminals with which some symbols can start, and whether they can be empty."""
        found = 0
        for symbol in symbols:
            if isinstance(symbol, range):
                return found | _bits(symbol), False
            found |= self._firsts[symbol]
            if symbol not in self._nullable:
                return found, False
        return found, True

    def _find_firsts(self) -> None:
        users = defaultdict[int | range, list[Production]](list)
        for production in self._productions:
            for symbol in production.body:
                users[symbol].append(production)
        waiting = deque(self._productions)
        while waiting:
            head, body = waiting.popleft()
            firsts, is_nullable = self._starts(body)
            if firsts & ~self._firsts[head] or (is_nullable and head not in self._nullable):
                self._firsts[head] |= firsts
                if is_nullable:
                    self._nullable.add(head)
                waiting += users[head]

    def _closure(self, kernel: Lookaheads) -> Iterator[tuple[Item, int]]:
        """Yield a state's own items, and the first item of each production that they predict."""
        predicted, waiting = dict[int, int](), list(kernel.items())
        while waiting and self._steps <= _MOST_STEPS:
            (number, read), lookaheads = waiting.pop()
            self._steps += 1
            rest = self._productions[number].body[read:]
            if not rest or isinstance(symbol := rest[0], range):
                continue
            following, is_nullable = self._starts(rest[1:])
            if is_nullable:
                following |= lookaheads
            if following & ~predicted.get(symbol, 0):
                predicted[symbol] = following | predicted.get(symbol, 0)
                waiting += (((each, 0), following) for each in self._by_head[symbol])
        yield from kernel.items()
        for symbol, lookaheads in predicted.items():
            yield from (((each, 0), lookaheads) for each in self._by_head[symbol])

    def _state_with(self, kernel: Lookaheads) -> int:
        """Return the state that has these items, which is visited again if it gains a lookahead."""
        self._steps += len(kernel)
        state = self._numbers.setdefault(frozenset(kernel), len(self._kernels))
        if state == len(self._kernels):
            self._kernels.append(dict.fromkeys(kernel, 0))
        known = self._kernels[state]
        for item, lookaheads in kernel.items():
            if lookaheads & ~known[item] and state not in self._is_waiting:
                self._waiting.append(state)
                self._is_waiting.add(state)
            known[item] |= lookaheads
        return state

    def _row(self, state: int) -> Row | None:
        """Return what a state does, or None if it has two actions for one terminal."""
        shifts, gotos = (defaultdict[int, Lookaheads](dict) for _ in range(2))
        reductions, shifted, reduced = [], 0, 0
        for (number, read), lookaheads in self._closure(self._kernels[state]):
            body = self._productions[number].body
            if read == len(body):
                if reduced & lookaheads:
                    return None
                reductions.append((number, lookaheads))
                reduced |= lookaheads
            elif isinstance(symbol := body[read], range):
                shifted |= _bits(symbol)
                self._steps += len(symbol)
                for terminal in symbol:
                    shifts[terminal][number, read + 1] = lookaheads
            else:
                gotos[symbol][number, read + 1] = lookaheads
            if self._steps > _MOST_STEPS:
                return None
        if shifted & reduced:
            return None
        return Row(
            {terminal: self._state_with(kernel) for terminal, kernel in shifts.items()},
            {symbol: self._state_with(kernel) for symbol, kernel in gotos.items()},
            reductions,
        )

    def table(self) -> list[Row] | None:
        rows: dict[int, Row] = {}
        self._state_with({(0, 0): 1 << END})
        while self._waiting:
            check_clock("proving the grammar unambiguous")
            state = self._waiting.popleft()
            self._is_waiting.remove(state)
            row = self._row(state)
            if row is None:
                return None
            rows[state] = row
        return [rows[state] for state in range(len(rows))]
