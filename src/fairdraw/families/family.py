"""What every family can do."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Unpack, cast

from fairdraw.engine.order import NoSuchRankError
from fairdraw.engine.problem import Problem
from fairdraw.engine.statistic import Conditions
from fairdraw.engine.values import Values
from fairdraw.errors import TooLargeError
from fairdraw.families.conditions import (
    checked_conditions,
    checked_weights,
    show_keywords,
    show_values,
)
from fairdraw.families.law import Law, T, kind_of, looser_than, solver_of
from fairdraw.families.weighted import Weighted
from fairdraw.kinds.kind import Kind
from fairdraw.measures.selection import OwnCondition, OwnKey, measured, name_of
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, whole_number
from fairdraw.runtime.budget import each_within
from fairdraw.runtime.keywords import LimitKeywords, one_job, spelled_out
from fairdraw.runtime.refusals import require_within

_TOP_OF_A_RANGE = 2**62
Key = str | Callable[[Any], object]


@dataclass(frozen=True, repr=False)
class Family(Law[T]):
    """A finite set of objects on n points, from which samples are uniform.

    Building one is instant. Tables are built on first use and kept on it. A family is immutable,
    safe to share between threads, and pickles without its tables. It has no `len`, since counts
    soon pass what `len` may return.

    `max_memory` (bytes) and `max_seconds` bound a job's tables. A job estimated to need more
    raises `TooLargeError` before it starts.
    """

    n: int

    _takes_a_range: ClassVar[bool] = False

    @abstractmethod
    def _broken_rule(self, candidate: T) -> str | None:
        """Explain why an object of the right kind and size is not a member, or return None."""

    def _problem_where(self, conditions: Conditions) -> Problem:
        """Return the mathematics of the members that meet some conditions.

        A family may build conditions into its options, if that keeps the order.
        """
        return self._solver.problem._replace(conditions=tuple(conditions.items()))

    def __post_init__(self) -> None:
        given: Any = self.n
        if not (isinstance(given, range) and self._takes_a_range):
            self._set(n=whole_number("n", given, 0))
        elif not given or min(given[0], given[-1]) < 0:
            raise ValueError(f"n must hold some sizes from 0 up, unlike {given}")
        elif max(given[0], given[-1]) > _TOP_OF_A_RANGE:
            raise TooLargeError(f"a range of sizes may go up to 2**62, unlike {brief(given)}")
        elif given.step < 0:
            self._set(n=given[::-1])

    @property
    def _sizes(self) -> range:
        given: Any = self.n
        return given if isinstance(given, range) else range(given, given + 1)

    def _at_size(self, n: int) -> "Family[T]":
        """Return the family with the same rules at a smaller size, unless they fix the size."""
        return replace(self, n=n)

    @spelled_out
    def counts(self, **limits: Unpack[LimitKeywords]) -> list[int]:
        """Return the exact counts at the sizes from 0 to n, under the same rules.

        >>> import fairdraw as fd
        >>> fd.SetPartitions(7, noncrossing=3).counts()
        [1, 1, 2, 5, 15, 52, 202, 859]
        """
        n = self._sizes[-1]
        with one_job("counting", limits) as allowed:
            solver = solver_of(self._at_size(n))
            model, conditions, _, filters, *_ = solver.problem
            if not filters and (plan := model.counts_by_size(dict(conditions))):
                require_within(allowed, f"counting each size up to {self}", plan.cost)
                return plan.compute()
            solver.require_countable(allowed, None, n + 1)
            return [
                0
                if self._is_too_short(size)
                else solver_of(self._at_size(size)).total_weight(allowed)
                for size in range(n + 1)
            ]

    def _is_too_short(self, n: int) -> bool:
        """Tell whether the rules ask for a position that this size lacks."""
        return False

    @spelled_out
    def count(self, **limits: Unpack[LimitKeywords]) -> int:
        """Return the exact number of objects."""
        with one_job("counting", limits) as allowed:
            return self._solver.total_weight(allowed)

    @spelled_out
    def count_by(
        self, statistic: Key, *others: Key, **limits: Unpack[LimitKeywords]
    ) -> dict[Any, int]:
        """Return the exact number of objects with each value of a statistic, by increasing value.

        With several statistics, each key is a tuple of their values. A statistic is a name, or a
        function of one object, which is then called on every member.

        >>> import fairdraw as fd
        >>> fd.Permutations(4).count_by("descents")
        {0: 1, 1: 11, 2: 11, 3: 1}
        >>> fd.Permutations(3, avoid="321").count_by("descents", lambda p: p[0])
        {(0, 1): 1, (1, 1): 1, (1, 2): 2, (1, 3): 1}
        """
        kind = self._kind
        keys: list[Any] = [
            OwnKey(kind, each) if callable(each) else kind.statistics.standard_name(each)
            for each in (statistic, *others)
        ]
        with one_job("counting", limits) as allowed:
            if not (others or callable(statistic)):
                return self._solver.tally(keys[0], allowed)
            found = self._solver.joint_tally(keys, allowed)
        return found if others else {value: n for (value,), n in found.items()}

    def where(self, /, *functions: Callable[[T], object], **conditions: Any) -> "Family[T]":
        """Return the members that meet some conditions, as a family in the same order.

        Each keyword is the name of a statistic. Its value is a number, a range, or a set of
        numbers. Each function is given a member that meets those conditions, and says whether to
        keep it. With a function, counts and ranks go through every such member, and sampling
        rejects those that fail.

        >>> import fairdraw as fd
        >>> fd.SetPartitions(6).where(blocks=3, singletons=range(1, 3)).count()
        75
        >>> fd.Permutations(6).where(lambda p: p[0] < p[-1], descents=3).count()
        104
        """
        if not (functions or conditions):
            return self
        return Conditioned(self.n, self, ()).where(*functions, **conditions)

    def weighted(self, /, **weights: Any) -> Weighted[T]:
        """Return the law under which a member's weight is the product of weight ** statistic.

        Each keyword is a name that `measure` takes. Its value is a positive int, Fraction or
        float, which is taken at its exact value.
        """
        return Weighted(self.n, self, checked_weights(self._kind, weights))

    @spelled_out
    def rank(self, member: Any, **limits: Unpack[LimitKeywords]) -> int:
        """Return the place of `member` in the family's order, from 0. The order never changes."""
        with one_job("ranking", limits) as allowed:
            member = self._member_of_job(member)
            if reason := self.violation(member):
                raise ValueError(f"not in {self}: {reason}")
            order = self._solver.order("ranking in", allowed)
            return order.rank(self._kind.full_row(member), allowed)

    @spelled_out
    def unrank(self, rank: int, **limits: Unpack[LimitKeywords]) -> T:
        """Return the object that has this rank."""
        if (rank := whole_number("rank", rank)) < 0:
            raise IndexError(f"ranks count from 0, so there is no rank {brief(rank)}")
        try:
            with one_job("unranking", limits) as allowed:
                order = self._solver.order("unranking in", allowed)
                return self._kind.member(order.row_at(rank, allowed))
        except NoSuchRankError as error:
            count = brief(error.args[0])
        raise IndexError(f"the rank, {brief(rank)}, is not below the count of {self}, {count}")

    @spelled_out
    def iterate(self, **limits: Unpack[LimitKeywords]) -> Iterator[T]:
        """Yield every object lazily, in order of rank: `iter(family)` with a choice of limits."""
        with one_job("listing", limits) as allowed:
            batches = each_within(allowed, self._solver.order("listing", allowed).batches(allowed))
        return (
            self._kind.member(row)
            for rows in progress.each_waited_for("listing", batches)
            for row in rows
        )

    def __iter__(self) -> Iterator[T]:
        return self.iterate()

    @progress.waited_for("checking")
    def violation(self, candidate: Any) -> str | None:
        """Explain why `candidate` is not a member, naming the place or arcs at fault; else None."""
        try:
            structure = self._kind.checked(candidate, self.n)
        except (TypeError, ValueError) as error:
            return str(error)
        return self._wrong_size(structure) or self._broken_rule(structure)

    def _wrong_size(self, candidate: T) -> str | None:
        if (size := self._kind.size(candidate)) in self._sizes:
            return None
        return f"it has {size} {self._kind.units}, not {self._shown_sizes()}"

    def _value_of(self, member: T, statistic: str) -> float:
        return measured(self._kind, member, statistic)[statistic]

    def _shown_sizes(self) -> str:
        return f"in {self.n}" if self._sizes[1:] else str(self._sizes[0])

    def __contains__(self, candidate: object) -> bool:
        return self.violation(candidate) is None

    def __repr__(self) -> str:
        options = (f", {name}={shown}" for name, shown in self._shown_options().items())
        return f"{type(self).__name__}({self._shown_size()}{''.join(options)})"

    def _shown_size(self) -> str:
        return brief(self.n)

    def _shown_options(self) -> dict[str, str]:
        options = (option for option in fields(self) if option.kw_only)
        values = ((option, getattr(self, option.name)) for option in options)
        return {option.name: brief(value) for option, value in values if value != option.default}


