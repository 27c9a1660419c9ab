import csv
import json
import math
import re
import warnings

import pytest

import fairdraw as fd


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("count permutations 6 --avoid-consecutive 123 --avoid-consecutive 321", "122\n"),
        ("count permutations 5..6 --avoid 2413 --avoid 3-1-4-2", "5 90\n6 394\n"),
        ("count permutations 3 --avoid 231 --by inversions", "0 1\n1 2\n2 1\n3 1\n"),
        ("heatmap permutations 2 --avoid 12 --size 7 --seed 1", "0,7\n7,0\n"),
        ("heatmap matchings 4 --perfect --bins 1 --size 7 --seed 1", "14\n"),
        ("count permutations 1..4 --descent-set 2", "1 0\n2 0\n3 2\n4 5\n"),
        ("count permutations 5 --descent-set ''", "1\n"),
        ("count partitions 5..6 --noncrossing 3", "5 52\n6 202\n"),
        ("count matchings 6 --perfect --format jsonl", '{"n":6,"count":"15"}\n'),
        ("count braids 4 --noncrossing 2 --no-loops --no-isolated", "2\n"),
        ("list permutations 3 --avoid-consecutive 123 --limit 2", "1 3 2\n2 1 3\n"),
        (
            "list partitions 2 --format jsonl --regular 2",
            '{"kind":"partition","n":2,"blocks":[[1],[2]]}\n',
        ),
        ("list matchings 3 --perfect", ""),
        ("rank permutations 3 '2 3 1' 321", "3\n5\n"),
        ("rank matchings 4 '(.).' --format jsonl", '{"rank":"5"}\n'),
        ("unrank permutations 3 3 5", "2 3 1\n3 2 1\n"),
        ("count permutations 4 --by descents", "0 1\n1 11\n2 11\n3 1\n"),
        ("count permutations 2..3 --by descents --descent-set 2", "3 1 2\n"),
        ("count partitions 1..2 --by blocks", "1 1 1\n2 1 1\n2 2 1\n"),
        (
            "count matchings 2 --by arcs --where arcs=1.. --format jsonl",
            '{"n":2,"arcs":1,"count":"1"}\n',
        ),
        ("count partitions 6 --where blocks=2..3 --where blocks=1,3,5", "90\n"),
        ("count matchings 4 --where mean_arc_length=1.5..2.5", "4\n"),
        ("count permutations 4 --where occurrences:123=..0", "17\n"),
        ("list permutations 3 --where inversions=2", "2 3 1\n3 1 2\n"),
        ("rank permutations 3 312 --where inversions=2", "1\n"),
        ("unrank permutations 3 1 --where inversions=2", "3 1 2\n"),
        ("count rna GGGAAAUCCC", "35\n"),
        ("count rna 8..9 --min-stack-length 3", "8 1\n9 2\n"),
        ("list rna 6 --constraint (....)", "(....)\n"),
        ("unrank rna gaaac 1", ">\ngaaac\n(...)\n"),
        ("count rna GAAAU --pairs AU,GC", "1\n"),
        ("count rna 10 --genus 1 --min-stack-length 2", "6\n"),
        ("--version", f"fairdraw {fd.__version__}\n"),
    ],
)
def test_output(fairdraw, line, expected):
    assert tuple(fairdraw(line)) == (expected, "")


@pytest.mark.parametrize("format", ["text", "jsonl"])
@pytest.mark.parametrize("family", ["permutations 4", "partitions 5", "matchings 5", "braids 3"])
def test_list_rank_and_unrank_pipe_into_each_other(fairdraw, family, format):
    listed = fairdraw(f"list {family} --format {format}").out
    ranks = fairdraw(f"rank {family} --format {format}", listed).out
    assert format == "jsonl" or ranks.split() == [str(i) for i in range(listed.count("\n"))]
    assert fairdraw(f"unrank {family} --format {format}", ranks).out == listed


def test_numbers_past_4300_digits(fairdraw):
    count = fairdraw("count permutations 1600").out
    assert fd.from_decimal(count) == math.factorial(1600)
    last = " ".join(map(str, range(1600, 0, -1)))
    assert (
        fairdraw("unrank permutations 1600 " + fairdraw(f"rank permutations 1600 '{last}'").out).out
        == last + "\n"
    )


