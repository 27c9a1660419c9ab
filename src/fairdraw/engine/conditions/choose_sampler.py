"""The one place where a sampler is chosen.

Candidates are priced in tiers, from the special ones to the general, until one is cheap enough.
If the best needs a trial, it gets one and is priced again, and it drops out if it is hopeless.
Prices are those under the default limits, so that a seed gives the same objects everywhere. Every
sampler is exact, so a poor choice only costs time.
"""

import math
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from fairdraw.engine.conditions.choose_count import tally
from fairdraw.engine.conditions.choose_order import choose_order
from fairdraw.engine.conditions.question import SECONDS_BEFORE_LISTING, Question
from fairdraw.engine.conditions.tilted_rejection import TiltedRejection, can_be_undone
from fairdraw.engine.conditions.value_first import MOST_VALUES, ValueFirst
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.model import BestSampler, Model
from fairdraw.engine.rejection import Rejection
from fairdraw.engine.sampler import Mapped, NothingToDraw, Resources, Sampler, Unreachable
from fairdraw.engine.statistic import Weights
from fairdraw.engine.tables.listing import CALLS_A_SLOW_TEST, seconds_a_call
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.engine.values import Values
from fairdraw.errors import NoMethodError, TooLargeError
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import expecting
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.memo import Memo
from fairdraw.runtime.refusals import PastLimitsError, require_within

# Prices that end the search, in seconds: after any candidate, after a tier, and once an easier
# statement of the question has been through all its tiers.
_INSTANT, _QUICK, _BEARABLE = 0.01, 0.2, 20
_LINEAR_SECONDS_A_POINT = 3 * prices.CALL  # A price within this is that of a few linear passes.


class _Tier(NamedTuple):
    candidates: Callable[[], Iterable[Sampler | None]]
    enough: float = _QUICK


_STOP_HERE = _Tier(lambda: [], math.inf)  # It offers nothing, and finds any price good enough.


def choose_sampler(question: Question) -> Sampler:
    return _chosen(question.model.width, partial(_tiers, question))


def best_sampler(model: Model, weights: Weights) -> Sampler:
    return choose_sampler(Question.of(model, (), weights.items()))


def choose_without_trials(question: Question) -> Sampler:
    """Return the best sampler whose cost does not depend on how rare the members are."""
    tiers = (
        _Tier(partial(_needing_no_trial, candidates), enough)
        for candidates, enough in _tiers(question)
    )
    return _Selection(question.model.width, tiers).best()


def _needing_no_trial(candidates: Callable[[], Iterable[Sampler | None]]) -> Iterator[Sampler]:
    return (each for each in candidates() if each and not each.needs_trial)


def _chosen(n: int, tiers: Callable[[], Iterable[_Tier]]) -> Sampler:
    best = _Selection(n, tiers()).best()
    return _ChosenByTrials(best, tiers) if best.needs_trial else best


def _tiers(question: Question, is_general: bool = True) -> Iterator[_Tier]:
    model = question.model
    if question.is_empty:
        yield _Tier(lambda: [NothingToDraw(model.width)], math.inf)
        return
    if question.filters:
        yield _Tier(lambda: [_filtered(question)])
        yield _Tier(lambda: [RandomRank(choose_order(question))], _BEARABLE)
        return
    yield _Tier(partial(_special, question))
    for simpler, undo in _simpler(question):
        for candidates, enough in _tiers(simpler, is_general):
            yield _Tier(partial(_undone, candidates, undo), enough)
        if undo:  # An image was chosen for being easier.
            return
    if is_general:
        yield _Tier(partial(_tables, question))
        if not question.conditions:
            yield _Tier(partial(_from_supersets, model, question.weights, best_sampler))
        # A method made for just this question beats any that rejects, if it can be afforded.
        if _has_its_own_method(question):
            yield _STOP_HERE
        yield _Tier(partial(_from_other_questions, question), SECONDS_BEFORE_LISTING)
        yield _Tier(lambda: [RandomRank(choose_order(question))], _BEARABLE)


def _filtered(question: Question) -> Sampler:
    source, tests = replace(question, filters=()), replace(question, conditions={})
    seconds = len(question.filters) * seconds_a_call(question.model.n)
    return Rejection(choose_sampler(source), tests.holds, seconds_a_test=seconds)


