"""Notices and progress. They go to stderr, so that stdout holds results alone."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]

_LOG_EVERY_SECONDS = 10
_DRAW_EVERY_SECONDS = 0.1
_QUIET = ContextVar("quiet", default=False)


def printable(text: str) -> str:
    """Spell out control characters, so that users' text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if char != "\n" and _is_control(char) else char for char in text)


def _is_control(char: str) -> bool:
    return char < " " or "\x7f" <= char <= "\x9f" or "\u202a" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def quiet() -> Iterator[None]:
    """Show no further tasks, as they are parts of one that is shown."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


@contextmanager
def task(description: str, total: float | None = None, *, shown: bool = True) -> Iterator[Advance]:
    """Show long work: a bar on a terminal, an occasional line in a log. Yields a function that takes work done."""
    if _QUIET.get() or not shown:
        yield lambda _: None
        return
    if not sys.stderr.isatty():
        yield _logged(description, total)
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    # Work that is counted redraws the bar itself. With no thread to do that, a batch may fork.
    bar = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, auto_refresh=not total
    )
    identity, drawn = bar.add_task(printable(description), total=total), 0.0

    def advance(amount: float) -> None:
        nonlocal drawn
        bar.advance(identity, amount)
        if time.monotonic() - drawn > _DRAW_EVERY_SECONDS:
            drawn = time.monotonic()
            bar.refresh()

    with bar:
        yield advance


def _logged(description: str, total: float | None) -> Advance:
    say(f"{description}...")
    started = shown = time.monotonic()
    done = 0.0

    def advance(amount: float) -> None:
        nonlocal done, shown
        done += amount
        if time.monotonic() - shown >= _LOG_EVERY_SECONDS:
            shown = time.monotonic()
            say(f"{description}: {done / total:.0%}" if total else f"{description}: {shown - started:.0f} s so far")

    return advance
