"""The walk counts and transition probabilities of Qin and Reidys, by the paper's formulas.

A point has k - 1 coordinates. Walks start at (k - 2, ..., 1, 0); odd steps stay or lower one
coordinate, and even steps stay or raise one.
"""

from fairdraw.methods.diagrams.chamber import (
    chamber_walks,
    loop_free_braid_walks,
    loop_free_transition_probabilities,
    orthant_walks,
    reflected_walks,
    transition_probabilities,
)

__all__ = [
    "chamber_walks",
    "loop_free_braid_walks",
    "loop_free_transition_probabilities",
    "orthant_walks",
    "reflected_walks",
    "transition_probabilities",
]
