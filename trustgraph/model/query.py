"""A request for a trust path, checked once, when it is made."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from trustgraph.errors import InputError
from trustgraph.keywords import QueryKeywords
from trustgraph.model.names import as_name
from trustgraph.model.opinion import OPERATORS
from trustgraph.model.options import check_options, option, options_of, without_none

MAX_HOPS = 20
MAX_TOP = 1000
MAX_EFFORT = 100_000
"""The most simulations, and the most candidates."""
DISJOINT_PATHS = 5
CONSTRAINTS = ("min_trust", "min_intimacy", "min_role")

# In floating point 0.7 * 0.1 is just under 0.07, and must still meet a constraint of 0.07.
_LENIENCE = 1 - 1e-12


class QoT(NamedTuple):
    """Quality of Trust (Liu, Wang, Orgun and Lim): a path's three qualities, or a weight or floor for each."""

    trust: float
    intimacy: float
    role: float


DEFAULT_WEIGHTS = QoT(0.5, 0.25, 0.25)


def _scaled_weights(_name: str, weights: Any) -> QoT:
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


def check_question(request: Any) -> None:
    """Check the two ends and the options of a frozen request, in place."""
    request.__dict__.update(source=str(request.source), target=str(request.target))
    if request.source == request.target:
        raise InputError(f'Source and target are both "{request.source}". Name two different participants.')
    check_options(request)
    for end in (request.source, request.target):
        if end in request.avoid:
            raise InputError(f'Cannot avoid "{end}", who is an end of the path. Give --avoid only intermediaries.')


@dataclass(frozen=True)
class Query:
    """Who asks about whom, and how. Each option is a flag of ``trustgraph query``, and a keyword of `solve`."""

    source: str
    target: str
    algo: str = option("exact", "The algorithm.")
    max_hops: int = option(6, "The most links on a path.", low=1, high=MAX_HOPS)
    min_trust: float = option(0.0, "The least trust of the whole path.", low=0, high=1)
    min_intimacy: float = option(0.0, "The least closeness of the whole path.", low=0, high=1)
    min_role: float = option(0.0, "The least mean expertise of the path's intermediaries.", low=0, high=1)
    weights: Sequence[float] = option(
        DEFAULT_WEIGHTS,
        "How much trust, closeness and expertise count. The three are scaled to sum to 1.",
        type=Sequence[float] | str,
        parse=_scaled_weights,
        metavar="T,R,ROLE",
    )
    attenuation: float = option(0.0, "Divide closeness by the number of hops to this power.", low=0, high=100)
    indirect: bool = option(False, "Leave out the source's own rating of the target.")
    operator: str | None = option(
        None, "How opinions pass along the path.", unless_given="the algorithm's own", choices=tuple(OPERATORS)
    )
    timeout: float = option(30.0, "How many seconds one search may take.", low=0, above_low=True, metavar="SECONDS")
    top: int | None = option(None, "Give the K best paths.", low=1, high=MAX_TOP, metavar="K")
    disjoint: bool = option(
        False, f"Give paths that share no intermediary, and fuse them: at most {DISJOINT_PATHS}, unless top is given."
    )
    avoid: Sequence[str] = option((), "Participants whom no path may pass through.")
    seed: int = option(0, "The seed of whatever is drawn at random.", low=0, high=2**63 - 1)
    simulations: int | None = option(None, "The walks of monte-k and mcba.", unless_given="500", low=1, high=MAX_EFFORT)
    candidates: int | None = option(None, "The K of monte-k, mcsp-k and h-scan.", low=1, high=MAX_EFFORT, metavar="K")
    topic: str | None = option(
        None,
        "Use this topic's statements and expertise, and the general ones where it has none.",
        unless_given="all topics combined",
        type=str | int,
        parse=lambda _, topic: as_name(topic) or None,
        metavar="TOPIC",
    )
    no_look_ahead: bool = option(
        False, "Let the walks of monte-k and mcba take links that cannot reach the target in time, as in their paper."
    )

    def __post_init__(self) -> None:
        check_question(self)
        if self.top == 1 and not self.disjoint:
            self.__dict__["top"] = None

    @classmethod
    def of(cls, source: object, target: object, **options: Unpack[QueryKeywords]) -> "Query":
        """A query from keywords, in which None stands for the default."""
        if unknown := options.keys() - _DEFAULTS.keys():
            raise InputError(f"A query has no option {min(unknown)}. Its options are {', '.join(_DEFAULTS)}.")
        return cls(str(source), str(target), **without_none(options))

    @property
    def floors(self) -> QoT:
        """The constraints, lowered by the most that rounding can cost a path that meets them."""
        return QoT(self.min_trust * _LENIENCE, self.min_intimacy * _LENIENCE, self.min_role * _LENIENCE)

    @property
    def constrained(self) -> bool:
        return bool(self.min_trust or self.min_intimacy or self.min_role)

    @property
    def places(self) -> int:
        """The most paths that the answer may hold."""
        return self.top or (DISJOINT_PATHS if self.disjoint else 1)

    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _DEFAULTS}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: getattr(self, name) for name, default in _DEFAULTS.items() if getattr(self, name) != default}


_DEFAULTS = {name: each.default for name, each in options_of(Query).items()}
