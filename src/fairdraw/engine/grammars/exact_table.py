"""The exact total weight of each node at each size, by the recursive method.

Products are online convolutions. The terms with a small index are summed one by one, and the others
arrive in blocks, as products of polynomials, as soon as all their factors are known.
"""

import math
from collections.abc import Iterator, Mapping
from operator import floordiv, mul, truediv
from typing import Any

from fairdraw.engine.counts import factorial_bits, flint_integer
from fairdraw.engine.grammars.rules import (
    EMPTY,
    Choice,
    Factor,
    Grammar,
    Node,
    Option,
    Product,
    Repeated,
)
from fairdraw.runtime import prices, progress
from fairdraw.runtime.limits import Cost

_DIRECT = 8
_SIZE_OF_A_PROBE, _MOST_NODES_PROBED = 48, 200


def blocks_due(known: int, direct: int) -> Iterator[tuple[slice, slice]]:
    """Yield the pairs of windows to multiply once the sizes below `known` are final.

    Over all sizes these cover each pair of indexes from `direct` up once, if each is taken both
    ways round unless its windows are equal. A product belongs at the sizes from `known` on.
    """
    length = direct
    while known % length == 0 and known >= 2 * length:
        yield slice(length, 2 * length), slice(known - length, known)
        length *= 2


