"""Every family by brute force, written from the definitions and sharing no code with fairdraw.

A permutation is a tuple of values, a diagram a sorted tuple of arcs, and a word a tuple of letters.
A string is itself, and a tree is as in `brute_grammars`.
"""

import re
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, count, groupby, pairwise, permutations, product
from math import prod

import brute_grammars

import fairdraw as fd
from fairdraw.families.law import kind_of


def contains(values, pattern):
    digits = [int(digit) for digit in (pattern.split() if " " in pattern else pattern)]
    windows = (values[i : i + len(digits)] for i in range(len(values) - len(digits) + 1))
    return any([sorted(window).index(v) + 1 for v in window] == digits for window in windows)


def contains_classically(values, pattern):
    if "-" in pattern:
        return occurrences(values, pattern) > 0
    length = len(pattern.split() if " " in pattern else pattern)
    return any(contains(chosen, pattern) for chosen in combinations(values, length))


def occurrences(values, pattern):
    letters = pattern.replace("-", "")
    glued = [
        len(pattern[:i].replace("-", ""))
        for i in range(1, len(pattern))
        if "-" not in pattern[i - 1 : i + 1]
    ]
    return sum(
        all(places[i] == places[i - 1] + 1 for i in glued * ("-" in pattern))
        and all(
            (values[a] < values[b]) == (x < y)
            for (a, x), (b, y) in combinations(zip(places, letters, strict=True), 2)
        )
        for places in combinations(range(len(values)), len(letters))
    )


def cycle_lengths(values):
    def cycle(point):
        found = {point}
        while (point := values[point - 1]) not in found:
            found.add(point)
        return frozenset(found)

    return [len(each) for each in set(map(cycle, values))]


def descents(values):
    return {i for i in range(1, len(values)) if values[i - 1] > values[i]}


def is_crossing(arcs, touching=False):
    ordered = all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(arcs))
    return ordered and (len(arcs) == 1 or arcs[-1][0] < arcs[0][1] + touching)


def is_nesting(arcs):
    return all(a[0] < b[0] and b[1] < a[1] for a, b in pairwise(arcs))


def largest(arcs, test):
    sizes = range(1, len(arcs) + 1)
    return max((k for k in sizes if any(map(test, combinations(arcs, k)))), default=0)


@cache
def crossing_number(arcs, touching=False):
    return largest(arcs, lambda chosen: is_crossing(chosen, touching))


@cache
def nesting_number(arcs):
    return largest(arcs, is_nesting)


@cache
def all_partitions(n):
    found = [[]]
    for point in range(1, n + 1):
        found = [
            [*blocks[:i], [*[*blocks, []][i], point], *blocks[i + 1 :]]
            for blocks in found
            for i in range(len(blocks) + 1)
        ]
    return [tuple(sorted(arc for b in blocks for arc in pairwise(b))) for blocks in found]


@cache
def all_matchings(n):
    def on(points):
        if not points:
            return [()]
        first, *rest = points
        paired = [((first, j), *arcs) for j in rest for arcs in on([p for p in rest if p != j])]
        return on(rest) + paired

    return on(list(range(1, n + 1)))


@cache
def all_braids(n):
    found = [()]
    for i in range(1, n + 1):
        found += [
            (*arcs, (i, j))
            for arcs in found
            for j in range(i, n + 1)
            if all(end != j for _, end in arcs)
        ]
    return found


def cycles(successor):
    found, unseen = 0, set(successor)
    while unseen:
        found, point = found + 1, min(unseen)
        while point in unseen:
            unseen.remove(point)
            point = successor[point]
    return found


@cache
def permutation_statistics(p):
    n = len(p)
    rising = (c for k in range(n + 1) for c in combinations(p, k) if list(c) == sorted(c))
    return {
        "descents": len(descents(p)),
        "peaks": sum(p[i - 1] < p[i] > p[i + 1] for i in range(1, n - 1)),
        "inversions": sum(a > b for a, b in combinations(p, 2)),
        "fixed_points": sum(i == value for i, value in enumerate(p, 1)),
        "cycles": cycles(dict(enumerate(p, 1))),
        "longest_increasing": max(map(len, rising)),
    }


