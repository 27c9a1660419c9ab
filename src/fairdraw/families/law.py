"""Anything that objects can be drawn from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from dataclasses import MISSING, fields
from typing import Any, Generic, TypeVar, Unpack, cast, overload

import numpy as np

from fairdraw.engine.distinct import distinct_rows
from fairdraw.engine.draws import Draws
from fairdraw.engine.problem import Problem
from fairdraw.engine.solver import Solver
from fairdraw.kinds.kind import Kind
from fairdraw.objects.structure import BYTES_AN_OBJECT
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import brief, flag, whole_number
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.keywords import SamplingKeywords, spelled_out
from fairdraw.runtime.limits import require_room
from fairdraw.runtime.memo import PickledByFields

T = TypeVar("T")
L = TypeVar("L", bound="Law[Any]")


class Law(PickledByFields, ABC, Generic[T]):
    """A frozen dataclass that holds a `Solver`, in which its tables are kept."""

    n: int

    @property
    @abstractmethod
    def _kind(self) -> Kind: ...

    @abstractmethod
    def _problem(self) -> Problem:
        """Return the mathematics of this law."""

    @overload
    def sample(
        self, size: None = None, *, replace: bool = True, **options: Unpack[SamplingKeywords]
    ) -> T: ...
    @overload
    def sample(
        self, size: int, *, replace: bool = True, **options: Unpack[SamplingKeywords]
    ) -> list[T]: ...
    @spelled_out
    @progress.waited_for("sampling")
    def sample(
        self, size: int | None = None, *, replace: bool = True, **options: Unpack[SamplingKeywords]
    ) -> T | list[T]:
        """Draw one object, or a list of `size` independent ones, each with exactly its chance.

        With `replace=False` the objects are distinct, and each such list is equally likely.

        `rng` is whatever `numpy.random.default_rng` takes. `method="table"` uses exact big
        integers throughout. `workers` defaults to all cores, and `client` is a Dask client.
        Only `rng` and `method` change which objects come out.
        """
        wanted = (
            1 if size is None else self._held_size(size, self._kind.bytes_a_point, BYTES_AN_OBJECT)
        )
        if flag("replace", replace):
            batches = Draws(self._solver, wanted, options).batches()
        else:
            batches = iter([self._distinct(wanted, options)])
        member = self._kind.member
        objects = [member(row) for rows in batches for row in rows]
        return objects[0] if size is None else objects

    @spelled_out
    @progress.waited_for("sampling")
    def sample_array(
        self, size: int, *, replace: bool = True, **options: Unpack[SamplingKeywords]
    ) -> Array:
        """Draw the objects of `sample` as an int32 array of shape (size, n).

        A permutation's row is its one-line notation. In a diagram's row, `row[i - 1]` is the
        right end of the arc that starts at i, or 0. For a word's row, see `Words.letters`.
        """
        if not flag("replace", replace):
            return self._distinct(size, options)
        draws = Draws(self._solver, self._held_size(size, 4, 0), options)
        return draws.into(np.empty((draws.size, draws.n), np.int32))

    def _distinct(self, size: int, options: SamplingKeywords) -> Array:
        return distinct_rows(self._solver, self._held_size(size, 24, 32), options)

    @spelled_out
    @progress.waited_for("sampling")
    def sample_batches(self, size: int, **options: Unpack[SamplingKeywords]) -> Iterator[Array]:
        """Draw the rows of `sample_array` as a stream of arrays, in constant memory."""
        return progress.each_waited_for("sampling", Draws(self._solver, size, options).batches())

    @property
    def _solver(self) -> Solver:
        # Threads that arrive together all get the one that was stored first.
        held = self.__dict__
        return held.get("_held") or held.setdefault("_held", self._new_solver(self._problem()))

    def _new_solver(self, problem: Problem) -> Solver:
        twin = copy(self)  # It holds no solver, so this one does not keep itself alive.
        return Solver(
            problem, repr(self), lambda: ((part, law._problem()) for part, law in twin._looser())
        )

    def _looser(self) -> Iterator[tuple[str, "Law[T]"]]:
        """Yield the name of each option, condition or weight, with the law that lacks it."""
        for option in fields(cast(Any, self)):
            is_set = option.default is not MISSING and getattr(self, option.name) != option.default
            if option.kw_only and is_set:
                (looser := copy(self))._set(**{option.name: option.default})
                yield option.name, looser

    def _set(self, **checked: Any) -> None:
        """Replace arguments by their checked forms, while the dataclass is being made."""
        self.__dict__.update(checked)

    def _member_of_job(self, given: Any) -> Any:
        """Read the object of a job that needs the whole family, such as a rank."""
        # This explores a family of words, after which a row of it is never taken for letters.
        self._solver.question  # noqa: B018
        return self._kind.checked(given, self.n)

    def _held_size(self, size: int, bytes_a_point: int, overhead: int) -> int:
        """Refuse a number of samples that memory cannot hold."""
        size = whole_number("size", size, 0)
        if (
            size > 1
            and (needed := size * max(1, bytes_a_point * self._solver.n + overhead)) > 2**26
        ):
            advice = "draw fewer, or stream them with sample_batches"
            require_room(f"{brief(size)} objects of {self}", needed, advice)
        return size


def solver_of(law: Law[Any]) -> Solver:
    """Return a law's solver, for the layers above this one. Users have no need of it."""
    return law._solver


def as_null_model(law: L) -> L:
    """Mark a new law as the model of an observed object, whose size the user cannot lower."""
    law._set(_held=Solver(law._problem()._replace(is_null_model=True), repr(law)))
    return law


def looser_than(law: Law[T]) -> Iterator[tuple[str, Law[T]]]:
    return law._looser()


def kind_of(law: Law[Any]) -> Kind:
    return law._kind
