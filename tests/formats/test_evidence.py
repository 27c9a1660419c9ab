"""The order in which a name, a kind, a suffix, our marks and the content choose a format."""

import subprocess
import sys

import pytest
from sample_files import BPSEQ, CT, HAIRPIN, P

import fairdraw as fd


@pytest.fixture
def read(tmp_path):
    def reader(name, content, **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return fd.read(tmp_path / name, **options)

    return reader


FLAT = fd.Tree("", map(fd.Tree, "231"))


@pytest.mark.filterwarnings("error")
def test_each_piece_of_evidence_settles_what_the_next_cannot(read):
    with pytest.raises(ValueError, match="one way as newick and another as"):
        read("x", "(2,3,1);\n")
    assert read("x.nwk", "(2,3,1);\n") == read("x", "(2,3,1);\n", kind="tree") == [FLAT]
    assert read("x.nwk", "(2,3,1);\n", format="lists") == [P]
    assert read("x.dbn", "((.))\n", kind="string") == ["((.))"]
    assert read("x", '{"kind":"string","n":4,"text":"()()"}\n') == ["()()"]
    with pytest.raises(ValueError, match="newick cannot hold a permutation"):
        read("x", "(2,3,1);\n", format="newick", kind="permutation")


@pytest.mark.parametrize(
    ("name", "content", "expected", "format"),
    [
        ("x.dbn", BPSEQ, [HAIRPIN], "bpseq"),
        ("x.bpseq", f"5\n{CT}", [HAIRPIN], "ct"),
        ("x.ct", ">a\nGGACC\n((.))\n", [HAIRPIN], "dot-bracket"),
        ("x.nwk", "2 3 1\n" * 200, [P] * 200, "text"),
        ("x.npy", "2 3 1\n", [P], "text"),
    ],
)
def test_a_misnamed_file_reads_with_a_warning(read, name, content, expected, format):
    with pytest.warns(UserWarning, match=f"read as {format}, in spite of its suffix"):
        assert read(name, content) == expected


def test_a_damaged_file_gets_the_error_of_its_own_format(read):
    with pytest.raises(ValueError, match="line 1: a bracket of this tree is never closed"):
        read("x.nwk", "((a,b),c;\n")
    with pytest.raises(ValueError, match="line 2: n is 3"):
        read("x.csv", "kind,n,text\nstring,3,ab\n", kind="string")


def test_only_a_format_that_says_so_skips_anything(read):
    lines = ["a\u200bb", " ", ",", "```", "# a", '"ab"', "```"]
    assert read("x", "\n".join(lines), kind="string") == lines
    document = '{\n"kind": "word",\n"letters": [\n"",\n"a\u200b"\n,\n""\n]\n}\n'
    assert read("x.json", document) == [fd.Word(["", "a\u200b", ""])]


def test_a_string_is_quoted_only_if_it_would_be_misread(tmp_path):
    strings = ['"ab"', "kind of", "a\tb", "", "a\nb", '""', "kind,n"]
    fd.write(strings, path := tmp_path / "x.txt")
    assert path.read_text().splitlines() == [*strings[:3], '""', r'"a\nb"', r'"\"\""', '"kind,n"']


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-32-be", "cp1252"])
@pytest.mark.parametrize("before", [600, 2**17 - 1])
def test_an_encoding_is_found_wherever_its_first_letter_stands(read, encoding, before):
    strings = ["é" * (encoding == "cp1252") + "a" * before + "é", "ÿ"]
    assert read("x", "\n".join(strings).encode(encoding), kind="string") == strings


def test_text_that_cannot_be_decoded_names_its_line(read):
    with pytest.raises(ValueError, match="line 40001: this is not utf-8 text"):
        read("x", b"2 3 1\n" * 40_000 + b"# caf\xe9\n")
    with pytest.raises(ValueError, match=r"line 2: this is not UTF-16 text, or is cut off"):
        read("x", "2 3 1\n1 2 3\n".encode("utf-16")[:-3])


@pytest.mark.parametrize(
    "name", ["x.csv.zst", "x.tar.gz", "x.gz.gz", "x.tsv", "x.xlsx", "x.nex", "x.sto", "x.fa"]
)
def test_a_suffix_that_cannot_be_served_is_refused(name, tmp_path):
    with pytest.raises(ValueError, match=r"not as \.|never written"):
        fd.write(fd.Tree("a"), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_suffix_of_newick_gets_newick(tmp_path):
    fd.write(fd.Tree.parse("a(b)"), path := tmp_path / "x.treefile")
    assert path.read_text() == "(b)a;\n"


def test_a_python_without_lzma_reads_and_writes_plain_text(tmp_path):
    program = """
import sys
sys.modules.update(lzma=None, _lzma=None, bz2=None, _bz2=None)
import fairdraw as fd
fd.write(fd.Permutation([2, 1]), "x.txt")
print(fd.read("x.txt"))
"""
    found = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert found.stdout == b"[Permutation([2, 1])]\n", found.stderr


def test_the_columns_of_our_csv_may_be_moved_and_added_to(read):
    assert read("x", "note,text,n,kind\na,((.)),5,string\n") == ["((.))"]
    assert read("x", "kind,n,3,2,1,note\npermutation,3,1,3,2,a\n") == [P]
