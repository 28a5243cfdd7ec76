"""How kernels are compiled: once, to a cache on disk, and never silently."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba.core import event

from trustgraph import locations, progress
from trustgraph.errors import UnavailableError

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels work in arrays that their callers own. With no reference counting (_nrt) they cannot allocate, but
# handing a tuple of arrays to a helper costs nothing, where it would otherwise cost two atomic steps an array.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    compiled = None
    with suppress(UnavailableError):
        compiled = _cached(function, numba.config.CACHE_DIR) or _cached(function, str(locations.cache() / "numba"))
    if compiled is None:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    # Numba notices a change only in the kernel's own file, and not in the helpers that were compiled into it.
    name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}-*.nbi"
    changed = max(_last_change("solvers"), _last_change(function.__module__.split(".")[1]))
    with suppress(OSError):
        for index in Path(compiled.stats.cache_path).glob(name):
            if index.stat().st_mtime < changed:
                index.unlink()
    return cast(Function, compiled)


def _cached(function: Callable[..., Any], folder: str) -> Any:
    """A kernel cached in ``folder``, or else where Numba usually caches; None if none of these can be written."""
    # The setting is read only here, and the program that imports us may have kernels of its own.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return None
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _last_change(package: str) -> float:
    return max(file.stat().st_mtime for file in Path(__file__).with_name(package).rglob("*.py"))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined, and cached as part of them."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba raises this event only when its cache has nothing to offer."""

    subject = ""
    announced: ClassVar[set[str]] = set()

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        if dispatcher.py_func.__module__.startswith("trustgraph.") and self.subject not in self.announced:
            self.announced.add(self.subject)
            often = "once" if dispatcher.stats.cache_path else "on every run: set TRUSTGRAPH_CACHE to a writable folder"
            progress.say(f"Compiling {self.subject or 'code'} for this machine. This takes some seconds, {often}.")

    def on_end(self, ended: Any) -> None:
        """The answer that follows shows that it has ended."""


@contextmanager
def compiling(subject: str) -> Iterator[None]:
    """Name what is being compiled, should anything be."""
    _Announcer.subject = subject
    try:
        yield
    finally:
        _Announcer.subject = ""


event.register("numba:compile", _Announcer())