def _special(question: Question) -> Iterator[Sampler | None]:
    model = question.model
    if len(question.statistics) == 1:
        name = question.statistics[0]
        support = model.support(name)
        if (value := question.allowed(name).only) is not None:
            yield support.fixed(value)
        elif not question.conditions:
            yield support.weighted(question.weights[name])
    if not question.conditions:
        yield from model.samplers(question.weights, best_sampler)


def _has_its_own_method(question: Question) -> bool:
    if not question.statistics:
        return False
    try:
        found = filter(None, _special(question))
        return any(USUAL_LIMITS.allow(s.cost(USUAL_LIMITS)) and not s.needs_trial for s in found)
    except NoMethodError:
        return False


def _simpler(question: Question) -> Iterator[tuple[Question, Callable[[Array], Array] | None]]:
    for name, values in question.conditions.items():
        # A bound of 0 says all that the condition does.
        rest = question.without(name) if values.high == 0 else question
        is_bound = values.high < question.model.allowed(name, {}).high
        if is_bound and (bounded := rest.at_most(name, values.high)):
            yield bounded, None
            break
    if found := question.model.simplified(question.conditions, question.statistics):
        yield question.restated(found), found.undo


def _undone(
    candidates: Callable[[], Iterable[Sampler | None]], undo: Callable[[Array], Array] | None
) -> Iterator[Sampler | None]:
    for sampler in filter(None, candidates()):
        if undo:
            yield Mapped(sampler, sampler.n, undo)
        else:
            yield sampler


def _tables(question: Question) -> list[Sampler]:
    """Return the sampler of each decomposition, or else the unranking of a random rank."""
    found = [
        each.sampler(question.weights) for each in question.decompositions(question.statistics)
    ]
    return found or [RandomRank(choose_order(question))]


def _from_supersets(model: Model, weights: Weights, best: BestSampler) -> Iterator[Sampler]:
    for larger, keeps, slow_tests, _, tries in model.supersets():
        if tries == math.inf:
            continue
        seconds = slow_tests * CALLS_A_SLOW_TEST * seconds_a_call(model.n)
        with suppress(NoMethodError):
            expected = 1 if weights else tries  # Under weights, only a trial can tell.
            yield Rejection(best(larger, weights), keeps, expected, seconds_a_test=seconds)


def _from_other_questions(question: Question) -> Iterator[Sampler | None]:
    """Offer to draw a value first, or to reject from a law that has only some statistics."""
    model, names = question.model, tuple(question.statistics)
    if not names:
        return
    yield from (_value_first(question, name) for name in names)
    plain = cache(partial(choose_sampler, Question.of(model)))
    tilted = [names, tuple(filter(question.is_additive, names)), *zip(names), ()]
    for chosen in dict.fromkeys(tilted):
        if can_be_undone(question, chosen):
            yield TiltedRejection(question, chosen, _sources(model, chosen, plain))
    if not can_be_undone(question, ()):
        return
    for name in question.conditions:
        value = question.allowed(name).only
        if value is not None and (fixed := model.support(name).fixed(value)):
            yield TiltedRejection(question, (), partial(lambda source, _: source, fixed))


def _value_first(question: Question, name: str) -> Sampler | None:
    values, samplers = question.allowed(name), {}
    if not (values.step and 0 < values.high - values.low < MOST_VALUES):
        return None
    for value in values.whole():
        conditions = [*question.conditions.items(), (name, Values(value, value))]
        fixed = Question.of(question.model, conditions, question.weights.items())
        samplers[value] = _Selection(fixed.model.width, _tiers(fixed, is_general=False)).best()
        if samplers[value].needs_trial or samplers[value].cost(USUAL_LIMITS) == UNREACHABLE:
            return None
    return ValueFirst(partial(tally, question, name), samplers)


def _sources(
    model: Model, statistics: Sequence[str], plain: Callable[[], Sampler]
) -> Callable[[Weights], Sampler]:
    """Return a function from any weights on these statistics to a sampler under them."""

    @cache
    def decompositions() -> list[Decomposition]:
        return [
            each.for_many_tables() for each in Question(model, {}, {}).decompositions(statistics)
        ]

    def of_a_superset(larger: Model, weights: Weights) -> Sampler:
        # A tilt that is itself made by rejection would gain nothing.
        return _sources(larger, statistics, partial(best_sampler, larger, {}))(weights)

    def under(weights: Weights) -> Sampler:
        if all(weight == Fraction(1) for weight in weights.values()):
            return plain()
        tiers = [
            _Tier(partial(_special, Question(model, {}, weights))),
            _Tier(lambda: (each.sampler(weights) for each in decompositions())),
            _Tier(partial(_from_supersets, model, weights, of_a_superset)),
        ]
        return _chosen(model.width, lambda: tiers)

    return under


