"""The family that an observed object is compared with."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple, Self

from fairdraw.families.braids import Braids
from fairdraw.families.family import Family
from fairdraw.families.law import as_null_model
from fairdraw.families.partitions import SetPartitions
from fairdraw.families.permutations import Permutations
from fairdraw.families.rna import RNAStructures, fitting_the_sequence_of
from fairdraw.families.strict_models import WithParts, WithStackLengths
from fairdraw.kinds.registry import kind_of_object
from fairdraw.measures.selection import measure
from fairdraw.methods.diagrams.measures import stack_lengths
from fairdraw.objects.matching import Matching
from fairdraw.objects.members import as_object
from fairdraw.objects.structure import Structure
from fairdraw.runtime import progress
from fairdraw.runtime.arguments import as_list, brief

Keep = str | Iterable[str] | None

_KEPT_BY_DEFAULT = {"matching": ("arcs", "stacks", "genus"), "partition": ("blocks",)}
_TRAITS = ("parts", "stack_lengths", "sequence")  # The strictest first.
_FAMILIES: dict[str, Any] = {
    "permutation": Permutations,
    "partition": SetPartitions,
    "braid": Braids,
}
_USUAL_SHORTEST_ARC = 4


class NoSequenceError(ValueError):
    """One structure has no sequence to keep, though the request itself is sound."""


class Kept(NamedTuple):
    """What a model shares with an observed object."""

    traits: list[str]
    values: dict[str, float]  # Of statistics.

    @classmethod
    def of(cls, x: Structure, keep: Keep) -> Self:
        table = kind_of_object(x).statistics
        if keep is None:
            keep = _KEPT_BY_DEFAULT.get(x.kind, ())
        given = [keep] if isinstance(keep, str) else as_list("keep", keep)
        parts = (each.split(",") if isinstance(each, str) else [each] for each in given)
        names = [name.strip() if isinstance(name, str) else name for name in chain(*parts)]
        names = [name for name in names if name not in ("", "none")]
        spelled = [str(name).replace("-", "_") for name in names]
        traits = [trait for trait in _TRAITS if trait in spelled and isinstance(x, Matching)]
        others = (name for name, plain in zip(names, spelled, strict=True) if plain not in traits)
        try:
            return cls(traits, measure(x, list(map(table.standard_name, others))))
        except ValueError as error:
            raise ValueError(f"{error}; an RNA can also keep {', '.join(_TRAITS)}") from None


@progress.waited_for("finding the model")
def like(x: Structure | str, keep: Keep = None) -> Family[Any]:
    """Return the null model of an observed object: those of its size that share what is in `keep`.

    By default a matching keeps its arcs, stacks and genus, a partition its blocks, and other
    objects nothing. A matching's model is a family of `RNAStructures` whose arcs are at least 4
    long, or as short as its own shortest. If its genus is not kept, the model allows no larger
    crossing than it has. It may be given in dot-bracket.

    Beside any statistics, an RNA can keep its "stack_lengths" in any order, its "sequence", or its
    "parts": every loop, helix and knot, so that only the way in which they are joined varies.

    >>> import fairdraw as fd
    >>> fd.like(fd.Matching(12, [(1, 8), (2, 7), (4, 12)]))
    RNAStructures(12, genus=1).where(arcs=3, stacks=2)
    >>> [each.dot_bracket() for each in fd.like("((...)).(....)", keep="parts")]
    ['(....).((...))', '((....)).(...)', '(...).((....))', '((...)).(....)']
    """
    x = as_object(x)
    if not isinstance(x, Structure):
        raise TypeError(f"expected a permutation or a diagram, not {brief(x)}")
    kept = Kept.of(x, keep)
    if not isinstance(x, Matching):
        return as_null_model(_FAMILIES[x.kind](x.n)).where(**kept.values)
    strictest, *others = _models(x, kept.traits, rna_options(x, kept.values))
    values = {name: value for name, value in kept.values.items() if name != "genus"}
    return as_null_model(strictest).where(*(other.__contains__ for other in others), **values)


def _models(x: Matching, traits: list[str], options: dict[str, Any]) -> Iterator[Family[Any]]:
    if "parts" in traits:
        yield WithParts(x.n, x)
    elif "stack_lengths" in traits:
        family, lengths = RNAStructures(x.n, **options), stack_lengths(x.to_array())
        as_null_model(family)
        yield WithStackLengths(x.n, family, lengths) if lengths else family.where(arcs=0)
    if "sequence" in traits:
        if not x.sequence:
            raise NoSequenceError("it has no sequence to keep")
        yield fitting_the_sequence_of(x, options)
    if not traits:
        yield RNAStructures(x.n, **options)


def rna_options(x: Matching, kept: Mapping[str, float]) -> dict[str, Any]:
    shortest = int(measure(x, "shortest_arc")["shortest_arc"]) or _USUAL_SHORTEST_ARC
    options: dict[str, Any] = {"min_arc_length": min(shortest, _USUAL_SHORTEST_ARC)}
    if "genus" in kept:
        options["genus"] = kept["genus"] or None
    elif (crossing := x.crossing_number()) > 1:
        options["noncrossing"] = crossing + 1
    return options
