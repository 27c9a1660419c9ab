"""What a subject tells the engine about one family."""

from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple, Protocol, final

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.order import Order
from fairdraw.engine.sampler import Sampler
from fairdraw.engine.statistic import Affine, Conditions, StatisticTable, Weights
from fairdraw.engine.values import Values
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.limits import Limits
from fairdraw.runtime.memo import PickledByFields

UNBOUNDED = 2**63  # No measure gives a number this far from 0.
SIZES_LOOKED_AHEAD = 200  # In seeking the nearest size that has members.


class Restated(NamedTuple):
    """The same members, as those of another model that meet some conditions."""

    model: "Model"
    conditions: Conditions
    undo: Callable[[Array], Array] | None = None  # Turns its rows into ours, if they differ.
    # Its statistic for each of ours that differs.
    renamed: Mapping[str, str] = MappingProxyType({})


def _none(argument: object) -> None:
    return None


class Support(NamedTuple):
    """What one model can do with one statistic. Each function gives None where it has no method."""

    # Values that include every member's. A wrong span gives wrong counts, so none is guessed.
    span: Values | None = None
    # Another statistic that determines this one. The engine then sees only that other.
    same_as: Affine | None = None
    # Whether the statistic is *additive*: some decomposition knows what each piece adds to it.
    is_additive: bool = False
    # The members whose value is at most this one.
    at_most: Callable[[int], Restated | None] = _none
    # The number of members with each of these values, and their total under a weight.
    counts: Callable[[Values], CountPlan | None] = _none
    total_weight: Callable[[Fraction], CountPlan | None] = _none
    # A sampler under a weight, and one for a value that some member has.
    weighted: Callable[[Fraction], Sampler | None] = _none
    fixed: Callable[[int], Sampler | None] = _none
    # The members with these values, in the family's order.
    order: Callable[[Values], Order | None] = _none


class Superset(NamedTuple):
    """A larger family, from which the members can be picked by listing or by rejection."""

    model: "Model"
    keeps: Callable[[Array], Array]  # Tells which of its rows are members.
    slow_tests: int = 0  # How many tests in `keeps` take much more than a pass over a row.
    shares_its_order: bool = True
    # About how many it has for each member. If infinite, it serves only under conditions.
    tries: float = 1


class BestSampler(Protocol):
    """The engine's choice of a sampler for another model, on which a special sampler may build."""

    def __call__(self, model: "Model", weights: Weights, /) -> Sampler: ...


class Model(PickledByFields, ABC):
    """A family with no condition and no weight, as a frozen dataclass that holds no table.

    A model offers methods and never chooses among them; `engine.conditions` does that. It must
    offer some order, which a decomposition or a superset may give. The rest lets it reach further.
    """

    n: int
    is_slow_to_test = False  # Whether `holds` takes much more than a pass over a row.

    @property
    def width(self) -> int:
        """The length of a row."""
        return self.n

    @property
    @abstractmethod
    def statistics(self) -> StatisticTable:
        """The statistics of its kind of object."""

    @abstractmethod
    def resized(self, n: int) -> "Model":
        """Return the same rules on n points, with which a refusal finds a size that would fit."""

    def support(self, statistic: str) -> Support:
        return Support()

    def decompositions(
        self, statistics: Sequence[str], conditions: Conditions
    ) -> Iterable[Decomposition]:
        """Offer those that know these statistics, each of which is additive.

        They may leave out members that fail the conditions, but need not.
        """
        return ()

    def orders(self) -> Iterable[Order]:
        """Offer ways to rank the members, which must all agree."""
        return filter(None, (each.order({}) for each in self.decompositions((), {})))

    def supersets(self) -> Iterable[Superset]:
        return ()

    def counters(self, limits: Limits) -> Iterable[CountPlan]:
        """Offer formulas. If there are any, the members of an order are not counted."""
        return ()

    def counts_by_size(self, conditions: Conditions) -> CountPlan | None:
        """Plan the list of the counts at the sizes from 0 to n, if one table gives them all."""
        return None

    def samplers(self, weights: Weights, best: BestSampler) -> Iterable[Sampler]:
        """Offer special samplers for these weights, which may be none, with the likeliest first."""
        return ()

    def simplified(self, conditions: Conditions, statistics: Sequence[str]) -> Restated | None:
        """Offer an easier statement of the members, which keeps the values of these statistics.

        It serves counting and sampling, so its order may differ.
        """
        return None

    def is_empty(self, conditions: Conditions, is_thorough: bool = False) -> bool:
        """Try to prove that no member meets the conditions, at once or if thorough in seconds."""
        return False

    def holds(self, rows: Array) -> Array:
        """Tell which rows are members. Only a model that is intersected with others needs this."""
        raise NotImplementedError

    def why_empty(self) -> str | None:
        return None

    def why_uncountable(self) -> str | None:
        """Explain a refusal whose obstacle is the lack of a method, and not only the size."""
        return None

    @final
    def allowed(self, name: str, conditions: Conditions) -> Values:
        """Return the narrowest values that are known to hold a statistic under these conditions."""
        if name in conditions:
            return conditions[name]
        if (support := self.support(name)).span is not None:
            return support.span
        if support.is_additive:
            for decomposition in self.decompositions([name], {}):
                return decomposition.bounds(name)
        return Values(-UNBOUNDED, UNBOUNDED, int(self.statistics[name].is_whole))


def nearest_sizes(with_members: Sequence[int] | None, wanted: range) -> str | None:
    """Name the nearest of the sizes that have members, if none of those is wanted."""
    if not with_members or any(size in wanted for size in with_members):
        return None
    place = bisect(with_members, wanted[-1])
    first, *others = (f"{size:,}" for size in with_members[max(0, place - 1) : place + 1])
    if others:
        return f"the nearest sizes with members are {first} and {others[0]}"
    return f"the nearest size with members is {first}"


class Subfamily(Model):
    """A part of the family `whole`, from which it inherits what stays true in any part."""

    @property
    @abstractmethod
    def whole(self) -> Model: ...

    @property
    def statistics(self) -> StatisticTable:
        return self.whole.statistics

    def support(self, statistic: str) -> Support:
        inherited = self.whole.support(statistic)
        return Support(inherited.span, inherited.same_as)
