"""What every sampling method provides, and the simplest kinds of them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from fairdraw.engine.chance import random_kernels
from fairdraw.errors import EmptyFamilyError
from fairdraw.runtime import prices, progress
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import expecting
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits, show_seconds
from fairdraw.runtime.refusals import rounded_down
from fairdraw.runtime.threads import in_slices

_SECONDS_WORTH_A_FORECAST = 5
_POINTS_WORTH_COMPILING = 2**16  # Interpreting a shuffle of so many spends its allowance.


class Forecast:
    """Says once how long one call's samples will take, if few candidates are accepted."""

    def __init__(self, samples: int = 0) -> None:
        self._samples = samples

    def give(self, tries_each: float, seconds_a_try: float) -> None:
        if (seconds := self._samples * tries_each * seconds_a_try) > _SECONDS_WORTH_A_FORECAST:
            progress.notice(
                f"about one candidate in {rounded_down(round(tries_each)):,} is accepted, so "
                f"sampling will take about {show_seconds(seconds)}"
            )
            self._samples = 0


class Resources(NamedTuple):
    """How to run a draw. Nothing here may change what is drawn."""

    workers: int
    limits: Limits
    forecast: Forecast = Forecast()

    def for_rows(self, work: Callable[..., object], entries_each: float, *arrays: Array) -> None:
        """Call `work` on the same lines of all the `arrays`, a slice for each thread."""

        def some(part: slice) -> None:
            work(*(array[part] for array in arrays))

        in_slices(some, len(arrays[0]), entries_each, self.workers)


class Sketches(NamedTuple):
    """Samples that are drawn but not yet built, so that most can be rejected at little cost."""

    totals: Mapping[str, Array]  # Of the statistics that are known already.
    rows: Callable[[Array], Array]  # Builds the samples at these places. Call it once.


class Sampler(ABC):
    """An exact way to sample. Building one is instant, and its first draw builds any table."""

    n: int
    needs_trial = False  # Whether only a trial can tell its cost.
    failures = 0  # The candidates that its trials have made, if they have accepted none.

    @abstractmethod
    def cost(self, limits: Limits) -> Cost:
        """Estimate the first sample, with any tables."""

    @abstractmethod
    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        """Fill each of `rows` with a random object, using only the stream of the same index."""

    def sketch(self, streams: Array, resources: Resources) -> Sketches:
        """Draw a sample from each stream, as far as is needed to know some of its statistics."""
        rows = np.empty((len(streams), self.n), np.int32)
        self.draw(rows, streams, resources)
        return Sketches({}, lambda chosen: rows if len(chosen) == len(rows) else rows[chosen])

    def after_trial(self, resources: Resources) -> "Sampler | None":
        """Return a sampler of the same law with a better known cost, or None if hopeless.

        A trial has a fixed seed, so its result depends on the family alone.
        """
        return self


class NothingToDraw(Sampler):
    def __init__(self, n: int) -> None:
        self.n = n

    def cost(self, limits: Limits) -> Cost:
        return Cost(0, 0)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        raise EmptyFamilyError


class Unreachable(NothingToDraw):
    """Stands for the lack of any method. Its cost has it refused before it can draw."""

    def cost(self, limits: Limits) -> Cost:
        return UNREACHABLE


class OnePass(Sampler):
    """A method that builds each object in one linear pass, with no table."""

    a_point = Cost(40 * prices.KERNEL_STEP, 6)
    fill: Callable[..., None]  # The pass, on one thread. It takes rows, streams and the outline.

    def __init__(self, n: int) -> None:
        self.n = n

    def cost(self, limits: Limits) -> Cost:
        return Cost(self.n * self.a_point.seconds, self.n * self.a_point.memory)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        resources.for_rows(self.fill, self.n, rows, streams, *self.outline(streams, resources))

    def outline(self, streams: Array, resources: Resources) -> tuple[Array, ...]:
        """Draw what each object needs before the pass, such as its number of arcs."""
        return ()


class Mapped(Sampler):
    """The image of `source` under a bijection on arrays of rows."""

    def __init__(self, source: Sampler, n: int, bijection: Callable[[Array], Array]) -> None:
        self.source, self.n, self.needs_trial = source, n, source.needs_trial
        self.failures, self._bijection = source.failures, bijection

    def cost(self, limits: Limits) -> Cost:
        return self.source.cost(limits.less(16 * self.n)).plus(0, 16 * self.n)

    def draw(self, rows: Array, streams: Array, resources: Resources) -> None:
        drawn = np.empty((len(rows), self.source.n), np.int32)
        self.source.draw(drawn, streams, resources)
        rows[:] = self._bijection(drawn)

    def after_trial(self, resources: Resources) -> Sampler | None:
        source = self.source.after_trial(resources)
        return source and Mapped(source, self.n, self._bijection)


def draw_rows(sampler: Sampler, key: Array, first: int, rows: Array, resources: Resources) -> Array:
    """Fill `rows` with the samples numbered from `first`. Each depends on its number alone."""
    with expecting(math.inf if rows.size > _POINTS_WORTH_COMPILING else 0):
        sampler.draw(rows, random_kernels.new_streams(key, first, len(rows)), resources)
    return rows
