"""Kernels: loops that run as plain Python while a job is small, and compiled after that.

Loading Numba takes longer than a small job does, and compiling takes longer still. So each kernel
is interpreted until it has taken a third of a second in all. A caller that knows how long its job
would take says so with `expecting`, and then the quicker way is taken from the start. Both ways
give the same results, bit for bit.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from fairdraw.runtime import budget
from fairdraw.runtime.jit import interpreter
from fairdraw.runtime.jit.kernel_source import Source, compiling
from fairdraw.runtime.memo import cached_property

if TYPE_CHECKING:
    from fairdraw.runtime.jit.compiler import Compiled

F = TypeVar("F", bound=Callable[..., Any])

_COMPILER = "fairdraw.runtime.jit.compiler"
SLOWDOWN = 300  # Python takes about so many times as long as machine code.
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 0.3, 1.5
_expected_seconds = ContextVar("expected_seconds", default=0.0)
_reasons_to_compile: list[object] = []


def start_compiling() -> None:
    """From now on, compile every kernel, however small its job."""
    _reasons_to_compile.append(None)


def is_compiling() -> bool:
    """Tell whether this process has paid for loading Numba, or is bound to."""
    return bool(_reasons_to_compile) or _COMPILER in sys.modules


def _is_switched_off() -> bool:
    """Tell whether compiling is off. Before Numba is loaded, only the environment can say so."""
    if _COMPILER in sys.modules:
        return import_module(_COMPILER).is_switched_off()
    try:
        return bool(int(os.environ.get("NUMBA_DISABLE_JIT", "0")))
    except ValueError:  # Numba ignores what is not a number.
        return False


@contextmanager
def compiled_only() -> Iterator[None]:
    """Compile every kernel in this block.

    Threads that share arrays need that, since the interpreter may have to undo its writes.
    """
    _reasons_to_compile.append(None)
    try:
        yield
    finally:
        _reasons_to_compile.pop()


@contextmanager
def expecting(seconds_in_python: float) -> Iterator[None]:
    """Say how long the kernels of this block would take if they were interpreted.

    The innermost block decides, so a small table or a trial within a large job compiles nothing.
    """
    token = _expected_seconds.set(seconds_in_python)
    try:
        yield
    finally:
        _expected_seconds.reset(token)


class Kernel(Source):
    compiled: Callable[..., Any] | None = None
    _plain: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None:
            with compiling:
                if self._is_worth_interpreting():
                    with suppress(interpreter.TooMuchWorkError):
                        extra = _expected_seconds.get() * 1.5
                        return self._allowance.attempt(self.plain, arguments, extra)
                with budget.off_the_clock():
                    self.compiled = self._for_any_job()
        return self.compiled(*arguments)

    def _is_worth_interpreting(self) -> bool:
        if _reasons_to_compile or _is_switched_off():
            return False
        if is_compiling() and self._loader.is_on_disk:
            return False
        seconds = _expected_seconds.get()
        return seconds < _SECONDS_TO_LOAD or (seconds < _SECONDS_TO_COMPILE and not self._has_files)

    @cached_property
    def _has_files(self) -> bool:
        """Guess without loading Numba whether its cache holds this kernel."""
        source = Path(self.function.__code__.co_filename)
        index = f"{source.stem}.{self.function.__name__}_*.nbi"
        if folder := os.environ.get("NUMBA_CACHE_DIR"):
            return any(Path(folder).glob(f"{source.parent.name}_*/{index}"))
        return any(source.with_name("__pycache__").glob(index))

    def _for_any_job(self) -> Callable[..., Any]:
        if not _is_switched_off():
            import_module(_COMPILER)
        if _is_switched_off():
            return lambda *arguments: interpreter.run(self.plain, arguments)
        return self._loader

    @cached_property
    def _allowance(self) -> interpreter.Allowance:
        return interpreter.Allowance()

    @cached_property
    def _loader(self) -> "Compiled":
        from fairdraw.runtime.jit.compiler import Compiled

        return Compiled(self)

    @property
    def plain(self) -> Callable[..., Any]:
        self._plain = self._plain or self.linked(
            lambda callee: callee.plain, np=interpreter.NUMPY, range=interpreter.watched_range
        )
        return self._plain


def kernel(function: F) -> F:
    return cast(F, Kernel(function, allocates=True))


def lean_kernel(function: F) -> F:
    """Mark a kernel that allocates nothing and returns no array."""
    return cast(F, Kernel(function))


def inlined(function: F) -> F:
    """Mark a piece of a kernel that allocates nothing, and is compiled into each of its callers."""
    return cast(F, Kernel(function, inlines=True))


def instruction(function: F) -> F:
    """Mark a piece of a kernel that its namesake in `instructions` stands for when compiled."""
    return cast(F, Kernel(function, is_instruction=True))
