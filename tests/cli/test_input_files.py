"""The files that options name: forbidden cells, the rules of words, and a sequence."""

import sys

import pytest

from fairdraw.cli.main import run


@pytest.fixture
def count(tmp_path, capfd):
    def counted(arguments, text):
        (path := tmp_path / "given").write_text(text)
        status = run(["count", *arguments.split(), str(path)])
        return status, *capfd.readouterr()

    return counted


@pytest.mark.parametrize(
    "text",
    [
        "1,2\n3,4\n",
        "1.0,2.0\n3.0,4.0\n",
        "giver;receiver\n1;2;married\n3;4 # since 1999\n",
        "Who may not draw whom\nvalue,position\n2,1\n4,3\n",
        "The cells:\n```csv\n1 2\n3 4\n```\nThat is all.\n",
        "| position | value |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n",
    ],
)
def test_cells_as_people_write_them(count, text):
    assert count("permutations 4 --forbidden", text) == (0, f"{24 - 6 - 6 + 2}\n", "")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1.0,2.0,3.0\n", 1),
        ("1 2 and 3 4\n", 1),
        ("Ann,Bob\n", 1),
        ("Ann,Bob\nCy,Di\n", 2),
        ("giver,receiver\nAnn,Bob\n1,2\n", 2),
        ("1,2\nAnn,Bob\n", 2),
        ("```\n1 2\n```\n3 4\n", 4),
    ],
)
def test_whatever_is_not_understood_among_cells_is_an_error(count, text, line):
    status, out, error = count("permutations 4 --forbidden", text)
    assert (status, out) == (2, "")
    assert f"line {line}: " in error


def test_rules_import_a_module_beside_them(count, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "steps_beside.py").write_text("def moves(state):\n    return {'a': 0, 'b': 0}\n")
    rules = "from steps_beside import moves\nstart = 0\n"
    assert count("words 5 --rules", rules) == (0, "32\n", "")


@pytest.mark.parametrize("rules", ["1 / 0\n", "start = 0\ndef moves(state):\n    return 1 / 0\n"])
def test_an_error_in_rules_shows_only_the_users_frames(count, rules, tmp_path):
    status, _, error = count("words 5 --rules", rules)
    files = [line.split('"')[1] for line in error.splitlines() if line.startswith("  File")]
    assert (status, files) == (2, [str(tmp_path / "given")])


@pytest.mark.parametrize("text", ["GGGA&ACCC\n(((.&.)))\n", ">duplex\nGGGA&ACCC\n"])
def test_several_strands_are_refused(count, text):
    status, out, error = count("rna", text)
    assert (status, out) == (2, "")
    assert "it has 2 strands" in error
