"""A family of trees as a grammar, whose tokens are the shapes of the nodes in preorder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any, cast

import numpy as np

from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.order import Decision, DerivationCodec
from fairdraw.engine.grammars.rules import (
    EMPTY,
    PADDING,
    Builder,
    Grammar,
    Option,
    only,
    require_members,
)
from fairdraw.engine.model import Restated, Support
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable
from fairdraw.engine.values import Values
from fairdraw.errors import TooLargeError
from fairdraw.methods.grammars import tree_kernels
from fairdraw.methods.grammars.model import GrammarModel, GrammarRules
from fairdraw.methods.grammars.tree_kernels import END_OF_A_REPEAT
from fairdraw.methods.grammars.tree_rules import Repeat, Shape, Shapes
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property


def _with_label(place: int, labels: int, rows: Array) -> Array:
    return ((rows % labels == place) & (rows != PADDING)).sum(axis=1)


def statistics_of(labels: Sequence[str]) -> StatisticTable:
    rows = {
        label: Statistic(partial(_with_label, i, len(labels))) for i, label in enumerate(labels)
    }
    height = Statistic(partial(_heights, len(labels)))
    return StatisticTable("tree of this family", rows | {"height": height})


def _heights(labels: int, rows: Array) -> Array:
    return tree_kernels.heights(np.ascontiguousarray(rows), labels)


@dataclass(frozen=True)
class TreeRules(GrammarRules):
    text: str
    label_sizes: tuple[tuple[str, int], ...]

    @cached_property
    def shapes(self) -> Shapes:
        (shapes := Shapes(self.text)).require_labels(dict(self.label_sizes))
        return shapes

    @cached_property
    def size_of(self) -> dict[str, int]:
        return dict.fromkeys(self.shapes.labels, 1) | dict(self.label_sizes)

    @cached_property
    def statistics(self) -> StatisticTable:
        return statistics_of(self.shapes.labels)

    @cached_property
    def grammar(self) -> Grammar:
        builder, nodes = Builder(), {}
        for name, builder.rule in self.shapes.titles.items():
            nodes[name] = builder.declare()
        self._define(builder, nodes, nodes)
        require_members(builder, nodes.values(), "trees")
        return Grammar(builder, next(iter(nodes.values())))

    def up_to_height(self, height: int) -> Grammar:
        """Return the grammar with a copy of each rule for each height."""
        builder = Builder()
        builder.rule = f"a height of {height:,}"
        nodes = dict.fromkeys(self.shapes.by_rule, builder.choice([]))
        for _ in range(height + 1):
            lower, nodes = nodes, {name: builder.choice([]) for name in nodes}
            self._define(builder, nodes, lower)
        return Grammar(builder, next(iter(nodes.values())))

    def _define(self, builder: Builder, nodes: dict[str, int], lower: dict[str, int]) -> None:
        tokens = iter(range(1, len(self._by_token)))
        for name, shapes in self.shapes.by_rule.items():
            builder.rule = self.shapes.titles[name] if nodes is lower else builder.rule
            options = [
                Option(
                    _children(builder, s, lower),
                    only(next(tokens)),
                    self.size_of[s.label],
                    {s.label: 1},
                )
                for s in shapes
            ]
            builder.define(nodes[name], options)

    @cached_property
    def _by_token(self) -> Array:
        """The table of `tree_kernels.decode`."""
        lines = [(0, 0, 0)]
        for label, children, repeat in (s for each in self.shapes.by_rule.values() for s in each):
            following = len(children) - (repeat.place + 1 if repeat else 0)
            kind = 1 + repeat.is_unordered if repeat else 0
            lines.append((self.shapes.labels.index(label), following, kind))
        return np.array(lines, np.int32)

    def width(self, n: int) -> int:
        """Bound the nodes of a tree whose size is at most n."""
        return max(1, self.grammar.most(" nodes", lambda option: bool(option.gains), n))

    def codec(self, n: int) -> DerivationCodec:
        width, labels = self.width(n), len(self.shapes.labels)

        def decode(lines: Array) -> Array:
            if width * labels >= 2**30:
                raise TooLargeError("the nodes of a tree times its labels must be below 2**30")
            rows = np.full((len(lines), width), PADDING, np.int32)
            unordered = np.zeros(rows.shape, bool)
            tree_kernels.decode(lines, rows, unordered, self._by_token, labels)
            if unordered.any():
                tree_kernels.sort_children(rows, unordered, labels)
            return rows

        return DerivationCodec(width, decode, self._choices)

    def sorted_row(self, row: Array) -> Array:
        """Return a tree's row with its unordered children in order, if the rules derive it."""
        shapes = (self.shapes.by_rule[rule][place] for rule, place in self._assigned(row)[0])
        unordered = np.array([[bool(s.repeat and s.repeat.is_unordered) for s in shapes]])
        if unordered.any():
            tree_kernels.sort_children(
                (row := row.copy())[None], unordered, len(self.shapes.labels)
            )
        return row

    def _assigned(self, row: Array) -> tuple[list[tuple[str, int]], list[int]]:
        degrees, places = np.divmod(row[row != PADDING], len(self.shapes.labels))
        labels = [self.shapes.labels[place] for place in places.tolist()]
        return self.shapes.assigned(labels, degrees.tolist()), degrees.tolist()

    def _choices(self, row: Array) -> Iterator[Decision]:
        assigned, degrees = self._assigned(row)
        shapes = [self.shapes.by_rule[rule][place] for rule, place in assigned]
        firsts = accumulate(map(len, self.shapes.by_rule.values()), initial=1)
        first_tokens = dict(zip(self.shapes.by_rule, firsts, strict=False))
        sizes, finished = [0] * len(shapes), list[int]()
        children: list[list[int]] = [[] for _ in shapes]
        for node in reversed(range(len(shapes))):
            children[node] = [finished.pop() for _ in range(degrees[node])]
            sizes[node] = self.size_of[shapes[node].label] + sum(sizes[c] for c in children[node])
            finished.append(node)
        yield sizes[0]
        waiting: list[Any] = [_Subtree(0)]
        while waiting:
            if not isinstance(node := waiting.pop(), _Subtree):
                yield node
                continue
            rule, place = assigned[node]
            yield place, first_tokens[rule] + place
            subtrees = [(_Subtree(child), sizes[child]) for child in children[node]]
            waiting += reversed(list(_choices_among(shapes[node], subtrees)))