@pytest.mark.parametrize("suffix", ["txt", "jsonl", "csv", "npy", "dbn", "bpseq", "ct"])
def test_sample_gives_the_librarys_objects(fairdraw, suffix):
    fairdraw(
        f"sample matchings 40 --noncrossing 3 --min-arc-length 4 --size 7 --seed 2 -o a.{suffix}"
    )
    family = fd.Matchings(40, noncrossing=3, min_arc_length=4)
    assert fd.read(f"a.{suffix}") == family.sample(7, rng=2)


def test_a_reported_seed_repeats_the_run(fairdraw):
    first = fairdraw("sample partitions 30 --size 3")
    assert tuple(fairdraw(f"sample partitions 30 --size 3 --seed {first.err.split()[-1]}")) == (
        first.out,
        "",
    )


def test_a_decimal_weight_means_exactly_that(fairdraw):
    line = "stats permutations 2 --weight inversions=0.1 --statistic inversions --exact --format"
    record = json.loads(fairdraw(line + " json").out)
    assert record["family"] == "Permutations(2).weighted(inversions=Fraction(1, 10))"
    found = record["statistics"]["inversions"]
    assert (found["exact"], found["mean"], found["histogram"][0]["chance"]) == (
        True,
        1 / 11,
        10 / 11,
    )
    assert "inversions,exact,,,1\n" in fairdraw(line + " csv").out
    assert "mean 0.0909091 (exact)" in fairdraw(line + " text").out


def test_sample_under_conditions_and_weights(fairdraw):
    fairdraw(
        "sample partitions 9 --where blocks=3..4 --weight singletons=3/2 --size 5 --seed 1 -o a"
    )
    law = fd.SetPartitions(9).where(blocks=range(3, 5)).weighted(singletons=1.5)
    assert fd.read("a") == law.sample(5, rng=1)
    assert "it has blocks = " in fairdraw("check a --where blocks=5", status=1).out


@pytest.mark.parametrize("sizes", ["9", "40", "0..9"])
def test_counts_are_plotted(fairdraw, tmp_path, sizes):
    fairdraw(f"count permutations {sizes} --by inversions --plot counts.svg")
    assert "share of members" in (tmp_path / "counts.svg").read_text()


@pytest.mark.parametrize(
    "content",
    [
        "GGGAAAUCCC",
        ">one\nGGGAA\nAUCCC\n",
        "; note\n  1 gggaa atccc\n",
        ">x\nGGGAAAUCCC\n(((....))) (-1.2)\n",
    ],
)
def test_a_sequence_from_a_file(fairdraw, tmp_path, content):
    (tmp_path / "1.fa").write_text(content, "utf-16")
    assert fairdraw("count rna 1.fa").out == fairdraw("count rna GGGAAAUCCC").out
    (tmp_path / "two.fa").write_text(">a\nACGU\n>b\nGGGG\n")
    assert "holds 2" in fairdraw("count rna two.fa", status=2).err


KNOT = ">=knot\n.(((((..[[[[[..)))))&.....]]]]]..(((....))).\n"


def test_compare(fairdraw, tmp_path):
    text = fairdraw("compare - --seed 1 --size 200 --plot null.png", KNOT).out
    assert "43 bases with 13 pairs, 3 stacks, genus 1 and" in text
    assert "Its 2 strands are treated as one backbone." in text
    assert "Fixed by the model: pairs=13, stacks=3, genus=1," in text
    assert (tmp_path / "null.png").stat().st_size > 1000
    record = json.loads(fairdraw("compare - --seed 1 --size 200 --format jsonl", KNOT).out)
    (knot,) = fd.read(write(tmp_path, KNOT))
    expected = fd.stats(fd.like(knot), 200, list(record["statistics"]), observed=knot, rng=1)
    smallest = min(each.observed[0].p_value for each in expected.values())
    assert not {"arcs", "blocks", "genus"} & record["statistics"].keys()
    assert [row["mean"] for row in record["statistics"].values()] == [
        d.mean for d in expected.values()
    ]
    assert min(row["p_corrected"] for row in record["statistics"].values()) == min(
        1, len(expected) * smallest
    )
    rows = list(
        csv.DictReader(
            fairdraw("compare - --seed 1 --size 200 --format csv", KNOT).out.splitlines()
        )
    )
    assert [(row["name"], float(row["mean"])) for row in rows] == [
        ("'=knot", d.mean) for d in expected.values()
    ]


