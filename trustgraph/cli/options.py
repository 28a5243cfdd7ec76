"""Options that several commands share, defined once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Annotated, Any

import typer

from trustgraph.render import output


class Format(StrEnum):
    table = "table"
    json = "json"


class RowFormat(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to write the result.")]
RowFormatOption = Annotated[RowFormat, typer.Option("--format", help="How to write the result.")]
NetworkOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The network. By default the latest that holds the names given.")
]


def report(
    form: Format | RowFormat,
    data: Any,
    show: Callable[[], None],
    headings: Sequence[str] = (),
    rows: Iterable[Mapping[str, Any]] = (),
) -> None:
    """Write a result in the chosen form: ``data`` as JSON, ``rows`` as CSV, or whatever ``show`` prints."""
    if form == "json":
        output.as_json(data)
    elif form == "csv":
        output.as_csv(headings, rows)
    else:
        show()
