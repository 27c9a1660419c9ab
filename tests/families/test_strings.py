"""The strings of a regular expression or of a grammar."""

import random
import re
import tracemalloc
from collections import Counter

import brute
import pytest
from brute_grammars import AMBIGUOUS, SUMS

import fairdraw as fd


def test_a_string_counts_once_however_it_matches():
    assert fd.Strings(20, "(a|aa|a*)+").count() == 1
    assert fd.Strings(6, "[ab]*[ab]*").counts() == [1, 2, 4, 8, 16, 32, 64]


def test_passwords_against_inclusion_and_exclusion():
    pattern = r"(?=.*\d)(?=.*[A-Z])(?=.*[a-z])[A-Za-z\d]+"
    family = fd.Strings(300, pattern)
    signed = {62: 1, 52: -1, 36: -2, 26: 2, 10: 1}
    assert family.count() == sum(sign * letters**300 for letters, sign in signed.items())
    assert all(re.fullmatch(pattern, each) for each in family.sample(20, rng=1))


def test_the_alphabet():
    assert fd.Strings(1, ".").count() == 95
    assert list(fd.Strings(1, r"[^ -|]|é|\t")) == ["\t", "}", "~", "é"]
    assert list(fd.Strings(1, r"\w", alphabet="é-1")) == ["1", "é"]


def test_every_length():
    assert list(fd.Strings(None, "a?b{1,2}")) == ["b", "ab", "bb", "abb"]
    assert fd.Strings(None, grammar='s = "a"? [bc]{1,2}').count() == 12
    for rules in ({"regex": "a+"}, {"grammar": SUMS}):
        with pytest.raises(ValueError, match="infinitely many"):
            fd.Strings(None, **rules)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [(r"(a)\1", "backreference"), ("(a)?(?(1)b|c)", "condition"), ("a(", "position 1")],
)
def test_what_is_not_regular_is_refused_by_name(pattern, message):
    with pytest.raises(ValueError, match=message):
        fd.Strings(3, pattern)


def test_an_automaton_that_explodes_is_refused():
    with pytest.raises(fd.TooLargeError):
        fd.Strings(200, "[ab]*a[ab]{60}").count(max_seconds=0.3)


@pytest.mark.parametrize(
    "grammar",
    [
        SUMS,
        's = ("(" s ")")*',
        's = "x"+ ("+" s)? | "(" s{1,2} ")"',
        's = s "+" t | t\nt = [x)] | "((" t',
        's = "x" s "x" | "+" s "+" | "(" | ""',
    ],
)
def test_grammars_against_brute_force(grammar):
    family = fd.Strings(range(7), grammar=grammar, alphabet="x+()", unambiguous=True)
    members = brute.members(family)
    if "{1,2}" not in grammar:
        assert sorted(listed := list(family)) == sorted(members)
        assert list(map(family.rank, listed)) == list(range(len(listed)))
    short = [x for x in brute.universe(family) if len(x) < 5]
    assert [x for x in short if x in family] == [x for x in members if len(x) < 5]


def test_an_ambiguous_grammar_is_sampled_but_not_counted():
    family = fd.Strings(15, grammar=AMBIGUOUS)
    assert family.sample(rng=1) in family
    marked = fd.Strings(15, grammar=AMBIGUOUS, statistics={"x": "x"})
    jobs = [family.count, family.counts, lambda: family.unrank(0), lambda: marked.count_by("x")]
    jobs += [marked.where(x=5).count, lambda: marked.where(x=5).unrank(0)]
    for job in (*jobs, marked.weighted(x=2).total_weight, lambda: marked.count_by("x", "runs")):
        with pytest.raises(ValueError, match=r"'-x\+x' has 2 parses"):
            job()


def test_a_grammar_that_is_not_proved_unambiguous_needs_the_users_word():
    palindromes = 'p = "a" p "a" | "b" p "b" | ""'
    with pytest.raises(ValueError, match="unambiguous=True"):
        fd.Strings(40, grammar=palindromes).count()
    assert fd.Strings(40, grammar=palindromes, unambiguous=True).count() == 2**20


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ('s = "a" t', "line 1: the rule s names t, which has no rule"),
        ('s = "a" | t\nt = "b" t', "line 2: the rule t has no finite member"),
        ('s = ("a"?)*', "line 1: the rule s has infinitely many derivations"),
        ('s = "a', "line 1: .* breaks at"),
    ],
)
def test_a_mistake_names_its_line_and_rule(grammar, message):
    with pytest.raises(ValueError, match=message):
        fd.Strings(3, grammar=grammar)