def write(folder, content):
    (folder / "given").write_text(content)
    return folder / "given"


def test_compare_other_models_and_objects(fairdraw, tmp_path):
    assert "left out as pseudoknots: 5" in fairdraw("compare - --nested", KNOT).out
    assert (
        "crossing number 2"
        in fairdraw("compare - --keep arcs,stacks --keep crossing_number", KNOT).out
    )
    assert "partitions of 6 with 3 blocks" in fairdraw("compare -", "{1,4}{2,5,6}{3}").out
    text = fairdraw("compare - --exact --plot p.svg", "1 2 3 4 5 6\n2 1\n").out
    assert text.count("All permutations of") == 2
    assert re.search(r"inversions \(exact\) +0 +7.5 .* 0.0028 .* low", text)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p-1.svg", "p-2.svg"]
    assert "No statistic is left" in fairdraw("compare -", "....").out


def test_check(fairdraw):
    assert "n=6 blocks=3" in fairdraw("check -", "([{)]}").out
    assert ": member:" in fairdraw("check - --noncrossing 4", "([{)]}").out
    found = fairdraw("check - --noncrossing 3", "([{)]}\n()", status=1).out
    assert "(1,4) (2,5) (3,6) form a 3-crossing" in found
    record = json.loads(fairdraw("check - --descent-set 1 --format jsonl", "1 3 2", status=1).out)
    assert record["reason"] == "position 1 (1 3) is an ascent where a descent is required"


def test_convert_and_draw(fairdraw, tmp_path):
    fairdraw("convert - rna.ct", ">one\nGAAC\n(..)\n>two\nGC\n()\n")
    assert fairdraw("convert rna.ct --format dot-bracket").out == ">one\nGAAC\n(..)\n>two\nGC\n()\n"
    assert "{two}" in fairdraw("draw rna.ct --index 2 --highlight --format tikz").out
    assert "--index" in fairdraw("draw rna.ct", status=2).err


def test_objects_are_not_written_under_a_pictures_name(fairdraw):
    assert "not as .png" in fairdraw("sample partitions 5 -o a.png", status=2).err


