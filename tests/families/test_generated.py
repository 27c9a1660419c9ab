"""Generated grammars, patterns and conditions, each against brute force."""

import random
import re
from collections import Counter
from fractions import Fraction
from itertools import product

import brute
import brute_grammars
import generated
import pytest
from internals import model_of
from uniformity import SIGNIFICANCE, p_value

import fairdraw as fd
from fairdraw.engine.values import Values
from fairdraw.errors import AmbiguityError
from fairdraw.methods.diagrams.noncrossing_blocks import noncrossing_with_sizes
from fairdraw.runtime.limits import Limits


def check_members(family):
    members = brute.members(family)
    assert family.count() == len(members), family
    listed = list(family)
    assert Counter(map(brute.plain, listed)) == Counter(members), family
    for rank in range(0, len(listed), 1 + len(listed) // 10):
        assert family.rank(listed[rank]) == rank, family
    if members:
        assert set(map(brute.plain, family.sample(20, rng=1))) <= set(members), family
    else:
        with pytest.raises(fd.EmptyFamilyError):
            family.sample()


def check_statistic(family, name):
    members = brute.members(family)
    expected = Counter(brute.statistic(family, x, name) for x in members)
    assert family.count_by(name) == expected, (family, name)
    weight = Fraction(2, 3)
    total = sum(n * weight**value for value, n in expected.items())
    assert family.weighted(**{name: weight}).total_weight() == total, (family, name)


LINKED = [
    fd.SetPartitions(7),
    fd.SetPartitions(7, noncrossing=3),
    fd.SetPartitions(7, block_sizes=range(2, 6)),
    fd.SetPartitions(7, block_sizes=range(1, 4)),
    fd.Matchings(8),
    fd.Braids(5),
    fd.RNAStructures(11, min_arc_length=2),
    fd.Permutations(6, avoid_consecutive="123"),
    fd.Permutations(6, cycle_lengths={1, 2}),
    fd.Permutations(6, cycle_lengths=range(1, 5)),
    fd.Trees(8, brute_grammars.MOTZKIN),
    fd.Shuffles("AAABBCC"),
]


@pytest.mark.parametrize("whole", LINKED, ids=repr)
def test_exact_members_under_conditions(whole):
    rng = random.Random(repr(whole))
    for _ in range(12):
        conditions = generated.conditions(rng, whole)
        check_members(family := brute.where(whole, **conditions))
        check_statistic(family, rng.choice(list(conditions)))


def test_a_set_with_gaps_beside_a_linked_statistic():
    family = fd.SetPartitions(8).where(arcs={3, 5}, blocks=5)
    assert family.count() == 1050
    assert all(len(each.blocks) == 5 for each in family.sample(50, rng=1))


@pytest.mark.parametrize("seed", range(8))
def test_exact_trees(seed):
    rng = random.Random(seed)
    for _ in range(8):
        check_members(family := generated.trees(rng))
        for name in brute.statistics(family, brute.members(family)[0]):
            check_statistic(family, name)
        check_members(brute.where(family, **generated.conditions(rng, family)))


@pytest.mark.parametrize("n", range(4))
@pytest.mark.parametrize(
    ("grammar", "sizes"),
    [
        ("t = h | oh | bag(unordered t{3})", {"h": 0}),
        ("t = oh | bag(unordered u{2})\nu = fork(unordered v{2})\nv = h | i", {"fork": 0, "h": 0}),
    ],
)
def test_exact_weights_on_repeated_children_of_size_0(grammar, sizes, n):
    for name in ("h", "oh"):
        check_statistic(fd.Trees(n, grammar, sizes=sizes), name)


@pytest.mark.parametrize("seed", range(8))
def test_exact_strings_of_grammars(seed):
    rng, counted = random.Random(seed), 0
    for _ in range(25):
        options = {"alphabet": "xy+", "statistics": {"xs": "x", "signs": "+x"}}
        try:
            family = fd.Strings(
                generated.sizes(rng, 5), grammar=generated.string_grammar(rng), **options
            )
        except ValueError:
            continue
        tried = rng.choices(brute.universe(family), k=8) + brute.members(family)[:8]
        assert [x in family for x in tried] == [brute.belongs(family, x) for x in tried], family
        try:
            family.count()
        except AmbiguityError:
            assert not model_of(family).rules.parser
            continue
        check_members(family)
        check_statistic(family, "signs")
        counted += 1
    assert counted > 5


@pytest.mark.parametrize("seed", range(9))
def test_exact_strings_of_patterns(seed):
    rng, alphabet = random.Random(seed), "".join(sorted(generated.ALPHABETS[seed % 3]))
    everything = ["".join(x) for n in range(5) for x in product(alphabet, repeat=n)]
    for _ in range(40):
        pattern = re.compile(generated.pattern(rng, 4), rng.choice(generated.FLAGS))
        family = fd.Strings(
            generated.sizes(rng, 4), pattern, alphabet=alphabet, statistics={"some": alphabet[2:5]}
        )
        expected = [x for x in everything if len(x) in brute.sizes(family) and pattern.fullmatch(x)]
        assert list(family) == expected, pattern
        tally = Counter(sum(map(x.count, alphabet[2:5])) for x in expected)
        assert family.count_by("some") == tally, pattern
        for rank in rng.sample(range(len(expected)), min(3, len(expected))):
            assert family.rank(expected[rank]) == rank, pattern
        for text in rng.sample(everything, 20):
            assert (text in family) == (text in expected), (pattern, text)


@pytest.mark.parametrize("n", range(4, 9))
def test_exact_noncrossing_partitions_with_sizes_in_steps(n):
    for low, step, gap in product((1, 2), (1, 2, 3), (0, 1)):
        sizes = range(low, n + 1 - gap * step, step)
        family = fd.SetPartitions(n, noncrossing=2, block_sizes=sizes)
        for parts in noncrossing_with_sizes(n, Values.of(sizes), ["arcs"]):
            by_arcs = parts.totals({"arcs": parts.bounds("arcs")}, {}, Limits()).compute()
            expected = Counter((len(arcs),) for arcs in brute.members(family))
            assert {arcs: n for arcs, n in by_arcs.items() if n} == expected, family


@pytest.mark.parametrize(
    "family",
    [
        fd.Strings(range(1, 4, 2), "[a-d]+e?|[b-e]", alphabet="abcde"),
        fd.Strings(3, grammar='s = [abd] s | [b-d] "a" | "c"', alphabet="abcd"),
        fd.Strings(range(4), grammar='s = [abd]? [a-c]? "b"?', alphabet="abcd"),
    ],
    ids=repr,
)
def test_exactly_uniform_within_runs_of_characters(family):
    assert p_value(family, family.sample_array(200 * family.count(), rng=1)) > SIGNIFICANCE
