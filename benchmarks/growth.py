"""Time against n over a tenfold range, and the exponent that fits it."""

import numpy as np

from .targets import Job, avoiding, partitions, rna

# Title: (families of a size, samples or 0 for a count, the largest size of the full mode).
SERIES = {
    "no 123, one sample": (lambda n: avoiding(n, "123"), 1, 10**7),
    "no 1342, one sample": (lambda n: avoiding(n, "1342"), 1, 3 * 10**6),
    "alternating, 10 samples": (lambda n: avoiding(n, ["123", "321"]), 10, 10**4),
    "unrestricted partitions, one sample": (partitions, 1, 10**7),
    "2-noncrossing, one sample": (lambda n: partitions(n, 2), 1, 10**7),
    "3-noncrossing, 10 samples": (lambda n: partitions(n, 3), 10, 30_000),
    "4-noncrossing, 10 samples": (lambda n: partitions(n, 4), 10, 3000),
    "RNA, 3-noncrossing, 10 samples": (lambda n: rna(n, 3), 10, 6000),
    "count: no 123": (lambda n: avoiding(n, "123"), 0, 3000),
    "count: 4-noncrossing": (lambda n: partitions(n, 4), 0, 300),
}


def jobs(title, full):
    families, size, largest = SERIES[title]
    largest //= 1 if full else 3
    repeats = 5 if "1342" in title else 1  # Its cost is random.
    sizes = np.geomspace(largest / 10, largest, 4).round().astype(int).tolist()
    return {n: Job(title, None, families(n), size, not size, repeats=repeats) for n in sizes}


def exponent(seconds_by_size):
    return np.polyfit(np.log(list(seconds_by_size)), np.log(list(seconds_by_size.values())), 1)[0]


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="n", ylabel="seconds", xscale="log", yscale="log")
    for title, points in curves.items():
        axes.plot(
            list(points), list(points.values()), "o--" if "count" in title else "o-", label=title
        )
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=110)
