"""The strings of a regular expression or of a grammar."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any

from fairdraw.engine.automata.explorer import Run
from fairdraw.engine.automata.path_kernels import NEVER
from fairdraw.engine.grammars.rules import PADDING
from fairdraw.engine.model import SIZES_LOOKED_AHEAD, nearest_sizes
from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import StatisticTable
from fairdraw.families.commands import FamilyCommand, Option, Options
from fairdraw.families.family import Family
from fairdraw.families.trees import GRAMMAR, is_of_strings, shown_grammar
from fairdraw.families.written_values import parse_by_name
from fairdraw.kinds.alphabet import Alphabet
from fairdraw.kinds.spelled import SpelledStrings
from fairdraw.methods.grammars.model import GrammarModel
from fairdraw.methods.grammars.string_rules import StringRules
from fairdraw.methods.grammars.unproved import UnprovedModel
from fairdraw.methods.steps.rules import BLANK_CHARACTER, Rules
from fairdraw.methods.words.characters import (
    SURROGATES,
    CharacterSets,
    every_character,
    marks_of,
    statistics_of,
)
from fairdraw.methods.words.model import WordModel
from fairdraw.methods.words.padding import padded_rules
from fairdraw.methods.words.regex import Regex
from fairdraw.methods.words.subsets import MOST_STATES, SubsetAutomaton
from fairdraw.runtime import budget
from fairdraw.runtime.arguments import brief, flag
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True, repr=False)
class Strings(Family[str]):
    r"""The distinct strings of n characters that match a `regex`, or that a `grammar` derives.

    n may be a `range`, or None for every length if there are finitely many strings. A regex is read
    as `re.fullmatch` reads it. The alphabet is printable ASCII and any other character that the
    rules name, unless `alphabet` replaces it. `statistics` maps names to the characters that they
    count.

    A grammar has one rule a line, with quoted text, classes such as `[0-9]`, brackets and repeats.
    One in which a rule stands inside itself is counted and ranked only if fairdraw can prove it
    unambiguous, or `unambiguous` says so. In a grammar with no ambiguity each rule is a statistic,
    the number of times that it is used.

    >>> import fairdraw as fd
    >>> fd.Strings(None, r"\d{3}-\d{4}").count()
    10000000
    >>> list(fd.Strings(3, grammar='sum = "x" | "x+" sum | "(" sum ")"'))
    ['x+x', '(x)']
    """

    n: Any
    regex: str | re.Pattern[str] | None = None
    _: KW_ONLY
    grammar: str | None = None
    alphabet: Iterable[str] | None = None
    statistics: Mapping[str, Iterable[str]] | None = field(default=None, hash=False)
    unambiguous: bool = False

    _takes_a_range = True

    def __post_init__(self) -> None:
        if (self.regex is None) == (self.grammar is None):
            raise ValueError("strings need a regex or a grammar, and not both")
        if not isinstance(getattr(self.regex, "pattern", self.regex), str | None):
            raise TypeError(f"regex must be a str or a pattern of one, not {brief(self.regex)}")
        if not isinstance(given := self.statistics or {}, Mapping):
            raise TypeError(f"statistics must map names to characters, not {brief(given)}")
        self._set(
            alphabet=None if self.alphabet is None else _characters("alphabet", self.alphabet),
            statistics={str(name): _characters(name, each) for name, each in given.items()} or None,
            unambiguous=flag("unambiguous", self.unambiguous),
        )
        # A mistake in the rules is reported at once.
        self._automaton if self.grammar is None else self._rules.grammar  # noqa: B018
        if self.n is None:
            self._set(n=range(self._longest() + 1))
        super().__post_init__()

    def _longest(self) -> int:
        if self.grammar is None:
            rules = Rules(
                MOST_STATES + 1, self._automaton.moves, 0, self._automaton.is_an_end, {}, True
            )
            timing = rules.explored().timing
            if (longest := int(timing.latest[timing.to_an_end == 0].max(initial=0))) < NEVER:
                return longest
        elif (largest := self._rules.grammar.largest_size()) is not None:
            return largest
        raise ValueError("there are infinitely many strings, so give a length or a range of them")

    @property
    def _counted(self) -> CharacterSets:
        return tuple((name, frozenset(each)) for name, each in (self.statistics or {}).items())

    @property
    def _pattern(self) -> tuple[str, int]:
        given: Any = self.regex
        return (given, 0) if isinstance(given, str) else (given.pattern, given.flags)

    @cached_property
    def _automaton(self) -> Regex:
        return Regex(*self._pattern, self.alphabet, self._counted)  # type: ignore[arg-type]

    @cached_property
    def _rules(self) -> StringRules:
        return StringRules(self.grammar, self.alphabet, self._counted)  # type: ignore[arg-type]

    @property
    def letters(self) -> tuple[str, ...]:
        """The alphabet, in increasing order. `sample_array` holds places in this.

        The row of a string that is shorter than the longest length starts with -1s.
        """
        return tuple(self._kind.letters)

    @cached_property
    def _kind(self) -> SpelledStrings:
        characters = (self._automaton if self.grammar is None else self._rules).alphabet
        alphabet = partial(Alphabet, characters, None, PADDING, self._sizes[-1])
        if self.grammar is None:
            return SpelledStrings(alphabet, statistics_of(self._counted, characters))
        return SpelledStrings(alphabet, _WithRules(self._rules, self.unambiguous))

    def _problem(self) -> Problem:
        if self.grammar is None:
            return Problem(
                self._model_of(
                    self._automaton,
                    partial(_why_no_match, self._pattern, self._automaton, self._sizes),
                )
            )
        sizes, rules = self._sizes, self._rules
        if self.unambiguous or rules.is_proved_unambiguous:
            return Problem(GrammarModel(sizes[-1], sizes, rules))
        if rules.automaton:
            return Problem(
                self._model_of(rules.automaton, partial(_nearest, rules.automaton, sizes))
            )
        return Problem(UnprovedModel(sizes[-1], sizes, rules))

    def _model_of(
        self, automaton: SubsetAutomaton[Any], why_empty: Callable[[], str | None]
    ) -> WordModel:
        sizes, n = self._sizes, self._sizes[-1]
        gains = {
            name: partial(_is_marked, marks_of(members, automaton.alphabet))
            for name, members in self._counted
        }
        arguments: Any = automaton.moves, 0, automaton.is_an_end, gains, True
        rules = (
            padded_rules(sizes, BLANK_CHARACTER, *arguments) if sizes[1:] else Rules(n, *arguments)
        )
        return WordModel(n, rules, why_empty)

    def _looser(self) -> Any:
        return iter(())

    def _broken_rule(self, candidate: str) -> str | None:
        try:
            row = self._kind.row(candidate)
        except ValueError as error:
            return str(error)
        with budget.within(budget.current_limits()), budget.timed():
            if self.grammar is None:
                return self._automaton.violation(row.tolist())
            return self._rules.violation(row)

    def _shown_size(self) -> str:
        return brief(self.n) if self.regex is None else f"{brief(self.n)}, {brief(self.regex)}"

    def _shown_options(self) -> dict[str, str]:
        shown = {"grammar": shown_grammar(self.grammar)} if self.grammar else {}
        return super()._shown_options() | shown


class _WithRules(StatisticTable):
    """The statistics of a grammar, in which a rule is one only if each string has one parse."""

    def __init__(self, rules: StringRules, is_unambiguous: bool) -> None:
        super().__init__("string of this family", rules.statistics)
        self._rules, self._is_unambiguous = rules, is_unambiguous

    def standard_name(self, spelled: object) -> str:
        name = super().standard_name(spelled)
        if name not in self._rules.counted_rules or self._is_unambiguous:
            return name
        if not self._rules.is_proved_unambiguous:
            raise ValueError(
                f"the rule {name} is a statistic only if each string has one parse, which is not "
                "known of this grammar; if it is so, say unambiguous=True (--unambiguous)"
            )
        return name


def _nearest(automaton: SubsetAutomaton[Any], sizes: range) -> str | None:
    return nearest_sizes(automaton.lengths(sizes[-1] + SIZES_LOOKED_AHEAD), sizes)


def _why_no_match(pattern: tuple[str, int], regex: Regex, sizes: range) -> str | None:
    with_any_character = Regex(*pattern, every_character()).lengths(sizes[-1]) or ()
    if any(length in sizes for length in with_any_character):
        return (
            "every match needs a character outside the alphabet, which is printable ASCII and "
            "what the pattern names unless alphabet (--alphabet) is given"
        )
    return _nearest(regex, sizes)


def _is_marked(marks: Array, state: int, letters: Run) -> bool:
    return marks[letters.first]


def _characters(name: str, given: Any) -> str:
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(each, str) and len(each) == 1 for each in listed):
        raise TypeError(f"{name} must be a str or some single characters, not {brief(given)}")
    for half in (each for each in listed if ord(each) in SURROGATES):
        raise ValueError(f"{name} has {half!r}, a lone surrogate, which no file can hold")
    return "".join(sorted(set(listed)))


class _Command(FamilyCommand):
    name, family, kind = "strings", Strings, "string"
    help = "N is a length, a range such as 8..16, or any."
    takes_a_range = defines_statistics = True
    options = (
        Option("regex", "PATTERN", "A regular expression, as Python reads it."),
        GRAMMAR,
        Option("alphabet", "TEXT", "All the characters; printable ASCII by default."),
        Option(
            "characters",
            "NAME=TEXT",
            "A statistic that counts these characters.",
            partial(parse_by_name, "--characters", "NAME=TEXT"),
            repeats=True,
        ),
        Option("unambiguous", "", "Take it that each string has only one parse."),
    )

    def build(self, size: Any, options: Options) -> Strings:
        keywords = dict(options)
        return Strings(size, statistics=keywords.pop("characters", None), **keywords)

    def is_meant_by(self, options: Options) -> bool:
        return "regex" in options or is_of_strings(options.get("grammar", ""))
