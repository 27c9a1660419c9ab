"""The arguments that several commands share, each declared once."""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import reduce, wraps
from itertools import chain
from typing import Any

import click

from fairdraw.families.written_values import parse_number
from fairdraw.objects.structure import Structure
from fairdraw.runtime.arguments import brief
from fairdraw.runtime.cluster.tasks import connect
from fairdraw.runtime.limits import DEFAULT_MAX_SECONDS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def as_number(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    return None if text is None else parse_number(parameter.opts[0], text)


def option(name: str, metavar: str, help: str, **settings: Any) -> Decorator:
    return click.option(*name.split(), metavar=metavar, help=help, show_default=True, **settings)


def _with_all(options: Sequence[Decorator], command: Command) -> Command:
    return reduce(lambda decorated, add: add(decorated), reversed(options), command)


def group(name: str, holder: type[Any], *options: Decorator) -> Decorator:
    """Add `options` to a command, and pass their values to it as one `holder`."""

    keys = [str(each.name) for each in click.command()(_with_all(options, lambda: None)).params]

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gathered(**values: Any) -> Any:
            held = holder(**{key: values.pop(key) for key in keys})
            return command(**values, **{name: held})

        return _with_all(options, gathered)

    return decorate


@dataclass
class Budget:
    max_memory: str
    max_seconds: float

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
    seed: int | None
    method: str
    workers: int | None
    scheduler: str | None

    @contextmanager
    def keywords(self) -> Iterator[dict[str, Any]]:
        seed = random.SystemRandom().getrandbits(128) if self.seed is None else self.seed
        with connect(self.scheduler) if self.scheduler else nullcontext() as client:
            yield {"rng": seed, "method": self.method, "workers": self.workers, "client": client}


@dataclass
class Reading:
    input_format: str | None
    kind: str | None
    column: str | None
    alignment: str | None
    skip_invalid: bool
    secondary: bool

    def objects(self, file: str) -> Iterator[Structure]:
        from fairdraw.formats import files

        return _at_least_one(file, files.each_in(file, self.input_format, self._request("columns")))

    def all_objects(self, file: str, alignment: str) -> tuple[list[Structure], list[str]]:
        """Read a whole file first, so that a broken one is refused before any long work."""
        from fairdraw.formats import files

        request = self._request(alignment)
        found = files.all_in(file, self.input_format, request)
        return list(_at_least_one(file, iter(found))), request.remarks

    def _request(self, usual_alignment: str) -> Any:
        from fairdraw.formats import files

        alignment = self.alignment or usual_alignment
        return files.request_for(
            self.kind, self.column, alignment, self.skip_invalid, self.secondary
        )


def _at_least_one(file: str, objects: Iterator[Structure]) -> Iterator[Structure]:
    if (first := next(objects, None)) is None:
        raise ValueError(f"{'standard input' if file == '-' else file} holds no object")
    return chain([first], objects)


FILE_HELP = "FILE holds objects in any of the formats; - is standard input."

output = option("-o --output", "FILE", "Replaced only once the new one is whole.", default="-")
object_format = option(
    "--format",
    "NAME",
    "text, jsonl, csv, dot-bracket, vienna, bpseq, ct, newick or npy; else by suffix.",
)
statistic = option(
    "--statistic",
    "NAME",
    "Such as blocks or occurrences:132; repeatable. All by default.",
    multiple=True,
)
exact = click.option(
    "--exact", is_flag=True, help="Count instead of sampling, where that is quick."
)
number_format = option("--format", "NAME", "text or jsonl.")
budget = group(
    "budget",
    Budget,
    option("--max-memory", "SIZE", "The most that tables may take.", default="2GiB"),
    option(
        "--max-seconds",
        "TIME",
        "Refuse a table estimated to take longer.",
        default=DEFAULT_MAX_SECONDS,
    ),
)
sampling = group(
    "sampling",
    Sampling,
    option("--seed", "SEED", "Without one, a new seed is chosen and reported.", callback=as_number),
    option("--method", "NAME", "auto, or table for big integers only.", default="auto"),
    option("--workers", "COUNT", "Threads to use; all cores by default.", type=int),
    option("--scheduler", "ADDRESS", "Draw on this Dask cluster."),
)
reading = group(
    "reading",
    Reading,
    option("--input-format", "NAME", "By default the suffix chooses, and else the content."),
    option("--kind", "NAME", "Read as this kind of object, such as partition, string or tree."),
    option("--column", "NAME", "The column of a table that holds the structures."),
    option("--alignment", "HOW", "Read an alignment's columns, consensus or members."),
    click.option("--skip-invalid", is_flag=True, help="Leave out broken records, and say which."),
    click.option(
        "--secondary",
        is_flag=True,
        help="In a list of pairs, keep AU, GC and GU, and one partner for each base.",
    ),
)
