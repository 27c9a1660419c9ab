"""The short way from a grammar to a family: say what a member's tokens are."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from fairdraw.engine.grammars.order import Decision, DerivationCodec
from fairdraw.engine.grammars.rules import PADDING
from fairdraw.methods.grammars.model import GrammarRules
from fairdraw.methods.grammars.parsing import LRParser
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


class TokenRules(GrammarRules):
    """Rules with no multiset, whose tokens can be parsed from the left. A row has n entries."""

    @abstractmethod
    def entries(self, tokens: list[int]) -> Sequence[int]:
        """Return the start of the row that some tokens stand for. The rest of it is zeros."""

    @abstractmethod
    def tokens(self, row: list[int]) -> Sequence[int]: ...

    @cached_property
    def _parser(self) -> LRParser:
        parser = LRParser.of(self.grammar, {})
        if parser is None:
            raise ValueError("ranks need a grammar whose tokens have an LALR(1) table")
        return parser

    def _choices(self, row: Array) -> Iterator[Decision]:
        return self._parser.choices(self.tokens(row.tolist()))

    def codec(self, n: int) -> DerivationCodec:
        def decode(lines: Array) -> Array:
            rows = np.zeros((len(lines), n), np.int32)
            for row, line in zip(rows, lines, strict=True):
                entries = self.entries(line[line != PADDING].tolist())
                row[: len(entries)] = entries
            return rows

        return DerivationCodec(n, decode, self._choices)
