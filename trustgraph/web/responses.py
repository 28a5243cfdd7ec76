"""The responses' schemas, for OpenAPI. A result's is built from its `json_keys` and its attributes' annotations."""

import inspect
import operator
from functools import cache, reduce
from types import GenericAlias, NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel, ConfigDict, create_model

from trustgraph.model.assessment import VerdictName
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.model.shapes import MERGE, has_keys, keys_of


class Error(BaseModel):
    error: str


class Health(BaseModel):
    neo4j: bool


class Deleted(BaseModel):
    deleted: list[str]


class NotBegun(BaseModel):
    """A pair of a batch that there was no time for."""

    source: str
    target: str
    status: str = "timeout"
    line: int
    error: None = None


class Completion(BaseModel):
    name: str
    shown: str


class View(BaseModel):
    """A result as the page shows it."""

    sentence: str
    notes: list[str]
    svg: str
    people: dict[str, str]
    """For the id of a node of the picture: the name of an intermediary."""
    labels: dict[str, str]
    found: bool
    warnings: list[str]
    """They also end the ``sentence``."""
    verdict: VerdictName | None = None
    witnesses: list[list[str]] = []
    """Of a verdict: a table, with its headings first."""


def schema_of(annotation: Any) -> Any:
    """The type of a value's JSON."""
    origin, members = get_origin(annotation), get_args(annotation)
    if origin in (UnionType, Union):
        return reduce(operator.or_, map(schema_of, members))
    if origin in (list, tuple):
        return GenericAlias(list, schema_of(members[0]))
    return _model(annotation) if has_keys(annotation) else annotation


@cache
def _model(cls: type) -> type[BaseModel]:
    fields: dict[str, Any] = {}
    has_other_keys = False
    for name, attributes in keys_of(cls):
        annotation, nullable = _follow(cls, attributes)
        if name != MERGE:
            schema = schema_of(annotation) | None if nullable else schema_of(annotation)
            # A network's description leaves out its nulls.
            fields[name] = schema, None if nullable and cls is NetworkInfo else ...
        elif has_keys(annotation):
            merged = _model(annotation).model_fields
            fields |= {key: (each.annotation, None if nullable else ...) for key, each in merged.items()}
        else:
            has_other_keys = True
    config = ConfigDict(extra="allow") if has_other_keys else None
    return create_model(cls.__name__, __config__=config, **fields)


def _follow(annotation: Any, attributes: tuple[str, ...]) -> tuple[Any, bool]:
    """The type at the end of some attributes, without None; and whether None can come up on the way."""
    nullable = False
    for attribute in attributes:
        member = inspect.getattr_static(annotation, attribute, None)
        function = member.fget if isinstance(member, property) else member
        if inspect.isfunction(function):
            annotation = get_type_hints(function)["return"]
        else:
            annotation = get_type_hints(annotation)[attribute]
        if NoneType in get_args(annotation):
            (annotation,), nullable = set(get_args(annotation)) - {NoneType}, True
    return annotation, nullable


SavedWithLink = create_model("SavedWithLink", __base__=_model(SavedPath), browser=(str, ...), cypher=(str, ...))
