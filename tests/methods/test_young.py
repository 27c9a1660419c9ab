"""Integer partitions and standard tableaux."""

import random
from collections import Counter
from fractions import Fraction
from math import comb

import brute
import numpy as np
import pytest
from chances import chances, law_of, row_chances
from sympy.functions.combinatorial.numbers import partition
from uniformity import RESOURCES

import fairdraw as fd
from fairdraw.methods.integer_partitions import boltzmann
from fairdraw.methods.integer_partitions.boltzmann import Boltzmann
from fairdraw.methods.integer_partitions.model import _by_glaisher
from fairdraw.methods.tableaux.model import HookWalk


def test_published_counts():
    assert fd.IntegerPartitions(10**4).count() == partition(10**4)
    assert fd.IntegerPartitions(200).counts()[-1] == 3972999029388  # A000041
    assert fd.IntegerPartitions(100, strict=True).count() == 444793  # A000009
    odd = fd.IntegerPartitions(1000, part_sizes=range(1, 1000, 2))
    assert odd.count() == fd.IntegerPartitions(1000, strict=True).count()
    assert fd.StandardTableaux([500, 500]).count() == comb(1000, 500) // 501
    assert fd.StandardTableaux([5] * 5).count() == 701149020  # A039622
    shapes = fd.IntegerPartitions(10)
    assert sum(fd.StandardTableaux(shape).count() for shape in shapes) == 9496  # A000085


@pytest.mark.parametrize("seed", range(40))
def test_any_sizes_of_parts(seed):
    rng = random.Random(seed)
    sizes = rng.choice([set(rng.sample(range(1, 15), rng.randint(1, 6))), range(seed % 5, 30, 3)])
    family = fd.IntegerPartitions(rng.randint(0, 18), part_sizes=sizes, strict=seed % 2 == 0)
    members = brute.members(family)
    assert list(map(tuple, family)) == members
    assert family.count() == family.counts()[-1] == len(members)
    wanted = Counter((len(x), max(x, default=0)) for x in members)
    assert family.count_by("parts", "largest_part") == wanted
    if members:
        assert set(map(tuple, family.sample(30, rng=seed))) <= set(members)
    else:
        with pytest.raises(fd.EmptyFamilyError, match="add up to"):
            family.sample()


@pytest.mark.parametrize("shape", [[1], [3, 3], [1, 1, 1], [4, 2, 1], [2, 2, 2, 1], [3, 2, 2, 1]])
def test_tableaux_are_in_last_letter_order(shape):
    family, members = fd.StandardTableaux(shape), brute.tableaux(tuple(shape))
    assert [tableau.rows for tableau in family] == members
    assert list(map(family.rank, members)) == list(range(len(members)))
    for name in ("descents", "major_index"):
        assert family.count_by(name) == Counter(brute.statistic(family, x, name) for x in members)


@pytest.mark.parametrize("shape", [(2, 2), (3, 1), (2, 1, 1)])
def test_exact_chances_of_the_hook_walk(shape):
    assert row_chances(HookWalk(shape)) == law_of(fd.StandardTableaux(shape))


@pytest.mark.parametrize("bits", [3, 60])
@pytest.mark.parametrize("common", [1, 2, 9])
@pytest.mark.parametrize(
    ("n", "sizes", "strict", "weight"),
    [(5, range(1, 6), False, 1), (10, [2, 3, 5], False, Fraction(3, 2)), (7, range(1, 8), True, 1)],
)
def test_exact_chances_of_one_candidate(n, sizes, strict, weight, common, bits, monkeypatch):
    """Candidates are independent, so the law is that of one which is accepted."""
    sampler = Boltzmann(n, sizes, strict, Fraction(weight), bits)
    # Rare parts must be picked more often than their ratios say, however many sizes are rare.
    monkeypatch.setattr(boltzmann, "_RARE_RATE", Fraction(3, 4))
    vars(sampler).update(_decay=1.2, _common=min(common, len(sizes)), _tries=0)

    def candidate(streams):
        rows = np.zeros((1, n), np.int32)
        return tuple(rows[0].tolist()) if sampler._attempt(RESOURCES, rows, streams)[0] else None

    found = chances(candidate)
    accepted = 1 - found.pop(None)
    family = fd.IntegerPartitions(n, part_sizes=set(sizes), strict=strict)
    assert {row: p / accepted for row, p in found.items()} == law_of(family, parts=weight)


def test_glaishers_map_is_exact():
    odd = fd.IntegerPartitions(25, part_sizes=range(1, 26, 2))
    rows = np.array([brute.as_row(odd, x) for x in brute.members(odd)], np.int32)
    found = sorted((tuple(row[row > 0].tolist()) for row in _by_glaisher(rows)), reverse=True)
    assert found == brute.members(fd.IntegerPartitions(25, strict=True))


def test_large_samples_have_the_known_shapes():
    parts = fd.IntegerPartitions(10**5).sample(rng=1)
    assert parts.n == 10**5 == parts.conjugate().n
    assert parts.conjugate().conjugate() == parts
    # Vershik's curve crosses the diagonal at log(2) sqrt(6 n) / pi.
    assert abs(sum(part > i for i, part in enumerate(parts)) - 171) < 25
    strict = fd.IntegerPartitions(10**5, strict=True)
    assert strict.sample(rng=1) in strict
    tableau = fd.StandardTableaux([100] * 100).sample(rng=1)
    assert fd.StandardTableau(tableau.rows) == tableau
    assert abs(tableau.rows[50][49] - 5000) < 300


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[1, 2], [3, 4, 5]], "never rise"),
        ([[2, 1], [3]], "row 1 does not rise"),
        ([[2, 3], [1]], "column 1 does not rise"),
        ([[1, 2], [2]], "3 is missing"),
        ([[1, 2, 3]], "the shape [3], not [2, 1]"),
    ],
)
def test_violations(rows, cause):
    assert cause in fd.StandardTableaux([2, 1]).violation(rows)
