"""Costs around the samplers, each as a ratio to something measured beside it."""

import os
import subprocess
import sys

import fairdraw as fd
from fairdraw.formats.batches import Batch
from fairdraw.formats.files import write_batches

from .measure import best_of, seconds, yardstick

FAMILIES = {
    "no 123": lambda n: fd.Permutations(n, avoid_consecutive="123"),
    "3-noncrossing": lambda n: fd.SetPartitions(n, noncrossing=3),
}


def single_call(name):
    family = FAMILIES[name](20)
    return best_of(7, lambda: [family.sample() for _ in range(200)]) / yardstick()


def writing(name):
    family = FAMILIES[name](100)
    batches = [Batch(family._element.kind, rows) for rows in family.sample_batches(10**5)]
    return best_of(5, write_batches, batches, os.devnull, "text") / best_of(
        5, family.sample_array, 10**5
    )


def two_workers(name):
    one, two = (best_of(7, FAMILIES[name](100).sample_array, 2 * 10**5, workers=w) for w in (1, 2))
    return one / two


def start_up(command, library):
    def launch(*arguments):
        return seconds(
            subprocess.run, [sys.executable, *arguments], check=True, capture_output=True
        )

    # In turns, so that a slow spell of the machine falls on both.
    ours, theirs = zip(
        *(
            (launch("-m", "fairdraw", *command.split()), launch("-c", f"import {library}"))
            for _ in range(7)
        ),
        strict=True,
    )
    return min(ours) / min(theirs)


# (title, function, its arguments, lowest allowed, highest allowed)
OVERHEADS = [
    *((f"warm `sample()`, {n}, n = 20, over Y / 200", single_call, [n], 0, 1) for n in FAMILIES),
    *(
        (f"writing 10^5 samples of {n}, n = 100, over sampling", writing, [n], 0, 3)
        for n in FAMILIES
    ),
    *((f"throughput of two workers over one, {n}", two_workers, [n], 1.6, None) for n in FAMILIES),
    ("`--help` over importing NumPy", start_up, ["--help", "numpy"], 0, 3),
    (
        "a small `count` over importing NumPy",
        start_up,
        ["count partitions 20 --noncrossing 3", "numpy"],
        0,
        3,
    ),
    (
        "a small `sample` over importing Numba",
        start_up,
        ["sample partitions 20 --noncrossing 3", "numba"],
        0,
        4,
    ),
]
