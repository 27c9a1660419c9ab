"""What the families of arc diagrams share: rules on a walk, and bounds on arcs."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from fairdraw.counting.arc_graph import ArcGraph
from fairdraw.counting.arc_rules import ArcRules
from fairdraw.counting.formulas import Count, diagram_formula
from fairdraw.counting.open_arcs import OpenArcs
from fairdraw.counting.shape_walks import ShapeWalks
from fairdraw.families.family import Family
from fairdraw.objects.diagrams import Arc, Diagram, isolated_points, lengthen_arcs, short_arcs
from fairdraw.runtime.arguments import Array, as_list, whole_number
from fairdraw.sampling.derived import lengthened
from fairdraw.sampling.ranks import RandomRank
from fairdraw.sampling.sampler import Sampler

D = TypeVar("D", bound=Diagram)


@dataclass(frozen=True, repr=False)
class ArcFamily(Family[D]):
    """Its diagrams are those of `_rules()`, with every right end moved by the difference in n."""

    @abstractmethod
    def _rules(self) -> ArcRules: ...

    @abstractmethod
    def _from_nested_lists(self, lists: list[Any]) -> D: ...

    def _walked_rules(self) -> ArcRules:
        return self._once("rules", lambda: self._rules().simplified().shortened()[0])

    def _graph(self) -> ArcGraph:
        return self._once("graph", lambda: _graph_of(self._walked_rules()))

    def _decoder(self) -> Callable[[Sequence[int]], Array]:
        return partial(_row_of, self._graph(), self.n)

    def _path_of(self, member: D) -> Sequence[int]:
        row = lengthen_arcs(member._row, self._walked_rules().n - self.n)
        return self._graph().path_of(row.tolist())

    def _from_lists(self, lists: Any) -> D:
        items = as_list(f"a {self._element.kind}", lists)
        if items and all(isinstance(item, int | np.integer) for item in items):
            return self._wrap(self._element.from_array(items)._row)
        return self._from_nested_lists(items)

    def _formula(self) -> Count | None:
        return diagram_formula(self._walked_rules())

    def _best_sampler(self) -> Sampler:
        from fairdraw.families.methods import diagram_sampler

        rules = self._walked_rules()
        return lengthened(diagram_sampler(rules, _table_sampler), self.n - rules.n)


def _graph_of(rules: ArcRules) -> ArcGraph:
    return ShapeWalks(rules) if rules.bounded else OpenArcs(rules)


def _row_of(graph: ArcGraph, n: int, path: Sequence[int]) -> Array:
    row = np.array(graph.row_of(path), np.int32)
    return row if len(row) == n else lengthen_arcs(row, n - len(row))


def _table_sampler(rules: ArcRules) -> Sampler:
    graph = _graph_of(rules)
    return RandomRank(rules.n, graph, partial(_row_of, graph, rules.n))


def checked_bound(name: str, bound: int | None) -> int | None:
    return None if bound is None else whole_number(name, bound, 2)


def largest_allowed(bound: int | None) -> int | None:
    return None if bound is None else bound - 1


def isolated_point(diagram: Diagram) -> int | None:
    found = np.flatnonzero(isolated_points(diagram._row[None]))
    return int(found[0]) + 1 if len(found) else None


def too_short(diagram: Diagram, min_length: int) -> str | None:
    row = diagram._row
    if len(short := np.flatnonzero(short_arcs(row, min_length))):
        start = int(short[0]) + 1
        return f"the arc ({start},{row[start - 1]}) is shorter than {min_length}"
    return None


def past_bounds(diagram: Diagram, noncrossing: int | None, nonnesting: int | None) -> str | None:
    if noncrossing is not None and len(arcs := diagram.largest_crossing()) >= noncrossing:
        return f"the arcs {_show_arcs(arcs[:noncrossing])} form a {noncrossing}-crossing"
    if nonnesting is not None and len(arcs := diagram.largest_nesting()) >= nonnesting:
        return f"the arcs {_show_arcs(arcs[:nonnesting])} form a {nonnesting}-nesting"
    return None


def _show_arcs(arcs: Sequence[Arc]) -> str:
    return " ".join(f"({i},{j})" for i, j in arcs[:12]) + (" ..." if len(arcs) > 12 else "")