def genus(arcs):
    """Half the rank, modulo 2, of the matrix that says which arcs cross."""
    basis = []
    for a in arcs:
        line = sum(1 << i for i, b in enumerate(arcs) if a != b and is_crossing(sorted((a, b))))
        for other in basis:
            line = min(line, line ^ other)
        basis += [line] * bool(line)
    return len(basis) // 2


@cache
def diagram_statistics(kind, n, arcs):
    braid, blocks = kind is fd.Braids, [{point} for point in range(1, n + 1)]
    for arc in arcs:
        joined = [block for block in blocks if block & set(arc)]
        blocks = [block for block in blocks if block not in joined] + [set().union(*joined)]
    lengths, covered = [j - i for i, j in arcs] or [0], {point for arc in arcs for point in arc}
    found = {
        "blocks": len(blocks),
        "singletons": n - len(covered),
        "arcs": len(arcs),
        "largest_block": max(map(len, blocks), default=0),
        "mean_arc_length": sum(lengths) / len(lengths),
        "shortest_arc": min(lengths),
        "longest_arc": max(lengths),
        "crossing_pairs": sum(is_crossing(pair, braid) for pair in combinations(arcs, 2)),
        "nesting_pairs": sum(map(is_nesting, combinations(arcs, 2))),
        "crossing_number": crossing_number(arcs, braid),
        "nesting_number": nesting_number(arcs),
        "stacks": sum((i + 1, j - 1) not in arcs for i, j in arcs),
    }
    if braid:
        found["loops"] = sum(i == j for i, j in arcs)
    elif kind is not fd.SetPartitions:
        found["hairpins"] = sum(covered.isdisjoint(range(i + 1, j)) for i, j in arcs)
        found["lonely_pairs"] = sum(
            {(i + 1, j - 1), (i - 1, j + 1)}.isdisjoint(arcs) for i, j in arcs
        )
        found["genus"] = genus(arcs)
    return found


def block_sizes(n, arcs):
    following = {i: j for i, j in arcs if i < j}

    def size_from(point):
        return 1 + size_from(following[point]) if point in following else 1

    return [size_from(point) for point in range(1, n + 1) if point not in following.values()]


def states_along(family, word):
    """Return the state before each letter and the last one, or None if a letter is not offered."""
    states = [family.start]
    for letter in word:
        if letter not in (offered := dict(family.moves(states[-1]))):
            return None
        states.append(offered[letter])
    return states


def runs(x):
    return [len(list(run)) for _, run in groupby(x)]


def has_short_runs(family, x):
    if not isinstance(bounds := family.max_run, dict):
        return max(runs(x), default=0) <= (bounds or family.n)
    if family.columns is None:
        return all(len(list(run)) <= bounds.get(item, family.n) for item, run in groupby(x))
    columns = dict(zip(family.columns, zip(*x, strict=True), strict=True))
    return all(max(runs(columns[name])) <= longest for name, longest in bounds.items())


def windows(x, k):
    return Counter(tuple(x[i : i + k]) for i in range(len(x) - k + 1))


def sizes(family):
    return family.n if isinstance(family.n, range) else [family.n]


def integer_partitions(n, largest):
    if not n:
        return [()]
    firsts = range(min(n, largest), 0, -1)
    return [(first, *rest) for first in firsts for rest in integer_partitions(n - first, first)]


@cache
def tableaux(shape):
    """As the row of each entry, in last-letter order."""
    words = set(permutations([row for row, length in enumerate(shape, 1) for _ in range(length)]))
    standard = (
        word
        for word in words
        if all(
            word[:i].count(row - 1) > word[:i].count(row) for i, row in enumerate(word) if row > 1
        )
    )
    return [
        tuple(
            tuple(i for i, its in enumerate(word, 1) if its == row + 1) for row in range(len(shape))
        )
        for word in sorted(standard, key=lambda word: word[::-1])
    ]


def rows_of_entries(tableau):
    row_of = {entry: number for number, row in enumerate(tableau, 1) for entry in row}
    return tuple(row_of[entry] for entry in sorted(row_of))


def trees_with_sizes(family, n):
    if family.names is not False:
        names = tuple(range(1, n + 1)) if family.names is True else family.names
        sizes = tuple((family.sizes or {}).items())
        return brute_grammars.named_trees(names, family.grammar, sizes)
    return brute_grammars.trees_up_to(n, family.grammar, tuple((family.sizes or {}).items()))


