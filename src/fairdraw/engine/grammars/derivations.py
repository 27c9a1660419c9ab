"""The derivations of a grammar, as a decomposition."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from fairdraw.engine.counts import CountPlan
from fairdraw.engine.decomposition import Decomposition
from fairdraw.engine.grammars.bounds import DerivationBounds
from fairdraw.engine.grammars.exact_counts import (
    PackedCounts,
    most_gained,
    packed_bits,
    packed_cost,
)
from fairdraw.engine.grammars.exact_table import ExactTable, table_cost
from fairdraw.engine.grammars.named_order import NamedOrder
from fairdraw.engine.grammars.order import DerivationCodec, DerivationOrder
from fairdraw.engine.grammars.rules import Grammar, Symmetry
from fairdraw.engine.model import SIZES_LOOKED_AHEAD, nearest_sizes
from fairdraw.engine.order import Order
from fairdraw.engine.sampler import Sampler, Unreachable
from fairdraw.engine.statistic import Conditions, Weights
from fairdraw.engine.tables.factors import bits_of, fraction_cost, product_of
from fairdraw.engine.tables.random_rank import RandomRank
from fairdraw.engine.values import Values
from fairdraw.runtime.limits import Limits

_LIMITS_OF_A_PROOF = Limits(2**28, 4)


@dataclass(frozen=True)
class Derivations(Decomposition):
    """The derivations of some sizes, of which there is at least one."""

    grammar: Grammar
    sizes: range
    codec: DerivationCodec
    statistics: Sequence[str] = ()
    conditions: Conditions = field(default_factory=dict)

    def restricted(self, conditions: Conditions) -> "Derivations":
        narrowed = {name: self.bounds(name) & values for name, values in conditions.items()}
        return replace(self, conditions={**self.conditions, **narrowed})

    def bounds(self, statistic: str) -> Values:
        most = most_gained(self.grammar, statistic, self.sizes[-1])
        return self.conditions.get(statistic, Values(0, most))

    def _own_order(self, weights: Weights) -> Order | None:
        grammar = self.grammar
        if weights or grammar.has_group(Symmetry.CYCLIC):
            return None
        if self.conditions and grammar.has_group(*Symmetry):
            return None
        if grammar.is_named:
            return NamedOrder(grammar, self.sizes, self.codec, self.conditions)
        return DerivationOrder(self.grammar, self.sizes, self.codec, self.conditions)

    def order(self, weights: Weights) -> Order | None:
        return self._own_order(weights) if self.codec.choices else None

    def sampler(self, weights: Weights) -> Sampler:
        # The series of distinct members have signs, which no table of bounds can hold.
        if not (self.conditions or self.grammar.has_group(Symmetry.DISTINCT)):
            return DerivationBounds(self.grammar, self.sizes, self.codec, weights)
        order = self._own_order(weights)
        return RandomRank(order) if order else Unreachable(self.codec.width)

    def totals(self, by: Conditions, weights: Weights, limits: Limits) -> CountPlan:
        grammar, n, conditions = self.grammar, self.sizes[-1], self.restricted(by).conditions
        weight_bits = bits_of(tuple((w, self.bounds(name).high) for name, w in weights.items()))
        if weights and not conditions:
            bits = packed_bits(grammar, n, ()) + 2 * weight_bits
            cost = table_cost(grammar, n, 3 * bits, True)
            return CountPlan(cost, lambda: {(): self._total_weight(weights)})
        names = sorted({*conditions, *weights})

        def compute() -> dict[Any, Any]:
            packed, found = PackedCounts(grammar, n, names), defaultdict[Any, Any](int)
            for size in self.sizes:
                for values, count in packed.by_values(
                    packed.table.counts[grammar.start][size], conditions
                ):
                    powers = tuple((weight, values[name]) for name, weight in weights.items())
                    weight = product_of(powers) if weights else 1
                    found[tuple(values[name] for name in by)] += count * weight
            return found

        entries = math.prod(self.bounds(name).how_many for name in names)
        cost = packed_cost(grammar, n, names).plus(*fraction_cost(weight_bits, entries)[:2])
        return CountPlan(cost, compute)

    def _total_weight(self, weights: Weights) -> Fraction:
        from flint import fmpq

        exact = {name: fmpq(*weight.as_integer_ratio()) for name, weight in weights.items()}
        counts = ExactTable(self.grammar, self.sizes[-1], exact).counts[self.grammar.start]
        total = sum((counts[size] for size in self.sizes), fmpq(0))
        return Fraction(int(total.p), int(total.q))

    def counts_by_size(self) -> CountPlan:
        arguments = self.grammar, self.sizes[-1], list(self.conditions)

        def compute() -> list[int]:
            packed = PackedCounts(*arguments)
            counts = packed.table.counts[self.grammar.start]
            return [int(packed.count(each, self.conditions)) for each in counts]

        return CountPlan(packed_cost(*arguments), compute)

    def sizes_with_members(self, sizes: range) -> list[int] | None:
        """Return those of some sizes that have a member, unless that takes long to find."""
        if self.grammar.has_group(Symmetry.DISTINCT):
            return None
        bounds = DerivationBounds(self.grammar, sizes, self.codec, {})
        is_quick = _LIMITS_OF_A_PROOF.allow(bounds.cost(_LIMITS_OF_A_PROOF))
        return bounds.sizes_with_members().tolist() if is_quick else None

    def why_empty(self) -> str | None:
        """Name the nearest sizes that have members, if its own have none."""
        found = self.sizes_with_members(range(self.sizes[-1] + SIZES_LOOKED_AHEAD))
        return nearest_sizes(found, self.sizes)
