"""The trees of a grammar."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from fairdraw.engine.problem import Problem
from fairdraw.families.commands import FamilyCommand, Option, Options
from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_by_name, parse_number
from fairdraw.inputs.rules import grammar_in
from fairdraw.kinds.trees import FamilyTrees
from fairdraw.methods.grammars.trees import TreeModel, TreeRules
from fairdraw.objects.tree import Tree, preorder
from fairdraw.runtime.arguments import brief, whole_number
from fairdraw.runtime.memo import cached_property

_LARGEST_LABEL = 10**6


@dataclass(frozen=True, repr=False)
class Trees(Family[Tree]):
    """The trees of size n that a grammar derives. With a `range`, those of all its sizes.

    n may be None for every size, if there are finitely many trees.
    The grammar has one rule a line, and the first is the start. A name with no rule is a label.
    One child of a label may be repeated by `*`, `+`, `?`, `{2}`, `{2,5}` or `{2,}`. If it is the
    only child, `unordered` makes the copies a multiset. Each node has size 1, unless `sizes` gives
    its label another. The statistics are the number of nodes of each label, and `height`.

    >>> import fairdraw as fd
    >>> motzkin = fd.Trees(5, "tree = leaf | unary(tree) | binary(tree, tree)")
    >>> motzkin.count(), motzkin.count_by("binary"), "unary(leaf)" in motzkin
    (9, {0: 1, 1: 6, 2: 2}, False)
    >>> fd.Trees(8, "tree = node(unordered tree*)").counts()
    [0, 1, 1, 2, 4, 9, 20, 48, 115]
    """

    n: Any
    grammar: str
    _: KW_ONLY
    sizes: Mapping[str, int] | None = field(default=None, hash=False)

    _takes_a_range = True

    def __post_init__(self) -> None:
        if not isinstance(given := {} if self.sizes is None else self.sizes, Mapping):
            raise TypeError(f"sizes must map labels to their sizes, not {brief(given)}")
        sizes = {label: whole_number(f"the size of {label}", n, 0) for label, n in given.items()}
        if max(sizes.values(), default=0) > _LARGEST_LABEL:
            raise ValueError(f"a label may have a size of {_LARGEST_LABEL:,}")
        self._set(sizes=sizes or None)
        self._rules.grammar  # noqa: B018 - A mistake in the rules is reported at once.
        if self.n is None:
            if (largest := self._rules.grammar.largest_size()) is None:
                raise ValueError("there are infinitely many trees, so give a size or a range")
            self._set(n=range(largest + 1))
        super().__post_init__()

    @cached_property
    def _rules(self) -> TreeRules:
        return TreeRules(self.grammar, tuple((self.sizes or {}).items()))

    @property
    def _kind(self) -> FamilyTrees:
        return FamilyTrees(tuple(self._rules.shapes.labels), self._rules)

    def _problem(self) -> Problem:
        return Problem(TreeModel(self._sizes[-1], self._sizes, self._rules))

    def _looser(self) -> Any:
        return iter(())

    def _wrong_size(self, candidate: Tree) -> str | None:
        size = sum(self._rules.size_of.get(label, 1) for label in preorder(candidate)[0])
        return None if size in self._sizes else f"it has size {size}, not {self._shown_sizes()}"

    def _broken_rule(self, candidate: Tree) -> str | None:
        try:
            self._rules.shapes.assigned(*preorder(candidate))
        except ValueError as error:
            return str(error)
        return None

    def _shown_size(self) -> str:
        return f"{brief(self.n)}, {shown_grammar(self.grammar)}"


def shown_grammar(text: str) -> str:
    """Return the repr of a grammar, cut short if it is long."""
    lines = "\n".join(filter(None, map(str.strip, text.splitlines())))
    return repr(lines if len(lines) <= 70 else f"{lines[:66]} ...")


def _label_sizes(texts: Sequence[str]) -> dict[str, int]:
    given = parse_by_name("--sizes", "LABEL=SIZE", texts)
    return {label: parse_number("a label's size", size) for label, size in given.items()}


GRAMMAR = Option("grammar", "RULES", "The rules, or a file of them.", grammar_in)


def is_of_strings(grammar: str) -> bool:
    """Tell whether a grammar has quotes or classes, as no grammar of trees does."""
    return bool(re.search(r"[\"'\[]", re.sub("#.*", "", grammar)))


class _Command(FamilyCommand):
    name, family, kind = "trees", Trees, "tree"
    help = "N is a size, a range such as 8..16, or any."
    takes_a_range = True
    options = (
        GRAMMAR,
        Option("sizes", "LABEL=SIZE", "A label whose size is not 1.", _label_sizes, repeats=True),
    )

    def build(self, size: Any, options: Options) -> Trees:
        if "grammar" not in options:
            raise ValueError("trees need --grammar, with rules or the name of a file")
        return Trees(size, **options)

    def is_meant_by(self, options: Options) -> bool:
        return "grammar" in options and not is_of_strings(options["grammar"])