def test_stats(fairdraw, tmp_path):
    line = "stats matchings 8 --noncrossing 2 --size 50 --seed 1 --statistic arcs --observed -"
    expected = fd.stats(fd.Matchings(8, noncrossing=2), 50, "arcs", rng=1)["arcs"]
    text = fairdraw(line + " --plot arcs.png", "([)]....")
    assert f"arcs: mean {expected.mean:g} " in text.out
    assert "warning: the observed object is not in" in text.err
    assert (tmp_path / "arcs.png").stat().st_size > 1000
    record = json.loads(fairdraw(line + " --format json", "()......").out)["statistics"]["arcs"]
    assert (record["mean"], record["observed"][0]["value"]) == (expected.mean, 1)
    rows = list(csv.DictReader(fairdraw(line + " --format csv", "()......").out.splitlines()))
    assert sum(int(row["value"]) for row in rows if row["figure"] == "samples") == 50


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sample forests 5", "'permutations'"),
        ("sample permutations five", "N must be a whole number"),
        ("sample permutations 5 --regular 2", "not --regular"),
        ("sample permutations 5 --avoid-consecutive 1-3-2", "classical"),
        ("sample permutations 5 --format ct", "matchings only"),
        ("sample permutations 5 --max-memory lots", "--max-memory"),
        ("sample matchings 5 --perfect", "is empty"),
        ("sample matchings 5 --scheduler nonsense://x", "not an address such as tcp://"),
        ("sample partitions 5000 --noncrossing 9", "would fit"),
        ("count partitions 9..3", "is empty"),
        ("count partitions 0..1.5e5 --noncrossing 4", "--max-seconds"),
        ("count partitions 1.25e1", "whole number"),
        ("unrank permutations 3 6", "not below the count"),
        ("rank permutations 3 '1 2 3' --avoid-consecutive 123", "a 123 pattern"),
        ("rank permutations 3 missing.txt", "neither a file nor a permutation"),
        ("count partitions 5 --where blocks", "NAME=VALUE"),
        ("count partitions 5 --where blocks=two", "whole number"),
        ("count partitions 5 --where blocks=4..2", "is empty"),
        ("count partitions 5 --by cycles", "no statistic 'cycles'"),
        ("count partitions 5 --plot a.png", "needs --by"),
        ("count matchings 99 --by stacks", "would fit"),
        ("sample partitions 5 --where blocks=6", "is empty"),
        *((f"sample braids 5 --weight arcs={w}", "positive") for w in ("0", "-1", "inf", "1/0")),
        *(
            (f"sample braids 5 --weight arcs={w}", "10,000 bits")
            for w in ("1e-4000", "1e999999999")
        ),
        ("count rna missing.fa", "neither a length, a sequence of bases nor a file"),
        ("count rna 9 --perfect", "rna takes --noncrossing"),
        ("compare -", "holds no object"),
        ("check missing.txt", "missing.txt: No such file"),
        ("check -", "holds no object"),
        ("stats permutations 5 --plot a.gif", "svg, png"),
    ],
)
def test_a_refusal_is_one_line_and_keeps_the_old_file(fairdraw, tmp_path, line, cause):
    (tmp_path / "old").write_text("old")
    printed = fairdraw(line + " -o old", status=2)
    assert cause in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_heatmap_is_saved_by_its_suffix(fairdraw, tmp_path):
    line = "heatmap rna 30 --weight arcs=2 --size 50 --seed 1 -o "
    for suffix, start in {
        "png": b"\x89PNG",
        "svg": b"<?xml",
        "npy": b"\x93NUMPY",
        "csv": b"0,0,",
    }.items():
        fairdraw(f"{line}heat.{suffix}")
        assert (tmp_path / f"heat.{suffix}").read_bytes().startswith(start)
    assert "png, svg, pdf, csv or npy" in fairdraw(line + "heat.txt", status=2).err
    assert "No such file" in fairdraw(line + "nowhere/heat.csv --size 1e12", status=2).err


def test_a_deprecation_in_another_library_is_not_shown(fairdraw, monkeypatch):
    class RenamedWarning(UserWarning, DeprecationWarning):
        """As pyparsing gives when an older Matplotlib calls it."""

    def warn(*_, **__):
        warnings.warn("use another name", RenamedWarning, stacklevel=1)
        warnings.warn("the file is odd", stacklevel=1)

    monkeypatch.setattr("fairdraw.cli.main.fairdraw.main", warn)
    assert fairdraw("count permutations 3").err == "fairdraw: warning: the file is odd\n"


@pytest.mark.parametrize(
    "weight", ["1e-2000", "1/1" + "0" * 2000, "0." + "0" * 2000 + "1"], ids=len
)
def test_a_tiny_weight_is_positive(fairdraw, weight):
    assert fairdraw(f"sample permutations 4 --weight inversions={weight}").out == "1 2 3 4\n"


def test_compare_gives_advice_that_its_user_can_take(fairdraw):
    fd.write(fd.RNAStructures(1500, genus=4).where(arcs=470, stacks=100).sample(rng=1), "big.ct")
    said = fairdraw("compare big.ct --max-memory 1MiB", status=2).err
    assert "raise --max-memory" in said
    assert "--nested" in said
    assert "n up to" not in said


def test_a_plot_can_show_counts_in_place_of_shares(fairdraw, tmp_path):
    job = "count permutations 4..5 --by descents --plot rows.svg"
    fairdraw(job)
    assert "<!-- 0.4 -->" in (tmp_path / "rows.svg").read_text()
    fairdraw(f"{job} --counts")
    assert "<!-- 0.4 -->" not in (tmp_path / "rows.svg").read_text()


def test_help_shows_only_the_options_of_the_family_that_is_named(fairdraw):
    shown = fairdraw("sample trees --help").out
    assert "--grammar" in shown
    assert "--avoid" not in shown
    assert "partitions" in fairdraw("sample --help").out
    assert fairdraw("count --avoid 123 permutations 4").out == "14\n"
