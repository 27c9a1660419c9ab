"""What readers are given: numbered lines, and errors that name one."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from fairdraw.errors import TooLargeError
from fairdraw.objects.members import Stored
from fairdraw.runtime.machine import machine_memory

# Whatever can be written can be read, so the only limit is the machine's memory.
LONGEST_LINE = int(min(max(2**28, machine_memory() / 12), 2**36))


class Line(NamedTuple):
    number: int
    text: str  # Without its line break.
    ended: bool = True  # By a line break.
    tabs: int = 0  # That were stripped from its start. In a table they are empty cells.


Found = Iterator[tuple[int, Stored]]  # What a reader gives: each object with its first line.


class LineError(ValueError):
    def __init__(self, number: int, cause: str, unit: str = "line") -> None:
        super().__init__(f"{unit} {number}: {cause}")
        self.number, self.cause = number, cause


class BrokenFileError(LineError):
    """Damage that nothing can be read past."""


class AtLine:
    """A context that gives the errors within it a line's number, and then to any `handler`."""

    def __init__(self, number: int, handler: Callable[[LineError], None] | None = None) -> None:
        self.number, self._handler = number, handler

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> Any:
        if isinstance(error, TooLargeError) and not str(error).startswith("line "):
            raise TooLargeError(f"line {self.number}: {error}") from None
        if not isinstance(error, (ValueError, TypeError)) or isinstance(error, BrokenFileError):
            return False
        placed = error if isinstance(error, LineError) else LineError(self.number, str(error))
        if self._handler is None:
            raise placed from None
        self._handler(placed)
        return True


def split_before(
    lines: Iterable[Line], starts: Callable[[Line], object]
) -> Iterator[Iterator[Line]]:
    """Split lines into runs, with a new one at each line that `starts` accepts."""
    started = 0

    def run_of(line: Line) -> int:
        nonlocal started
        started += bool(starts(line))
        return started

    return (run for _, run in groupby(lines, run_of))
