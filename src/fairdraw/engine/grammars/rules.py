"""A grammar in normal form, as a list of nodes.

Each node is a class of *derivations*, each of which has a size and writes a sequence of *tokens*.
This is a specification in the sense of Flajolet, Zimmermann and Van Cutsem.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import IntEnum
from graphlib import CycleError, TopologicalSorter
from types import MappingProxyType
from typing import NamedTuple

from fairdraw.errors import NoMethodError
from fairdraw.runtime.memo import Cache

EMPTY = 0  # The node that has one derivation, of size 0, which writes nothing.
PADDING = -1  # Fills a row that its object is too short for.
MOST_NODES, _MOST_OPTIONS = 20_000, 500_000
_NEGLIGIBLE, _STEEPEST = 8, 64  # In seeking a line that bounds a gain.


class Option(NamedTuple):
    """Writes any one of `tokens`, if there are some, and goes on as `child`."""

    child: int = EMPTY
    tokens: range = range(0)
    size: int = 0
    gains: Mapping[str, int] = MappingProxyType({})

    @property
    def ways(self) -> int:
        return max(1, len(self.tokens))


def only(token: int) -> range:
    """Return the `tokens` of an option that always writes this one."""
    return range(token, token + 1)


class Choice(NamedTuple):
    options: Sequence[Option]


class Product(NamedTuple):
    left: int
    right: int


class Factor(IntEnum):
    """What k copies of a derivation count for: 1, Euler's totient of k, or (-1)^(k - 1)."""

    ONE, TOTIENT, SIGN = range(3)


class Symmetry(IntEnum):
    """When two lists of members are the same: in any order, or up to rotation.

    `DISTINCT` members are in any order too, and no two of them are equal.
    """

    UNORDERED, CYCLIC, DISTINCT = range(1, 4)


class Repeated(NamedTuple):
    """One derivation of `child`, written out k times, for each k from `least` to `most`.

    If the child has the series B(x), this is the sum of B(x^k). If it `is_pointed`, a derivation
    counts as often as its size, so that x B'(x) takes the place of B(x).
    """

    child: int
    least: int
    most: int | None
    is_pointed: bool
    factor: Factor = Factor.ONE


class Share(NamedTuple):
    """A class that has each object `times` times over. With 0, that is as often as its size."""

    child: int
    times: int


class Group(NamedTuple):
    """From `least` to `most` members of `element` up to a `symmetry`, followed by `closer`.

    `child` is the same class, written with products and repeats, for the tables to count.
    """

    child: int
    element: int
    least: int
    most: int | None
    closer: int
    symmetry: Symmetry
    times: int = 1  # So that a table can take it as a `Share`.


Node = Choice | Product | Repeated | Share | Group


def children(node: Node) -> Sequence[int]:
    if isinstance(node, Choice):
        return [option.child for option in node.options]
    return node if isinstance(node, Product) else [node.child]


class Builder:
    """Collects nodes. Each is noted with the `rule` that is being read, for messages.

    If the grammar `is_named`, each unit of size has a name of its own. The series of its nodes are
    then exponential, so that a product is still a plain convolution.
    """

    def __init__(self, is_named: bool = False) -> None:
        self.is_named = is_named
        self.nodes: list[Node] = [Choice([])]
        self.rule, self.origins, self.declared = "", [""], list[int]()
        self._options = 0

    def add(self, node: Node) -> int:
        if isinstance(node, Choice):
            self._options += len(node.options)
        if len(self.nodes) >= MOST_NODES or self._options > _MOST_OPTIONS:
            raise NoMethodError(
                f"{self.rule} makes the grammar too large: with its repeats written out, it may "
                f"have {MOST_NODES:,} choices and products, with {_MOST_OPTIONS:,} options"
            )
        self.nodes.append(node)
        self.origins.append(self.rule)
        return len(self.nodes) - 1

    def declare(self) -> int:
        """Add a choice whose options are given later, so that they can lead back to it."""
        self.declared.append(self.add(Choice([])))
        return self.declared[-1]

    def define(self, declared: int, options: Sequence[Option]) -> None:
        self.nodes[declared] = Choice(options)

    def choice(self, options: Sequence[Option]) -> int:
        return self.add(Choice(options))

    def product(self, left: int, right: int) -> int:
        return left if right == EMPTY else self.add(Product(left, right))


