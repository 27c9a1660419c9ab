"""Count the paths of a graph, in big integers or in residues, whichever is faster."""

from collections.abc import Callable

import numpy as np

from fairdraw.engine.counts import CountPlan, cheapest_count
from fairdraw.engine.graph import LayeredGraph
from fairdraw.engine.tables.exact.big_integers import layer_at, pass_cost, weighted_size
from fairdraw.engine.tables.factors import Factors
from fairdraw.engine.tables.modular.residues import Residues, sweep_cost
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import is_compiling
from fairdraw.runtime.limits import Cost, Limits


def with_start_up(cost: Cost) -> Cost:
    """Add the time to load compiled code, which a small job in big integers avoids."""
    start_up = 0.05 if is_compiling() else 0.7
    return Cost(cost.seconds + start_up, cost.memory)


def completions(
    graph: LayeredGraph, states: Callable[[], Array], factors: Factors | None, limits: Limits
) -> CountPlan:
    """Plan the number of ways to finish from each of some `states` of the first layer."""
    size = weighted_size(graph, factors)

    def in_big_integers() -> list[int]:
        return list(map(int, layer_at(graph, 0, factors)[states()]))

    def in_residues() -> list[int]:
        return Residues(graph, factors, limits).completions(states())

    return cheapest_count(
        limits,
        CountPlan(pass_cost(graph, size), in_big_integers),
        CountPlan(with_start_up(sweep_cost(graph, size, limits)), in_residues),
    )


def path_count(graph: LayeredGraph, factors: Factors | None, limits: Limits) -> CountPlan:
    if graph.is_symmetric and not factors:
        return _symmetric_count(graph, limits)
    # A graph whose conditions cannot be met may have no state to start from.
    table = completions(graph, lambda: np.arange(min(1, graph.states(0))), factors, limits)
    formula = None if factors else graph.formula()
    return cheapest_count(limits, *filter(None, [formula, table.then(sum)]))


def _symmetric_count(graph: LayeredGraph, limits: Limits) -> CountPlan:
    """Plan a count by halves: each middle state is reached in as many ways as it can be left."""

    def in_big_integers() -> int:
        middle = layer_at(graph, graph.length // 2, None)
        return int(middle.dot(middle))

    def in_residues() -> int:
        starts = np.zeros(graph.states(graph.length // 2), np.int64)
        return Residues(graph, None, limits).squares(starts)[0]

    big, sweep = pass_cost(graph, graph.size()), sweep_cost(graph, graph.size(), limits)
    return cheapest_count(
        limits,
        CountPlan(Cost(big.seconds / 2, big.memory), in_big_integers),
        CountPlan(with_start_up(Cost(sweep.seconds / 2, sweep.memory)), in_residues),
    )
