"""Each sampler as the public `sample` sets it up, against an exact distribution.

The tests of exact chances build their samplers by hand. These see what those cannot: the weights,
sizes and bijections that the library itself passes from one part to another.
"""

import pkgutil
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from importlib import import_module
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from brute_grammars import MAPPINGS, MOTZKIN, SUMS
from internals import LIMITS, measured, without_tables
from scipy.stats import chisquare
from step_functions import paths
from uniformity import SIGNIFICANCE, follows

import fairdraw as fd
from fairdraw.engine.sampler import Sampler
from fairdraw.families.law import kind_of, solver_of
from fairdraw.methods.permutations.unrestricted.mallows import Mallows

P, S, M, B, R = fd.Permutations, fd.SetPartitions, fd.Matchings, fd.Braids, fd.RNAStructures
BAGS = "tree = red | blue | bag(unordered tree+)"
SEQUENCE = "GGGAGCUUAGCAUCCGAUCCGGCUAAGCUCCAGGUC"


class Case(NamedTuple):
    samplers: str  # Some of those that draw it.
    law: object
    statistics: str
    size: int = 20_000
    # If the law's own counts are out of reach, it is uniform on those members of this larger
    # family that have these values.
    among: tuple = ()


def weighted(family, **weights):
    return family.weighted(**{name: Fraction(weight) for name, weight in weights.items()})


def table(words, inks, copies):
    return [{"word": word, "ink": ink} for word in words for ink in inks] * copies


