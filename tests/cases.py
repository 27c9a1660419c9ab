"""The families that every check of conformance runs on."""

from itertools import product

import brute
from brute_grammars import EXPRESSIONS, MAPPINGS, MOTZKIN, PALINDROMES, PHYLOGENIES, ROOTED, SUMS
from step_functions import PATH_STATISTICS, motzkin, no_111, paths

import fairdraw as fd

TRIALS = [
    dict(zip(("word", "ink", "side"), row, strict=True))
    for row in ("arL", "arL", "brL", "arR", "agL", "bgR", "abR")
]

# A case is a class, its options, and the largest size to check. These serve at every size.
PATTERN_SETS = [
    [],
    *([pattern] for pattern in ("1", "12", "21", "123", "132", "213", "231", "312", "321")),
    *([pattern] for pattern in ("1234", "1342", "2413", "3142", "1423", "13425", "45321")),
    ["12", "21"],
    ["132", "231"],
    ["213", "312"],
    ["123", "321"],
    ["123", "231"],
    ["2413", "3142"],
    ["321", "1342", "21354"],
    ["123", "1243"],
    ["123", "132", "231", "321"],
    ["1324", "1423", "2314", "2413", "3412"],
]
CLASSICAL_SETS = [
    *([pattern] for pattern in ("1", "21", "123", "132", "213", "231", "312", "321")),
    *([pattern] for pattern in ("1234", "4321", "12345", "1324", "2413", "25314")),
    ["2413", "3142"],
    ["123", "321"],
    ["12", "4321"],
    ["132", "4321", "1243"],
]
BOUNDS = [None, 2, 3]

CASES = [
    *((fd.Permutations, {"avoid_consecutive": patterns}, 6) for patterns in PATTERN_SETS),
    *((fd.Permutations, {"avoid": patterns}, 6) for patterns in CLASSICAL_SETS),
    (fd.Permutations, {"avoid": "1342", "avoid_consecutive": ["321", "2413"]}, 6),
    *(
        (fd.SetPartitions, {"noncrossing": k, "nonnesting": j, "regular": m}, 7)
        for k, j, m in product(BOUNDS, BOUNDS, [1, 2, 3])
    ),
    *(
        (fd.Matchings, {"noncrossing": k, "nonnesting": j, "min_arc_length": m, "perfect": p}, 8)
        for k, j, m, p in product(BOUNDS, BOUNDS, [1, 2, 4], [False, True])
    ),
    *(
        (fd.Braids, {"noncrossing": k, "loops": loops, "isolated": isolated}, 6)
        for k, loops, isolated in product(BOUNDS, [True, False], [True, False])
    ),
    *(
        (fd.RNAStructures, {"min_arc_length": m, "min_stack_length": s, **knots}, 9)
        for (m, s), knots in product(
            [(1, 1), (4, 1), (1, 2), (3, 2), (2, 3)], [{}, {"noncrossing": 3}, {"genus": 1}]
        )
        if m + s > 2 or "noncrossing" not in knots
    ),
    *((fd.Permutations, {"max_displacement": reach}, 6) for reach in (0, 1, 2)),
    *((fd.Permutations, {"cycle_lengths": sizes}, 6) for sizes in ({1, 2}, range(2, 99))),
    (fd.Permutations, {"avoid": "2-41-3"}, 6),
]