class Grammar:
    """Nodes with finitely many derivations of each size, of which `start` is the family."""

    def __init__(self, builder: Builder, start: int, things: str = "members") -> None:
        self.nodes, self.start, self._rounds = builder.nodes, start, len(builder.declared) + 2
        self.is_named = builder.is_named
        # The nodes that have a derivation, each after those that one of its derivations needs.
        self.as_derived = self._least_fixed_point(of_size_zero=False)
        self.is_productive, self.is_nullable = (
            [i in found for i in range(len(self.nodes))]
            for found in map(set, (self.as_derived, self._least_fixed_point(of_size_zero=True)))
        )
        self.kept = Cache()
        needs = {i: self._needs_at_its_own_size(node) for i, node in enumerate(self.nodes)}
        try:
            self.order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            rule = builder.origins[min(error.args[1])]
            raise ValueError(
                f"{rule} has infinitely many {things} of one size, since it can repeat without "
                "growing"
            ) from None
        self.bottom_up = self._depth_first()

    def _least_fixed_point(self, of_size_zero: bool) -> list[int]:
        """Return the nodes that have a derivation, of any size or of size 0, as they are found."""
        found, users = [False] * len(self.nodes), list[list[int]]([] for _ in self.nodes)
        for i, node in enumerate(self.nodes):
            for child in children(node):
                users[child].append(i)

        def holds(node: Node) -> bool:
            if isinstance(node, Choice):
                return any(found[o.child] and not (of_size_zero and o.size) for o in node.options)
            is_barred = of_size_zero and isinstance(node, Repeated) and node.is_pointed
            return not is_barred and all(found[child] for child in children(node))

        found[EMPTY], waiting, in_order = True, list(users[EMPTY]), [EMPTY]
        while waiting:
            if not found[i := waiting.pop()] and holds(self.nodes[i]):
                found[i] = True
                waiting += users[i]
                in_order.append(i)
        return in_order

    def _needs_at_its_own_size(self, node: Node) -> list[int]:
        match node:
            case Choice(options):
                needed = [option.child for option in options if not option.size]
            case Product(left, right):
                needed = [a for a, b in ((left, right), (right, left)) if self.is_nullable[b]]
            case Repeated(child, least):
                needed = [child] if least == 1 or self.is_nullable[child] else []
            case _:
                needed = [node.child]
        return [each for each in needed if self.is_productive[each]]

    def _depth_first(self) -> list[int]:
        """Return the productive nodes below the start, each after its children but for cycles."""
        found, seen, waiting = [], {EMPTY}, [(self.start, False)]
        while waiting:
            i, is_finished = waiting.pop()
            if is_finished:
                found.append(i)
            elif i not in seen and self.is_productive[i]:
                seen.add(i)
                waiting += [(i, True), *((child, False) for child in children(self.nodes[i]))]
        return found

    def has_group(self, *symmetries: Symmetry) -> bool:
        """Tell whether members of these sorts of group can be equal, as named ones never are."""
        groups = (node for node in self.nodes if isinstance(node, Group))
        return not self.is_named and any(group.symmetry in symmetries for group in groups)

    def gained(self) -> frozenset[str]:
        """Return the statistics to which some option adds."""
        choices = (node for node in self.nodes if isinstance(node, Choice))
        return frozenset(name for node in choices for each in node.options for name in each.gains)

    def most(self, what: str, gain: Callable[[Option], int], n: int) -> int:
        """Bound the total `gain` of a derivation of size at most n, by the best of some lines in n.

        `what` names the gain, which is never negative.
        """

        def lines() -> list[tuple[int, int]]:
            # With finitely many derivations a flat line is a bound too, but may be a very high one.
            found, slope = list[tuple[int, int]](), 0
            while not found or slope <= _STEEPEST * (found[0][0] + 1):
                if (excess := self._most_excess(gain, slope)) is not None:
                    found.append((slope, excess))
                    if excess <= _NEGLIGIBLE:
                        break
                slope += 1 + slope // 4
            return found

        return max(0, min(slope * n + excess for slope, excess in self.kept.get(what, lines)))

    def _most_excess(self, gain: Callable[[Option], int], slope: int) -> int | None:
        """Return the most that a gain exceeds `slope` times the size, or None if unbounded."""
        best = [0.0] + [-math.inf] * (len(self.nodes) - 1)

        def of(node: Node) -> float:
            match node:
                case Choice(options):
                    return max(gain(o) - slope * o.size + best[o.child] for o in options)
                case Repeated(child, least, most):
                    if best[child] <= 0:
                        return best[child] * least
                    return best[child] * (most or math.inf)
            return sum(best[child] for child in children(node))

        for _ in range(self._rounds):
            before = best.copy()
            for i in self.bottom_up:
                best[i] = of(self.nodes[i])
            if math.inf in best:
                return None
            if best == before:
                return int(best[self.start]) if self.is_productive[self.start] else 0
        return None

    def most_tokens(self, n: int) -> int:
        return self.most(" tokens", lambda option: bool(option.tokens), n)

    def most_weighted(self, n: int) -> int:
        """Bound the options of a derivation that have a weight: those with tokens or gains."""
        return self.most(" weighted", lambda option: bool(option.tokens or option.gains), n)

    def largest_size(self) -> int | None:
        """Return the size of the largest derivation, or None if there are infinitely many."""
        return self._most_excess(lambda option: option.size, 0)

    def highest_power(self, n: int) -> int:
        """Bound how often one part of a derivation is repeated, as copies within copies."""
        copies = [node for node in self.nodes if isinstance(node, Repeated) and node.most != 1]
        empty = [
            n.most or 1 for n in self.nodes if isinstance(n, Group) and self.is_nullable[n.element]
        ]
        return max(1, n) * math.prod(empty) if copies else 1


def require_members(builder: Builder, rules: Iterable[int], things: str) -> None:
    """Refuse rules that have no finite member, or infinitely many of one size."""
    grammar = Grammar(builder, EMPTY, things)
    for rule in rules:
        if not grammar.is_productive[rule]:
            raise ValueError(f"{builder.origins[rule]} has no finite member")
    for node, origin in zip(builder.nodes, builder.origins, strict=True):
        if not (isinstance(node, Group) and grammar.is_nullable[node.element]):
            continue
        if builder.is_named:
            raise ValueError(
                f"{origin} has a child whose size can be 0 in a set or a cycle, where each must "
                "hold a name"
            )
        if node.most is None and node.symmetry is Symmetry.DISTINCT:
            raise ValueError(f"{origin} must bound its repeat of a child whose size can be 0")
        if node.most is None:
            raise ValueError(
                f"{origin} has infinitely many {things} of one size, since it repeats a child "
                "whose size can be 0"
            )
