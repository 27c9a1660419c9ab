"""The cycles of a permutation and the blocks of a partition, which are both called *parts*."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from fairdraw.engine.statistic import Conditions
from fairdraw.engine.values import Values


class PartKind(NamedTuple):
    """How cycles and blocks differ, with the names of their statistics."""

    are_cycles: bool
    # The statistic that the number of parts determines. A block of k points has k - 1 arcs.
    number: str
    singles: str
    greatest: str
    least: str = ""

    @property
    def parts(self) -> str:
        """The statistic that is the number of parts."""
        return "cycles" if self.are_cycles else "blocks"

    @property
    def ways(self) -> Callable[[int, int], int]:
        """The function that counts the ways to complete a point's part with k of m other points."""
        return math.perm if self.are_cycles else math.comb

    def value_of(self, parts: int, n: int) -> int:
        """Turn a number of parts into the value of `number`, or such a value into the parts."""
        return parts if self.are_cycles else n - parts

    def bits(self, n: int) -> float:
        """Bound the logarithm of the number of objects, for blocks as Berend and Tassa do."""
        if self.are_cycles or not n:
            return 2 + math.lgamma(n + 1) / math.log(2)
        return 2 + n * math.log2(0.792 * n / math.log(n + 1))


CYCLES = PartKind(True, "cycles", "fixed_points", "longest_cycle")
BLOCKS = PartKind(False, "arcs", "singletons", "largest_block", "smallest_block")


def _fewest_parts(kind: PartKind, n: int, conditions: Conditions) -> int:
    fewest = 1
    if kind.parts in conditions:
        fewest = max(fewest, conditions[kind.parts].low)
    if not kind.are_cycles and kind.number in conditions:
        fewest = max(fewest, n - conditions[kind.number].high)
    return fewest


def normal_form(
    kind: PartKind, n: int, sizes: Values, given: Mapping[str, Values]
) -> tuple[Values, Conditions]:
    """State allowed sizes and conditions in one way, however the user worded them.

    A condition that only bans sizes becomes a smaller set of sizes. But a ban on single points
    alone becomes a condition, since that is additive in graphs that know nothing of other sizes.
    """
    sizes, conditions, none = sizes & Values(1, n), dict(given), Values(0, 0)
    if n < 2:
        return sizes, conditions
    if kind.greatest in conditions:
        sizes &= Values(1, conditions[kind.greatest].high)
    if kind.least in conditions:
        sizes &= Values(conditions[kind.least].low, n)
    if kind.singles in conditions and conditions[kind.singles] & Values(0, n) == none:
        sizes &= Values(2, n)
    for name in conditions.keys() & {kind.greatest, kind.least}:
        if (conditions[name] & sizes).how_many == sizes.how_many:
            del conditions[name]
    # With many parts, none can be large, so a bound that no member can reach rules nothing out.
    if sizes and sizes.low <= 2:
        reachable = Values(sizes.low, n - (_fewest_parts(kind, n, conditions) - 1) * sizes.low)
        if reachable and (sizes & reachable).how_many == reachable.how_many:
            sizes = Values(sizes.low, n)
    if sizes != Values(2, n):
        return sizes, conditions
    return Values(1, n), conditions | {kind.singles: conditions.get(kind.singles, none) & none}
