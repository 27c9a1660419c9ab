"""The members of grammars by brute force, with no code or parser in common with fairdraw.

A tree is a tuple of its label and its children. Unordered children are sorted, and cyclic ones
are in their least rotation. A name follows its label, after a colon.
"""

import operator
import re
from functools import cache
from itertools import permutations, product

MOTZKIN = "tree = leaf | unary(tree) | binary(tree, tree)"
BINARY = "tree = leaf | node(tree, tree)"
PLANE = "tree = node(tree*)"
ROOTED = "tree = bag(unordered tree*)"
PHYLOGENIES = "tree = leaf | fork(unordered tree{2})"
EXPRESSIONS = """
    number = x | one | add(number, number) | when(test, number, number)
    test = less(number, number) | not(test)
"""
SUMS = 'sum = term | term "+" sum\nterm = "x" | "(" sum ")"'
PALINDROMES = 'p = "a" p "a" | "b" p "b" | "c" p "c" | ""'
USES_OF_RULES = {
    SUMS: lambda x: dict.fromkeys(["sum", "term"], x.count("x") + x.count("(")),
    PALINDROMES: lambda x: {"p": len(x) // 2 + 1},
}
AMBIGUOUS = 'sum = "x" | sum "+" sum | "-" sum'
MAPPINGS = (
    "mapping = bag(unordered cycle*)\ncycle = ring(cyclic tree+)\ntree = fork(unordered tree*)"
)
# The labels to which the tests give children with a symmetry.
WORDS = {"bag": "unordered", "fork": "unordered", "ring": "cyclic", "set": "distinct"}


def rules_of(text):
    return dict(line.strip().split(" = ") for line in text.strip().splitlines())


def labels_of(text):
    return sorted(set(re.findall(r"[a-z]+", text)) - {*rules_of(text), *WORDS.values()})


def node(label, children):
    word, children = WORDS.get(label.partition(":")[0]), tuple(children)
    if word == "cyclic":
        children = min((children[i:] + children[:i] for i in range(len(children))), default=())
    elif word:
        children = sorted(children)
    return (label, *children)


def nested(tree):
    label = tree.label if tree.name is None else f"{tree.label}:{tree.name}"
    return node(label, map(nested, tree.children))


def text_of(tree):
    return tree[0] + (f"({', '.join(map(text_of, tree[1:]))})" if tree[1:] else "")


def labels_in(tree):
    return [tree[0].partition(":")[0], *(label for child in tree[1:] for label in labels_in(child))]


def height(tree):
    return max((1 + height(child) for child in tree[1:]), default=0)


def _forests(child, trees, room):
    """Yield each run of children that one child of a rule stands for, with its size."""
    word, name, mark = re.fullmatch(r"(?:(\w+) )?(\w+)(.*)", child.strip()).groups()
    may_follow = {"unordered": operator.ge, "distinct": operator.gt}.get(word, lambda a, b: True)
    offered, level = trees(name), {(): 0}
    for copies in range(room + 4):
        if re.fullmatch(f"x{mark}", "x" * copies):
            yield from level.items()
        level = {
            (*forest, tree): size + more
            for forest, size in level.items()
            for tree, more in offered.items()
            if size + more <= room and (not forest or may_follow(tree, forest[-1]))
        }
        if not mark and copies:
            return


@cache
def trees_up_to(n, text, sizes=()):
    """Map each tree of the first rule whose size is at most n to its size."""
    rules, size_of = rules_of(text), dict.fromkeys(labels_of(text), 1) | dict(sizes)
    found, before = {name: {} for name in rules}, None

    def trees(name):
        return found[name] if name in rules else {(name,): size_of[name]}

    while found != before:
        before = {name: dict(each) for name, each in found.items()}
        for name, body in rules.items():
            for label, _, children in (each.partition("(") for each in body.split(" | ")):
                grown = dict(trees(label))
                for child in children[:-1].split(", ") if children else ():
                    forests = list(_forests(child, trees, n))
                    grown = {
                        (*tree, *forest): size + more
                        for (tree, size), (forest, more) in product(grown.items(), forests)
                        if size + more <= n
                    }
                fitting = ((tree, size) for tree, size in grown.items() if size <= n)
                found[name] |= {node(tree[0], tree[1:]): size for tree, size in fitting}
    return found[next(iter(rules))]


@cache
def named_trees(names, text, sizes=()):
    """Deal the names to the nodes of size 1 in every way."""

    def named(tree, left):
        label = f"{tree[0]}:{next(left)}" if dict(sizes).get(tree[0], 1) else tree[0]
        return node(label, [named(child, left) for child in tree[1:]])

    shapes = trees_up_to(len(names), text.replace("distinct", "unordered"), sizes)
    return {
        named(shape, iter(order)): size
        for shape, size in shapes.items()
        if size == len(names)
        for order in permutations(names)
    }


@cache
def strings_up_to(n, text, alphabet):
    """Read each rule as a regular expression, in which a name stands for its strings so far."""
    everything = ["".join(each) for size in range(n + 1) for each in product(alphabet, repeat=size)]
    rules = rules_of(text)
    found, before = {name: [] for name in rules}, None

    def translated(token):
        if token[0][0] == '"':
            return f"(?:{re.escape(token[0][1:-1])})"
        if token[0] in rules:
            return f"(?:{'|'.join(['(?!)', *map(re.escape, found[token[0]])])})"
        return token[0].strip()

    while found != before:
        before = dict(found)
        for name, body in rules.items():
            pattern = re.compile(re.sub(r'"[^"]*"|\[[^]]*\]|[a-z]+| ', translated, body))
            found[name] = list(filter(pattern.fullmatch, everything))
    return found[next(iter(rules))]
