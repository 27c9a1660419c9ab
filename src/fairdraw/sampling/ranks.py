"""The sources' big-integer sampler: each step in proportion to its exact completions.

Unranking one uniform integer makes all those choices at once.
"""

from collections.abc import Callable, Sequence

from fairdraw.counting.table import LayeredGraph, PathTable
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost
from fairdraw.runtime.memo import Memo
from fairdraw.sampling.sampler import Job, Sampler, big_random

_LETTERS_AT_ONCE = 2**21


class RandomRank(Sampler):
    """Holds the exact table of a family, which ranking and listing use too."""

    def __init__(
        self, n: int, graph: LayeredGraph, decode: Callable[[Sequence[int]], Array]
    ) -> None:
        self.n = n
        self.graph = graph
        self.decode = decode
        self.built: Memo[PathTable] = Memo()

    def table(self, max_memory: float) -> PathTable:
        return self.built.get(
            lambda: PathTable(self.graph, max_memory), lambda table: table.layers.fits(max_memory)
        )

    def cost(self, max_memory: float) -> Cost:
        return self.graph.size().plan(max_memory).cost

    def rebuilds_table(self, max_memory: float) -> bool:
        return not self.graph.size().plan(max_memory).keeps_all

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        table = self.table(job.limits.max_memory)
        if not table.count:
            raise EmptyFamilyError
        batch = max(1, _LETTERS_AT_ONCE // max(self.graph.length, 32))
        with progress.task("unranking", len(rows)) as advance:
            for first in range(0, len(rows), batch):
                ranks = [big_random(s).randrange(table.count) for s in streams[first:][:batch]]
                for i, path in enumerate(table.unrank(ranks), first):
                    rows[i] = self.decode(path.tolist())
                advance(len(ranks))
