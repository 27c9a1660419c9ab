"""What every family can do."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, Unpack, cast

from fairdraw.families.law import Law, T, kind_of
from fairdraw.objects.kinds import object_from
from fairdraw.runtime.arguments import brief, whole_number
from fairdraw.runtime.keywords import LimitKeywords, limits_from, spelled_out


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

    @abstractmethod
    def _broken_rule(self, candidate: T) -> str | None:
        """Why an object of the right kind and size is not a member; else None."""

    def __post_init__(self) -> None:
        self._set(n=whole_number("n", self.n, 0))

    @spelled_out
    def count(self, **limits: Unpack[LimitKeywords]) -> int:
        """The exact number of objects."""
        return self._solver.count(limits_from(limits))

    @spelled_out
    def rank(self, member: Any, **limits: Unpack[LimitKeywords]) -> int:
        """The place of `member` in the family's order, from 0. The order never changes."""
        allowed = limits_from(limits)
        member = object_from(member, kind_of(self), self.n)
        if reason := self.violation(member):
            raise ValueError(f"not in {self}: {reason}")
        return self._solver.order("ranking in", allowed).rank(member.to_array(), allowed)

    @spelled_out
    def unrank(self, rank: int, **limits: Unpack[LimitKeywords]) -> T:
        """The object that has this rank."""
        rank, allowed = whole_number("rank", rank), limits_from(limits)
        if rank < 0:
            raise IndexError(f"ranks count from 0, so there is no rank {brief(rank)}")
        order = self._solver.order("unranking in", allowed)
        if rank >= (total := order.total(allowed)):
            raise IndexError(
                f"the rank, {brief(rank)}, is not below the count of {self}, {brief(total)}"
            )
        return self._wrap(order.unrank([rank], allowed)[0])

    @spelled_out
    def iterate(self, **limits: Unpack[LimitKeywords]) -> Iterator[T]:
        """Every object, lazily, in order of rank: `iter(family)` with a choice of limits."""
        allowed = limits_from(limits)
        return map(self._wrap, self._solver.order("listing", allowed).rows(allowed))

    def __iter__(self) -> Iterator[T]:
        return self.iterate()

    def violation(self, candidate: Any) -> str | None:
        """Why `candidate` is not a member, naming the offending window or arcs; else None."""
        try:
            structure = object_from(candidate, kind_of(self), self.n)
        except (TypeError, ValueError) as error:
            return str(error)
        if structure.n != self.n:
            return f"it has {structure.n} points, not {self.n}"
        return self._broken_rule(cast(T, structure))

    def __contains__(self, candidate: object) -> bool:
        return self.violation(candidate) is None

    def __repr__(self) -> str:
        options = (f", {name}={shown}" for name, shown in self._shown_options().items())
        return f"{type(self).__name__}({brief(self.n)}{''.join(options)})"

    def _shown_options(self) -> dict[str, str]:
        options = (option for option in fields(self) if option.kw_only)
        values = ((option, getattr(self, option.name)) for option in options)
        return {option.name: brief(value) for option, value in values if value != option.default}
