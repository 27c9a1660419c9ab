"""What a user would do without fairdraw, each beside the same job done with it.

The recurrences are written from the sources' formulas, in plain Python big integers.
"""

import copy
import importlib.util
import random
from collections import Counter
from functools import cache, partial
from itertools import permutations

import numpy as np

import fairdraw as fd
from fairdraw.objects.insertion import row_of_walk
from fairdraw.runtime.jit import start_compiling

from . import classical, recursive, symbolic, words
from .measure import forget_earlier_jobs, seconds


def indexword_recurrence(n, size):
    """The MathOverflow answer: alpha(length, x, y), then one letter at a time."""

    @cache
    def alpha(length, x, y):
        if length == 2:
            return 1
        return sum(alpha(length - 1, y, z) for z in range(length - 2) if not x <= y <= z)

    starts = {(x, y): alpha(n, x, y) for x in range(n) for y in range(n - 1)}
    samples = []
    for _ in range(size):
        word = list(pick(starts))
        for left in range(n - 1, 1, -1):
            x, y = word[-2:]
            word.append(pick({z: alpha(left, y, z) for z in range(left - 1) if not x <= y <= z}))
        unused = list(range(1, n + 1))
        samples.append([unused.pop(letter) for letter in word])
    return samples


def chamber_recurrence(n, k, size):
    """Qin and Reidys' Algorithm 1, with the walks counted directly in the chamber."""

    def moves(shape, change):
        yield 0, shape
        for row in range(k - 1):
            moved = (*shape[:row], shape[row] + change, *shape[row + 1 :])
            if moved[-1] >= 0 and list(moved) == sorted(moved, reverse=True):
                yield row + 1, moved

    empty = (0,) * (k - 1)
    walks = [Counter([empty])]
    for step in range(2 * n):
        walks.append(Counter())
        for shape, count in walks[-2].items():
            for _, moved in moves(shape, 1 if step % 2 else -1):
                if sum(moved) <= n - step // 2:
                    walks[-1][moved] += count
    samples = []
    for _ in range(size):
        shape, letters = empty, []
        for step in range(2 * n):
            options = moves(shape, 1 if step % 2 else -1)
            letter, shape = pick({move: walks[2 * n - step - 1][move[1]] for move in options})
            letters.append(letter)
        samples.append(row_of_walk(letters))
    return samples


def pick(weights):
    ticket = random.randrange(sum(weights.values()))
    for choice, weight in weights.items():
        if (ticket := ticket - weight) < 0:
            return choice
    raise AssertionError("the tickets outnumber the weights")


def rejected_shuffles(n, size):
    rng, found = np.random.default_rng(1), []
    while len(found) < size:
        rows = rng.permuted(np.tile(np.arange(1, n + 1), (10**4, 1)), axis=1)
        rises = np.diff(rows) > 0
        found += list(rows[~(rises[:, 1:] & rises[:, :-1]).any(axis=1)])
    return found[:size]


def rejected_partitions(n, size):
    rng, found, free = np.random.default_rng(1), [], fd.SetPartitions(n)
    while len(found) < size:
        found += [each for each in free.sample(1000, rng=rng) if each.crossing_number() < 3]
    return found[:size]


def permuta_count(n):
    from permuta import Perm, VincularPatt

    pattern = VincularPatt(Perm((0, 1, 2)), [1, 2])
    return sum(Perm(values).avoids(pattern) for values in permutations(range(n)))


def permuta_class_count(n, size):
    from permuta import Av

    return Av.from_string("1324").count(n)


def sage_partitions(n, size):
    from passagemath_combinat import SetPartitions

    return [SetPartitions(n).random_element() for _ in range(size)]


def sage_noncrossing(n, size):
    from passagemath_combinat import DyckWords

    return [DyckWords(n).random_element().to_noncrossing_partition() for _ in range(size)]


def no_123(n):
    return fd.Permutations(n, avoid_consecutive="123")


def noncrossing(n, k):
    return fd.SetPartitions(n, noncrossing=k)


# Title: (the module that it needs, their way, the family, samples or 0 for a count).
BASELINES = {
    "a cached recurrence": ("numpy", words.cached_recurrence, *words.bits(10**4), 1000),
    "automata-lib": ("automata", words.automata_lib, *words.bits(10**4), 1000),
    "automata-lib, on passwords": (
        "automata",
        recursive.automata_lib_passwords,
        fd.Strings(1000, recursive.PASSWORD),
        1000,
    ),
    "usainboltz": ("usainboltz", recursive.usainboltz_trees, fd.Trees(10**4, recursive.MOTZKIN), 1),
    "the MathOverflow recurrence": ("numpy", indexword_recurrence, no_123(80), 100),
    "Qin and Reidys' recurrence": (
        "numpy",
        lambda n, size: chamber_recurrence(n, 4, size),
        noncrossing(100, 4),
        100,
    ),
    "rejection from NumPy shuffles": ("numpy", rejected_shuffles, no_123(50), 100),
    "rejection from all partitions": ("numpy", rejected_partitions, noncrossing(25, 3), 100),
    "tilings, on a rational class": (
        "tilings",
        partial(classical.by_tilings, ["1234", "2413"], ("regular_insertion_encoding", 3)),
        fd.Permutations(300, avoid=["1234", "2413"]),
        10,
    ),
    "tilings, on a Schröder class": (
        "tilings",
        partial(classical.by_tilings, ["1342", "3142"], ("point_placements",)),
        fd.Permutations(300, avoid=["1342", "3142"]),
        10,
    ),
    "networkx": (
        "networkx",
        symbolic.networkx_trees,
        fd.Trees(10**5, symbolic.CAYLEY, names=True),
        1,
    ),
    "SageMath, on an integer partition": (
        "passagemath_flint",
        symbolic.sage_partitions,
        fd.IntegerPartitions(10**4),
        1,
    ),
    "SageMath, on a tableau": (
        "passagemath_combinat",
        symbolic.sage_tableaux,
        fd.StandardTableaux([100] * 100),
        1,
    ),
    "Permuta": ("permuta", permuta_class_count, fd.Permutations(10, avoid="1324"), 0),
    "Permuta, by a filter": ("permuta", lambda n, size: permuta_count(n), no_123(8), 0),
    "SageMath, by Dyck words": (
        "passagemath_combinat",
        sage_noncrossing,
        noncrossing(1000, 2),
        100,
    ),
    "SageMath": ("passagemath_symbolics", sage_partitions, fd.SetPartitions(100), 100),
}


def installed(title):
    return importlib.util.find_spec(BASELINES[title][0]) is not None


def compare(title):
    """Their seconds and ours, both without imports or compilation, once their answer checks."""
    _, theirs, family, size = BASELINES[title]
    answers = []

    def ours(chosen):
        return chosen.sample_array(size, rng=1) if size else chosen.count()

    start_compiling()
    theirs(5, 1)
    ours(copy.deepcopy(family))
    forget_earlier_jobs()
    their_seconds = seconds(lambda: answers.append(theirs(family.n, size)))
    our_seconds = seconds(ours, family)
    if title == "networkx":  # Outside its time, since a graph is what its users want.
        answers[0] = map(symbolic.as_tree, answers[0])
    if not (all(x in family for x in answers[0]) if size else answers[0] == family.count()):
        raise AssertionError(f"{title} gives a wrong answer")
    return their_seconds, our_seconds
