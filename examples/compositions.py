"""Compositions, as a new kind of object. Try `python compositions.py sample compositions 10`."""

from dataclasses import KW_ONLY, dataclass
from itertools import pairwise

import fairdraw as fd
from fairdraw.cli.main import main
from fairdraw.engine.grammars.rules import Builder, Grammar, Option, only
from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import Statistic, StatisticTable
from fairdraw.families.commands import FamilyCommand, number_option
from fairdraw.kinds.parts import PartsKind
from fairdraw.kinds.registry import registered
from fairdraw.methods.grammars.model import GrammarModel
from fairdraw.methods.grammars.token_rules import TokenRules
from fairdraw.runtime.memo import cached_property
from fairdraw.scenes import word_plot
from fairdraw.scenes.scene import Style

FIRST, MORE = range(2)  # A token for each unit: the first of its part, or a later one.
MEASURES = {"parts": lambda rows: (rows > 0).sum(1), "largest": lambda rows: rows.max(1, initial=0)}


class Composition(tuple):
    """Positive whole numbers in order."""


class CompositionKind(PartsKind):
    name, type = "composition", Composition
    statistics = StatisticTable(name, {key: Statistic(each) for key, each in MEASURES.items()})

    def styles(self):
        return {"parts": Style(word_plot.plot)}


@dataclass(frozen=True)
class Rules(TokenRules):
    smallest: int
    statistics = CompositionKind.statistics

    @cached_property
    def grammar(self):
        builder = Builder()
        whole, rest = builder.declare(), builder.declare()
        builder.define(rest, [Option(whole), Option(rest, only(MORE), size=1)])
        for _ in range(self.smallest - 1):
            rest = builder.choice([Option(rest, only(MORE), size=1)])
        builder.define(whole, [Option(), Option(rest, only(FIRST), size=1, gains={"parts": 1})])
        return Grammar(builder, whole)

    def entries(self, tokens):
        starts = [place for place, token in enumerate(tokens) if token == FIRST]
        return [end - start for start, end in pairwise([*starts, len(tokens)])]

    def tokens(self, row):
        return [token for part in row if part for token in [FIRST] + [MORE] * (part - 1)]


@dataclass(frozen=True, repr=False)
class Compositions(fd.Family):
    """The ways to write n as an ordered sum, with no part below `smallest`."""

    _: KW_ONLY
    smallest: int = 1
    _kind = registered(CompositionKind())

    def _problem(self):
        return Problem(GrammarModel(self.n, self._sizes, Rules(self.smallest)))

    def _broken_rule(self, candidate):
        return next((f"it has the part {part}" for part in candidate if part < self.smallest), None)


class Command(FamilyCommand):
    name, family, kind = "compositions", Compositions, "composition"
    options = (number_option("smallest", "K", "No part is below K."),)


if __name__ == "__main__":
    main()
