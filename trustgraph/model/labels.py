"""Display labels. A result is worked out with names, and gets the labels of those whom it mentions afterwards."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from trustgraph.model.caveats import Caveat
from trustgraph.model.ranking import Ranked
from trustgraph.model.scale import Scale

Result = TypeVar("Result")
Rename = Callable[[str], str]

_NAME_FIELDS = ("source", "target", "name", "names", "nodes", "avoid", "depends_on")
"""Those in which any text is a participant's name."""


def mentioned(result: object) -> list[str]:
    """The names in a result, or in a list of them."""
    names: dict[str, str] = {}
    renamed(result, lambda name: names.setdefault(name, name))
    return sorted(names)


def with_labels(result: Result, known: Mapping[str, str]) -> Result:
    if not known:
        return result
    return replace(result, labels={name: known[name] for name in mentioned(result) if name in known})  # type: ignore[type-var]


def renamed(result: Result, rename: Rename) -> Result:
    """A copy in which every name has gone through ``rename``."""
    copied: Result = _renamed(result, rename, "")
    return copied


def _renamed(value: Any, rename: Rename, field: str) -> Any:
    if isinstance(value, str):
        return rename(value) if field in _NAME_FIELDS else value
    if isinstance(value, Caveat):
        return value.renamed(rename)
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return value._replace(**{key: _renamed(getattr(value, key), rename, key) for key in value._fields})  # type: ignore[attr-defined]
    if isinstance(value, list | tuple):
        return type(value)(_renamed(each, rename, field) for each in value)
    if not is_dataclass(value) or isinstance(value, Scale):
        return value
    # A copy is not checked again, as a new request would be.
    value = value.settled() if isinstance(value, Ranked) else copy.copy(value)
    for each in fields(value):
        object.__setattr__(value, each.name, _renamed(getattr(value, each.name), rename, each.name))
    return value
