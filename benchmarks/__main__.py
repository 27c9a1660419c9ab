"""Measure every target, the growth with n and the alternatives. Prints Markdown tables."""

import argparse
import math
import os
import platform

from numpy import format_float_positional

from . import (
    baselines,
    estimates,
    first_use,
    growth,
    pairs,
    reach,
    recursive,
    release,
    symbolic,
    together,
)
from .classical import INSERTION_JOBS, every_class
from .measure import apart, time_job, time_job_and_yardstick
from .overheads import OVERHEADS
from .rna import with_viennarna

MEMORY_BESIDE_TABLES = 2**29


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def verdict(met):
    return "met" if met else "MISSED"


def show_targets(wanted):
    table("Targets", "work", "seconds", "Y in ms", "multiple of Y", "target", "peak MiB", "")
    for job in [
        *release.RELEASED_JOBS,
        *together.JOBS,
        *recursive.JOBS,
        *INSERTION_JOBS,
        *symbolic.JOBS,
    ]:
        if wanted(job):
            (seconds, unit), peak = apart(time_job_and_yardstick, job)
            allowed = job.options.get("max_memory", 2**31) + MEMORY_BESIDE_TABLES
            met = seconds / unit <= (job.target or math.inf) and peak <= allowed
            figures = (
                f"{seconds:.3g}",
                f"{unit * 1000:.0f}",
                format_float_positional(seconds / unit, 3, fractional=False, trim="-"),
                f"{job.target or ''}",
            )
            row(job.title, *figures, f"{peak / 2**20:.0f}", verdict(met))


def show_release(folder, wanted):
    table("Against the release", "work", "its seconds", "seconds now", "ratio", "target", "")
    for number, job in enumerate(release.RELEASED_JOBS):
        if wanted(job):
            before, now = release.best_seconds(number, folder)
            share = release.NOISE
            figures = f"{before:.3g}", f"{now:.3g}", f"{now / before:.3f}", f"{share:.3g}"
            row(job.title, *figures, verdict(now / before <= share))


def show_first_use(folder, wanted):
    table("Whole commands", "command", "seconds", "compared with", "ratio", "target", "")
    for command, yardstick, target in first_use.COMMANDS:
        if wanted(command) and (folder or first_use.RELEASE not in yardstick):
            seconds, unit = first_use.seconds_and_unit(command, yardstick, folder)
            figures = f"{seconds:.3g}", yardstick, f"{seconds / unit:.3g}", f"{target}"
            row(f"`{command}`", *figures, verdict(seconds / unit <= target))


def show_reach():
    table("Reach", "family", "sample", "count", "rank")
    for family in reach.FAMILIES:
        row(f"`{family}`", *reach.of_family(family))
    table("Reach of the classes with two patterns of length 4", "avoid", "sample", "count", "rank")
    for family in every_class(reach.HUGE, 4, 2):
        row(", ".join(family.avoid), *reach.of_family(family))
    table("Reach of statistics", "family", "statistic", "sample under a weight", "count by it")
    for family, statistic in reach.STATISTICS:
        row(f"`{family}`", statistic, *reach.of_statistic(family, statistic))


def show_pairs():
    for kind in pairs.OPTIONS:
        lines = pairs.grid(kind)
        table(f"Pairs, for {kind.__name__}", *next(lines))
        for line in lines:
            row(*line)


def show_estimates(seconds, only):
    columns = "n", "estimated seconds", "measured", "", "estimated MiB", "measured", ""
    table("Estimates", "method", *columns)
    for number, case in enumerate(estimates.CASES):
        if only in case.method:
            (n, cost, spent, held), _ = apart(estimates.compare, number, seconds)
            times = (
                f"{cost.seconds:.2g}",
                f"{spent:.2g}",
                verdict(estimates.is_close(cost.seconds, spent)),
            )
            sizes = (f"{each / 2**20:.0f}" for each in (cost.memory, held))
            is_close = estimates.is_close(cost.memory, held, estimates.LEAST_BYTES)
            row(case.method, f"{n:,}", *times, *sizes, verdict(is_close))


