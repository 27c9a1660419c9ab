"""The jobs with RNA structures that have a target, and ViennaRNA on the same work."""

import math
import random

import fairdraw as fd
from fairdraw.runtime.jit import start_compiling

from .measure import seconds
from .targets import Job


def sequence(n):
    return "".join(random.Random(n).choices("ACGU", k=n))


def stacked(n, *lengths, **options):
    return [fd.RNAStructures(n, min_stack_length=length, **options) for length in lengths]


# The sizes of the 16S ribosomal RNA of Aeropyrum pernix.
RIBOSOMAL = {"arcs": 471, "stacks": 103}

RNA_JOBS = [
    Job("RNA: stacks from 1 to 4, 100 samples, n = 10^4", 100, stacked(10**4, 1, 2, 3, 4), 100),
    Job("RNA: count for a sequence of 400", 100, stacked(sequence(400), 1, 2), count=True),
    Job(
        "RNA: 3-noncrossing, stacks from 3, 100 samples, n = 1500",
        100,
        stacked(1500, 3, noncrossing=3),
        100,
    ),
    Job(
        "RNA: 3-noncrossing with stacks from 2, 4-noncrossing from 3, 100 samples, n = 400",
        250,
        stacked(400, 2, noncrossing=3) + stacked(400, 3, noncrossing=4),
        100,
    ),
    Job("RNA: genus 3, stacks from 2, 100 samples, n = 1000", 500, stacked(1000, 2, genus=3), 100),
    Job(
        "RNA: like a 16S, 10^4 samples",
        100,
        [fd.RNAStructures(1504, genus=4).where(**RIBOSOMAL)],
        10**4,
    ),
    Job(
        "RNA: like a 16S with its crossing number, 100 samples",
        250,
        [fd.RNAStructures(1504, noncrossing=3).where(**RIBOSOMAL, crossing_number=2)],
        100,
    ),
    Job(
        "RNA: 3000 pairs in 700 stacks, genus 20, 100 samples, n = 10^4",
        500,
        [fd.RNAStructures(10**4, genus=20).where(arcs=3000, stacks=700)],
        100,
    ),
]


def with_viennarna(min_stack_length):
    """Their seconds and ours for a table and 1000 samples, with every energy at 0."""
    import RNA

    bases = sequence(1500)

    def theirs():
        settings = RNA.md()
        settings.uniq_ML, settings.compute_bpp, settings.noLP = 1, 0, min_stack_length - 1
        # Dividing each energy by so much gives every structure nearly the weight 1.
        settings.betaScale, settings.sfact = 1e6, 1
        compound = RNA.fold_compound(bases, settings)
        # A guess at the free energy keeps their partition function from overflowing.
        kt = RNA.exp_param(settings).kT / 1000
        compound.exp_params_rescale(-kt * len(bases) * math.log(1.75))
        compound.pf()
        if len(compound.pbacktrack(1000)) != 1000:
            raise AssertionError("ViennaRNA gave too few samples")

    def ours(letters):
        fd.RNAStructures(letters, min_stack_length=min_stack_length).sample_array(1000, rng=1)

    start_compiling()
    ours(bases[:99])
    return seconds(theirs), seconds(ours, bases)
