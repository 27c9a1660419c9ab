"""The type of every array, whose shape and entries comments give, and two views of one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def read_only(array: Array) -> Array:
    """Return a view that the interpreter of kernels need not copy."""
    view = array.view()
    view.setflags(write=False)
    return view


@contextmanager
def borrowed(array: Array, places: Array) -> Iterator[Array]:
    """Lend a copy of some lines of an array, and write it back afterwards.

    A stream that has been drawn from must be written back, or it would give the same bits again.
    """
    lines = array[places]
    yield lines
    array[places] = lines
