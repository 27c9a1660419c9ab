"""Store what the installed release writes: `python make_fixtures.py FOLDER`.

Run it once for each format version, with that release installed, and never edit what it wrote.
"""

import json
import pickle
import sys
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
    for name, objects in files():
        fd.write(objects, folder / name)
    ranks = {}
    for family in FAMILIES:
        chosen = [family.count() * part // 7 for part in (1, 4, 6)]
        rows = {str(rank): family.unrank(rank).to_array().tolist() for rank in chosen}
        ranks[repr(family)] = {"count": str(family.count()), "rows": rows}
    lines = (f"{json.dumps(name)}: {json.dumps(record)}" for name, record in ranks.items())
    (folder / "ranks.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    found = fd.stats(fd.Matchings(9), 50, "arcs", observed=RNA, rng=1)["arcs"]
    (folder / "distribution.json").write_text(json.dumps(figures(found)) + "\n")
    pickled = {
        "values": values(),
        "distribution": (found, found.observed[0], found.histogram()[0]),
        "errors": [fd.EmptyFamilyError("empty"), fd.TooLargeError("large")],
    }
    for name, value in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    store(Path(sys.argv[1]))
