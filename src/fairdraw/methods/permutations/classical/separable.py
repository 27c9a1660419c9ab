"""Separable permutations by descents, as a grammar.

A separable permutation is one entry, or a direct or skew sum of two others, of which the first is
not itself a sum of that sort. Each skew sum makes one descent. The tokens are in prefix notation.
"""

from functools import cache, partial

import numpy as np

from fairdraw.engine.grammars.derivations import Derivations
from fairdraw.engine.grammars.order import DerivationCodec
from fairdraw.engine.grammars.rules import Builder, Grammar, Option, only
from fairdraw.methods.permutations.classical import tree_kernels
from fairdraw.methods.permutations.classical.tree_kernels import DIRECT_SUM, ENTRY, SKEW_SUM
from fairdraw.runtime.arrays import Array


@cache
def _grammar() -> Grammar:
    builder = Builder()
    whole, not_direct, not_skew = builder.declare(), builder.declare(), builder.declare()
    entry = Option(tokens=only(ENTRY), size=1)
    direct = Option(builder.product(not_direct, whole), only(DIRECT_SUM))
    skew = Option(builder.product(not_skew, whole), only(SKEW_SUM), gains={"descents": 1})
    builder.define(whole, [entry, direct, skew])
    builder.define(not_direct, [entry, skew])
    builder.define(not_skew, [entry, direct])
    return Grammar(builder, whole)


def _rows(n: int, tokens: Array) -> Array:
    tree_kernels.from_sums(rows := np.empty((len(tokens), n), np.int32), tokens)
    return rows


def separable_by_descents(n: int) -> Derivations:
    return Derivations(
        _grammar(), range(n, n + 1), DerivationCodec(n, partial(_rows, n)), ["descents"]
    )