@pytest.mark.parametrize(
    ("n", "pattern", "nearest"),
    [
        (5, "a{3}", "size with members is 3"),
        (1, "a{3,}", "size with members is 3"),
        (10_001, "(aa)+", "sizes with members are 10,000 and 10,002"),
        (range(9, 12), "b(a{7})*", "sizes with members are 8 and 15"),
    ],
)
def test_a_length_with_no_members_names_the_nearest(n, pattern, nearest):
    with pytest.raises(fd.EmptyFamilyError, match=f"the nearest {nearest}$"):
        fd.Strings(n, pattern).sample()


def test_strings_with_very_many_parses_are_refused_after_a_short_trial():
    with pytest.raises(fd.TooLargeError, match="sampled only at lengths where they have few"):
        fd.Strings(201, grammar='e = "x" | e "+" e').sample(max_seconds=5)


def test_every_length_of_a_finite_grammar():
    assert fd.Strings(None, grammar='s = t{6}\nt = "a" | "bcd"').count() == 64


def test_a_jump_between_neighbouring_sizes_does_not_wrap_an_exponent():
    grammar = """
        s = p "!"* | "?"+
        p = a{128} | b{128} "$"
        a = "0"{256}
        b = [a-z]{256}
    """
    (text,) = set(map(len, drawn := fd.Strings(66000, grammar=grammar).sample(3, rng=1)))
    assert text == 66000
    assert all(re.fullmatch(r"[a-z]{32768}\$!+", each) for each in drawn)


@pytest.mark.parametrize("part", ["[sign]", "[ sign ]", '["-"]', '[sign | "0"]', "[sign sign]"])
def test_an_option_in_square_brackets_is_refused(part):
    with pytest.raises(ValueError, match=r"line 1: .* for an optional part, write \(.*\)\?"):
        fd.Strings(2, grammar=f'n = {part} "1"\nsign = "+" | "-"')


def test_a_class_that_names_no_rule_is_a_class():
    assert fd.Strings(1, grammar="n = [sign] | [a-c] | [\"'] | a\na = [+*]").count() == 11


def test_the_alphabet_has_every_case_and_no_half_of_a_character():
    assert list(fd.Strings(1, "(?i)é")) == ["É", "é"]
    assert list(fd.Strings(1, "(?i:[k\u0436-\u0437])|ü")) == list("Kkü\u0416\u0417\u0436\u0437")
    assert list(fd.Strings(1, "(?ai)é")) == ["é"]
    wide = r"[\u00a1-\uffff]"
    for family in (fd.Strings(1, wide), fd.Strings(1, grammar=f"s = {wide}")):
        assert len("".join(family).encode("utf-16-le")) == 2 * (0xFFFF - 0xA0 - 2048)
    with pytest.raises(ValueError, match="lone surrogate"):
        fd.Strings(1, ".", alphabet="a\ud800")


@pytest.mark.parametrize("keyword", ["regex", "grammar"])
def test_a_class_of_a_million_characters(keyword):
    rules = {keyword: ("s = " if keyword == "grammar" else "") + r"[\x20-\U0010ffff]*"}
    letters = 0x110000 - 0x20 - 2048
    family = fd.Strings(300, statistics={"marked": "a€"}, **rules)
    assert family.count() == letters**300
    assert family.where(marked=1).count() == 300 * 2 * (letters - 2) ** 299
    assert family.unrank(letters + 2) == " " * 298 + '!"'
    member = family.sample(rng=1)
    assert family.unrank(family.rank(member)) == member
    assert len(set(member)) > 290


