"""Names, cycles and sets: published terms, exact chances, and what users may give."""

import pickle
from fractions import Fraction
from math import factorial, prod

import dendropy
import pytest
from brute_grammars import MAPPINGS, PHYLOGENIES, ROOTED
from chances import law_of, row_chances
from internals import model_of

import fairdraw as fd
from fairdraw.engine.grammars.bounds import DerivationBounds

TAXA = ["ape", "Felis catus", "dog_2", "elk"]
PARTS = {"bag": 0, "ring": 0}
STATIONS = {
    "place = _choose_size(": "",
    "chosen = _choose(": "line[:written], waiting[:jobs], node, size, power, used",
}


def phylogenies(names):
    return fd.Trees(None, PHYLOGENIES, sizes={"fork": 0}, names=names)


def test_counts_with_names():
    assert fd.Trees(300, ROOTED, names=True).counts() == [0] + [n ** (n - 1) for n in range(1, 301)]
    assert fd.Trees(200, MAPPINGS, sizes=PARTS, names=True).count() == 200**200
    assert phylogenies(range(100)).count() == prod(range(1, 198, 2))
    a000311 = fd.Trees(9, "t = leaf | fork(unordered t{2,})", sizes={"fork": 0}, names=True)
    assert a000311.counts() == [0, 1, 1, 4, 26, 236, 2752, 39208, 660032, 12818912]
    bell = fd.Trees(
        60, "p = bag(unordered fork(distinct x+)*)", sizes={"bag": 0, "fork": 0}, names=True
    )
    assert bell.counts() == fd.SetPartitions(60).counts()
    cycles = fd.Trees(40, "p = bag(unordered ring(cyclic x+)*)", sizes=PARTS, names=True)
    assert cycles.count() == factorial(40)
    assert cycles.count_by("ring") == fd.Permutations(40).count_by("cycles")


def test_counts_without_names():
    a000031 = fd.Trees(12, "n = ring(cyclic bead*)\nbead = a | b", sizes={"ring": 0})
    assert a000031.counts() == [1, 2, 3, 4, 6, 8, 14, 20, 36, 60, 108, 188, 352]
    a001372 = [1, 1, 3, 7, 19, 47, 130, 343, 951, 2615, 7318, 20491, 57903]
    assert fd.Trees(12, MAPPINGS, sizes=PARTS).counts() == a001372
    a004111 = [0, 1, 1, 1, 2, 3, 6, 12, 25, 52, 113, 247, 548, 1226, 2770, 6299]
    assert fd.Trees(15, "t = set(distinct t*)").counts() == a004111


@pytest.mark.parametrize(
    ("family", "weights"),
    [
        (fd.Trees(3, ROOTED, names=True), {}),
        (phylogenies(list("abcd")), {}),
        (fd.Trees(3, MAPPINGS, sizes=PARTS, names=True), {"ring": Fraction(2, 3)}),
        (fd.Trees(4, MAPPINGS, sizes=PARTS), {}),
        (fd.Trees(range(6), "n = ring(cyclic bead{2,})\nbead = a | up(a)"), {}),
        (fd.Trees(7, "n = ring(cyclic bead{2,})\nbead = a | b"), {}),
        (fd.Trees(range(6), "n = ring(cyclic bead{2,4})\nbead = a | b"), {"a": Fraction(2, 3)}),
    ],
    ids=repr,
)
def test_exact_chances(family, weights):
    model = model_of(family)
    sampler = DerivationBounds(
        model.rules.grammar, model.sizes, model.rules.codec(model.n), weights
    )
    assert row_chances(sampler, STATIONS) == law_of(family, **weights)


def test_large_trees_are_ranked_and_meet_conditions():
    family = fd.Trees(120, MAPPINGS, sizes=PARTS, names=True)
    tree = family.sample(rng=1)
    assert family.unrank(family.rank(tree)) == tree == pickle.loads(pickle.dumps(tree))
    assert len(family.where(ring=15).sample(rng=1).children) == 15
    rigid = fd.Trees(120, "t = set(distinct t*)")
    assert rigid.unrank(rigid.rank(tree := rigid.sample(rng=1))) == tree
    assert fd.Trees(2500, ROOTED, names=True).sample(rng=1) in fd.Trees(2500, ROOTED, names=True)


def test_newick_shows_names_alone_and_the_family_takes_them_back(tmp_path):
    family = phylogenies(TAXA)
    fd.write(family, path := tmp_path / "all.nwk")
    theirs = dendropy.TreeList.get(path=path, schema="newick")
    assert sorted(taxon.label for taxon in theirs.taxon_namespace) == sorted(TAXA)
    assert [family.rank(tree) for tree in fd.read(path)] == list(range(15))
    coloured = fd.Trees(2, "t = red | blue | fork(unordered t{2})", sizes={"fork": 0}, names=True)
    fd.write(coloured.unrank(0), path)
    assert "several members fit" in coloured.violation(*fd.read(path))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("fork(leaf:a, leaf:a)", "the name 'a' is repeated"),
        ("fork(leaf:a, leaf:c)", "no name 'c'"),
        ("fork(leaf:a, leaf)", "node 3 has no name"),
        ("fork(leaf, leaf)", "node 2 has no name"),
        ("fork:a(leaf:b, leaf:a)", "node 1 has a name"),
        ("fork(leaf:, leaf:a)", "a colon needs a name"),
    ],
)
def test_violations_of_names(text, cause):
    assert cause in phylogenies(["a", "b"]).violation(text)


@pytest.mark.parametrize(
    ("n", "grammar", "options", "cause"),
    [
        (3, ROOTED, {"names": ["a", "b"]}, "2 names, but n is 3"),
        (2, ROOTED, {"names": [1, "1"]}, "given twice"),
        (range(3), ROOTED, {"names": True}, "one size"),
        (3, ROOTED, {"names": True, "sizes": {"bag": 2}}, "0 or 1"),
        (3, "t = h | c(unordered t{3})", {"names": True, "sizes": {"h": 0}}, "must hold a name"),
        (3, "t = h | c(h, cyclic t*)", {}, "only child"),
    ],
)
def test_mistakes_are_named(n, grammar, options, cause):
    with pytest.raises(ValueError, match=cause):
        fd.Trees(n, grammar, **options)


def test_names_on_the_command_line(fairdraw, tmp_path):
    (tmp_path / "taxa.txt").write_bytes("\ufeffape\r\nFelis catus \r\n\r\nelk".encode())
    trees = f"trees 3 --grammar '{PHYLOGENIES}' --sizes fork=0 --names"
    for names in ("numbers", "a,b,c", tmp_path / "taxa.txt"):
        assert fairdraw(f"count {trees} {names}").out == "3\n"
    assert "Felis_catus" in fairdraw(f"sample {trees} {names} --format newick").out
