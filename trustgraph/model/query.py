"""A request for a trust path, checked once, when it is made."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, NamedTuple, cast

from trustgraph.errors import InputError
from trustgraph.model.opinion import OPERATORS

MAX_HOPS = 20
CONSTRAINTS = ("min_trust", "min_intimacy", "min_role")

# In floating point 0.7 * 0.1 is just under 0.07, and must still meet a constraint of 0.07.
_LENIENCE = 1 - 1e-12


class QoT(NamedTuple):
    """Quality of Trust (Liu, Wang, Orgun and Lim): a path's three qualities, or a weight or floor for each."""

    trust: float
    intimacy: float
    role: float


DEFAULT_WEIGHTS = QoT(0.5, 0.25, 0.25)


@dataclass(frozen=True)
class Query:
    """Who asks about whom, and how. The fields are the flags of ``trustgraph query``."""

    source: str
    target: str
    algo: str = "exact"
    max_hops: int = 6
    min_trust: float = 0.0
    min_intimacy: float = 0.0
    min_role: float = 0.0
    weights: Sequence[float] = DEFAULT_WEIGHTS
    """Of trust, intimacy and role in the utility; scaled to sum to 1."""
    attenuation: float = 0.0
    indirect: bool = False
    operator: str | None = None
    """None leaves the choice to the algorithm."""
    timeout: float = 30.0

    def __post_init__(self) -> None:
        self._set("source", str(self.source))
        self._set("target", str(self.target))
        if self.source == self.target:
            raise InputError(f'Source and target are both "{self.source}". Name two different participants.')
        self._set("max_hops", whole_number("max_hops", self.max_hops, 1, MAX_HOPS))
        for constraint in CONSTRAINTS:
            self._set(constraint, number(constraint, getattr(self, constraint), 0, 1))
        self._set("attenuation", number("attenuation", self.attenuation, 0, 100))
        self._set("timeout", number("timeout", self.timeout, 0, math.inf))
        if self.timeout == 0:
            raise InputError("--timeout is 0; it must be more than 0 seconds.")
        if self.weights is not DEFAULT_WEIGHTS:
            self._set("weights", _scaled(self.weights))
        self._set("indirect", bool(self.indirect))
        if self.operator is not None and self.operator not in OPERATORS:
            raise InputError(f'--operator is "{self.operator}"; choose one of {", ".join(OPERATORS)}.')

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    @classmethod
    def of(cls, source: object, target: object, **options: Any) -> "Query":
        """A query from keywords, in which None stands for the default."""
        if unknown := options.keys() - _DEFAULTS.keys():
            raise InputError(f"A query has no option {min(unknown)}. Its options are {', '.join(_DEFAULTS)}.")
        return cls(str(source), str(target), **{key: value for key, value in options.items() if value is not None})

    @property
    def floors(self) -> QoT:
        """The constraints, lowered by the most that rounding can cost a path that meets them."""
        return QoT(self.min_trust * _LENIENCE, self.min_intimacy * _LENIENCE, self.min_role * _LENIENCE)

    @property
    def constrained(self) -> bool:
        return bool(self.min_trust or self.min_intimacy or self.min_role)

    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _DEFAULTS}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: value for name, value in self.options().items() if value != _DEFAULTS[name]}


_DEFAULTS = {each.name: each.default for each in fields(Query)[2:]}


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def number(option: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise InputError(f"{flag(option)} is {value!r}, which is not a number.")
    if not low <= cast(float, value) <= high:
        allowed = f"outside {low}..{high}" if high < math.inf else f"but must be at least {low}"
        raise InputError(f"{flag(option)} is {value}, {allowed}.")
    return float(value)


def whole_number(option: str, value: Any, low: int, high: float) -> int:
    if not isinstance(value, int | Integral):
        raise InputError(f"{flag(option)} is {value!r}, which is not a whole number.")
    number(option, value, low, high)
    return int(value)


def _scaled(weights: Any) -> QoT:
    parts = weights.split(",") if isinstance(weights, str) else list(weights) if isinstance(weights, Iterable) else []
    try:
        values = QoT(*map(float, parts))
    except (TypeError, ValueError):
        raise InputError(
            f"--weights is {weights}; give three numbers, for trust, intimacy and role, such as 0.5,0.25,0.25."
        ) from None
    total = sum(values)
    if min(values) < 0 or not 0 < total < math.inf:
        raise InputError(f"--weights is {weights}; each must be a number of at least 0, and one more than 0.")
    # Scaling must be idempotent: a query is copied, and saved answers are told apart by their request.
    return values if math.isclose(total, 1, rel_tol=1e-14) else QoT(*(value / total for value in values))
