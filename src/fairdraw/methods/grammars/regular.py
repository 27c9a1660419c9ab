"""The automaton of a grammar of strings in which no rule stands inside itself.

A *thread* is the stack of nodes that a leftmost derivation has still to expand, and there are then
finitely many. A state knows whether each of its threads is reached in one way or in several, so
exploring it also decides whether the grammar is ambiguous.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Self

from fairdraw.engine.automata.explorer import Run, explore
from fairdraw.engine.grammars.rules import EMPTY, Choice, Grammar, Product, children
from fairdraw.errors import NoMethodError
from fairdraw.methods.words.characters import CharacterSets, cuts_of
from fairdraw.methods.words.subsets import SubsetAutomaton
from fairdraw.runtime.budget import check_clock

Stack = tuple[int, ...]  # With the next node first.
Threads = frozenset[tuple[Stack, int]]  # Each with its number of ways, up to `_SEVERAL`.
Openings = Counter[tuple[range, Stack]]  # The ways to write a first token, and what is then left.
_SEVERAL = 2
_MOST_STEPS = 5_000_000  # The same on every machine, as for an LALR table.


def _nests_in_itself(grammar: Grammar) -> bool:
    """Tell whether the left factor of some product leads back to it, so that stacks can grow."""
    # Kosaraju's algorithm names each strongly connected component by one of its nodes.
    users: dict[int, list[int]] = {i: [] for i in grammar.bottom_up}
    for i in grammar.bottom_up:
        for child in children(grammar.nodes[i]):
            users.get(child, []).append(i)
    component: dict[int, int] = {}
    for root in reversed(grammar.bottom_up):
        waiting = [root]
        while waiting:
            if (i := waiting.pop()) not in component:
                component[i] = root
                waiting += users[i]
    return any(
        isinstance(node := grammar.nodes[i], Product) and component.get(node.left) == component[i]
        for i in grammar.bottom_up
    )


class RegularGrammar(SubsetAutomaton[Threads]):
    """An automaton that has been explored in full. `of` builds one where that is possible."""

    def __init__(self, grammar: Grammar, alphabet: str, counted: CharacterSets) -> None:
        self._grammar, self._steps = grammar, 0
        self._openings: dict[int, Openings] = {EMPTY: Counter()}
        self._empty_ways = {EMPTY: 1}
        needs = {i: self._needed_first(i) for i in grammar.bottom_up}
        for i in TopologicalSorter(needs).static_order():
            if i != EMPTY:
                self._open(i)
        self._expanded: dict[Threads, tuple[Openings, int]] = {}
        classes = {tokens for each in self._openings.values() for tokens, _ in each}
        start = frozenset([((grammar.start,), 1)])
        super().__init__(start, alphabet, ([each] for each in classes), cuts_of(counted, alphabet))
        explore([0], self._moves_within_bounds)
        self.is_ambiguous = any(self._expand(state)[1] > 1 for state in self._states)

    @classmethod
    def of(cls, grammar: Grammar, alphabet: str, counted: CharacterSets) -> Self | None:
        if not _nests_in_itself(grammar):
            with suppress(NoMethodError, CycleError):
                return cls(grammar, alphabet, counted)
        return None

    def _spend(self, steps: int) -> None:
        check_clock("building the grammar's automaton")
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise NoMethodError("the grammar's automaton is too large")

    def _moves_within_bounds(self, number: int) -> dict[Run, int]:
        openings, _ = self._expand(self._states[number])
        self._spend(len(self._stand_ins) * (1 + len(openings) // 8))
        return self.moves(number)

    def _needed_first(self, i: int) -> list[int]:
        """Return the children that may write a node's first token."""
        node = self._grammar.nodes[i]
        if isinstance(node, Product):
            return list(node) if self._grammar.is_nullable[node.left] else [node.left]
        assert isinstance(node, Choice)
        silent = (option.child for option in node.options if not option.tokens)
        return [child for child in silent if self._grammar.is_productive[child]]

    def _open(self, i: int) -> None:
        node = self._grammar.nodes[i]
        if isinstance(node, Product):
            openings, empty_ways = self._of_stacks([(node, 1)])
        else:
            assert isinstance(node, Choice)
            openings, empty_ways = self._of_stacks(((each,), 1) for each in self._needed_first(i))
            for child, tokens, *_ in node.options:
                if tokens and self._grammar.is_productive[child]:
                    openings[tokens, () if child == EMPTY else (child,)] += 1
        self._openings[i], self._empty_ways[i] = openings, empty_ways

    def _of_stacks(self, stacks: Iterable[tuple[Stack, int]]) -> tuple[Openings, int]:
        """Count the ways in which some stacks write a first token, and those that write nothing."""
        openings, empty_ways = Openings(), 0
        for stack, ways in stacks:
            for depth, node in enumerate(stack, 1):
                self._spend(len(self._openings[node]) * (1 + len(stack) // 8))
                for (tokens, rest), own_ways in self._openings[node].items():
                    openings[tokens, rest + stack[depth:]] += ways * min(own_ways, _SEVERAL)
                ways *= self._empty_ways[node]
                if not ways:
                    break
            empty_ways += ways
        return openings, min(empty_ways, _SEVERAL)

    def _expand(self, state: Threads) -> tuple[Openings, int]:
        if state not in self._expanded:
            self._expanded[state] = self._of_stacks(state)
        return self._expanded[state]

    def _after(self, state: Threads, place: int) -> Threads:
        following = Counter[Stack]()
        for (tokens, rest), ways in self._expand(state)[0].items():
            if place in tokens:
                following[rest] += ways
        return frozenset((stack, min(ways, _SEVERAL)) for stack, ways in following.items())

    def _threads_of(self, state: Threads) -> Threads:
        return state

    def _accepts(self, state: Threads) -> bool:
        return self._expand(state)[1] > 0

    def violation(self, places: Iterable[int]) -> str | None:
        targets: dict[tuple[Threads, int], Threads] = {}
        state = self._states[0]
        for position, place in enumerate(map(self.stand_in, places), 1):
            if (state, place) not in targets:
                targets[state, place] = self._after(state, place)
            state = targets[state, place]
            if not state:
                return f"the grammar allows no such character at position {position}"
        return None if self._accepts(state) else "it ends before the grammar does"
