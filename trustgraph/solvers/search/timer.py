"""What a kernel reports its work to: it counts scanned vertices, and says when to stop.

Compiled code has no clock and does not see Ctrl-C, so now and then it calls back into Python.
"""

import ctypes
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from trustgraph.compiled import helper

Timer = NDArray[np.int64]

_CALLBACK, _WORK, _SCANNED, _STOPPED = range(4)
_WORK_BETWEEN_CHECKS = 50_000
_Callback = ctypes.CFUNCTYPE(ctypes.c_int32)


@contextmanager
def time_limit(timeout: float) -> Iterator[Timer]:
    """A timer that stops kernels after ``timeout`` seconds, or at Ctrl-C, which it then raises."""
    caught: list[BaseException] = []
    watch = _watch(time.monotonic() + timeout, caught)
    next(watch)
    callback = _Callback(watch.__next__)
    yield np.array([ctypes.c_void_p.from_buffer(callback).value, 0, 0, 0], np.int64)
    if caught:
        raise caught[0]


def _watch(deadline: float, caught: list[BaseException]) -> Generator[bool]:
    # A generator resumes inside its `try`. A function could be interrupted before its first line, and ctypes
    # would swallow the interrupt.
    try:
        while True:
            yield time.monotonic() > deadline
    except GeneratorExit:
        raise
    except BaseException as interrupt:
        caught.append(interrupt)
    while True:
        yield True


def scanned(timer: Timer) -> int:
    return int(timer[_SCANNED])


def timed_out(timer: Timer) -> bool:
    return bool(timer[_STOPPED])


def check_clock(timer: Timer) -> None:
    """Look at the clock, for work that is not done in a kernel."""
    timer[_STOPPED] = _Callback(int(timer[_CALLBACK]))()


@helper
def scan(timer: Timer, links: int) -> None:
    """Count one vertex, whose ``links`` are being looked at."""
    timer[_SCANNED] += 1
    timer[_WORK] += links + 1
    if timer[_WORK] >= _WORK_BETWEEN_CHECKS:
        timer[_WORK] = 0
        timer[_STOPPED] = _call(timer[_CALLBACK])


@helper
def stopped(timer: Timer) -> bool:
    return bool(timer[_STOPPED])


def _typed_call(_context: Any, address: Any) -> Any:
    # Numba cannot cache a kernel that refers to a ctypes function, but can cache one that is handed its address.
    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        function = ir.FunctionType(ir.IntType(32), []).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], function), [])

    return types.int32(address), generate


_call = intrinsic(_typed_call)
