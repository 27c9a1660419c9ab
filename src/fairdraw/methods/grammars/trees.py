"""A family of trees as a grammar, whose tokens are the shapes of the nodes in preorder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any, Self, cast

import numpy as np

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.order import Decision, DerivationCodec
from fairdraw.engine.grammars.rules import (
    PADDING,
    Builder,
    Grammar,
    Option,
    Symmetry,
    only,
    require_members,
)
from fairdraw.engine.model import Restated, Superset, Support
from fairdraw.engine.statistic import Conditions, Statistic, StatisticTable
from fairdraw.engine.values import Values
from fairdraw.errors import TooLargeError
from fairdraw.methods.grammars import tree_kernels
from fairdraw.methods.grammars.model import GrammarModel, GrammarRules
from fairdraw.methods.grammars.tree_children import Subtree, add_children, choices_among
from fairdraw.methods.grammars.tree_rules import Shapes
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import cached_property

_TRIES_A_NODE = 1.1  # Each node may break a symmetry, so members grow rare exponentially.


def statistics_of(labels: Sequence[str], is_named: bool = False) -> StatisticTable:
    nodes = slice(None, None, 1 + is_named)

    def with_label(place: int, rows: Array) -> Array:
        entries = rows[:, nodes]
        return ((entries % len(labels) == place) & (entries != PADDING)).sum(axis=1)

    def heights(rows: Array) -> Array:
        return tree_kernels.heights(np.ascontiguousarray(rows[:, nodes]), len(labels))

    rows = {label: Statistic(partial(with_label, place)) for place, label in enumerate(labels)}
    return StatisticTable("tree of this family", rows | {"height": Statistic(heights)})


@dataclass(frozen=True)
class TreeRules(GrammarRules):
    """With names, a row has two entries for each node, of which the second is for its name."""

    text: str
    label_sizes: tuple[tuple[str, int], ...]
    is_named: bool = False
    # Symmetries that are left out, for a larger family: cycles are sequences, and sets multisets.
    relaxed: tuple[Symmetry, ...] = ()

    @cached_property
    def shapes(self) -> Shapes:
        shapes = Shapes(self.text, self.relaxed)
        shapes.require_labels(dict(self.label_sizes))
        return shapes

    @cached_property
    def size_of(self) -> dict[str, int]:
        return dict.fromkeys(self.shapes.labels, 1) | dict(self.label_sizes)

    @cached_property
    def statistics(self) -> StatisticTable:
        return statistics_of(self.shapes.labels, self.is_named)

    @cached_property
    def grammar(self) -> Grammar:
        builder, nodes = Builder(self.is_named), {}
        for name, builder.rule in self.shapes.titles.items():
            nodes[name] = builder.declare()
        self._define(builder, nodes, nodes)
        require_members(builder, nodes.values(), "trees")
        return Grammar(builder, next(iter(nodes.values())))

    def up_to_height(self, height: int) -> Grammar:
        """Return the grammar with a copy of each rule for each height."""
        builder = Builder(self.is_named)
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
                    add_children(builder, s, lower),
                    only(next(tokens)),
                    self.size_of[s.label],
                    {s.label: 1},
                )
                for s in shapes
            ]
            builder.define(nodes[name], options)

    @cached_property
    def _by_token(self) -> Array:
        """The table of `tree_kernels.decode`, followed by each symmetry and each size."""
        lines = [(0, 0, False, 0, 0)]
        for label, children, repeat in (s for each in self.shapes.by_rule.values() for s in each):
            following = len(children) - (repeat.place + 1 if repeat else 0)
            symmetry = (repeat and repeat.symmetry) or 0
            place = self.shapes.labels.index(label)
            lines.append((place, following, bool(repeat), symmetry, self.size_of[label]))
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
            tokens, first_name = np.zeros_like(rows), lines.shape[1] - n * self.is_named
            derivations = np.ascontiguousarray(lines[:, :first_name])
            tree_kernels.decode(derivations, rows, tokens, self._by_token, labels)
            names = np.full((len(rows), width * self.is_named), PADDING, np.int32)
            if self.is_named:
                names[self._by_token[:, 4].take(tokens) > 0] = lines[:, first_name:].ravel()
            return self._in_order(rows, names, self._by_token[:, 3].take(tokens))[0]

        return DerivationCodec(width * (1 + self.is_named), decode, self._choices)

    def _in_order(self, entries: Array, names: Array, symmetries: Array) -> tuple[Array, Array]:
        """Return rows with their children in order, and whether those that must be distinct are."""
        are_distinct = np.ones(len(entries), bool)
        if symmetries.any():
            labels = len(self.shapes.labels)
            are_distinct = tree_kernels.sort_children(entries, names, symmetries, labels)
        if self.is_named:
            pairs = np.stack([entries, names], axis=2)
            entries = pairs.reshape(len(entries), 2 * entries.shape[1])
        return entries, are_distinct

    def sorted_row(self, row: Array) -> tuple[Array, bool]:
        """Do as `_in_order` does for the row of one tree, if the rules derive it."""
        repeats = [
            self.shapes.by_rule[rule][place].repeat for rule, place in self._assigned(row)[0]
        ]
        symmetries = np.zeros((1, len(row) // (1 + self.is_named)), np.int32)
        symmetries[0, : len(repeats)] = [(each and each.symmetry) or 0 for each in repeats]
        entries, names = (row[::2], row[1::2]) if self.is_named else (row, row[:0])
        rows, are_distinct = self._in_order(entries[None].copy(), names[None].copy(), symmetries)
        return rows[0], bool(are_distinct[0])

    def holds(self, rows: Array) -> Array:
        """Tell which rows of a `relaxed` family are those of members."""
        found = zip(rows, map(self.sorted_row, rows), strict=True)
        return np.array([is_valid and (row == its).all() for row, (its, is_valid) in found], bool)

    def _assigned(self, row: Array) -> tuple[list[tuple[str, int]], list[int]]:
        entries = row[:: 1 + self.is_named]
        degrees, places = np.divmod(entries[entries != PADDING], len(self.shapes.labels))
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
        if self.is_named:
            yield [name for name in row[1::2].tolist() if name != PADDING]
        waiting: list[Any] = [Subtree(0)]
        while waiting:
            if not isinstance(node := waiting.pop(), Subtree):
                yield node
                continue
            rule, place = assigned[node]
            yield place, first_tokens[rule] + place
            subtrees = [(Subtree(child), sizes[child]) for child in children[node]]
            waiting += reversed(list(choices_among(shapes[node], subtrees, self.is_named)))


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

    def counters(self, limits: Limits) -> Iterator[CountPlan]:
        if self.rules.grammar.has_group(Symmetry.CYCLIC):  # No order of its own would count it.
            (derivations,) = self.decompositions((), {})
            yield derivations.totals({}, {}, limits).then(lambda found: found.get((), 0))

    def supersets(self) -> Iterator[Superset]:
        """Offer sequences for cycles, which are ranked by listing, or else multisets for sets."""
        for symmetry in (Symmetry.CYCLIC, Symmetry.DISTINCT):
            if self.rules.grammar.has_group(symmetry):
                rules = replace(self.rules, relaxed=(*self.rules.relaxed, symmetry))
                tries = _TRIES_A_NODE ** min(self.n, 5000)
                gives_ranks = symmetry is Symmetry.CYCLIC
                yield Superset(replace(self, rules=rules), self.rules.holds, 1, gives_ranks, tries)
                return

    def resized(self, n: int) -> Self:
        if self.rules.is_named:
            return replace(self, n=n, sizes=range(n, n + 1))
        return super().resized(n)
