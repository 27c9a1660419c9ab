"""Comparisons of data sets and alignments."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import fairdraw as fd
from fairdraw.cli.main import run
from fairdraw.statistics.pooling import p_of_difference

ALIGNMENT = """# STOCKHOLM 1.0
a            GGG.AAAACCC
b            G-GuAAAAC-C
#=GR b SS    ...<....>..
c            -GG.AAAACCC
#=GC SS_cons <<<.____>>>
//
"""


@pytest.fixture
def printed(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def run_it(command, status=0):
        assert run(command.split()) == status
        return capfd.readouterr()

    return run_it


def test_python_gives_the_rows_of_the_command(printed):
    given = [*fd.RNAStructures(40).sample(2, rng=1), fd.Matching(9, [], name="=open")]
    fd.write(given, "set.dbn")
    table = list(
        csv.DictReader(printed("compare set.dbn --seed 1 --size 99 --format csv").out.splitlines())
    )
    rows = fd.compare(given, 99, rng=1)
    assert [list(row) for row in rows] == [list(row) for row in table]
    assert [row["z"] for row in rows] == [float(row["z"]) if row["z"] else None for row in table]
    assert rows[0]["z"] == (rows[0]["observed"] - rows[0]["mean"]) / rows[0]["std"]
    assert (table[-1]["name"], table[-1]["note"]) == ("'=open", "No statistic is left to test.")
    assert not {"knots", "longest_stack"} & {row["statistic"] for row in rows}


def test_a_refused_structure_does_not_stop_the_rest(printed):
    given = [fd.Matching.from_dot_bracket("((....))..", s) for s in (None, "GGAAAACCUU")]
    fd.write(given, "set.jsonl")
    out, err = printed("compare set.jsonl --keep sequence --seed 1")
    assert "structure 1 is left out: it has no sequence" in err
    assert "Refused: it has no sequence" in out.partition("structure 2\nModel")[0]
    assert "blocks" not in out
    with pytest.warns(UserWarning, match="structure 1 is left out"):
        assert {row["object"] for row in fd.compare(given, keep="sequence", rng=1)} == {1, 2}


def test_the_report_says_what_to_try_next(printed):
    fd.write(fd.Matching.from_dot_bracket("(" * 12 + "...." + ")" * 12 + "." * 20), "a.dbn")
    assert "Try --keep arcs,stacks,genus" in printed("compare a.dbn --keep arcs --seed 1").out
    assert "too few for any mark" in printed("compare a.dbn --keep arcs --size 50 --seed 1").out


def test_a_summary_finds_a_shift_and_is_calibrated_without_one(printed):
    model = fd.like(fd.RNAStructures(120, min_stack_length=3).sample(rng=3), "parts")
    drawn = model.sample(400, rng=1)
    by_size = sorted(drawn, key=lambda x: fd.measure(x, "ladder_distance")["ladder_distance"])
    fd.write(by_size[:120:6], "compact.dbn")
    for i in range(40):
        fd.write(drawn[10 * i : 10 * i + 10], f"{i}.dbn")
    files = " ".join(f"{i}.dbn" for i in range(40))
    options = "--keep parts --summary --statistic ladder_distance --seed 1 --size 199"
    out, err = printed(f"compare compact.dbn {files} {options} --format jsonl")
    compact, *others = map(json.loads, out.splitlines())
    assert (compact["structures"], compact["above"], compact["p"]) == (20, 0, 0.01)
    assert compact["mean_z"] < -0.5
    assert 10 <= sum(each["p"] < 0.5 for each in others) <= 30
    assert sum(each["p"] < 0.05 for each in others) <= 6
    assert "Relatives are not independent" in err
    assert compact["difference"] == compact["mean_z"] - others[-1]["mean_z"]
    assert (compact["against"], others[-1]["against"]) == ("39", None)
    assert "Relatives are not" in printed(f"compare compact.dbn 0.dbn {options} --plot z.svg").out


def test_alignments(printed, tmp_path):
    def read(text, alignment):
        (tmp_path / "a.sto").write_text(text)
        return [(x.dot_bracket(), x.sequence) for x in fd.read("a.sto", alignment=alignment)]

    assert read(ALIGNMENT, "columns") == [("(((.....)))", None)]
    assert read(ALIGNMENT, "members") == [
        ("(((....)))", "GGGAAAACCC"),
        ("..(....).", "GGuAAAACC"),
        ("((....)).", "GGAAAACCC"),
    ]
    marked = ALIGNMENT.replace("//", "#=GC RF      x.x.xxxxxxx\n//")
    assert read(marked, "consensus") == [("((....).)", None)]
    assert read(ALIGNMENT, "consensus") == [("(((....)))", None)]
    text = printed("compare a.sto --seed 1").out
    assert "of 10 bases" in text
    assert "consensus columns" in text
    assert "of 11 bases" in printed("compare a.sto --seed 1 --alignment columns").out
    assert "matching 11" in printed("convert a.sto").out


def test_a_quantity_is_tested_once_and_the_report_shows_every_test(printed):
    given = fd.RNAStructures(60).sample(rng=2)
    fd.write(given, "one.dbn")
    tested = [row["statistic"] for row in fd.compare(given, 200, keep="none", rng=1)]
    assert len({"arcs", "singletons", "blocks", "pairs", "unpaired"} & set(tested)) == 1
    report = printed("compare one.dbn --keep none --size 200 --seed 1").out
    shown = {line.split()[0] for line in report.splitlines() if line.strip()}
    assert {{"arcs": "pairs"}.get(name, name) for name in tested} <= shown


def test_the_words_of_the_report_are_taken_back(printed):
    given = fd.RNAStructures(40).sample(rng=2)
    expected = fd.compare(given, 50, keep=["arcs", "stacks"], rng=1)
    for keep in ("pairs,stacks", "unpaired, stacks"):
        assert [r["mean"] for r in fd.compare(given, 50, keep=keep, rng=1)] == [
            row["mean"] for row in expected
        ]
    counts = {
        printed(f"count rna 20 --where {it}").out for it in ("arcs=3", "pairs=3", "unpaired=14")
    }
    assert len(counts) == 1


def test_a_picture_names_its_groups_and_its_model(printed, tmp_path):
    for seed, name in enumerate(("wild", "mutant")):
        fd.write(fd.RNAStructures(50).sample(4, rng=seed), f"{name}.dbn")
    printed("compare wild.dbn mutant.dbn --summary --size 50 --seed 1 --plot groups.svg")
    picture = (tmp_path / "groups.svg").read_text()
    for words in ("wild (n = 4)", "mutant (n = 4)", "Model: random", "against 0, p ="):
        assert words in picture


def test_the_p_of_a_difference_holds_when_both_groups_are_shifted():
    rng = np.random.default_rng(1)
    p_values = [
        p_of_difference(rng.normal(3, 1, 5), rng.normal(3, 1, 20), 39, rng) for _ in range(400)
    ]
    assert 8 <= sum(p <= 0.05 for p in p_values) <= 34
    assert p_of_difference(rng.normal(0, 1, 20), rng.normal(3, 1, 20), 99, rng) == 0.01


def test_the_picture_of_a_summary_agrees_with_its_table(printed):
    for seed, name in enumerate("ab"):
        fd.write(
            fd.RNAStructures(70, genus=1, min_stack_length=2).sample(4, rng=seed), f"{name}.dbn"
        )
    options = "--keep parts --nested --summary --statistic ladder_distance --seed 1 --size 99"
    line = printed(f"compare a.dbn b.dbn {options} --plot z.svg").out.splitlines()[1].split()
    picture = Path("z.svg").read_text()
    assert f"against 0, p = {line[5]} " in picture
    assert f"against b, p = {line[8]} " in picture
    assert "taken out first" in picture
    assert " knots" not in picture
