"""Whether to trust a stranger, in one word: the request of ``ask``, and its result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from trustgraph.errors import InputError
from trustgraph.model import times
from trustgraph.model.answer import Stats
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import Caveat
from trustgraph.model.network import Link, Ratings
from trustgraph.model.options import flag, whole_number
from trustgraph.model.path import TrustPath, route
from trustgraph.model.query import Query
from trustgraph.model.scale import Scale

if TYPE_CHECKING:
    import pandas as pd

Word = Literal["trust", "caution", "avoid", "unknown"]

ASK = "ask"
"""In place of a metric's name, for ``rank`` and ``batch``."""
MAX_WITNESSES = 100
TRUST_BELOW, AVOID_FROM = 0.15, 0.5
ENOUGH_VOTES = 1.0
"""A confident word needs more than this on its side, which is more than any one link can bring."""

ASSESSMENT_COLUMNS = [
    *("source", "target", "status", "verdict", "risk", "score", "calibrated", "evidence", "votes_for", "votes_against"),
    *("direct_trust", "direct_sign", "positive_ratings", "negative_ratings", "warnings"),
]
WITNESS_COLUMNS = ["name", "side", "rating", "trust", "sign", "time", "votes", "weight", "path"]


@dataclass(frozen=True)
class AskRequest:
    """Who asks about whom. The fields are the flags of ``trustgraph ask``."""

    source: str
    target: str
    top: int = 3
    """How many witnesses to list for each side."""
    indirect: bool = False
    avoid: Sequence[str] = ()
    timeout: float = Query.timeout

    def __post_init__(self) -> None:
        checked = Query(self.source, self.target, indirect=self.indirect, avoid=self.avoid, timeout=self.timeout)
        for name in ("source", "target", "indirect", "avoid", "timeout"):
            object.__setattr__(self, name, getattr(checked, name))
        object.__setattr__(self, "top", whole_number("top", self.top, 1, MAX_WITNESSES))

    @classmethod
    def for_many(cls, source: object, target: object, options: dict[str, Any]) -> "AskRequest":
        """From the options of a ranking or a batch, in which None and False stand for the default."""
        given = {key: value for key, value in options.items() if value is not None and value is not False}
        del given["metric"]
        if unable := given.keys() - {each.name for each in fields(cls)[3:]}:
            raise InputError(f"--metric ask cannot honour {flag(min(unable))}. Leave it out.")
        return cls(str(source), str(target), **given)

    def request(self) -> dict[str, Any]:
        """The options that decide the answer, as keywords that ask for it again."""
        return {"top": self.top, "indirect": self.indirect, "avoid": list(self.avoid)}


def names_ask(metric: object) -> bool:
    return str(metric).strip().lower() == ASK


class Judgement(NamedTuple):
    """The numbers of an assessment."""

    verdict: Word
    risk: float | None
    """The probability that the source would rate the target badly; None if there is no basis."""
    votes_for: float
    votes_against: float
    calibrated: bool

    @property
    def evidence(self) -> float:
        """In votes. One is a rater whom the source's trust reaches by five routes that share no link."""
        return round(self.votes_for + self.votes_against, 2)

    def to_dict(self) -> dict[str, Any]:
        return {**self._asdict(), "evidence": self.evidence}


NO_BASIS = Judgement("unknown", None, 0.0, 0.0, calibrated=False)


class Witness(NamedTuple):
    """Someone whose rating of the target counts."""

    side: Literal["for", "against"]
    votes: float
    weight: float
    """Their share of all the ratings' weight."""
    path: TrustPath
    """From the source, through them, to the target."""

    @property
    def rating(self) -> Link:
        return self.path.links[-1]

    @property
    def name(self) -> str:
        return self.rating.source

    def to_dict(self, scale: Scale) -> dict[str, Any]:
        link = self.rating
        time = None if link.time is None else times.iso(link.time)
        values = self.name, self.side, scale.value(link), link.trust, link.sign, time, self.votes, self.weight
        return dict(zip(WITNESS_COLUMNS, (*values, self.path.nodes), strict=True)) | {"rating_text": scale.text(link)}


class Gateway(NamedTuple):
    """Someone through whom most of the evidence comes."""

    name: str
    share: float
    """Of the evidence: what would be lost without them."""


@dataclass(frozen=True)
class Assessment:
    network: str
    request: AskRequest
    """With names as the network spells them."""
    status: Literal["found", "no_evidence", "timeout"]
    judgement: Judgement
    heard: Ratings
    """How many good and how many bad ratings count."""
    witnesses: list[Witness] = field(repr=False)
    """The weightiest few for, and then those against."""
    gateways: list[Gateway]
    warnings: list[Caveat]
    direct: Link | None
    target_ratings: Ratings
    now: float | None
    """The network's latest time."""
    scale: Scale = field(repr=False)
    calibration: Calibration = field(repr=False)
    stats: Stats = field(repr=False)
    saved_as: str | None = None

    @property
    def source(self) -> str:
        return self.request.source

    @property
    def target(self) -> str:
        return self.request.target

    @property
    def verdict(self) -> Word:
        return self.judgement.verdict

    @property
    def risk(self) -> float | None:
        return self.judgement.risk

    @property
    def score(self) -> float | None:
        """1 less the risk, so that higher is better, as with a metric."""
        return None if self.risk is None else 1 - self.risk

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
            for hop, link in enumerate(witness.path.links, 1):
                hops[link] = min(hops.get(link, hop), hop)
        return hops

    def row(self) -> dict[str, Any]:
        """The values of `ASSESSMENT_COLUMNS`."""
        values = self.to_dict() | {"warnings": " ".join(each.text for each in self.warnings) or None}
        values["direct_trust"] = self.direct.trust if self.direct else None
        values["direct_sign"] = self.direct.sign if self.direct else None
        values["positive_ratings"], values["negative_ratings"] = self.target_ratings
        return {column: values[column] for column in ASSESSMENT_COLUMNS}

    def to_dict(self) -> dict[str, Any]:
        """Exactly the command line's JSON."""
        return {
            **{key: getattr(self, key) for key in ("network", "source", "target", "status")},
            **self.judgement.to_dict(),
            "score": self.score,
            "warnings": [each.to_dict() for each in self.warnings],
            "heard": self.heard._asdict(),
            "witnesses": [each.to_dict(self.scale) for each in self.witnesses],
            "gateways": [each._asdict() for each in self.gateways],
            "direct": self.direct.to_dict() if self.direct else None,
            "target_ratings": self.target_ratings._asdict(),
            "scale": self.scale.name,
            "now": None if self.now is None else times.iso(self.now),
            "calibration": self.calibration.summary(),
            "request": self.request.request(),
            "saved_as": self.saved_as,
            "stats": asdict(self.stats),
        }

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each witness."""
        import pandas as pd

        rows = [each.to_dict(self.scale) | {"path": route(each.path.nodes)} for each in self.witnesses]
        return pd.DataFrame(rows, columns=WITNESS_COLUMNS)
