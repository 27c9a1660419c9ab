"""What a task knows of the Dask worker that runs it."""

import hashlib
import math
import sys
import threading
from collections.abc import Hashable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

H = TypeVar("H", bound=Hashable)

_SHARE_BEFORE_A_PAUSE = 0.7  # Dask pauses a worker at 0.8 of its memory limit.
_BYTES_OF_LIBRARIES = 250 * 2**20
_BYTES_A_THREAD = 50 * 2**20

_sharing = threading.Lock()


def edition() -> str:
    """Two installs give the same samples for a seed if their editions are equal."""
    return f"fairdraw {sys.modules['fairdraw'].__version__} (source {_source_digest()})"


@cache
def _source_digest() -> str:
    files = sorted(Path(__file__).parents[1].rglob("*.py"), key=lambda file: file.parts)
    return hashlib.sha256("".join(f.read_text("utf-8") for f in files).encode()).hexdigest()[:8]


def room_for_tables() -> float:
    """The bytes that tables may take before this worker would pause."""
    from distributed import get_worker

    worker = get_worker()
    if not (limit := worker.memory_manager.memory_limit):
        return math.inf
    in_use = _BYTES_OF_LIBRARIES + worker.state.nthreads * _BYTES_A_THREAD
    return max(_SHARE_BEFORE_A_PAUSE * limit - in_use, limit / 16)


def shared_on_worker(value: H) -> H:
    """The last value that this process saw, if it is equal to this one."""
    with _sharing:
        return _first_seen(value)


@lru_cache(maxsize=1)  # The worker has room for the tables of one job.
def _first_seen(value: Any) -> Any:
    return value
