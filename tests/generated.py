"""Seeded random grammars, patterns, sizes and conditions, for tests against brute force."""

import re

import brute
from brute_grammars import WORDS

import fairdraw as fd
from fairdraw.families.law import kind_of

REPEATS = ["", "", "", "?", "*", "+", "{2}", "{3}", "{1,2}", "{0,2}", "{2,}"]


def sizes(rng, top):
    """Return one size, or a range of them that may have a step."""
    if rng.random() < 0.4:
        return rng.randint(top - 1, top)
    return range(rng.randrange(top - 1), top + 1, rng.choice([1, 1, 2, 3]))


def tree_grammar(rng):
    """Return rules for trees, with the sizes of their labels. They may be ill-founded."""
    rules = ["t", "u", "v"][: rng.randint(1, 3)]
    lines, labels = [], set()
    for rule in rules:
        leaves = rng.sample(["a", "b", "c"], rng.randint(1, 2))
        inner = rng.sample(
            ["bag", "fork", "ring", "set", "one", "two"], rng.randint(rule == "t", 2)
        )
        labels.update(leaves, inner)
        lines.append(f"{rule} = " + " | ".join(leaves + [_node(rng, x, rules) for x in inner]))
    return "\n".join(lines), {label: rng.choice([0, 1, 1, 1, 2]) for label in sorted(labels)}


def _node(rng, label, rules):
    if label in WORDS:
        return f"{label}({WORDS[label]} {rng.choice(rules)}{rng.choice(REPEATS[3:])})"
    children = [rng.choice(rules) + rng.choice(REPEATS)]
    if label == "two":
        children.insert(rng.randrange(2), rng.choice(rules))
    return f"{label}({', '.join(children)})"


def trees(rng, most_members=400):
    """Return a small family of trees, from the first grammar that is well founded."""
    while True:
        grammar, label_sizes = tree_grammar(rng)
        n = sizes(rng, rng.randint(3, 5))
        top = n if isinstance(n, int) else n[-1]
        has_names = rng.random() < 0.4
        if has_names:
            n, top = (min(top, 4),) * 2
            label_sizes = {label: min(1, size) for label, size in label_sizes.items()}
        try:
            family = fd.Trees(n, grammar, sizes=label_sizes, names=has_names)
        except ValueError:
            continue
        # Brute force builds every rule's smaller trees too.
        lines = grammar.replace("distinct", "unordered").replace("cyclic ", "").splitlines()
        starts = ("\n".join(lines[i:] + lines[:i]) for i in range(len(lines)))
        totals = (fd.Trees(range(top + 1), each, sizes=label_sizes).count() for each in starts)
        if all(total <= most_members for total in totals) and 2 < family.count() <= most_members:
            return family


def string_grammar(rng):
    """Return rules for strings over x, y and +. They may be ill-founded or ambiguous."""
    rules = ["s", "t", "u"][: rng.randint(1, 3)]
    is_recursive = rng.random() < 0.6
    lines = []
    for place, rule in enumerate(rules):
        names = rules if is_recursive else rules[place + 1 :]
        parts = ['"x"', '"y"', '"+"', '"xy"', '"+x"', '"+y"', '""', "[xy]", "[^x]", *names * 2]
        alternatives = (_sequence(rng, parts, 1) for _ in range(rng.randint(1, 3)))
        lines.append(f"{rule} = {' | '.join(alternatives)}")
    return "\n".join(lines)


def _sequence(rng, parts, depth):
    items = []
    for _ in range(rng.randint(1, 3)):
        part = rng.choice(parts)
        if depth and rng.random() < 0.15:
            part = f"({_sequence(rng, parts, 0)} | {_sequence(rng, parts, 0)})"
        items.append(part + (rng.choice(REPEATS) if rng.random() < 0.4 else ""))
    return " ".join(items)


ALPHABETS = ["\n 1Aab", "aé_ É-", "ab٣ß\tK"]
FLAGS = [0, 0, re.IGNORECASE, re.DOTALL, re.MULTILINE, re.ASCII, re.ASCII | re.IGNORECASE]
ATOMS = ["a", "b", "A", "é", "k", ".", r"\d", r"\w", r"\W", r"\s", "[ab]", "[^a]", "[1-a]", r"\n"]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\b", "(?<=a)", "(?<!b)", r"(?<=\w.)"]
MARKS = ["*", "+", "?", "*?", "{2}", "{1,2}", "{2,}", "{,2}"]


def pattern(rng, depth):
    if not depth:
        return rng.choice(ATOMS if rng.random() < 0.75 else ANCHORS)
    one, other = (pattern(rng, rng.randrange(depth)) for _ in range(2))
    forms = [one + other] * 3 + [f"({one}|{other})", f"(?:{one}){rng.choice(MARKS)}{other}"] * 2
    forms += [f"(?={one}){other}", f"(?!{one}){other}", f"(?i:{one})", f"{one}.*{other}"]
    return rng.choice([*forms, f"(?a:{one}){other}", rf".{one}\b{other}.?"])


def condition(rng, values):
    """Return a number, a range that may have a step, or a set with gaps, near some values."""
    near = range(min(values) - 1, max(values) + 2)
    match rng.randrange(4):
        case 0:
            return rng.choice(values)
        case 1:
            return range(rng.choice(near), near.stop - rng.randrange(2), rng.randint(1, 3))
    return {rng.choice(values), *rng.sample(near, rng.randint(1, 3))}


def conditions(rng, family):
    """Return conditions on two or three statistics, of which two often determine each other."""
    measured = [brute.statistics(family, x) for x in brute.members(family)]
    names = [name for name in measured[0] if name != "mean_arc_length"]
    names = [name for name in names if name in kind_of(family).statistics]
    first = rng.choice(names)
    linked = [
        name
        for name in names
        if name != first and len({(m[first], m[name]) for m in measured}) == _values(measured, name)
    ]
    chosen = [first, *rng.sample(linked, min(1, len(linked))), rng.choice(names)]
    rng.shuffle(chosen)
    return {name: condition(rng, [each[name] for each in measured]) for name in chosen}


def _values(measured, name):
    return len({each[name] for each in measured})
