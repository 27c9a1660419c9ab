"""The limits of the public call that is under way, and the clock that holds its work to them.

A call gets its limits only by entering `within`, and work that cannot be estimated reads them from
`current_limits`. So no work can start without the limits of its caller.

A job is normally refused by its estimate, before it starts. The clock is for what estimates miss.
It stops the user's own functions once they have taken `max_seconds`, and our own work once it has
taken several times that. Time spent compiling does not count.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain, islice
from typing import NoReturn, TypeVar

from fairdraw.runtime.limits import USUAL_LIMITS, Cost, Limits
from fairdraw.runtime.refusals import PastLimitsError

T = TypeVar("T")

# An estimate may be low by this factor, and leaves out some seconds of starting up.
_MOST_OVERRUN, _SECONDS_OF_GRACE = 3, 2
_CALLS_AT_ONCE, _SECONDS_A_BATCH = 256, 0.005


class StoppedError(Exception):
    """Work that was under way has passed a limit. `within` turns this into its `refusal`.

    It is no `TooLargeError`, so that nothing takes it as a reason to try another method.
    """

    def __init__(self, refusal: PastLimitsError) -> None:
        super().__init__(refusal)
        self.refusal = refusal


@dataclass
class _Stopwatch:
    max_seconds: float
    began: float
    seconds_in_functions: float = 0


_limits: ContextVar[Limits | None] = ContextVar("limits", default=None)
_stopwatch: ContextVar[_Stopwatch | None] = ContextVar("stopwatch", default=None)
_seconds_compiling = 0.0


def now() -> float:
    """Return the time in seconds, on a clock that stands still while code is compiled."""
    return time.monotonic() - _seconds_compiling


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Keep the time that this block takes from counting against any limit."""
    global _seconds_compiling
    began = now()
    try:
        yield
    finally:
        _seconds_compiling = time.monotonic() - began


def current_limits() -> Limits:
    """Return the limits of the call that is under way, or the defaults if it takes none."""
    return _limits.get() or Limits.checked(*USUAL_LIMITS)


@contextmanager
def within(limits: Limits) -> Iterator[Limits]:
    """Hold all the work of this block to these limits."""
    token = _limits.set(limits)
    try:
        yield limits
    except StoppedError as stopped:
        raise stopped.refusal from None
    finally:
        _limits.reset(token)


def each_within(limits: Limits, items: Iterator[T]) -> Iterator[T]:
    """Hold the making of each item to these limits, but not what the caller does between them."""
    while True:
        with within(limits):
            found = list(islice(items, 1))
        if not found:
            return
        yield found[0]


@contextmanager
def timed() -> Iterator[None]:
    """Start the clock for one count, table or trial, unless this is part of a larger one."""
    if (limits := _limits.get()) is None or _stopwatch.get():
        yield
        return
    token = _stopwatch.set(_Stopwatch(limits.max_seconds, now()))
    try:
        yield
    finally:
        _stopwatch.reset(token)


def stop(refusal: PastLimitsError) -> NoReturn:
    """End the call that is under way with this refusal."""
    raise StoppedError(refusal) if _limits.get() else refusal


def check_clock(doing: str) -> None:
    """Stop our own work if it has taken far longer than its limit."""
    if (watch := _stopwatch.get()) is None:
        return
    if (seconds := now() - watch.began) > _MOST_OVERRUN * watch.max_seconds + _SECONDS_OF_GRACE:
        cause = (
            f"{doing} took longer than estimated, and was stopped after {seconds:.0f} seconds, "
            f"past max_seconds ({watch.max_seconds:g})"
        )
        stop(PastLimitsError.of(cause, "raise the limit", Cost(seconds, 0)))


def watched(function: str, results: Iterator[T]) -> Iterator[T]:
    """Pass on the lazy `results` of a user's function, until such functions have taken too long."""

    def batches(watch: _Stopwatch) -> Iterator[list[T]]:
        at_once, began = 1, now()
        while batch := list(islice(results, at_once)):
            watch.seconds_in_functions += (seconds := now() - began)
            if watch.seconds_in_functions > watch.max_seconds:
                cause = f"the calls of {function} passed max_seconds ({watch.max_seconds:g})"
                advice = "raise the limit, or make the function faster"
                stop(PastLimitsError.of(cause, advice, Cost(watch.seconds_in_functions, 0)))
            yield batch
            at_once = min(2 * at_once, _CALLS_AT_ONCE) if seconds < _SECONDS_A_BATCH else 1
            began = now()

    return chain.from_iterable(batches(watch)) if (watch := _stopwatch.get()) else results
