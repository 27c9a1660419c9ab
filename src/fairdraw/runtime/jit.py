"""Kernels: loops that run as plain Python while a job is small, and compiled after that.

Loading Numba takes longer than a small job does. So a process interprets its kernels until they
have done a fixed amount of work, and from then on compiles them. Both ways give the same results,
bit for bit.
"""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

from fairdraw.runtime import interpreter

F = TypeVar("F", bound=Callable[..., Any])

_NEVER_COMPILES = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("0", "")
_is_compiling = False
# Held while Numba loads or compiles. A fork waits for it, or the child would wait for ever.
compiling = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=compiling.acquire,
        after_in_parent=compiling.release,
        after_in_child=compiling.release,
    )


def start_compiling() -> None:
    """For work that is known to be large, or that threads are about to share."""
    global _is_compiling
    _is_compiling = not _NEVER_COMPILES


def is_compiling() -> bool:
    return _is_compiling


class Kernel:
    """`allocates` says whether it makes or returns arrays, and `inlines` whether callers copy it.

    `instructions` is for an operation that Numba lacks. It writes the function in LLVM's terms.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        allocates: bool = False,
        inlines: bool = False,
        instructions: Callable[..., Any] | None = None,
    ) -> None:
        update_wrapper(self, function)
        self.function = cast(FunctionType, function)
        self.allocates, self.inlines, self.instructions = allocates, inlines, instructions
        self.compiled: Callable[..., Any] | None = None
        self._plain: Callable[..., Any] | None = None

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

    def linked(self, version_of: Callable[["Kernel"], Any], **others: Any) -> FunctionType:
        """A copy of the function, which calls another version of each kernel that it uses."""
        function, names = self.function, self.function.__globals__
        used = ((name, names.get(name)) for name in function.__code__.co_names)
        callees = {name: version_of(each) for name, each in used if isinstance(each, Kernel)}
        return FunctionType(function.__code__, {**names, **callees, **others})


def kernel(function: F) -> F:
    return cast(F, Kernel(function, allocates=True))


def lean_kernel(function: F) -> F:
    """A kernel that allocates nothing and returns no array."""
    return cast(F, Kernel(function))


def inlined(function: F) -> F:
    """A piece of a kernel that allocates nothing, compiled into each of its callers."""
    return cast(F, Kernel(function, inlines=True))


def compiled_as(instructions: Callable[..., Any]) -> Callable[[F], F]:
    """A piece of a kernel that `instructions`, a Numba intrinsic, stands for when compiled."""

    def decorate(function: F) -> F:
        return cast(F, Kernel(function, instructions=instructions))

    return decorate