@dataclass(frozen=True, repr=False)
class Conditioned(Family[T]):
    """The members of a family that meet some conditions, as `Family.where` gives them."""

    _parent: Family[T]
    _conditions: tuple[tuple[str, Values], ...]
    _functions: tuple[Callable[[T], object], ...] = ()

    _takes_a_range = True

    def _at_size(self, n: int) -> Family[T]:
        return replace(self, n=n, _parent=self._parent._at_size(n))

    def _is_too_short(self, n: int) -> bool:
        return self._parent._is_too_short(n)

    def _wrong_size(self, candidate: T) -> str | None:
        return self._parent._wrong_size(candidate)

    def where(self, /, *functions: Callable[[T], object], **conditions: Any) -> Family[T]:
        for function in (each for each in functions if not callable(each)):
            raise TypeError(
                f"a condition is a function or a keyword such as descents=3, not {brief(function)}"
            )
        merged = checked_conditions(self._kind, self._conditions, conditions)
        return replace(self, _conditions=merged, _functions=self._functions + functions)

    def _looser(self) -> Iterator[tuple[str, Law[T]]]:
        for part, parent in looser_than(self._parent):
            yield part, replace(self, _parent=cast(Family[T], parent))
        for name, _ in self._conditions:
            others = tuple(each for each in self._conditions if each[0] != name)
            yield f"the condition on {name}", replace(self, _conditions=others)

    @property
    def letters(self) -> tuple[Any, ...]:
        """The letters of the whole family, if its members are words."""
        return cast(Any, self._parent).letters

    @property
    def columns(self) -> tuple[Any, ...] | None:
        """The columns of the whole family, if its members are orders of a table."""
        return cast(Any, self._parent).columns

    @property
    def _kind(self) -> Kind:
        return kind_of(self._parent)

    def _problem(self) -> Problem:
        filters = tuple(OwnCondition(self._kind, function) for function in self._functions)
        problem = self._parent._problem_where(dict(self._conditions))
        is_null_model = solver_of(self._parent).problem.is_null_model
        return problem._replace(filters=filters, is_null_model=is_null_model)

    def _broken_rule(self, candidate: T) -> str | None:
        if reason := self._parent.violation(candidate):
            return reason
        for name, values in self._conditions:
            if (value := self._parent._value_of(candidate, name)) not in values:
                is_one = values.only is not None
                return (
                    f"it has {name} = {value}, not {'' if is_one else 'in '}{show_values(values)}"
                )
        failed = (function for function in self._functions if not function(candidate))
        return next((f"the function {name_of(function)} rejects it" for function in failed), None)

    def __repr__(self) -> str:
        shown = show_keywords({name: show_values(values) for name, values in self._conditions})
        shown = ", ".join(filter(None, [*map(name_of, self._functions), shown]))
        return f"{self._parent}.where({shown})"


def whole_of(family: Family[Any]) -> Any:
    """Return a family without its conditions."""
    return family._parent if isinstance(family, Conditioned) else family