def _divisors(m: int) -> set[int]:
    return {each for i in range(1, math.isqrt(m) + 1) if m % i == 0 for each in (i, m // i)}


class ExactTable:
    """`counts[node][size]`, under weights that are all FLINT's integers or all its fractions.

    With names, each entry is multiplied by n! / size! until the table is full. That makes a series
    exponential, and keeps it whole.
    """

    def __init__(self, grammar: Grammar, n: int, weights: Mapping[str, Any]) -> None:
        import flint

        are_whole = all(isinstance(each, flint.fmpz) for each in weights.values())
        self._one = flint.fmpz(1) if are_whole else flint.fmpq(1)
        self._scale = flint.fmpz.fac_ui(n if grammar.is_named else 0)
        self._polynomial = flint.fmpz_poly if are_whole else flint.fmpq_poly
        # A share divides exactly, but for parts of size 0 at powers that no derivation reaches.
        self._divide = floordiv if are_whole else truediv
        self._grammar, self._weights = grammar, weights
        # A member that is repeated p times has its weight to the power p, so each p has a table.
        self._by_power: dict[int, list[list[Any]]] = {}
        highest = grammar.highest_power(n) if weights else 1
        powers = range(highest, 0, -1)
        with progress.task("counting", sum((n // power) ** 2 for power in powers)) as advance:
            for power in powers:
                self._by_power[power] = [[0 * self._one] * (n // power + 1) for _ in grammar.nodes]
                for size in range(n // power + 1):
                    self._fill(power, size)
                    advance(2 * size)
        self.counts = self._by_power[1]
        if grammar.is_named:
            self._remove_scale(n)

    def _remove_scale(self, n: int) -> None:
        excess = self._one
        for size in range(n, -1, -1):
            for counts in self.counts:
                counts[size] = self._divide(counts[size], excess)
            excess *= size

    def weight(self, option: Option, power: int = 1) -> Any:
        known = (name for name in option.gains if name in self._weights)
        return math.prod(self._weights[name] ** (option.gains[name] * power) for name in known)

    def _fill(self, power: int, size: int) -> None:
        table, nodes = self._by_power[power], self._grammar.nodes
        table[EMPTY][0] = self._one * self._scale
        for i in self._grammar.order:
            table[i][size] += self._terms(nodes[i], power, size)
            if self._grammar.is_named and isinstance(nodes[i], Product):
                table[i][size] = self._divide(table[i][size], self._scale)
        if size + 1 == len(table[0]):
            return
        for low, high in blocks_due(size + 1, _DIRECT):
            for counts, node in zip(table, nodes, strict=True):
                if isinstance(node, Product):
                    self._add_block(counts, table[node.left], table[node.right], low, high)

    def _add_block(self, counts: list[Any], left: Any, right: Any, low: slice, high: slice) -> None:
        room = len(counts) - high.stop
        block = self._polynomial(left[low][:room]) * self._polynomial(right[high][:room])
        if low != high and left is right:
            block *= 2
        elif low != high:
            block += self._polynomial(left[high][:room]) * self._polynomial(right[low][:room])
        for size, term in zip(range(high.stop, len(counts)), block.coeffs(), strict=False):
            counts[size] += term

    def _terms(self, node: Node, power: int, size: int) -> Any:
        table = self._by_power[power]
        match node:
            case Choice(options):
                return sum(
                    table[o.child][size - o.size] * (o.ways * self.weight(o, power))
                    for o in options
                    if o.size <= size
                )
            case Product(left, right):
                a, b, first = table[left], table[right], min(_DIRECT, size + 1)
                last = min(_DIRECT, size + 1 - first)
                lows = sum(map(mul, a[:first], reversed(b[size + 1 - first : size + 1])))
                return lows + sum(map(mul, b[:last], reversed(a[size + 1 - last : size + 1])))
            case Repeated(child, least, most, is_pointed, factor):
                total = 0 * self._one
                for times in _repeats(least, most, size):
                    # Each copy gains the weights again, so a table of their powers is read.
                    repeated = self._by_power.get(power * times) if self._weights else table
                    if repeated:
                        part = size // times
                        ways = _factor_of(factor, times) * (part if is_pointed else 1)
                        total += repeated[child][part] * ways
                return total
        return self._divide(table[node.child][size], node.times or max(1, size))


def naming_bits(grammar: Grammar, n: int) -> float:
    return factorial_bits(n) if grammar.is_named else 0


def bits_a_point(grammar: Grammar) -> float:
    """Estimate how many bits the counts gain with each unit of size."""

    def probe() -> float:
        if len(grammar.nodes) > _MOST_NODES_PROBED:
            choices = (node.options for node in grammar.nodes if isinstance(node, Choice))
            return math.log2(2 * max(sum(option.ways for option in each) for each in choices))
        counts = ExactTable(grammar, _SIZE_OF_A_PROBE, {}).counts
        bits = max(abs(int(count)) for each in counts for count in each[-8:]).bit_length()
        return 0.3 + max(0, bits - naming_bits(grammar, _SIZE_OF_A_PROBE)) / _SIZE_OF_A_PROBE

    return grammar.kept.get(" bits", probe)


def table_cost(grammar: Grammar, n: int, bits: float, has_weights: bool) -> Cost:
    """Estimate a table whose last entries have so many bits."""
    bits *= 1 + 2 * grammar.is_named  # Every entry is then as long as the last, and is divided.
    powers = grammar.highest_power(n) if has_weights else 1
    entries = (n + 1) * (1 + math.log(powers)) + min(powers, 1e30)
    products = sum(isinstance(node, Product) for node in grammar.nodes)
    terms = sum(
        len(children) for node in grammar.nodes if isinstance(node, Choice) for children in node
    )
    seconds = entries * (len(grammar.nodes) + terms + 4 * products) * 2 * prices.CALL
    seconds += (
        n * bits * (terms * prices.VECTOR_STEP + products * math.log2(n + 2) * prices.FLINT_BIT / 8)
    )
    held = len(grammar.nodes) * (entries * 60 + n * bits / 14)
    return Cost(seconds, held + bool(products) * n * bits)


def _repeats(least: int, most: int | None, size: int) -> list[int]:
    """List how many equal parts a size may be cut into. A `most` that is given is the only way."""
    candidates = _divisors(size) if most is None else [most]
    return [times for times in candidates if times >= least and size % times == 0]


def _factor_of(factor: Factor, copies: int) -> int:
    if factor is Factor.TOTIENT:
        return flint_integer()(copies).euler_phi()
    return -1 if factor is Factor.SIGN and copies % 2 == 0 else 1
