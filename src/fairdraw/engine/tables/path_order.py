"""The order of the paths of a graph, from a table of exact counts."""

from collections.abc import Sequence

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.graph import LayeredGraph
from fairdraw.engine.order import A_MOMENT, Order
from fairdraw.engine.tables.checkpoints import Plan
from fairdraw.engine.tables.exact.big_integers import PathTable, table_size, weighted_size
from fairdraw.engine.tables.factors import Factors
from fairdraw.engine.tables.modular.residue_ranks import ResidueRanks, unranking_cost
from fairdraw.engine.tables.path_counts import path_count, with_start_up
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import Cache, Memo


class PathOrder(Order):
    """The order of a graph's paths."""

    def __init__(self, graph: LayeredGraph, factors: Factors | None = None) -> None:
        self.n = graph.n
        self.graph, self._factors = graph, factors
        self.built: Memo[PathTable] = Memo()
        self._known = Cache()
        self._seconds_in_residues = 0.0

    def counter(self, limits: Limits) -> CountPlan:
        return path_count(self.graph, self._factors, limits)

    def quick_total(self) -> int | None:
        if self.cost(USUAL_LIMITS).seconds > A_MOMENT:
            return None
        return self._count(USUAL_LIMITS)

    def _count(self, limits: Limits) -> int:
        return self._known.get("count", lambda: self.counter(limits).compute())

    def _plan(self, limits: Limits) -> Plan:
        def plan() -> Plan:
            return table_size(self.graph, weighted_size(self.graph, self._factors)).plan(limits)

        return self._known.get(("plan", limits.max_memory), plan)

    def cost(self, limits: Limits) -> Cost:
        """Estimate the table of big integers, or the residues if only they can do the job."""
        table = self._plan(limits).cost
        if limits.allow(table) or self._factors:
            return table
        costs = table, self._residue_cost(limits)
        return min(costs, key=lambda cost: (cost.memory > limits.max_memory, cost))

    def _needs_residues(self, limits: Limits) -> bool:
        return self.cost(limits) != self._plan(limits).cost

    def table(self, limits: Limits) -> PathTable:
        return self.built.get(
            lambda: PathTable(self.graph, self._factors, limits),
            lambda table: table.layers.checkpoints.fits(limits),
        )

    def total(self, limits: Limits) -> int:
        return self._count(limits) if self._needs_residues(limits) else self.table(limits).count

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        way = (
            ResidueRanks(self.graph, limits) if self._needs_residues(limits) else self.table(limits)
        )
        return self.graph.rows_of(way.unrank(ranks))

    def _residue_cost(self, limits: Limits) -> Cost:
        key = "residues", limits.max_memory
        return self._known.get(key, lambda: unranking_cost(self.graph, limits))

    def _in_residues(self, limits: Limits) -> ResidueRanks | None:
        """Choose residues for one call, if they are still the cheaper way.

        They pay for every call, and a table that is kept pays once.

        So they are used until they have cost as much as that table would.
        """
        plan, residues = self._plan(limits), with_start_up(self._residue_cost(limits))
        if not self._needs_residues(limits):
            spent = self._seconds_in_residues * plan.keeps_all + residues.seconds
            is_kept = self.built.value and plan.keeps_all
            if is_kept or spent > plan.cost.seconds or not limits.allow(residues):
                return None
        self._seconds_in_residues += residues.seconds
        return ResidueRanks(self.graph, limits)

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        return (self._in_residues(limits) or self.table(limits)).locate(prefix)[1]

    def rank(self, row: Array, limits: Limits) -> int:
        return (self._in_residues(limits) or self.table(limits)).locate(self.graph.path_of(row))[0]

    def row_at(self, rank: int, limits: Limits) -> Array:
        if (residues := self._in_residues(limits)) is None:
            return super().row_at(rank, limits)
        return self.graph.rows_of(residues.unrank([rank]))[0]
