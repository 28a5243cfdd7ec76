"""The requests. Their fields are the commands' flags; what they mean is checked where the commands' is."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetPydanticSchema, ValidationInfo, field_validator

from trustgraph.explainers.table import METHODS
from trustgraph.metrics.table import METRICS
from trustgraph.model.assessment import ASK, MAX_WITNESSES
from trustgraph.model.edit import MAX_WRITE_ID
from trustgraph.model.names import MAX_NAME_LENGTH
from trustgraph.model.opinion import OPERATORS
from trustgraph.model.ranking import BY_PATH
from trustgraph.solvers.table import ALGORITHMS
from trustgraph.web import limits


def _one_of(*names: str) -> Any:
    return GetPydanticSchema(lambda _, handler: handler(Literal[names]))


def _as_text(name: object) -> object:
    """Many networks name people by numbers. A fraction is refused, as 1.0 may or may not be 1."""
    return str(name) if type(name) is int else name


def _joined(numbers: object) -> object:
    return ",".join(map(str, numbers)) if isinstance(numbers, list) else numbers


Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text)]
Text = Annotated[str, Field(max_length=MAX_NAME_LENGTH), BeforeValidator(_as_text)]
Weights = Annotated[str, Field(max_length=100, examples=["0.5,0.25,0.25"]), BeforeValidator(_joined)]
Share = Annotated[float, Field(ge=0, le=1)]
Top = Annotated[int, Field(ge=1, le=limits.TOP)]
Effort = Annotated[int, Field(ge=1, le=limits.EFFORT)]
Algo = Annotated[str, _one_of(*ALGORITHMS)]
Metric = Annotated[str, _one_of(*METRICS)]
Kind = Literal["referral", "functional", "both"]


class Asked(BaseModel):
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
        return {
            key: value for key, value in self.model_dump(exclude_none=True, exclude=set(but)).items() if value != []
        }


class Pair(BaseModel):
    model_config = ConfigDict(extra="forbid")

    source: Name
    target: Name


class Hops(Asked):
    max_hops: Annotated[int, Field(ge=1, le=limits.HOPS)] | None = None


class Search(Hops):
    avoid: list[Name] = Field([], max_length=limits.NAMES)
    timeout: float = Field(limits.SECONDS, gt=0, le=limits.SECONDS)
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None


class Qualities(Hops):
    min_trust: Share | None = None
    min_intimacy: Share | None = None
    min_role: Share | None = None
    weights: Weights | None = Field(None, description="Of trust, intimacy and role. A body may give them as a list.")
    attenuation: Annotated[float, Field(ge=0, le=100)] | None = None


class Opinions(BaseModel):
    operator: Annotated[str, _one_of(*OPERATORS)] | None = None


class Solving(Search, Qualities, Opinions):
    indirect: bool | None = None
    simulations: Effort | None = None
    candidates: Effort | None = None


class Scoring(Search):
    strategy: Annotated[str, _one_of(*(name for each in METRICS.values() for name in each.strategies))] | None = None
    budget: Annotated[int, Field(ge=1, le=limits.BUDGET)] | None = None


class Paths(Solving):
    algo: Algo | None = None
    top: Top | None = None
    disjoint: bool | None = None


class VerdictAsked(Asked, Pair):
    """As ``trustgraph ask``."""

    top: Annotated[int, Field(ge=1, le=MAX_WITNESSES)] | None = Field(None, description="Witnesses for each side.")
    indirect: bool | None = None
    avoid: list[Name] = Field([], max_length=limits.NAMES)
    timeout: float = Field(limits.SECONDS, gt=0, le=limits.SECONDS)


class VerdictViewAsked(VerdictAsked):
    upright: bool = Field(False, description="Draw from top to bottom, for a narrow screen.")


class QueryAsked(Paths, Pair):
    """As ``trustgraph query``."""


class PathViewAsked(QueryAsked):
    upright: bool = Field(False, description="Draw from top to bottom, for a narrow screen.")


class CompareAsked(Solving, Pair):
    algo: list[Algo] = Field([], max_length=len(ALGORITHMS))


class CheckAsked(Qualities, Opinions):
    names: list[Name] = Field(min_length=2, max_length=limits.NAMES, description="From source to target.")
    algo: Algo | None = Field(None, description="Whose rules apply: only the OTIPS algorithms follow distrust.")


class InferAsked(Scoring, Pair):
    metric: Metric | None = None
    indirect: bool | None = None


class ExplainAsked(InferAsked):
    method: Annotated[str, _one_of(*METHODS)] | None = None
    top: Top | None = None
    links: Top | None = None


class RankAsked(Scoring, Qualities):
    source: Name
    metric: Annotated[str, _one_of(BY_PATH, ASK, *METRICS)] | None = None
    among: Annotated[list[Name], Field(min_length=1, max_length=limits.ROWS)] | None = None
    top: Annotated[int, Field(ge=1, le=limits.ROWS)] | None = None
    new: bool | None = None


class BatchPair(BaseModel):
    """An empty name makes a bad row, and the other rows go on."""

    model_config = ConfigDict(extra="forbid")

    source: Text
    target: Text


class BatchAsked(Paths, Scoring):
    pairs: list[BatchPair] = Field(max_length=limits.ROWS)
    metric: Annotated[str, _one_of(ASK, *METRICS)] | None = None
    save: bool = False


class LinkNamed(Asked, Pair):
    kind: Kind | None = None
    write_id: Annotated[str, Field(min_length=1, max_length=MAX_WRITE_ID)] | None = Field(
        None, description="An id of your choice. The change is made once, however often it is sent with it."
    )


class LinkAsked(LinkNamed):
    trust: Share | None = None
    rating: float | None = None
    scale: Annotated[str, Field(max_length=100, examples=["1..5"])] | None = None
    positive: Annotated[float, Field(ge=0)] | None = None
    negative: Annotated[float, Field(ge=0)] | None = None
    sign: Literal[1, -1] | None = None
    intimacy: Share | None = None
    time: Annotated[str, Field(max_length=100, examples=["2024-12-31"])] | float | None = Field(
        None, description="A date, or seconds since 1970. The link's time is kept unless this is given."
    )


class PathsAsked(Asked):
    limit: int = Field(limits.ROWS, ge=1, le=limits.ROWS)
    offset: int = Field(0, ge=0, le=10**9)


class NamesAsked(Asked):
    network: Name | None = Field(None, description="By default the latest.")
    text: str = Field("", max_length=MAX_NAME_LENGTH, description="A part of a name. Case and accents do not count.")
    limit: Top = 10
