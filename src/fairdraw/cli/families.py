"""The arguments that name a family: FAMILY, N, its options, and conditions and weights.

Each family declares its own in `families.commands`, so nothing here knows one by name.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, wraps
from typing import Any

import click

from fairdraw.cli.options import Command, Decorator, option
from fairdraw.families.commands import (
    FamilyCommand,
    Option,
    Options,
    command_of,
    family_names,
)
from fairdraw.families.family import Family
from fairdraw.families.law import kind_of
from fairdraw.families.weighted import Weighted
from fairdraw.families.written_values import parse_condition, parse_weight
from fairdraw.runtime.memo import cached_property

_PREFIX = "family_"  # Keeps a family's keywords apart from those of a command.


def _as_click_option(declared: Option, is_hidden: bool) -> click.Option:
    flag, name = declared.flag, _PREFIX + declared.keyword
    help = declared.help + " Repeatable." * declared.repeats
    if declared.has_opposite:
        flag = f"{flag}/--no-{flag[2:]}"
    if not declared.metavar:
        return click.Option([flag, name], is_flag=True, default=None, help=help, hidden=is_hidden)
    return click.Option(
        [flag, name],
        metavar=declared.metavar,
        type=int if declared.read is int else str,
        multiple=declared.repeats,
        help=help,
        hidden=is_hidden,
    )


def _not_taken(command: FamilyCommand, flag: str) -> ValueError:
    flags = ", ".join(each.flag for each in command.options) or "no option of its own"
    return ValueError(f"the family {command.name} takes {flags}, not {flag}")


class WithFamilies(click.Command):
    """A command that takes the options of the family that is named first, or else of any family."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] in family_names() and self._names_a_family:
            ctx.meta["family"] = command_of(args[0])
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            named = ctx.meta.pop("family", None)
            theirs = {flag for each in self._family_options(ctx) for flag in each.opts}
            if named and error.option_name.replace("--no-", "--") in theirs:
                raise _not_taken(named, error.option_name) from None
            raise

    @property
    def _names_a_family(self) -> bool:
        return self.params[0].name == "family"

    def _family_options(self, ctx: click.Context) -> list[click.Parameter]:
        if named := ctx.meta.get("family"):
            return [_as_click_option(each, False) for each in named.options]
        own = {flag for each in self.params for flag in each.opts}
        declared = {each.flag: each for name in family_names() for each in command_of(name).options}
        return [_as_click_option(each, True) for flag, each in declared.items() if flag not in own]

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        key = "options", ctx.meta.get("family")
        kept = ctx.meta.setdefault("family options", {})
        if key not in kept:
            kept[key] = self._family_options(ctx)
        return [*kept[key], *super().get_params(ctx)]

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_epilog(ctx, formatter)
        if named := ctx.meta.get("family"):
            formatter.write_paragraph()
            formatter.write_text(named.help)
            return
        command = ctx.command_path if self._names_a_family else "fairdraw count"
        with formatter.section(f"Families ({command} FAMILY --help shows the options of one)"):
            formatter.write_dl([(name, command_of(name).help) for name in family_names()])


class _FamilyName(click.Choice):  # type: ignore[type-arg]
    """The names of the families, among which may be some that were declared after this."""

    def __init__(self) -> None:
        self.case_sensitive = True

    @property
    def choices(self) -> Sequence[str]:  # type: ignore[override]
        return family_names()


class Restrictions:
    """The options and conditions that were given, for whichever family they turn out to be."""

    def __init__(self, where: tuple[str, ...], given: dict[str, Any]) -> None:
        self._where = where
        self._given = {name: value for name, value in given.items() if value not in (None, ())}
        self._read: Options = {}  # A file or a pipe can be read only once.
        # A file's objects tend to share one family.
        self.latest_family = lru_cache(maxsize=1)(self.family)

    def __bool__(self) -> bool:
        return bool(self._where or self._given)

    def not_taken_by(self, command: FamilyCommand) -> list[str]:
        taken = {each.keyword for each in command.options}
        return [Option(name, "", "").flag for name in self._given if name not in taken]

    def options_for(self, command: FamilyCommand) -> Options:
        if others := self.not_taken_by(command):
            raise _not_taken(command, others[0])
        for each in command.options:
            if each.keyword in self._given and each.keyword not in self._read:
                self._read[each.keyword] = each.read(self._given[each.keyword])
        return self._read

    def family(self, command: FamilyCommand, size: Any) -> Family[Any]:
        family = command.build(size, self.options_for(command))
        for text in self._where:
            statistics = kind_of(family).statistics
            name, values = parse_condition(text, statistics, command.has_negative_statistics)
            family = family.where(**{name: values})
        return family


class Chosen:
    """The family that a command names, with its argument N."""

    def __init__(self, name: str, n: str, restrictions: Restrictions) -> None:
        self.command, self.n, self._restrictions = command_of(name), n, restrictions
        self.options = restrictions.options_for(self.command)

    @cached_property
    def size(self) -> Any:
        return self.command.size(self.n, self.options)

    def family_at(self, size: Any) -> Family[Any]:
        return self._restrictions.family(self.command, size)

    def family(self) -> Family[Any]:
        return self.family_at(self.size)

    def law(self, weights: Sequence[str], size: Any) -> Family[Any] | Weighted[Any]:
        family, product = self.family_at(size), defaultdict[str, Fraction](lambda: Fraction(1))
        for statistic, weight in map(parse_weight, weights):
            product[statistic] *= weight
        return family.weighted(**product) if weights else family


def _gathering_restrictions(command: Command) -> Command:
    @wraps(command)
    def gathered(where: tuple[str, ...], **values: Any) -> Any:
        names = [name for name in values if name.startswith(_PREFIX)]
        given = {name.removeprefix(_PREFIX): values.pop(name) for name in names}
        return command(restrictions=Restrictions(where, given), **values)

    help = "Fix a statistic, as in blocks=40 or arcs=5..9. Repeatable."
    return option("--where", "NAME=VALUE", help, multiple=True)(gathered)


def _choosing(command: Command) -> Command:
    @wraps(command)
    def with_chosen(family: str, n: str, restrictions: Restrictions, **values: Any) -> Any:
        return command(chosen=Chosen(family, n, restrictions), **values)

    with_n = click.argument("n")(_gathering_restrictions(with_chosen))
    return click.argument("family", type=_FamilyName(), metavar="FAMILY")(with_n)


# The first gives a command its `restrictions`, and the second its `chosen` family.
restrictions: Decorator = _gathering_restrictions
family: Decorator = _choosing
weight = option(
    "--weight",
    "NAME=WEIGHT",
    "Favour a statistic, as in inversions=0.99. Repeatable.",
    multiple=True,
)
