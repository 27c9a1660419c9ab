"""Rooted trees with labelled nodes. Nothing here recurses, so a tree may be of any height."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, Self, TypeVar

from fairdraw.runtime.arguments import as_list, brief
from fairdraw.runtime.memo import cached_property
from fairdraw.runtime.notebooks import picture_of

R = TypeVar("R")
Name = str | int

_NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf'{_NAME.pattern}|"(?:[^"\\]++|\\.)*+"|(?<=:)\s*+-?[0-9]++|\S')
_LONGEST_REPR = 60  # In nodes.


class _Nodes:
    """The nodes of a whole tree in preorder, which its subtrees share."""

    def __init__(
        self, labels: Sequence[str], degrees: Sequence[int], names: Sequence[Name | None]
    ) -> None:
        self.labels, self.degrees = tuple(labels), tuple(degrees)
        self.names = tuple(names)  # It may be empty if no node has one.

    @cached_property
    def ends(self) -> list[int]:
        """Return for each node the place that follows the last node of its subtree."""
        ends = list(range(1, len(self.degrees) + 1))
        for node in reversed(range(len(ends))):
            for _ in range(self.degrees[node]):
                ends[node] = ends[ends[node]]
        return ends


class Tree:
    """A `label`, and a tuple of `children` that are trees, and perhaps a `name`.

    Trees are immutable. A name is a str or an int, and as text it follows the label: `leaf:ape`.

    >>> import fairdraw as fd
    >>> tree = fd.Tree("add", [fd.Tree("x"), fd.Tree.parse("negate(one)")])
    >>> str(tree), tree.n, tree.children[1].label
    ('add(x, negate(one))', 4, 'negate')
    """

    __slots__ = ("_nodes", "_root")
    kind: ClassVar[str] = "tree"

    def __init__(
        self, label: str, children: Iterable["Tree"] = (), name: Name | None = None
    ) -> None:
        subtrees = as_list("children", children)
        if not isinstance(label, str) or not all(isinstance(each, Tree) for each in subtrees):
            raise TypeError(f"a tree has a str and trees, not {brief(label)} and {brief(subtrees)}")
        if isinstance(name, bool) or not isinstance(name, Name | None):
            raise TypeError(f"a name is a str or an int, not {brief(name)}")
        labels, degrees, names = [label], [len(subtrees)], [name]
        for its_labels, its_degrees in map(preorder, subtrees):
            labels += its_labels
            degrees += its_degrees
        for subtree in subtrees:
            names += names_in(subtree) or [None] * subtree.n
        self._nodes, self._root = _Nodes(labels, degrees, names), 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a tree as `str` writes it, such as `binary(leaf, unary(leaf))`."""
        if not isinstance(text, str):
            raise TypeError(f"a tree is written as text, not as {brief(text)}")
        labels, degrees, parents, previous = list[str](), list[int](), list[int](), "("
        names: dict[int, Name] = {}
        for found in _TOKEN.finditer(text):
            token, wants_a_label = found[0].strip(), previous in "(,"
            if previous == ":" and (len(token) > 1 or token.isalnum() or token == "_"):
                names[len(labels) - 1] = token if _NAME.match(token) else _unquoted(token)
                token = "label"
            elif token == ":" and previous == "label" and len(labels) - 1 not in names:
                pass
            elif previous == ":":
                raise ValueError(f"a colon needs a name, at position {found.start() + 1}")
            elif wants_a_label and (len(token) > 1 or _NAME.match(token)):
                labels.append(json.loads(token) if token[0] == '"' else token)
                degrees.append(0)
                for parent in parents[-1:]:
                    degrees[parent] += 1
                token = "label"
            elif token == "(" and previous == "label":
                parents.append(len(labels) - 1)
            elif token == ")" and parents and (not wants_a_label or previous == "("):
                parents.pop()
            elif not (token == "," and parents and not wants_a_label):
                raise ValueError(
                    f"a tree cannot have {brief(token)} at position {found.start() + 1}"
                )
            previous = token
        if parents or not labels or previous == ":":
            raise ValueError("the tree is unfinished; is it cut off?")
        listed = list(map(names.get, range(len(labels)))) if names else ()
        return cls._at(_Nodes(labels, degrees, listed), 0)

    @classmethod
    def _at(cls, nodes: _Nodes, root: int) -> Self:
        tree = object.__new__(cls)
        tree._nodes, tree._root = nodes, root
        return tree

    @property
    def label(self) -> str:
        """The label of the root."""
        return self._nodes.labels[self._root]

    @property
    def name(self) -> Name | None:
        """The name of the root, or None if it has none."""
        return self._nodes.names[self._root] if self._nodes.names else None

    @property
    def children(self) -> tuple["Tree", ...]:
        """The subtrees below the root, from the left."""
        found, root = [], self._root + 1
        for _ in range(self._nodes.degrees[self._root]):
            found.append(self._at(self._nodes, root))
            root = self._nodes.ends[root]
        return tuple(found)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self._nodes.ends[self._root] - self._root if self._root else len(self._nodes.labels)

    def fold(self, function: Callable[..., R]) -> R:
        """Call `function(label, *results_of_children)` from the leaves up, and from the left.

        >>> import fairdraw as fd
        >>> fd.Tree.parse("a(b, c(d))").fold(lambda label, *below: 1 + max(below, default=-1))
        2
        """
        unfinished: list[tuple[str, int, list[R]]] = []
        for label, degree in zip(*preorder(self), strict=True):
            unfinished.append((label, degree, []))
            while len(unfinished[-1][2]) == unfinished[-1][1]:
                label, _, results = unfinished.pop()
                result = function(label, *results)
                if not unfinished:
                    break
                unfinished[-1][2].append(result)
        return result

    def __str__(self) -> str:
        labels, degrees = preorder(self)
        spelled = {label: _quoted(label) for label in set(labels)}
        texts = list(map(spelled.__getitem__, labels))
        for node, name in enumerate(names_in(self)):
            if name is not None:
                texts[node] += f":{_quoted(name)}"
        return "".join(bracketed(texts, degrees, ", ", is_label_first=True))

    def __repr__(self) -> str:
        if self.n > _LONGEST_REPR:
            return f"<Tree of {self.n} nodes, with the root {self.label}>"
        return f"Tree.parse({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__()[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return from_preorder, (*preorder(self), names_in(self))

    def _repr_svg_(self) -> str | None:
        picture = picture_of(self, "svg")
        return None if picture is None else picture.decode()

    def _repr_png_(self) -> bytes | None:
        return picture_of(self, "png")


