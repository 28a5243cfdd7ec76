"""The few ways in which anything reaches stdout. Users' text is never read as markup or as a formula."""

import csv
import json
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from trustgraph.model.names import FORMULA_SIGNS
from trustgraph.progress import printable

_UNLIMITED = 10_000
_FORMULA_STARTS = (*FORMULA_SIGNS, "\t", "\r")


def _console() -> Console:
    # In a pipe nothing is wrapped, so that a line can be searched for.
    return Console(width=None if sys.stdout.isatty() else _UNLIMITED, highlight=False)


def line(text: str = "", style: str = "") -> None:
    _console().print(Text(printable(text), style))


def copyable(text: str) -> None:
    """A command or link. Only the terminal may wrap it, or it could not be copied."""
    _console().print(Text("  " + printable(text), "cyan"), soft_wrap=True)


def saved(link: str | None, opening: str) -> None:
    if link:
        line()
        line(f"{opening} with `trustgraph db browser`, or open:")
        copyable(link)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[str] = ()) -> None:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        grid.add_column(heading, justify="right" if heading in numeric else "left", overflow="fold")
    _print(grid, rows)


def facts(entries: Mapping[str, str]) -> None:
    """Labelled values, lined up. Empty ones are left out."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    _print(grid, [entry for entry in entries.items() if entry[1]])


def _print(grid: Table, rows: Iterable[Sequence[str]]) -> None:
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console = _console()
    with console.capture() as captured:
        console.print(grid)
    print("\n".join(each.rstrip() for each in captured.get().splitlines()))


def as_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def as_json_stream(items: Iterable[Any]) -> None:
    """A JSON array, with a line for each item as soon as it is there."""
    opening = "["
    for item in items:
        print(opening + json.dumps(item, allow_nan=False), flush=True)
        opening = ","
    print("[]" if opening == "[" else "]")


def as_csv(headings: Sequence[str], rows: Iterable[Mapping[str, Any]], *, stream: bool = False) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(headings)
    for row in rows:
        writer.writerow([_inert(row[heading]) for heading in headings])
        if stream:
            sys.stdout.flush()


def _inert(cell: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe marks it as text."""
    if not isinstance(cell, str):
        return cell
    return printable(f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell)


def command(*words: str) -> str:
    """A trustgraph command, quoted for this system's shell."""
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["trustgraph", *words])


def question(name: str, network: str, source: str, target: str, topic: str | None = None) -> str:
    """A command about two participants."""
    options = ["--network", network, *(["--topic", topic] if topic else [])]
    if source.startswith("-") or target.startswith("-"):
        # Without the two dashes, such a name would be read as an option.
        return command(name, *options, "--", source, target)
    return command(name, source, target, *options)


def in_topic(network: str, topic: str | None) -> str:
    return f"{network}, topic {topic}" if topic else network


def share(value: float) -> str:
    """A value in [0, 1] to three decimals, but never so that a small one looks like 0, or a large one like 1."""
    if 0 < value < 0.001:
        return f"{value:.1e}"
    return ">0.999" if 0.9995 <= value < 1 else f"{value:.3f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(items: Sequence[str]) -> str:
    comma, last = ("; ", "; and ") if any(", " in each for each in items) else (", ", " and ")
    return items[0] if len(items) == 1 else f"{comma.join(items[:-1])}{last}{items[-1]}"


def moment(timestamp: str) -> str:
    return f"{timestamp[:16].replace('T', ' ')} UTC"


def signed(change: float | None) -> str:
    if change is None:
        return ""
    return ("+" if change > 0 else "-") + share(abs(change)) if abs(change) > 1e-12 else "0"
