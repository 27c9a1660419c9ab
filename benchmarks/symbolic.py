"""The jobs with names, integer partitions and tableaux, and what peers do for them."""

import math

import fairdraw as fd
from fairdraw.objects.tree import from_preorder

from .recursive import job
from .targets import MILLION

CAYLEY = "tree = node(unordered tree*)"
PHYLOGENIES = "tree = leaf | fork(unordered tree{2})"
MAPPINGS = f"mapping = parts(unordered cycle*)\ncycle = ring(cyclic tree+)\n{CAYLEY}"

JOBS = [
    job("names: a rooted tree of 10^6", 300, fd.Trees(MILLION, CAYLEY, names=True), 1),
    job(
        "names: 1000 phylogenies on 200 taxa",
        20,
        fd.Trees(200, PHYLOGENIES, sizes={"fork": 0}, names=True),
        1000,
    ),
    job(
        "names: a mapping of 10^5",
        30,
        fd.Trees(10**5, MAPPINGS, sizes={"parts": 0, "ring": 0}, names=True),
        1,
    ),
    job("Young: a partition of 10^6", 10, fd.IntegerPartitions(MILLION), 1),
    job("Young: a strict partition of 10^6", 100, fd.IntegerPartitions(MILLION, strict=True), 1),
    job("Young: the number of partitions of 10^8", 5, fd.IntegerPartitions(10**8), count=True),
    job("Young: a tableau of 1000 by 1000", 100, fd.StandardTableaux([1000] * 1000), 1),
]


def networkx_trees(n, size):
    import networkx

    return [networkx.random_labeled_rooted_tree(n) for _ in range(size)]


def as_tree(graph):
    import networkx

    root = graph.graph["root"]
    names = list(networkx.dfs_preorder_nodes(graph, root))
    degrees = [graph.degree[name] - (name != root) for name in names]
    return from_preorder(["node"] * len(names), degrees, [name + 1 for name in names])


def sage_partitions(n, size):
    from passagemath_combinat import Partitions

    return [list(map(int, Partitions(n).random_element())) for _ in range(size)]


def sage_tableaux(n, size):
    from passagemath_combinat import StandardTableaux

    side = math.isqrt(n)
    return [list(StandardTableaux([side] * side).random_element()) for _ in range(size)]
