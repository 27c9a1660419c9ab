"""Store what the installed release writes: `python -m released.make_fixtures FOLDER`, in tests.

Run it once for each format version, with that release installed, and never edit what it wrote.
"""

import json
import pickle
import re
import sys
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import fairdraw as fd

RNA = fd.Matching(
    9, [(1, 6), (2, 5), (3, 9)], name='=knot, "é"', sequence="GGAACCAAU", strand_breaks=[4]
)
OBJECTS = {
    "permutations": [fd.Permutation([2, 4, 1, 3]), fd.Permutation([4, 3, 2, 1])],
    "partitions": [fd.SetPartition([[1, 3, 4], [2, 5]]), fd.SetPartition([[1], [2, 3, 4, 5]])],
    "braids": [fd.Braid(4, [(1, 1), (2, 3), (3, 4)]), fd.Braid(4, [])],
    "matchings": [fd.Matching(6, [(1, 4), (2, 5), (3, 6)]), fd.Matching(6, [(2, 3)])],
    "rna": [RNA],
}
FAMILIES = [
    fd.Permutations(45),
    fd.Permutations(45, avoid_consecutive="123"),
    fd.Permutations(20, avoid_consecutive=["1342", "321"]),
    fd.Permutations(30, descent_set=[2, 5, 17]),
    fd.SetPartitions(45),
    fd.SetPartitions(45, regular=3),
    fd.SetPartitions(45, noncrossing=3),
    fd.SetPartitions(30, nonnesting=3, regular=2),
    fd.SetPartitions(30, noncrossing=4, nonnesting=3, regular=2),
    fd.Matchings(45),
    fd.Matchings(30, perfect=True, min_arc_length=3),
    fd.Matchings(45, noncrossing=3, min_arc_length=4),
    fd.Matchings(30, nonnesting=3, perfect=True),
    fd.Braids(30),
    fd.Braids(30, loops=False, isolated=False),
    fd.Braids(30, noncrossing=3, isolated=False),
]
# Those that format version 2 added.
LATER_FAMILIES = [
    fd.Permutations(20, avoid="231"),
    fd.Permutations(25, avoid="1234"),
    fd.Permutations(12, avoid=["1324", "2143"], avoid_consecutive="321"),
    fd.Permutations(11, avoid="2413", descent_set=[3, 6]),
    fd.Permutations(20).where(inversions=range(80, 100, 3), **{"occurrences:132": {1, 4}}),
    fd.Permutations(8).where(fixed_points=0, cycles=2),
    fd.Permutations(12, avoid="312").where(descents=5),
    fd.SetPartitions(30, noncrossing=3).where(blocks=12, singletons=range(5)),
    fd.SetPartitions(9).where(mean_arc_length=[2, 2.5]),
    fd.Matchings(20, perfect=True).where(crossing_pairs=15),
    fd.Matchings(11).where(genus=1, crossing_number=2),
    fd.Braids(20).where(loops=3),
    fd.RNAStructures(45, min_stack_length=2),
    fd.RNAStructures(45).where(arcs=12, stacks=5),
    fd.RNAStructures("GGGAGCUUAGCATCCGAUCCggc", constraint="(...x.....|...........)"),
    fd.RNAStructures("GGGAGCUUAGCAUCCGAUCC", pairs=["GC", "AG"]).where(arcs=3),
    fd.RNAStructures(20, noncrossing=3, min_stack_length=2),
    fd.RNAStructures(14, genus=1).where(arcs=4, stacks=3),
]
LAWS = [
    fd.Permutations(9).weighted(inversions=0.9, cycles=Fraction(3, 2)),
    fd.SetPartitions(12, noncrossing=3).where(blocks=range(3, 7)).weighted(singletons=2),
    fd.RNAStructures("GGGAGCUUAGCAUCCGAUCC").weighted(stacks=Fraction(1, 3)),
]


def steps(height):
    """The step function of the stored words. Pickles name it."""
    return [("U", height + 1), (0, height), *([(("D", 1), height - 1)] if height else [])]


def is_flat(height, letter):
    return letter == 0


