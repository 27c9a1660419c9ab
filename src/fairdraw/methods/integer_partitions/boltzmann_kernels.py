"""The compiled loop of `boltzmann`."""

from typing import NamedTuple

from fairdraw.engine.chance.random_kernels import below
from fairdraw.runtime.arrays import Array
from fairdraw.runtime.jit import inlined, kernel


class Proposal(NamedTuple):
    sizes: Array  # Increasing. The first few are common, and the others rare.
    tickets: Array  # For each common size, its ratio out of `whole`.
    rare_tickets: int  # The chance of one more rare part, out of `whole`.
    whole: int
    is_strict: bool


@inlined
def _try(row: Array, stream: Array, proposal: Proposal) -> int:
    """Write the parts of a candidate, with the rare ones first. Give their number, or -1."""
    sizes, tickets, whole = proposal.sizes, proposal.tickets, proposal.whole
    left, written, common = len(row), 0, len(tickets)
    while common < len(sizes) and below(stream, whole) < proposal.rare_tickets:
        part = sizes[common + int(below(stream, len(sizes) - common))]
        if part > left:
            return -1
        row[written], left, written = part, left - part, written + 1
    for place in range(common - 1, 0, -1):
        # A part that cannot be repeated has its ratio as its odds.
        bound = whole + tickets[place] * proposal.is_strict
        while below(stream, bound) < tickets[place]:
            if sizes[place] > left:
                return -1
            row[written], left, written = sizes[place], left - sizes[place], written + 1
            if proposal.is_strict:
                break
    if left % sizes[0] or (proposal.is_strict and left > sizes[0]):
        return -1
    for _ in range(left // sizes[0]):
        if below(stream, whole) >= tickets[0]:
            return -1
        row[written], written = sizes[0], written + 1
    return written


@kernel
def propose(rows: Array, parts: Array, streams: Array, proposal: Proposal, tries: int) -> None:
    """Try some times for each row, and put the number of its `parts`, or -1 if all tries fail."""
    for i in range(len(rows)):
        for _ in range(tries):
            parts[i] = _try(rows[i], streams[i], proposal)
            if parts[i] >= 0:
                for place in range(parts[i], rows.shape[1]):
                    rows[i, place] = 0
                break
