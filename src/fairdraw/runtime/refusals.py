"""The error for a job past its limits, with a size that would fit."""

import math
from collections.abc import Callable

from fairdraw.errors import TooLargeError
from fairdraw.runtime.arguments import MAX_POINTS
from fairdraw.runtime.limits import Cost, Limits


def refusal(
    job: str, cost: Cost, limits: Limits, n: int, cost_at: Callable[[int], Cost]
) -> TooLargeError:
    def fits(size: int) -> bool:
        try:
            return limits.allow(cost_at(size))
        except TooLargeError:
            return False

    low, high = 0, min(n, MAX_POINTS)
    while high - low > max(1, low // 50):
        middle = max(low + 1, math.isqrt(max(low, 1) * high))
        low, high = (middle, high) if fits(middle) else (low, middle)
    two_digits = low - low % 10 ** max(0, len(str(low)) - 2)
    advice = f"n up to about {two_digits:,} would fit" if low else "raise it"
    return TooLargeError(f"{job} would take {cost}, past {limits.passed_by(cost)}; {advice}")
