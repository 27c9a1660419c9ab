"""The lattice walks of Qin and Reidys, *Random k-noncrossing partitions* (arXiv:0911.2960).

A shape with fewer than k rows is the point with coordinates `row length i + k - 1 - i`. These
points fill the *chamber*, where coordinates decrease strictly and are not negative; the *orthant*
only asks that they are not negative. Walks start at (k - 2, ..., 1, 0). Odd steps stay or lower
one coordinate, and even steps stay or raise one.

These functions follow the paper's formulas and share no code with the families' tables.
"""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations, islice, pairwise, permutations
from typing import TypeVar

from fairdraw.errors import TooLargeError
from fairdraw.methods.diagrams.graphs.shapes import estimate_shapes
from fairdraw.runtime.arguments import whole_number, whole_numbers

K = TypeVar("K")
Point = tuple[int, ...]
Region = Callable[[Point], bool]

_MOST_STEPS_TRIED = 10**8


def chamber_walks(k: int, length: int, end: Iterable[int] | None = None) -> int:
    """Count the walks of `length` steps to `end` that stay in the chamber: the paper's omega.

    `end` is a point, which is a shape plus (k - 2, ..., 1, 0). It defaults to the start, where 2n
    steps count the k-noncrossing partitions of n.

    >>> chamber_walks(3, 12)
    202
    """
    k, length, point = _checked(k, length, end)
    return _last(_spread(k, length, _in_chamber))[point]


def orthant_walks(k: int, length: int, end: Iterable[int] | None = None) -> int:
    """Count the walks of `length` steps to `end` in the orthant: equations 3.1 and 3.2.

    >>> orthant_walks(3, 2, (1, 1))
    1
    """
    k, length, point = _checked(k, length, end)
    return _last(_spread(k, length, _in_orthant))[point]


def reflected_walks(k: int, length: int, end: Iterable[int] | None = None) -> int:
    """Compute `chamber_walks` as a signed sum of orthant walks: the reflection formula 2.1.

    >>> reflected_walks(3, 12)
    202
    """
    k, length, point = _checked(k, length, end)
    if not _in_chamber(point):
        return 0
    _require_affordable(k, math.factorial(min(k - 1, 20)) * k * k)
    walks = _last(_spread(k, length, _in_orthant))
    return sum(
        (-1) ** sum(a < b for a, b in combinations(image, 2)) * walks[image]
        for image in permutations(point)
    )


