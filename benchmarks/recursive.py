"""Shuffles, trees and strings, and the other tools that draw them."""

import random
import string

import fairdraw as fd

from .rna import sequence
from .targets import Job

MOTZKIN = "tree = leaf | unary(tree) | binary(tree, tree)"
ROOTED = "tree = node(unordered tree*)"
SUMS = 'sum = term | term "+" sum\nterm = "x" | "(" sum ")"'
PASSWORD = r"(?=.*\d)(?=.*[A-Z])(?=.*[a-z])[A-Za-z\d]+"


def job(title, target, family, size=0, **work):
    return Job(title, target, [family], size, loads_at_full_size=True, **work)


def apart(letters, copies):
    return fd.Shuffles(list(range(letters)) * copies, max_run=1)


def stroop(copies):
    trials = [{"colour": colour, "congruent": flag} for colour in "rgb" for flag in "yn"]
    return fd.Shuffles(trials * copies, max_run={"colour": 1, "congruent": 4})


def words(n):
    return fd.Shuffles([{"word": i, "category": i % 4} for i in range(n)], max_run={"category": 1})


JOBS = [
    job("shuffles: 1000 dinucleotide, n = 1000", 5, fd.Shuffles(sequence(1000), kmers=2), 1000),
    job("shuffles: one dinucleotide, n = 10^6", 15, fd.Shuffles(sequence(10**6), kmers=2), 1),
    job("shuffles: one rank, n = 1000", 50, fd.Shuffles(sequence(1000)), member=sequence(1000)),
    job("shuffles: a deck with no equal neighbours, 1000 samples", 10, apart(13, 4), 1000),
    job("shuffles: ten letters of 100 copies, the count", 50, apart(10, 100), count=True),
    job("shuffles: six letters of 30 copies, 100 samples", 300, apart(6, 30), 100),
    job("shuffles: 100 of 120 trials with limits on two columns", 100, stroop(20), 100),
    job("shuffles: 100 of 400 words with a limit on their category", 100, words(400), 100),
    job(
        "distinct: all permutations of 9",
        None,
        fd.Permutations(9),
        362_880,
        options={"replace": False},
    ),
    job("trees: one of Motzkin, n = 10^4", 3, fd.Trees(10**4, MOTZKIN), 1),
    job("trees: one of Motzkin, n = 10^6", 300, fd.Trees(10**6, MOTZKIN), 1),
    job("trees: 1000 of Motzkin, n = 1000", 10, fd.Trees(1000, MOTZKIN), 1000),
    job("trees: one unrank, n = 1000", 10, fd.Trees(1000, MOTZKIN), rank=2**1500),
    job("trees: 100 with 500 unary of 1001", 50, fd.Trees(1001, MOTZKIN).where(unary=500), 100),
    job("trees: one unordered, n = 10^5", 30, fd.Trees(10**5, ROOTED), 1),
    job("strings: 1000 with three lookaheads, n = 1000", 25, fd.Strings(1000, PASSWORD), 1000),
    job("strings: 1000 sums, n = 201", 15, fd.Strings(201, grammar=SUMS), 1000),
    job("RNA: a sequence of 100, by bulges", 300, fd.RNAStructures(sequence(100)), by="bulges"),
]


def usainboltz_trees(n, size):
    """Boltzmann sampling at the singularity, with rejection of every other size."""
    from usainboltz import Atom, Generator, Grammar, RuleName
    from usainboltz.generator import rng_seed, union_builder

    node, tree = Atom(), RuleName("tree")
    grammar = Grammar({tree: node + node * tree + node * tree * tree})
    generator = Generator(grammar, tree, singular=True)
    labels = ["leaf", "unary", "binary"]
    builders = [lambda _: "leaf"]
    builders += [
        lambda parts, label=label: f"{label}({', '.join(parts[1:])})" for label in labels[1:]
    ]
    generator.set_builder(tree, union_builder(*builders))
    rng_seed(1)
    return [generator.sample((n, n)).obj for _ in range(size)]


def automata_lib_passwords(n, size):
    """It has no lookahead, so it is given the automaton, whose state is the classes seen."""
    from automata.fa.dfa import DFA

    classes = string.digits, string.ascii_uppercase, string.ascii_lowercase
    moves = {
        seen: {letter: seen | 1 << bit for bit, each in enumerate(classes) for letter in each}
        for seen in range(8)
    }
    words = DFA(
        states=set(moves),
        input_symbols=set(moves[0]),
        transitions=moves,
        initial_state=0,
        final_states={7},
    )
    return [words.random_word(n, seed=random.getrandbits(64)) for _ in range(size)]