DERANGED = [(i, i) for i in range(1, 7)]
DENSE = [(i, j) for i, j in product(range(1, 8), repeat=2) if (i * j + j // 2 + i) % 7 < 3]
# Two statistics, of which the second by name can fall, make moves that differ only in the first.
SIGNED = {"ones": lambda ones, letter: letter, "slope": lambda ones, letter: -1 if ones else 2}
# Every option of every family is among these, which get conditions and weights too.
WHOLE_FAMILIES = [
    fd.Permutations(6),
    fd.Permutations(6, avoid_consecutive="123"),
    fd.Permutations(7, descent_set=[2, 5]),
    fd.Permutations(7, avoid="321"),
    fd.Permutations(6, avoid="1324"),
    fd.Permutations(7, prefix=[4, 2]),
    fd.Permutations(7, avoid_consecutive="123", prefix=[3, 6]),
    fd.Permutations(6, avoid="2-41-3", avoid_consecutive="1234"),
    fd.Permutations(6, forbidden=DERANGED),
    fd.Permutations(7, forbidden=DENSE),
    fd.Permutations(7, max_displacement=2),
    fd.Permutations(7, max_displacement=3, avoid="321", forbidden=[(2, 3)]),
    fd.Permutations(7, max_displacement=2, avoid_consecutive="132"),
    fd.Permutations(7, cycle_lengths={1, 2, 4}),
    fd.Permutations(7, cycle_lengths={1, 2}, avoid="1324"),
    fd.SetPartitions(7),
    fd.SetPartitions(7, noncrossing=3, regular=2),
    fd.SetPartitions(7, nonnesting=2),
    fd.SetPartitions(7, block_sizes={1, 2, 4}),
    fd.SetPartitions(8, noncrossing=2, block_sizes=range(2, 5)),
    fd.SetPartitions(7, noncrossing=3, block_sizes={1, 2, 3}),
    fd.Permutations(7, cycle_lengths={1, 2}),
    fd.Matchings(7, min_arc_length=2),
    fd.Matchings(8, noncrossing=3, nonnesting=3, perfect=True),
    fd.Braids(5, noncrossing=3, isolated=False),
    fd.Braids(5, loops=False),
    fd.RNAStructures(9, min_arc_length=2),
    fd.RNAStructures(9, noncrossing=3, min_arc_length=1, min_stack_length=2),
    fd.RNAStructures(8, genus=1, min_arc_length=2),
    fd.RNAStructures("GCGAUCGUC", min_arc_length=1, pairs=["GC", "AU"]),
    fd.RNAStructures(9, min_arc_length=1, constraint="<.(..).x."),
    brute.like("((()(.)))", "parts"),
    brute.like("((.)).(.)", "stack_lengths"),
    paths(7),
    fd.Words(6, motzkin, start=1, end={0, 2}, statistics={"height": lambda height, _: height}),
    fd.Words(8, no_111, start=0, end=lambda ones: ones < 2, statistics=SIGNED),
    fd.Words(range(2, 7), motzkin, start=0, end=0, statistics=PATH_STATISTICS),
    fd.SetPartitions(8, noncrossing=2, block_sizes={1, 3, 4}),
    fd.Permutations(6, avoid=["2413", "3142"]),
    fd.Shuffles("BANANAS"),
    fd.Shuffles([2, 1, 1, 3, 1, 2, 3], max_run=1),
    fd.Shuffles("aaaabbbc", max_run=3),
    fd.Shuffles("aaaabbbc", max_run={"a": 2, "b": 1}),
    fd.Shuffles(TRIALS, max_run={"ink": 1}),
    fd.Shuffles(TRIALS, max_run={"ink": 2, "side": 2}),
    fd.Shuffles("GAUAGGUA", kmers=2),
    fd.Shuffles("aabbabab", kmers=2, max_run=2),
    fd.Trees(8, MOTZKIN),
    fd.Trees(range(1, 8), EXPRESSIONS),
    fd.Trees(8, ROOTED),
    fd.Trees(8, PHYLOGENIES, sizes={"fork": 0}),
    fd.Trees(8, "t = a | b | pair(t?, a) | bag(unordered t{2,})", sizes={"b": 2, "pair": 3}),
    fd.Trees(4, ROOTED, names=True),
    fd.Trees(5, PHYLOGENIES, sizes={"fork": 0}, names=["elk", "ape", 7, "cat", "dog"]),
    fd.Trees(4, MAPPINGS, sizes={"bag": 0, "ring": 0}, names=True),
    fd.Trees(5, MAPPINGS, sizes={"bag": 0, "ring": 0}),
    fd.Trees(6, "t = a | b | set(distinct t+)"),
    fd.IntegerPartitions(12),
    fd.IntegerPartitions(20, strict=True),
    fd.IntegerPartitions(21, part_sizes={2, 3, 5, 9}),
    fd.IntegerPartitions(22, part_sizes=range(2, 14), strict=True),
    fd.StandardTableaux([4, 2, 1]),
    fd.Strings(5, r"(?=.*\d)(a|ab|b|1)+(?<!b)", alphabet="ab1", statistics={"b": "b", "x": "b1"}),
    fd.Strings(range(6), "a*(b|ab)*", alphabet="abc", statistics={"a": "a"}),
    fd.Strings(range(1, 8, 2), grammar=SUMS, alphabet="x+()", statistics={"brackets": "()"}),
    fd.Strings(6, grammar=PALINDROMES, alphabet="abc", statistics={"a": "a"}, unambiguous=True),
]

RECURSIVE_AND_SHUFFLED = [
    fd.Trees(80, MOTZKIN),
    fd.Trees(range(30), ROOTED),
    fd.Strings(30, r"(?=.*\d)\w+"),
    fd.Strings(41, grammar=SUMS),
    fd.Shuffles("GAUAGGUACCGAU" * 3, kmers=2),
    fd.Shuffles(["go", "go", "stop", "wait"] * 6, max_run=2),
]

ONE_OF_EACH_KIND = [
    fd.Permutations(7),
    fd.SetPartitions(7),
    fd.Matchings(7),
    fd.Braids(7),
    paths(7),
]
ONE_OF_EACH_KIND += [fd.Strings(7, "[a<&]+"), fd.Trees(7, "tree = leaf | node(tree+)")]
ONE_OF_EACH_KIND += [fd.IntegerPartitions(7), fd.StandardTableaux([4, 2, 1])]