@cache
def statistics(family, x):
    """Return every statistic that has a name of its own."""
    family = unconditioned(family)
    if isinstance(family, fd.Trees):
        labels, names = brute_grammars.labels_in(x), brute_grammars.labels_of(family.grammar)
        return {name: labels.count(name) for name in names} | {"height": brute_grammars.height(x)}
    if isinstance(family, fd.IntegerPartitions):
        return {"parts": len(x), "largest_part": max(x, default=0)}
    if isinstance(family, fd.StandardTableaux):
        falls = descents([-row for row in rows_of_entries(x)])
        return {"descents": len(falls), "major_index": sum(falls)}
    of_runs = {"runs": len(runs(x)), "longest_run": max(runs(x), default=0)}
    if isinstance(family, fd.Strings):
        own = family.statistics or {}
        if family.grammar in brute_grammars.USES_OF_RULES:
            of_runs |= brute_grammars.USES_OF_RULES[family.grammar](x)
        return of_runs | {name: sum(map(x.count, each)) for name, each in own.items()}
    if isinstance(family, fd.Shuffles):
        return of_runs
    if isinstance(family, fd.Words):
        states = states_along(family, x)
        own = family.statistics or {}
        return of_runs | {name: sum(map(f, states, x)) for name, f in own.items()}
    if isinstance(family, fd.Permutations):
        return permutation_statistics(x) | {
            "major_index": sum(descents(x)),
            "excedances": sum(value > i for i, value in enumerate(x, 1)),
            "records": sum(value == max(x[:i]) for i, value in enumerate(x, 1)),
            "longest_cycle": max(cycle_lengths(x), default=0),
        }
    found = diagram_statistics(type(family), family.n, x)
    found = found | {"smallest_block": min(block_sizes(family.n, x), default=0)}
    return found | loops_and_knots(fd.Matching(family.n, x)) if "genus" in found else found


def statistic(family, x, name):
    if name.startswith("occurrences:"):
        pattern = name.removeprefix("occurrences:")
        if "-" in pattern:
            return occurrences(x, pattern)
        return sum(contains(x[i : i + len(pattern)], pattern) for i in range(len(x)))
    return statistics(family, x)[name]


OBSERVED = {}


def like(text, keep):
    """Return `fd.like` of an RNA with a strict trait, noted so that this module knows it."""
    OBSERVED[family := fd.like(text, keep)] = fd.Matching.from_dot_bracket(text), keep
    return family


def is_like(observed, keep, arcs):
    x = fd.Matching(observed.n, arcs)
    if len(arcs) != len(observed.arcs):
        return False
    if keep == "parts":
        return parts(x) == parts(observed)
    return (
        lengths(x) == lengths(observed)
        and min(j - i for i, j in arcs) >= min(4, *(j - i for i, j in observed.arcs))
        and crossing_number(arcs) <= crossing_number(observed.arcs)
    )


CONDITIONED = {}


def where(family, **conditions):
    """`family.where`, noted so that this module knows what it means."""
    conditioned = family.where(**conditions)
    if conditions:
        CONDITIONED[conditioned] = family, conditions
    return conditioned


def unconditioned(family):
    return CONDITIONED.get(family, [family])[0]


def weight(family, x, weights):
    return prod(Fraction(w) ** statistic(family, x, name) for name, w in weights.items())


def universe(family):
    """All objects of the family's kind and size."""
    family = unconditioned(family)
    if isinstance(family, fd.Permutations):
        return list(permutations(range(1, family.n + 1)))
    if isinstance(family, fd.Words):
        return [x for n in sizes(family) for x in product(family.letters, repeat=n)]
    if isinstance(family, fd.Strings):
        return ["".join(x) for n in sizes(family) for x in product(family.letters, repeat=n)]
    if isinstance(family, fd.Shuffles):
        orders = sorted(set(permutations(family.items)))
        return list(map("".join, orders)) if isinstance(family.items, str) else orders
    if isinstance(family, fd.Trees):
        return list(trees_with_sizes(family, max(sizes(family))))
    if isinstance(family, fd.IntegerPartitions):
        return integer_partitions(family.n, family.n)
    if isinstance(family, fd.StandardTableaux):
        shapes = integer_partitions(family.n, family.n)
        return [x for shape in shapes for x in tableaux(shape)]
    kinds = {fd.SetPartitions: all_partitions, fd.Braids: all_braids}
    return kinds.get(type(family), all_matchings)(family.n)


