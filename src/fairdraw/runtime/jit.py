"""Compile kernels with Numba. Only the `*_kernels.py` files import this one."""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Never fastmath: the proofs of exactness rely on IEEE rounding.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile on first call, and keep the machine code on disk if some folder is writable."""
    # Numba's cache overlooks edits to callees in other files, but it files code by name.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(F, numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A small piece of a kernel, compiled into each of its callers."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))


@cache
def _fingerprint(package: Path) -> str:
    """A digest of all that a kernel can call: the kernel files of its own package."""
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for path in [Path(__file__), *sorted(package.glob("*_kernels.py"))]:
        digest.update(path.read_bytes())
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
