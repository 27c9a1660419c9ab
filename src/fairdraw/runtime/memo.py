"""Places for costly things that are built on first use."""

import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import fields
from typing import Any, Generic, TypeVar, cast

from fairdraw.runtime import budget

T = TypeVar("T")


class Memo(Generic[T]):
    """A value that is built once, such as a table, within the time limit of the call that needs it.

    Threads share one build, and an interrupted build leaves nothing behind.
    """

    def __init__(self) -> None:
        self.value: T | None = None
        # One lock a process: a fork can copy a lock while another thread holds it.
        self._locks: dict[int, threading.RLock] = {}

    def get(self, build: Callable[[], T], usable: Callable[[T], bool] = lambda value: True) -> T:
        value = self.value
        if value is not None and usable(value):
            return value
        with self._locks.setdefault(os.getpid(), threading.RLock()):
            value = self.value
            if value is None or not usable(value):
                value = self.value = None  # Free the old one before building the new.
                with budget.timed():
                    value = self.value = build()
            return value


class Cache:
    """A `Memo` for each key."""

    def __init__(self) -> None:
        self._memos: dict[Hashable, Memo[Any]] = {}

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        return (self._memos.get(key) or self._memos.setdefault(key, Memo())).get(build)


class cached_property(Generic[T]):
    """Acts as the standard one does from Python 3.12, before which all instances shared a lock.

    A fork can copy that lock while another thread holds it, and the child then hangs.
    """

    def __init__(self, function: Callable[[Any], T]) -> None:
        self._function, self.__doc__ = function, function.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> T:
        if instance is None:
            return cast(T, self)
        return instance.__dict__.setdefault(self._function.__name__, self._function(instance))


class SameAfterPickling:
    """Equal only to itself and to its unpickled copies, so that a worker knows it again."""

    def __init__(self) -> None:
        self.token = os.urandom(16)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SameAfterPickling) and self.token == other.token

    def __hash__(self) -> int:
        return hash(self.token)


class PickledByFields:
    """A dataclass whose pickles hold its fields, and nothing that it has cached."""

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(cast(Any, self))}