def stack_lengths(arcs):
    outermost = [(i, j) for i, j in arcs if (i - 1, j + 1) not in arcs]
    return [next(k for k in count() if (i + k, j - k) not in arcs) for i, j in outermost]


def lengths(x):
    ends = dict(x.arcs)
    outermost = [(i, j) for i, j in x.arcs if ends.get(i - 1) != j + 1]
    return sorted(next(d for d in range(x.n) if ends.get(i + d) != j - d) for i, j in outermost)


def parts(x):
    """The outer loop and the inner ones, as text with the partner of each crossed end."""
    crossed = {
        a for a in x.arcs for b in x.arcs if a[0] < b[0] < a[1] < b[1] or b[0] < a[0] < b[1] < a[1]
    }
    plain, partners = dict(set(x.arcs) - crossed), {p: q for a in crossed for p, q in (a, a[::-1])}

    def loop(first, stop):
        points = []
        while first < stop:
            points.append(first)
            first = plain.get(first, first) + 1
        return [
            points.index(partners[p]) if p in partners else "S" if p in plain else "."
            for p in points
        ]

    inner = Counter(str(loop(i + 1, j)) for i, j in plain.items() if plain.get(i + 1) != j - 1)
    return loop(1, x.n + 1), inner, lengths(fd.Matching(x.n, plain.items()))


def fits_letters(family, arcs):
    bases = (family.sequence or "").upper().replace("T", "U")
    if bases and any({bases[i - 1], bases[j - 1]} not in map(set, family.pairs) for i, j in arcs):
        return False
    paired, opened = {point for arc in arcs for point in arc}, []
    for point, mark in enumerate(family.constraint or "", 1):
        opened += [point] * (mark == "(")
        if mark == ")" and (opened.pop(), point) not in arcs:
            return False
        if mark in "<>" and point in (arc[mark == "<"] for arc in arcs):
            return False
        if mark in "x|" and (point in paired) != (mark == "|"):
            return False
    return True


def is_rna_structure(family, arcs):
    bound = family.noncrossing or (2 if family.genus is None else None)
    return (
        all(j - i >= family.min_arc_length for i, j in arcs)
        and all(length >= family.min_stack_length for length in stack_lengths(arcs))
        and fits_letters(family, arcs)
        and (family.genus is None or genus(arcs) == family.genus)
        and (bound is None or crossing_number(arcs) < bound)
    )


def belongs(family, x):
    if family in CONDITIONED:
        family, conditions = CONDITIONED[family]
        allowed = {s: v if isinstance(v, range | set) else [v] for s, v in conditions.items()}
        return belongs(family, x) and all(statistic(family, x, s) in allowed[s] for s in allowed)
    if family in OBSERVED:
        return is_like(*OBSERVED[family], x)
    if isinstance(family, fd.IntegerPartitions):
        has_its_sizes = family.part_sizes is None or all(part in family.part_sizes for part in x)
        return has_its_sizes and (not family.strict or len(set(x)) == len(x))
    if isinstance(family, fd.StandardTableaux):
        return tuple(map(len, x)) == family.shape
    if isinstance(family, fd.Trees):
        return trees_with_sizes(family, max(sizes(family))).get(x) in sizes(family)
    if isinstance(family, fd.Strings):
        if family.grammar:
            n = max(sizes(family))
            return x in brute_grammars.strings_up_to(n, family.grammar, family.letters)
        return bool(re.fullmatch(family.regex, x))
    if isinstance(family, fd.Shuffles):
        k, items = family.kmers, family.items
        return (
            x[: k - 1] == items[: k - 1]
            and windows(x, k) == windows(items, k)
            and has_short_runs(family, x)
        )
    if isinstance(family, fd.Words):
        end, states = family.end, states_along(family, x)
        if callable(end):
            return bool(states) and end(states[-1])
        return bool(states) and (end is None or states[-1] in (end if type(end) is set else [end]))
    if isinstance(family, fd.Permutations):
        reach, allowed = family.max_displacement, family.cycle_lengths
        return (
            x[: len(family.prefix)] == family.prefix
            and not set(family.forbidden).intersection(enumerate(x, 1))
            and (reach is None or all(abs(i - value) <= reach for i, value in enumerate(x, 1)))
            and (allowed is None or all(length in allowed for length in cycle_lengths(x)))
            and not any(contains(x, pattern) for pattern in family.avoid_consecutive)
            and (family.descent_set is None or descents(x) == family.descent_set)
            and not any(contains_classically(x, pattern) for pattern in family.avoid)
        )
    if isinstance(family, fd.RNAStructures):
        return is_rna_structure(family, x)
    braid = isinstance(family, fd.Braids)
    covers_all = len({point for arc in x for point in arc}) == family.n
    if braid:
        shortest, must_cover, nonnesting = int(not family.loops), not family.isolated, None
    elif isinstance(family, fd.Matchings):
        shortest, must_cover, nonnesting = family.min_arc_length, family.perfect, family.nonnesting
    else:
        shortest, must_cover, nonnesting = family.regular, False, family.nonnesting
        allowed = family.block_sizes
        if allowed is not None and any(size not in allowed for size in block_sizes(family.n, x)):
            return False
    return (
        all(j - i >= shortest for i, j in x)
        and (covers_all or not must_cover)
        and (family.noncrossing is None or crossing_number(x, braid) < family.noncrossing)
        and (nonnesting is None or nesting_number(x) < nonnesting)
    )


