"""Apply a function to many items on several cores, and yield the results in order.

Threads would wait for each other, as much of a fast query's time is spent in Python. A process can take seconds to
start, so this one sets to work at once, and calls for others only when the job proves long.
"""

import gc
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Generic, TypeVar, cast

import psutil

from trustgraph.chunks import chunks_of

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_ALONE = 0.1
_SECONDS_A_CHUNK = 0.05
_LARGEST_CHUNK = 500
_CHUNKS_A_HELPER = 3
_CHUNKS_AHEAD = 10

_function: Callable[[Any], Any]
"""In a helper: what it applies."""


def in_order(function: Callable[[Item], Result], items: Iterator[Item], workers: int) -> Generator[Result]:
    """``function`` must be picklable. Closing the generator ends the other processes."""
    spent, done = 0.0, 0
    for item in items:
        started = time.perf_counter()
        result = function(item)
        # The first call compiles and builds indexes, which says nothing about the rest.
        spent += (time.perf_counter() - started) if done else 0.0
        done += 1
        yield result
        if workers > 1 and spent > _SECONDS_ALONE:
            break
    else:
        return
    size = min(max(int(_SECONDS_A_CHUNK * done / spent), 1), _LARGEST_CHUNK)
    with ExitStack() as stack:
        yield from _shared(_Helpers(function, workers - 1, stack), chunks_of(items, size))


class _Helpers(Generic[Item, Result]):
    def __init__(self, function: Callable[[Item], Result], count: int, stack: ExitStack) -> None:
        from loky import ProcessPoolExecutor

        self.function, self.count = function, count
        if sys.platform == "linux" and threading.active_count() == 1:
            # A fork is ready at once and shares our memory. It is safe where no other thread can hold a lock.
            context, handed = multiprocessing.get_context("fork"), cast(Any, function)
            # Results that wait their turn set off full collections, each of which would walk all of Numba's objects.
            gc.freeze()
            stack.callback(gc.unfreeze)
        else:
            # In a file, as a pipe would hold this process up until each helper had started.
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="trustgraph-"))
            context, handed = None, Path(folder, "function.pickle")
            handed.write_bytes(pickle.dumps(function, pickle.HIGHEST_PROTOCOL))
        self._pool = ProcessPoolExecutor(count, context=context, initializer=_prepare, initargs=(handed, os.getpid()))
        stack.callback(self._pool.shutdown, kill_workers=True)
        self._busy: list[Future[bytes]] = []
        self._first: Future[bytes] | None = None

    def offer(self, chunk: list[Item]) -> Future[bytes] | None:
        """Give a chunk to a helper, if one has room. Until one has done a trial, none is waited for."""
        self._busy = [each for each in self._busy if not each.done()]
        with suppress(BrokenExecutor):
            if self._first is None:
                self._first = self._pool.submit(_apply, chunk[:1])
            elif self._first.done() and len(self._busy) < _CHUNKS_A_HELPER * self.count:
                self._busy.append(self._pool.submit(_apply, chunk))
                return self._busy[-1]
        return None


def _shared(helpers: _Helpers[Item, Result], chunks: Iterator[list[Item]]) -> Iterator[Result]:
    waiting: deque[tuple[list[Item], Future[bytes] | list[Result]]] = deque()

    def ready() -> bool:
        outcome = waiting[0][1]
        return isinstance(outcome, list) or outcome.done()

    def next_results() -> list[Result]:
        chunk, outcome = waiting.popleft()
        try:
            return outcome if isinstance(outcome, list) else pickle.loads(outcome.result())
        except BrokenExecutor:
            # A helper was killed, perhaps for lack of memory. This process carries on alone.
            return list(map(helpers.function, chunk))

    for chunk in chunks:
        waiting.append((chunk, helpers.offer(chunk) or list(map(helpers.function, chunk))))
        while waiting and (ready() or len(waiting) > _CHUNKS_AHEAD * (helpers.count + 1)):
            yield from next_results()
    while waiting:
        yield from next_results()


def _prepare(handed: Callable[[Any], Any] | Path, parent: int) -> None:
    global _function
    # Ctrl-C reaches every process of a terminal's job, and the parent deals with it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent, handed), daemon=True).start()
    _function = pickle.loads(handed.read_bytes()) if isinstance(handed, Path) else handed


def _end_with(parent: int, handed: object) -> None:
    """A parent that is killed cannot end its helpers, or remove their file."""
    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    if isinstance(handed, Path):
        shutil.rmtree(handed.parent, ignore_errors=True)
    os._exit(1)


def _apply(chunk: list[Any]) -> bytes:
    # The pool's own pickler is slower, and its thread would compete with the parent's work to unpickle.
    return pickle.dumps(list(map(_function, chunk)), pickle.HIGHEST_PROTOCOL)