class _Subtree(int):
    """Stands among the choices for those of the subtree at this node."""


def _children(builder: Builder, shape: Shape, nodes: dict[str, int]) -> int:
    following = EMPTY
    for place, name in reversed(list(enumerate(shape.children))):
        is_repeated = shape.repeat and shape.repeat.place == place
        own = (
            _repeated(builder, nodes[name], cast(Repeat, shape.repeat))
            if is_repeated
            else nodes[name]
        )
        following = builder.product(own, following)
    return following


def _repeated(builder: Builder, child: int, repeat: Repeat) -> int:
    end = Option(tokens=only(END_OF_A_REPEAT))
    if repeat.is_unordered:
        return builder.multiset(child, repeat.least, repeat.most, builder.choice([end]))
    if repeat.most is None:
        rest = builder.declare()
        builder.define(rest, [end, Option(builder.product(child, rest))])
    else:
        rest = builder.choice([end])
    for taken in reversed(range(repeat.least if repeat.most is None else repeat.most)):
        more = Option(builder.product(child, rest))
        rest = builder.choice([end, more] if taken >= repeat.least else [more])
    return rest


def _choices_among(shape: Shape, subtrees: list[tuple[_Subtree, int]]) -> Iterator[Any]:
    """Yield the choices of the nodes that `_children` made, for children with these sizes."""
    repeat, copies = shape.repeat, len(subtrees) - len(shape.children) + 1
    for place in range(len(shape.children)):
        taken = copies if repeat and repeat.place == place else 1
        own, subtrees = subtrees[:taken], subtrees[taken:]
        if place < len(shape.children) - 1:
            yield sum(size for _, size in own)
        if not (repeat and repeat.place == place):
            yield own[0][0]
        elif repeat.is_unordered:
            yield [size for _, size in own]
            yield from (subtree for subtree, _ in own)
        else:
            for earlier, (subtree, size) in enumerate(own):
                yield from ((int(earlier >= repeat.least), None), size, subtree)
            yield 0, END_OF_A_REPEAT


@dataclass(frozen=True)
class TreeModel(GrammarModel):
    rules: TreeRules
    max_height: int | None = None

    def support(self, statistic: str) -> Support:
        if statistic != "height":
            return super().support(statistic)
        highest = self.rules.width(self.n) - 1
        span = Values(0, highest if self.max_height is None else min(highest, self.max_height))
        return Support(span, at_most=lambda most: Restated(replace(self, max_height=most), {}))

    @cached_property
    def _bounded(self) -> Grammar:
        return self.rules.up_to_height(cast(int, self.max_height))

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> list[Derivations]:
        found = self._derivations(statistics)
        return [found if self.max_height is None else replace(found, grammar=self._bounded)]
