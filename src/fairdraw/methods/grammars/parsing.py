"""Find the derivations of a string of tokens, as the choices that a `DerivationCodec` gives."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple, Self

from fairdraw.engine.grammars.order import Decision
from fairdraw.engine.grammars.rules import EMPTY, Choice, Grammar, Option, Product, children
from fairdraw.methods.grammars.lalr import END, Production, Row, lalr_table
from fairdraw.runtime import budget, prices, progress
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.refusals import require_within

_WHOLE = -1  # The head of the production that is the whole string.
_SHIFTED = -1  # Stands for the production of a terminal.


class Literal(NamedTuple):
    """Quoted text of several characters, as their tokens, and the node that follows it."""

    tokens: tuple[int, ...]
    following: int


class _Terminals:
    """Numbers the runs of tokens that no option tells apart, and then some whole literals."""

    def __init__(self, grammar: Grammar, literals: Mapping[int, Literal]) -> None:
        """Take each literal by the node that follows its first token."""
        self._literals = literals
        self.nodes = self._outside_literals(grammar)
        self._single = {
            option.tokens
            for i in self.nodes
            if isinstance(node := grammar.nodes[i], Choice)
            for option in node.options
            if option.tokens and option.child not in literals
        }
        self._cuts = sorted({-1, *(end for run in self._single for end in (run.start, run.stop))})
        texts = sorted({literal.tokens for literal in literals.values()})
        self._numbers = {text: number for number, text in enumerate(texts, len(self._cuts) + 1)}
        self._lengths = sorted(set(map(len, texts)))
        self._openers = {text[0] for text in texts}

    def _outside_literals(self, grammar: Grammar) -> list[int]:
        inside = set[int]()
        for node, literal in self._literals.items():
            while node != literal.following:
                inside.add(node)
                node = children(grammar.nodes[node])[0]
        return [i for i in grammar.bottom_up if i not in inside]

    def are_prefix_free(self) -> bool:
        """Tell whether no terminal starts another, so that a string splits into them in one way."""
        if any(later[: len(text)] == text for text, later in pairwise(self._numbers)):
            return False
        return not any(first in run for first in self._openers for run in self._single)

    def symbols(self, option: Option) -> tuple[int | range, ...]:
        child, terminals = option.child, []
        if option.tokens and child in self._literals:
            text, child = self._literals[child]
            terminals.append(range(self._numbers[text], self._numbers[text] + 1))
        elif option.tokens:
            first, last = (bisect(self._cuts, option.tokens[end]) for end in (0, -1))
            terminals.append(range(first, last + 1))
        return (*terminals,) if child == EMPTY else (*terminals, child)

    def next_in(self, tokens: Sequence[int], position: int) -> tuple[int, int]:
        """Return the terminal that starts at a position, and its length."""
        if position == len(tokens):
            return END, 0
        if tokens[position] in self._openers:
            for length in self._lengths:
                if number := self._numbers.get(tuple(tokens[position : position + length])):
                    return number, length
        return bisect(self._cuts, tokens[position]), 1


class _Parse(NamedTuple):
    """A derivation from one production, with those of the nonterminals in its body."""

    production: int
    size: int  # For a terminal, that of the tokens after its first.
    parts: tuple["_Parse", ...]


class LRParser:
    """A parser whose LALR(1) table has no conflict, which proves that each string has one parse."""

    def __init__(
        self,
        terminals: _Terminals,
        productions: list[Production],
        options: list[tuple[int, int] | None],
        table: list[Row],
    ) -> None:
        self._terminals, self._productions, self._table = terminals, productions, table
        self._options = options  # For each production but a product, its option's place and size.

    @classmethod
    def of(cls, grammar: Grammar, literals: Mapping[int, Literal]) -> Self | None:
        """Try for a table in which these literals are terminals, as well as single tokens."""
        terminals = _Terminals(grammar, literals)
        if not terminals.are_prefix_free():
            return None
        productions = [Production(_WHOLE, (grammar.start,)), Production(EMPTY, ())]
        options: list[tuple[int, int] | None] = [None, None]
        for i in terminals.nodes:
            node = grammar.nodes[i]
            if isinstance(node, Product):
                productions.append(Production(i, node))
                options.append(None)
            elif isinstance(node, Choice):
                for place, option in enumerate(node.options):
                    if grammar.is_productive[option.child]:
                        productions.append(Production(i, terminals.symbols(option)))
                        options.append((place, option.size))
        table = lalr_table(productions)
        return None if table is None else cls(terminals, productions, options, table)

    def _parsed(self, tokens: Sequence[int]) -> _Parse:
        states, parses, position = [0], list[_Parse](), 0
        terminal, length = self._terminals.next_in(tokens, position)
        while True:
            row = self._table[states[-1]]
            if terminal in row.shifts:
                states.append(row.shifts[terminal])
                parses.append(_Parse(_SHIFTED, length - 1, ()))
                position += length
                terminal, length = self._terminals.next_in(tokens, position)
                continue
            ending = [number for number, bits in row.reductions if bits >> terminal & 1]
            if not ending and terminal == END:
                raise ValueError("it ends before the grammar does")
            if not ending:
                raise ValueError(f"the grammar allows no such character at position {position + 1}")
            head, body = self._productions[ending[0]]
            if head == _WHOLE:
                return parses[0]
            first = len(parses) - len(body)
            parts = tuple(parses[first:])
            _, own_size = self._options[ending[0]] or (0, 0)
            parses[first:] = [_Parse(ending[0], own_size + sum(part.size for part in parts), parts)]
            states[first + 1 :] = [self._table[states[first]].gotos[head]]

    def choices(self, tokens: Sequence[int]) -> Iterator[Decision]:
        """Return the choices of a string's derivation, or raise ValueError if it has none."""
        return self._walk(self._parsed(tokens), iter(tokens))

    def _walk(self, whole: _Parse, tokens: Iterator[int]) -> Iterator[Decision]:
        yield whole.size
        waiting = [whole]
        while waiting:
            production, _, parts = waiting.pop()
            option = self._options[production]
            if option is None:
                yield from (left.size for left in parts[:1])
            elif parts and parts[0].production == _SHIFTED:
                yield option[0], next(tokens)
                # Each later character of a literal is the only option of its node.
                yield from ((0, token) for token in islice(tokens, parts[0].size))
                parts = parts[1:]
            else:
                yield option[0], None
            waiting += reversed(parts)


