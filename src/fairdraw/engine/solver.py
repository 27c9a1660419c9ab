"""What a family holds: its model, the tables built so far, and the checks against the limits."""

from collections.abc import Callable, Hashable
from typing import Any

from fairdraw.engine.counts import Count
from fairdraw.engine.model import Model
from fairdraw.engine.order import Order
from fairdraw.engine.ranks import RandomRank
from fairdraw.engine.sampler import Sampler
from fairdraw.errors import TooLargeError
from fairdraw.runtime.arguments import MAX_POINTS
from fairdraw.runtime.keywords import Method
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits, show_bytes
from fairdraw.runtime.memo import Cache
from fairdraw.runtime.refusals import refusal

_LARGEST_PRICED = 10**18  # Estimates for a larger n would overflow a float.


class Solver:
    """Every method that takes `limits` refuses a job whose estimate is past them.

    A solver does not refer to its family, so a dropped family frees its tables at once.
    """

    def __init__(self, model: Model, name: str) -> None:
        self.model = model
        self.name = name  # For messages.
        self._cache = Cache()

    def count(self, limits: Limits) -> int:
        def compute() -> int:
            self.require_countable(limits)
            return int(self._counter().compute())

        return self._cache.get("count", compute)

    def require_countable(self, limits: Limits, sizes: int = 1) -> None:
        """Refuse to count this family together with those of the `sizes` - 1 sizes below it."""

        def estimate(solver: Solver) -> Cost:
            seconds, memory = solver._counter().cost
            return Cost(seconds * max(1, min(sizes, solver.model.n) / 3), memory)

        job = "counting" if sizes == 1 else "counting each size up to"
        self._require(job, estimate, limits, ("count", sizes))

    def order(self, job: str, limits: Limits) -> Order:
        self._require(job, lambda solver: solver._order().cost(limits), limits, "order")
        return self._order()

    def sampler(self, method: Method, limits: Limits) -> Sampler:
        if self.model.n > MAX_POINTS:
            raise TooLargeError(
                f"one object of {self.name} would take {show_bytes(4 * self.model.n)}, "
                f"and an object may have at most {MAX_POINTS:,} points"
            )
        self._require(
            "sampling", lambda solver: solver._sampler(method).cost(limits), limits, method
        )
        return self._sampler(method)

    def _order(self) -> Order:
        return self._cache.get("order", self.model.order)

    def _counter(self) -> Count:
        return self._cache.get("counter", lambda: self.model.formula() or self._order().counter())

    def _sampler(self, method: Method) -> Sampler:
        if method == "table" or self.model.n == 0:
            return RandomRank(self._order())
        return self._cache.get("sampler", lambda: self.model.sampler(self._order()))

    def _require(
        self, job: str, estimate: Callable[["Solver"], Cost], limits: Limits, key: Hashable
    ) -> None:
        def cost_at(size: int) -> Cost:
            return estimate(Solver(self.model.resized(size), self.name))

        n = self.model.n
        cost = self._cache.get(
            (key, limits.max_memory), lambda: estimate(self) if n < _LARGEST_PRICED else UNREACHABLE
        )
        if not limits.allow(cost):
            raise refusal(f"{job} {self.name}", cost, limits, n, cost_at)

    # A worker of a cluster recognises a solver that it has seen, and reuses its tables.

    def __reduce__(self) -> tuple[Any, ...]:
        return Solver, (self.model, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solver) and (self.model, self.name) == (other.model, other.name)

    def __hash__(self) -> int:
        return hash(self.model)
