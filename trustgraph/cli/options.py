"""Options that several commands share, defined once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from trustgraph import progress
from trustgraph.metrics.table import METRICS
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.opinion import OPERATORS
from trustgraph.model.query import DISJOINT_PATHS, MAX_EFFORT, MAX_HOPS, MAX_TOP, Query
from trustgraph.render import output, pictures
from trustgraph.solvers.table import ALGORITHMS

if TYPE_CHECKING:
    from trustgraph import Answer, Assessment, Comparison, Explanation

NO_ANSWER = 1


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
Source = Annotated[str, typer.Argument(help="Who is asking.")]
Target = Annotated[str, typer.Argument(help="Whom they are asking about.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The code page of a file that is not Unicode.")]
Wait = Annotated[
    bool, typer.Option("--wait", help="Delete a large old network before returning, not in the background.")
]
WriteId = Annotated[
    str | None,
    typer.Option(metavar="ID", help="An id of your choice. The change is made once, however often it is sent with it."),
]
Scale = Annotated[str | None, typer.Option(metavar="LOW..HIGH", help="The ratings' scale, as in 1..5 or -10..10.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Do the work on this Dask cluster.")]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the result: as .svg, .png, .pdf or .dot, by the extension.")
]

# One for each field of `Query`.
Algo = Annotated[str, typer.Option(metavar="NAME", help=f"The algorithm: {', '.join(ALGORITHMS)}.")]
MaxHops = Annotated[int, typer.Option(metavar="N", help=f"The most links on a path, up to {MAX_HOPS}.")]
MinTrust = Annotated[float | None, typer.Option(metavar="X", help="The least trust of the whole path, 0 to 1.")]
MinIntimacy = Annotated[float | None, typer.Option(metavar="X", help="The least closeness of the whole path.")]
MinRole = Annotated[float | None, typer.Option(metavar="X", help="The least mean expertise of its intermediaries.")]
Weights = Annotated[
    str | None,
    typer.Option(metavar="T,R,ROLE", help="How much trust, closeness and expertise count; 0.5,0.25,0.25 unless given."),
]
Attenuation = Annotated[float | None, typer.Option(metavar="A", help="Divide closeness by the hops to this power.")]
Indirect = Annotated[bool, typer.Option("--indirect", help="Leave out the source's own rating of the target.")]
Operator = Annotated[
    str | None, typer.Option(metavar="NAME", help=f"How opinions pass along the path: {', '.join(OPERATORS)}.")
]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="How long one search may take.")]
Top = Annotated[int | None, typer.Option(metavar="K", help=f"Give the K best paths, up to {MAX_TOP:,}.")]
Disjoint = Annotated[
    bool,
    typer.Option(
        "--disjoint", help=f"Give paths that share no intermediary, {DISJOINT_PATHS} or --top at most, and fuse them."
    ),
]
Avoid = Annotated[list[str] | None, typer.Option(metavar="NAME", help="Let no path pass through them. Repeatable.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="The seed of monte-k and mcba; 0 unless given.")]
Simulations = Annotated[
    int | None,
    typer.Option(metavar="N", help=f"The walks of monte-k and mcba, up to {MAX_EFFORT:,}; 500 unless given."),
]
Candidates = Annotated[int | None, typer.Option(metavar="K", help="The K of monte-k, mcsp-k and h-scan.")]

# The fields of `Inquiry` that a `Query` lacks, or that mean something else there.
Metric = Annotated[str, typer.Option(metavar="NAME", help=f"The metric: {', '.join(METRICS)}.")]
_STRATEGIES = "; ".join(f"of {each.name}: {', '.join(each.strategies)}" for each in METRICS.values() if each.strategies)
Strategy = Annotated[
    str | None, typer.Option(metavar="NAME", help=f"Which paths count; the first unless given. Those {_STRATEGIES}.")
]
Budget = Annotated[
    int | None, typer.Option(metavar="N", help="The most paths for certprop (shortest, fixed) and fusion to follow.")
]
Horizon = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help=f"The most links on a path, up to {MAX_HOPS}. Unless given: {Query.max_hops}, and for appleseed and "
        "eigentrust no limit.",
    ),
]
MetricSeed = Annotated[int | None, typer.Option(metavar="N", help="The seed of whatever is sampled; 0 unless given.")]


def query_options(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a command's arguments that are options of a `Query` or an `Inquiry`."""
    names = (field.name for question in (Query, Inquiry) for field in fields(question)[2:])
    return {name: arguments[name] for name in names if name in arguments}


def check_plot(file: Path | None) -> None:
    """A picture that cannot be written should be refused before the work is done."""
    if file is not None:
        pictures.format_of(file)


def write_plot(result: "Answer | Assessment | Comparison | Explanation", file: Path | None) -> None:
    if file is not None:
        pictures.plot(result, file)
        progress.say(f"Wrote {file}.")


def announce_network(used: str, asked: str | None, form: Format | RowFormat) -> None:
    """A table names its network; with other forms a person would not see which was chosen."""
    if asked is None and form != "table":
        progress.say(f"Using network {used}.")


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
