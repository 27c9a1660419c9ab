"""Files that are easy to misread: each gives the right objects, a warning, or a true error."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tracemalloc
import warnings
from itertools import islice, permutations
from pathlib import Path

import peers
import pytest
from sample_files import (
    BPSEQ,
    CLEAN,
    CT,
    FROM_OTHER_TOOLS,
    HAIRPIN,
    KNOT,
    LONE_PAIR,
    P,
    Q,
    read_bytes,
    small_array,
)

import fairdraw as fd
from fairdraw.cli.main import run
from fairdraw.formats import encodings, files
from fairdraw.formats.filters import first_lines
from fairdraw.formats.registry import formats
from fairdraw.formats.request import Request

AWKWARD = json.loads(Path(__file__).with_name("awkward_files.json").read_text())
REFUSED = {
    "bad-first-row.csv": r"line 2: '\?' at position 7",
    "ct-longer-than-header.ct": "promises 5 bases, but more follow",
    "dos.sub": "neither bases nor brackets",
    "two-partners.txt": "3D structure.*two partners.*dot-bracket or BPSEQ",
    "r-set-partitions.txt": r"line 2: expected \[index\] and then numbers",
    "report-around.rnaz": "is neither bases nor brackets",
    "helix-triples.helix": "'1 10 2' is neither bases nor brackets",
}


@pytest.mark.filterwarnings(
    "ignore:.*another fold of the sequence above", "ignore:.*> is read as opening"
)
@pytest.mark.parametrize("case", AWKWARD, ids=lambda case: case["name"])
def test_an_awkward_file(case, tmp_path):
    (path := tmp_path / case["name"]).write_text(case["text"])
    if case["name"] in REFUSED:
        assert case["objects"] is None or case["may_be_refused"]
        with pytest.raises(ValueError, match=REFUSED[case["name"]]):
            fd.read(path)
        return
    found, expected = fd.read(path), read_bytes(json.dumps(case["objects"]).encode())
    assert found == expected
    for structure, record in zip(found, case["objects"], strict=True):
        assert "sequence" not in record or structure.sequence == record["sequence"]
        assert (
            "strand_breaks" not in record or [*structure.strand_breaks] == record["strand_breaks"]
        )


@pytest.mark.parametrize("format", ["ct", "bpseq", "dot-bracket"])
def test_three_inosines_are_kept_with_a_warning(format, tmp_path):
    fd.write(fd.Matching(7, [(1, 7)], sequence="GAIIIAC"), path := tmp_path / "rna", format)
    with pytest.warns(UserWarning, match="may be RNAstructure's linker"):
        assert [each.sequence for each in fd.read(path)] == ["GAIIIAC"]


def test_the_pairs_that_dssr_leaves_out_are_counted():
    document = {"num_pairs": 3, "dbn": {"all_chains": {"bseq": "GAAAAAC", "sstr": "(.....)"}}}
    with pytest.warns(UserWarning, match="2 of its 3 pairs are left out"):
        assert read_bytes(json.dumps(document).encode())[0].arcs == ((1, 7),)


SAMPLES = [case["text"] for case in AWKWARD] + [text for text, _ in CLEAN + FROM_OTHER_TOOLS]


# The formats that may also recognise the files of each, and lose to it.
RIVALS = {
    "3d-annotation": "dot-bracket text",
    "bprna": "table dot-bracket text",
    "bpseq": "dot-bracket text",
    "csv": "table 3d-annotation text",
    "ct": "table dot-bracket text",
    "cycles": "dot-bracket text",
    "dot-bracket": "text",
    "dssr": "json-table jsonl table dot-bracket text",
    "frame": "text",
    "json-table": "jsonl table dot-bracket text",
    "jsonl": "table lists dot-bracket text",
    "lists": "dot-bracket text",
    "pair-list": "cycles lists frame dot-bracket text",
    "r": "lists frame dot-bracket text",
    "rnafold": "table dot-bracket text",
    "rnalfold": "table dot-bracket text",
    "rnashapes": "table dot-bracket text",
    "stockholm": "table dot-bracket text",
    "sympy": "cycles lists dot-bracket text",
    "table": "dot-bracket 3d-annotation text",
    "trnascan": "table text",
}


def test_a_file_is_claimed_only_by_its_own_format_and_declared_rivals():
    undeclared = []
    for text in SAMPLES:
        head = first_lines(encodings.text_lines(io.BufferedReader(io.BytesIO(text.encode()))))
        if claims := [
            each for each in formats() if each.recognises([*each.own_lines(head, Request())])
        ]:
            own, *others = claims
            undeclared += [
                (own.name, o.name)
                for o in others
                if o.name not in (*RIVALS.get(own.name, "").split(), *own.peers)
            ]
    assert undeclared == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('id,note,fold\nr1,"a\n\n",((.))\n', [HAIRPIN]),
        ('id,note,fold\nr1,"a ""b""\n# c\n",((.))\nr2,5" long,(...)\n', [HAIRPIN, LONE_PAIR]),
        ("Results, 2024\nid,structure\nr1,((.))\n", [HAIRPIN]),
        ("My folds,,\nid,x,y\nr1,GGACC,((.))\n", [HAIRPIN]),
        ("id\tseq\tfold\nr1\tGGACC\t((.))\n\tGGACC\t(...)\n", [HAIRPIN, LONE_PAIR]),
        ("id,seq,fold\nr1,GGACC,((.))\nr2,NA,(...)\n", [HAIRPIN, LONE_PAIR]),
        (">r1,GGACC,((.))\n>r2,GGACC,(...)\n", [HAIRPIN, LONE_PAIR]),
        ('id,fold\nr1,"<<,>>"\n', [HAIRPIN]),
        ("((,))\n<<,>>\n", [HAIRPIN] * 2),
        ('seq,fold,pairs\nGGACC,((.)),"[[1, 5]]"\n', [HAIRPIN]),
        ('seq,pairs\nGGACC,"[(0, 4), (1, 3)]"\nGGACC,[]\n', [HAIRPIN, fd.Matching(5, [])]),
        ('{"seq": "GGACCAA", "pairs": [[0, 4], [4, 0]]}\n', [fd.Matching(7, [(1, 5)])]),
        (">a\nGGACC\n1 5\n2 4\n>b\nGGACC\n[(1, 5)]\n", [HAIRPIN, LONE_PAIR]),
        ("AGGGAAACCCA\n1-9 2-8 3-7\n", [fd.Matching(11, [(2, 10), (3, 9), (4, 8)])]),
        (
            "#=GC SS_cons (.\n#=GC SS_cons_pk ..\n"
            "#=GC SS_cons ..)...\n#=GC SS_cons_pk A...a.\n//\n",
            [KNOT],
        ),
        (f"5 a\n{CT}".replace("\n", " # x\n"), [HAIRPIN]),
        ("[Permutation(0, 1, 2),\n Permutation(1, 2)]\n", [P, Q]),
        ("Permutation([[1, 2]])\nPermutation([0, 2, 1], size=3)\n", [Q, Q]),
        (
            json.dumps(
                {
                    "models": [
                        {
                            "parameters": {
                                "dbn": {"all_chains": {"bseq": "GG&ACC", "sstr": "((&.))"}}
                            }
                        }
                    ]
                    * 2
                },
                indent=1,
            ),
            [HAIRPIN] * 2,
        ),
    ],
)
def test_further_files_of_the_same_kinds(text, expected):
    assert read_bytes(text.encode()) == expected


@pytest.mark.parametrize("bad", ["r1,((?))", "r1,NA", "r1,", "r1,((..)", "x,(( ..))"])
@pytest.mark.parametrize("header", ["id,structure", "id,y", "id,y\n# note"])
def test_a_bad_row_is_the_same_error_wherever_it_stands(bad, header):
    causes = set()
    for place in range(3):
        rows = ["r2,((.))", "r3,(...)"]
        rows.insert(place, bad)
        with pytest.raises(ValueError, match=f"line {place + 2 + header.count('#')}: ") as error:
            read_bytes("\n".join([header, *rows, ""]).encode())
        causes.add(str(error.value).split(": ", 2)[2])
    assert len(causes) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r1,NA\nr2,((.))\n", "line 1: .* no structure"),
        (",a,b,c\n0,2,x,1\n1,2,3,1\n2,1,3,2\n", "line 2: 'x' is not a whole number"),
        (
            'id,note,fold\nr1,a,((.))\nr2,"b,(...)\nr3,c,((.))\nr4,"d",(...)\n',
            "line 3: a quote opens",
        ),
        ('id,fold,note\nr1,((.)),"b\n', "line 2: a quote opens here and is never closed"),
        ("Report\n------\n- an item\n[section]\n", "no format recognises .* starts with 'Report'"),
        ("PDB data file name: a.pdb\n-------\nBEGIN_base-pair\n", "3D structure"),
        ("Residue conformations -----\nA1 : G C3p_endo anti\n", "3D structure"),
        ("[2 1] 3\n", "line 1: '3' follows the list"),
        ("GGACC\n(1,6)\n", r"the pair \(1, 6\) is outside the 5 bases"),
    ],
)
def test_a_refusal_names_the_real_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read_bytes(text.encode())


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("GGACC\n2 3 1\n", [P], "line 1: 'GGACC' is skipped, though it looks like"),
        ("(...)\n```\n((.))\n```\n", [HAIRPIN], "line 1: .* is skipped"),
        (f"((...))\n{BPSEQ}", [HAIRPIN], "line 1: .* is skipped"),
        ("((.)) -1.2 (...) -0.5\n", [HAIRPIN], "line 1: .* is skipped"),
        ("id,fold\nr1,((.))\n#2,(...)\n", [HAIRPIN], "line 3: .* is skipped"),
        (">a\n>b\n((.))\n", [HAIRPIN], "line 1: a name with no structure"),
        ("primer,fold\nGGACCAAGGACC,((.))\n", [HAIRPIN], "the bases in 'primer' are left out"),
        ("AAAAAA\n(1,5)\n", [fd.Matching(6, [(1, 5)])], "from 0 or from 1; the guess is 1"),
        ("#=GC SS_cons <<.>>\n#=GC SS_cons_1 <.>..\n//\n", [HAIRPIN], "line 2: .* second partner"),
        ("(0 1 2)\n(1 2)\n", [P, Q], "SymPy's cycles"),
    ],
)
def test_nothing_is_skipped_or_guessed_in_silence(text, expected, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read_bytes(text.encode()) == expected


def test_permutations_as_sympy_prints_them():
    sympy, combinatorics = peers.require("sympy"), peers.require("sympy.combinatorics")
    for values in (p for n in range(1, 6) for p in permutations(range(n))):
        theirs = combinatorics.Permutation(values)
        for text in (
            repr(theirs),
            repr([theirs]),
            sympy.srepr(theirs),
            sympy.srepr(theirs, perm_cyclic=False),
        ):
            assert read_bytes(text.encode()) == [fd.Permutation.from_zero_based(values)], text


def test_a_structure_that_was_stored_without_bases_gains_none(tmp_path):
    stored = [
        fd.Matching(5, [(1, 5)], name="a", sequence="GGACC"),
        fd.Matching(5, [(2, 4)], name="b"),
    ]
    fd.write(stored, tmp_path / "x.dbn")
    assert [x.sequence for x in fd.read(tmp_path / "x.dbn")] == ["GGACC", None]


GOOD_AND_BAD = [
    ("", "2 3 1\n", "2 2 1\n"),
    ("", "((.))\n", "((..)\n"),
    ("", "((.))\n", "((?))\n"),
    ("", ">a\nGGACC\n((.))\n", ">b\nGGACC\n((..)\n"),
    ("", ">a\nGGACC\n((.))\n", ">b\nGGACC\n(.)))\n"),
    ("", ">a\nGGACC\n((.))\n", ">b\nGGACC\n((?))\n"),
    ("", ">a\nGGACC\n((.))\n", ">b\nGGACC\n(.)\n"),
    ("", "GGACC\n((.))\n", "GGACC\n((?))\n"),
    ("id,fold\n", "a,((.))\n", "b,((..)\n"),
    ("kind,n,1,2\n", "permutation,2,2,1\n", "permutation,2,2,2\n"),
    ("", '{"kind":"permutation","values":[1]}\n', '{"kind":"permutation","values":[1\n'),
    ("", '{"id":"a","fold":"((.))"}\n', '{"id":"b"}\n'),
    ("", BPSEQ, BPSEQ.replace("3 A 0", "3 A")),
    ("", BPSEQ, BPSEQ.replace("4 C 2", "4 C 0")),
    ("", f"5 a\n{CT}", f"6 b\n{CT}"),
    ("", f"5 a\n{CT}", f"4 b\n{CT}"),
    ("", "#=GC SS_cons <<.>>\n//\n", "#=GC SS_cons <<..>\n//\n"),
    ("", "Permutation(0, 1)\n", "Permutation(0, 1, 0)\n"),
    ("", "array([2, 1])\n", "array([2, 2])\n"),
    ("", "GGACC\n(1,5)\n", "GGACC\n(1,9)\n"),
]


@pytest.mark.parametrize(("header", "good", "bad"), GOOD_AND_BAD)
@pytest.mark.parametrize("place", range(4))
def test_skip_invalid_leaves_out_just_the_bad_record(header, good, bad, place):
    content = (header + good * place + bad + good * (3 - place)).encode()
    with warnings.catch_warnings(action="ignore"), pytest.raises(ValueError, match="line "):
        read_bytes(content)
    with pytest.warns(UserWarning, match=r"left out 1 invalid record:\n  line (\d+)") as caught:
        assert read_bytes(content, skip_invalid=True) == read_bytes((header + good * 3).encode())
    line = int(str(caught[0].message).split("line ")[1].partition(":")[0])
    assert 0 < line - (header + good * place).count("\n") <= bad.count("\n")


def test_skip_invalid_on_the_command_line(tmp_path, capfd):
    (path := tmp_path / "x.txt").write_text("1 2\n" + "2 2\n" * 25)
    assert run(["convert", str(path), "--skip-invalid"]) == 0
    out, err = capfd.readouterr()
    assert out == "1 2\n"
    assert all(part in err for part in ("left out 25 invalid records", "line 21:", "and 5 more"))


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_packed_files_and_pipes(suffix, module, tmp_path):
    (path := tmp_path / f"x.ss.{suffix}").write_bytes(module.compress(b"(...)...\n..(...).\n"))
    assert fd.read(path) == [KNOT]
    assert read_bytes(module.compress(small_array()))[0] == P
    packed = module.compress("2 3 1\n".encode("utf-16"))
    command = [sys.executable, "-m", "fairdraw", "convert", "-"]
    assert (
        subprocess.run(command, input=packed, capture_output=True, check=True).stdout == b"2 3 1\n"
    )
    with pytest.raises(ValueError, match="compressed data is broken or cut off"):
        read_bytes(module.compress(b"2 3 1\n" * 9999)[:-9], skip_invalid=True)


def test_a_packed_file_streams_and_its_text_has_the_usual_limits(tmp_path, monkeypatch):
    (path := tmp_path / "x.gz").write_bytes(gzip.compress(b"2 3 1\n" * 10**6) * 30)
    tracemalloc.start()
    assert list(islice(files.each_in(path, "text", files.request_for(None)), 1000)) == [P] * 1000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**22
    monkeypatch.setattr(encodings, "LONGEST_LINE", 10**5)
    with pytest.raises(fd.TooLargeError, match="a line may have"):
        read_bytes(gzip.compress(b"1 " * 10**6))
