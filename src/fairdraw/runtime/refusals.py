"""The error for a job past its limits, with a size that would fit."""

import math
from collections.abc import Callable
from contextlib import suppress

from fairdraw.errors import TooLargeError
from fairdraw.runtime.limits import Cost, Limits


def refusal(
    job: str, cost: Cost, limits: Limits, n: int, cost_at: Callable[[int], Cost]
) -> TooLargeError:
    def fitting(size: int) -> int:
        """This size if it fits, and else 0. An odd size may cost nothing by being empty."""
        with suppress(TooLargeError):
            for each in (size, size - 1):
                if any(found := cost_at(each)):
                    return each * limits.allow(found)
            return size
        return 0

    low, high, best = 0, n, 0
    while high - low > max(1, low // 50):
        middle = max(low + 1, math.isqrt(max(low, 1) * high))
        found = fitting(middle)
        low, high, best = (middle, high, found) if found else (low, middle, best)
    if best > 100:
        best = fitting(rounded_down(best)) or best
    advice = what_would_fit(best) if best else "raise it"
    return TooLargeError(f"{job} would take {cost}, past {limits.passed_by(cost)}; {advice}")


def rounded_down(size: int) -> int:
    """To two significant digits."""
    return size - size % 10 ** max(0, len(str(size)) - 2)


def what_would_fit(size: int) -> str:
    return f"n up to about {size:,} would fit"
