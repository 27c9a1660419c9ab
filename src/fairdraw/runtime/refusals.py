"""The error for a job past its limits, with advice that holds."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from fairdraw.errors import TooLargeError
from fairdraw.runtime.limits import UNREACHABLE, Cost, Limits
from fairdraw.runtime.machine import machine_memory

_A_YEAR = 3e7  # In seconds.


class PastLimitsError(TooLargeError):
    """A refusal in two parts, so that a caller can put its own advice after the `cause`."""

    cause = ""
    cost = UNREACHABLE
    size_within_reach = 0  # If work was stopped: a size up to which that work is cheap.

    @classmethod
    def of(cls, cause: str, advice: str, cost: Cost) -> Self:
        error = cls(f"{cause}; {advice}")
        error.cause, error.cost = cause, cost
        return error


def could_be_allowed(cost: Cost) -> bool:
    """Tell whether any limits that a user here might set would allow this cost."""
    return cost.memory <= machine_memory() and cost.seconds <= _A_YEAR


def refusal(limits: Limits, job: str, cost: Cost, advice: str | None = None) -> PastLimitsError:
    usual = "raise the limit" if could_be_allowed(cost) else "no higher limit would help here"
    cause = f"{job} would take {cost}, past {limits.passed_by(cost)}"
    return PastLimitsError.of(cause, advice or usual, cost)


def require_within(limits: Limits, job: str, cost: Cost) -> None:
    if not limits.allow(cost):
        raise refusal(limits, job, cost)


def largest_fitting(n: int, limits: Limits, cost_at: Callable[[int], Cost | None]) -> int:
    """Return a size up to n that fits, or else 0.

    `cost_at` gives None if the family is empty there.

    A family may be empty at every odd size, and at all sizes below some least one.
    """

    def fitting(size: int) -> int | None:
        with suppress(TooLargeError):
            for each in range(size, max(0, size - 2), -1):
                if (found := cost_at(each)) is not None:
                    return each if limits.allow(found) else None
            return 0
        return None

    low, high, best = 0, n, 0
    while high - low > max(1, low // 50):
        middle = max(low + 1, math.isqrt(max(low, 1) * high))
        found = fitting(middle)
        low, high, best = (low, middle, best) if found is None else (middle, high, found or best)
    return (best > 100 and fitting(rounded_down(best))) or best


def rounded_down(size: int) -> int:
    """Round down to two significant digits."""
    return size - size % 10 ** max(0, len(str(size)) - 2)
