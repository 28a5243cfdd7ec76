"""Whether to trust a stranger, in one word: the request of ``ask``, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from trustgraph.errors import InputError
from trustgraph.model import times
from trustgraph.model.answer import Stats
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import Caveat, in_one_cell
from trustgraph.model.network import RATING_COLUMNS, Link, Ratings, rating_cells
from trustgraph.model.options import flag, option, option_like
from trustgraph.model.path import TrustPath, route
from trustgraph.model.query import Query, check_question
from trustgraph.model.scale import Scale
from trustgraph.model.shapes import Displayable, data_frame, json_keys, to_dict

if TYPE_CHECKING:
    import pandas as pd

VerdictName = Literal["trust", "caution", "avoid", "unknown"]

ASK = "ask"
"""In place of a metric's name, for ``rank`` and ``batch``."""
MAX_WITNESSES = 100
TRUST_BELOW, AVOID_FROM = 0.15, 0.25
ENOUGH_VOTES = 1.0
"""A confident verdict needs more than this on its side, which is more than any one link can bring."""

ASSESSMENT_COLUMNS = [
    *("source", "target", "status", "verdict", "risk", "score", "calibrated", "evidence", "votes_for", "votes_against"),
    *RATING_COLUMNS,
    "warnings",
]


@dataclass(frozen=True)
class AskRequest:
    """Who asks about whom. The fields are the flags of ``trustgraph ask``."""

    source: str
    target: str
    top: int = option(3, "How many witnesses to list for each side.", low=1, high=MAX_WITNESSES, metavar="K")
    indirect: bool = option_like(Query, "indirect")
    avoid: Sequence[str] = option_like(Query, "avoid", help="Count neither them nor anyone reached through them.")
    timeout: float = option_like(Query, "timeout")
    topic: str | None = option_like(Query, "topic", type=str | int)

    def __post_init__(self) -> None:
        check_question(self)

    @classmethod
    def of(cls, source: object, target: object, options: Mapping[str, Any]) -> "AskRequest":
        if unknown := options.keys() - {each.name for each in fields(cls)[2:]}:
            raise InputError(f"ask does not support {flag(min(unknown))}. Leave it out.")
        return cls(str(source), str(target), **options)

    @classmethod
    def for_many(cls, source: object, target: object, options: dict[str, Any]) -> "AskRequest":
        """From the options of a ranking or a batch, in which None and False stand for the default."""
        given = {key: value for key, value in options.items() if value is not None and value is not False}
        del given["metric"]
        if unable := given.keys() - {"indirect", "avoid", "timeout", "topic"}:
            raise InputError(f"--metric ask does not support {flag(min(unable))}. Leave it out.")
        return cls(str(source), str(target), **given)

    def options(self) -> dict[str, Any]:
        """The options that decide the answer, as keywords that ask for it again."""
        options = {"top": self.top, "indirect": self.indirect, "avoid": list(self.avoid)}
        return options | ({"topic": self.topic} if self.topic else {})


def names_ask(metric: object) -> bool:
    return str(metric).strip().lower() == ASK


@json_keys("verdict risk votes_for votes_against calibrated evidence")
class Judgement(NamedTuple):
    """The numbers of an assessment."""

    verdict: VerdictName
    risk: float | None
    """The probability that the source would rate the target badly; None if there is no basis."""
    votes_for: float
    votes_against: float
    calibrated: bool

    @property
    def evidence(self) -> float:
        """In votes. One is a rater whom the source's trust reaches by five routes that share no link."""
        return round(self.votes_for + self.votes_against, 2)

    @property
    def score(self) -> float | None:
        """1 less the risk, so that higher is better, as with a metric. Those who are unknown have none."""
        return None if self.risk is None or self.verdict == "unknown" else 1 - self.risk

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)


NO_BASIS = Judgement("unknown", None, 0.0, 0.0, calibrated=False)


