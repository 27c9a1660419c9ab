"""Every kind of object, by its name or by a member."""

from typing import TypeVar

from fairdraw.kinds.kind import Kind
from fairdraw.kinds.structures import BRAID, MATCHING, PARTITION, PERMUTATION
from fairdraw.kinds.texts import StringKind
from fairdraw.kinds.trees import TreeKind
from fairdraw.kinds.words import WordKind
from fairdraw.kinds.young import IntegerPartitionKind, TableauKind
from fairdraw.runtime.arguments import brief

K = TypeVar("K", bound=Kind)
KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        PERMUTATION,
        PARTITION,
        MATCHING,
        BRAID,
        WordKind(),
        StringKind(),
        TreeKind(),
        IntegerPartitionKind(),
        TableauKind(),
    )
}


def registered(kind: K) -> K:
    """Make a kind known to files, `measure` and `draw`."""
    KINDS[kind.name] = kind
    return kind


def is_member(candidate: object) -> bool:
    return any(isinstance(candidate, kind.type) for kind in KINDS.values())


def kind_named(name: object) -> Kind:
    if not isinstance(name, str) or name.strip().lower() not in KINDS:
        raise ValueError(f"the kind must be one of {', '.join(KINDS)}, not {brief(name)}")
    return KINDS[name.strip().lower()]


def kind_of_object(member: object) -> Kind:
    for kind in KINDS.values():
        if isinstance(member, kind.type):
            return kind
    *names, last = KINDS
    raise TypeError(f"expected a {', '.join(names)} or {last}, not {brief(member)}")
