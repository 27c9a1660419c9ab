import random
from dataclasses import replace

import numpy as np
import pytest

import fairdraw as fd

SMALL = fd.Permutations(4, avoid_consecutive="123")


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: fd.Permutations(-1), ValueError, "n must be at least 0"),
        (lambda: fd.Permutations(2.0), TypeError, "n must be a whole number"),
        (lambda: fd.Permutations(True), TypeError, "whole number"),
        (lambda: fd.Permutations(4, avoid_consecutive="1-3-2"), ValueError, "classical"),
        (lambda: fd.Permutations(4, avoid_consecutive="122"), ValueError, "not a permutation"),
        (lambda: fd.Permutations(4, avoid_consecutive=""), ValueError, "at least one"),
        (lambda: fd.Permutations(4, avoid_consecutive=123), TypeError, "avoid_consecutive"),
        (lambda: fd.Permutations(4, descent_set=[4]), ValueError, "outside 1..3"),
        (lambda: fd.SetPartitions(4, noncrossing=1), ValueError, "at least 2"),
        (lambda: fd.SetPartitions(4, regular=0), ValueError, "at least 1"),
        (lambda: fd.Matchings(4, perfect="no"), TypeError, "True or False"),
        (lambda: fd.Braids(4, nonnesting=2), TypeError, "nonnesting"),
        (lambda: SMALL.sample(-1), ValueError, "size"),
        (lambda: SMALL.sample(method="fast"), ValueError, "method"),
        (lambda: SMALL.sample(workers=0), ValueError, "workers"),
        (lambda: SMALL.sample(max_memory="2G"), TypeError, "max_memory"),
        (lambda: SMALL.sample(rng=-1), ValueError, "rng"),
        (lambda: SMALL.sample(client="tcp://"), TypeError, "Dask client"),
        (lambda: SMALL.rank([4, 1, 2, 3]), ValueError, "positions 2 to 4 hold 1 2 3"),
        (lambda: SMALL.rank([2, 1]), ValueError, "2 points, not 4"),
        (lambda: SMALL.rank(fd.Braid(4, [])), TypeError, "is a braid"),
        (lambda: SMALL.unrank(1.0), TypeError, "rank"),
        (lambda: SMALL.completions([1, 1]), ValueError, "repeated"),
        (lambda: len(SMALL), TypeError, "len"),
    ],
)
def test_bad_arguments_name_their_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("spelled", ["1 3 2", "021", (1, 3, 2), [0, 2, 1], ["132", [0, 2, 1]]])
def test_spellings_of_a_pattern(spelled):
    assert fd.Permutations(5, avoid_consecutive=spelled) == fd.Permutations(
        5, avoid_consecutive="132"
    )


def test_membership_takes_plain_lists_and_never_raises():
    assert [[2], [3, 1]] in fd.SetPartitions(3)
    assert [(1, 3)] in fd.Matchings(3)
    assert [] in fd.Braids(3)
    for family in (SMALL, fd.SetPartitions(4), fd.Matchings(4), fd.Braids(4)):
        for stranger in (None, "1234", 5, [[1, 9]], [1.5], [[]], [1, [2]], fd.Permutation([1])):
            assert stranger not in family


@pytest.mark.parametrize(
    ("family", "tight_memory"),
    [
        (fd.Permutations(300, avoid_consecutive="132"), 2**16),
        (fd.Permutations(300, avoid_consecutive="1342"), 2**16),
        (fd.Permutations(300, avoid_consecutive=["123", "321"]), 2**20),
        (fd.SetPartitions(300, noncrossing=3, regular=2), 2**21),
        (fd.SetPartitions(300), 2**16),
        (fd.Matchings(300, min_arc_length=2), 2**16),
    ],
    ids=repr,
)
def test_a_seed_fixes_the_samples_whatever_the_resources(family, tight_memory):
    rows = family.sample_array(600, rng=5, workers=1)
    assert len(np.unique(rows, axis=0)) == 600
    for options in ({"workers": 3}, {"max_memory": tight_memory}):
        assert (replace(family).sample_array(600, rng=5, **options) == rows).all()
        assert (family.sample_array(40, rng=5, **options) == rows[:40]).all()
    assert (np.concatenate(list(family.sample_batches(600, rng=5))) == rows).all()


def test_samples_continue_across_batches(monkeypatch):
    whole = SMALL.sample_array(500, rng=1)
    monkeypatch.setattr("fairdraw.engine.draws._ENTRIES_A_BATCH", 300)
    assert len(batches := list(SMALL.sample_batches(500, rng=1))) > 10
    assert (np.concatenate(batches) == whole).all()


def test_a_generator_moves_on_and_global_state_does_not():
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    family, rng = fd.SetPartitions(50), np.random.Generator(np.random.MT19937(1))
    assert family.sample(rng=rng) != family.sample(rng=rng)
    assert family.sample(method="table") != family.sample(method="table")
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
