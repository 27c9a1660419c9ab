"""Families of one's own, against plain recursion on the same step function."""

import json
import pickle
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import count as numbers
from itertools import product
from types import MappingProxyType

import numpy as np
import pytest
from chances import row_chances
from internals import LIMITS, model_of
from step_functions import count, members, motzkin, no_111, paths, random_family
from uniformity import draw, follows

import fairdraw as fd
from fairdraw.cli.main import run
from fairdraw.engine.tables.bounded.upper_bounds import UpperBoundSampler
from fairdraw.engine.tables.path_order import PathOrder


@pytest.mark.parametrize("seed", range(60))
def test_a_random_automaton_against_recursion(seed):
    for n in (0, 1, 2, 5, 8):
        family = random_family(seed, n)
        words = members(family)
        assert (family.count(), list(family)) == (len(words), list(words))
        assert family.count_by("score") == Counter(totals["score"] for totals in words.values())
        if not words:
            with pytest.raises(fd.EmptyFamilyError):
                family.sample()
            continue
        assert set(family.sample(20, rng=seed)) <= set(words)
        rank, word = len(words) // 2, list(words)[len(words) // 2]
        assert (family.rank(list(word)), family.unrank(rank)) == (rank, word)
        alike = [each for each in words if words[each] == words[word]]
        assert list(family.where(**words[word])) == alike
        assert list(family.where(lambda w, word=word: w[-1:] == word[-1:])) == [
            each for each in words if each[-1:] == word[-1:]
        ]
        total = sum(Fraction(2, 3) ** totals["score"] for totals in words.values())
        assert family.weighted(score=Fraction(2, 3)).total_weight() == total
    for word in product(family.letters, repeat=4):
        shorter = random_family(seed, 4)
        assert (word in shorter) == (word in members(shorter))


@pytest.mark.parametrize("seed", range(60))
def test_long_words_whose_layers_repeat(seed):
    for n in (61, 62, 63):
        family = random_family(seed, n)
        model, expected = model_of(family), count(family)
        assert model.graph().formula().compute() == family.count() == expected
        assert PathOrder(model.graph()).total(LIMITS) == expected
        assert not expected or all(word in family for word in family.sample(5, rng=seed))


def test_large_n_by_the_recurrence_and_a_table_that_is_not_kept():
    a, b, c = 1, 2, 4  # A000073
    for _ in range(30_000):
        a, b, c = b, c, a + b + c
    assert fd.Words(30_000, no_111, start=0).count() == a
    kept = paths(1500).sample_array(20, rng=1)
    assert (paths(1500).sample_array(20, rng=1, max_memory=2**21, workers=1) == kept).all()
    long = fd.Words(10**6, no_111, start=0).sample_array(1, rng=1)[0]
    assert not (long[2:] & long[1:-1] & long[:-2]).any()
    assert abs(long.mean() - 0.38158) < 0.002  # The limit, from the tribonacci constant.


@pytest.mark.parametrize("weights", [{}, {"returns": Fraction(33, 32), "tilt": Fraction(33, 32)}])
@pytest.mark.parametrize("bits", [6, 30])
def test_samples_have_their_exact_chances(weights, bits):
    """Few bits make restarts and rounding matter."""
    family = paths(6)
    chances = {
        tuple(map(family.letters.index, word)): np.prod(
            [w ** totals[s] for s, w in weights.items()]
        )
        for word, totals in members(family).items()
    }
    graph = model_of(family).graph(list(weights))
    rows = draw(
        UpperBoundSampler(graph, list(weights.values()), bits), 300_000 // (1 + 9 * bool(weights))
    )
    total = sum(chances.values())
    assert follows({row: chance / total for row, chance in chances.items()}, rows)


def test_the_function_is_called_once_for_each_state():
    calls = Counter()

    def moves(height):
        calls[height] += 1
        return motzkin(height)

    family = fd.Words(40, moves, start=0, end=0, statistics={"up": lambda h, letter: letter == "U"})
    assert "UD" * 20 in family
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: tuple(family.sample(9, rng=1)), range(3)))) == 1
    assert family.rank(family.where(up=7).sample()) < family.count()
    assert fd.stats(family.weighted(up=2), 10)["up"].size == 10
    assert calls == dict.fromkeys(range(40), 1)


def test_a_violation_names_the_position():
    assert paths(3).violation("FDU") == "position 2 has 'D', but the state 0 allows only ['U', 'F']"
    assert "after position 3 it is in the state 1" in paths(3).violation("FFU")
    assert paths(3).violation("UD") == "it has 2 letters, not 3"
    assert paths(3).where(returns=0).violation("UDF") == "it has returns = 1, not 0"
    assert [[1], 2, 3] not in paths(3)
    assert 5 not in paths(3)