def _quoted(word: Name) -> str:
    return word if isinstance(word, str) and _NAME.fullmatch(word) else json.dumps(word)


def _unquoted(token: str) -> Name:
    return json.loads(token) if token[0] == '"' else int(token)


def from_preorder(
    labels: Sequence[str], degrees: Sequence[int], names: Sequence[Name | None] = ()
) -> Tree:
    """Make a tree from each node's label, number of children and name. Stored pickles call this."""
    return Tree._at(_Nodes(labels, degrees, names), 0)


def preorder(tree: Tree) -> tuple[tuple[str, ...], tuple[int, ...]]:
    """Return each node's label and number of children."""
    part = slice(tree._root, tree._root + tree.n)
    return tree._nodes.labels[part], tree._nodes.degrees[part]


def names_in(tree: Tree) -> tuple[Name | None, ...]:
    """Return each node's name in preorder, or nothing if no node has one."""
    names = tree._nodes.names[tree._root : tree._root + tree.n]
    return names if any(name is not None for name in names) else ()


def bracketed(
    labels: Iterable[str], degrees: Iterable[int], comma: str, is_label_first: bool
) -> Iterator[str]:
    """Yield the pieces of a tree's text, with each label before or after its children."""
    left, closings = list[int](), list[str]()
    for label, degree in zip(labels, degrees, strict=True):
        if degree:
            yield f"{label}(" if is_label_first else "("
            left.append(degree)
            closings.append(")" if is_label_first else f"){label}")
            continue
        yield label
        while left and left[-1] == 1:
            left.pop()
            yield closings.pop()
        if left:
            left[-1] -= 1
            yield comma
