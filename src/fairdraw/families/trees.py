"""The trees of a grammar."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from fairdraw.engine.grammars.rules import Symmetry
from fairdraw.engine.problem import Problem
from fairdraw.families.commands import FamilyCommand, Option, Options
from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_by_name, parse_number
from fairdraw.inputs.rules import grammar_in, names_from
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.trees import FamilyTrees, NamedTrees
from fairdraw.methods.grammars.trees import TreeModel, TreeRules
from fairdraw.objects.tree import Name, Tree, names_in, preorder
from fairdraw.runtime.arguments import as_list, brief, whole_number
from fairdraw.runtime.memo import cached_property

_LARGEST_LABEL = 10**6


@dataclass(frozen=True, repr=False)
class Trees(Family[Tree]):
    """The trees of size n that a grammar derives. With a `range`, those of all its sizes.

    n may be None for every size, if there are finitely many trees.
    The grammar has one rule a line, and the first is the start. A name with no rule is a label.
    One child of a label may be repeated by `*`, `+`, `?`, `{2}`, `{2,5}` or `{2,}`. If it is the
    only child, the copies may be `unordered`, `cyclic` or `distinct`. Each node has size 1, unless
    `sizes` gives its label another. The statistics are the number of nodes of each label, and
    `height`.

    `names=True` gives the nodes of size 1 the names 1 to n, each once, and a sequence of n strs or
    ints gives them those. These are the labelled structures of the literature.

    >>> import fairdraw as fd
    >>> motzkin = fd.Trees(5, "tree = leaf | unary(tree) | binary(tree, tree)")
    >>> motzkin.count(), motzkin.count_by("binary"), "unary(leaf)" in motzkin
    (9, {0: 1, 1: 6, 2: 2}, False)
    >>> fd.Trees(8, "tree = node(unordered tree*)").counts()
    [0, 1, 1, 2, 4, 9, 20, 48, 115]
    >>> fd.Trees(4, "tree = node(unordered tree*)", names=True).count()
    64
    """

    n: Any
    grammar: str
    _: KW_ONLY
    sizes: Mapping[str, int] | None = field(default=None, hash=False)
    names: bool | Sequence[Name] = False

    _takes_a_range = True

    def __post_init__(self) -> None:
        if not isinstance(given := {} if self.sizes is None else self.sizes, Mapping):
            raise TypeError(f"sizes must map labels to their sizes, not {brief(given)}")
        sizes = {label: whole_number(f"the size of {label}", n, 0) for label, n in given.items()}
        if max(sizes.values(), default=0) > _LARGEST_LABEL:
            raise ValueError(f"a label may have a size of {_LARGEST_LABEL:,}")
        self._set(sizes=sizes or None, names=_checked_names(self.names))
        if self.names is not False:
            self._fit_the_names()
        self._rules.grammar  # noqa: B018 - A mistake in the rules is reported at once.
        if self.n is None:
            if (largest := self._rules.grammar.largest_size()) is None:
                are = "may be" if self._rules.grammar.has_group(Symmetry.DISTINCT) else "are"
                raise ValueError(f"there {are} infinitely many trees, so give a size or a range")
            self._set(n=range(largest + 1))
        super().__post_init__()

    def _fit_the_names(self) -> None:
        for label, size in (self.sizes or {}).items():
            if size > 1:
                raise ValueError(f"with names each size is 0 or 1, but {label} has the size {size}")
        if self.n is None and isinstance(self.names, tuple):
            self._set(n=len(self.names))
        if self.n is None or isinstance(self.n, range):
            raise ValueError("trees with names need one size, which is their number of names")
        if isinstance(self.names, tuple) and len(self.names) != whole_number("n", self.n, 0):
            raise ValueError(f"there are {len(self.names):,} names, but n is {brief(self.n)}")

    def _at_size(self, n: int) -> "Trees":
        names = self.names if isinstance(self.names, bool) else self.names[:n]
        return replace(self, n=n, names=names)

    @cached_property
    def _rules(self) -> TreeRules:
        return TreeRules(self.grammar, tuple((self.sizes or {}).items()), self.names is not False)

    @cached_property
    def _kind(self) -> FamilyTrees:
        labels = tuple(self._rules.shapes.labels)
        if self.names is False:
            return FamilyTrees(labels, self._rules)
        names = range(1, self.n + 1) if self.names is True else self.names
        return NamedTrees(labels, self._rules, names)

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
            row = self._kind.row(candidate) if self._needs_a_row else None
        except ValueError as error:
            return str(error)
        if reason := self._misplaced_name(candidate):
            return reason
        if row is not None and not self._rules.sorted_row(row)[1]:
            return "a node has two equal children, which must be distinct"
        return None

    @property
    def _needs_a_row(self) -> bool:
        return self._rules.is_named or self._rules.grammar.has_group(Symmetry.DISTINCT)

    def _misplaced_name(self, candidate: Tree) -> str | None:
        names, seen = names_in(candidate), set[Name | None]()
        if not self._rules.is_named:
            return "it has names, and the family has none" if names else None
        for number, (label, name) in enumerate(zip_longest(preorder(candidate)[0], names), 1):
            if name is None and self._rules.size_of[label]:
                return f"node {number} has no name"
            if name is not None and not self._rules.size_of[label]:
                return f"node {number} has a name, but {label} has the size 0"
            if name is not None and name in seen:
                return f"the name {brief(name)} is repeated"
            seen.add(name)
        return None

    def _shown_size(self) -> str:
        return f"{brief(self.n)}, {shown_grammar(self.grammar)}"


def _checked_names(given: Any) -> bool | tuple[Name, ...]:
    if given is None or isinstance(given, bool | np.bool_):
        return bool(given)
    if isinstance(given, str | set | frozenset):
        raise TypeError(f"names must be True or a sequence of names, not {brief(given)}")
    names = given.tolist() if hasattr(given, "tolist") else as_list("names", given)
    seen: set[str] = set()
    for name in names:
        if isinstance(name, bool) or not isinstance(name, Name) or name == "":
            raise TypeError(f"a name is an int or a str that is not empty, not {brief(name)}")
        if str(name) in seen:  # Newick writes 1 and "1" alike.
            raise ValueError(f"the name {brief(name)} is given twice")
        seen.add(str(name))
    return tuple(names)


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
        Option(
            "names",
            "NAMES",
            "A list such as ape,cat, a file of one a line, or numbers.",
            names_from,
        ),
    )

    def build(self, size: Any, options: Options) -> Trees:
        if "grammar" not in options:
            raise ValueError("trees need --grammar, with rules or the name of a file")
        return Trees(size, **options)

    def size_to_check(self, kind: Kind, member: Tree, options: Options) -> Any:
        names = options.get("names", False)
        if names is True:
            return sum(map(bool, names_in(member) or preorder(member)[0]))
        return len(names) if names else super().size_to_check(kind, member, options)

    def is_meant_by(self, options: Options) -> bool:
        return "grammar" in options and not is_of_strings(options["grammar"])