def seconds_to_count_parses(grammar: Grammar, n: int) -> float:
    products = sum(isinstance(node, Product) for node in grammar.nodes)
    return (n + 1) ** 2 * (
        len(grammar.nodes) * prices.CALL + products * n * prices.PYTHON_STEP / 12
    )


class AllParses:
    """Counts the derivations of every substring from every node, by the CYK algorithm."""

    def __init__(self, grammar: Grammar, tokens: list[int]) -> None:
        self._grammar, self._tokens, n = grammar, tokens, len(tokens)
        cost = Cost(seconds_to_count_parses(grammar, n), 10 * n * n * len(grammar.nodes))
        require_within(
            budget.current_limits(), "parsing with a grammar that has no LALR(1) table", cost
        )
        # By node and start, the number of derivations that reach each end.
        self._ends = [[dict[int, int]() for _ in range(n + 2)] for _ in grammar.nodes]
        with progress.task("parsing", n + 1) as advance:
            for start in range(n, -1, -1):
                self._ends[EMPTY][start][start] = 1
                for end in range(start, n + 1):
                    for i in grammar.order:
                        if ways := sum(ways for ways, _ in self._branches(i, start, end)):
                            self._ends[i][start][end] = ways
                advance(1)
        self.total = self._ends[grammar.start][0].get(n, 0)

    def _branches(self, i: int, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Yield the derivations that begin with each option, or that split at each place."""
        node = self._grammar.nodes[i]
        if isinstance(node, Product):
            rights = self._ends[node.right]
            for middle, ways in self._ends[node.left][start].items():
                yield ways * rights[middle].get(end, 0), middle
        elif isinstance(node, Choice):
            for place, option in enumerate(node.options):
                ways = self._ends[option.child][start + option.size].get(end, 0)
                if ways and (not option.size or self._tokens[start] in option.tokens):
                    yield ways, place

    def choices(self) -> Iterator[Decision]:
        if not self.total:
            raise ValueError("the grammar does not derive it")
        return self._walk()

    def _walk(self) -> Iterator[Decision]:
        yield len(self._tokens)
        waiting = [(self._grammar.start, 0, len(self._tokens))]
        while waiting:
            i, start, end = waiting.pop()
            chosen = next((each for ways, each in self._branches(i, start, end) if ways), 0)
            if isinstance(node := self._grammar.nodes[i], Product):
                yield chosen - start
                waiting += [(node.right, chosen, end), (node.left, start, chosen)]
            elif isinstance(node, Choice) and i != EMPTY:
                option = node.options[chosen]
                yield chosen, self._tokens[start] if option.size else None
                waiting.append((option.child, start + option.size, end))
