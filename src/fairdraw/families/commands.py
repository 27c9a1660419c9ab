"""What a family declares in order to work on the command line."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

from fairdraw.families.family import Family
from fairdraw.families.written_values import parse_number, parse_values
from fairdraw.kinds.kind import Kind
from fairdraw.runtime.arrays import Array

# Each is declared in the module of its name, which is imported only when it is needed.
_BUILT_IN = ["permutations", "partitions", "matchings", "braids", "rna", "words", "shuffles"]
_BUILT_IN += ["trees", "strings", "integer-partitions", "tableaux"]
_declared: dict[str, "FamilyCommand"] = {}
_EVERY_SIZE = range(2**62)

Options = dict[str, Any]  # Those that were given, by keyword, as they have been read.


class Option(NamedTuple):
    """An option such as --block-sizes, whose keyword is block_sizes. A flag has no metavar."""

    keyword: str
    metavar: str
    help: str
    read: Callable[[Any], Any] = lambda given: given  # It gets a tuple if the option repeats.
    repeats: bool = False
    has_opposite: bool = False  # Such as --no-loops.

    @property
    def flag(self) -> str:
        return "--" + self.keyword.replace("_", "-")


def number_option(keyword: str, metavar: str, help: str) -> Option:
    return Option(keyword, metavar, help, int)


def sizes_option(keyword: str, help: str) -> Option:
    option = Option(keyword, "SIZES", help)
    return option._replace(read=lambda text: parse_values(option.flag, text.strip("{}[] ")))


class Written(NamedTuple):
    """Some members on their way to a file, with anything that their reader must know."""

    members: Iterator[Any]
    remark: str | None = None


class FamilyCommand:
    """A family as the command line knows it. Defining a subclass makes it known."""

    name: ClassVar[str]
    family: ClassVar[Callable[..., Family[Any]]]
    kind: ClassVar[str]  # The name of its members' kind.
    help: ClassVar[str] = "N is the number of points."
    options: ClassVar[Sequence[Option]] = ()
    takes_a_range = False  # Whether one family may have several sizes.
    has_a_number_for_size = True  # If so, `count` takes a range of sizes to count one by one.
    defines_statistics = False  # Whether its options give its members statistics of their own.
    has_negative_statistics = False
    can_check = True  # Whether an object and the options tell which family it should be in.
    usual_format = "text"

    def __init_subclass__(cls) -> None:
        _declared[cls.name] = cls()

    def size(self, text: str, options: Options) -> Any:
        """Read the argument N."""
        if self.takes_a_range and text == "any":
            return None
        first, is_range, last = text.partition("..")
        if self.takes_a_range and is_range:
            return range(parse_number("N", first), parse_number("N", last) + 1)
        return parse_number("N", text)

    def build(self, size: Any, options: Options) -> Family[Any]:
        return type(self).family(size, **options)

    def kind_for(self, size: Any) -> str:
        return self.kind

    def size_to_check(self, kind: Kind, member: Any, options: Options) -> Any:
        """Return the size of the family against which `check` tests an object."""
        return _EVERY_SIZE if self.takes_a_range else kind.size(member)

    def too_short(self, n: int, options: Options) -> str | None:
        """Explain why the options leave no member of this size, if `build` would refuse it."""
        return None

    def is_meant_by(self, options: Options) -> bool:
        """Tell whether some options show which kind a file holds, whatever it looks like."""
        return False

    def remark_on(self, family: Family[Any], first_row: Array) -> str | None:
        """Say what a user must know of some samples, lest they be taken for what they are not."""
        return None

    def own_lines(
        self,
        size: Any,
        members_at: Callable[[Any], Written],
        are_several: bool,
        output: str,
        format: str | None,
    ) -> Iterable[str] | None:
        """Write members as the file in the argument N is written, if that is what is wanted."""
        return None

    def members_in(self, path: str, size: Any) -> Iterable[Any]:
        """Read a file of members, which may be one that `own_lines` wrote."""
        from fairdraw.formats import files

        return files.each_in(path, None, files.request_for(self.kind_for(size)))


def family_names() -> list[str]:
    return list(dict.fromkeys([*_BUILT_IN, *_declared]))


def command_of(name: str) -> FamilyCommand:
    if name not in _declared:
        import_module(f"fairdraw.families.{name.replace('-', '_')}")
    return _declared[name]
