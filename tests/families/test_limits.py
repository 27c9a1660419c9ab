"""What is past reach is refused with advice that holds, and what only looks hard is done."""

import re

import pytest
from internals import LIMITS, model_of, resized

import fairdraw as fd
from fairdraw.engine.solver import Solver
from fairdraw.families.law import solver_of
from fairdraw.methods.diagrams.candidates import typical_crossing
from fairdraw.runtime.refusals import could_be_allowed

LONG_PATTERN = [*range(2, 41), 1]


@pytest.mark.parametrize(
    "job",
    [
        lambda: fd.SetPartitions(5000, noncrossing=9).sample(),
        lambda: fd.SetPartitions(10**5, noncrossing=4).count(),
        lambda: fd.SetPartitions(10**5, noncrossing=4).sample(method="table"),
        lambda: fd.Permutations(100, avoid_consecutive=LONG_PATTERN).count(),
        lambda: fd.Permutations(10**5, avoid_consecutive=["213", "231"]).sample(),
        lambda: fd.Permutations(10**5, avoid_consecutive="123").unrank(0),
        lambda: fd.Matchings(10**4, min_arc_length=5000).sample(),
        lambda: iter(fd.Braids(10**6, noncrossing=3)),
        lambda: fd.Permutations(10).sample(10**12),
        lambda: fd.Permutations(10).sample_array(10**12),
    ],
)
def test_jobs_past_reach_are_refused(job):
    with pytest.raises(fd.TooLargeError):
        job()


@pytest.mark.parametrize("n", [10**9, 10**12, 10**17, 10**400])
@pytest.mark.parametrize(
    "family",
    [
        fd.Permutations(5, avoid_consecutive="1342"),
        fd.Permutations(5, descent_set=[2]),
        fd.SetPartitions(5),
        fd.SetPartitions(5, noncrossing=3, nonnesting=5, regular=2),
        fd.Matchings(5, noncrossing=1000),
        fd.Braids(5, loops=False, isolated=False),
    ],
    ids=repr,
)
def test_huge_sizes_are_refused(family, n):
    family = resized(family, n)
    for job in (family.count, family.sample, family.iterate):
        with pytest.raises(fd.TooLargeError):
            job()


