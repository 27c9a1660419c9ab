"""What a release wrote must open whole in every later one."""

import json
import pickle
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from released.make_fixtures import (
    FAMILIES,
    FOURTH_FAMILIES,
    LATER_FAMILIES,
    LAWS,
    RNA,
    TEXT_FILES,
    THIRD_FAMILIES,
    TREES,
    WORD_FILES,
    WORDS,
    figures,
    files,
    functions,
    plain,
    values,
)

import fairdraw as fd

VERSIONS = [Path(__file__).with_name(f"version{number}") for number in (1, 2, 3, 4)]
FIRST, SECOND, THIRD, FOURTH = VERSIONS
each_version = pytest.mark.parametrize("stored", VERSIONS, ids=lambda path: path.name)
from_the_second = pytest.mark.parametrize("stored", VERSIONS[1:], ids=lambda path: path.name)
from_the_third = pytest.mark.parametrize("stored", VERSIONS[2:], ids=lambda path: path.name)


def unpickled(stored, name):
    return pickle.loads((stored / f"{name}.pickle").read_bytes())


def notes(structure):
    return [getattr(structure, note, None) for note in ("name", "sequence", "strand_breaks")]


@pytest.mark.parametrize(("name", "objects"), list(files()), ids=[name for name, _ in files()])
@each_version
def test_files(stored, name, objects):
    found = fd.read(stored / name)
    assert found == objects
    assert list(map(notes, found)) == list(map(notes, objects))


@pytest.mark.parametrize(
    ("folder", "family"),
    [
        *product([FIRST], FAMILIES),
        *product([SECOND], FAMILIES + LATER_FAMILIES),
        *product([THIRD], THIRD_FAMILIES),
        *product([FOURTH], FOURTH_FAMILIES),
    ],
    ids=lambda value: getattr(value, "name", repr(value)),
)
def test_counts_and_ranks(folder, family):
    stored = json.loads((folder / "ranks.json").read_text())[repr(family)]
    assert family.count() == int(stored["count"])
    for rank, row in stored["rows"].items():
        assert plain(member := family.unrank(int(rank))) == row
        assert family.rank(member if isinstance(member, fd.Word) else row) == int(rank)


@each_version
def test_pickled_objects_and_families(stored):
    found = unpickled(stored, "values")
    assert found == values()
    assert list(map(hash, found)) == list(map(hash, values()))
    assert notes(found[found.index(RNA)]) == notes(RNA)
    for loaded, built in zip(found[-len(FAMILIES) :], FAMILIES, strict=True):
        assert loaded.unrank(built.count() - 1) == built.unrank(loaded.count() - 1)


@each_version
def test_a_pickled_distribution(stored):
    distribution, observation, first_bin = unpickled(stored, "distribution")
    assert figures(distribution) == json.loads((stored / "distribution.json").read_text())
    assert (observation, first_bin) == (distribution.observed[0], distribution.histogram()[0])


@each_version
def test_pickled_errors(stored):
    assert [(type(error), str(error)) for error in unpickled(stored, "errors")] == [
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


@from_the_second
def test_pickled_conditions_and_rna_families(stored):
    found = unpickled(stored, "later_families")
    assert (found, list(map(hash, found))) == (LATER_FAMILIES, list(map(hash, LATER_FAMILIES)))
    for loaded, built in zip(found, LATER_FAMILIES, strict=True):
        member = loaded.sample(rng=1)
        assert member in built
        assert notes(member) == notes(built.sample(rng=1))


@from_the_second
def test_pickled_laws(stored):
    found, weights = unpickled(stored, "laws"), json.loads((stored / "weights.json").read_text())
    assert found == LAWS
    assert {repr(law): str(law.total_weight()) for law in found} == weights
    assert all(law.sample(rng=1) in law.family for law in found)


@from_the_second
def test_a_pickled_exact_distribution(stored):
    found = unpickled(stored, "exact")
    assert found.exact
    assert figures(found) == json.loads((stored / "exact.json").read_text())


@from_the_second
def test_a_stored_heatmap(stored):
    found, chances = unpickled(stored, "heatmap")
    assert (found.n, found.size, found.kind, found.name) == (7, 50, "braid", "Braids(7)")
    assert (found.chances == chances).all()
    assert (found.counts == np.load(stored / "heatmap.npy")).all()
    assert (found.counts == np.loadtxt(stored / "heatmap.csv", delimiter=",")).all()


@pytest.mark.parametrize("name", WORD_FILES)
@from_the_third
def test_files_of_words(stored, name):
    assert repr(fd.read(stored / name)) == repr(WORD_FILES[name])


@pytest.mark.parametrize("name", TEXT_FILES)
def test_files_of_trees_and_strings(name):
    kind = "string" if name == "strings.txt" else None
    assert fd.read(FOURTH / name, kind=kind) == TEXT_FILES[name]


def test_pickled_trees_strings_and_shuffles():
    found, (trees, law) = unpickled(FOURTH, "fourth_families"), unpickled(FOURTH, "trees")
    assert (found, list(map(hash, found))) == (FOURTH_FAMILIES, list(map(hash, FOURTH_FAMILIES)))
    for loaded, built in zip(found, FOURTH_FAMILIES, strict=True):
        assert loaded.unrank(built.count() - 1) == built.unrank(loaded.count() - 1)
        assert loaded.sample(rng=1) in built
    assert trees == TREES
    assert law.sample(rng=1) in law.family


@from_the_third
def test_pickled_words_boards_sizes_and_strict_models(stored):
    found, (words, heatmap) = unpickled(stored, "third_families"), unpickled(stored, "words")
    assert (found, list(map(hash, found))) == (THIRD_FAMILIES, list(map(hash, THIRD_FAMILIES)))
    assert all(a.sample(rng=1) in b for a, b in zip(found, THIRD_FAMILIES, strict=True))
    assert (words, heatmap.letters) == (WORDS, THIRD_FAMILIES[0].letters)
    assert np.allclose(heatmap.chances.sum(axis=1), 1)


@pytest.mark.parametrize(("stored", "count"), [(SECOND, 33), (THIRD, 36), (FOURTH, 40)])
def test_every_pickled_function_and_class(stored, count):
    found, current = unpickled(stored, "functions"), {each.__name__: each for each in functions()}
    assert len(found) == count
    assert found == {name: current[name] for name in found}