class _Priced(NamedTuple):
    is_refused: bool
    price: float  # The seconds of a typical job.
    sampler: Sampler


def _priced(sampler: Sampler) -> _Priced:
    cost, samples = sampler.cost(USUAL_LIMITS), min(1000, max(30, 10**5 // max(1, sampler.n)))
    price = cost.seconds + samples * cost.seconds_each
    # If a few linear passes are refused, anything else would be.
    is_linear = price <= sampler.n * _LINEAR_SECONDS_A_POINT
    return _Priced(not (is_linear or USUAL_LIMITS.allow(cost)), price, sampler)


def _offers(tiers: Iterable[_Tier]) -> Iterator[tuple[_Priced | NoMethodError | None, float]]:
    """Yield each candidate, or why a tier has no more, with the price that is then enough."""
    for candidates, enough in tiers:
        try:
            yield from ((_priced(each), _INSTANT) for each in candidates() if each)
        except NoMethodError as error:
            yield error.with_traceback(None), enough
        else:
            yield None, enough


class _Selection:
    def __init__(self, n: int, tiers: Iterable[_Tier]) -> None:
        self._n, self._offers, self._enough = n, _offers(tiers), -math.inf
        self._priced = [_Priced(True, math.inf, Unreachable(n))]
        self._error: NoMethodError | None = None

    def _add(self, priced: _Priced) -> None:
        insort(self._priced, priced, key=lambda each: each[:2])

    def best(self) -> Sampler:
        linear = self._n * _LINEAR_SECONDS_A_POINT
        while self._priced[0][:2] > (False, self._enough + linear):
            if (offer := next(self._offers, None)) is None:
                break
            found, self._enough = offer
            if isinstance(found, _Priced):
                self._add(found)
            elif found:
                self._error = found
        if self._error and self._priced[0].price == math.inf:
            raise self._error
        return self._priced[0].sampler

    def best_after_trials(self, resources: Resources) -> Sampler:
        failures = 0
        while True:
            best = self.best()
            _require_affordable(best, failures, resources.limits)
            if not best.needs_trial:
                return best
            del self._priced[0]
            try:
                with progress.task("trying methods") as advance, expecting(0):
                    if tried := best.after_trial(resources):
                        self._add(_priced(tried))
                        # A success shows that the earlier failures were only a low rate.
                        new_failures = tried.failures - best.failures
                        failures = failures + new_failures if tried.failures else 0
                    advance(0)
            except TooLargeError as error:
                # The choice must not depend on limits that the caller has lowered.
                if isinstance(error, PastLimitsError) and USUAL_LIMITS.allow(error.cost):
                    raise


def _require_affordable(best: Sampler, failures: int, limits: Limits) -> None:
    """Refuse to go on with the best sampler, after trials in which so many candidates failed."""
    cost, none_accepted = best.cost(limits), f"none of {failures:,} candidates was accepted"
    if best.failures and not limits.allow(cost):
        # Its cost is only that of the next trial, and says nothing of how long a sample would take.
        cause = f"{none_accepted}, and trying more would pass {limits.passed_by(cost)}"
        raise PastLimitsError.of(cause, "members are rare, or there are none", cost)
    job = "trials show that few candidates are accepted, and the best way to sample"
    if failures:
        job = f"{none_accepted}, and the best other way to sample"
    require_within(limits, job, cost)


class _ChosenByTrials(Sampler):
    """Chooses by trials at its first draw, and until then costs what the favourite does."""

    def __init__(self, favourite: Sampler, tiers: Callable[[], Iterable[_Tier]]) -> None:
        self.n = favourite.n
        self._favourite, self._tiers = favourite, tiers
        self._chosen: Memo[Sampler] = Memo()

    def cost(self, limits: Limits) -> Cost:
        return (self._chosen.value or self._favourite).cost(limits)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        chosen = self._chosen.get(
            lambda: _Selection(self.n, self._tiers()).best_after_trials(resources)
        )
        require_within(resources.limits, "sampling", chosen.cost(resources.limits))
        chosen.draw(rows, streams, resources)
