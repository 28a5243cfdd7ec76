"""Declare a result's JSON once, by naming its attributes. `to_dict` and the routes' schemas both follow from that."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from trustgraph import hooks

if TYPE_CHECKING:
    from pandas import DataFrame

Class = TypeVar("Class", bound=type)

MERGE = "*"


class Key(NamedTuple):
    name: str
    """In the JSON; or `MERGE`."""
    attributes: tuple[str, ...]
    """That lead to the value, one after the other. A method is called."""


_KEYS: dict[type, list[Key]] = {}


def json_keys(*parts: str | type) -> Callable[[Class], Class]:
    """Declare the JSON of a class. Without this, a dataclass or named tuple has a key for each field.

    Keys are separated by spaces. ``score`` is that attribute. ``full.margin`` is the key ``margin``, and is null if
    ``full`` is None. ``time=iso_time`` renames. ``path.*`` merges in the keys of ``path``, as a class does its own.
    """

    def declare(cls: Class) -> Class:
        _KEYS[cls] = []
        for part in parts:
            _KEYS[cls] += map(_parse, part.split()) if isinstance(part, str) else keys_of(part)
        return cls

    return declare


def _parse(key: str) -> Key:
    name, _, path = key.rpartition("=")
    attributes = path.split(".")
    return Key(name or attributes[-1], tuple(each for each in attributes if each != MERGE))


def has_keys(cls: Any) -> bool:
    return cls in _KEYS or is_dataclass(cls) or hasattr(cls, "_fields")


def keys_of(cls: Any) -> list[Key]:
    if cls not in _KEYS:
        _KEYS[cls] = [_parse(name) for name in getattr(cls, "_fields", None) or [each.name for each in fields(cls)]]
    return _KEYS[cls]


def to_dict(value: object, cls: type | None = None) -> dict[str, Any]:
    """With the keys of ``cls``, which is by default the value's own class."""
    result: dict[str, Any] = {}
    for name, attributes in keys_of(cls or type(value)):
        found: Any = value
        for attribute in attributes:
            if found is not None:
                found = getattr(found, attribute)
        found = _to_json(found() if callable(found) else found)
        if name != MERGE:
            result[name] = found
        elif found is not None:
            result |= found
    return result


def _to_json(value: Any) -> Any:
    if value is None or isinstance(value, float | str | int):
        return value
    if isinstance(value, dict):
        return {key: _to_json(each) for key, each in value.items()}
    if has_keys(type(value)):
        return to_dict(value)
    return [_to_json(each) for each in value] if isinstance(value, list | tuple) else value


def data_frame(rows: list[dict[str, Any]], columns: Sequence[str]) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(rows, columns=list(columns))


class Serializable:
    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """Exactly the JSON of the command line and the routes."""
        return to_dict(self)

    def __setstate__(self: Any, state: Any) -> None:
        """An earlier release's pickle lacks the fields that have been added since."""
        # A class with slots has them second.
        state = state[1] if isinstance(state, tuple) else state
        added = {each.name: each.default_factory for each in fields(self) if each.name not in state}
        for name, value in ({name: make() for name, make in added.items() if callable(make)} | state).items():
            object.__setattr__(self, name, value)


class Displayable(Serializable):
    def _repr_html_(self) -> str:
        """What Jupyter shows."""
        return hooks.to_html(self)
