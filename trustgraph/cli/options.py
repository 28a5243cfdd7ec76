"""What the commands share: flags that follow from the declared options, their own common flags, and output."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Annotated, Any

import typer

from trustgraph.model.options import Function, Option, Options, flag
from trustgraph.model.reading import LOAD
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
Wait = Annotated[
    bool, typer.Option("--wait", help="Delete a large old network before returning, not in the background.")
]
WriteId = Annotated[str | None, typer.Option(metavar="ID", help=LOAD["write_id"].help)]
Save = Annotated[bool, typer.Option("--save/--no-save", help="Whether to write the result back to Neo4j.")]


def with_options(options: Options) -> Callable[[Function], Function]:
    """Give a command a flag for each option, in place of its ``**options``. They go before its keyword-only ones."""

    def decorate(command: Function) -> Function:
        signature = inspect.signature(command)
        own = signature.parameters.values()
        parameters = [each for each in own if each.kind is each.POSITIONAL_OR_KEYWORD]
        parameters += [_parameter(name, each) for name, each in options.items()]
        parameters += [each for each in own if each.kind is each.KEYWORD_ONLY]
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command

    return decorate


def _parameter(name: str, option: Option) -> inspect.Parameter:
    """Typer only converts the text. The request checks the value, so that every interface gives the same error."""
    if not option.default or isinstance(option.default, tuple):
        option = option.without_default()
    value_type, description = option.plain_type, option.describe()
    metavar = option.metavar or {bool: None, int: "N", float: "X"}.get(value_type, "NAME")
    if value_type == list[str]:
        description += " Repeatable."
    annotation = value_type | None if option.default is None else value_type
    flag_annotation = Annotated[annotation, typer.Option(flag(name), metavar=metavar, help=description)]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=flag_annotation)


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
