"""A null model in words."""

from fairdraw.families.null_models import Kept, rna_options
from fairdraw.objects.matching import Matching
from fairdraw.objects.structure import Structure
from fairdraw.statistics.reports import show

_TRAITS = {
    "parts": "the same loops, helices and knots",
    "stack_lengths": "stacks of the same lengths",
    "sequence": "pairs that its sequence can form",
}


def stricter_than(kept: Kept) -> str | None:
    """Suggest what to give `--keep` next, for an RNA."""
    if "parts" in kept.traits:
        return None
    if "sequence" in kept.traits:
        missing = {"arcs", "stacks"} - kept.values.keys()
        return "sequence,arcs,stacks" if missing else "parts"
    if kept.traits:
        return "parts"
    return (
        "stack_lengths,genus" if {"arcs", "stacks"} <= kept.values.keys() else "arcs,stacks,genus"
    )


def plain_name(statistic: str, is_rna: bool) -> str:
    """Return the words for a statistic on an axis."""
    of_rna = {"arcs": "pairs", "singletons": "unpaired bases"} if is_rna else {}
    words = of_rna.get(statistic, statistic).replace("_", " ")
    return words.replace("arc", "pair") if is_rna else words


def _traits(shared: Kept, has_knots: bool) -> list[str]:
    words = _TRAITS if has_knots else _TRAITS | {"parts": "the same loops and helices"}
    return [words[trait] for trait in shared.traits]


def kept_in_words(observed: Structure, shared: Kept, is_nested: bool) -> str:
    """Say what a model keeps, in words that hold for any structure, or any that `is_nested`."""
    is_rna = isinstance(observed, Matching)
    names = [name for name in shared.values if not (is_nested and name == "genus")]
    values = [f"the same {plain_name(name, is_rna)}" for name in names]
    return ", ".join(["the same size", *_traits(shared, not is_nested), *values])


def described(observed: Structure, shared: Kept) -> str:
    kept = shared.values
    is_rna = isinstance(observed, Matching)
    traits = _traits(shared, isinstance(observed, Matching) and observed.crossing_number() > 1)
    traits += [_trait(name, value, is_rna) for name, value in kept.items()]
    if isinstance(observed, Matching) and "parts" not in shared.traits:
        options = rna_options(observed, kept)
        if "noncrossing" in options and "crossing_number" not in kept:
            traits.append(f"fewer than {options['noncrossing']} pairs that all cross")
        elif not ({"genus", "crossing_number"} & kept.keys()):
            traits.append("no pseudoknot")
        if (inside := options["min_arc_length"] - 1) > 0:
            traits.append(f"at least {_count(inside, 'base')} inside every pair")
    members = (
        f"structures of {_count(observed.n, 'base')}"
        if is_rna
        else f"{observed.kind}s of {observed.n:,}"
    )
    listed = " and ".join(filter(None, [", ".join(traits[:-1]), *traits[-1:]]))
    return f"All {members}{' with ' if traits else ''}{listed}, each equally likely."


def _trait(name: str, value: float, is_rna: bool) -> str:
    if name == "genus":
        return f"genus {show(value)}" + (" (no pseudoknot)" if value == 0 else "")
    words = "pairs" if is_rna and name == "arcs" else name.replace("_", " ")
    return _count(int(value), words[:-1]) if words.endswith("s") else f"{words} {show(value)}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' if number != 1 else ''}"
