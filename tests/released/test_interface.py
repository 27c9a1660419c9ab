"""Programs and ranks from a release must keep working. Add to what is pinned; never change it."""

import inspect
from pathlib import Path

import click
import pytest

import fairdraw as fd
from fairdraw.cli.main import fairdraw


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def public_interface():
    for module, prefix in ((fd, ""), (fd.walks, "walks.")):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value):
                yield signature(prefix + name, value)
            elif inspect.isclass(value):
                yield from class_interface(name, value)
    for name in fairdraw.list_commands(None):
        command = fairdraw.get_command(None, name)
        for parameter in command.get_params(click.Context(command, help_option_names=[])):
            is_option = isinstance(parameter, click.Option)
            spellings = (
                parameter.opts + parameter.secondary_opts if is_option else [parameter.name.upper()]
            )
            yield from (f"fairdraw {name} {spelling}" for spelling in spellings)


def class_interface(name, kind):
    if issubclass(kind, Exception):
        yield f"{name} is a {kind.__base__.__name__}"
        return
    yield name if kind in (fd.Family, fd.Distribution, fd.Weighted) else signature(name, kind)
    shared = dir(fd.Family) if kind is not fd.Family and issubclass(kind, fd.Family) else []
    for attribute, member in inspect.getmembers(kind):
        if not attribute.startswith("_") and attribute not in shared:
            full = f"{name}.{attribute}"
            yield signature(full, member) if callable(member) else full


def test_the_public_interface_is_the_pinned_one():
    pinned = Path(__file__).with_name("public_interface.txt").read_text().splitlines()
    assert sorted(public_interface()) == pinned


RANKS = [
    (fd.Permutations(10), 2233107, [7, 2, 5, 1, 8, 4, 3, 9, 10, 6]),
    (fd.Permutations(10, avoid_consecutive=["1342"]), 1622596, [7, 4, 2, 6, 1, 8, 5, 9, 10, 3]),
    (fd.Permutations(10, descent_set=[2, 5]), 1368, [4, 10, 1, 7, 9, 2, 3, 5, 6, 8]),
    (fd.SetPartitions(12), 2592982, [12, 5, 4, 10, 9, 8, 0, 11, 0, 0, 0, 0]),
    (fd.SetPartitions(12, regular=3), 71369, [5, 8, 0, 7, 11, 9, 12, 0, 0, 0, 0, 0]),
    (fd.SetPartitions(12, noncrossing=3), 1770974, [5, 12, 0, 10, 7, 8, 0, 9, 11, 0, 0, 0]),
    (fd.SetPartitions(12, noncrossing=7), 2592982, [12, 5, 4, 10, 9, 8, 0, 11, 0, 0, 0, 0]),
    (fd.SetPartitions(12, noncrossing=3, regular=2), 214700, [5, 4, 12, 7, 8, 0, 9, 0, 0, 0, 0, 0]),
    (
        fd.SetPartitions(12, nonnesting=3, regular=2),
        320158,
        [6, 8, 7, 10, 0, 0, 0, 0, 11, 12, 0, 0],
    ),
    (
        fd.SetPartitions(12, noncrossing=4, nonnesting=3),
        1728339,
        [6, 7, 5, 9, 0, 12, 8, 0, 0, 0, 0, 0],
    ),
    (fd.Matchings(12), 86247, [10, 11, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
    (fd.Matchings(12, min_arc_length=3), 17073, [6, 5, 0, 9, 0, 0, 0, 12, 0, 0, 0, 0]),
    (fd.Matchings(12, noncrossing=3, perfect=True), 2904, [11, 12, 5, 10, 0, 7, 0, 9, 0, 0, 0, 0]),
    (
        fd.Matchings(12, noncrossing=3, min_arc_length=4),
        2262,
        [10, 6, 0, 0, 9, 0, 11, 0, 0, 0, 0, 0],
    ),
    (
        fd.Matchings(12, nonnesting=3, min_arc_length=2),
        30032,
        [8, 5, 12, 6, 0, 0, 10, 0, 11, 0, 0, 0],
    ),
    (fd.RNAStructures(14), 728, [7, 6, 0, 0, 0, 0, 0, 0, 14, 0, 0, 0, 0, 0]),
    (
        fd.RNAStructures(14, min_stack_length=2, min_arc_length=2),
        240,
        [11, 10, 9, 8, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ),
    (fd.RNAStructures("GGCGAAAUCGCUCC"), 104, [13, 0, 0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
    (fd.RNAStructures(14, noncrossing=3), 24024, [10, 8, 0, 13, 0, 0, 11, 0, 0, 0, 0, 0, 0, 0]),
    (
        fd.RNAStructures(14, genus=1, min_stack_length=2),
        220,
        [9, 8, 0, 12, 11, 10, 0, 0, 0, 0, 0, 0, 0, 0],
    ),
    (fd.Braids(10), 417581, [2, 7, 0, 0, 5, 6, 8, 0, 0, 10]),
    (fd.Braids(10, loops=False), 71369, [3, 6, 0, 5, 9, 7, 10, 0, 0, 0]),
    (fd.Braids(10, noncrossing=3), 320158, [4, 9, 0, 5, 8, 6, 0, 0, 0, 0]),
    (fd.Braids(10, noncrossing=3, isolated=False), 43744, [3, 6, 4, 5, 0, 9, 8, 0, 0, 10]),
    (fd.Braids(10, loops=False, isolated=False), 10905, [3, 4, 9, 8, 10, 7, 0, 0, 0, 0]),
]


@pytest.mark.parametrize(
    ("family", "rank", "row"), RANKS, ids=[repr(pinned[0]) for pinned in RANKS]
)
def test_ranks_never_change(family, rank, row):
    assert family.unrank(rank).to_array().tolist() == row
    assert family.rank(row) == rank
