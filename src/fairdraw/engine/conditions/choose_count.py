"""The one place where a way to count is chosen.

The result is the total weight of the members that have each value of a statistic. With no weights
this is their number, and with no statistic it is one total, under the key 0. A joint tally has a
tuple of values as each key.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from fairdraw.engine.conditions.choose_order import listing_source, orders_of
from fairdraw.engine.conditions.question import SECONDS_BEFORE_LISTING, Question
from fairdraw.engine.counts import CountPlan, Weight, cheapest_count, constant
from fairdraw.engine.statistic import Affine, Measure
from fairdraw.engine.tables.factors import (
    bits_of,
    fraction_cost,
    product_of,
    require_small_weights,
    scaled,
)
from fairdraw.engine.tables.listing import walk, walk_cost
from fairdraw.errors import NoMethodError, TooLargeError
from fairdraw.runtime.budget import check_clock
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits

ByValue = dict[Any, Weight]

_HOPELESS_SECONDS = 1e9
_MOST_BOUNDS, _BOUNDS_PRICED = 1000, 32
_BYTES_A_KEY = 400


def tally(question: Question, statistic: str | None, limits: Limits) -> CountPlan:
    """Plan the total weight of each value of a statistic, in increasing order and with no zeros."""
    check_clock("choosing a method")
    if question.is_empty:
        return constant({})
    name, scale, offset = Affine("", 0) if statistic is None else question.affine(statistic)

    def renamed(found: ByValue) -> ByValue:
        return dict(sorted((scale * value + offset, n) for value, n in found.items() if n))

    varying = name if scale else None  # A constant needs only the total.
    return _cheapest(limits, _ways(question, varying, limits)).then(renamed)


def _cheapest(limits: Limits, ways: Iterator[CountPlan]) -> CountPlan:
    """Return the cheapest way. Why the last has no method matters only if there is no other."""
    found: list[CountPlan] = []
    try:
        found.extend(ways)
    except NoMethodError:
        if not found:
            raise
    return cheapest_count(limits, *found)


def joint_tally(question: Question, keys: Sequence[str | Measure], limits: Limits) -> CountPlan:
    """Plan the totals by several keys, which are names or the user's own functions."""
    if question.is_empty:
        return constant({})

    def ways() -> Iterator[CountPlan]:
        table = None
        if not question.filters and all(isinstance(key, str) for key in keys):
            with suppress(NoMethodError):
                table = _jointly_by_table(question, list(map(str, keys)), limits)
        if table:
            yield table
        if not table or table.cost.seconds >= SECONDS_BEFORE_LISTING:
            yield _by_listing(question, keys, limits)

    def ordered(found: ByValue) -> ByValue:
        with suppress(TypeError):
            return dict(sorted(found.items()))
        return found

    return _cheapest(limits, ways()).then(ordered)


def _jointly_by_table(question: Question, names: list[str], limits: Limits) -> CountPlan | None:
    question = question.simplest(names)
    if found := question.model.simplified(question.conditions, [*question.statistics, *names]):
        renamed = [found.renamed.get(name, name) for name in names]
        return _jointly_by_table(question.restated(found), renamed, limits)
    reduced = list(map(question.affine, names))
    free = sorted({name for name, scale, _ in reduced if scale})
    if len(free) > 1:
        plan = _by_decomposition(question, free, limits)
    else:
        plan = tally(question, free[0] if free else None, limits)
        plan = plan.then(lambda found: {(value,): n for value, n in found.items()})

    def values(line: tuple[int, ...]) -> tuple[int, ...]:
        known = dict(zip(free, line, strict=False))
        return tuple(scale * known.get(name, 0) + offset for name, scale, offset in reduced)

    return plan and plan.then(lambda found: {values(line): n for line, n in found.items() if n})


def _single(found: ByValue) -> ByValue:
    return {line[0] if line else 0: n for line, n in found.items()}


def _ways(question: Question, name: str | None, limits: Limits) -> Iterator[CountPlan]:
    """Offer ways to count by a statistic, or in all, from the special ones to a listing."""
    model = question.model
    names = [name] if name else []
    statistics = sorted({*question.statistics, *names})
    if question.filters:
        yield _by_listing(question, names, limits).then(_single)
    elif statistics:
        if found := model.simplified(question.conditions, statistics):
            yield tally(question.restated(found), name and found.renamed.get(name, name), limits)
        yield from _with_statistics(question, statistics, name, limits)
    elif formulas := list(model.counters(limits)):
        yield scaled(cheapest_count(limits, *formulas).then(_one_total), question.constant)
    elif found := model.simplified(question.conditions, ()):
        yield tally(question.restated(found), None, limits)
    else:
        for order in orders_of(model):
            yield scaled(order.counter(limits).then(_one_total), question.constant)


def _with_statistics(
    question: Question, statistics: list[str], name: str | None, limits: Limits
) -> Iterator[CountPlan]:
    model = question.model
    names = [name] if name else []
    formulas = []
    if len(statistics) == 1:
        formulas = list(_by_formula(question, statistics[0], not name))
    yield from formulas
    with suppress(NoMethodError):
        if table := _by_decomposition(question, names, limits):
            yield table.then(_single)
            if table.cost.seconds < SECONDS_BEFORE_LISTING:
                return
    bounded = next((s for s in statistics if model.support(s).at_most(1)), None)
    if bounded and not formulas:
        yield _by_differences(question, bounded, name, limits)
    yield _by_listing(question, names, limits).then(_single)


