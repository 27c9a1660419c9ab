"""One call's samples, cut into batches and drawn here or on a cluster."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from fairdraw.engine.advice import why_empty
from fairdraw.engine.chance.streams import new_key
from fairdraw.engine.sampler import Forecast, Resources, draw_rows
from fairdraw.engine.solver import Solver
from fairdraw.errors import EmptyFamilyError, TooLargeError
from fairdraw.runtime import budget, progress
from fairdraw.runtime.arguments import brief, whole_number
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.cluster.tasks import map_in_order, require_client
from fairdraw.runtime.cluster.worker import room_for_tables, shared_on_worker
from fairdraw.runtime.keywords import SamplingKeywords, with_defaults
from fairdraw.runtime.limits import Limits, show_bytes
from fairdraw.runtime.threads import worker_count

V = TypeVar("V")

_ENTRIES_A_BATCH = 2**22
_ENTRIES_A_TABLE_PASS = 2**24
_ENTRIES_OF_OVERHEAD = 16  # A sample's stream and walker, in entries of its row.


class Draws:
    """The samples of one call. It checks the arguments and limits at once, and draws on request."""

    def __init__(self, solver: Solver, size: int, options: SamplingKeywords) -> None:
        chosen = with_defaults(SamplingKeywords, options)
        method, workers, client = chosen["method"], chosen["workers"], chosen["client"]
        if method not in ("auto", "table"):
            raise ValueError(f"method must be 'auto' or 'table', not {brief(method)}")
        if client is not None:
            require_client(client)
        self.size = whole_number("size", size, 0)
        self._solver, self._method, self._client = solver, method, client
        # Dask runs one task on each of its threads, so by default a task starts no more.
        self.resources = Resources(
            worker_count(1 if client is not None and workers is None else workers),
            Limits.checked(chosen["max_memory"], chosen["max_seconds"]),
            Forecast(self.size if client is None else 0),
        )
        with budget.within(self.resources.limits) as limits:
            self._sampler = solver.sampler(method, limits)
        self.n = self._sampler.n  # The width of a row.
        self._key = new_key(chosen["rng"])

    def _spans(self) -> Iterator[tuple[int, int]]:
        """Return the first sample and the size of each batch."""
        batch = self.size
        if self.size > 1:
            each = self.n + _ENTRIES_OF_OVERHEAD
            if self._sampler.cost(self.resources.limits).rebuilds_table:
                batch = _ENTRIES_A_TABLE_PASS // each
            elif self._client is None:
                batch = max(_ENTRIES_A_BATCH // each, min(self.resources.workers, 2**25 // each))
            else:
                batch = min(_ENTRIES_A_BATCH // each, -(-self.size // 16))
        batch = max(1, batch)
        return ((first, min(batch, self.size - first)) for first in range(0, self.size, batch))

    def _draw(self, first: int, rows: Array) -> Array:
        with budget.within(self.resources.limits):
            try:
                return draw_rows(self._sampler, self._key, first, rows, self.resources)
            except (EmptyFamilyError, TooLargeError) as error:
                if isinstance(error, TooLargeError) and not self._solver.is_shown_empty():
                    raise
        cause = f"{self._solver.name} is empty, so there is nothing to draw"
        reason = why_empty(self._solver.problem)
        raise EmptyFamilyError(f"{cause}: {reason}" if reason else cause)

    def _summary(self, summarize: Callable[[Array], V], first: int, count: int) -> tuple[V, int]:
        return summarize(self._draw(first, np.empty((count, self.n), np.int32))), count

    def summaries(self, summarize: Callable[[Array], V]) -> Iterator[V]:
        """Yield `summarize` of each batch in order, computed where the batch is drawn."""
        tasks = ((summarize, first, count) for first, count in self._spans())
        if self._client is None:
            results: Iterator[tuple[V, int]] = (self._summary(*task) for task in tasks)
        else:
            results = map_in_order(
                self._client, self._summary_on_worker, tasks, self.resources.limits.max_seconds
            )
        with progress.task("sampling", self.size) as advance:
            for summary, count in results:
                yield summary
                advance(count)

    def batches(self) -> Iterator[Array]:
        return self.summaries(np.asarray)

    def into(self, rows: Array) -> Array:
        if self._client is None:
            with progress.task("sampling", self.size) as advance:
                for first, count in self._spans():
                    self._draw(first, rows[first : first + count])
                    advance(count)
        else:
            for (first, count), batch in zip(self._spans(), self.batches(), strict=True):
                rows[first : first + count] = batch
        return rows

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_sampler": None, "_client": None}

    def _summary_on_worker(
        self, summarize: Callable[[Array], V], first: int, count: int
    ) -> tuple[V, int]:
        """Draw and summarise a batch on a worker, whose tasks share one solver and so one table."""
        asked = self.resources.limits
        limits = Limits.checked(min(asked.max_memory, room_for_tables()), asked.max_seconds)
        self.resources, self._solver = (
            self.resources._replace(limits=limits),
            shared_on_worker(self._solver),
        )
        try:
            with budget.within(limits):
                self._sampler = self._solver.sampler(self._method, limits)
            return self._summary(summarize, first, count)
        except TooLargeError as error:
            if limits == asked:
                raise
            room = show_bytes(limits.max_memory)
            raise TooLargeError(
                f"a worker's memory limit leaves {room} for tables: {error}"
            ) from None
