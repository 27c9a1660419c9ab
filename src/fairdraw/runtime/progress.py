"""Long loops say how far they are. Nothing is shown unless a display is listening."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[float], None]
Display = Callable[[str, float], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)
_SILENT: AbstractContextManager[Advance] = nullcontext(lambda amount: None)


def task(label: str, total: float) -> AbstractContextManager[Advance]:
    """A context that gives a function to call with each amount of `total` done."""
    display = _display.get()
    return display(label, total) if display else _SILENT


@contextmanager
def shown_on(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
