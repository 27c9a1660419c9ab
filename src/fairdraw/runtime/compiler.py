"""Compile kernels with Numba, and keep their machine code on disk. No other file loads Numba."""

import ast
import hashlib
import inspect
import logging
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from fairdraw.runtime import instructions
from fairdraw.runtime.kernel_source import Source, compiling
from fairdraw.runtime.output import replacing

# Never fastmath: the proofs of exactness rely on IEEE rounding.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


_NUMBERS = "int", "float", "bool", "Any"
_borrowed = intrinsic(instructions.borrowed)


def _jit(kernel: Source, **options: Any) -> Any:
    function = kernel.linked(_as_callee, _borrowed=_borrowed)
    if not kernel.allocates:
        function.__code__ = _borrowing(function.__code__)
    # Numba's cache overlooks edits to callees in other files, but it files code by name.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename))
    return numba.njit(**_OPTIONS, **options)(function)


def _borrowing(code: CodeType) -> CodeType:
    """The same code, opening with `x = _borrowed(x)` for each argument that holds arrays.

    Numba counts references to each slice with atomic operations, which doubles the time of a
    tight loop. An optional argument stays as it is, or tests for None would not be resolved.
    """
    module = ast.parse("\n" * (code.co_firstlineno - 1) + inspect.getsource(code))
    definition = cast(ast.FunctionDef, module.body[0])
    for argument in definition.args.args:
        if isinstance(kind := argument.annotation, ast.Name) and kind.id not in _NUMBERS:
            definition.body[:0] = ast.parse(f"{argument.arg} = _borrowed({argument.arg})").body
    constants = compile(module, code.co_filename, "exec").co_consts
    return next(each for each in constants if isinstance(each, CodeType))


@cache
def _as_callee(kernel: Source) -> Any:
    if kernel.is_instruction:
        return intrinsic(getattr(instructions, kernel.function.__name__))
    return _jit(kernel, no_cpython_wrapper=True, forceinline=kernel.inlines)


class Compiled:
    """A kernel as Python calls it. A cache that cannot be used costs time, and nothing else."""

    def __init__(self, kernel: Source) -> None:
        self._kernel = kernel
        try:
            self._dispatcher, self._is_cached = _jit(kernel, cache=True), True
        except RuntimeError:  # No folder is writable.
            self._dispatcher, self._is_cached = _jit(kernel), False
        if self._is_cached and not _files_of(self._dispatcher):
            _copy_from_read_only_install(self._dispatcher)
        self.is_on_disk = self._is_cached and bool(_files_of(self._dispatcher))

    def __call__(self, *arguments: Any) -> Any:
        dispatcher, is_cached = self._dispatcher, self._is_cached
        try:
            return dispatcher(*arguments)
        except Exception as error:
            # A damaged file can raise anything, and a running kernel only runs out of memory.
            if not is_cached or isinstance(error, MemoryError | numba.NumbaError):
                raise
        with compiling:
            for file in _files_of(dispatcher):
                with suppress(OSError):
                    file.unlink()
            self._dispatcher, self._is_cached = _jit(self._kernel), False
        return self._dispatcher(*arguments)


def cache_folder() -> Path | None:
    """The folder under which compiled code is kept, if any is writable."""
    try:
        own = Path(numba.njit(cache=True)(cache_folder).stats.cache_path)
    except RuntimeError:
        return None
    return own.parents[own.name == "__pycache__"]


def _files_of(dispatcher: Any, folder: Path | None = None) -> list[Path]:
    folder = folder or Path(dispatcher.stats.cache_path)
    return list(folder.glob(f"*.{dispatcher.py_func.__qualname__}-*"))


def _copy_from_read_only_install(dispatcher: Any) -> None:
    """Numba ignores a cache that it cannot write to, such as that of a container's image."""
    installed = Path(dispatcher.py_func.__code__.co_filename).with_name("__pycache__")
    if not os.access(installed, os.W_OK):
        with suppress(OSError):
            # The index comes last, so that it never names code that is missing.
            for file in sorted(_files_of(dispatcher, installed), key=lambda file: file.suffix):
                with replacing(Path(dispatcher.stats.cache_path, file.name)) as copy:
                    copy.write(file.read_bytes())


@cache
def _fingerprint(kernel_file: Path) -> str:
    """A digest of a kernel file and of the files whose functions and constants it compiles in."""
    source, settings = kernel_file.read_bytes(), str(numba.config.BOUNDSCHECK).encode()
    compiler = Path(__file__).read_bytes() + Path(instructions.__file__).read_bytes()
    digest = hashlib.sha256(source + settings + compiler)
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


class _ForkGuard(event.Listener):  # type: ignore[misc]
    """Holds our lock for as long as Numba holds its own."""

    def on_start(self, started: Any) -> None:
        compiling.acquire()

    def on_end(self, ended: Any) -> None:
        compiling.release()


event.register("numba:compile", _CompileNotice())
event.register("numba:compiler_lock", _ForkGuard())
