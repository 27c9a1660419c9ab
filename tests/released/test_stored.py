"""What a release wrote must open whole in every later one."""

import json
import pickle
from pathlib import Path

import pytest
from released.make_fixtures import FAMILIES, RNA, figures, files, values

import fairdraw as fd

STORED = Path(__file__).with_name("version1")


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def notes(structure):
    return [getattr(structure, note, None) for note in ("name", "sequence", "strand_breaks")]


@pytest.mark.parametrize(("name", "objects"), list(files()), ids=[name for name, _ in files()])
def test_files(name, objects):
    found = fd.read(STORED / name)
    assert found == objects
    assert list(map(notes, found)) == list(map(notes, objects))


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_counts_and_ranks(family):
    stored = json.loads((STORED / "ranks.json").read_text())[repr(family)]
    assert family.count() == int(stored["count"])
    for rank, row in stored["rows"].items():
        assert family.unrank(int(rank)).to_array().tolist() == row
        assert family.rank(row) == int(rank)


def test_pickled_objects_and_families():
    found = unpickled("values")
    assert found == values()
    assert list(map(hash, found)) == list(map(hash, values()))
    assert notes(found[found.index(RNA)]) == notes(RNA)
    for loaded, built in zip(found[-len(FAMILIES) :], FAMILIES, strict=True):
        assert loaded.unrank(built.count() - 1) == built.unrank(loaded.count() - 1)


def test_a_pickled_distribution():
    distribution, observation, first_bin = unpickled("distribution")
    assert figures(distribution) == json.loads((STORED / "distribution.json").read_text())
    assert (observation, first_bin) == (distribution.observed[0], distribution.histogram()[0])


def test_pickled_errors():
    assert [(type(error), str(error)) for error in unpickled("errors")] == [
        (fd.EmptyFamilyError, "empty"),
        (fd.TooLargeError, "large"),
    ]


@pytest.mark.parametrize(
    ("module", "function"),
    [
        ("statistics.measures", fd.measure),
        ("counting.chamber", fd.walks.chamber_walks),
        ("counting.chamber", fd.walks.transition_probabilities),
    ],
)
def test_pickled_functions(module, function):
    """A pickle holds a function as the module that it was in, and its name."""
    assert pickle.loads(f"cfairdraw.{module}\n{function.__name__}\n.".encode()) is function