def test_long_repeats_and_lists_of_words_are_counted():
    assert fd.Strings(5, grammar='s = "a"{0,2400}').count() == 1
    assert fd.Strings(0, grammar='s = ((""{20000}){20000}){20000}').count() == 1
    rng = random.Random(1)
    words = sorted({"".join(rng.choices("abcdefgh", k=rng.randint(8, 11))) for _ in range(700)})
    listed = " | ".join(f'"{word}"' for word in words)
    assert list(fd.Strings(9, grammar=f"s = {listed}")) == [w for w in words if len(w) == 9]
    assert fd.Strings(None, grammar=f"s = {listed} | {listed}").count() == len(words)
    nested = fd.Strings(10, grammar=f's = w | "(" s ")"\nw = {listed}')
    assert nested.count() == sum(len(word) in (8, 10) for word in words)


def test_a_grammar_that_is_lalr_by_whole_literals():
    spaced = 'e = t " + " e | t\nt = f " * " t | f\nf = [0-9] | "(" e ")"'
    family = fd.Strings(5, grammar=spaced)
    assert family.count() == 2 * 10 * 10 + 10
    assert list(family) == list(fd.Strings(5, grammar=spaced, unambiguous=True))
    assert list(map(family.rank, family)) == list(range(210))
    assert "position 2" in family.violation("1 - 2")


def test_a_proof_that_would_not_end_is_given_up():
    with pytest.raises(ValueError, match="unambiguous=True"):
        fd.Strings(45, grammar='s = [ab]* "a" [ab]{40}').count()


def test_slow_sampling_for_want_of_a_proof_gives_a_hint(monkeypatch):
    monkeypatch.setattr("fairdraw.methods.grammars.unproved._SECONDS_WORTH_A_HINT", 0)
    with pytest.warns(UserWarning, match="unambiguous=True"):
        fd.Strings(10, grammar='p = "a" p "a" | "b" p "b" | ""').sample(rng=1)


def peak_bytes(job):
    tracemalloc.start()
    try:
        assert job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_membership_takes_memory_for_the_string_alone():
    family = fd.Strings(range(10**8), "[a-c]*", statistics={"a": "a"}).where(a=1)
    assert peak_bytes(lambda: "abc" in family) < 10**7
    ones = {"ones": lambda state, letter: letter}
    words = fd.Words(range(10**8), lambda s: {0: s, 1: s}, start=0, statistics=ones).where(ones=2)
    assert peak_bytes(lambda: [1, 0, 1] in words and [1] not in words) < 10**7


def test_matching_forgets_what_it_has_no_room_for(monkeypatch):
    monkeypatch.setattr("fairdraw.methods.words.regex._MOST_REMEMBERED", 500)
    text = "".join(random.Random(1).choices("ab", k=5000))
    family = fd.Strings(range(10**4), ".*a.{40}")
    for end in range(4995, 5000):
        assert (text[:end] in family) == (text[end - 41] == "a")
    assert peak_bytes(lambda: text + "a" * 41 in family) < 10**6


def test_a_family_that_is_empty_for_want_of_an_alphabet_says_so():
    for family in (fd.Strings(3, r"[^ -~]+"), fd.Strings(2, "ac", alphabet="ab")):
        with pytest.raises(fd.EmptyFamilyError, match="outside the alphabet"):
            family.sample()
    with pytest.raises(ValueError, match=r"the alphabet has no character of \[\^ -~\]"):
        fd.Strings(3, grammar="s = [^ -~]+")


NESTED = 'value = "x" | array\narray = "[" (value ("," value)*)? "]"'


def test_each_rule_is_a_statistic():
    family = fd.Strings(range(10), grammar=NESTED)
    uses = {text: (text.count("["), text.count("[") + text.count("x")) for text in family}
    assert family.count_by("array", "value") == Counter(uses.values())
    for text, (arrays, values) in uses.items():
        assert text in family.where(array=arrays, value=values)
        assert text not in family.where(value=values + 1)
    assert list(family.where(array=2)) == [text for text in uses if uses[text][0] == 2]


def test_a_rule_is_no_statistic_of_an_ambiguous_grammar():
    family = fd.Strings(5, grammar='sum = "x" | sum "+" sum | "-" sum')
    with pytest.raises(ValueError, match="only if each string has one parse"):
        family.weighted(sum=2)
    assert set(family.where(runs=2).sample(10, rng=1)) == {"----x"}
