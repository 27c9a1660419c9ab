"""Find the family that some options describe for an object, as `check` needs to."""

from typing import Any

from fairdraw.cli.families import Restrictions
from fairdraw.families.commands import FamilyCommand, command_of, family_names
from fairdraw.families.law import kind_of
from fairdraw.kinds.registry import kind_of_object
from fairdraw.measures.selection import measured


def implied_kind(restrictions: Restrictions) -> str | None:
    """Return the kind of object that a grammar, a pattern or some rules are for."""
    if not restrictions:
        return None
    for command in map(command_of, family_names()):
        is_possible = not restrictions.not_taken_by(command)
        if is_possible and command.is_meant_by(restrictions.options_for(command)):
            return command.kind
    return None


def _command_for(kind: str, restrictions: Restrictions) -> FamilyCommand:
    """Return the first family of this kind that takes the options, or else the nearest."""
    commands = [each for each in map(command_of, family_names()) if each.kind == kind]
    commands = [each for each in commands if each.can_check]
    if not commands:
        raise ValueError(f"no family on the command line has a {kind} as a member")
    return min(commands, key=lambda each: len(restrictions.not_taken_by(each)))


def verdict(member: Any, restrictions: Restrictions) -> tuple[str | None, dict[str, float]]:
    """Return why an object is no member, if it is none, and its statistics."""
    kind, reason = kind_of_object(member), None
    measuring = kind.around(member)
    if restrictions:
        command = _command_for(kind.name, restrictions)
        options = restrictions.options_for(command)
        reason = command.too_short(kind.size(member), options)
        if not reason:
            size = command.size_to_check(kind, member, options)
            family = restrictions.latest_family(command, size)
            reason = family.violation(member)
        # A family may define statistics of its own, which only its members have.
        if not reason and command.defines_statistics:
            measuring = kind_of(family)
    return reason, measured(measuring, member, None)
