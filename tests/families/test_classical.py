"""Classical patterns as a user meets them, and at sizes past brute force."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from peers import permuta
from uniformity import descents, exact_mean, mean_agrees

import fairdraw as fd

SEPARABLE = ["2413", "3142"]
# A late term of each sequence in the OEIS.
TERMS = [
    ("A061552", ["1324"], 18, 3421888118907),
    ("A022558", ["1342"], 22, 5057282786190872),
    ("A005802", ["1234"], 24, 537935616492552297),
    ("A047889", ["12345"], 21, 304856947930144656),
    ("A006318", ["2413", "3142"], 25, 15521467648875090),
    ("A032351", ["1324", "2143"], 18, 16333556838),
    ("A165524", ["1324", "4321"], 18, 17151454),
    ("A053617", ["1234", "1324"], 25, 29486753617569684),
    ("A257562", ["4123", "4231", "4312"], 20, 220777103354),
    ("A116485", ["12453"], 20, 21919480341617102),
    ("A256195", ["25314"], 14, 14584260700),
    ("A116699", ["123", "4312"], 42, 134932),
]


@pytest.mark.parametrize(("oeis", "patterns", "n", "count"), TERMS, ids=[row[0] for row in TERMS])
def test_published_terms(oeis, patterns, n, count):
    assert fd.Permutations(n, avoid=patterns).count() == count


@pytest.mark.parametrize("seed", range(25))
def test_random_classes_agree_with_permuta(seed):
    chance = random.Random(seed)
    lengths = chance.choices([3, 4, 4, 4, 5, 5, 6], k=chance.randint(1, 4))
    basis = [permuta.Perm(chance.sample(range(length), length)) for length in lengths]
    family = fd.Permutations(7, avoid=basis)
    assert [permuta.Perm(x.zero_based()) for x in family] == sorted(permuta.Av(basis).of_length(7))
    # At this size the count and the sampler use the cheapest symmetry, and the order does not.
    larger = fd.Permutations(12, avoid=basis)
    assert larger.count() == larger.completions([])
    assert all(
        permuta.Perm(x.zero_based()).avoids(*basis)
        for x in larger.sample(5 * bool(larger.count()), rng=1)
    )


@pytest.mark.parametrize(
    ("patterns", "n"),
    [("123", 45), ("1234", 45), ("54321", 25), (range(9), 13), (range(12), 14), (SEPARABLE, 14)],
    ids=str,
)
def test_formulas_agree_with_the_graph(patterns, n):
    family = fd.Permutations(n, avoid=patterns)
    assert family.count() == family.completions([])


def test_a_large_count_obeys_the_published_recurrence():
    """That of A005802."""
    n = 200
    a, b, c = (fd.Permutations(n + i, avoid="1234").count() for i in range(3))
    assert (n + 4) ** 2 * c == (10 * n * n + 42 * n + 41) * b - 9 * (n + 1) ** 2 * a


@pytest.mark.parametrize(
    "patterns",
    [*permutations(range(3)), SEPARABLE, "1234", "654321", ["231", "2413"], [*SEPARABLE, "25314"]],
    ids=str,
)
def test_large_samples_are_members(patterns):
    family = fd.Permutations(30_000, avoid=patterns)
    member = family.sample(rng=1)
    assert sorted(member) == list(range(1, 30_001))
    assert member in family
    assert not any(
        permuta.Perm.to_standard(member[::600]).contains(permuta.Perm.to_standard(p))
        for p in family.avoid
    )
    assert fd.Permutations(30_000).sample(rng=1) not in family


def test_a_needless_consecutive_pattern_hides_no_method():
    family = fd.Permutations(10**4, avoid="231", avoid_consecutive="2413")
    assert family.count() == math.comb(20_000, 10_000) // 10_001


@pytest.mark.parametrize(
    ("patterns", "n"),
    [
        ("231", 18),
        ("321", 30),
        ("1234", 20),
        ("123456", 14),
        (SEPARABLE, 13),
        ("1342", 13),
        ("3241", 13),
    ],
    ids=str,
)
def test_mean_inversions_and_descents_match_the_exact_ones(patterns, n):
    family = fd.Permutations(n, avoid=patterns)
    rows = family.sample_array(20_000, rng=1)
    inversions = np.triu(rows[:, :, None] > rows[:, None, :]).sum(axis=(1, 2))
    assert mean_agrees(inversions, exact_mean(family.count_by("inversions")))
    assert mean_agrees(descents(rows), exact_mean(family.count_by("descents")))


def test_descents_with_no_231_are_narayana_numbers():
    expected = {k: math.comb(14, k) * math.comb(14, k + 1) // 14 for k in range(14)}
    family = fd.Permutations(14, avoid="231")
    assert family.count_by("descents") == expected
    weight = Fraction(3, 2)
    rows = family.weighted(descents=weight).sample_array(5000, rng=1)
    assert mean_agrees(descents(rows), exact_mean(expected, weight))


def test_a_usual_condition_at_large_n():
    family = fd.Permutations(500, avoid="231").where(descents=250)
    assert Counter(x in family for x in family.sample(20, rng=1)) == {True: 20}


@pytest.mark.parametrize("n", [5, 10**6, 10**30])
def test_a_finite_class_counts_zero_at_any_n(n):
    family = fd.Permutations(n, avoid=["123", "321"])
    assert family.count() == 0
    assert family.count_by("descents") == {}
    assert list(family) == []


@pytest.mark.parametrize(
    "options",
    [
        {"avoid": ["123", "321"]},
        {"avoid": "123", "avoid_consecutive": ["321", "132", "231"]},
        {"avoid": "1234", "descent_set": [3]},
        {"avoid": "4321", "descent_set": [5, 6, 7]},
    ],
    ids=str,
)
def test_an_empty_family_says_so(options):
    family = fd.Permutations(1000, **options)
    assert family.count() == family.completions([1]) == 0
    with pytest.raises(fd.EmptyFamilyError):
        family.sample()


def test_a_refusal_names_a_size_that_fits():
    with pytest.raises(fd.TooLargeError, match=r"n up to about \d+ would fit") as refusal:
        fd.Permutations(1000, avoid="1324").count(max_memory=2**26)
    fitting = int(str(refusal.value).split()[-3])
    assert fd.Permutations(fitting, avoid="1324").count(max_memory=2**26) > 10**10


def test_an_exploration_stops_if_it_outgrows_its_estimate(monkeypatch):
    monkeypatch.setattr("fairdraw.methods.permutations.graphs.threats._MOST_OVERRUN", 0.01)
    monkeypatch.setattr("fairdraw.methods.permutations.graphs.threats._ALWAYS_ALLOWED_BYTES", 0)
    with pytest.raises(fd.TooLargeError, match="more states than estimated"):
        # A smaller graph is measured, not estimated. Only this graph gives ranks.
        fd.Permutations(19, avoid="1324").unrank(0)


def test_spellings():
    family = fd.Permutations(5, avoid="1324")
    for same in (
        "1-3-2-4",
        "1 3 2 4",
        [1, 3, 2, 4],
        [permuta.Perm((0, 2, 1, 3))],
        ["1324", "1-3-2-4"],
    ):
        assert fd.Permutations(5, avoid=same) == family
    assert repr(family) == "Permutations(5, avoid=['1324'])"
    assert family.violation([2, 1, 4, 3, 5]) == "positions 1, 3, 4, 5 hold 2 4 3 5, a 1324 pattern"
    with pytest.raises(ValueError, match="is not a pattern"):
        fd.Permutations(5, avoid="1--32")
    with pytest.raises(ValueError, match="to avoid"):
        fd.Permutations(5, avoid_consecutive="1-3-2")
    with pytest.raises(TypeError, match="avoid must be a list"):
        fd.Permutations(5, avoid=132)
