"""The requests' schemas. Most fields follow from `trustgraph.service.options`, with the service's own limits."""

from types import GenericAlias
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, create_model, field_validator

from trustgraph.model.edit import MAX_WRITE_ID
from trustgraph.model.names import MAX_NAME_LENGTH
from trustgraph.model.options import Option, Options
from trustgraph.model.reading import LOAD
from trustgraph.model.topics import MAX_TOPIC_LENGTH
from trustgraph.service import options
from trustgraph.web import limits

_EXACT_IN_JSON = 2**53


def _as_text(name: object) -> object:
    """Many networks name people by numbers. A fraction is refused, as 1.0 may or may not be 1."""
    return str(name) if type(name) is int else name


def _joined(numbers: object) -> object:
    return ",".join(map(str, numbers)) if isinstance(numbers, list) else numbers


Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text)]
Text = Annotated[str, Field(max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text)]
_ShortText = Annotated[str, Field(max_length=100), BeforeValidator(_joined)]
_Topic = Annotated[str, Field(max_length=MAX_TOPIC_LENGTH), BeforeValidator(_as_text)]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    network: Name | None = Field(None, description="By default the latest that holds the names.")

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: object, about: ValidationInfo) -> object:
        wanted = cls.model_fields[about.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (wanted, *get_args(wanted)):
            raise ValueError("Input should not be true or false")
        return value

    def keywords(self, *but: str) -> dict[str, Any]:
        values = self.model_dump(exclude_none=True, exclude=set(but))
        return {key: value for key, value in values.items() if value != []}


def _request(name: str, declared: Options, *bases: type[BaseModel], **highest: float) -> Any:
    """A model with a field for each option. ``highest`` overrides the service's limits."""
    limit_of = limits.OF_OPTIONS | highest
    fields: dict[str, Any] = {key: _field(each, limit_of.get(key, each.high)) for key, each in declared.items()}
    return create_model(f"{name}Request", __base__=bases, **fields)


def _field(option: Option, limit: float) -> tuple[Any, Any]:
    """A field that is left out gets the option's default later, unless that is past the ``limit``."""
    annotation: Any = Literal[tuple(option.choices)] if option.choices else option.plain_type
    if option.plain_type == list[str]:
        item = annotation if option.choices else Name
        return GenericAlias(list, item), Field([], max_length=limits.NAMES, description=option.help)
    if annotation is str:
        annotation = _ShortText | float if float in option.types else _Topic if int in option.types else _ShortText
    elif option.low is not None:
        low: dict[str, Any] = {"gt" if option.above_low else "ge": option.low}
        high: dict[str, Any] = {"le": limit} if limit < _EXACT_IN_JSON else {"lt": limit + 1}
        annotation = Annotated[annotation, Field(**low, **(high if limit < float("inf") else {}))]
        if option.default is not None and option.default > limit:
            return annotation, Field(limit, description=option.help)
    return annotation | None, Field(None, description=option.without_default().describe(with_values=False))


class Pair(Request):
    source: Name
    target: Name


class View(Pair):
    upright: bool = Field(False, description="Draw from top to bottom, for a narrow screen.")


class _Path(Request):
    names: list[Name] = Field(min_length=2, max_length=limits.NAMES, description="From source to target.")


class _Roots(Request):
    roots: list[Name] = Field(min_length=1, max_length=limits.NAMES)


class _Candidates(Request):
    source: Name
    among: Annotated[list[Name], Field(min_length=1, max_length=limits.ROWS)] | None = None


class BatchPair(BaseModel, extra="forbid"):
    """An empty name makes a bad row, and the other rows go on."""

    source: Text
    target: Text


class Pairs(Request):
    pairs: list[BatchPair] = Field(max_length=limits.ROWS)
    save: bool = False


class LinkRequest(Pair):
    kind: Literal["referral", "functional", "both"] | None = None
    topic: _Topic | None = Field(None, description=options.EDITED_TOPIC.describe())
    write_id: Annotated[str, Field(min_length=1, max_length=MAX_WRITE_ID)] | None = Field(
        None, description=LOAD["write_id"].help
    )


AskRequest: Any = _request("Ask", options.ASK, Pair)
AskViewRequest: Any = _request("AskView", options.ASK, View)
QueryRequest: Any = _request("Query", options.QUERY, Pair)
QueryViewRequest: Any = _request("QueryView", options.QUERY, View)
CompareRequest: Any = _request("Compare", options.COMPARE, Pair)
CheckRequest: Any = _request("Check", options.CHECK | {"max_hops": options.QUERY["max_hops"]}, _Path)
InferRequest: Any = _request("Infer", options.INFER, Pair)
ExplainRequest: Any = _request("Explain", options.EXPLAIN, Pair)
RankRequest: Any = _request("Rank", options.RANK, _Candidates, top=limits.ROWS)
ReachRequest: Any = _request("Reach", options.REACH, _Roots)
BatchRequest: Any = _request("Batch", options.BATCH_QUESTION, Pairs)
SetLinkRequest: Any = _request("SetLink", options.LINK, LinkRequest)


class PathsRequest(Request):
    limit: int = Field(limits.ROWS, ge=1, le=limits.ROWS)
    offset: int = Field(0, ge=0, le=10**9)


class NamesRequest(Request):
    network: Name | None = Field(None, description="By default the latest.")
    text: str = Field(
        "", max_length=MAX_NAME_LENGTH, description="A part of a name or label, in any case, with or without accents."
    )
    limit: int = Field(10, ge=1, le=limits.TOP)
