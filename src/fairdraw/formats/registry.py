"""Every format, by its name or its suffix."""

from collections.abc import Iterator
from importlib import import_module

from fairdraw.formats.declaration import Format
from fairdraw.runtime.arguments import brief

# In a guess the first that recognises a file reads it, so those with the most telling signs lead.
_MODULES = """
    rna.stockholm  rna.dssr  datasets.json_tables  native.jsonl  native.csv_rows  native.newick
    rna.ct  rna.bpseq  rna.trnascan  rna.bprna  rna.rnalfold  rna.rnashapes  rna.rnafold
    printed.r_vectors  datasets.tables  rna.annotations_3d  rna.pair_lists  printed.sympy_cycles
    printed.cycles  printed.lists  printed.frames  rna.simrna  rna.dot_bracket  rna.vienna
    native.npy  native.text
""".split()  # noqa: SIM905


def formats(order: int = 1) -> Iterator[Format]:
    """Yield each format, importing it only when it is reached, since most commands need one."""
    return (import_module(f"fairdraw.formats.{module}").FORMAT for module in _MODULES[::order])


def names(to_write: bool = False) -> str:
    usable = (each for each in formats(-1) if each.holds != () and (each.write or not to_write))
    return ", ".join(each.name for each in usable)


def owner_of(suffix: str) -> Format | None:
    return next((each for each in formats(-1) if suffix in each.suffixes), None) if suffix else None


def format_named(spelling: object, to_write: bool = False) -> Format:
    """Find a format by its name, or by one of its suffixes."""
    wanted = "text" if str(spelling).lower() == "txt" else str(spelling).lower()
    for each in formats(-1):
        is_usable = each.write or not to_write
        if is_usable and wanted in (each.name, *each.suffixes):
            return each
    raise ValueError(f"the format must be one of {names(to_write)}, not {brief(spelling)}")
