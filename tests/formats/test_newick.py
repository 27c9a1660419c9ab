"""Newick, against DendroPy and against the standard."""

import random

import peers
import pytest
from sample_files import read_bytes

import fairdraw as fd

pytestmark = pytest.mark.filterwarnings("ignore:.*lengths of branches")
NAMES = ["", "", "ash", "red_oak", "1", "2.5", "#H1", "é", "'a_b'", "'it''s'", "'(x, [y]);'", "a-b"]
GAPS = ["", "", "", " ", "\n", "\n\n", "[note]", "[&a=1,b=(2;3)]", "[two\nlines]", "[in [side]]"]


def tokens(rng, depth):
    if depth:
        for place in range(rng.randint(1, 3)):
            yield "," if place else "("
            yield from tokens(rng, rng.randrange(depth))
        yield ")"
    # DendroPy drops some leaves that have no name.
    yield rng.choice(NAMES if depth else NAMES[2:])
    if rng.random() < 0.3:
        yield from (":", rng.choice(["1", "0.25", "-3e-2", ".5"]))


def by_dendropy(text):
    def converted(node):
        return fd.Tree(node.label or "", map(converted, node.child_nodes()))

    trees = peers.require("dendropy").TreeList.get(
        data=text, schema="newick", suppress_leaf_node_taxa=True
    )
    return [converted(tree.seed_node) for tree in trees]


def test_we_read_what_dendropy_reads_and_it_reads_what_we_write(tmp_path):
    rng = random.Random(1)
    for _ in range(300):
        listed = [each for _ in range(rng.randint(1, 2)) for each in (*tokens(rng, 3), ";")]
        # DendroPy overlooks a quote that directly follows a comment.
        text = "".join(rng.choice(GAPS) + " " * (each[:1] == "'") + each for each in listed)
        trees = read_bytes(text.encode(), format="newick")
        assert trees == by_dendropy(text), text
        fd.write(trees, path := tmp_path / "x.nwk")
        assert by_dendropy(path.read_text("utf-8")) == trees


def test_nodes_with_no_name():
    (tree,) = read_bytes(b"(,(,),);")
    assert [len(child.children) for child in tree.children] == [0, 2, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#NEXUS\nbegin trees;\n", "line 1: this is NEXUS"),
        ("(a,b);\n[note\n(c,d);\n", "line 2: a comment opens here"),
        ("(a,\n'b);\n", "line 2: a quote opens here"),
        ("(a,b);\n(c,\nd)", "line 2: this tree has no semicolon"),
        ("(a:x,b);", "needs the length of a branch"),
        ("(a:1:2,b);", "cannot have ':'"),
        ("(red oak,b);", "cannot have 'oak' after 'red'"),
        ("(a,b)];", "cannot have ']'"),
        ("a,b;", "cannot have ','"),
    ],
)
def test_a_broken_tree_names_its_line_and_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read_bytes(text.encode(), format="newick")
