"""The rules of a family of trees, as shapes of nodes.

A *shape* is one alternative of a rule: a label, and the rule of each of its children.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from operator import contains
from typing import Any, NamedTuple

from fairdraw.engine.grammars.rules import Symmetry
from fairdraw.methods.grammars.text import OF_TREES, Rule, read_rules, repeats
from fairdraw.runtime.arguments import brief


class Repeat(NamedTuple):
    place: int  # Among the shape's children.
    least: int
    most: int | None
    symmetry: Symmetry | None


class Shape(NamedTuple):
    label: str
    children: tuple[str, ...] = ()
    repeat: Repeat | None = None

    @property
    def degrees(self) -> tuple[int, float]:
        """The least and the most children of a node."""
        _, least, most, _ = self.repeat or (0, 1, 1, None)
        others = len(self.children) - 1
        return others + least, others + (math.inf if most is None else most)

    def rules_of_children(self, degree: int) -> tuple[str, ...]:
        if not self.repeat:
            return self.children
        place, copies = self.repeat.place, degree - len(self.children) + 1
        return *self.children[:place], *[self.children[place]] * copies, *self.children[place + 1 :]


def _children(number: int) -> str:
    return "1 child" if number == 1 else f"{number} children"


class Shapes:
    """The shapes of each rule. A child that is no rule gets a rule of its own, with one shape."""

    def __init__(self, text: str, relaxed: Sequence[Symmetry] = ()) -> None:
        self._relaxed = relaxed
        self._written = read_rules(text, OF_TREES)
        self.by_rule: dict[str, list[Shape]] = {name: [] for name in self._written}
        self.titles = {name: rule.title for name, rule in self._written.items()}
        for name, rule in self._written.items():
            self.by_rule[name] = shapes = list(self._alternatives(name))
            for one, other in combinations(sorted(shapes, key=lambda s: s.label), 2):
                (a, b), (c, d) = one.degrees, other.degrees
                if one.label == other.label and max(a, c) <= min(b, d):
                    raise ValueError(
                        f"{rule.title} offers the label {one.label} twice with "
                        f"{_children(max(a, c))}, so one tree could be derived in two ways"
                    )
        self.labels = sorted({shape.label for each in self.by_rule.values() for shape in each})

    def _alternatives(self, start: str) -> Iterator[Shape]:
        """Yield a rule's shapes. An alternative that names a rule stands for all of that one's."""
        waiting: list[tuple[tuple[str, ...], Any]]
        waiting = [((start,), each) for each in reversed(self._written[start].alternatives)]
        reached = {start}
        while waiting:
            path, sequence = waiting.pop()
            name, children = (node := sequence.children[0]).children
            title = self.titles[start]
            if name not in self._written or children:
                yield self._shape(node, self._written[path[-1]])
            elif name in path:
                raise ValueError(
                    f"{title} has infinitely many derivations of one size, or no finite member, "
                    f"since {name} can stand for itself"
                )
            elif name in reached:
                raise ValueError(f"{title} offers the labels of {name} twice")
            else:
                reached.add(name)
                waiting += [
                    ((*path, name), each) for each in self._written[name].alternatives[::-1]
                ]

    def _shape(self, node: Any, rule: Rule) -> Shape:
        label, listed = node.children
        if label in self._written:
            raise ValueError(
                f"{rule.title} gives children to {label}, which is a rule and no label"
            )
        if label == "height":
            raise ValueError(f"{rule.title} has the label height, which is the name of a statistic")
        children, repeat = list[str](), None
        written = listed.children if listed else []
        for word, child, mark in (each.children for each in written):
            if mark and repeat:
                raise ValueError(f"{rule.title} repeats two children of {label}; only one may be")
            if word and (not mark or len(listed.children) > 1):
                raise ValueError(
                    f"{rule.title} has a child that is {word}, which must be repeated, and be the "
                    f"only child of {label}"
                )
            if mark:
                symmetry = Symmetry[word.upper()] if word else None
                if symmetry in self._relaxed:
                    symmetry = Symmetry.UNORDERED if symmetry is Symmetry.DISTINCT else None
                repeat = Repeat(len(children), *repeats(mark, rule.title), symmetry)
            children.append(self._rule_of(child, rule))
        return Shape(str(label), tuple(children), repeat)

    def _rule_of(self, child: Any, rule: Rule) -> str:
        label, listed = child.children
        if label in self._written and not listed:
            return str(label)
        shape, name = self._shape(child, rule), str(len(self.by_rule))
        self.by_rule[name], self.titles[name] = [shape], rule.title
        return name

    def require_labels(self, sizes: Mapping[str, int]) -> None:
        for label in sizes.keys() - set(self.labels):
            raise ValueError(
                f"sizes names {brief(label)}, but the labels are {', '.join(self.labels)}"
            )

    def assigned(self, labels: Sequence[str], degrees: Sequence[int]) -> list[tuple[str, int]]:
        """Return the rule of each node of a tree in preorder, and the place of its shape there."""
        found, waiting = [], [next(iter(self.by_rule))]
        places: dict[tuple[str, str, int], tuple[int, tuple[str, ...]]] = {}
        for number, (label, degree) in enumerate(zip(labels, degrees, strict=True), 1):
            if (key := (rule := waiting.pop(), label, degree)) not in places:
                place = self._place(*key, number)
                places[key] = place, self.by_rule[rule][place].rules_of_children(degree)[::-1]
            found.append((rule, places[key][0]))
            waiting += places[key][1]
        return found

    def labels_for(
        self, sizes: Sequence[int], degrees: Sequence[int], size_of: Mapping[str, int]
    ) -> list[str]:
        """Return the only labels that fit a tree in preorder, whose nodes have these sizes."""
        fits: list[dict[str, list[Shape]]] = [{} for _ in sizes]  # For each node, by rule.
        finished: list[int] = []
        for node in reversed(range(len(sizes))):
            below = [fits[finished.pop()] for _ in range(degrees[node])]
            finished.append(node)
            for rule, shapes in self.by_rule.items():
                for shape in shapes:
                    least, most = shape.degrees
                    if size_of[shape.label] != sizes[node] or not least <= len(below) <= most:
                        continue
                    if all(map(contains, below, shape.rules_of_children(len(below)))):
                        fits[node].setdefault(rule, []).append(shape)
        labels, waiting = [], [next(iter(self.by_rule))]
        for node, degree in enumerate(degrees):
            shapes = fits[node].get(waiting.pop(), [])
            if len(shapes) != 1:
                how_many = "several members fit" if shapes else "no member fits"
                raise ValueError(f"it has names but no labels, and {how_many} it")
            labels.append(shapes[0].label)
            waiting += shapes[0].rules_of_children(degree)[::-1]
        return labels

    def _place(self, rule: str, label: str, degree: int, number: int) -> int:
        for place, shape in enumerate(self.by_rule[rule]):
            if shape.label == label and shape.degrees[0] <= degree <= shape.degrees[1]:
                return place
        raise ValueError(
            f"node {number} is {brief(label)} with {_children(degree)}, which "
            f"{self.titles[rule].partition(': ')[2]} does not offer there"
        )
