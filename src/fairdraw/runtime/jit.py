"""Compile kernels with Numba. Only the `*_kernels.py` files import this one."""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Never fastmath: the proofs of exactness rely on IEEE rounding.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Counting references to array views would take most of the time of a tight loop.
_NO_ALLOCATION = {"_nrt": False}


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk if some folder is writable."""
    return _cached(function, _OPTIONS)


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and returns no array."""
    return _cached(function, _OPTIONS | _NO_ALLOCATION)


def _cached(function: F, options: dict[str, Any]) -> F:
    # Numba's cache overlooks edits to callees in other files, but it files code by name.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename))
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(F, numba.njit(**options)(function))


def inlined(function: F) -> F:
    """A piece of a kernel that allocates nothing, compiled into each of its callers."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS, **_NO_ALLOCATION)(function))


@cache
def _fingerprint(kernel_file: Path) -> str:
    """A digest of a kernel file and of the files whose functions and constants it compiles in."""
    source = kernel_file.read_bytes()
    digest = hashlib.sha256(source + str(numba.config.BOUNDSCHECK).encode())
    for module in re.findall(r"^from fairdraw\.([\w.]+) import", source.decode(), re.MULTILINE):
        path = Path(__file__).parents[1].joinpath(*module.split(".")).with_suffix(".py")
        digest.update(_fingerprint(path).encode() if "_kernels" in module else path.read_bytes())
    return digest.hexdigest()[:12]


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains, once, the pause of a first run."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].__module__.startswith("fairdraw."):
            self.given = True
            logging.getLogger("fairdraw").info("compiling for first use; this takes some seconds")

    def on_end(self, ended: Any) -> None:
        """Numba requires this hook; there is nothing to say at the end."""


event.register("numba:compile", _CompileNotice())