class WitnessRow(NamedTuple):
    name: str
    side: Literal["for", "against"]
    rating: float
    """On the file's scale."""
    rating_text: str
    trust: float
    sign: int
    time: str | None
    votes: float
    weight: float
    path: list[str]


class Witness(NamedTuple):
    """Someone whose rating of the target counts."""

    side: Literal["for", "against"]
    votes: float
    weight: float
    """Their share of all the ratings' weight."""
    links: tuple[Link, ...]
    """Referrals from the source to them, and then their rating of the target."""

    @property
    def rating(self) -> Link:
        return self.links[-1]

    @property
    def name(self) -> str:
        return self.rating.source

    @property
    def path(self) -> list[str]:
        return [*(link.source for link in self.links), self.rating.target]

    def row(self, scale: Scale) -> WitnessRow:
        link = self.rating
        stated = scale.value(link), scale.text(link), link.trust, link.sign, link.iso_time
        return WitnessRow(self.name, self.side, *stated, self.votes, self.weight, self.path)


class Gateway(NamedTuple):
    """Someone through whom most of the evidence comes."""

    name: str
    share: float
    """Of the evidence: what would be lost without them."""


@json_keys("source target judgement.* score warnings heard witnesses=witness_rows gateways scale=scale.name")
@dataclass(frozen=True)
class Verdict(Displayable):
    """The part of an assessment that is saved."""

    source: str
    target: str
    judgement: Judgement
    heard: Ratings
    """How many good and how many bad ratings count."""
    witnesses: list[Witness] = field(repr=False)
    """The few with the most weight: those for, and then those against."""
    gateways: list[Gateway]
    warnings: list[Caveat]
    scale: Scale = field(repr=False)

    @property
    def verdict(self) -> VerdictName:
        return self.judgement.verdict

    @property
    def risk(self) -> float | None:
        return self.judgement.risk

    @property
    def score(self) -> float | None:
        return self.judgement.score

    @property
    def evidence(self) -> float:
        return self.judgement.evidence

    @property
    def calibrated(self) -> bool:
        return self.judgement.calibrated

    def links(self) -> dict[Link, int]:
        """The links of the witnesses' paths, each with its earliest hop."""
        hops: dict[Link, int] = {}
        for witness in self.witnesses:
            for hop, link in enumerate(witness.links, 1):
                hops[link] = min(hops.get(link, hop), hop)
        return hops

    def witness_rows(self) -> list[WitnessRow]:
        return [each.row(self.scale) for each in self.witnesses]

    def summary(self) -> dict[str, Any]:
        return to_dict(self, Verdict)

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each witness."""
        rows = [each._asdict() | {"path": route(each.path)} for each in self.witness_rows()]
        return data_frame(rows, WitnessRow._fields)


@json_keys(
    "network request.topic status",
    Verdict,
    "direct target_ratings labels now=iso_now calibration=calibration.summary request=request.options",
    "saved_as stats",
)
@dataclass(frozen=True)
class Assessment(Verdict):
    network: str
    request: AskRequest = field(repr=False)
    status: Literal["found", "no_evidence", "timeout"]
    path: TrustPath | None = field(repr=False)
    """Through the highest-weighted witness who is within the longest path that trustgraph scores."""
    trusts_anyone: bool = field(repr=False)
    """Whether the source has a referral that is not bad to start from."""
    direct: Link | None = field(repr=False)
    target_ratings: Ratings
    now: float | None = field(repr=False)
    """The network's latest time."""
    calibration: Calibration = field(repr=False)
    stats: Stats = field(repr=False)
    saved_as: str | None = None
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    def row(self) -> dict[str, Any]:
        """The values of `ASSESSMENT_COLUMNS`."""
        values = self.summary() | {"status": self.status, "warnings": in_one_cell(self.warnings)}
        values |= rating_cells(self.direct, self.target_ratings)
        return {column: values[column] for column in ASSESSMENT_COLUMNS}

    @property
    def iso_now(self) -> str | None:
        return times.iso_or_none(self.now)
