"""The arguments that several commands share, each declared once."""

import inspect
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields, is_dataclass
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option

from fairdraw.families.braids import Braids
from fairdraw.families.family import Family
from fairdraw.families.matchings import Matchings
from fairdraw.families.partitions import SetPartitions
from fairdraw.families.permutations import Permutations
from fairdraw.formats.files import FORMATS
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.cluster import connect
from fairdraw.runtime.limits import DEFAULT_MAX_SECONDS

FAMILIES: dict[str, type[Family[Any]]] = {
    "permutations": Permutations,
    "partitions": SetPartitions,
    "matchings": Matchings,
    "braids": Braids,
}


def option(help: str, *names: str, value: str | None = None) -> Any:
    return Option(*names, help=help, metavar=value, show_default=False)


def argument(value: str, help: str) -> Any:
    return Argument(help=help, metavar=value, show_default=False)


FamilyName = Annotated[str, argument("FAMILY", f"One of {', '.join(FAMILIES)}.")]
Size = Annotated[str, argument("N", "The number of points.")]
InputFile = Annotated[str, argument("FILE", "A file of objects; - is standard input.")]
Output = Annotated[
    str, option("Write here, replacing a file only once whole.", "--output", "-o", value="FILE")
]
ObjectFormat = Annotated[
    str | None, option(f"{', '.join(FORMATS)}. Default: by suffix, else text.", value="NAME")
]
NumberFormat = Annotated[str | None, option("text or jsonl.", value="NAME")]


@dataclass
class Restrictions:
    avoid_consecutive: Annotated[
        list[str] | None,
        option("Permutations: a pattern such as 132; repeatable.", value="PATTERN"),
    ] = None
    descent_set: Annotated[
        str | None, option("Permutations: the descent positions, such as 2,5.", value="LIST")
    ] = None
    noncrossing: Annotated[int | None, option("No K arcs all cross.", value="K")] = None
    nonnesting: Annotated[int | None, option("No K arcs all nest.", value="K")] = None
    regular: Annotated[int | None, option("Partitions: j - i >= M on arcs.", value="M")] = None
    min_arc_length: Annotated[int | None, option("Matchings: j - i >= M.", value="M")] = None
    perfect: Annotated[bool | None, option("Matchings: no unmatched point.")] = None
    loops: Annotated[bool | None, option("Braids: allow loops (default).")] = None
    isolated: Annotated[bool | None, option("Braids: allow isolated points (default).")] = None

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value not in (None, [])}

    def family(self, name: str, n: int) -> Family[Any]:
        if name not in FAMILIES:
            raise ValueError(f"the family must be one of {', '.join(FAMILIES)}, not {brief(name)}")
        given, known = self.given(), [f.name for f in fields(FAMILIES[name]) if f.kw_only]
        if unknown := [key for key in given if key not in known]:
            raise ValueError(
                f"{name} take {', '.join(map(dashed, known))}, not {dashed(unknown[0])}"
            )
        if self.descent_set is not None:
            given["descent_set"] = self._descents()
        return FAMILIES[name](n, **given)

    def violation(self, structure: Structure) -> str | None:
        """Why `structure` is not in the family of its own kind and size."""
        if isinstance(structure, Permutation) and (last := self.last_descent()) >= structure.n:
            return f"it is too short for a descent at {last}"
        return self.family(structure.kind + "s", structure.n).violation(structure)

    def last_descent(self) -> int:
        return max(self._descents(), default=-1)

    def _descents(self) -> list[int]:
        positions = re.findall(r"[^\s,{}\[\]]+", self.descent_set or "")
        return [parse_number("a descent position", position) for position in positions]


@dataclass
class Budget:
    max_memory: Annotated[
        str, option("For tables, such as 512MiB. Default: 2GiB.", value="SIZE")
    ] = "2GiB"
    max_seconds: Annotated[
        float, option("Refuse a table estimated to take longer. Default: 600.", value="SECONDS")
    ] = DEFAULT_MAX_SECONDS

    def keywords(self) -> dict[str, Any]:
        found = re.fullmatch(
            r"([0-9]{1,30}(?:\.[0-9]+)?) ?([kmgt]?)(i?)(b?)", self.max_memory.lower()
        )
        if not found:
            raise ValueError(
                f"max_memory is bytes or a size like 4GiB, not {brief(self.max_memory)}"
            )
        unit = 1000 if found[4] and not found[3] else 1024
        size = float(found[1]) * unit ** " kmgt".index(found[2] or " ")
        return {"max_memory": size, "max_seconds": self.max_seconds}


@dataclass
class Sampling:
    seed: Annotated[int | None, option("Default: a new one, which is reported.", value="SEED")] = (
        None
    )
    method: Annotated[str, option("auto, or table for big integers only.", value="NAME")] = "auto"
    workers: Annotated[int | None, option("Threads. Default: all cores.", value="COUNT")] = None
    scheduler: Annotated[str | None, option("Draw on this Dask cluster.", value="ADDRESS")] = None

    @contextmanager
    def keywords(self) -> Iterator[dict[str, Any]]:
        if self.seed is not None and self.seed < 0:
            raise ValueError(f"the seed must be at least 0, not {brief(self.seed)}")
        seed = secrets.randbits(53) if self.seed is None else self.seed
        client = connect(self.scheduler) if self.scheduler else None
        try:
            yield {"rng": seed, "method": self.method, "workers": self.workers, "client": client}
        finally:
            if client:
                client.close()


@dataclass
class Reading:
    input_format: Annotated[str | None, option("Default: detected.", value="NAME")] = None
    kind: Annotated[
        str | None, option("Read as permutation, partition, matching or braid.", value="NAME")
    ] = None


def dashed(name: str) -> str:
    return "--" + name.replace("_", "-")


def parse_number(name: str, text: str) -> int:
    """Digits, or a power of ten such as 1e6 or 10^6."""
    if found := re.fullmatch(r"(?:([0-9]{1,30})[eE]|10(?:\^|\*\*))([0-9]{1,2})", text):
        return int(found[1] or 1) * 10 ** int(found[2])
    if not re.fullmatch(r"[0-9](_?[0-9]){0,200}", text):
        raise ValueError(f"{name} must be a whole number from 0 up, not {brief(text)}")
    return int(text)


def with_groups(command: Callable[..., int | None]) -> Callable[..., int | None]:
    """Show Typer the fields of each dataclass parameter in place of that parameter."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}

    @wraps(command)
    def flat(**values: Any) -> int | None:
        for name, group in groups.items():
            values[name] = group(**{field.name: values.pop(field.name) for field in fields(group)})
        return command(**values)

    shown = [parameter for parameter in own if parameter.name not in groups]
    shown += [p for group in groups.values() for p in inspect.signature(group).parameters.values()]
    flat.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in shown]
    )
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in shown}
    return flat
