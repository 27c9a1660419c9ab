"""The commands for shuffles, trees and strings, and distinct samples."""

import json
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest
from brute_grammars import MOTZKIN

from fairdraw.methods.grammars import parsing

FASTA = {"one": "GAUUACAGGCAU", "two": "CCGGAUAUAGC"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("count shuffles MISSISSIPPI", "34650\n"),
        ("count shuffles MISSISSIPPI --max-run 1", "2016\n"),
        ("list shuffles aab", "aab\naba\nbaa\n"),
        ("rank shuffles BANANAS AAABNNS SNNBAAA", "0\n419\n"),
        (f"count trees 5..7 --grammar '{MOTZKIN}'", "5 9\n6 21\n7 51\n"),
        (f"count trees 3 --grammar '{MOTZKIN}' --by height", "1 1\n2 1\n"),
        ("count trees 6 --grammar 't = leaf | fork(unordered t{2})' --sizes fork=0", "6\n"),
        ("list trees 3 --grammar 't = a | b(t, t)' --format newick", "(a,a)b;\n"),
        (r"count strings any --regex '\d{2}-?'", "200\n"),
        ("list strings 2 --regex '.*a.*' --alphabet ab", "aa\nab\nba\n"),
        ("count strings 3 --regex '[ab]+' --characters a=a --where a=2", "3\n"),
        ("""count strings 6 --grammar 's = "" | "(" s ")" s'""", "5\n"),
    ],
)
def test_small_answers(fairdraw, line, expected):
    assert fairdraw(line).out == expected


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_each_fasta_record_gets_named_controls(fairdraw, ending):
    records = "".join(f">{name} a note\n{s[:5]}\n{s[5:]}\n" for name, s in FASTA.items())
    Path("in.fa").write_bytes(records.replace("\n", ending).encode())
    fairdraw("sample shuffles in.fa --kmers 2 --size 3 --seed 1 -o out.fa")
    controls = [record.split("\n", 1) for record in Path("out.fa").read_text().split(">")[1:]]
    assert len({header.split()[0] for header, _ in controls}) == 6
    for header, lines in controls:
        (source,) = (sequence for name, sequence in FASTA.items() if header.startswith(name))
        assert Counter(pairwise("".join(lines.split()))) == Counter(pairwise(source))


def test_a_file_of_items_gives_an_item_on_each_line(fairdraw):
    trials = ["go left"] * 3 + ["stop"] * 2
    Path("trials.txt").write_text("\n".join(trials) + "\n")
    found = fairdraw("sample shuffles trials.txt --max-run 1").out.splitlines()
    assert found == ["go left", "stop", "go left", "stop", "go left"]


def test_an_item_that_is_too_frequent_is_named(fairdraw):
    assert "'z'" in fairdraw("sample shuffles zzzabz --max-run 1", status=2).err


def test_a_grammar_is_read_from_a_file_and_a_mistake_has_its_line(fairdraw):
    Path("good.txt").write_bytes(b"\xef\xbb\xbftree = leaf | node(tree, tree)\r\n")
    assert fairdraw("count trees 7 --grammar good.txt").out == "5\n"
    Path("bad.txt").write_text("tree = leaf | node(other)\nother = again(other)\n")
    assert re.search("line 2.*other", fairdraw("count trees 7 --grammar bad.txt", status=2).err)


def test_strings_are_checked_against_their_pattern(fairdraw):
    fairdraw(r"sample strings 3..5 --regex '[a-c ]+\d' --size 20 -o strings.txt")
    fairdraw(r"check strings.txt --regex '[a-c ]+\d'")
    fairdraw("check strings.txt --regex '[a-c ]+'", status=1)


def test_distinct_samples(fairdraw):
    assert len(set(fairdraw("sample permutations 4 --size 24 --distinct").out.splitlines())) == 24
    assert "24 members" in fairdraw("sample permutations 4 --size 25 --distinct", status=2).err


def test_a_new_seed_has_128_bits_and_survives_json(fairdraw):
    command = "stats permutations 9 --size 20 --statistic descents --format json"
    records = [json.loads(fairdraw(command).out) for _ in range(3)]
    assert max(int(record["seed"]) for record in records).bit_length() > 100
    assert all(isinstance(record["seed"], str) for record in records)
    assert json.loads(fairdraw(f"{command} --seed {records[0]['seed']}").out) == records[0]


def test_check_builds_one_parser_for_all_lengths(fairdraw, monkeypatch):
    built, table = [], parsing.lalr_table
    monkeypatch.setattr(parsing, "lalr_table", lambda rules: built.append(1) or table(rules))
    fairdraw("""check - --grammar 's = "x" | "(" s ")" '""", "x\n(x)\n((x))\n")
    assert built == [1]


def test_check_reads_the_kind_that_its_options_are_for(fairdraw):
    assert fairdraw("check - --grammar 't = x | y | f(t)'", "x\ny\n").out.count(": member") == 2
    assert "NOT a member" in fairdraw("check - --regex [a-z]+", "ab\u200bc\n", status=1).out
    assert ": member" in fairdraw("""check - --regex '"[a-z]*"'""", '"ab"\n').out


def test_no_label_passes_for_the_size_or_lacks_a_name(fairdraw):
    assert fairdraw("check -", "add(n, x)\n").out == 'tree 1: n=3 add=1 "n"=1 x=1 height=1\n'
    assert fairdraw("check -", "(a,b);\n").out == "tree 1: n=3 (unnamed)=1 a=1 b=1 height=1\n"


def test_a_report_is_not_written_under_a_suffix_that_promises_more(fairdraw):
    assert "not as .csv" in fairdraw("count permutations 1..3 -o counts.csv", status=2).err