def _one_total(total: Any) -> ByValue:
    return {0: total if isinstance(total, Fraction) else int(total)}


def _by_formula(question: Question, name: str, summed: bool) -> Iterator[CountPlan]:
    model, values, weight = question.model, question.allowed(name), question.weights.get(name)
    support, is_total = model.support(name), summed and not question.conditions
    if is_total and weight and (total := support.total_weight(weight)):
        yield scaled(total.then(_one_total), question.constant)
    if (counts := support.counts(values)) is None:
        return

    def weigh(found: ByValue) -> ByValue:
        found = {value: int(n) for value, n in found.items()}
        if weight:
            found = {value: n * weight**value for value, n in found.items()}
        return {0: sum(found.values())} if summed else found

    entries, bits = values.high - values.low + 1, bits_of(((weight or Fraction(1), values.high),))
    cost = counts.cost.plus(*fraction_cost(bits, entries)[:2])
    results = 1 if summed else entries
    yield scaled(CountPlan(cost, counts.then(weigh).compute), question.constant, results)


def _by_decomposition(question: Question, names: list[str], limits: Limits) -> CountPlan | None:
    statistics = sorted({*question.statistics, *names})
    by = {name: question.allowed(name) for name in names}
    offered = question.decompositions(statistics, unmet=names)
    if not (plans := [each.totals(by, question.weights, limits) for each in offered]):
        return None
    entries = math.prod(values.how_many for values in by.values())
    return scaled(cheapest_count(limits, *plans), question.constant, entries)


def _by_differences(
    question: Question, bounded: str, name: str | None, limits: Limits
) -> CountPlan:
    """Count the values from a to b as those up to b, less those up to a - 1."""
    values, weight = question.allowed(bounded), question.weights.get(bounded, 1)
    is_one_run = values.step == 1 and weight == 1 and name != bounded
    rest = question.without(bounded)
    inner = None if name == bounded else name
    if not is_one_run and values.how_many > _MOST_BOUNDS:
        return CountPlan(UNREACHABLE, dict)
    runs = [(values.low, values.high)] if is_one_run else [(v, v) for v in values.whole()]
    bounds = sorted({bound for low, high in runs for bound in (low - 1, high)})

    def part(bound: int) -> CountPlan:
        return tally(rest.at_most(bounded, bound) or rest, inner, limits)

    # Each bound is a family to price, so of many bounds only some stand for the others.
    cost, priced, first = Cost(0, 0), dict[int, CountPlan](), 0
    while first < len(bounds):
        skipped = first // 3 if len(bounds) > _BOUNDS_PRICED else 0
        stop = min(len(bounds), first + 1 + skipped)
        try:
            plan = priced[bounds[stop - 1]] = part(bounds[stop - 1])
        except NoMethodError:
            return CountPlan(UNREACHABLE, dict)
        if plan.cost.seconds > _HOPELESS_SECONDS:
            return plan
        seconds, first = cost.seconds + (stop - first) * plan.cost.seconds, stop
        cost = Cost(seconds, max(cost.memory, plan.cost.memory))

    def compute() -> ByValue:
        found = {bound: (priced.get(bound) or part(bound)).compute() for bound in bounds}
        total: ByValue = defaultdict(int)
        for low, high in runs:
            for key, n in found[high].items():
                difference = n - found[low - 1].get(key, 0)
                value = low if name == bounded else key
                total[value] += difference * weight**low
        return total

    return CountPlan(cost, compute)


def _by_listing(question: Question, keys: Sequence[str | Measure], limits: Limits) -> CountPlan:
    source = listing_source(question)
    cost = walk_cost(source, limits, len(question.filters) + sum(map(callable, keys)))
    columns = [*keys, *question.weights]
    measures = [key if callable(key) else question.model.statistics[key].measure for key in columns]

    def compute() -> ByValue:
        counts = Counter[tuple[Any, ...]]()
        for rows in walk(source, limits):
            if len(kept := rows[question.holds(rows)]):
                values = [measure(kept).tolist() for measure in measures]
                if values:
                    counts.update(zip(*values, strict=True))
                else:
                    counts[()] += len(kept)
            if len(counts) * _BYTES_A_KEY > limits.max_memory:
                raise TooLargeError("there are too many distinct values to fit in max_memory")
        found: ByValue = defaultdict(int)
        weights = question.weights.values()
        powers = [tuple(zip(weights, map(int, line[len(keys) :]), strict=True)) for line in counts]
        require_small_weights(fraction_cost(max(map(bits_of, powers), default=0), len(powers)))
        for (line, n), its_powers in zip(counts.items(), powers, strict=True):
            found[line[: len(keys)]] += n * product_of(its_powers) if weights else n
        return dict(found)

    return scaled(CountPlan(cost, compute), question.constant)
