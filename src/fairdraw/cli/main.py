"""The entry point: commands, exit statuses and signals."""

import logging
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Annotated, NoReturn

import typer

from fairdraw import __version__
from fairdraw.cli import family_commands, file_commands, stats_command
from fairdraw.cli.options import dashed, option, with_groups
from fairdraw.cli.terminal import ProgressBars, say
from fairdraw.errors import TooLargeError
from fairdraw.runtime import progress
from fairdraw.runtime.output import discard_unfinished

REFUSED = 2

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_COMMANDS: dict[str, Callable[..., int | None]] = {
    "count": family_commands.count,
    "sample": family_commands.sample,
    "list": family_commands.list_all,
    "rank": family_commands.rank,
    "unrank": family_commands.unrank,
    "stats": stats_command.stats,
    "check": file_commands.check,
    "convert": file_commands.convert,
    "draw": file_commands.draw,
}
for name, command in _COMMANDS.items():
    app.command(name)(with_groups(command))


@app.callback(invoke_without_command=True)
def overview(
    context: typer.Context,
    version: Annotated[bool, option("Print the version.", "--version")] = False,
) -> None:
    """Count, sample exactly uniformly, rank and draw restricted permutations and arc diagrams.

    \b
    fairdraw count partitions 0..20 --noncrossing 3
    fairdraw sample permutations 1000 --avoid-consecutive 123 --seed 1
    fairdraw stats matchings 76 --noncrossing 3 --min-arc-length 4
    """
    if version or context.invoked_subcommand is None:
        typer.echo(f"fairdraw {__version__}" if version else context.get_help())
        raise typer.Exit


def run(arguments: Sequence[str]) -> int:
    """Run one command, and give its exit status."""
    try:
        return app(list(arguments), prog_name="fairdraw", standalone_mode=False) or 0
    except SystemExit:  # Typer's answer to a closed pipe, which is the reader's choice.
        return 0
    except OSError as error:
        say(
            f"{error.filename}: {error.strerror}"
            if error.filename
            else error.strerror or str(error)
        )
    except MemoryError:
        say("out of memory; use a smaller n or a lower --max-memory")
    except (ValueError, TypeError, IndexError, ImportError, TooLargeError) as error:
        say(re.sub(r"\bmax_(memory|seconds)\b", lambda found: dashed(found[0]), str(error)))
    except Exception as error:
        # Typer's usage errors have no base class that all its versions export.
        if not hasattr(error, "format_message"):
            raise
        say(f"{error.format_message().rstrip('.')}; see --help")
    return REFUSED


def main() -> NoReturn:
    bars = ProgressBars()

    def stop(number: int, frame: object) -> NoReturn:
        """An exception could be lost in the compiler, or wait for a kernel's thread."""
        discard_unfinished()
        if sys.stderr.isatty():
            os.write(sys.stderr.fileno(), b"\x1b[?25h\n")  # A progress bar hides the cursor.
        os._exit(128 + number)

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    notices = logging.StreamHandler()
    notices.setFormatter(logging.Formatter("fairdraw: %(message)s"))
    logging.getLogger("fairdraw").addHandler(notices)
    logging.getLogger("fairdraw").setLevel(logging.INFO)
    with progress.shown_on(bars) if sys.stderr.isatty() else nullcontext():
        status = run(sys.argv[1:])
    bars.close()
    try:
        sys.stdout.flush()
    except OSError:  # Already reported, or a closed pipe; Python would try again at exit.
        os._exit(status)
    sys.exit(status)