def show_overheads():
    table("Overheads", "ratio", "measured", "target", "")
    for title, function, arguments, lowest, highest in OVERHEADS:
        ratio, _ = apart(function, *arguments)
        target = f"at most {highest}" if highest else f"at least {lowest}"
        judged = target, verdict(lowest <= ratio <= (highest or ratio))
        row(title, f"{ratio:.2f}", *(judged if lowest or highest else ("", "")))


def show_growth(full):
    table("Growth", "work", "n", "seconds", "peak MiB", "exponent")
    curves = {}
    for title in growth.SERIES:
        runs = {n: apart(time_job, job) for n, job in growth.jobs(title, full).items()}
        curves[title] = {n: seconds for n, (seconds, _) in runs.items()}
        (small, (quick, light)), *_, (large, (slow, heavy)) = runs.items()
        ranges = f"{small:,} to {large:,}", f"{quick:.2g} to {slow:.2g}"
        memory = f"{light / 2**20:.0f} to {heavy / 2**20:.0f}"
        row(title, *ranges, memory, f"{growth.exponent(curves[title]):.1f}")
    return curves


def show_baselines(only=""):
    table("Alternatives", "alternative", "work", "its seconds", "fairdraw's", "ratio")
    for title, (module, _, family, size) in baselines.BASELINES.items():
        work = f"{size} samples of `{family}`" if size else f"count of `{family}`"
        if only not in title:
            continue
        if not baselines.installed(title):
            row(title, work, f"needs {module}", "", "")
            continue
        (theirs, ours), _ = apart(baselines.compare, title)
        row(title, work, f"{theirs:.2g}", f"{ours:.2g}", f"{theirs / ours:,.0f}")
    for length in (1, 2) if only in "ViennaRNA" else ():
        (theirs, ours), _ = apart(with_viennarna, length)
        work = f"1000 structures of a sequence of 1500, stacks from {length}"
        row("ViennaRNA", work, f"{theirs:.2g}", f"{ours:.2g}", f"{theirs / ours:,.0f}")


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--full", action="store_true", help="add the long jobs and larger sizes")
    parser.add_argument("--plot", metavar="FILE", help="draw time against n")
    parser.add_argument("--only", metavar="TEXT", help="time only the jobs whose title has this")
    parser.add_argument("--release", metavar="FOLDER", help="compare with the release in FOLDER")
    parser.add_argument("--first-use", action="store_true", help="time commands with no cache")
    parser.add_argument("--reach", action="store_true", help="find the largest sizes accepted")
    parser.add_argument("--pairs", action="store_true", help="the same for each pair of options")
    parser.add_argument(
        "--estimates",
        type=float,
        nargs="?",
        const=3,
        metavar="SECONDS",
        help="compare estimates with the clock, on jobs of about this length",
    )
    chosen = parser.parse_args()

    def wanted(job):
        return (chosen.full or not job.full_only) and (chosen.only or "") in job.title

    print(f"{os.cpu_count()} cores; Python {platform.python_version()}")
    if chosen.reach:
        show_reach()
        return
    if chosen.pairs:
        show_pairs()
        return
    if chosen.estimates:
        show_estimates(chosen.estimates, chosen.only or "")
        return
    if chosen.first_use:
        show_first_use(chosen.release, lambda command: (chosen.only or "") in command)
        return
    if chosen.release:
        show_release(chosen.release, wanted)
        return
    show_targets(wanted)
    if chosen.only:
        show_baselines(chosen.only)
        return
    show_overheads()
    curves = show_growth(chosen.full)
    show_baselines()
    if chosen.plot:
        growth.plot(curves, chosen.plot)


if __name__ == "__main__":
    main()