OBSERVED = fd.Matching.from_dot_bracket("((.(...).[[.)).]].(....)", "GGAGAAACAGGACCACCAGAAAAC")
# Those that format version 3 added.
THIRD_FAMILIES = [
    fd.Words(30, steps, start=0, end=0),
    fd.Words(20, steps, start=1, statistics={"flat": is_flat}).where(flat=range(3, 6)),
    fd.Permutations(40, max_displacement=2),
    fd.Permutations(20, forbidden=[(i, i) for i in range(1, 21)] + [(3, 4)]),
    fd.Permutations(12, max_displacement=4, forbidden=[(2, 3), (7, 5)], avoid="321"),
    fd.Permutations(9, max_displacement=3, avoid_consecutive="123", cycle_lengths=[1, 3, 4]),
    fd.Permutations(25, cycle_lengths={1, 2}),
    fd.Permutations(25, cycle_lengths=range(2, 26)),
    fd.Permutations(20).where(cycles=3),
    fd.Permutations(8).where(major_index=11, records=2),
    fd.Permutations(9).where(longest_cycle=range(4), excedances=3),
    fd.Permutations(12, avoid=["2-41-3", "3-14-2"]),
    fd.SetPartitions(10, block_sizes={2, 3}),
    fd.SetPartitions(10, regular=3, block_sizes=range(1, 3)),
    fd.SetPartitions(10, noncrossing=3, block_sizes={2, 4}),
    fd.SetPartitions(10, nonnesting=3, regular=2, block_sizes=range(2, 11)),
    fd.SetPartitions(10).where(singletons=0, largest_block=range(5)),
    fd.like(OBSERVED, "parts"),
    fd.like("((...)).(....)(...)", "stack_lengths"),
    fd.like("(((....)))..(...)", ["arcs", "stacks"]),
    fd.like(OBSERVED.nested(), ["sequence", "arcs"]),
]
WORDS = [fd.Word(["U", 0, ("D", 1), None, "=a b"]), fd.Word([2.5, True, "", "é", -7])]
WORD_FILES = {f"words.{suffix}": WORDS for suffix in ("txt", "jsonl", "csv")}
WORD_FILES["words.npy"] = [fd.Word([3, -1, 0]), fd.Word([0, 0, 70_000])]

MOTZKIN = "tree = leaf | unary(tree) | binary(tree, tree)"
SUMS = 'sum = term | term "+" sum\nterm = [0-9a-c] | "(" sum ")"'
# Those that format version 4 added.
FOURTH_FAMILIES = [
    fd.Trees(30, MOTZKIN),
    fd.Trees(range(3, 20, 4), "tree = end | node(tip, tree*)"),
    fd.Trees(25, "tree = node(unordered tree*)"),
    fd.Trees(14, "tree = leaf | fork(unordered tree{2,3})", sizes={"fork": 0}),
    fd.Trees(21, MOTZKIN).where(binary=range(4, 8)),
    fd.Trees(12, MOTZKIN).where(height=5),
    fd.Trees(9, "tree = a | b | node(unordered tree+)").where(a=3),
    fd.Strings(None, "(b|a){2,9}"),
    fd.Strings(None, grammar='s = ("b" | "a"){2,9}'),
    fd.Strings(16, r"(?=.*\d.*\d)(?=.*[A-Z])[A-Za-z\d]+"),
    fd.Strings(range(2, 12, 3), re.compile(r"[a-f]+\b.?", re.IGNORECASE), alphabet="abcDEF é"),
    fd.Strings(range(9), r"[\wé-ü]+", statistics={"marked": "05aé"}).where(marked=3),
    fd.Strings(21, grammar=SUMS),
    fd.Strings(range(12), grammar=SUMS, statistics={"odd": "13579"}).where(odd={1, 3}),
    fd.Strings(15, grammar='s = w (", " w)*\nw = "one" | "on" | [x-zX-Z_]{1,3}'),
    fd.Strings(12, grammar='p = "b" p "b" | "a" p "a" | ""', unambiguous=True),
    fd.Strings(
        17,
        grammar='e = t " + " e | t\nt = f " * " t | f\nf = [0-9] | "(" e ")"',
        unambiguous=True,
    ),
    fd.Words(range(3, 12, 2), steps, start=0, end=0),
    fd.Shuffles("MISSISSIPPI RIVER"),
    fd.Shuffles("GAUUACAGGCAUCCGGAUAUAGCUA", kmers=2),
    fd.Shuffles(["stop"] * 5 + ["go"] * 9 + ["wait"] * 6, max_run=2),
    fd.Shuffles([3, "a", None, 3, ("D", 1), "a", 2.5]),
    fd.Shuffles([7, 5, 5, 9, 7, 7, 5, 9]).where(runs=6),
]
TREES = [
    fd.Tree.parse("binary(leaf, unary(a_b))"),
    fd.Tree("a b", [fd.Tree("it's"), fd.Tree("1", [fd.Tree(""), fd.Tree("=é,(x);")])]),
    fd.Tree("leaf"),
]
STRINGS = [
    "plain",
    "",
    " a, b ",
    '"ab"',
    "a\nb",
    "=1+1",
    "2 1",
    "((..))",
    "é\u200b",
    "kind,n",
    "# a",
]
TEXT_FILES = {f"trees.{suffix}": TREES for suffix in ("txt", "jsonl", "csv", "nwk")}
TEXT_FILES |= {f"strings.{suffix}": STRINGS for suffix in ("txt", "jsonl", "csv")}


