"""The objects that files and public functions take."""

from typing import Any

from fairdraw.objects.matching import Matching
from fairdraw.objects.structure import Structure
from fairdraw.objects.tree import Tree
from fairdraw.objects.word import Word

Stored = Structure | Word | Tree | str  # What a file holds.


def as_object(given: Any) -> Any:
    """Read text as an RNA in dot-bracket, and leave anything else as it is."""
    return Matching.from_dot_bracket(given) if isinstance(given, str) else given
