"""Run tasks on a Dask cluster. Dask schedules them, and reruns those of a worker that dies."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from typing import Any, TypeVar

H = TypeVar("H", bound=Hashable)
V = TypeVar("V")

_SECONDS_TO_CONNECT = 4
_SECONDS_WITHOUT_WORKERS = 60

_sharing = threading.Lock()


def connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm.addressing import normalize_address, parse_address
        from distributed.comm.registry import get_backend
    except ImportError:
        raise ImportError(
            'a cluster needs Dask: run pip install "dask[distributed]", or install fairdraw[dask]'
        ) from None
    try:
        # A Client that fails on its address prints a traceback when it is collected.
        get_backend(parse_address(normalize_address(address))[0])
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address} ({error})") from None


def map_in_order(
    client: Any, function: Callable[..., V], tasks: Iterable[tuple[Any, ...]]
) -> Iterator[V]:
    """`function(*task)` for each task. Only a few run ahead, so memory stays bounded."""
    ahead = 2 * max(1, sum(client.nthreads().values()))
    running: deque[Any] = deque()
    try:
        for task in tasks:
            running.append(client.submit(function, *task, key=_new_key(), pure=False))
            if len(running) > ahead:
                yield _result(client, running.popleft())
        while running:
            yield _result(client, running.popleft())
    finally:
        for future in running:
            future.release()


def _new_key() -> str:
    from uuid import uuid4

    return f"fairdraw-{uuid4().hex}"


def _result(client: Any, future: Any) -> Any:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    last_worker_seen = time.monotonic()
    try:
        while not future.done():
            try:
                future.exception(timeout=1)  # Waits, without fetching the result.
            except TimeoutError:
                if client.nthreads():
                    last_worker_seen = time.monotonic()
            if time.monotonic() - last_worker_seen > _SECONDS_WITHOUT_WORKERS:
                raise ConnectionError(
                    f"the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} seconds"
                )
        return future.result()
    except CancelledError:
        raise ConnectionError("the cluster dropped the job; its scheduler may be gone") from None
    except KilledWorker:
        raise ConnectionError("workers keep dying on this job; try a lower max_memory") from None


def shared_on_worker(value: H) -> H:
    """The first value equal to this one that this process saw lately."""
    with _sharing:
        return _first_seen(value)


@lru_cache(maxsize=2)
def _first_seen(value: Any) -> Any:
    return value
