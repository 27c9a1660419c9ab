"""What a job is estimated to cost, and what it is allowed to."""

import math
from numbers import Real
from typing import NamedTuple

from fairdraw.errors import TooLargeError
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.machine import machine_memory

DEFAULT_MAX_MEMORY = 2 * 2**30
DEFAULT_MAX_SECONDS = 600.0

_ALWAYS_THERE = 2**26  # Bytes that are not worth asking the system about.


class Cost(NamedTuple):
    """An estimate, good to a small factor on a current desktop core."""

    seconds: float
    memory: float
    # The rest describe a sampler.
    seconds_each: float = 0  # For a further sample, if that is much more than a linear pass.
    rebuilds_table: bool = False  # Whether each draw does, so that few large batches are best.
    is_a_guess: bool = False  # Whether it assumes that what is asked for is not rare.

    def plus(self, seconds: float, memory: float) -> "Cost":
        return self._replace(seconds=self.seconds + seconds, memory=self.memory + memory)

    def __str__(self) -> str:
        if max(self.seconds, self.memory) > 1e24:
            return "far too much time or memory"
        return f"about {show_seconds(self.seconds)} and {show_bytes(self.memory)}"


UNREACHABLE = Cost(math.inf, math.inf)


class Limits(NamedTuple):
    """What one job may spend on its tables, in bytes and seconds."""

    max_memory: float = DEFAULT_MAX_MEMORY
    max_seconds: float = DEFAULT_MAX_SECONDS

    @classmethod
    def checked(cls, max_memory: float, max_seconds: float) -> "Limits":
        for name, value in (("max_memory", max_memory), ("max_seconds", max_seconds)):
            if isinstance(value, bool) or not isinstance(value, int | float | Real):
                raise TypeError(f"{name} must be a number, not {brief(value)}")
            if not value > 0:
                raise ValueError(f"{name} must be positive, not {brief(value)}")
        return cls(min(max_memory, machine_memory()), max_seconds)

    def less(self, memory: float) -> "Limits":
        """Return what is left once `memory` bytes are in use."""
        return Limits(self.max_memory - memory, self.max_seconds)

    def allow(self, cost: Cost) -> bool:
        return cost.memory <= self.max_memory and cost.seconds <= self.max_seconds

    def passed_by(self, cost: Cost) -> str:
        """Return which limits `cost` is past, by the names of the options that raise them."""
        passed = []
        if cost.memory > self.max_memory:
            capped = ", all that is available here" if self.max_memory == machine_memory() else ""
            passed.append(f"max_memory ({show_bytes(self.max_memory)}{capped})")
        if cost.seconds > self.max_seconds:
            passed.append(f"max_seconds ({self.max_seconds:g})")
        return " and ".join(passed)


# Methods are chosen under these, whatever the caller's are, so that seeds never depend on those.
USUAL_LIMITS = Limits()


def require_room(what: str, size: float, advice: str) -> None:
    """Refuse a result of `size` bytes that this machine cannot hold."""
    if size > _ALWAYS_THERE and size > machine_memory():
        raise TooLargeError(
            f"{what} would take {show_bytes(size)}, and {show_bytes(machine_memory())} "
            f"is available here; {advice}"
        )


def show_bytes(size: float) -> str:
    size = float(min(size, 1e300))
    for unit in ("bytes", "KiB", "MiB", "GiB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:.3g} TiB"


def show_seconds(seconds: float) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.2g} seconds" if seconds < 10 else f"{seconds:.0f} seconds"
