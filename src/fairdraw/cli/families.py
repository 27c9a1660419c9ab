"""The arguments that name a family: FAMILY, N, its options, and conditions and weights."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import fields
from fractions import Fraction
from functools import lru_cache
from importlib import import_module
from typing import Any

import click

import fairdraw
from fairdraw.cli.numbers import parse_condition, parse_number, parse_values, parse_weight
from fairdraw.cli.options import group, option
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of
from fairdraw.families.weighted import Weighted
from fairdraw.kinds.registry import kind_of_object
from fairdraw.measures.selection import measure, measured
from fairdraw.objects.kinds import Stored
from fairdraw.objects.matching import Matching
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.tree import Tree

# Each class is imported only if it is asked for. An option has the name of its keyword.
FAMILIES = {
    "permutations": "Permutations",
    "partitions": "SetPartitions",
    "matchings": "Matchings",
    "braids": "Braids",
    "rna": "RNAStructures",
    "words": "Words",
    "shuffles": "Shuffles",
    "trees": "Trees",
    "strings": "Strings",
}
_EVERY_SIZE = range(2**62)
HELP = (
    f"FAMILY is one of {', '.join(FAMILIES)}, and N is the number of points. "
    "For rna, N may also be a sequence, or a file that holds one. "
    "For words, N is the number of letters, and --rules gives the family. "
    "For trees, strings and words, N may be a range such as 8..16, and for strings also any. "
    "For shuffles, N is a text, a file with an item on each line, or FASTA."
)


def parse_size(family: str, text: str) -> Any:
    """Read a number, or for RNA also a sequence, or for shuffles the records to shuffle."""
    if family == "shuffles":
        from fairdraw.cli.shuffle_files import records_in

        return records_in(text)
    if family == "strings" and text == "any":
        return None
    if family in ("strings", "trees", "words") and ".." in text:
        first, _, last = text.partition("..")
        return range(parse_number("N", first), parse_number("N", last) + 1)
    if family != "rna" or (text[:1].isdigit() and not os.path.isfile(text)):  # noqa: PTH113
        return parse_number("N", text)
    from fairdraw.formats.rna.sequences import sequence_from

    return sequence_from(text)


def _dashed(name: str) -> str:
    return "--" + name.replace("_", "-")


def _keywords(family: str) -> list[str]:
    if family == "words":
        return ["rules"]
    options = fields(getattr(fairdraw, FAMILIES[family]))
    names = [each.name for each in options if each.kw_only or each.name in ("regex", "grammar")]
    return ["characters" if name == "statistics" else name for name in names]


def _listed(parse: Callable[[str], Any]) -> Callable[[Any, Any, str | None], list[Any] | None]:
    """Return the callback of an option whose value is a list, such as 2,5."""
    items = re.compile(r"[^\s,{}\[\]]+").findall
    return lambda context, parameter, text: None if text is None else [*map(parse, items(text))]


def _sizes(context: Any, parameter: Any, text: str | None) -> Any:
    return None if text is None else parse_values(_dashed(parameter.name), text.strip("{}[] "))


def _grammar(context: Any, parameter: Any, given: str | None) -> str | None:
    """Read rules, or the file that holds them. Only rules have an equals sign."""
    if given is None or ("=" in given and not os.path.isfile(given)):  # noqa: PTH113
        return given
    from fairdraw.formats.encodings import all_lines
    from fairdraw.formats.filters import INVISIBLE

    try:
        return "\n".join(line.text.strip(INVISIBLE) for line in all_lines(given))
    except ValueError as error:
        raise ValueError(f"{given}: {error}") from None


def _by_name(parse: Callable[[str], Any]) -> Callable[[Any, Any, tuple[str, ...]], Any]:
    """Return the callback of an option that is repeated, with NAME=VALUE each time."""

    def callback(context: Any, parameter: Any, given: tuple[str, ...]) -> dict[str, Any] | None:
        for text in (text for text in given if "=" not in text[1:]):
            raise ValueError(f"{parameter.opts[0]} takes {parameter.metavar}, not {text!r}")
        return {
            name: parse(value) for name, value in (text.split("=", 1) for text in given)
        } or None

    return callback


def _cells_file() -> Any:
    """Import the reader of cells only now, since most commands need no reader."""
    return import_module("fairdraw.cli.cells_file")


class Restrictions:
    def __init__(self, where: tuple[str, ...], **options: Any) -> None:
        self._where = where
        self._options = {name: value for name, value in options.items() if value not in (None, ())}
        self._last_family = lru_cache(maxsize=1)(self.family)  # A file's objects tend to share one.

    def __bool__(self) -> bool:
        return bool(self._where or self._options)

    @property
    def kind(self) -> str | None:
        """The kind of object that a grammar, a pattern or some rules are for."""
        if "rules" in self._options:
            return "word"
        rules = re.sub("#.*", "", self._options.get("grammar", ""))
        if "regex" in self._options or re.search(r"[\"'\[]", rules):
            return "string"
        return "tree" if rules else None

    def family(self, name: str, n: Any) -> Family[Any]:
        if unknown := [key for key in self._options if key not in _keywords(name)]:
            takes, flags = "takes" if name == "rna" else "take", map(_dashed, _keywords(name))
            raise ValueError(f"{name} {takes} {', '.join(flags)}, not {_dashed(unknown[0])}")
        if name == "words":
            from fairdraw.cli.rules_file import words_from

            family: Family[Any] = words_from(self._options.get("rules"), n)
        elif name == "trees" and "grammar" not in self._options:
            raise ValueError("trees need --grammar, with rules or the name of a file")
        elif name == "shuffles":
            if len(n) > 1:
                raise ValueError(
                    f"the file has {len(n):,} records; only sample takes several, to write FASTA"
                )
            family = fairdraw.Shuffles(n[0].items, **self._options)
        else:
            family = getattr(fairdraw, FAMILIES[name])(n, **self._options_at(n))
        for text in self._where:
            statistic, values = parse_condition(text, kind_of(family).statistics, name == "words")
            family = family.where(**{statistic: values})
        return family

    def _options_at(self, n: Any) -> dict[str, Any]:
        if "characters" in self._options:
            options = dict(self._options)
            return {"statistics": options.pop("characters"), **options}
        if "forbidden" not in self._options:
            return self._options
        return self._options | {
            "forbidden": _cells_file().cells_within(n, self._options["forbidden"])
        }

    def law(self, name: str, n: Any, weights: Sequence[str]) -> Family[Any] | Weighted[Any]:
        family, product = self.family(name, n), defaultdict[str, Fraction](lambda: Fraction(1))
        for statistic, weight in map(parse_weight, weights):
            product[statistic] *= weight
        return family.weighted(**product) if weights else family

    def violation(self, structure: Stored) -> str | None:
        """Explain why `structure` is not in the family of its own kind and size."""
        if isinstance(structure, str | Tree):
            name = kind_of_object(structure).name + "s"
            return self._last_family(name, _EVERY_SIZE).violation(structure)
        if isinstance(structure, Permutation) and (last := self.last_descent()) >= structure.n:
            return f"it is too short for a descent at {last}"
        for_rna = self._options.keys() & set(_keywords("rna")) - set(_keywords("matchings"))
        if isinstance(structure, Matching) and for_rna:
            bases = structure.sequence if "pairs" in self._options else None
            return self.family("rna", bases or structure.n).violation(structure)
        return self._last_family(structure.kind + "s", structure.n).violation(structure)

    def statistics(self, structure: Stored) -> dict[str, float]:
        """Measure an object. A word has statistics only under --rules, and if it obeys them."""
        if isinstance(structure, str):
            is_known = self and self.violation(structure) is None
            return (
                measured(kind_of(self._last_family("strings", _EVERY_SIZE)), structure, None)
                if is_known
                else {}
            )
        if "rules" in self._options and structure in (
            words := self._last_family("words", structure.n)
        ):
            return measured(kind_of(words), structure, None)
        return measure(structure)

    def last_descent(self) -> int:
        return max(self._options.get("descent_set", ()), default=-1)


def format_of(family: str, kind: str, output: str, format: str | None) -> str:
    """Name the format to write.

    RNA is dot-bracket, unless the format or the suffix says otherwise.
    """
    from fairdraw.formats import files

    return files.format_for(output, format, kind, "dot-bracket" if family == "rna" else "text").name


family = click.argument("family", type=click.Choice(list(FAMILIES)), metavar="FAMILY")
n = click.argument(
    "n", callback=lambda context, _, text: parse_size(context.params["family"], text)
)
weight = option(
    "--weight",
    "NAME=WEIGHT",
    "Favour a statistic, as in inversions=0.99; repeatable.",
    multiple=True,
)
restrictions = group(
    "restrictions",
    Restrictions,
    option(
        "--avoid",
        "PATTERN",
        "Permutations: a pattern, such as 1324 or 2-41-3; repeatable.",
        multiple=True,
    ),
    option(
        "--avoid-consecutive",
        "PATTERN",
        "Permutations: a pattern of adjacent entries; repeatable.",
        multiple=True,
    ),
    option(
        "--descent-set",
        "LIST",
        "Permutations: the descent positions, such as 2,5.",
        callback=_listed(lambda text: parse_number("a descent position", text)),
    ),
    option(
        "--forbidden",
        "FILE",
        "Permutations: a position and a value that it may not hold, on each line.",
        callback=lambda context, parameter, path: path and _cells_file().read_cells(path),
    ),
    option("--max-displacement", "D", "Permutations: no value moves further.", type=int),
    option("--cycle-lengths", "SIZES", "Permutations: such as 1,2 or 3..", callback=_sizes),
    option("--block-sizes", "SIZES", "Partitions: such as 2,4 or 2..4.", callback=_sizes),
    option("--noncrossing", "K", "Diagrams: no K arcs all cross.", type=int),
    option("--nonnesting", "K", "Partitions, matchings: no K arcs all nest.", type=int),
    option("--regular", "M", "Partitions: every arc (i,j) has j - i >= M.", type=int),
    option("--min-arc-length", "M", "Matchings, rna: every arc (i,j) has j - i >= M.", type=int),
    click.option("--perfect/--no-perfect", default=None, help="Matchings: no unmatched point."),
    click.option("--loops/--no-loops", default=None, help="Braids: allow loops (default)."),
    click.option(
        "--isolated/--no-isolated", default=None, help="Braids: allow isolated points (default)."
    ),
    option("--genus", "G", "rna: pseudoknots of exactly this genus.", type=int),
    option("--min-stack-length", "S", "rna: every stack has at least S pairs.", type=int),
    option("--constraint", "TEXT", "rna: one of . x | < > ( ) for each base."),
    option(
        "--pairs",
        "LIST",
        "rna: the bases that may pair; AU,GC,GU by default.",
        callback=_listed(str),
    ),
    option("--grammar", "RULES", "Trees, strings: rules, or a file of them.", callback=_grammar),
    option(
        "--sizes",
        "LABEL=SIZE",
        "Trees: a label whose size is not 1; repeatable.",
        multiple=True,
        callback=_by_name(lambda text: parse_number("a label's size", text)),
    ),
    option("--regex", "PATTERN", "Strings: a regular expression, as Python reads it."),
    option("--alphabet", "TEXT", "Strings: all the characters; printable ASCII by default."),
    option(
        "--characters",
        "NAME=TEXT",
        "Strings: a statistic that counts these characters; repeatable.",
        multiple=True,
        callback=_by_name(str),
    ),
    click.option(
        "--unambiguous", is_flag=True, default=None, help="Strings: each has only one parse."
    ),
    option("--kmers", "K", "Shuffles: keep how often each window of K occurs.", type=int),
    option("--max-run", "R", "Shuffles: at most R equal items in a row.", type=int),
    option("--rules", "FILE", "words: a Python file that defines moves and start."),
    option(
        "--where",
        "NAME=VALUE",
        "Fix a statistic, as in blocks=40 or arcs=5..9; repeatable.",
        multiple=True,
    ),
)
