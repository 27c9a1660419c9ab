"""The command `compile`. Numba compiles a kernel when it first runs, so this runs them all.

Numba compiles on one thread, so other processes help. They share only its cache.
"""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from fairdraw.cli.compile_jobs import JOBS
from fairdraw.cli.terminal import say
from fairdraw.runtime import progress
from fairdraw.runtime.jit import start_compiling
from fairdraw.runtime.machine import machine_memory
from fairdraw.runtime.threads import worker_count

_BYTES_A_PROCESS = 2**30
_HELPER = f"import sys; from {__name__} import help_out; help_out(sys.argv[1])"


@click.command("compile")
@click.option(
    "--workers", metavar="COUNT", type=int, help="Processes to use; all cores by default."
)
def compile_all(workers: int | None) -> None:
    """Compile everything now, so that no later job waits. For images and clusters.

    The machine code is kept beside the package, or in the folder NUMBA_CACHE_DIR if that is set.
    It suits only this model of processor.
    """
    from fairdraw.runtime.jit.code_cache import cache_folder

    if (folder := cache_folder()) is None:
        raise OSError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one")
    processes = int(min(worker_count(workers), len(JOBS), machine_memory() / _BYTES_A_PROCESS))
    start_compiling()
    left = JOBS.copy()
    with progress.task("compiling", len(JOBS)) as advance:
        with TemporaryDirectory() as claims, ExitStack() as helpers:
            command, quiet = [sys.executable, "-P", "-c", _HELPER, claims], subprocess.DEVNULL
            started = [
                helpers.enter_context(
                    subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
                )
                for _ in range(processes - 1)
            ]
            for job in _unclaimed(claims):
                job()
                left.remove(job)
                advance(1)
            for helper in started:
                helper.wait()
        # This only loads the helpers' code, unless one of them failed.
        for job in left:
            job()
            advance(1)
    say(f"the compiled code is kept under {folder}")


def _end_with_parent(claims: str) -> None:
    """Wait for standard input to close, as it does when the parent ends in any way."""
    os.read(sys.stdin.fileno(), 1)
    shutil.rmtree(claims, ignore_errors=True)
    os._exit(1)


def help_out(claims: str) -> None:
    threading.Thread(target=_end_with_parent, args=[claims], daemon=True).start()
    start_compiling()
    for job in _unclaimed(claims):
        job()


def _unclaimed(claims: str) -> Iterator[Callable[[], None]]:
    """Yield each job for which this process is the first to make a folder under `claims`."""
    for job in JOBS:
        with suppress(FileExistsError):
            Path(claims, job.__name__).mkdir()
            yield job
