"""The kinds of object by name, and the conversions between them that lose nothing."""

from fairdraw.objects.diagrams import Braid, Diagram, SetPartition
from fairdraw.objects.matching import Matching
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import brief

KINDS: dict[str, type[Structure]] = {
    kind.kind: kind for kind in (Permutation, SetPartition, Matching, Braid)
}


def kind_named(name: object) -> type[Structure]:
    if not isinstance(name, str) or name.strip().lower() not in KINDS:
        raise ValueError(f"the kind must be one of {', '.join(KINDS)}, not {brief(name)}")
    return KINDS[name.strip().lower()]


def as_kind(structure: Structure, kind: type[Structure]) -> Structure:
    """The diagram of another kind that has the same arcs."""
    if isinstance(structure, kind):
        return structure
    if not (isinstance(structure, Diagram) and issubclass(kind, Diagram)):
        raise ValueError(f"this is a {structure.kind}, not a {kind.kind}")
    try:
        return kind.from_array(structure._row)
    except ValueError as error:
        raise ValueError(f"this {structure.kind} is not a {kind.kind}: {error}") from None
