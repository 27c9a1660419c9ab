"""What a refusal adds to its cause: the part that is in the way, and a size that would fit."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from fairdraw.engine.conditions.choose_count import tally
from fairdraw.engine.conditions.choose_sampler import choose_without_trials
from fairdraw.engine.conditions.question import Question
from fairdraw.engine.model import UNBOUNDED
from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import Measure
from fairdraw.errors import TooLargeError
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import MAX_POINTS
from fairdraw.runtime.budget import StoppedError
from fairdraw.runtime.limits import Cost, Limits
from fairdraw.runtime.refusals import could_be_allowed, largest_fitting

Estimate = Callable[[Question], Cost]  # Of the job that was refused, for any question.


def what_to_do(
    problem: Problem, estimate: Estimate, cost: Cost, limits: Limits, largest: int
) -> str | None:
    if not problem.is_null_model:
        return smaller_size(problem, estimate, limits, largest)
    if could_be_allowed(cost):
        return "raise the limit, or choose another model with keep"
    return "choose another model with keep"


def smaller_size(problem: Problem, estimate: Estimate, limits: Limits, largest: int) -> str | None:
    """Word the advice to lower n, if a size up to `largest` that would fit is found in time."""
    if (sizes_as := problem.sizes_as) is None:
        return None

    def largest_by(priced: Estimate) -> int:
        def cost_at(n: int) -> Cost | None:
            advance(0)
            smaller = problem.resized(n).question()
            return None if smaller.is_empty else priced(smaller)

        n = largest_fitting(min(problem.model.n, largest, MAX_POINTS), limits, cost_at)
        return 0 if not n or problem.resized(n).question().is_shown_empty() else n

    with progress.task("finding a size that would fit") as advance, suppress(StoppedError):
        # Words are explored here at their full size, so that all smaller sizes share that.
        if problem.question().is_empty or not (n := largest_by(estimate)):
            return None
        if not estimate(problem.resized(n).question()).is_a_guess:
            return f"{sizes_as.format(n)} would fit"
        guess = "may fit, unless what you ask for is rare there"
        if sure := largest_by(lambda each: choose_without_trials(each).cost(limits)):
            return f"{sizes_as.format(sure)} would fit, and up to about {n:,} {guess}"
        return f"{sizes_as.format(n)} {guess}"
    return None


def parts_in_the_way(
    looser: Sequence[tuple[str, Problem]], estimate: Estimate, limits: Limits
) -> list[str]:
    """Name each option, condition or weight without which the same job would fit."""
    found: list[str] = []
    if len(looser) < 2:
        return found
    with progress.task("finding the obstacle") as advance, suppress(StoppedError):
        for part, problem in looser:
            with suppress(TooLargeError):
                cost = estimate(problem.question())
                if limits.allow(cost) and not cost.is_a_guess:
                    found.append(part)
            advance(1)
    return found


def obstacle_to_a_count(
    problem: Problem, question: Question, keys: Sequence[str | Measure], limits: Limits
) -> str | None:
    """Name the part of a count for which there is no method, in the user's own terms."""
    names = [key for key in keys if isinstance(key, str)]
    if problem.filters or len(names) < len(keys):
        return "a function is tried on every member; sampling may reach further"
    named = list(dict.fromkeys([*names, *dict(problem.conditions), *dict(problem.weights)]))
    if named:
        question = question.simplest(names)
    in_play = {*question.statistics, *(question.affine(name).name for name in names)}
    slow = [name for name in named if question.affine(name).name in in_play]
    if not slow:
        return question.model.why_uncountable()
    if question.decompositions(sorted(in_play)):
        return None
    if not limits.allow(tally(question.keeping(()), None, limits).cost):
        return question.model.why_uncountable()
    if len(in_play) == 1 and question.has_formula(*in_play):
        return None
    not_additive = [name for name in slow if not question.is_additive(question.affine(name).name)]
    return (
        f"counting by {' and '.join(not_additive or slow)} goes through every member, though the "
        "plain count would fit; sampling may reach further"
    )


def why_empty(problem: Problem) -> str | None:
    """Give the model's reason, or else name a condition that no member can meet by itself."""
    if reason := problem.model.why_empty():
        return reason
    for name, values in problem.conditions:
        span = problem.model.allowed(name, {})
        if not span or span & values or span.high >= UNBOUNDED:
            continue
        if span.only is not None:
            return f"{name} can only be {span.only}"
        steps = f", in steps of {span.step}" if span.step > 1 else ""
        return f"{name} can only be from {span.low:,} to {span.high:,}{steps}"
    return None
