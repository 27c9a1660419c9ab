"""What every family can do, written once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar, cast, overload

import numpy as np

from fairdraw.counting.formulas import Count
from fairdraw.counting.table import LayeredGraph, PathTable
from fairdraw.errors import TooLargeError
from fairdraw.families.draws import Draws
from fairdraw.objects.structure import BYTES_AN_OBJECT, Structure
from fairdraw.runtime.arguments import MAX_POINTS, Array, brief, whole_number
from fairdraw.runtime.limits import (
    DEFAULT_MAX_MEMORY,
    DEFAULT_MAX_SECONDS,
    UNREACHABLE,
    Cost,
    Limits,
    require_room,
    show_bytes,
)
from fairdraw.runtime.memo import Memo
from fairdraw.runtime.refusals import refusal
from fairdraw.sampling.ranks import RandomRank
from fairdraw.sampling.sampler import Sampler

T = TypeVar("T", bound=Structure)
V = TypeVar("V")
Method = Literal["auto", "table"]


@dataclass(frozen=True, repr=False)
class Family(ABC, Generic[T]):
    """A finite set of objects on n points.

    Building one is instant. Tables are built on first use and kept on it. A family is immutable,
    safe to share between threads, and pickles without its tables. It has no `len`, since counts
    soon pass what `len` may return.

    `max_memory` (bytes) and `max_seconds` bound a job's tables. A job estimated to need more
    raises `TooLargeError` before it starts.
    """

    n: int
    _kept: dict[Any, Memo[Any]] = field(default_factory=dict, init=False, compare=False)
    _element: ClassVar[type[Structure]]

    # A family is a layered graph, a bijection from its paths, and a test of membership.

    @abstractmethod
    def _graph(self) -> LayeredGraph: ...

    @abstractmethod
    def _decoder(self) -> Callable[[Sequence[int]], Array]:
        """From a path to its row. It must not refer to the family, which keeps it."""

    @abstractmethod
    def _path_of(self, member: T) -> Sequence[int]: ...

    @abstractmethod
    def _from_lists(self, lists: Any) -> T: ...

    @abstractmethod
    def _broken_rule(self, candidate: T) -> str | None: ...

    # It may also know faster ways than its table.

    @abstractmethod
    def _formula(self) -> Count | None: ...

    @abstractmethod
    def _best_sampler(self) -> Sampler: ...

    def __post_init__(self) -> None:
        self._set(n=whole_number("n", self.n, 0))

    def count(
        self, *, max_memory: float = DEFAULT_MAX_MEMORY, max_seconds: float = DEFAULT_MAX_SECONDS
    ) -> int:
        """The exact number of objects."""
        limits = Limits.checked(max_memory, max_seconds)

        def compute() -> int:
            self._require_countable(limits)
            return int(self._counter().compute())

        return self._once("count", compute)

    @overload
    def sample(self, size: None = None, **options: Any) -> T: ...
    @overload
    def sample(self, size: int, **options: Any) -> list[T]: ...
    def sample(  # type: ignore[misc]
        self,
        size: int | None = None,
        *,
        rng: Any = None,
        method: Method = "auto",
        workers: int | None = None,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
        client: Any = None,
    ) -> T | list[T]:
        """One exactly uniform object, or a list of `size` independent ones.

        `rng` is whatever `numpy.random.default_rng` takes. `method="table"` uses exact big
        integers throughout. `workers` defaults to all cores, and `client` is a Dask client.
        Only `rng` and `method` change which objects come out.
        """
        wanted = 1 if size is None else self._held_size(size, BYTES_AN_OBJECT)
        draws = Draws(self, wanted, rng, method, workers, max_memory, max_seconds, client)
        objects = [self._wrap(row) for rows in draws.batches() for row in rows]
        return objects[0] if size is None else objects

    def sample_array(
        self,
        size: int,
        *,
        rng: Any = None,
        method: Method = "auto",
        workers: int | None = None,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
        client: Any = None,
    ) -> Array:
        """The objects of `sample` as an int32 array of shape (size, n).

        A permutation's row is its one-line notation. In a diagram's row, `row[i - 1]` is the
        right end of the arc that starts at i, or 0.
        """
        size = self._held_size(size, 0)
        draws = Draws(self, size, rng, method, workers, max_memory, max_seconds, client)
        return draws.into(np.empty((draws.size, self.n), np.int32))

    def sample_batches(
        self,
        size: int,
        *,
        rng: Any = None,
        method: Method = "auto",
        workers: int | None = None,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
        client: Any = None,
    ) -> Iterator[Array]:
        """The rows of `sample_array` as a stream of arrays, in constant memory."""
        return Draws(self, size, rng, method, workers, max_memory, max_seconds, client).batches()

    def rank(
        self,
        member: Any,
        *,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
    ) -> int:
        """The place of `member` in the family's order, from 0. The order never changes."""
        limits = Limits.checked(max_memory, max_seconds)
        member = self._as_element(member)
        if reason := self.violation(member):
            raise ValueError(f"not in {self}: {reason}")
        return self._table("ranking in", limits).locate(self._path_of(member))[0]

    def unrank(
        self,
        rank: int,
        *,
        max_memory: float = DEFAULT_MAX_MEMORY,
        max_seconds: float = DEFAULT_MAX_SECONDS,
    ) -> T:
        """The object that has this rank."""
        rank = whole_number("rank", rank)
        if rank < 0:
            raise IndexError(f"ranks count from 0, so there is no rank {brief(rank)}")
        table = self._table("unranking in", Limits.checked(max_memory, max_seconds))
        if rank >= table.count:
            raise IndexError(
                f"the rank, {brief(rank)}, is not below the count of {self}, {brief(table.count)}"
            )
        return self._wrap(self._ranks().decode(table.unrank([rank])[0].tolist()))

    def iterate(
        self, *, max_memory: float = DEFAULT_MAX_MEMORY, max_seconds: float = DEFAULT_MAX_SECONDS
    ) -> Iterator[T]:
        """Every object, lazily, in order of rank: `iter(family)` with a choice of limits."""
        table = self._table("listing", Limits.checked(max_memory, max_seconds))
        return (self._wrap(self._ranks().decode(path.tolist())) for path in table)

    def __iter__(self) -> Iterator[T]:
        return self.iterate()

    def violation(self, candidate: Any) -> str | None:
        """Why `candidate` is not a member, naming the offending window or arcs; else None."""
        try:
            candidate = self._as_element(candidate)
        except (TypeError, ValueError) as error:
            return str(error)
        if candidate.n != self.n:
            return f"it has {candidate.n} points, not {self.n}"
        return self._broken_rule(candidate)

    def __contains__(self, candidate: object) -> bool:
        return self.violation(candidate) is None

    def __repr__(self) -> str:
        options = (f", {name}={shown}" for name, shown in self._shown_options().items())
        return f"{type(self).__name__}({brief(self.n)}{''.join(options)})"

    def _shown_options(self) -> dict[str, str]:
        options = (option for option in fields(self) if option.kw_only)
        values = ((option, getattr(self, option.name)) for option in options)
        return {option.name: brief(value) for option, value in values if value != option.default}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_kept": {}}

    def _set(self, **checked: Any) -> None:
        self.__dict__.update(checked)

    def _once(self, key: Any, build: Callable[[], V]) -> V:
        return (self._kept.get(key) or self._kept.setdefault(key, Memo())).get(build)

    def _wrap(self, row: Array) -> T:
        return cast(T, self._element._of(row))

    def _as_element(self, candidate: Any) -> T:
        if isinstance(candidate, self._element):
            return cast(T, candidate)
        if isinstance(candidate, Structure):
            raise TypeError(f"it is a {candidate.kind}, not a {self._element.kind}")
        return self._from_lists(candidate)

    def _resized(self, n: int) -> Self:
        return replace(self, n=n)

    def _counter(self) -> Count:
        def by_table() -> Count:
            graph = self._ranks().graph
            return Count(graph.count_cost(), graph.count)

        return self._once("counter", lambda: self._formula() or by_table())

    def _require_countable(self, limits: Limits, sizes: int = 1) -> None:
        """Refuse to count this family, and those of the `sizes` - 1 sizes below it."""

        def estimate(family: Self) -> Cost:
            seconds, memory = family._counter().cost
            return Cost(seconds * max(1, min(sizes, family.n) / 3), memory)

        job = "counting" if sizes == 1 else "counting each size up to"
        self._require(job, estimate, limits, f"count {sizes}")

    def _ranks(self) -> RandomRank:
        return self._once("ranks", lambda: RandomRank(self.n, self._graph(), self._decoder()))

    def _table(self, job: str, limits: Limits) -> PathTable:
        self._require(job, lambda family: family._ranks().cost(limits.max_memory), limits, "ranks")
        return self._ranks().table(limits.max_memory)

    def _sampler(self, method: Method, limits: Limits) -> Sampler:
        def choose(family: Self) -> Sampler:
            if method == "table" or family.n == 0:
                return family._ranks()
            return family._once("sampler", family._best_sampler)

        def estimate(family: Self) -> Cost:
            return choose(family).cost(limits.max_memory)

        if self.n > MAX_POINTS:
            raise TooLargeError(
                f"one object of {self} would take {show_bytes(4 * self.n)}, "
                f"and an object may have at most {MAX_POINTS:,} points"
            )
        self._require("sampling", estimate, limits, method)
        return choose(self)

    def _require(
        self, job: str, estimate: Callable[[Self], Cost], limits: Limits, key: str
    ) -> None:
        """Refuse a job whose estimate is past the limits."""
        cost = self._once(
            (key, limits.max_memory), lambda: estimate(self) if self.n < 10**18 else UNREACHABLE
        )
        if not limits.allow(cost):
            raise refusal(
                f"{job} {self}", cost, limits, self.n, lambda n: estimate(self._resized(n))
            )

    def _held_size(self, size: int, overhead: int) -> int:
        """Refuse a number of samples that memory cannot hold."""
        size = whole_number("size", size, 0)
        if size > 1 and (needed := size * max(1, 4 * self.n + overhead)) > 2**26:
            advice = "draw fewer, or stream them with sample_batches"
            require_room(f"{brief(size)} objects of {self}", needed, advice)
        return size
