"""What a family holds: its question, the tables built so far, and the checks against the limits."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from fairdraw.engine import advice
from fairdraw.engine.conditions.choose_count import ByValue, joint_tally, tally
from fairdraw.engine.conditions.choose_order import choose_order
from fairdraw.engine.conditions.choose_sampler import choose_sampler
from fairdraw.engine.conditions.question import Question
from fairdraw.engine.counts import CountPlan, Weight
from fairdraw.engine.order import NoMembers, Order
from fairdraw.engine.problem import Problem
from fairdraw.engine.sampler import NothingToDraw, Sampler
from fairdraw.engine.statistic import Measure
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.errors import TooLargeError
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import MAX_POINTS
from fairdraw.runtime.budget import StoppedError
from fairdraw.runtime.keywords import Method
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits, require_room, show_bytes
from fairdraw.runtime.machine import machine_memory
from fairdraw.runtime.memo import Cache
from fairdraw.runtime.refusals import PastLimitsError, refusal, rounded_down

T = TypeVar("T")
_LARGEST_PRICED = 10**18  # Estimates for a larger n would overflow a float.
_SECONDS_WORTH_A_PROOF = 15
_BYTES_A_POINT = 8  # A row and one copy of it.


class Solver:
    """Runs the jobs of one law, and refuses any whose estimate is past the limits.

    A solver does not refer to its family, so a dropped family frees its tables at once.
    """

    def __init__(
        self,
        problem: Problem,
        name: str,
        looser: Callable[[], Iterable[tuple[str, Problem]]] = tuple,
    ) -> None:
        """Take a problem, its name for messages, and the problems that each leave out one part."""
        self._looser = looser
        self.problem, self.n = problem, problem.model.n
        self.name = name
        self._cache = Cache()

    @property
    def question(self) -> Question:
        return self._cache.get("question", self.problem.question)

    def total_weight(self, limits: Limits) -> Weight:
        """Return the total weight of the members, which with no weights is their number."""
        return self.tally(None, limits).get(0, 0)

    def tally(self, statistic: str | None, limits: Limits) -> ByValue:
        def compute() -> ByValue:
            if not self.require_countable(limits, statistic):
                return {}
            plan = self._counter(self.question, statistic, limits)
            with progress.waiting("counting", plan.cost.seconds):
                return plan.compute()

        return dict(self._cache.get(("tally", statistic), compute))

    def joint_tally(self, keys: Sequence[str | Measure], limits: Limits) -> ByValue:
        def estimate(question: Question) -> Cost:
            return joint_tally(question, keys, limits).cost

        names = " and ".join(key if isinstance(key, str) else "a function" for key in keys)
        if not self._require_count(f"counting {self.name} by {names}", estimate, keys, limits):
            return {}
        return joint_tally(self.question, keys, limits).compute()

    def fixes(self, statistic: str) -> bool:
        """Tell whether every member is known to have the same value."""
        return not self.question.simplest([statistic]).affine(statistic).scale

    def require_countable(self, limits: Limits, by: str | None = None, sizes: int = 1) -> bool:
        """Refuse to count this family together with those of the `sizes` - 1 sizes below it.

        Gives False if it is known to be empty.
        """

        def estimate(question: Question) -> Cost:
            cost = self._counter(question, by, limits).cost
            return Cost(cost.seconds * max(1, min(sizes, question.model.n) / 3), cost.memory)

        job = f"counting {self.name}" if sizes == 1 else f"counting each size up to {self.name}"
        if by:
            return self._require_count(f"{job} by {by}", estimate, [by], limits)
        return self._require_count(job, estimate, [], limits)

    def _require_count(
        self, job: str, estimate: advice.Estimate, keys: Sequence[str | Measure], limits: Limits
    ) -> bool:
        """Do as `_require` does, and add to a refusal what stands in the way of the count."""
        try:
            return self._require(job, estimate, limits)
        except PastLimitsError as error:
            if self.n >= _LARGEST_PRICED:
                raise
            with suppress(StoppedError, TooLargeError):
                if reason := advice.obstacle_to_a_count(self.problem, self.question, keys, limits):
                    error.args = (f"{error} ({reason})",)
            raise

    def can_tally(self, statistic: str | None, limits: Limits) -> bool:
        """Tell whether a count fits the limits, which is quicker than wording a refusal."""
        if self.n >= _LARGEST_PRICED:
            return False
        try:
            return limits.allow(self._counter(self.question, statistic, limits).cost)
        except TooLargeError:
            return False

    def order(self, job: str, limits: Limits) -> Order:
        if self._require(
            f"{job} {self.name}", lambda each: choose_order(each).cost(limits), limits
        ):
            return choose_order(self.question)
        return NoMembers(self.problem.model.width)

    def sampler(self, method: Method, limits: Limits) -> Sampler:
        return self._cache.get((method, limits), lambda: self._allowed_sampler(method, limits))

    def _allowed_sampler(self, method: Method, limits: Limits) -> Sampler:
        if self.n > MAX_POINTS:
            raise TooLargeError(
                f"one object of {self.name} would take {show_bytes(4 * self.n)}, "
                f"and an object may have at most {MAX_POINTS:,} points"
            )

        def estimate(question: Question) -> Cost:
            return self._sampler(question, method).cost(limits)

        job = f"sampling {self.name}"
        if method == "table":
            job += " by its table"
        largest = int(machine_memory() / _BYTES_A_POINT)
        if not self._require(job, estimate, limits, largest):
            return NothingToDraw(self.problem.model.width)
        what_fits = f"n up to about {rounded_down(largest):,} would fit"
        require_room("one object", _BYTES_A_POINT * self.n, what_fits)
        return self._sampler(self.question, method)

    def is_shown_empty(self) -> bool:
        return self._cache.get(
            "empty", lambda: self.n < _LARGEST_PRICED and self.question.is_shown_empty()
        )

    def _kept(self, question: Question, key: Hashable, choose: Callable[[], T]) -> T:
        """Keep a choice if it is for this law, and not for one that advice is trying out."""
        is_own = question.model is self.problem.model and question is self.question
        return self._cache.get(key, choose) if is_own else choose()

    def _counter(self, question: Question, by: str | None, limits: Limits) -> CountPlan:
        return self._kept(question, ("counter", by, limits), lambda: tally(question, by, limits))

    def _sampler(self, question: Question, method: Method) -> Sampler:
        if method == "table" or question.model.n == 0:
            return RandomRank(choose_order(question))
        return self._kept(question, "sampler", lambda: choose_sampler(question))

    def _require(
        self, job: str, estimate: advice.Estimate, limits: Limits, largest: int = MAX_POINTS
    ) -> bool:
        """Refuse a job past the limits, with a size up to `largest` that fits.

        Return False if the family is empty.
        """
        try:
            if self.question.is_empty:
                return False
            cost = self._cost(job, estimate, limits)
        except StoppedError as stopped:
            if size := stopped.refusal.size_within_reach:
                smaller = advice.smaller_size(self.problem.resized(size), estimate, limits, largest)
                if smaller:
                    stopped.refusal.args = (f"{stopped.refusal}; as it is, {smaller}",)
            raise
        if cost.seconds <= _SECONDS_WORTH_A_PROOF and limits.allow(cost):
            return True
        with progress.task("checking that there are members"), suppress(StoppedError):
            if self.is_shown_empty():
                return False
        if not limits.allow(cost):
            self._refuse(job, estimate, cost, limits, largest)
        return True

    def _cost(self, job: str, estimate: advice.Estimate, limits: Limits) -> Cost:
        if self.n >= _LARGEST_PRICED:
            return UNREACHABLE
        with progress.task("choosing a method"):
            return self._cache.get((job, limits.max_memory), lambda: estimate(self.question))

    def _refuse(
        self, job: str, estimate: advice.Estimate, cost: Cost, limits: Limits, largest: int
    ) -> NoReturn:
        what_to_do = advice.what_to_do(self.problem, estimate, cost, limits, largest)
        error = refusal(limits, job, cost, what_to_do)
        looser = list(self._looser()) if self.n < _LARGEST_PRICED else []
        if parts := advice.parts_in_the_way(looser, estimate, limits):
            error.args = (f"{error}; it would fit without {' or without '.join(parts)}",)
        raise error

    # A worker of a cluster recognises a solver that it has seen, and reuses its tables.
    def __reduce__(self) -> tuple[Any, ...]:
        return Solver, (self.problem, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solver) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.problem)
