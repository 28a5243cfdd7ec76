"""A request for a trust score, checked once, when it is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from trustgraph.errors import InputError
from trustgraph.keywords import InferKeywords
from trustgraph.model.options import flag, option, option_like, options_of, without_none
from trustgraph.model.query import Query, check_question

MAX_BUDGET = 10**12


@dataclass(frozen=True)
class Inquiry:
    """Who asks about whom, by which metric. Its options are the flags of ``trustgraph infer``."""

    source: str
    target: str
    metric: str = option("certprop", "The metric.")
    strategy: str | None = option(None, "Which paths count.", unless_given="the metric's first")
    max_hops: int | None = option_like(
        Query, "max_hops", default=None, unless_given=f"{Query.max_hops}, and no limit for appleseed and eigentrust"
    )
    budget: int | None = option(
        None, "The most paths for certprop (shortest, fixed) and fusion to follow.", low=1, high=MAX_BUDGET
    )
    indirect: bool = option_like(Query, "indirect")
    avoid: Sequence[str] = option_like(Query, "avoid")
    timeout: float = option_like(Query, "timeout")
    seed: int = option_like(Query, "seed")
    topic: str | None = option_like(Query, "topic", type=str | int)

    def __post_init__(self) -> None:
        check_question(self)

    @classmethod
    def of(cls, source: object, target: object, **options: Unpack[InferKeywords]) -> "Inquiry":
        """An inquiry from keywords, in which None stands for the default."""
        # A batch passes a query's switches too, which ask for nothing when they are off.
        given = {name: value for name, value in without_none(options).items() if not _is_off(name, value)}
        if unknown := given.keys() - set(OPTIONS):
            hint = "Give the result to trustgraph.plot." if "plot" in unknown else "Leave it out."
            raise InputError(f"A metric does not support {flag(min(unknown))}. {hint}")
        return cls(str(source), str(target), **given)

    def request(self) -> dict[str, Any]:
        """The options that decide the score, as keywords that ask for it again."""
        options = {name: getattr(self, name) for name in OPTIONS if name != "timeout"} | {"avoid": list(self.avoid)}
        return {name: value for name, value in options.items() if value}


def _is_off(name: str, value: object) -> bool:
    return value is False and getattr(Query, name, None) is False


OPTIONS = tuple(options_of(Inquiry))
