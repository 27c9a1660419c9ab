"""A family of one's own."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, cast

from fairdraw.engine.problem import Problem
from fairdraw.families.commands import FamilyCommand, Option, Options
from fairdraw.families.family import Family
from fairdraw.inputs.rules import arguments_of_words
from fairdraw.kinds.alphabet import Alphabet
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.spelled import SpelledWords
from fairdraw.measures.selection import measure, name_of
from fairdraw.methods.steps.rules import BLANK, Rules
from fairdraw.methods.words.model import WordModel
from fairdraw.methods.words.padding import padded_rules
from fairdraw.objects.word import Word
from fairdraw.runtime.arguments import brief, is_hashable
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


@dataclass(frozen=True, repr=False)
class Words(Family[Word]):
    """The words of n letters that `moves` spells from the state `start`.

    `moves(state)` gives pairs of a letter and the next state, and is called once for each distinct
    state. Letters and states are any hashable values. `end` is the state in which a word must end,
    a `set` of such states, or a function that says whether a state will do; with None, any will.
    `statistics` maps names to functions of a state and the letter that leaves it, whose ints or
    bools are summed over a word. Words are ranked in the order in which `moves` gives letters.

    n may be a `range`. Shorter words then come first, and their rows start with padding.

    >>> import fairdraw as fd
    >>> def moves(ones):
    ...     yield 0, 0
    ...     if ones < 2:
    ...         yield 1, ones + 1
    >>> no_111 = fd.Words(5, moves, start=0, statistics={"ones": lambda state, letter: letter})
    >>> no_111.count(), no_111.unrank(23), no_111.where(ones=3).count()
    (24, Word([1, 1, 0, 1, 1]), 7)
    """

    n: Any
    moves: Callable[[Any], Iterable[tuple[Any, Any]]]
    _: KW_ONLY
    start: Hashable
    end: Any = field(default=None, hash=False)
    statistics: Mapping[str, Callable[[Any, Any], int]] | None = field(default=None, hash=False)

    _takes_a_range = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.moves):
            raise TypeError(f"moves must be a function of a state, not {brief(self.moves)}")
        if not is_hashable(self.start):
            raise TypeError(
                f"the state {brief(self.start)} is not hashable, so it cannot be the start; "
                "use a tuple for a list, and a frozenset for a set"
            )
        if isinstance(self.end, set):
            self._set(end=set(self.end))
        elif not (callable(self.end) or is_hashable(self.end)):
            raise TypeError(
                "end must be a hashable state, a set of states or a function of a state, "
                f"not {brief(self.end)}"
            )
        given = {} if self.statistics is None else self.statistics
        if not isinstance(given, Mapping) or not all(
            isinstance(name, str) and name and callable(each) for name, each in given.items()
        ):
            raise TypeError(
                f"statistics must map names to functions of state and letter, not {brief(given)}"
            )
        self._set(statistics=dict(given) or None)

    @property
    def letters(self) -> tuple[Any, ...]:
        """The letters that the moves give: increasing if all are ints, and else as they appear.

        `sample_array` holds the letters themselves if all are ints that fit in an int32, and else
        their places here. With a range of lengths, the row of a shorter word starts with padding,
        which is -1 among places and -2**31 among ints.
        """
        return tuple(self._kind.letters)

    @cached_property
    def _kind(self) -> "_StepWords":
        return _StepWords(cast(WordModel, self._solver.problem.model), bool(self._sizes[1:]))

    @cached_property
    def _rules(self) -> Rules:
        end = self.end.__contains__ if isinstance(self.end, set) else self.end
        return Rules(self._sizes[-1], self.moves, self.start, end, self.statistics or {})

    def _problem(self) -> Problem:
        rules, sizes, gains = self._rules, self._sizes, self.statistics or {}
        if sizes[1:]:
            rules = padded_rules(sizes, BLANK, self.moves, self.start, rules.is_an_end, gains)
        # The moves may have been written for this n, so a smaller one is no family of its own.
        return Problem(WordModel(sizes[-1], rules), sizes_as="words of up to about {:,} letters")

    def _looser(self) -> Iterator[tuple[str, Any]]:
        return iter(())  # Each would have to be explored afresh.

    def _broken_rule(self, candidate: Word) -> str | None:
        return self._rules.violation(candidate)

    def _value_of(self, member: Word, statistic: str) -> float:
        if statistic in self._rules.names:
            return self._rules.total(statistic, member)
        return measure(member, statistic)[statistic]

    def __repr__(self) -> str:
        end = name_of(self.end) if callable(self.end) else brief(self.end)
        end = "" if self.end is None else f", end={end}"
        return f"Words({brief(self.n)}, {name_of(self.moves)}, start={brief(self.start)}{end})"


def _alphabet_of(model: WordModel) -> Alphabet:
    _, letters, codes, _, are_ints = model.rules.explored()
    padding = model.rules.padding()
    first = 0 if padding is None else 1
    return Alphabet(letters[first:], codes[first:] if are_ints else None, padding, model.n)


class _StepWords(SpelledWords):
    """Words whose letters are known only once their rules have been explored."""

    def __init__(self, model: WordModel, is_padded: bool) -> None:
        super().__init__(partial(_alphabet_of, model), model.statistics)
        self._rules, self.is_written_by_member = model.rules, is_padded

    def _holds_codes(self, given: Array) -> bool:
        # No row can have come from rules that are too large to explore.
        return self._rules.is_soon_explored()

    def row(self, member: Word) -> Array:
        return self.alphabet.padded(super().row(member))  # Its statistics follow the padding too.


class _Command(FamilyCommand):
    name, family, kind = "words", Words, "word"
    help = "N is the number of letters, or a range such as 8..16."
    takes_a_range = defines_statistics = has_negative_statistics = True
    options = (Option("rules", "FILE", "A Python file that defines moves and start."),)

    def build(self, size: int | range | None, options: Options) -> Words:
        if "rules" not in options:
            raise ValueError("words need --rules, a Python file that defines moves and start")
        if size is None or size == range(0):
            raise ValueError("words need a length, or a range of them from the smaller")
        longest = size if isinstance(size, int) else size[-1]
        return Words(size, **arguments_of_words(options["rules"], longest))

    def size_to_check(self, kind: Kind, member: Word, options: Options) -> int:
        return len(member)  # The rules may depend on it.

    def is_meant_by(self, options: Options) -> bool:
        return "rules" in options
