"""Pickles of format version 1 look for `fairdraw.measure` here."""

from fairdraw.measures.selection import measure

__all__ = ["measure"]
