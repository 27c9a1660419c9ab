"""Whatever is asked, a job ends soon after a small limit, and its refusal gives a true cause."""

import random
import re
import time
from dataclasses import replace

import pytest
from cases import WHOLE_FAMILIES
from step_functions import motzkin

import fairdraw as fd
from fairdraw.engine.counts import CountPlan
from fairdraw.families.law import kind_of
from fairdraw.methods.permutations.model import PermutationModel
from fairdraw.runtime import budget, progress
from fairdraw.runtime.limits import Cost

SMALL = {"max_seconds": 0.05, "max_memory": 2**24}
# This tells a job that has lost its limits, which runs for minutes, from one on a busy machine.
SECONDS_OF_A_HANG = 20
JOBS = {
    "count": lambda family, name: family.count(**SMALL),
    "count_by": lambda family, name: family.count_by(name, **SMALL),
    "count_by a function": lambda family, name: family.count_by(name, len, **SMALL),
    "unrank": lambda family, name: family.unrank(0, **SMALL),
    "iterate": lambda family, name: next(family.iterate(**SMALL), None),
    "sample": lambda family, name: family.sample(rng=1, **SMALL),
    "sample by table": lambda family, name: family.sample_array(1, method="table", **SMALL),
    "batches": lambda family, name: next(family.where(**{name: 9}).sample_batches(1, **SMALL)),
    "total_weight": lambda family, name: family.weighted(**{name: 2}).total_weight(**SMALL),
    "weighted sample": lambda family, name: family.weighted(**{name: 2}).sample(rng=1, **SMALL),
    "stats": lambda family, name: fd.stats(family, 1, name, exact=True, rng=1, **SMALL),
    "heatmap": lambda family, name: fd.heatmap(family, 1, rng=1, **SMALL),
}


def doubling(state):
    return [(0, 2 * state), (1, 2 * state + 1)]


