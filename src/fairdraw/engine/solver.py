"""What a family holds: its question, the tables built so far, and the checks against the limits."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from fairdraw.engine.conditions.choose_count import ByValue, joint_tally, tally
from fairdraw.engine.conditions.choose_order import choose_order
from fairdraw.engine.conditions.choose_sampler import choose_sampler, choose_without_trials
from fairdraw.engine.conditions.question import Question
from fairdraw.engine.counts import CountPlan
from fairdraw.engine.model import UNBOUNDED, Model
from fairdraw.engine.order import NoMembers, Order
from fairdraw.engine.sampler import NothingToDraw, Sampler
from fairdraw.engine.statistic import Measure
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.engine.values import Values
from fairdraw.errors import TooLargeError
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import MAX_POINTS
from fairdraw.runtime.budget import StoppedError
from fairdraw.runtime.keywords import Method
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits, require_room, show_bytes
from fairdraw.runtime.machine import machine_memory
from fairdraw.runtime.memo import Cache
from fairdraw.runtime.refusals import (
    PastLimitsError,
    could_be_allowed,
    largest_fitting,
    require_within,
    rounded_down,
)

_LARGEST_PRICED = 10**18  # Estimates for a larger n would overflow a float.
_SECONDS_WORTH_A_PROOF = 15
_BYTES_A_POINT = 8  # A row and one copy of it.


class Problem(NamedTuple):
    """A law as the user gave it. It holds no table, so it is cheap to send to a cluster."""

    model: Model
    conditions: tuple[tuple[str, Values], ...] = ()
    weights: tuple[tuple[str, Fraction], ...] = ()
    filters: tuple[Measure, ...] = ()
    is_null_model: bool = False  # If so, n is that of an observed object, and cannot be lowered.
    # How advice words a smaller size. It is None if no smaller family has the same rules.
    sizes_as: str | None = "n up to about {:,}"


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
        model, conditions, weights, filters, *_ = self.problem
        return self._cache.get(
            "question", lambda: replace(Question.of(model, conditions, weights), filters=filters)
        )

    def count(self, limits: Limits) -> Any:
        """Return the number of members, or under weights their total weight."""
        return self.tally(None, limits).get(0, 0)

    def tally(self, statistic: str | None, limits: Limits) -> ByValue:
        def compute() -> ByValue:
            if not self.require_countable(limits, statistic):
                return {}
            plan = self._counter(limits, statistic)
            with progress.waiting("counting", plan.cost.seconds):
                return plan.compute()

        return dict(self._cache.get(("tally", statistic), compute))

    def joint_tally(self, keys: Sequence[str | Measure], limits: Limits) -> ByValue:
        def estimate(solver: Solver) -> Cost:
            return joint_tally(solver.question, keys, limits).cost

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

        def estimate(solver: Solver) -> Cost:
            cost = solver._counter(limits, by).cost
            return Cost(cost.seconds * max(1, min(sizes, solver.n) / 3), cost.memory)

        job = f"counting {self.name}" if sizes == 1 else f"counting each size up to {self.name}"
        return self._require_count(
            f"{job} by {by}" if by else job, estimate, [by] if by else [], limits
        )

    def _require_count(
        self,
        job: str,
        estimate: Callable[["Solver"], Cost],
        keys: Sequence[str | Measure],
        limits: Limits,
    ) -> bool:
        """Do as `_require` does, and add to a refusal what stands in the way of the count."""
        try:
            return self._require(job, estimate, limits)
        except PastLimitsError as error:
            with suppress(StoppedError, TooLargeError):
                if reason := self._obstacle(keys, limits):
                    error.args = (f"{error} ({reason})",)
            raise

    def _obstacle(self, keys: Sequence[str | Measure], limits: Limits) -> str | None:
        """Name the part of a count for which there is no method, in the user's own terms."""
        _, conditions, weights, filters, *_ = self.problem
        if self.n >= _LARGEST_PRICED:
            return None
        if filters or not all(isinstance(key, str) for key in keys):
            return "a function is tried on every member; sampling may reach further"
        named = list(dict.fromkeys([*map(str, keys), *dict(conditions), *dict(weights)]))
        question = self.question.simplest(list(map(str, keys))) if named else self.question
        in_play = {*question.statistics, *(question.affine(str(key)).name for key in keys)}
        slow = [name for name in named if question.affine(name).name in in_play]
        if question.decompositions(sorted(in_play)):
            return question.model.why_uncountable() if not slow else None
        slow = [s for s in slow if not question.is_additive(question.affine(s).name)] or slow
        if not slow or not limits.allow(tally(question.keeping(()), None, limits).cost):
            return question.model.why_uncountable()
        if len(in_play) == 1 and question.has_formula(*in_play):
            return None
        names = " and ".join(slow)
        return (
            f"counting by {names} goes through every member, though the plain count would fit; "
            "sampling may reach further"
        )

    def can_tally(self, statistic: str | None, limits: Limits) -> bool:
        """Tell whether a count fits the limits, which is quicker than wording a refusal."""
        try:
            return self.n < _LARGEST_PRICED and limits.allow(self._counter(limits, statistic).cost)
        except TooLargeError:
            return False

    def order(self, job: str, limits: Limits) -> Order:
        job = f"{job} {self.name}"
        has_members = self._require(
            job, lambda each: choose_order(each.question).cost(limits), limits
        )
        return choose_order(self.question) if has_members else NoMembers(self.problem.model.width)

    def sampler(self, method: Method, limits: Limits) -> Sampler:
        return self._cache.get((method, limits), lambda: self._allowed_sampler(method, limits))

    def _allowed_sampler(self, method: Method, limits: Limits) -> Sampler:
        if self.n > MAX_POINTS:
            raise TooLargeError(
                f"one object of {self.name} would take {show_bytes(4 * self.n)}, "
                f"and an object may have at most {MAX_POINTS:,} points"
            )
        job = f"sampling {self.name}" + (" by its table" if method == "table" else "")
        largest = int(machine_memory() / _BYTES_A_POINT)
        if not self._require(job, lambda each: each._sampler(method).cost(limits), limits, largest):
            return NothingToDraw(self.problem.model.width)
        advice = f"n up to about {rounded_down(largest):,} would fit"
        require_room("one object", _BYTES_A_POINT * self.n, advice)
        return self._sampler(method)

    def is_shown_empty(self) -> bool:
        return self._cache.get(
            "empty", lambda: self.n < _LARGEST_PRICED and self.question.is_shown_empty()
        )

    def why_empty(self) -> str | None:
        """Give the model's reason, or else name a condition that no member can meet by itself."""
        if reason := (model := self.problem.model).why_empty():
            return reason
        for name, values in self.problem.conditions:
            if (span := model.allowed(name, {})) and not span & values and span.high < UNBOUNDED:
                steps = f", in steps of {span.step}" if span.step > 1 else ""
                shown = f"from {span.low:,} to {span.high:,}{steps}"
                return f"{name} can only be {shown if span.only is None else span.only}"
        return None

    def _counter(self, limits: Limits, by: str | None) -> CountPlan:
        return self._cache.get(("counter", by, limits), lambda: tally(self.question, by, limits))

    def _sampler(self, method: Method) -> Sampler:
        if method == "table" or self.n == 0:
            return RandomRank(choose_order(self.question))
        return self._cache.get("sampler", lambda: choose_sampler(self.question))

    def _require(
        self,
        job: str,
        estimate: Callable[["Solver"], Cost],
        limits: Limits,
        largest: int = MAX_POINTS,
    ) -> bool:
        """Refuse a job past the limits, with a size up to `largest` that fits.

        Return False if the family is empty.
        """

        try:
            if self.question.is_empty:
                return False
            is_priced = self.n < _LARGEST_PRICED
            with progress.task("choosing a method"):
                cost = self._cache.get(
                    (job, limits.max_memory), lambda: estimate(self) if is_priced else UNREACHABLE
                )
        except StoppedError as stopped:
            if (size := stopped.refusal.size_within_reach) and (
                advice := self._resized(size)._smaller_size(estimate, limits, largest)
            ):
                stopped.refusal.args = (f"{stopped.refusal}; as it is, {advice}",)
            raise
        if cost.seconds <= _SECONDS_WORTH_A_PROOF and limits.allow(cost):
            return True
        with progress.task("checking that there are members"), suppress(StoppedError):
            if self.is_shown_empty():
                return False
        try:
            require_within(limits, job, cost, lambda: self._advice(estimate, cost, limits, largest))
        except PastLimitsError as error:
            if parts := self._parts_in_the_way(estimate, limits):
                error.args = (f"{error}; it would fit without {' or without '.join(parts)}",)
            raise
        return True

    def _advice(
        self, estimate: Callable[["Solver"], Cost], cost: Cost, limits: Limits, largest: int
    ) -> str | None:
        if not self.problem.is_null_model:
            return self._smaller_size(estimate, limits, largest)
        or_else = "raise the limit, or " if could_be_allowed(cost) else ""
        return f"{or_else}choose another model with keep"

    def _parts_in_the_way(self, estimate: Callable[["Solver"], Cost], limits: Limits) -> list[str]:
        """Name each option, condition or weight without which the same job would fit."""
        found: list[str] = []
        looser = list(self._looser()) if self.n < _LARGEST_PRICED else []
        with progress.task("finding the obstacle") as advance, suppress(StoppedError):
            for part, problem in looser if looser[1:] else ():
                with suppress(TooLargeError):
                    cost = estimate(Solver(problem, self.name))
                    if limits.allow(cost) and not cost.is_a_guess:
                        found.append(part)
                advance(1)
        return found

    def _resized(self, n: int) -> "Solver":
        return Solver(self.problem._replace(model=self.problem.model.resized(n)), self.name)

    def _smaller_size(
        self, estimate: Callable[["Solver"], Cost], limits: Limits, largest: int
    ) -> str | None:
        """Word the advice to lower n, if a size that would fit is found in time."""
        if (sizes_as := self.problem.sizes_as) is None:
            return None

        def largest_by(priced: Callable[[Solver], Cost]) -> int:
            def cost_at(n: int) -> Cost | None:
                advance(0)
                return None if (smaller := self._resized(n)).question.is_empty else priced(smaller)

            n = largest_fitting(min(self.n, largest, MAX_POINTS), limits, cost_at)
            return 0 if not n or self._resized(n).is_shown_empty() else n

        with progress.task("finding a size that would fit") as advance, suppress(StoppedError):
            # Words are explored here at their full size, so that all smaller sizes share that.
            if self.question.is_empty or not (n := largest_by(estimate)):
                return None
            if not estimate(self._resized(n)).is_a_guess:
                return f"{sizes_as.format(n)} would fit"
            guess = "may fit, unless what you ask for is rare there"
            sure = largest_by(lambda each: choose_without_trials(each.question).cost(limits))
            if sure:
                return f"{sizes_as.format(sure)} would fit, and up to about {n:,} {guess}"
            return f"{sizes_as.format(n)} {guess}"
        return None

    # A worker of a cluster recognises a solver that it has seen, and reuses its tables.

    def __reduce__(self) -> tuple[Any, ...]:
        return Solver, (self.problem, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solver) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.problem)
