"""The rules of a family of strings, whose tokens are the places of characters in an alphabet."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from fairdraw.engine.grammars.order import Decision, DerivationCodec
from fairdraw.engine.grammars.rules import (
    EMPTY,
    PADDING,
    Builder,
    Choice,
    Grammar,
    Option,
    children,
    only,
    require_members,
)
from fairdraw.engine.statistic import Statistic, StatisticTable
from fairdraw.methods.grammars.model import GrammarRules
from fairdraw.methods.grammars.parsing import AllParses, Literal, LRParser
from fairdraw.methods.grammars.regular import RegularGrammar
from fairdraw.methods.grammars.text import (
    OF_STRINGS,
    Rule,
    is_meant_as_optional,
    read_rules,
    repeats,
    unquoted,
)
from fairdraw.methods.words.characters import (
    CharacterSets,
    alphabet_of,
    code_point_of,
    cuts_of,
    place_of,
    runs_matching,
    statistics_of,
)
from fairdraw.methods.words.patterns import character_class
from fairdraw.runtime import budget
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True)
class StringRules(GrammarRules):
    text: str
    given_alphabet: str | None
    counted: CharacterSets

    @cached_property
    def _written(self) -> dict[str, Rule]:
        return read_rules(self.text, OF_STRINGS)

    @cached_property
    def alphabet(self) -> str:
        named = set[range]()
        for title, alternatives in self._written.values():
            for token in (t for each in alternatives for t in each.scan_values(bool)):
                if token.type == "TEXT":
                    named.update(map(code_point_of, unquoted(token, title)))
                elif token.type == "CLASS" and is_meant_as_optional(token, self._written):
                    raise ValueError(
                        f"{title} has {token}, but square brackets hold a class of characters; "
                        f"for an optional part, write ({token[1:-1].strip()})?"
                    )
                elif token.type == "CLASS":
                    named.update(character_class(token, title)[1])
        return alphabet_of(self.given_alphabet, named)

    @cached_property
    def statistics(self) -> StatisticTable:
        table = statistics_of(self.counted, self.alphabet)
        for name in self.counted_rules:
            table[name] = Statistic(partial(self._uses, name), is_on_request=True)
        return table

    @cached_property
    def counted_rules(self) -> list[str]:
        """The rules that are statistics: all but those whose names count characters."""
        return [name for name in self._written if name not in dict(self.counted)]

    def _uses(self, rule: str, rows: Array) -> Array:
        """Count how often a rule is used in the parse of each row."""
        found = np.zeros(len(rows), np.int64)
        for place, row in enumerate(rows):
            choices: Iterator[Any] = self.choices(row)
            next(choices)  # The size.
            waiting = [self.grammar.start]
            while waiting:
                if (number := waiting.pop()) == EMPTY:
                    continue
                node, decision = self.grammar.nodes[number], next(choices)
                if isinstance(node, Choice):
                    option = node.options[decision[0]]
                    found[place] += option.gains.get(rule, 0)
                    waiting.append(option.child)
                else:
                    waiting += reversed(children(node))
        return found

    @cached_property
    def additive(self) -> frozenset[str]:
        return frozenset([*dict(self.counted), *self.counted_rules])

    @cached_property
    def _compiled(self) -> "_Compiler":
        return _Compiler(self._written, self.alphabet, self.counted)

    @property
    def grammar(self) -> Grammar:
        return self._compiled.grammar

    @cached_property
    def parser(self) -> LRParser | None:
        """A parser whose table proves the grammar unambiguous, by characters or by literals."""
        with budget.timed():
            parser = LRParser.of(self.grammar, {})
            if parser is None and self._compiled.literals:
                parser = LRParser.of(self.grammar, self._compiled.literals)
        return parser

    @cached_property
    def automaton(self) -> RegularGrammar | None:
        """The automaton of the strings, if no rule stands inside itself and it is not too large."""
        with budget.timed():
            return RegularGrammar.of(self.grammar, self.alphabet, self.counted)

    @property
    def is_proved_unambiguous(self) -> bool:
        return bool(self.parser or (self.automaton and not self.automaton.is_ambiguous))

    def choices(self, row: Array) -> Iterator[Decision]:
        """Return the choices of a derivation of a row, or raise ValueError if it has none."""
        tokens = row[row != PADDING].tolist()
        return self.parser.choices(tokens) if self.parser else self.parses(row).choices()

    def parses(self, row: Array) -> AllParses:
        return AllParses(self.grammar, row[row != PADDING].tolist())

    def violation(self, row: Array) -> str | None:
        if not self.parser and self.automaton:
            return self.automaton.violation(row.tolist())
        try:
            self.choices(row)
        except ValueError as error:
            return str(error)
        return None

    def codec(self, n: int) -> DerivationCodec:
        def decode(lines: Array) -> Array:
            if lines.shape[1] == n and (lines[:, -1:] != PADDING).all():
                return lines
            # As for a regular expression, the padding comes first.
            rows, is_written = np.full((len(lines), n), PADDING, np.int32), lines != PADDING
            rows[np.arange(n) >= n - is_written.sum(axis=1)[:, None]] = lines[is_written]
            return rows

        return DerivationCodec(n, decode, self.choices)


class _Compiler:
    """Turns each part of a rule into options, given the node of all that follows it."""

    def __init__(self, written: dict[str, Rule], alphabet: str, counted: CharacterSets) -> None:
        self._alphabet, self._counted = alphabet, counted
        self._cuts = sorted(cuts_of(counted, alphabet))
        self._classes: dict[str, list[range]] = {}
        self._outside_the_alphabet: str | None = None
        self.literals: dict[int, Literal] = {}  # By the node that follows the first character.
        self._builder = builder = Builder()
        self._rules: dict[str, int] = {}
        for name, rule in written.items():
            builder.rule = rule.title
            self._rules[name] = builder.declare()
        for name, rule in written.items():
            builder.rule = rule.title
            options = self._choice(rule.alternatives, EMPTY)
            if name not in dict(counted):
                options = [each._replace(gains={**each.gains, name: 1}) for each in options]
            builder.define(self._rules[name], options)
        try:
            require_members(builder, self._rules.values(), "derivations")
        except ValueError as error:
            if self._outside_the_alphabet and "no finite member" in str(error):
                raise ValueError(f"{error}: {self._outside_the_alphabet}") from None
            raise
        self.grammar = Grammar(builder, next(iter(self._rules.values())))

    def _choice(self, sequences: Sequence[Any], following: int) -> list[Option]:
        found = []
        for sequence in sequences:
            options = [Option(following)]
            for item in reversed(sequence.children):
                part, mark = item.children
                options = self._item(part, mark, self._node(options))
            found += options
        return found

    def _node(self, options: list[Option]) -> int:
        is_plain = len(options) == 1 and not options[0].tokens
        return options[0].child if is_plain else self._builder.choice(options)

    def _item(self, part: Any, mark: str | None, following: int) -> list[Option]:
        least, most = repeats(mark, self._builder.rule) if mark else (1, 1)
        options = stop = [Option(following)]
        if most is None:
            loop = self._builder.declare()
            self._builder.define(loop, stop + self._once(part, loop))
            options = [Option(loop)]
        else:
            for _ in range(most - least):
                options = stop + self._once(part, self._node(options))
        for _ in range(least):
            rest = self._node(options)
            options = self._once(part, rest)
            if options == [Option(rest)]:  # The part is empty text, and so are its other copies.
                break
        return options

    def _once(self, part: Any, following: int) -> list[Option]:
        title = self._builder.rule
        match getattr(part, "type", None):
            case "NAME" if part not in self._rules:
                raise ValueError(
                    f'{title} names {part}, which has no rule; text needs quotes: "{part}"'
                )
            case "NAME":
                return [Option(self._builder.product(self._rules[part], following))]
            case "CLASS":
                return self._any_of(self._runs_of(part), following)
            case "TEXT":
                return self._literal(part, following)
        return self._choice(part.children, following)

    def _runs_of(self, written: str) -> list[range]:
        if written not in self._classes:
            pattern, _ = character_class(written, self._builder.rule)
            self._classes[written] = runs_matching(pattern, self._alphabet)
        if not self._classes[written]:
            self._outside_the_alphabet = f"the alphabet has no character of {written}"
        return self._classes[written]

    def _literal(self, written: str, following: int) -> list[Option]:
        places = []
        for character in unquoted(written, self._builder.rule):
            place = place_of(character, self._alphabet)
            if place is None:
                self._outside_the_alphabet = f"the alphabet lacks {character!r}"
                return []
            places.append(place)
        options = [Option(following)]
        for place in reversed(places):
            options = self._any_of([only(place)], self._node(options))
        if len(places) > 1:
            self.literals[options[0].child] = Literal(tuple(places), following)
        return options

    def _any_of(self, runs: list[range], following: int) -> list[Option]:
        """Return an option for each part of these runs in which the statistics all gain alike."""
        options = []
        for run in runs:
            inside = self._cuts[bisect(self._cuts, run.start) : bisect(self._cuts, run.stop - 1)]
            for start, stop in pairwise([run.start, *inside, run.stop]):
                first = self._alphabet[start]
                gains = {name: 1 for name, members in self._counted if first in members}
                options.append(Option(following, range(start, stop), 1, gains))
        return options
