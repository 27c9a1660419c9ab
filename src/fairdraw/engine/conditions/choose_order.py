"""The one place where a way to rank and list is chosen."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fairdraw.engine.conditions.question import SECONDS_BEFORE_LISTING, Question
from fairdraw.engine.model import Model, Superset
from fairdraw.engine.order import NoMembers, Order, Switching
from fairdraw.engine.tables.listing import CALLS_A_SLOW_TEST, Listing, walk_cost
from fairdraw.errors import NoMethodError
from fairdraw.runtime.limits import UNREACHABLE, USUAL_LIMITS


def choose_order(question: Question) -> Order:
    """Return the order of a question's members. It is kept on the question, with its tables."""
    return question.kept.get("order", lambda: _best(list(_candidates(question))))


def orders_of(model: Model) -> list[Order]:
    """Return a model's own orders, and the listings of its supersets that are in the same order."""
    found, refusal = list[Order](), None
    try:
        found += model.orders()
    except NoMethodError as error:
        refusal = error
    found += _from_supersets((s for s in model.supersets() if s.tries < math.inf), orders_of)
    if refusal and not found:
        raise refusal
    return found


def _from_supersets(
    supersets: Iterable[Superset], sources: Callable[[Model], Iterable[Order]]
) -> Iterator[Order]:
    for larger, keeps, slow_tests, shares_its_order, _ in supersets:
        if not shares_its_order:
            continue
        with suppress(NoMethodError):
            for source in sources(larger):
                yield Listing(source, keeps, functions=CALLS_A_SLOW_TEST * slow_tests)


def listing_source(question: Question) -> Order:
    """Return what a listing must visit: if possible, only what meets the additive conditions."""
    additive = question.keeping(list(filter(question.is_additive, question.conditions)))
    sources = list(_tables(replace(additive, weights={}))) if additive.conditions else []
    if not any(walk_cost(source, USUAL_LIMITS) != UNREACHABLE for source in sources):
        sources = [*orders_of(question.model), *_of_single_conditions(question)]
        if question.conditions:
            sources += _from_supersets(question.model.supersets(), partial(_meeting, question))
    if len(sources) == 1:
        return sources[0]
    return min(sources, key=lambda source: walk_cost(source, USUAL_LIMITS))


def _meeting(question: Question, larger: Model) -> list[Order]:
    """Offer a listing source for the members of a larger family that meet the same conditions."""
    looser = Question.of(larger, question.conditions.items())
    if looser.is_empty:
        return [NoMembers(larger.width)]
    return [listing_source(looser)]


def _tables(question: Question) -> Iterator[Order]:
    with suppress(NoMethodError):
        for decomposition in question.decompositions(question.statistics):
            if order := decomposition.order(question.weights):
                yield order


def _of_single_conditions(question: Question) -> Iterator[Order]:
    for name, values in question.conditions.items():
        if order := question.model.support(name).order(values):
            yield order


def _candidates(question: Question) -> Iterator[Order]:
    if question.is_empty:
        yield NoMembers(question.model.width)
        return
    if not (question.statistics or question.filters):
        yield from orders_of(question.model)
        return
    if not question.filters:
        for table in _tables(question):
            yield table
            if table.cost(USUAL_LIMITS).seconds < SECONDS_BEFORE_LISTING:
                return
    copy = replace(question)  # The order must not refer to the question that keeps it.
    classify, weights = partial(copy.values, list(copy.weights)), list(copy.weights.values())
    yield Listing(listing_source(question), copy.holds, classify, weights, len(copy.filters))
    if len(question.conditions) == 1 and not (question.weights or question.filters):
        yield from _of_single_conditions(question)


def _best(orders: list[Order]) -> Order:
    """Start with the order that is ready first, and switch if another is faster once built."""
    if len(orders) == 1:
        return orders[0]
    costs = {order: order.cost(USUAL_LIMITS) for order in orders}
    allowed = [order for order in orders if USUAL_LIMITS.allow(costs[order])]
    first = min(allowed or orders, key=lambda order: costs[order].seconds)
    fastest = min(allowed or [first], key=lambda order: (order.seconds_a_point, costs[order]))
    if fastest.seconds_a_point < first.seconds_a_point:
        return Switching(first, fastest)
    return first
