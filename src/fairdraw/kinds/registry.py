"""Every kind of object, by its name or by a member."""

from fairdraw.kinds.kind import Kind
from fairdraw.kinds.structures import BRAID, MATCHING, PARTITION, PERMUTATION
from fairdraw.kinds.texts import StringKind
from fairdraw.kinds.trees import TreeKind
from fairdraw.kinds.words import WordKind
from fairdraw.runtime.arguments import brief

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (PERMUTATION, PARTITION, MATCHING, BRAID, WordKind(), StringKind(), TreeKind())
}
MEMBER_TYPES = tuple(kind.type for kind in KINDS.values())


def kind_named(name: object) -> Kind:
    if not isinstance(name, str) or name.strip().lower() not in KINDS:
        raise ValueError(f"the kind must be one of {', '.join(KINDS)}, not {brief(name)}")
    return KINDS[name.strip().lower()]


def kind_of_object(member: object) -> Kind:
    for kind in KINDS.values():
        if isinstance(member, kind.type):
            return kind
    raise TypeError(
        f"expected a permutation, a diagram, a word, a string or a tree, not {brief(member)}"
    )