CASES = [
    Case(
        "SizeBySize", weighted(S(9, block_sizes=range(1, 4)), blocks=2, singletons="1/3"), "blocks"
    ),
    Case("SizeBySize", weighted(P(40, cycle_lengths={1, 2, 5}), cycles="4/5"), "cycles", 100_000),
    Case("SizeBySize", weighted(P(40), cycles=2, fixed_points="1/3"), "cycles fixed_points"),
    Case("ByExactCounts", P(30, cycle_lengths=range(1, 7)).where(cycles=11), "fixed_points"),
    Case("ByExactCounts", S(40, block_sizes={1, 3, 4}).where(blocks=14), "singletons", 5000),
    Case(
        "ByExactCounts",
        weighted(S(30, block_sizes=range(1, 6)).where(singletons={2, 9}), blocks=2),
        "blocks singletons",
    ),
    Case("Mapped Ewens", weighted(P(9), records=2), "records"),
    Case("UpperBoundSampler", weighted(P(20), major_index="9/10"), "major_index"),
    Case(
        "UpperBoundSampler",
        weighted(P(40, max_displacement=3, avoid="321"), excedances=2, descents="1/2"),
        "excedances descents",
    ),
    Case("SizeBySize", P(60).where(longest_cycle=range(9)), "longest_cycle"),
    Case("UpperBoundSampler", P(18, max_displacement=1), "inversions"),
    Case(
        "Rejection DenseBoard",
        P(
            9,
            forbidden=[
                (i, j) for i in range(1, 10) for j in range(1, 10) if (i * j + j // 2 + i) % 7 < 3
            ],
        ),
        "inversions",
    ),
    Case(
        "ShuffledParts",
        fd.like("((.(...).((...))))(.(....))..", "parts"),
        "ladder_distance longest_arc",
    ),
    Case(
        "Glued MarkedTrees",
        fd.like("(((.)))((.(.)))(.)", "stack_lengths"),
        "ladder_distance",
        50_000,
    ),
    Case("GrammarBounds", R(SEQUENCE).where(longest_arc=range(14)), "arcs hairpins"),
    Case("UpperBoundSampler", weighted(R(50), bulges=2, multiloops=3), "bulges multiloops"),
    Case("UpperBoundSampler", paths(60), "returns tilt"),
    Case("UpperBoundSampler", weighted(paths(60), returns=2, tilt="9/10"), "returns tilt"),
    Case("Rejection UpperBoundSampler", paths(500).where(returns=range(6, 499)), "returns"),
    Case("ShuffledItems", fd.Shuffles("MISSISSIPPI"), "runs longest_run"),
    Case("ItemByItem", fd.Shuffles("aaaabbc" * 8 + "dd", max_run=2), "runs", 8000),
    Case("ItemByItem", weighted(fd.Shuffles("aabbc" * 9 + "dd"), runs="4/5"), "runs", 8000),
    Case("Dealt", fd.Shuffles(table("abc", "rg", 5), max_run={"ink": 2}), "runs"),
    Case("SideBySide", fd.Shuffles(table("ab", "rg", 15), max_run={"word": 2, "ink": 2}), "runs"),
    Case("EulerPaths", fd.Shuffles("GAUUAGGGUAAAUGGAUU", kmers=2), "longest_run"),
    Case("DerivationBounds", fd.Trees(60, MOTZKIN), "unary height"),
    Case("DerivationBounds", weighted(fd.Trees(range(40), MOTZKIN), unary="2/3"), "unary leaf"),
    Case("DerivationBounds", weighted(fd.Trees(30, BAGS), red="3/2", bag="4/5"), "red bag"),
    Case("DerivationBounds Rejection", fd.Trees(150, MOTZKIN).where(leaf=range(55, 99)), "leaf"),
    Case(
        "DerivationBounds",
        weighted(fd.Strings(61, grammar=SUMS, statistics={"plus": "+"}), plus="9/10"),
        "plus",
    ),
    Case(
        "DerivationBounds",
        weighted(S(90, noncrossing=2, block_sizes={1, 3, 4}), blocks="4/5"),
        "blocks singletons",
    ),
    Case("DerivationBounds", weighted(P(40, avoid=["2413", "3142"]), descents="2/3"), "descents"),
    Case("Shuffle", P(25), "inversions cycles"),
    Case("Valley Mapped", P(25, avoid_consecutive=["213", "312"]), "inversions"),
    Case("Increasing Mapped", P(25, avoid_consecutive="12"), "descents", 10),
    Case("MinimumCuts Mapped", P(70, avoid_consecutive="213"), "descents peaks"),
    Case("MinimumCuts", P(70, avoid_consecutive="123"), "descents"),
    Case("Halving", P(30, avoid_consecutive="1342"), "descents"),
    Case("UpDownTable", P(30, descent_set=[2, 3, 9, 20]), "inversions"),
    Case("UpDownTable", P(30, avoid_consecutive=["1234", "321"]), "descents"),
    Case("Boltzmann", fd.IntegerPartitions(200), "parts largest_part"),
    Case("Boltzmann Mapped", fd.IntegerPartitions(200, strict=True), "parts largest_part"),
    Case("Boltzmann", fd.IntegerPartitions(200, part_sizes=range(3, 90), strict=True), "parts"),
    Case("Boltzmann", weighted(fd.IntegerPartitions(200), parts="2/3"), "parts"),
    Case("HookWalk", fd.StandardTableaux([6, 4, 4, 2, 1]), "descents major_index"),
    Case("DerivationBounds", fd.Trees(30, MAPPINGS, sizes={"bag": 0, "ring": 0}), "ring"),
    Case(
        "DerivationBounds",
        weighted(fd.Trees(30, MAPPINGS, sizes={"bag": 0, "ring": 0}, names=True), ring=2),
        "ring",
    ),
    Case("DerivationBounds", weighted(fd.Strings(31, grammar=SUMS), term="1/3"), "term sum"),
    Case("DyckPaths", P(14, avoid="213"), "descents inversions"),
    Case("DyckPaths", P(14, avoid="123"), "descents inversions"),
    Case("SchroederTrees", P(11, avoid=["2413", "3142"]), "descents inversions"),
    Case("TableauPairs Mapped", P(14, avoid="4321"), "descents inversions"),
    Case("Rejection Shuffle", P(14, avoid="1234567"), "descents"),
    Case("UpperBoundSampler Mapped", P(12, avoid="1342"), "descents inversions"),
    Case("UpperBoundSampler Mapped", P(18, avoid="1342"), "descents"),
    Case("UpperBoundSampler Mapped", P(14, avoid=["1342", "3142"]), "peaks inversions"),
    Case("UpperBoundSampler", weighted(P(60, avoid=["1234", "2413"]), peaks=2), "peaks descents"),
    Case("UpperBoundSampler", weighted(P(40, avoid="132"), inversions="9/10"), "inversions"),
    Case("Shuffle Mapped", P(30, prefix=[20, 3]), "descents inversions"),
    Case("Mallows", weighted(P(25), inversions="11/10"), "inversions descents"),
    Case("FixedInversions", P(20).where(inversions=130), "descents"),
    Case("Ewens", weighted(P(60), cycles="7/2"), "cycles"),
    Case("WeightedFixedPoints", weighted(P(60), fixed_points=5), "fixed_points"),
    Case("WeightedFixedPoints", weighted(P(60), fixed_points="1/2"), "fixed_points"),
    Case("FixedPoints", P(8).where(fixed_points=2), "cycles inversions"),
    Case("UpperBoundSampler", weighted(P(25), descents=2, peaks="1/3"), "descents peaks"),
    Case("_ChosenByTrials Rejection Ewens", P(200).where(cycles=range(9, 15)), "cycles"),
    Case("Rejection Ewens", weighted(P(200).where(cycles=range(1, 5)), cycles=3), "cycles"),
    Case("Rejection Mallows", P(90).where(inversions=range(1500)), "inversions", 5000),
    Case("Rejection UpperBoundSampler", P(300).where(descents=range(165, 300)), "descents"),
    Case("Urns Mapped", S(60, regular=3), "blocks singletons"),
    Case("Urns", weighted(S(60), blocks="1/3"), "blocks"),
    Case("FixedBlocks Mapped", S(40, regular=3).where(blocks=18), "singletons"),
    Case("CycleLemma", S(60, nonnesting=2), "blocks singletons"),
    Case("CycleLemma", weighted(S(60, noncrossing=2), blocks=3), "blocks"),
    Case("CycleLemma", S(60, noncrossing=2).where(blocks=20), "singletons"),
    Case("ShapeBounds", S(40, noncrossing=4, regular=3), "blocks singletons"),
    Case("ShapeBounds", weighted(S(60, nonnesting=3), blocks="2/3", singletons=3), "singletons"),
    Case("Rejection ShapeBounds", S(140, noncrossing=3).where(blocks=range(58, 141)), "blocks"),
    Case("FreeMatching", M(60), "arcs genus"),
    Case("FreeMatching", weighted(M(60), singletons=3), "arcs"),
    Case("FreeMatching", M(40).where(arcs=14), "hairpins"),
    Case("Rejection FreeMatching", M(60, min_arc_length=3), "arcs hairpins"),
    Case("CycleLemma", M(60, noncrossing=2), "arcs hairpins"),
    Case("TwoRowWalk", M(60, nonnesting=3), "arcs hairpins"),
    Case("TwoRowWalk", weighted(M(60, noncrossing=3), arcs="1/3"), "arcs"),
    Case(
        "UpperBoundSampler", weighted(M(24, perfect=True), crossing_pairs="9/10"), "crossing_pairs"
    ),
    Case("ShapeBounds Mapped", B(40, noncrossing=3, isolated=False), "loops arcs"),
    Case("ShapeBounds Mapped", weighted(B(40, noncrossing=3), loops=3), "loops singletons"),
    Case("UpperBoundSampler", B(20, loops=False, isolated=False), "arcs"),
    Case("RandomRank", weighted(R(14, noncrossing=3, min_stack_length=2), hairpins=30), "arcs"),
    Case("ValueFirst ListedShapes", weighted(P(30), longest_increasing=2), "longest_increasing"),
    Case("ListedShapes", P(9).where(longest_increasing=5), "descents inversions"),
    Case("ValueFirst Glued", weighted(M(40), genus="1/10"), "genus"),
    Case("GrammarBounds", R(80, min_stack_length=3), "arcs stacks hairpins"),
    Case("GrammarBounds", weighted(R(60, min_stack_length=3), arcs="3/2", stacks="1/2"), "stacks"),
    Case("GrammarBounds", weighted(R(SEQUENCE, min_stack_length=2), arcs=2), "arcs"),
    Case("UpperBoundSampler", weighted(R(50, min_stack_length=3), hairpins=3), "hairpins arcs"),
    Case("Pieces", R(70, noncrossing=3, min_stack_length=3), "arcs stacks"),
    Case("Pieces", weighted(R(70, noncrossing=4, min_stack_length=4), arcs="5/4"), "arcs"),
    Case("Pieces", weighted(R(50, noncrossing=3, min_stack_length=4), arcs=2), "arcs", 50_000),
    Case("Glued UpperBoundSampler", R(70, genus=3, min_stack_length=3), "arcs stacks"),
    Case(
        "Glued UpperBoundSampler", weighted(R(60, genus=2, min_stack_length=3), stacks=2), "stacks"
    ),
    Case("Glued MarkedMatchings", M(30).where(genus=3), "arcs"),
    Case(
        "Glued MarkedMatchings",
        R(14, genus=3, min_arc_length=1).where(arcs=7),
        "crossing_pairs nesting_pairs stacks hairpins",
        200_000,
        (M(14, perfect=True), {"genus": 3}),
    ),
    Case("Glued MarkedTrees", R(70, min_stack_length=3).where(arcs=20, stacks=5), "hairpins"),
    Case(
        "Glued MarkedTrees",
        M(15).where(arcs=7, stacks=6, genus=3),
        "crossing_pairs nesting_pairs hairpins",
        100_000,
        (M(15).where(arcs=7), {"stacks": 6, "genus": 3}),
    ),
    Case(
        "FilledSkeletons",
        M(14, noncrossing=3, min_arc_length=2).where(arcs=5, stacks=4),
        "hairpins crossing_pairs",
        200_000,
        (M(14, noncrossing=3, min_arc_length=2).where(arcs=5), {"stacks": 4}),
    ),
]


def all_samplers():
    for module in pkgutil.walk_packages(fd.__path__, "fairdraw."):
        if module.name.startswith(("fairdraw.engine", "fairdraw.methods")):
            import_module(module.name)
    found = [Sampler]
    for kind in found:
        found += kind.__subclasses__()
    return {kind for kind in found if kind.__module__.startswith("fairdraw.")}


@pytest.fixture
def drawn_by(monkeypatch):
    """The names of the samplers that have drawn."""
    names = set()

    def noting(draw):
        def noted(self, *arguments):
            names.add(type(self).__name__)
            return draw(self, *arguments)

        return noted

    for kind, method in product(all_samplers(), ["draw", "sketch"]):
        if method in vars(kind):
            monkeypatch.setattr(kind, method, noting(getattr(kind, method)))
    return names


def exact_weights(case, kind, statistic):
    if not case.among:
        return solver_of(case.law).tally(statistic, LIMITS)
    larger, values = case.among
    rows = np.concatenate(list(solver_of(larger).order("listing", LIMITS).batches(LIMITS)))
    for name, value in values.items():
        rows = rows[measured(kind, name, rows) == value]
    return Counter(measured(kind, statistic, rows).tolist())


@pytest.mark.parametrize("case", CASES, ids=[f"{each.samplers}-{each.law}" for each in CASES])
@pytest.mark.slow
def test_samples_follow_the_exact_distribution(case, drawn_by):
    # Wherever runs can be counted, a table is cheaper than this sampler.
    with without_tables() if case.samplers == "ItemByItem" else nullcontext():
        first, rows = case.law.sample(rng=1), case.law.sample_array(case.size, rng=1)
    assert first == kind_of(case.law).member(rows[0])
    if missed := set(case.samplers.split()) - drawn_by:
        pytest.fail(f"it was drawn by {drawn_by}, so it says nothing of {missed}")
    for statistic in case.statistics.split():
        weights = exact_weights(case, kind_of(case.law).name, statistic)
        total = Fraction(sum(weights.values()))
        chances = {(value,): weight / total for value, weight in weights.items()}
        values = kind_of(case.law).statistics[statistic].measure(rows)
        assert follows(chances, values[:, None]), statistic


def test_the_exact_law_of_freematching_under_a_weight_on_singletons():
    """The engine restates this weight as one on arcs, for its own counts too."""
    weights = {(value,): n * 3**value for value, n in M(60).count_by("singletons").items()}
    rows = M(60).weighted(singletons=3).sample_array(20_000, rng=1)
    chances = {value: Fraction(weight, sum(weights.values())) for value, weight in weights.items()}
    assert follows(chances, measured("matching", "singletons", rows)[:, None])


def test_the_exact_law_of_glued_matchings_of_genus_three():
    """From genus 3 the glued loops can be taken in several ways, which no statistic shows."""
    family, digits = M(14, perfect=True).where(genus=3), 15 ** np.arange(14)
    drawn = np.concatenate([rows @ digits for rows in family.sample_batches(3 * 10**6, rng=1)])
    counts = np.unique(drawn, return_counts=True)[1]
    assert len(counts) == family.count()
    assert chisquare(counts).pvalue > SIGNIFICANCE


def test_every_sampler_has_a_case():
    concrete = {
        kind.__name__ for kind in all_samplers() if not kind.__subclasses__() or kind is Mallows
    }
    reached = {name for case in CASES for name in case.samplers.split()}
    assert concrete - reached == {"Unreachable", "TiltedRejection"}  # These never draw.
