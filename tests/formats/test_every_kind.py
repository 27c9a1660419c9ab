"""Every kind reads back equal from every format that holds it, however awkward its members."""

import random
import warnings
from contextlib import suppress

import pytest

import fairdraw as fd
from fairdraw.formats.registry import formats
from fairdraw.kinds.registry import KINDS

PIECES = [
    *[
        "a",
        "A",
        "n",
        "x y",
        "_",
        "1",
        "231",
        "2 1",
        "0.5",
        "",
        " ",
        "\t",
        "é",
        "\u200b",
        "ACGU" * 4,
    ],
    *["(", ")", "()", "((..))", ".", "[", "]", "{1}", '"', "'", ",", ";", ":", "|", "#", ">", "="],
    *["kind", "kind,n", '{"kind":', "word 1", "```", "\\", "\\n", "\n"],
]


def text(rng, pieces=PIECES):
    return "".join(rng.choices(pieces, k=rng.choice([1, 1, 2, 3])))


def tree(rng, pieces, names, depth=2):
    children = [tree(rng, pieces, names, depth - 1) for _ in range(rng.randint(0, depth))]
    return fd.Tree(text(rng, pieces), children, rng.choice(names))


def members(kind, format, rng):
    n = rng.choice([1, 1, 2, 3, 12] + [0] * (format.holds is None))
    size = rng.randint(1, 3)
    if kind == "string":
        return [text(rng) for _ in range(size)]
    if kind == "tree":
        pieces = list(filter(str.isprintable, PIECES)) if format.name == "newick" else PIECES
        names = [None]
        if format.name != "newick" and rng.random() < 0.5:  # Newick shows names as labels.
            names += [0, -3, text(rng), text(rng)]
        return [tree(rng, pieces, names) for _ in range(size)]
    if kind == "word":
        letters = [-1, 0, 7] + [*PIECES, None, True, 2.5, (1, "a")] * (format.name != "npy")
        return [fd.Word(rng.choices(letters, k=n)) for _ in range(size)]
    return FAMILIES[kind](n).sample(size, rng=rng.getrandbits(32))


FAMILIES = {
    "permutation": fd.Permutations,
    "partition": fd.SetPartitions,
    "matching": fd.Matchings,
    "braid": fd.Braids,
    "integer-partition": fd.IntegerPartitions,
    "tableau": lambda n: fd.StandardTableaux(fd.IntegerPartitions(n).sample(rng=n)),
}
PAIRS = [
    (kind, format)
    for kind in KINDS
    for format in formats()
    if format.write and kind in (format.holds or KINDS)
    if not (format.name == "npy" and KINDS[kind].is_written_by_member)
]


@pytest.mark.parametrize(("kind", "format"), PAIRS, ids=lambda each: getattr(each, "name", each))
def test_every_kind_reads_back_from_every_format(kind, format, tmp_path):
    rng = random.Random(f"{kind} {format.name}")
    path, bare = tmp_path / f"file.{(*format.suffixes, 'txt')[0]}", tmp_path / "file"
    for _ in range(300 if kind in ("string", "tree", "word") else 30):
        fd.write(written := members(kind, format, rng), path)
        bare.write_bytes(path.read_bytes())
        with warnings.catch_warnings(action="error"):
            assert repr(fd.read(path, kind=kind)) == repr(written)
            assert fd.read(bare, format.name, kind=kind) == written
            if format.name != "text" or kind not in ("string", "tree"):
                assert fd.read(path) == written
        # A plain line of a string may be the very text of another object.
        if format.name != "text" or kind != "string":
            with suppress(ValueError), warnings.catch_warnings(record=True) as guesses:
                warnings.simplefilter("always")
                assert fd.read(bare) == written or guesses, bare.read_text()