def test_arrays_hold_letters_or_their_places():
    signs = fd.Words(3, lambda s: [(5, s), (-2, s)], start=0)
    assert signs.letters == (-2, 5)
    assert signs.sample_array(9, rng=1).tolist() == list(map(list, signs.sample(9, rng=1)))
    for letters in (["U", "D"], [2**40, 1], [True, "x"]):
        family = fd.Words(4, lambda s, letters=letters: [(x, s) for x in letters], start=0)
        rows, words = family.sample_array(9, rng=1), family.where(len).sample(9, rng=1)
        assert [tuple(family.letters[i] for i in row) for row in rows] == family.sample(9, rng=1)
        assert {type(word) for word in words} == {fd.Word}


def test_a_heatmap_has_positions_against_letters(tmp_path):
    heat, words = fd.heatmap(paths(5), 500, rng=1), paths(5).sample(500, rng=1)
    assert heat.letters == ("U", "F", "D")
    assert heat.counts.tolist() == [
        [sum(w[i] == x for w in words) for x in "UFD"] for i in range(5)
    ]
    assert np.allclose(fd.heatmap(paths(7), 50, bins=3).chances.sum(axis=1), 1)
    fd.draw(fd.heatmap(fd.Words(3, lambda s: [("$\\x$<b>", s)], start=0), 5), tmp_path / "a.svg")
    assert "<b>" not in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("suffix", ["txt", "csv", "jsonl"])
def test_words_read_back_equal(suffix, tmp_path):
    letters = [
        0,
        -3,
        1.5,
        True,
        None,
        "U",
        "1",
        "",
        "a b",
        '"',
        ",",
        "=A1",
        "((..))",
        "é\n",
        "true",
    ]
    words = [fd.Word(letters), fd.Word([]), fd.Word([(1, ("x y", 0))]), fd.Word("GGACC")]
    for first in range(len(words)):
        fd.write(words[first:], path := tmp_path / f"words.{suffix}")
        assert repr(fd.read(path)) == repr(fd.read(path, kind="word")) == repr(words[first:])
    with pytest.raises(ValueError, match="cannot be written"):
        fd.write(fd.Word([frozenset()]), path)


def test_a_table_of_words_may_have_tabs(tmp_path):
    (path := tmp_path / "words.tsv").write_text("kind\tn\t1\t2\nword\t2\tU\tD\n")
    assert fd.read(path) == [("U", "D")]


def test_a_family_pickles_if_its_functions_do():
    family = fd.Words(9, no_111, start=0).where(any)
    family.sample()
    copy, word = pickle.loads(pickle.dumps((family, family.unrank(4))))
    assert (copy, copy.rank(word), type(word)) == (family, 4, fd.Word)


@pytest.mark.parametrize(
    ("moves", "error", "message"),
    [
        (
            lambda s: [("a", [s])],
            TypeError,
            r"moves\(7\) gives the next state \[7\].* not hashable",
        ),
        (lambda s: [([s], s)], TypeError, r"moves\(7\) gives the letter \[7\].* not hashable"),
        (lambda s: [("a", s), "bc"], TypeError, r"moves\(7\) gives 'bc', which is not a pair"),
        (
            lambda s: [("a", s, s)],
            TypeError,
            r"moves\(7\) gives \('a', 7, 7\), which is not a pair",
        ),
        (lambda s: ("a", s), TypeError, r"moves\(7\) gives 'a', which is not a pair"),
        (lambda s: None, TypeError, r"moves\(7\) must give pairs .* not None"),
        (lambda s: [("a", 1), ("a", 2)], ValueError, r"moves\(7\) gives the letter 'a' twice"),
        (lambda s: ((i % 99, s) for i in numbers()), ValueError, "gives the letter 0 twice"),
    ],
)
def test_a_mistake_shows_the_state(moves, error, message):
    for use in (fd.Words.count, lambda family: "aaa" in family):
        with pytest.raises(error, match=message):
            use(fd.Words(3, moves, start=7))


def test_an_exception_keeps_its_traceback():
    def faulty(state):
        yield 1 // state, state - 1

    with pytest.raises(ZeroDivisionError) as caught:
        fd.Words(5, faulty, start=2).count()
    assert traceback.extract_tb(caught.tb)[-1].name == "faulty"
    assert caught.value.__notes__ == ["This was raised by moves(0)."]
    halves = fd.Words(2, no_111, start=0, statistics={"half": lambda state, letter: 0.5})
    with pytest.raises(TypeError, match=r"gives 0\.5 for the state 0 and the letter 0"):
        halves.count_by("half")


def growing(prefix):
    return [(letter, (*prefix, letter)) for letter in "ab"]


