"""The members of a family in order of rank."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from fairdraw.engine.counts import CountPlan
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import prices
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits

_POINTS_LISTED_AT_ONCE = 2**18
_FIRST_BATCH = 64
A_MOMENT = 0.5  # In seconds.


class NoSuchRankError(IndexError):
    """A rank is past the last one. The argument is the number of ranks."""


class Order(ABC):
    """The members of a family by rank.

    Under weights, each takes a whole number of ranks, in proportion to its weight.

    That is enough to sample it exactly, and to find the total weight. `rank` is then not used.
    """

    n: int
    seconds_a_point = 120 * prices.KERNEL_STEP  # To list a member and measure it.

    def counter(self, limits: Limits) -> CountPlan:
        """Plan the number of ranks, if possible by a way that keeps no table."""
        return CountPlan(self.cost(limits), lambda: self.total(limits))

    @abstractmethod
    def cost(self, limits: Limits) -> Cost:
        """Estimate the first call that ranks or unranks."""

    @abstractmethod
    def total(self, limits: Limits) -> int:
        """Return the number of ranks."""

    @abstractmethod
    def rank(self, row: Array, limits: Limits) -> int: ...

    @abstractmethod
    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        """Return the rows of many ranks."""

    def quick_total(self) -> int | None:
        """Return `total` if it takes only a moment, which is judged alike on every machine."""
        return self.total(USUAL_LIMITS) if self.cost(USUAL_LIMITS).seconds < A_MOMENT else None

    def most_members(self) -> int | None:
        """Return a bound on the number of members, if one takes only a moment to find."""
        return self.quick_total()

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        """Count the members whose paths start with these letters, if the members are paths."""
        raise NotImplementedError

    def row_at(self, rank: int, limits: Limits) -> Array:
        """Return the row of one rank, or raise `NoSuchRankError` past the last."""
        if rank >= (total := self.total(limits)):
            raise NoSuchRankError(total)
        return self.unrank([rank], limits)[0]

    def batches(self, limits: Limits, most: int | None = None) -> Iterator[Array]:
        """Yield all rows, or the first `most`.

        Batches start small, since a reader may stop early.
        """
        total = self.total(limits) if most is None else most
        first, batch = 0, _FIRST_BATCH
        while first < total:
            yield self.unrank(range(first, min(first + batch, total)), limits)
            first += batch
            batch = max(_FIRST_BATCH, min(4 * batch, _POINTS_LISTED_AT_ONCE // max(1, self.n)))


class NoMembers(Order):
    def __init__(self, n: int) -> None:
        self.n = n

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        return 0

    def cost(self, limits: Limits) -> Cost:
        return Cost(0, 0)

    def total(self, limits: Limits) -> int:
        return 0

    def rank(self, row: Array, limits: Limits) -> int:
        raise EmptyFamilyError

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        raise EmptyFamilyError


class Switching(Order):
    """Uses an order that is ready at once, until that has cost as much as building a faster one."""

    def __init__(self, first: Order, faster: Order) -> None:
        self.n = first.n
        self._first, self._faster, self._seconds_spent = first, faster, 0.0

    def _for(self, members: int, limits: Limits) -> Order:
        self._seconds_spent += members * self.n * self._first.seconds_a_point
        cost = self._faster.cost(limits)
        is_due = self._seconds_spent > cost.seconds and limits.allow(cost)
        return self._faster if is_due else self._first

    def cost(self, limits: Limits) -> Cost:
        return self._first.cost(limits)

    def total(self, limits: Limits) -> int:
        return self._for(0, limits).total(limits)

    def rank(self, row: Array, limits: Limits) -> int:
        return self._for(1, limits).rank(row, limits)

    def unrank(self, ranks: Sequence[int], limits: Limits) -> Array:
        return self._for(len(ranks), limits).unrank(ranks, limits)

    def starting_with(self, prefix: Sequence[int], limits: Limits) -> int:
        return self._for(1, limits).starting_with(prefix, limits)
