"""How kernels are compiled: once, to a cache on disk, and never silently."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from trustgraph import progress

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels work in arrays that their callers own. With no reference counting (_nrt) they cannot allocate, but
# handing a tuple of arrays to a helper costs nothing, where it would otherwise cost two atomic steps an array.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It is inlined, and cached as part of them."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba raises this event only when its cache has nothing to offer."""

    announced = False

    def on_start(self, started: Any) -> None:
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith("trustgraph."):
            self.announced = True
            progress.say("Compiling for this machine. This takes some seconds, once for each algorithm.")

    def on_end(self, ended: Any) -> None:
        """The answer that follows shows that it has ended."""


event.register("numba:compile", _Announcer())
