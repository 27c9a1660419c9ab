"""What the command line shows beside its results: messages and progress bars."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fairdraw.runtime.output import replacing
from fairdraw.runtime.progress import Advance, write_clear_of_bars

_SECONDS_BEFORE_A_BAR = 0.5


def say(message: str) -> None:
    print(f"fairdraw: {message}", file=sys.stderr, flush=True)


def write_lines(lines: Iterable[str], output: str) -> None:
    with replacing(output) as stream:
        for line in lines:
            write_clear_of_bars(stream, f"{line}\n".encode())
            if output == "-":
                stream.flush()


def report_format(output: str, format: str | None, known: Iterable[str]) -> str:
    if format is None:
        suffix = Path(output).suffix[1:].lower()
        return suffix if suffix in known else "text"
    if format not in known:
        raise ValueError(f"the format must be one of {', '.join(known)}, not {format!r}")
    return format


class ProgressBars:
    """A display for `runtime.progress`. Quick tasks show nothing, and never import Rich."""

    def __init__(self) -> None:
        self._bars: Any = None

    @contextmanager
    def __call__(self, label: str, total: float) -> Iterator[Advance]:
        began, done, bar = time.monotonic(), 0.0, None

        def advance(amount: float) -> None:
            nonlocal done, bar
            done += amount
            if bar is None and done < total and time.monotonic() - began > _SECONDS_BEFORE_A_BAR:
                bar = self._started().add_task(label, total=1)
            if bar is not None:
                self._started().update(bar, completed=min(done / total, 0.999))

        try:
            yield advance
        finally:
            if bar is not None and self._bars:
                self._bars.remove_task(bar)
                if not self._bars.tasks:
                    self.hide()

    def _started(self) -> Any:
        if self._bars is None:
            from rich.console import Console
            from rich.progress import Progress

            # Rich's default columns are the label, a bar, the share done and the time left.
            self._bars = Progress(
                console=Console(stderr=True), transient=True, redirect_stdout=False
            )
        self._bars.start()
        return self._bars

    def hide(self) -> None:
        if self._bars and self._bars.live.is_started:
            self._bars.stop()
