"""The members of a family in order of rank."""

from collections.abc import Iterator, Sequence

from fairdraw.engine.counts import Count
from fairdraw.engine.graph import LayeredGraph
from fairdraw.engine.table import PathTable
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.memo import Memo


class Order:
    """Holds the exact table that ranking, listing and the big-integer sampler share."""

    def __init__(self, graph: LayeredGraph) -> None:
        self.n = graph.n
        self.graph = graph
        self.built: Memo[PathTable] = Memo()

    def counter(self) -> Count:
        return Count(self.graph.count_cost(), self.graph.count)

    def cost(self, limits: Limits) -> Cost:
        return self.graph.size().plan(limits).cost

    def table(self, limits: Limits) -> PathTable:
        return self.built.get(
            lambda: PathTable(self.graph, limits), lambda table: table.layers.fits(limits)
        )

    def total(self, limits: Limits) -> int:
        return self.table(limits).count

    def rank(self, row: Array, limits: Limits) -> int:
        return self.table(limits).locate(self.graph.path_of(row))[0]

    def unrank(self, ranks: Sequence[int], limits: Limits) -> list[Array]:
        return [self.graph.row_of(path.tolist()) for path in self.table(limits).unrank(ranks)]

    def rows(self, limits: Limits) -> Iterator[Array]:
        return (self.graph.row_of(path.tolist()) for path in self.table(limits))
