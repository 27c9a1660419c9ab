"""What every method provides, and the random streams that it draws from."""

import os
import random
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fairdraw.errors import EmptyFamilyError, TooLargeError
from fairdraw.runtime.arguments import Array
from fairdraw.runtime.limits import Cost, Limits


class Job(NamedTuple):
    """How to run a draw. Nothing here may change what is drawn."""

    workers: int
    limits: Limits


class Sampler(ABC):
    """Building a sampler is instant; any table is built by its first draw."""

    n: int

    @abstractmethod
    def cost(self, max_memory: float) -> Cost:
        """An estimate for the first sample, tables included."""

    @abstractmethod
    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        """Fill each of `rows` with a uniform object, using only the stream of the same index."""

    def rebuilds_table(self, max_memory: float) -> bool:
        """Whether each draw recomputes a table, so that few large batches are best."""
        return False


class NothingToDraw(Sampler):
    def __init__(self, n: int) -> None:
        self.n = n

    def cost(self, max_memory: float) -> Cost:
        return Cost(0, 0)

    def draw(self, rows: Array, streams: Array, job: Job) -> None:
        raise EmptyFamilyError


def new_key(rng: Any) -> Array:
    """The 192 bits that fix every sample of one call."""
    if rng is None:  # Seeding a generator would take a third of the time of a small sample.
        return np.frombuffer(bytearray(os.urandom(24)), np.uint64)
    try:
        generator = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(f"rng must be a seed from 0 up or a NumPy generator ({error})") from None
    # Some bit generators give only 32 bits a word.
    return generator.bit_generator.random_raw(6).astype(np.uint32).view(np.uint64)


def draw_rows(sampler: Sampler, key: Array, first: int, rows: Array, job: Job) -> Array:
    """Fill `rows` with the samples numbered from `first`. Each depends on its number alone."""
    from fairdraw.sampling import random_kernels

    sampler.draw(rows, random_kernels.new_streams(key, first, len(rows)), job)
    return rows


def big_random(stream: Array) -> random.Random:
    """A source of integers of any size, seeded from `stream`, which moves on."""
    from fairdraw.sampling import random_kernels

    return random.Random(int.from_bytes(random_kernels.words(stream, 3).tobytes(), "little"))


def draw_instead(sampler: Sampler, rows: Array, streams: Array, job: Job) -> None:
    """Draw with a costlier sampler than the one that was priced, if the limits allow it."""
    if not job.limits.allow(cost := sampler.cost(job.limits.max_memory)):
        raise TooLargeError(
            f"this family is harder to sample than estimated, and would take {cost}, "
            f"past {job.limits.passed_by(cost)}; use a smaller n"
        )
    sampler.draw(rows, streams, job)


def out_of_time(job: Job) -> TooLargeError:
    return TooLargeError(
        f"no candidate was accepted within max_seconds ({job.limits.max_seconds:g}); "
        "raise it, or use a smaller n"
    )


def until_accepted(
    attempt: Callable[[Array, Array], Array], rows: Array, streams: Array, job: Job
) -> None:
    """Repeat `attempt(rows, streams)`, which says which rows it filled, on those it did not."""
    accepted = attempt(rows, streams)
    if accepted.all():
        return
    pending = np.flatnonzero(~accepted)
    deadline = time.monotonic() + job.limits.max_seconds
    while len(pending):
        if time.monotonic() > deadline:
            raise out_of_time(job)
        retried, their_streams = rows[pending], streams[pending]
        accepted = attempt(retried, their_streams)
        rows[pending], streams[pending] = retried, their_streams
        pending = pending[~accepted]
        if accepted.any():
            deadline = time.monotonic() + job.limits.max_seconds
