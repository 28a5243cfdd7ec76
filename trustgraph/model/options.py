"""Declare an option once, as a field of a request's dataclass: ``max_hops: int = option(6, "help", low=1, high=20)``.

Its check, its flag, its field in a route, its keyword in Python and its line in the reference follow from that.
"""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cache, cached_property, wraps
from inspect import Parameter
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, cast, get_args

from trustgraph.errors import KEYWORDS, InputError, KeywordError

Function = TypeVar("Function", bound=Callable[..., Any])

_PRACTICALLY_UNLIMITED = 10**7


@dataclass(frozen=True)
class Option:
    default: Any
    help: str
    low: float | None = None
    high: float = math.inf
    above_low: bool = False
    """Whether ``low`` itself is invalid."""
    choices: Sequence[str | int] = ()
    unless_given: str = ""
    """In words, what a default of None stands for."""
    metavar: str | None = None
    """What ``--help`` calls the value."""
    parse: Callable[[str, Any], object] | None = None
    """Checks and converts a value, in place of the usual check for its type."""
    type: Any = None
    """What Python callers may give. By default the field's annotation."""

    @cached_property
    def types(self) -> list[Any]:
        """The members of its type, without None."""
        members = get_args(self.type) if isinstance(self.type, UnionType) else [self.type]
        return [member for member in members if member is not NoneType]

    @cached_property
    def plain_type(self) -> Any:
        """On a command line or in a URL: bool, int, float, a list of texts, or else text."""
        if self.types in ([bool], [int], [float]):
            return self.types[0]
        return list[str] if {Sequence[str], Iterable[str]} & set(self.types) else str

    @property
    def annotation(self) -> Any:
        """For Python's signatures, where an editor can complete the choices."""
        annotation = self.type
        if self.choices:
            annotation = Literal[tuple(self.choices)]
            if self.plain_type == list[str]:
                annotation = annotation | Iterable[annotation]  # type: ignore[valid-type]
        return annotation | None if self.default is None else annotation

    def describe(self, *, with_values: bool = True) -> str:
        """The help, then the valid values, then `unless_given`."""
        parts = [self.help]
        if with_values and self.choices:
            parts.append(f"One of: {', '.join(map(str, self.choices))}.")
        elif with_values and self.low is not None and self.high < _PRACTICALLY_UNLIMITED:
            parts.append(f"From {self.low:,} to {self.high:,}.")
        if self.unless_given:
            parts.append(f"Default: {self.unless_given}.")
        return " ".join(parts)

    def without_default(self) -> "Option":
        """For where it must be known whether the option was given. The help then names the default."""
        if self.default is None or self.default is False:
            return self
        value = (
            ",".join(map(str, self.default))
            if isinstance(self.default, tuple)
            else str(self.default).removesuffix(".0")
        )
        return replace(self, default=None, unless_given=value)

    def check(self, name: str, value: Any) -> object:
        """The value, in its canonical form."""
        if self.parse:
            return self.parse(name, value)
        if self.choices and value not in self.choices:
            raise InputError(f'{flag(name)} is "{value}"; choose one of {", ".join(map(str, self.choices))}.')
        plain_type, low = self.plain_type, -math.inf if self.low is None else self.low
        if plain_type is bool:
            return switch(name, value)
        if plain_type is int:
            return whole_number(name, value, low, self.high)
        if plain_type is float:
            if number(name, value, low, self.high) == low and self.above_low:
                raise InputError(f"{flag(name)} is {value}; it must be more than {low}.")
            return float(value)
        if plain_type is str:
            return str(value)
        several = isinstance(value, Iterable) and not isinstance(value, str)
        return tuple(sorted({str(each) for each in (value if several else [value])}))


Options = dict[str, Option]


def option(default: Any, help: str, **details: Any) -> Any:
    """A dataclass field that is an option. ``details`` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(default, help, **details)})


def option_like(request: type, name: str, **changes: Any) -> Any:
    """A field like another request's, but for the ``changes``."""
    copy = replace(options_of(request)[name], type=changes.pop("type", None), **changes)
    return field(default=copy.default, metadata={"option": copy})


@cache
def options_of(request: Any) -> Options:
    declared = ((each, each.metadata["option"]) for each in fields(request) if "option" in each.metadata)
    return {each.name: replace(found, type=found.type or each.type) for each, found in declared}


def check_options(request: Any) -> None:
    """Check a frozen request's options in place. The defaults are skipped: a query can take less time than that."""
    values = request.__dict__
    for name, declared in options_of(request.__class__).items():
        if values[name] is not declared.default:
            values[name] = declared.default if values[name] is None else declared.check(name, values[name])


def without_none(options: Mapping[str, Any]) -> dict[str, Any]:
    """None stands for an option's default."""
    return {name: value for name, value in options.items() if value is not None}


def pop_options(request: type, options: dict[str, Any]) -> dict[str, Any]:
    """Take a request's own options out of ``options``."""
    return {name: options.pop(name) for name in options_of(request) if name in options}


def show_keywords(options: Options) -> Callable[[Function], Function]:
    """Have ``help()`` list a function's ``**options``, and name a misspelt one. Type checkers read `keywords`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = {name: each for name, each in signature.parameters.items() if each.kind is not each.VAR_KEYWORD}
        for name, each in options.items():
            keyword = Parameter(name, Parameter.KEYWORD_ONLY, default=each.default, annotation=each.annotation)
            parameters.setdefault(name, keyword)
        # The request itself says why it does not support another request's option.
        known = {*parameters, *dict(KEYWORDS)}

        @wraps(function)
        def checked(*arguments: Any, **given: Any) -> Any:
            for name in given.keys() - known:
                if given[name] is not None and (near := get_close_matches(name, parameters, n=1, cutoff=0.7)):
                    raise KeywordError(f"{function.__name__} has no keyword {name}. Did you mean {near[0]}?")
            return function(*arguments, **given)

        checked.__signature__ = signature.replace(parameters=list(parameters.values()))  # type: ignore[attr-defined]
        lines = [f"{name}: {each.describe()}" for name, each in options.items()]
        checked.__doc__ = "\n".join([inspect.getdoc(function) or "", "", *lines])
        return cast(Function, checked)

    return decorate


def flag(name: str) -> str:
    """A name ends with an underscore only to differ from a word of Python."""
    return "--" + name.rstrip("_").replace("_", "-")


def number(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise InputError(f"{flag(name)} is {value!r}, which is not a number.")
    if not low <= cast(float, value) <= high:
        allowed = f"outside {low}..{high}" if high < math.inf else f"but must be at least {low}"
        raise InputError(f"{flag(name)} is {value}, {allowed}.")
    return float(value)


def whole_number(name: str, value: Any, low: float, high: float) -> int:
    if not isinstance(value, int | Integral):
        raise InputError(f"{flag(name)} is {value!r}, which is not a whole number.")
    number(name, value, low, high)
    return int(value)


def switch(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"{flag(name)} is {value!r}, which is neither True nor False.")
    return bool(value)
