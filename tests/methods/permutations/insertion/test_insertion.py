import random
from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import comb

import brute
import pytest
from chances import law_of, row_chances
from internals import LIMITS, model_of, order_of
from uniformity import looks_uniform

import fairdraw as fd
from fairdraw.methods.permutations.classical.areas import by_areas
from fairdraw.methods.permutations.insertion import growth
from fairdraw.methods.permutations.insertion.growth import Extent
from fairdraw.methods.permutations.insertion.model import InsertionModel
from fairdraw.methods.permutations.insertion.steps import DIRECTIONS, GAINS, Reading

STATIONS = {"= _take_step(": "paths[i, :, :step], step"}
# A square permutation has no entry with others in all four quadrants around it.
SQUARE = [p for p in permutations(range(1, 6)) if p[2] == 3 and (p[0] < 3) != (p[1] < 3)]


def encoded(family, direction, statistics=()):
    model = model_of(family)
    reading = Reading(model.classical, direction, tuple(statistics))
    encoding = InsertionModel(family.n, model, reading, Extent(1, 1, 1, 1))
    return encoding.decompositions(statistics, {})[0]


def random_basis(seed):
    rng = random.Random(seed)
    lengths = [rng.choice([3, 4, 4, 4, 5]) for _ in range(rng.randint(1, 4))]
    return [rng.sample(range(1, length + 1), length) for length in lengths]


def series(numerator, denominator, n):
    """The first terms of a quotient of series, whose denominator starts with 1."""
    terms = []
    for i in range(n + 1):
        earlier = sum(c * terms[i - j] for j, c in enumerate(denominator[: i + 1]) if j)
        terms.append((numerator[i] if i < len(numerator) else 0) - earlier)
    return terms


@pytest.mark.parametrize("seed", range(20))
def test_the_paths_are_the_members_and_tell_their_statistics(seed):
    family = fd.Permutations(6, avoid=random_basis(seed))
    members = brute.members(family)
    for direction in DIRECTIONS:
        order = encoded(family, direction).order({})
        rows = order.unrank(range(order.total(LIMITS)), LIMITS) if members else []
        assert sorted(tuple(row.tolist()) for row in rows) == members
        names = [name for name, each in GAINS if each == direction]
        by = {name: model_of(family).allowed(name, {}) for name in names}
        wanted = Counter(tuple(brute.statistic(family, x, s) for s in names) for x in members)
        assert encoded(family, direction, names).totals(by, {}, LIMITS).compute() == wanted


@pytest.mark.parametrize("seed", range(20, 40))
def test_exact_counts_agree_with_the_graph_of_threats(seed):
    family = fd.Permutations(10, avoid=random_basis(seed))
    for direction in DIRECTIONS:
        count = encoded(family, direction).order({}).total(LIMITS)
        assert count == order_of(family).total(LIMITS)