def loop_free_braid_walks(k: int, length: int, end: Iterable[int] | None = None) -> int:
    """Count the loop-free braid walks of `length` steps to `end`: equations 4.7 and 4.8.

    An even length comes from inclusion and exclusion over the loops. An odd length ends with
    the first step of a pair (add, remove): it stays or raises a coordinate.

    >>> loop_free_braid_walks(3, 10)
    51
    """
    k, length, point = _checked(k, length, end)
    if not _in_chamber(point):
        return 0
    walks = _loop_free(k, length // 2)
    if length % 2 == 0:
        return walks[point]
    return sum(walks[last] for last in _steps(point, -1, _in_chamber))


def transition_probabilities(
    k: int, n: int, step: int, point: Iterable[int] | None = None
) -> dict[Point, Fraction]:
    """Return where the walk of a uniform k-noncrossing partition goes from `point`: equation 3.3.

    `step` of its 2n steps are done. Each chance is in proportion to the walks that finish.

    >>> transition_probabilities(2, 3, 1, (0,))
    {(0,): Fraction(2, 5), (1,): Fraction(3, 5)}
    """
    k, step, here = _checked(k, step, point)
    if step >= 2 * whole_number("n", n, 1):
        raise ValueError(f"step must be below 2n = {2 * n}, not {step}")
    # Read backwards, the rest of a walk is a walk from the start.
    finishes = _last(_spread(k, 2 * n - step - 1, _in_chamber))
    options = _steps(here, 1 if step % 2 else -1, _in_chamber)
    return _shares({option: finishes[option] for option in options}, here)


def loop_free_transition_probabilities(
    k: int, n: int, done: int, point: Iterable[int] | None = None
) -> dict[tuple[Point, Point], Fraction]:
    """Return where the walk of a uniform loop-free braid of n points goes after `done` of them.

    These are the 2-regular partitions of n + 1. The keys are the points after the next two
    steps, of which the first may raise a coordinate and the second may lower one.

    >>> loop_free_transition_probabilities(2, 2, 0)
    {((0,), (0,)): Fraction(1, 2), ((1,), (1,)): Fraction(1, 2)}
    """
    k, done, here = _checked(k, done, point)
    if done >= whole_number("n", n, 1):
        raise ValueError(f"done must be below n = {n}, not {done}")
    finishes = _loop_free(k, n - done - 1)
    weights = {
        (middle, end): finishes[end]
        for middle in _steps(here, 1, _in_chamber)
        for end in _steps(middle, -1, _in_chamber)
        if not middle[0] > here[0] == end[0]  # A loop.
    }
    return _shares(weights, here)


def _loop_free(k: int, points: int) -> Counter[Point]:
    total: Counter[Point] = Counter()
    for kept, walks in enumerate(islice(_spread(k, 2 * points + 1, _in_chamber), 1, None, 2)):
        factor = (-1) ** (points - kept) * math.comb(points, kept)
        total.update({end: factor * count for end, count in walks.items()})
    return total


def _shares(weights: dict[K, int], here: Point) -> dict[K, Fraction]:
    if not (_in_chamber(here) and (total := sum(weights.values()))):
        raise ValueError(f"no walk finishes from {here} in the steps that are left")
    return {option: Fraction(weight, total) for option, weight in weights.items() if weight}


def _checked(k: int, length: int, point: Iterable[int] | None) -> tuple[int, int, Point]:
    k, length = whole_number("k", k, 2), whole_number("the number of steps", length, 0)
    _require_affordable(k, k * k)
    coordinates = _start(k) if point is None else tuple(whole_numbers("a point", point).tolist())
    if len(coordinates) != k - 1:
        raise ValueError(f"a point has k - 1 = {k - 1} coordinates, not {len(coordinates)}")
    return k, length, coordinates


def _start(k: int) -> Point:
    return tuple(range(k - 2, -1, -1))


def _in_orthant(point: Point) -> bool:
    return min(point) >= 0


def _in_chamber(point: Point) -> bool:
    return point[-1] >= 0 and all(a > b for a, b in pairwise(point))


def _steps(point: Point, change: int, region: Region) -> Iterator[Point]:
    yield point
    for i in range(len(point)):
        moved = (*point[:i], point[i] + change, *point[i + 1 :])
        if region(moved):
            yield moved


def _spread(k: int, length: int, region: Region) -> Iterator[Counter[Point]]:
    """Yield the walks to each point after 0, 1, ..., `length` steps."""
    reach = length // 2
    if region is _in_chamber:
        points = estimate_shapes(k - 1, reach, reach)[1]
    else:
        points = min(math.comb(reach + k * (k - 1) // 2, k - 1) // k, 10**30)
    _require_affordable(k, points * min(length, 10**30) * k * k)
    walks = Counter({_start(k): 1})
    yield walks
    for done in range(length):
        earlier, walks = walks, Counter()
        for point, count in earlier.items():
            for moved in _steps(point, 1 if done % 2 else -1, region):
                walks[moved] += count
        yield walks


def _last(layers: Iterable[Counter[Point]]) -> Counter[Point]:
    return deque(layers, maxlen=1)[0]


def _require_affordable(k: int, steps: float) -> None:
    if steps > _MOST_STEPS_TRIED:
        raise TooLargeError(
            f"this walk count at k = {k} needs over {_MOST_STEPS_TRIED:,} steps of plain Python; "
            "take a shorter walk, or count a family instead"
        )
