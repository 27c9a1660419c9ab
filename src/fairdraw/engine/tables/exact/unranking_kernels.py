"""Unranking in machine words, for families small enough to list."""

import numpy as np

from fairdraw.engine.graph import Moves
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import lean_kernel


@lean_kernel
def take_step(
    letters: Array, states: Array, ranks: Array, moves: Moves, entries: Array, fans_out: bool
) -> None:
    """Do as `steps.Unranking.take` does, with `ranks` and `entries` as uint64."""
    for i in range(len(ranks)):
        state, rank = np.uint32(states[i]), ranks[i]
        widths = moves.widths[state % np.uint32(len(moves.widths))]
        for slot in range(len(widths)):
            target, width, skipped = moves.targets[state, slot], widths[slot], 0
            if target >= len(entries) - fans_out:
                continue
            here = entries[target]
            through = entries[target + width] - here if fans_out else here * np.uint64(width)
            if rank >= through:
                rank -= through
                continue
            if fans_out:
                while entries[target + skipped + 1] - here <= rank:
                    skipped += 1
                rank -= entries[target + skipped] - here
            elif width > 1:
                skipped, rank = int(np.int64(rank // here)), rank % here
            letters[i] = moves.letters[state % np.uint32(len(moves.letters)), slot] + skipped
            states[i], ranks[i] = target + skipped * fans_out, rank
            break