def test_a_refusal_names_a_size_that_fits_and_the_option_to_raise():
    with pytest.raises(fd.TooLargeError, match=r"would take about .* max_memory") as refusal:
        fd.SetPartitions(2000, noncrossing=4).sample(max_memory=2**22)
    n = int(re.search(r"up to about (\d+)", str(refusal.value))[1])
    assert fd.SetPartitions(n, noncrossing=4).sample(max_memory=2**22).n == n
    with pytest.raises(fd.TooLargeError):
        fd.SetPartitions(n + n // 4, noncrossing=4).sample(max_memory=2**22)


@pytest.mark.parametrize(
    ("patterns", "count"),
    [
        (["12"], 1),
        (["132", "231"], 2 ** (10**5 - 1)),
        (["12", "21"], 0),
        (["123", "132", "231", "321"], 0),
        (["123", "321", "132", "2413", "3412", "2314"], 0),
    ],
    ids=lambda value: "" if isinstance(value, int) else " ".join(value),
)
def test_thin_and_empty_families_answer_at_large_n(patterns, count):
    family = fd.Permutations(10**5, avoid_consecutive=patterns)
    assert family.count() == count
    if count:
        assert family.sample(rng=1) in family
    else:
        with pytest.raises(fd.EmptyFamilyError):
            family.sample()


@pytest.mark.parametrize("kind", [fd.SetPartitions, fd.Matchings])
@pytest.mark.parametrize("n", [100, 2000, 20_000])
def test_a_bound_is_left_to_rejection_only_if_most_diagrams_obey_it(kind, n):
    found = fd.stats(kind(n), 30, ["crossing_number", "nesting_number"], rng=1)
    assert max(each.quantile(0.5) for each in found.values()) <= typical_crossing(
        model_of(kind(n)).rules
    )


def test_a_bound_too_large_to_matter_is_no_bound():
    loose, free = fd.SetPartitions(60, noncrossing=50, nonnesting=31), fd.SetPartitions(60)
    assert (loose.count(), loose.sample(rng=1)) == (free.count(), free.sample(rng=1))
    assert loose.unrank(10**40) == free.unrank(10**40)


@pytest.mark.parametrize(
    "family",
    [
        fd.SetPartitions(2000, noncrossing=50),
        fd.SetPartitions(5000, regular=1000),
        fd.SetPartitions(5000, nonnesting=3, regular=7),
        fd.Matchings(20_000, min_arc_length=4),
        fd.Matchings(500, nonnesting=3, min_arc_length=3),
        fd.Matchings(600, noncrossing=2, min_arc_length=30),
        fd.Braids(20_000, isolated=False),
        fd.Permutations(20_000, avoid_consecutive=LONG_PATTERN),
        fd.Permutations(20_000, avoid_consecutive="54321"),
        fd.Permutations(2000, avoid_consecutive=["1342", range(500)]),
        fd.Permutations(2000, avoid_consecutive=["1342", range(500)], descent_set=range(1, 2000)),
    ],
    ids=repr,
)
def test_unusual_options_are_within_reach(family):
    assert family.sample(rng=1) in family


def knotted(n):
    return fd.RNAStructures(n, noncrossing=3, min_stack_length=3)


@pytest.mark.parametrize(
    "law",
    [
        knotted(12).weighted(singletons=0.9),
        knotted(300).weighted(singletons=0.9),
        knotted(12).weighted(arcs=26),
        knotted(30).where(arcs=0),
        knotted(3000).where(arcs=range(6)),
        knotted(60).where(arcs=30),
        knotted(200).where(arcs=6),
        fd.Permutations(30).weighted(longest_increasing=2),
        fd.Permutations(30).where(longest_increasing=25),
        fd.Matchings(40).weighted(genus=0.1),
        fd.Permutations(30, avoid=[2, 4, 1, 3, *range(5, 16)]),
        fd.Permutations(30, avoid=[2, 4, 1, 3, *range(5, 16)], avoid_consecutive="123"),
    ],
    ids=repr,
)
def test_a_special_sampler_that_cannot_serve_does_not_end_the_search(law):
    members = getattr(law, "family", law)
    assert all(member in members for member in law.sample(5, rng=1, max_seconds=10))


@pytest.mark.parametrize(
    "family",
    [
        fd.RNAStructures(100_000, genus=20_000),
        fd.RNAStructures(100_000, genus=150),
        fd.Matchings(10**6, noncrossing=5, perfect=True),
        fd.SetPartitions(10**5, noncrossing=6).where(blocks=50_000),
        fd.Matchings(10**6, min_arc_length=20, perfect=True),
    ],
    ids=repr,
)
def test_no_refusal_recommends_a_size_with_no_member(family):
    with pytest.raises(fd.TooLargeError) as refusal:
        family.sample()
    if advised := re.search(r"n up to about ([\d,]+)", str(refusal.value)):
        problem, n = solver_of(family).problem, int(advised[1].replace(",", ""))
        smaller = Solver(problem._replace(model=problem.model.resized(n)), "")
        assert not smaller.question.is_empty
        assert LIMITS.allow(smaller.sampler("auto", LIMITS).cost(LIMITS))
    else:
        assert ("raise the limit" in str(refusal.value)) == could_be_allowed(refusal.value.cost)


def test_a_refusal_gives_a_size_that_fits_however_rare_the_members_are():
    def law(n):
        return fd.Permutations(n).weighted(**{"occurrences:132": 2})

    with pytest.raises(fd.TooLargeError, match="may fit") as refusal:
        law(10**9).sample(max_memory=2**26)
    n = int(re.search(r"about (\d+) would fit", str(refusal.value))[1])
    assert law(n).sample(rng=1, max_memory=2**26).n == n > 100


def test_a_range_of_sizes_past_any_index_is_refused():
    with pytest.raises(fd.TooLargeError, match="range of sizes"):
        fd.Strings(range(10**30), "a*")


def test_advice_names_a_size_only_where_a_smaller_one_has_the_same_rules():
    with pytest.raises(fd.TooLargeError) as refusal:
        fd.Shuffles(list(range(10**5)) * 2, max_run=1).count()
    assert "up to about" not in str(refusal.value)
    with pytest.raises(fd.TooLargeError, match=r"words of up to about [0-9,]+ letters would fit"):
        fd.Words(10**9, lambda state: {0: 0, 1: 0}, start=0).unrank(1)


def test_sizes_that_no_member_reaches_do_not_stand_in_the_way():
    narrow, wide = (
        fd.SetPartitions(159, block_sizes=range(2, top)).where(blocks=60) for top in (101, 160)
    )
    assert narrow.unrank(10**100) == wide.unrank(10**100)


def test_too_many_distinct_samples_are_refused_before_any_is_drawn(monkeypatch):
    monkeypatch.setattr("fairdraw.engine.draws.Draws.into", None)
    with pytest.raises(ValueError, match="has 120 members"):
        fd.Permutations(5).sample(10**7, replace=False)