def enlarged(family, n):
    if isinstance(family, fd.RNAStructures):
        options = {name: getattr(family, name) for name in ("noncrossing", "genus", "pairs")}
        constraint = family.constraint and family.constraint.ljust(n, ".")
        bases = family.sequence and (family.sequence * n)[:n]
        return fd.RNAStructures(bases or n, constraint=constraint, **options)
    if isinstance(family, fd.Shuffles):
        items = (family.items * n)[:n]
        if family.columns:
            items = [dict(zip(family.columns, row, strict=True)) for row in items]
            # With more copies of the commonest value, a limit of 1 would leave no order.
            return fd.Shuffles(items, max_run=dict.fromkeys(family.max_run, 2))
        return replace(family, items=items)
    if isinstance(family, fd.StandardTableaux):
        return fd.StandardTableaux([n // 10] * 10)
    if isinstance(family, fd.Trees) and family.names:
        return replace(family, n=n, names=True)
    if isinstance(family.n, range):
        return replace(family, n=range(n - 1, n + 1))
    if type(family).__name__ in fd.__all__:
        return replace(family, n=n)
    keep = "parts" if "parts" in repr(family) else "stack_lengths"
    return fd.like("((.(...)(..)))." * (n // 15), keep)


ONES = {"ones": lambda state, letter: letter}


@pytest.mark.parametrize(
    "small", [*WHOLE_FAMILIES, fd.Words(9, doubling, start=1, statistics=ONES)], ids=repr
)
@pytest.mark.slow
def test_every_job_on_a_huge_family_ends_soon(small):
    rng, refused = random.Random(repr(small)), 0
    names = [name for name, row in kind_of(small).statistics.items() if row.is_whole]
    for job, run in JOBS.items():
        family, name = enlarged(small, rng.choice([60, 3000, 60_000])), rng.choice(names)
        began = budget.now()
        try:
            run(family, name)
        except fd.TooLargeError:
            refused += 1
        except (fd.EmptyFamilyError, IndexError):
            pass
        except ValueError as error:
            if "a heatmap counts by position" not in str(error):
                raise
        assert budget.now() - began < SECONDS_OF_A_HANG, (job, family, name)
    assert refused


@pytest.mark.parametrize("job", [*JOBS, "rank", "chance"])
def test_a_step_function_is_explored_only_within_the_callers_limits(job):
    def moves(state):
        assert state < 2**21, "max_memory was passed long ago"
        return doubling(state)

    jobs = JOBS | {
        "rank": lambda family, name: family.rank([0] * 60, **SMALL),
        "chance": lambda family, name: family.weighted(ones=2).chance([0] * 60, **SMALL),
    }
    with pytest.raises(fd.TooLargeError, match="a smaller state would help"):
        jobs[job](fd.Words(60, moves, start=1, statistics=ONES), "ones")


def slow(*arguments):
    time.sleep(0.02)
    return False


@pytest.mark.parametrize(
    "job",
    [
        lambda: fd.Words(900, motzkin, start=0, statistics={"x": slow}).count_by("x", **SMALL),
        lambda: fd.Words(900, motzkin, start=0, end=slow).count(**SMALL),
        lambda: fd.Permutations(6).count_by(slow, max_seconds=0.05),
        lambda: fd.Permutations(6).where(slow).unrank(0, max_seconds=0.05),
        lambda: fd.Permutations(60).where(slow).sample(**SMALL),
    ],
)
def test_a_slow_function_of_the_users_is_stopped(job):
    with pytest.raises(fd.TooLargeError, match=r"the calls of .* passed max_seconds \(0.05\)"):
        job()


def test_a_count_that_takes_far_longer_than_estimated_is_stopped(monkeypatch):
    def for_an_hour():
        with progress.task("counting") as advance:
            monkeypatch.setattr(budget, "now", lambda: time.monotonic() + 3600)
            advance(1)

    plans = [CountPlan(Cost(0, 0), for_an_hour)]
    monkeypatch.setattr(PermutationModel, "counters", lambda self, limits: plans)
    with pytest.raises(fd.TooLargeError, match="counting took longer than estimated"):
        fd.Permutations(5).count()


def bits(**gains):
    statistics = {name: lambda _, letter, each=each: each[letter] for name, each in gains.items()}
    return fd.Words(3, lambda state: [(0, 0), (1, 0)], start=0, statistics=statistics)


@pytest.mark.parametrize("job", ["total_weight", "sample"])
@pytest.mark.parametrize("weight", [2, 3, 0.7])
def test_huge_powers_of_a_weight_are_refused(job, weight):
    law = bits(x=(0, 2**31 - 1), y=(2**31 - 5, 0)).weighted(x=weight, y=weight)
    with pytest.raises(fd.TooLargeError):
        getattr(law, job)(max_seconds=1)


@pytest.mark.parametrize("zero", [0, 1, -(10**6)])
def test_large_gains_cost_no_more_than_their_few_values(zero):
    found = bits(x=(zero, 10**6)).count_by("x", max_seconds=0.05)
    assert found == {k * 10**6 + (3 - k) * zero: n for k, n in enumerate([1, 3, 3, 1])}
    assert bits(x=(zero, 10**6)).where(x=10**6 + 2 * zero).count(max_seconds=0.5) == 3


def refusal_of(job, *arguments, **keywords):
    with pytest.raises(fd.TooLargeError) as refusal:
        job(*arguments, **keywords)
    return str(refusal.value)


@pytest.mark.parametrize("seconds", [0.1, 600])
def test_a_refusal_after_trials_says_how_many_candidates_failed(seconds):
    tried = []
    message = refusal_of(fd.Permutations(30).where(tried.append).sample, max_seconds=seconds)
    assert message.startswith(f"none of {len(tried):,} candidates was accepted")
    assert "would take about" not in message


def test_a_refusal_blames_the_statistic_by_the_name_that_the_user_gave():
    message = refusal_of(fd.Permutations(100, max_displacement=1).count_by, "longest_increasing")
    assert "counting by longest_increasing goes" in message
    assert "board" not in message
    parts = fd.Matchings(100, noncrossing=3, min_arc_length=2).where(ladder_distance=9, blocks=70)
    assert "arcs" not in refusal_of(parts.count)


@pytest.mark.parametrize("keep", [None, "stack_lengths", ["arcs", "ladder_distance"]])
def test_a_null_model_is_not_told_to_shrink(keep):
    model = fd.like(fd.RNAStructures(3000).sample(rng=1), keep)
    message = refusal_of(model.unrank, 0, max_seconds=1)
    assert "another model" in message
    assert "n up to" not in message


def test_long_words_with_few_states_a_step_are_told_a_size():
    message = refusal_of(fd.Words(2_000_000, motzkin, start=0, end=0).count, max_seconds=0.3)
    assert "smaller state" not in message
    n = int(re.search(r"up to about ([\d,]+) letters would fit", message)[1].replace(",", ""))
    assert fd.Words(n, motzkin, start=0, end=0).count(max_seconds=0.3) > 2**n
