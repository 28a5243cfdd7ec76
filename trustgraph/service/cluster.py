"""Apply a function to many items on a Dask cluster, and yield the results in order."""

import pickle
import secrets
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, TypeVar

from trustgraph import progress
from trustgraph.chunks import chunks_of
from trustgraph.errors import InputError, UnavailableError

try:
    import distributed
except ImportError:
    raise InputError('--scheduler needs the dask extra: pip install ".[dask]", in a clone of trustgraph.') from None

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_CHUNKS_A_THREAD = 3


class _Function(distributed.WorkerPlugin):  # type: ignore[misc]
    """As a plugin it reaches each worker once, and also those that join later. Scattered data dies with its workers."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._pickled = pickle.dumps(function, pickle.HIGHEST_PROTOCOL)

    def setup(self, worker: object) -> None:
        self.function = pickle.loads(self._pickled)


def _apply(name: str, chunk: list[Any]) -> list[Any]:
    plugin: Any = distributed.get_worker().plugins[name]
    return list(map(plugin.function, chunk))


def in_order(address: str, function: Callable[[Item], Result], items: Iterator[Item], size: int) -> Generator[Result]:
    """``size`` items make a task. The scheduler gives the tasks of a worker that dies to the others."""
    name, client = f"trustgraph-{secrets.token_hex(6)}", _connect(address)
    waiting: deque[Any] = deque()
    try:
        client.register_plugin(_Function(function), name=name)
        if not (threads := sum(client.nthreads().values())):
            progress.say(f"The scheduler at {address} has no worker yet. Waiting for one...")
        for chunk in chunks_of(items, size):
            waiting.append(client.submit(_apply, name, chunk, pure=False))
            if len(waiting) > _CHUNKS_A_THREAD * max(threads, 2):
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    except ImportError as error:
        raise UnavailableError(f"Scheduler and workers need this version of trustgraph installed ({error}).") from error
    except (OSError, CancelledError, distributed.KilledWorker, distributed.client.ClosedClientError) as error:
        raise UnavailableError(f"The Dask cluster at {address} failed: {error}") from error
    finally:
        # A scheduler that is gone has nothing to clear.
        with suppress(Exception):
            client.cancel(list(waiting))
            client.unregister_worker_plugin(name)
        client.close()


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f'--scheduler is "{address}" ({error}). It looks like tcp://host:8786.') from None
    except OSError as error:
        raise UnavailableError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