@cache
def members(family):
    return [x for x in universe(family) if belongs(family, x)]


def plain(structure):
    if isinstance(structure, fd.StandardTableau):
        return structure.rows
    if isinstance(structure, str | fd.Tree):
        return structure if isinstance(structure, str) else brute_grammars.nested(structure)
    return (
        tuple(structure)
        if isinstance(structure, fd.Permutation | fd.Word | fd.IntegerPartition)
        else structure.arcs
    )


@cache
def width(family):
    if isinstance(family := unconditioned(family), fd.Trees):
        return kind_of(family).rules.codec(max(sizes(family))).width
    return max(sizes(family))


def as_row(family, x):
    if isinstance(unconditioned(family), fd.IntegerPartitions):
        return (*x, *[0] * (family.n - len(x)))
    if isinstance(unconditioned(family), fd.StandardTableaux):
        return rows_of_entries(x)
    if isinstance(unconditioned(family), fd.Trees):
        # Which of its equal forms a tree has as a row is the library's choice.
        row = kind_of(family).row(fd.Tree.parse(brute_grammars.text_of(x))).tolist()
        return (*row, *[-1] * (width(family) - len(row)))
    if isinstance(unconditioned(family), fd.Strings | fd.Shuffles):
        return (*[-1] * (width(family) - len(x)), *map(family.letters.index, x))
    if isinstance(unconditioned(family), fd.Words):
        are_ints = all(isinstance(letter, int) for letter in family.letters)
        row = x if are_ints else tuple(map(family.letters.index, x))
        return (*[-1] * (width(family) - len(x)), *row)
    if isinstance(unconditioned(family), fd.Permutations):
        return x
    return tuple(dict(x).get(i, 0) for i in range(1, family.n + 1))


def loops_and_knots(x):
    ends, paired = dict(x.arcs), {point for arc in x.arcs for point in arc}
    kinds = ["bulges", "interior_loops", "multiloops"]
    found = dict.fromkeys(kinds, 0)
    for i, j in x.arcs:
        point, branches = i + 1, []
        while point < j and (point not in paired or ends.get(point, j) < j):
            branches += [point] * (point in paired)
            point = ends.get(point, point) + 1
        if point == j and branches:
            sides = (branches[0] > i + 1) + (ends[branches[0]] < j - 1)
            if sides or branches[1:]:
                found[kinds[2 if branches[1:] else sides - 1]] += 1
    groups = {arc: {arc} for arc in x.arcs}
    for a, b in combinations(x.arcs, 2):
        if a[0] < b[0] < a[1] < b[1]:
            groups |= dict.fromkeys(groups[a] | groups[b], groups[a] | groups[b])
    found["knots"] = len({frozenset(group) for group in groups.values() if len(group) > 1})
    depths = (next(d for d in range(x.n) if ends.get(i + d) != j - d) for i, j in x.arcs)
    found["longest_stack"] = max(depths, default=0)
    cuts = combinations(range(1, x.n + 2), 2)
    cut = (sum((a <= i < b) != (a <= j < b) for i, j in x.arcs) for a, b in cuts)
    found["ladder_distance"] = max(cut, default=0)
    return found