@pytest.mark.parametrize(
    ("moves", "limit", "message"),
    [
        (growing, {"max_memory": 2**24}, r"max_memory .* with [\d,]+ states at step 1\d of 99"),
        (
            growing,
            {"max_seconds": 0.05},
            r"max_seconds .* states at step \d+ of 99; a smaller state",
        ),
        (lambda s: ((i, s) for i in numbers()), {"max_memory": 2**24}, "moves and not stopped"),
        (
            lambda s: (time.sleep(1e-3) or (i, s) for i in numbers()),
            {"max_seconds": 0.1},
            "not stopped",
        ),
    ],
)
def test_exploring_obeys_the_limits(moves, limit, message):
    with pytest.raises(fd.TooLargeError, match=message):
        fd.Words(99, moves, start=()).sample(**limit)


def test_a_word_is_checked_without_exploring():
    assert "ab" * 50 in fd.Words(100, growing, start=())


def test_an_end_that_is_never_reached_is_an_empty_family():
    family = fd.Words(10**9, no_111, start=0, end=9)
    assert (family.count(), list(family)) == (0, [])


def test_the_command_line(tmp_path, capfd):
    (rules := tmp_path / "rules.py").write_text(
        "start = end = 0\n"
        "statistics = {'sum': lambda state, letter: -letter, 'ones': lambda state, x: x == 1}\n"
        "def moves(total):\n"
        "    return [(letter, (total + letter) % n) for letter in (1, 2)]\n"
    )

    def printed(*arguments, status=0):
        assert run([arguments[0], "words", *arguments[1:], "--rules", str(rules)]) == status
        return capfd.readouterr()[bool(status)]

    assert printed("count", "3", "--by", "sum", "--by", "ones") == "-6 0 1\n-3 3 1\n"
    assert printed("list", "3", "--where", "sum=..-4") == "word 3 2 2 2\n"
    assert printed("rank", "3", "222", "1,1,1", "word 3 2 2 2") == "1\n0\n1\n"
    assert json.loads(printed("unrank", "2", "0", "--format", "jsonl"))["letters"] == [1, 1]
    printed("sample", "3", "--seed", "1", "--size", "9", "-o", str(tmp_path / "a.npy"))
    assert set(fd.read(tmp_path / "a.npy")) == {(1, 1, 1), (2, 2, 2)}
    (listed := tmp_path / "words.txt").write_text("word 2 1 1\nword 2 1 2\n")
    assert run(["check", str(listed), "--rules", str(rules), "--format", "jsonl"]) == 1
    member, other = map(json.loads, capfd.readouterr().out.splitlines())
    assert (member["statistics"], other["member"]) == ({"sum": -2, "ones": 2}, False)
    rules.write_text("start = 0\ndef moves(state):\n    return [][state]\n")
    assert 'rules.py", line 3, in moves' in printed("count", "3", status=2)
    rules.write_text("start = 0\n")
    assert "must define moves" in printed("count", "3", status=2)


@pytest.mark.parametrize("bits", [4, 30])
def test_exact_chances_of_each_word(bits):
    family = fd.Words(4, no_111, start=0, statistics={"ones": lambda state, letter: letter})
    weights = {word: Fraction(7, 3) ** totals["ones"] for word, totals in members(family).items()}
    sampler = UpperBoundSampler(model_of(family).graph(["ones"]), [Fraction(7, 3)], bits)
    found = row_chances(sampler, {"= _take_step(": "paths[i, :, :step], step"})
    assert found == {word: weight / sum(weights.values()) for word, weight in weights.items()}


def test_moves_may_give_any_mapping():
    family = fd.Words(3, lambda state: MappingProxyType({(0, 1): 0, (2, 3): 0}), start=0)
    assert (family.count(), family.letters) == (8, ((0, 1), (2, 3)))


def test_an_array_of_integers_is_a_row():
    def family():
        return fd.Words(4, lambda state: {1: 0, 0: 0, "*": 0}, start=0)

    rows, words = family().sample_array(30, rng=1), family().sample(30, rng=1)
    assert [family().rank(row) for row in rows] == list(map(family().rank, words))
    assert all(row in family() for row in rows)
    assert "no place 3" in family().violation(np.array([0, 1, 2, 3]))
    assert np.zeros(99, int) in fd.Words(99, lambda s: {0: 2 * s, 1: 2 * s + 1}, start=1)


@pytest.mark.parametrize("end", [frozenset({0, 1}), range(2), (0, 1)])
def test_several_ends_are_a_set_and_anything_else_is_one_state(end):
    with pytest.warns(UserWarning, match="taken as one state.*give them as a set"):
        assert fd.Words(5, no_111, start=0, end=end).count() == 0
    assert fd.Words(5, no_111, start=0, end=set(end)).count() == 13 + 7
    with warnings.catch_warnings(action="error"):
        assert fd.Words(2, lambda state: {"a": end, "b": 0}, start=0, end=end).count() == 2
