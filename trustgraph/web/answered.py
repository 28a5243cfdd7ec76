"""The commands' JSON, as types for OpenAPI. The routes do not pass through them; a test holds the two together."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from trustgraph.model.answer import Status
from trustgraph.model.assessment import Word
from trustgraph.model.findings import Reason
from trustgraph.model.inference import CutShort
from trustgraph.model.network import Kind

Request = dict[str, Any]
Found = Literal["found", "no_evidence", "timeout"]


class Error(BaseModel):
    error: str


class Health(BaseModel):
    neo4j: bool


class Opinion(BaseModel):
    belief: float
    disbelief: float
    uncertainty: float
    expectation: float


class Link(BaseModel):
    source: str
    target: str
    kind: Kind
    trust: float
    intimacy: float
    sign: int
    opinion: Opinion
    time: str | None = None


class Path(BaseModel):
    nodes: list[str]
    hops: int
    trust: float
    intimacy: float
    role: float
    utility: float
    sign: int
    opinion: Opinion
    roles: list[float]
    links: list[Link]
    saved_as: str | None


class Ratings(BaseModel):
    positive: int
    negative: int


class Stats(BaseModel):
    nodes: int
    links: int
    pull_ms: float
    revision: int | None = None
    scanned: int | None = None
    solve_ms: float | None = None
    extract_ms: float | None = None


class Shortfall(BaseModel):
    constraint: str
    required: float
    actual: float
    short_by: float


class WhyNot(BaseModel):
    reason: Reason
    hops_needed: int | None
    reach: int | None
    nearest_miss: Path | None
    shortfalls: list[Shortfall]


class Disjoint(BaseModel):
    greedy: bool
    fused: Opinion
    sign: int
    depends_on: list[str] | None


class Caveat(BaseModel):
    kind: Literal[
        "own_distrust",
        "through_distrusted",
        "negative_ratings",
        "one_link",
        "low_ratings",
        "not_saved",
        "quarrel",
        "harsh_asker",
        "gateway",
        "little_evidence",
        "not_calibrated",
    ]
    text: str
    names: list[str]


class About(BaseModel):
    network: str
    source: str
    target: str
    direct: Link | None
    target_ratings: Ratings
    warnings: list[Caveat]
    why_not: WhyNot | None
    stats: Stats


class VerdictWitness(BaseModel):
    name: str
    side: Literal["for", "against"]
    rating: float
    rating_text: str
    trust: float
    sign: int
    time: str | None
    votes: float
    weight: float
    path: list[str]


class Gateway(BaseModel):
    name: str
    share: float


class Verdict(BaseModel):
    source: str
    target: str
    verdict: Word
    risk: float | None
    score: float | None
    calibrated: bool
    evidence: float
    votes_for: float
    votes_against: float
    warnings: list[Caveat]
    heard: Ratings
    witnesses: list[VerdictWitness]
    gateways: list[Gateway]
    scale: str | None


class Assessment(Verdict):
    network: str
    status: Found
    direct: Link | None
    target_ratings: Ratings
    now: str | None
    calibration: dict[str, float]
    request: Request
    saved_as: str | None
    stats: Stats


class Answer(About):
    algo: str
    status: Status
    optimal: bool
    paths: list[Path]
    upper_bound: float | None
    disjoint: Disjoint | None
    request: Request


class Row(BaseModel):
    """It also has the columns of the command's CSV."""

    model_config = ConfigDict(extra="allow")

    status: str


class Entry(Row):
    algo: str
    nodes: list[str] | None
    utility: float | None
    feasible: bool | None
    gap: float | None


class Comparison(About):
    status: Status
    optimum: float | None
    results: list[Entry]


class Check(Row):
    network: str
    path: Path | None
    shortfalls: list[Shortfall]
    faults: list[dict[str, Any]]
    warnings: list[Caveat]


class Witness(BaseModel):
    name: str
    weight: float
    trust: float
    sign: int
    path: list[str]


class Drivers(BaseModel):
    typical: float
    effects: dict[str, float]
    probability: bool


class Scored(About):
    status: Found
    margin: float | None
    heard: Ratings
    request: Request


class Inference(Scored):
    metric: str
    score: float | None
    cut_short: CutShort | None
    likeliest: float | None
    drivers: Drivers | None
    opinion: Opinion | None
    standing: dict[Literal["place", "among"], int] | None
    witnesses: list[Witness]


class Contribution(Link):
    hop: int
    score_without: float | None
    effect: float | None


class Account(BaseModel):
    source: str
    target: str
    method: str
    metric: str
    score: float | None
    full_score: float | None
    difference: float | None
    distrust_left_out: int
    cut_short: CutShort | None
    nodes: list[str]
    links: list[Contribution]


class Explanation(Scored, Account):
    paths: list[Path]
    saved_as: str | None


class Ranked(BaseModel):
    rank: int
    name: str
    score: float
    likeliest: float | None
    cut_short: CutShort | None
    path: Path | None
    direct: Link | None
    target_ratings: Ratings
    warnings: list[Caveat]
    verdict: Word | None = None
    """This and the rest are there with the metric ``ask``."""
    risk: float | None = None
    calibrated: bool | None = None
    evidence: float | None = None
    votes_for: float | None = None
    votes_against: float | None = None


class Unranked(BaseModel):
    name: str
    status: str
    line: int
    error: str | None


class Ranking(BaseModel):
    network: str
    source: str
    metric: str
    status: Found
    ranking: list[Ranked]
    unranked: list[Unranked]
    candidates: int
    unfinished: int
    request: Request
    stats: Stats


class BatchRow(Row):
    source: str
    target: str
    line: int
    error: str | None
    paths: list[Path] | None = None
    score: float | None = None
    warnings: list[Caveat] | None = None


class Saved(Path):
    path_id: str
    answer_id: str
    network: str
    source: str
    target: str
    algo: str
    request: Request
    optimal: bool
    rank: int
    saved_at: str
    revision: int
    stale: bool
    kind: Literal["path", "explanation", "verdict"]
    explanation: Account | None
    verdict: Verdict | None
    browser: str | None = None
    cypher: str | None = None


class Deleted(BaseModel):
    deleted: list[str]


class Edit(BaseModel):
    network: str
    outcome: Literal["changed", "unchanged"]
    revision: int
    added: int
    changed: int
    deleted: int
    second_kinds: int
    roles_changed: int
    new_participants: list[str]
    repeated: bool
    links: list[Link]


class Network(BaseModel):
    model_config = ConfigDict(extra="allow")

    network: str
    participants: int
    links: int
    revision: int
    try_pair: list[str]


class View(BaseModel):
    """A result as the page shows it."""

    sentence: str
    notes: list[str]
    svg: str
    people: dict[str, str]
    """For the id of a node of the picture: the name of an intermediary."""
    found: bool
    warnings: list[str]
    """They also end the ``sentence``."""
    verdict: Word | None = None
    witnesses: list[list[str]] = []
    """Of a verdict: a table, with its headings first."""
