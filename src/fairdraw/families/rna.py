"""RNA structures: stacks of a least length, a sequence to fit, and a bound on pseudoknots."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import numpy as np

from fairdraw.engine.problem import Problem
from fairdraw.families.arc_checks import (
    MIN_ARC_LENGTH,
    NONCROSSING,
    checked_bound,
    largest_allowed,
    past_bounds,
    too_short,
)
from fairdraw.families.commands import FamilyCommand, Option, Options, number_option
from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_list, parse_number
from fairdraw.kinds.kind import Kind
from fairdraw.kinds.structures import MatchingKind
from fairdraw.measures.selection import measure
from fairdraw.methods.rna.model import model_of
from fairdraw.methods.rna.rules import RNARules
from fairdraw.objects.diagrams import isolated_points
from fairdraw.objects.matching import BASE, Matching, Notes
from fairdraw.runtime.arguments import as_list, brief, whole_number

_USUAL_PAIRS = ("AU", "GC", "GU")


@dataclass(frozen=True, repr=False, init=False)
class RNAStructures(Family[Matching]):
    """The structures of n bases, or those that fit a sequence.

    There are no pseudoknots unless `noncrossing=k` allows fewer than k arcs that all cross, or
    `genus=g` asks for exactly that genus. Every pair (i, j) has j - i >= `min_arc_length`, and
    every stack, a maximal run (i, j), (i+1, j-1), ..., has at least `min_stack_length` pairs.

    A sequence may be in either case, with T for U. Only the bases in `pairs` pair, in either order.
    A `constraint` has a character for each base: `.` is free, `x` unpaired, `|` paired, and `(`
    pairs with its `)`. As in ViennaRNA, `<` may pair only with a later base, and `>` an earlier.

    >>> RNAStructures(30, min_stack_length=3).count()
    37556
    >>> [structure.arcs for structure in RNAStructures("GGAAACU", min_stack_length=2)]
    [(), ((1, 7), (2, 6))]
    """

    sequence: str | None = None
    noncrossing: int | None = field(default=None, kw_only=True)
    genus: int | None = field(default=None, kw_only=True)
    min_arc_length: int = field(default=4, kw_only=True)
    min_stack_length: int = field(default=1, kw_only=True)
    constraint: str | None = field(default=None, kw_only=True)
    pairs: tuple[str, ...] = field(default=_USUAL_PAIRS, kw_only=True)

    def __init__(
        self,
        n_or_sequence: int | str,
        *,
        noncrossing: int | None = None,
        genus: int | None = None,
        min_arc_length: int = 4,
        min_stack_length: int = 1,
        constraint: str | None = None,
        pairs: Iterable[str] = _USUAL_PAIRS,
    ) -> None:
        sequence = _checked_sequence(n_or_sequence) if isinstance(n_or_sequence, str) else None
        n = whole_number("n", n_or_sequence, 0) if sequence is None else len(sequence)
        self._set(
            n=n,
            sequence=sequence or None,
            noncrossing=checked_bound("noncrossing", noncrossing),
            genus=None if genus is None else whole_number("genus", genus, 0),
            min_arc_length=whole_number("min_arc_length", min_arc_length, 1),
            min_stack_length=whole_number("min_stack_length", min_stack_length, 1),
            constraint=None if constraint is None else _checked_constraint(constraint, n),
            pairs=_checked_pairs(pairs),
        )
        if sequence is None and self.pairs != _USUAL_PAIRS:
            raise ValueError("pairs says which bases may pair, so it needs a sequence")
        if reason := _impossible_pair(self._rules()):
            warnings.warn(f"no structure meets the constraint: {reason}", stacklevel=2)

    def _rules(self) -> RNARules:
        rows = largest_allowed(self.noncrossing) or (None if self.genus else 1)
        bases = self.sequence and _as_rna(self.sequence)
        # Lengths past n allow the same structures, and would only make the tables larger.
        lengths = (min(least, self.n + 1) for least in (self.min_arc_length, self.min_stack_length))
        constraint = self.constraint if (self.constraint or "").strip(".") else None
        rules = RNARules(
            self.n, next(lengths), next(lengths), rows, None, bases, self.pairs, constraint
        )
        return rules.with_genus(self.genus)

    def _at_size(self, n: int) -> Family[Matching]:
        if self.sequence or self.constraint:
            raise ValueError(
                "a sequence or constraint fixes the size, so there are no other counts"
            )
        names = "noncrossing", "genus", "min_arc_length", "min_stack_length"
        return RNAStructures(n, **{name: getattr(self, name) for name in names})

    def _problem(self) -> Problem:
        return Problem(model_of(self._rules()))

    @property
    def _kind(self) -> Kind:
        return MatchingKind(Notes(sequence=self.sequence))

    def _broken_rule(self, candidate: Matching) -> str | None:
        rules = self._rules()
        if reason := too_short(candidate, self.min_arc_length) or _misfit(candidate, rules):
            return reason
        if reason := _short_stack(candidate, self.min_stack_length):
            return reason
        if self.genus is not None and (genus := measure(candidate, "genus")["genus"]) != self.genus:
            return f"it has genus {genus}, not {self.genus}"
        return past_bounds(candidate, rules.max_crossing and rules.max_crossing + 1, None)

    def _shown_size(self) -> str:
        return brief(self.sequence or self.n)


def rules_of(family: RNAStructures) -> RNARules:
    return family._rules()


def fitting_the_sequence_of(x: Matching, options: dict[str, Any]) -> RNAStructures:
    """Return the structures of the sequence of x, allowing any further kinds of pair that x has."""
    family, bases = RNAStructures(x.sequence or "", **options), _as_rna(x.sequence or "")
    kinds = {_in_order(bases[i - 1] + bases[j - 1]) for i, j in x.arcs}
    vars(family).update(pairs=tuple(sorted({*_USUAL_PAIRS, *kinds})))
    return family


def _in_order(pair: str) -> str:
    return "".join(sorted(sorted(pair), key="AGCU".find))


def _as_rna(letters: str) -> str:
    return letters.upper().replace("T", "U")


def _checked_sequence(text: str) -> str:
    sequence = "".join(text.split())
    if wrong := re.sub(BASE, "", sequence):
        raise ValueError(f"{wrong[0]!r} in the sequence {brief(sequence)} is not a base")
    return sequence


def _checked_pairs(pairs: Any) -> tuple[str, ...]:
    found = set()
    for pair in as_list("pairs", [pairs] if isinstance(pairs, str) else pairs):
        if not (isinstance(pair, str) and re.fullmatch(r"[ACGU]{2}", _as_rna(pair))):
            raise ValueError(f"a pair is two of A, C, G and U, such as 'GU', not {brief(pair)}")
        found.add(_in_order(_as_rna(pair)))
    return tuple(sorted(found))


def _checked_constraint(constraint: Any, n: int) -> str:
    if not isinstance(constraint, str):
        raise TypeError(f"constraint must be text, not {brief(constraint)}")
    if wrong := re.sub(r"[.x|<>()]", "", constraint):
        raise ValueError(f"a constraint is made of . x | < > ( and ), not {wrong[0]!r}")
    if len(constraint) != n:
        raise ValueError(f"the constraint has {len(constraint)} characters for {n} bases")
    depths = list(accumulate(((mark == "(") - (mark == ")") for mark in constraint), initial=0))
    if min(depths) < 0:
        raise ValueError(f"the ) at position {depths.index(-1)} of the constraint has no (")
    if depths[-1]:
        raise ValueError(
            f"the ( at position {n + 1 - depths[::-1].index(0)} of the constraint has no )"
        )
    return constraint


def _impossible_pair(rules: RNARules) -> str | None:
    """Describe the first pair that the constraint forces and the other rules forbid."""
    if not (forced := rules.forced_pairs()):
        return None
    for i, j in np.array(forced)[~rules.may_pair(*np.array(forced).T)]:
        pair = f"it forces the pair ({i + 1},{j + 1})"
        if rules.sequence and j - i >= rules.min_arc:
            bases, allowed = rules.sequence, ", ".join(rules.pairs)
            return f"{pair} of {bases[i]} with {bases[j]}, and only {allowed} may pair"
        return f"{pair}, which is shorter than min_arc_length"
    return None


def _misfit(structure: Matching, rules: RNARules) -> str | None:
    """Explain how a structure fails to fit the sequence or the constraint, if it does."""
    if not rules.has_letters:
        return None
    row = structure.to_array()
    starts = np.flatnonzero(row)
    if len(wrong := starts[~rules.may_pair(starts, row[starts] - 1)]):
        i, j = int(wrong[0]), int(row[wrong[0]]) - 1
        bases = f" of {rules.sequence[i]} with {rules.sequence[j]}" if rules.sequence else ""
        return f"the pair ({i + 1},{j + 1}){bases} is not allowed"
    if len(wrong := np.flatnonzero(isolated_points(row[None])[0] & ~rules.may_rest())):
        return f"base {wrong[0] + 1} is unpaired, and the constraint pairs it"
    return None


def _short_stack(structure: Matching, min_length: int) -> str | None:
    row = structure.to_array()
    starts = np.flatnonzero(row)
    outermost = np.flatnonzero(
        (np.diff(starts, prepend=-2) != 1) | (np.diff(row[starts], prepend=0) != -1)
    )
    lengths = np.diff(outermost, append=len(starts))
    if len(short := np.flatnonzero(lengths < min_length)):
        start, length = starts[outermost[short[0]]], lengths[short[0]]
        return (
            f"the stack from ({start + 1},{row[start]}) has length {length}, less than {min_length}"
        )
    return None


class _Command(FamilyCommand):
    name, family, kind = "rna", RNAStructures, "matching"
    help = "N is the number of bases, a sequence, or a file that holds one."
    usual_format = "dot-bracket"
    options = (
        NONCROSSING,
        number_option("genus", "G", "Pseudoknots of exactly this genus."),
        MIN_ARC_LENGTH,
        number_option("min_stack_length", "S", "Every stack has at least S pairs."),
        Option("constraint", "TEXT", "One of . x | < > ( ) for each base."),
        Option("pairs", "LIST", "The bases that may pair; AU,GC,GU by default.", parse_list),
    )

    def size(self, text: str, options: Options) -> int | str:
        if text[:1].isdigit() and not os.path.isfile(text):  # noqa: PTH113
            return parse_number("N", text)
        from fairdraw.inputs.sequences import sequence_from

        return sequence_from(text)

    def size_to_check(self, kind: Kind, member: Matching, options: Options) -> int | str:
        return member.sequence if member.sequence and "pairs" in options else member.n
