"""Trees, whose rows are those of `methods.grammars.tree_kernels`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairdraw.engine.grammars.rules import PADDING
from fairdraw.engine.statistic import Statistic, StatisticTable
from fairdraw.kinds.kind import Kind, Marks
from fairdraw.kinds.texts import TextKind
from fairdraw.objects.tree import Name, Tree, from_preorder, names_in, preorder
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.memo import cached_property
from fairdraw.scenes import tree_plot
from fairdraw.scenes.scene import Style

_WORD = r'[^\W\d]\w*+|"(?:[^"\\]++|\\.)*+"'
_LABEL = rf"(?:(?:{_WORD})(?::(?:{_WORD}|-?[0-9]++))?+)"
# Dot-bracket may start with letters too, but its bases are dots.
_WITH_CHILDREN = rf"{_LABEL}\(\s*+(?:{_LABEL}\s*+[(,)]|\)$)(?!(?:{_LABEL}|[(), ])*+\.)"


class _OfAnyLabel(StatisticTable):
    """Apart from its family, a tree has no node of any label that it lacks."""

    def standard_name(self, spelled: object) -> str:
        return spelled if isinstance(spelled, str) else super().standard_name(spelled)

    def __missing__(self, name: str) -> Statistic:
        return Statistic(lambda rows: np.zeros(len(rows), int))


@dataclass(frozen=True)
class TreeKind(TextKind):
    labels: tuple[str, ...] = ()

    name, type, units = Tree.kind, Tree, "nodes"
    marks = Marks(_WITH_CHILDREN, f"{_LABEL}$", _WITH_CHILDREN)
    bytes_a_point = 16

    def styles(self) -> dict[str, Style]:
        return {"levels": Style(tree_plot.plot)}

    def around(self, member: Tree) -> Kind:
        return TreeKind(tuple(sorted(set(preorder(member)[0]))))

    @property
    def statistics(self) -> StatisticTable:
        from fairdraw.methods.grammars.trees import statistics_of

        return _OfAnyLabel(self.name, statistics_of(self.labels))

    @cached_property
    def _as_array(self) -> Array:
        return np.array(self.labels, object)

    def member(self, row: Array) -> Tree:
        degrees, places = np.divmod(
            row if row[-1] != PADDING else row[row != PADDING], len(self.labels)
        )
        return from_preorder(self._as_array.take(places).tolist(), degrees.tolist())

    def checked(self, given: Any, n: int) -> Tree:
        if isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu":
            waiting = (given[given != PADDING] // len(self.labels) - 1).cumsum()
            if (
                not len(waiting)
                or given.min() < PADDING
                or waiting[-1] != -1
                or (waiting[:-1] < 0).any()
            ):
                raise ValueError("this array is not the row of a tree")
            return self.member(given)
        return given if isinstance(given, Tree) else Tree.parse(given)

    def row(self, member: Tree) -> Array:
        labels, degrees = preorder(member)
        places = {label: place for place, label in enumerate(self.labels)}
        for label in set(labels) - places.keys():
            raise ValueError(f"the grammar has no label {brief(label)}")
        if max(degrees) * len(places) >= 2**31 - len(places):
            raise ValueError("this tree has too many labels and children to be measured")
        return np.array([places[label] for label in labels], np.int32) + len(places) * np.array(
            degrees, np.int32
        )

    def parsed(self, text: str) -> Tree:
        return Tree.parse(text)

    def from_text(self, line: str) -> Tree:
        return Tree.parse(line)

    def as_text(self, written: Array) -> bytes:
        # A lone label in quotes would be taken for a cell of a spreadsheet.
        lines = (f"{text}()" if text.endswith('"') else text for text in written.flat)
        return "".join(f"{line}\n" for line in lines).encode()


@dataclass(frozen=True)
class FamilyTrees(TreeKind):
    """The trees of one family, whose rules put unordered children in order."""

    rules: Any = None

    @property
    def statistics(self) -> StatisticTable:
        return self.rules.statistics

    def row(self, member: Tree) -> Array:
        row = super().row(member)
        with suppress(ValueError):  # A tree that is no member can still be measured.
            return self.rules.sorted_row(row)[0]
        return row


@dataclass(frozen=True)
class NamedTrees(FamilyTrees):
    """In a row, each node's entry is followed by the place of its name in `names`, or by -1."""

    names: Sequence[Name] = ()

    bytes_a_point = 64

    @cached_property
    def _name_at(self) -> Array:
        return np.array([*self.names, None], object)

    @cached_property
    def _place_of(self) -> dict[Name | None, int]:
        return {name: place for place, name in enumerate(self.names)} | {None: PADDING}

    def member(self, row: Array) -> Tree:
        entries, names = row.reshape(-1, 2)[: np.count_nonzero(row[::2] != PADDING)].T
        degrees, places = np.divmod(entries, len(self.labels))
        labels = self._as_array.take(places).tolist()
        return from_preorder(labels, degrees.tolist(), self._name_at.take(names).tolist())

    def checked(self, given: Any, n: int) -> Tree:
        if isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu":
            TreeKind(self.labels).checked(given[::2], n)
            if len(given) % 2 or given.min() < PADDING or given[1::2].max() >= len(self.names):
                raise ValueError("this array is not the row of a tree with these names")
            return self.member(given)
        tree = super().checked(given, n)
        return tree if names_in(tree) else self._from_names_alone(tree)

    def _from_names_alone(self, tree: Tree) -> Tree:
        """Give its labels back to a tree from Newick, whose labels are really its names."""
        texts, degrees = preorder(tree)
        by_text: dict[str, Name | None] = {str(name): name for name in self.names} | {"": None}
        if set(texts) <= set(self.labels) and not by_text.keys() >= set(texts):
            return tree
        for text in (text for text in texts if text not in by_text):
            raise ValueError(f"the family has no name {brief(text)}")
        sizes = [int(bool(text)) for text in texts]
        labels = self.rules.shapes.labels_for(sizes, degrees, self.rules.size_of)
        return from_preorder(labels, degrees, [by_text[text] for text in texts])

    def row(self, member: Tree) -> Array:
        entries, names = TreeKind.row(self, member), names_in(member) or [None] * member.n
        for name in (name for name in names if name not in self._place_of):
            raise ValueError(f"the family has no name {brief(name)}")
        places = np.array([self._place_of[name] for name in names], np.int32)
        row = np.column_stack([entries, places]).ravel()
        with suppress(ValueError):
            return self.rules.sorted_row(row)[0]
        return row
