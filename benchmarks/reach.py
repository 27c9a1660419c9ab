"""The largest n that the default limits accept, as each refusal reports it. No job is run."""

import re

import fairdraw as fd
from fairdraw.families.law import solver_of
from fairdraw.runtime.limits import Limits

from .recursive import MOTZKIN, PASSWORD, ROOTED, SUMS
from .rna import sequence

HUGE = 2 * 10**9
P, S, M, R = fd.Permutations, fd.SetPartitions, fd.Matchings, fd.RNAStructures
FAMILIES = [
    P(HUGE),
    *(P(HUGE, avoid_consecutive=p) for p in ("123", "132", "1342", "13425", ["2413", "3142"])),
    *(P(HUGE, avoid_consecutive=p) for p in (["213", "231"], ["132", "231"], ["123", "321"])),
    *(P(HUGE, avoid=p) for p in ("1-23-4", ["2-41-3", "3-14-2"])),
    *(P(HUGE, max_displacement=d) for d in (2, 6)),
    P(HUGE, cycle_lengths={1, 2}),
    *(fd.Trees(HUGE, grammar) for grammar in (MOTZKIN, ROOTED)),
    fd.Trees(HUGE, ROOTED, names=True),
    *(fd.IntegerPartitions(HUGE, strict=strict) for strict in (False, True)),
    fd.Strings(HUGE, PASSWORD),
    fd.Strings(HUGE + 1, grammar=SUMS),
    fd.SetPartitions(HUGE, block_sizes=range(1, 4)),
    P(HUGE, descent_set=[2, 5]),
    *(P(HUGE, avoid=p) for p in ("231", "312", "1234", "123456", ["2413", "3142"], "1243", "1342")),
    *(P(HUGE, avoid=p) for p in ("1324", "25314", ["1324", "2143"])),
    *(S(HUGE, noncrossing=k) for k in (None, 2, 3, 4, 5, 6, 9)),
    S(HUGE, noncrossing=3, regular=3),
    S(HUGE, noncrossing=3, nonnesting=4),
    fd.Braids(HUGE, loops=False, isolated=False),
    *(M(HUGE, noncrossing=k) for k in (None, 2, 3, 4)),
    *(M(HUGE, noncrossing=k, min_arc_length=4) for k in (None, 2, 3, 4)),
    M(HUGE, nonnesting=3, min_arc_length=4),
    R(HUGE),
    R(sequence(10**5)),
    *(R(HUGE, noncrossing=3, min_stack_length=length) for length in (3, 2)),
    *(R(HUGE, genus=3, min_stack_length=length) for length in (3, 1)),
]
STATISTICS = [
    (P(HUGE), "inversions"),
    (P(HUGE), "occurrences:132"),
    (P(HUGE, avoid_consecutive="123"), "descents"),
    *((S(HUGE, noncrossing=k), "blocks") for k in (None, 3, 4)),
    (M(HUGE, noncrossing=3, min_arc_length=4), "hairpins"),
    (M(HUGE, perfect=True), "crossing_pairs"),
    (R(sequence(10**5)), "bulges"),
    (fd.Trees(HUGE, MOTZKIN), "unary"),
]


def _largest(ask, *arguments):
    try:
        ask(*arguments)
    except fd.TooLargeError as refusal:
        found = re.search(r"about ([\d,]+) would fit", str(refusal))
        return found[1] if found else "none"
    return f"over {HUGE:,}"


def of_family(family):
    """For sampling, counting and ranking."""
    solver, limits = solver_of(family), Limits()
    return (
        _largest(solver.sampler, "auto", limits),
        _largest(solver.require_countable, limits),
        _largest(solver.order, "ranking", limits),
    )


def of_statistic(family, statistic):
    """For sampling under a weight, and for counting by it."""
    law, limits = family.weighted(**{statistic: 2}), Limits()
    return (
        _largest(solver_of(law).sampler, "auto", limits),
        _largest(solver_of(family).require_countable, limits, statistic),
    )
