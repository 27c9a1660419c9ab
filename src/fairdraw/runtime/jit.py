"""Kernels: loops that run as plain Python while a job is small, and compiled after that.

Loading Numba takes longer than a small job does. So a process interprets its kernels until they
have done a fixed amount of work, and from then on compiles them. Both ways give the same results,
bit for bit.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from fairdraw.runtime import interpreter
from fairdraw.runtime.kernel_source import Source, compiling

F = TypeVar("F", bound=Callable[..., Any])

_NEVER_COMPILES = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("0", "")
_is_compiling = False


def start_compiling() -> None:
    """For work that is known to be large, or that threads are about to share."""
    global _is_compiling
    _is_compiling = not _NEVER_COMPILES


def is_compiling() -> bool:
    return _is_compiling


class Kernel(Source):
    compiled: Callable[..., Any] | None = None
    _plain: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if not _is_compiling:
            if _NEVER_COMPILES:
                return interpreter.run(self.plain, arguments)
            with suppress(interpreter.TooMuchWorkError):
                return interpreter.attempt(self.plain, arguments)
            start_compiling()
        if self.compiled is None:
            with compiling:
                from fairdraw.runtime.compiler import Compiled

                self.compiled = self.compiled or Compiled(self)
        return self.compiled(*arguments)

    @property
    def plain(self) -> Callable[..., Any]:
        self._plain = self._plain or self.linked(lambda callee: callee.plain, np=interpreter.NUMPY)
        return self._plain


def kernel(function: F) -> F:
    return cast(F, Kernel(function, allocates=True))


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and returns no array."""
    return cast(F, Kernel(function))


def inlined(function: F) -> F:
    """A piece of a kernel that allocates nothing, compiled into each of its callers."""
    return cast(F, Kernel(function, inlines=True))


def instruction(function: F) -> F:
    """A piece of a kernel that its namesake in `instructions` stands for when compiled."""
    return cast(F, Kernel(function, is_instruction=True))
