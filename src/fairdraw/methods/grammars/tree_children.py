"""The children of one shape of node, as nodes of a grammar and as the decisions that it makes."""

from collections.abc import Iterator

from fairdraw.engine.grammars.groups import add_group
from fairdraw.engine.grammars.order import Decision
from fairdraw.engine.grammars.rules import EMPTY, Builder, Option, only
from fairdraw.methods.grammars.tree_kernels import END_OF_A_REPEAT
from fairdraw.methods.grammars.tree_rules import Repeat, Shape


class Subtree(int):
    """Stands among the choices for those of the subtree at this node."""


def add_children(builder: Builder, shape: Shape, nodes: dict[str, int]) -> int:
    following = EMPTY
    for place, name in reversed(list(enumerate(shape.children))):
        own = nodes[name]
        if shape.repeat and shape.repeat.place == place:
            own = _repeated(builder, own, shape.repeat)
        following = builder.product(own, following)
    return following


def _repeated(builder: Builder, child: int, repeat: Repeat) -> int:
    end = Option(tokens=only(END_OF_A_REPEAT))
    if repeat.symmetry:
        closer = builder.choice([end])
        return add_group(builder, repeat.symmetry, child, repeat.least, repeat.most, closer)
    if repeat.most is None:
        rest = builder.declare()
        builder.define(rest, [end, Option(builder.product(child, rest))])
    else:
        rest = builder.choice([end])
    for taken in reversed(range(repeat.least if repeat.most is None else repeat.most)):
        more = Option(builder.product(child, rest))
        rest = builder.choice([end, more] if taken >= repeat.least else [more])
    return rest


def choices_among(
    shape: Shape, subtrees: list[tuple[Subtree, int]], is_named: bool
) -> Iterator[Decision]:
    """Yield the choices of the nodes that `add_children` made, for children with these sizes."""
    repeat, copies = shape.repeat, len(subtrees) - len(shape.children) + 1
    for place in range(len(shape.children)):
        taken = copies if repeat and repeat.place == place else 1
        own, subtrees = subtrees[:taken], subtrees[taken:]
        if place < len(shape.children) - 1:
            yield sum(size for _, size in own)
        if not (repeat and repeat.place == place):
            yield own[0][0]
        elif repeat.symmetry and is_named:
            yield from _of_a_named_group(repeat, own)
        elif repeat.symmetry:
            yield [size for _, size in own]
            yield from (subtree for subtree, _ in own)
        else:
            for earlier, (subtree, size) in enumerate(own):
                yield from ((int(earlier >= repeat.least), None), size, subtree)
            yield 0, END_OF_A_REPEAT


def _of_a_named_group(repeat: Repeat, members: list[tuple[Subtree, int]]) -> Iterator[Decision]:
    """Between its least and its most members, a group chooses whether to go on."""
    for earlier, (subtree, size) in enumerate(members):
        if earlier >= repeat.least:
            yield 1, None
        yield from (size, subtree)
    if len(members) != repeat.most:
        yield 0, None
    yield 0, END_OF_A_REPEAT
