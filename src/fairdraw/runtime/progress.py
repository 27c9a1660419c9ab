"""Long loops say how far they are. Nothing is shown unless a display is listening."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import BinaryIO, Protocol

Advance = Callable[[float], None]


class Display(Protocol):
    def __call__(self, label: str, total: float) -> AbstractContextManager[Advance]: ...

    def hide(self) -> None:
        """Leave the screen until the next advance."""


_display: ContextVar[Display | None] = ContextVar("display", default=None)
_SILENT: AbstractContextManager[Advance] = nullcontext(lambda amount: None)


def task(label: str, total: float) -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of `total` done."""
    display = _display.get()
    return display(label, total) if display else _SILENT


def write_clear_of_bars(stream: BinaryIO, content: bytes) -> None:
    """Results and progress may share a terminal."""
    display = _display.get()
    if display and stream.isatty():
        display.hide()
        stream.write(content)
        stream.flush()
    else:
        stream.write(content)


@contextmanager
def shown_on(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