def plain(member):
    """Return a member as JSON holds it."""
    if isinstance(member, str | fd.Tree):
        return str(member)
    return json.loads(json.dumps(member if member.kind == "word" else member.to_array().tolist()))


def files():
    """The name of each file, with the objects that it holds."""
    for name, objects in OBJECTS.items():
        suffixes = ["txt", "jsonl", "csv"]
        suffixes += ["npy"] * (name != "rna")
        suffixes += ["dbn", "bpseq", "ct"] * (objects[0].kind == "matching")
        yield from ((f"{name}.{suffix}", objects) for suffix in suffixes)


def values():
    """One of every public class that is compared by value."""
    return [
        *(objects[0] for objects in OBJECTS.values()),
        fd.VacillatingTableau([0, 1, 0, 2, -2, 0, -1, 0]),
        fd.BraidTableau([1, -1]),
        fd.OscillatingTableau([1, 2, 0, -2, -1]),
        *FAMILIES,
    ]


def functions():
    everything = [getattr(module, name) for module in (fd, fd.walks) for name in module.__all__]
    return [each for each in everything if callable(each)]


def figures(distribution):
    """All that a distribution says, as plain data."""
    return {
        "name": distribution.name,
        "summary": [distribution.size, distribution.mean, distribution.std],
        "quartiles": [distribution.quantile(share / 4) for share in range(5)],
        "observed": [list(seen) for seen in distribution.observed],
        "histogram": [list(each) for each in distribution.histogram()],
    }


def store(folder):
    for name, objects in [*files(), *WORD_FILES.items(), *TEXT_FILES.items()]:
        fd.write(objects, folder / name)
    ranks = {}
    for family in FAMILIES + LATER_FAMILIES + THIRD_FAMILIES + FOURTH_FAMILIES:
        chosen = [family.count() * part // 7 for part in (1, 4, 6)]
        rows = {str(rank): plain(family.unrank(rank)) for rank in chosen}
        ranks[repr(family)] = {"count": str(family.count()), "rows": rows}
    lines = (f"{json.dumps(name)}: {json.dumps(record)}" for name, record in ranks.items())
    (folder / "ranks.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    found = fd.stats(fd.Matchings(9), 50, "arcs", observed=RNA, rng=1)["arcs"]
    (folder / "distribution.json").write_text(json.dumps(figures(found)) + "\n")
    exact = fd.stats(LAWS[0], 1, "cycles", observed=range(1, 10), exact=True)["cycles"]
    (folder / "exact.json").write_text(json.dumps(figures(exact)) + "\n")
    weights = {repr(law): str(law.total_weight()) for law in LAWS}
    (folder / "weights.json").write_text(json.dumps(weights, indent=0) + "\n")
    heatmap = fd.heatmap(fd.Braids(7), 50, bins=3, rng=1)
    for suffix in ("csv", "npy"):
        fd.write(heatmap, folder / f"heatmap.{suffix}")
    pickled = {
        "later_families": LATER_FAMILIES,
        "third_families": THIRD_FAMILIES,
        "fourth_families": FOURTH_FAMILIES,
        "trees": (TREES, fd.Trees(9, MOTZKIN).weighted(unary=Fraction(1, 3))),
        "words": (WORDS, fd.heatmap(THIRD_FAMILIES[0], 50, bins=3, rng=1)),
        "laws": LAWS,
        "exact": exact,
        "heatmap": (heatmap, heatmap.chances),
        "functions": {each.__name__: each for each in functions()},
        "values": values(),
        "distribution": (found, found.observed[0], found.histogram()[0]),
        "errors": [fd.EmptyFamilyError("empty"), fd.TooLargeError("large")],
    }
    for name, value in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    # Under its own name, which is the one that the pickles of its functions must hold.
    import_module("released.make_fixtures").store(Path(sys.argv[1]))