def test_schroeder_numbers_a006318():
    large = [1, 2]
    for i in range(2, 200):
        large.append(((6 * i - 3) * large[-1] - (i - 2) * large[-2]) // (i + 1))
    assert fd.Permutations(200, avoid=["1342", "3142"]).counts() == [1, *large]
    assert fd.Permutations(200, avoid=["1342", "2341"]).count() == large[-1]


def test_skew_merged_permutations_a029759():
    n = 70
    wanted = comb(2 * n, n) - sum(2 ** (n - m - 1) * comb(2 * m, m) for m in range(n))
    assert fd.Permutations(n, avoid=["2143", "3412"]).count() == wanted


def test_smooth_permutations_a032351():
    root = [1] + [-2 * comb(2 * i - 2, i - 1) // i for i in range(1, 60)]  # Of 1 - 4x.
    numerator = [1, -5, 3 + root[0], *root[1:]]
    found = fd.Permutations(60, avoid=["1324", "2143"]).counts()
    assert found == series(numerator, [1, -6, 8, -4], 60)
    assert found[29] == 185702341264971696


def test_a_rational_class_a165530():
    # (1 - x)(1 - 3x)^2 / ((1 - 2x)^2 (1 - 4x + x^2))
    wanted = series([1, -7, 15, -9], [1, -8, 21, -20, 4], 3000)
    assert wanted[:8] == [1, 1, 2, 6, 22, 86, 338, 1314]
    assert fd.Permutations(3000, avoid=["1234", "2413"]).count() == wanted[-1]


def test_square_permutations_a128652():
    n = 100
    wanted = 2 * (n + 2) * 4 ** (n - 3) - 4 * (2 * n - 5) * comb(2 * n - 6, n - 3)
    assert fd.Permutations(n, avoid=SQUARE).count() == wanted


def test_dead_states_do_not_hide_that_a_graph_is_finite():
    patterns = model_of(fd.Permutations(9, avoid=["1234", "2413"])).classical
    _, extent = growth.best_reading(patterns, (), 10**6, lambda: float("inf"))
    assert extent.states == 12


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_exact_chances(direction):
    family = fd.Permutations(5, avoid=["1342", "3214"])
    assert row_chances(encoded(family, direction).sampler({}), STATIONS) == law_of(family)


@pytest.mark.parametrize(("statistic", "direction"), GAINS)
def test_exact_chances_under_a_weight(statistic, direction):
    family, weights = fd.Permutations(4, avoid=["1342", "321"]), {statistic: Fraction(2)}
    sampler = encoded(family, direction, [statistic]).sampler(weights)
    assert row_chances(sampler, STATIONS) == law_of(family, **weights)


@pytest.mark.parametrize("pattern", ["231", "312", "132", "213"])
def test_exact_chances_and_counts_by_area(pattern):
    family = fd.Permutations(4, avoid=pattern)
    (paths,) = by_areas(4, model_of(family).classical)
    found = row_chances(paths.sampler({"inversions": Fraction(2)}), STATIONS)
    assert found == law_of(family, inversions=2)
    family = fd.Permutations(7, avoid=pattern)
    values = Counter(brute.statistic(family, x, "inversions") for x in brute.members(family))
    (paths,) = by_areas(7, model_of(family).classical)
    by = {"inversions": model_of(family).allowed("inversions", {})}
    assert paths.totals(by, {}, LIMITS).compute() == {(v,): n for v, n in values.items()}


def test_compiled_samples_look_uniform():
    family = fd.Permutations(6, avoid=["2143", "3412"])
    assert looks_uniform(family, encoded(family, DIRECTIONS[1]).sampler({}), each=50)


@pytest.mark.parametrize("avoid", [["1234", "2413"], ["1342", "3142"], ["2143", "3412"], SQUARE])
def test_large_samples_are_members_and_meet_their_conditions(avoid):
    family = fd.Permutations(40, avoid=avoid)
    assert all(x in family for x in family.sample(5, rng=1))
    by_descents = family.count_by("descents")
    assert sum(by_descents.values()) == family.count()
    rare = min(by_descents) + 1
    for x in family.where(descents=rare).sample(3, rng=2):
        assert x in family
        assert len(x.descent_set()) == rare


def test_ranks_stay_lexicographic():
    family = fd.Permutations(14, avoid=["1342", "3142"])
    found = [tuple(family.unrank(rank)) for rank in range(0, family.count(), 10**7)]
    assert found == sorted(found)
    assert found[0] == tuple(range(1, 15))


@pytest.mark.parametrize(
    ("n", "avoid", "descents"),
    [(60, ["2413", "3142"], range(10, 11)), (3000, "1234", range(2100))],
)
def test_the_encoding_hides_no_better_method(n, avoid, descents):
    family = fd.Permutations(n, avoid=avoid).where(descents=descents)
    assert len(family.sample(rng=1, max_seconds=30).descent_set()) in descents
