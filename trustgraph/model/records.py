"""What the database holds, as its users see it."""

from dataclasses import dataclass, field
from typing import Any, Literal

from trustgraph.model import times
from trustgraph.model.assessment import Verdict
from trustgraph.model.caveats import Caveat
from trustgraph.model.edit import Edit
from trustgraph.model.explanation import ExplanationSummary
from trustgraph.model.network import Link, Provenance, Ratings
from trustgraph.model.path import TrustPath
from trustgraph.model.shapes import Serializable, json_keys, to_dict


@json_keys(
    "network participants links referral_links functional_links negative_links try_pair fingerprint revision format",
    "loaded_at topics outcome edit=edit.summary provenance.* time_entries.*",
)
@dataclass(frozen=True)
class NetworkInfo:
    network: str
    participants: int
    links: int
    """Distinct ordered pairs. Like the other counts, it does not see edits made by hand."""
    referral_links: int
    functional_links: int
    negative_links: int
    provenance: Provenance
    try_pair: list[str]
    """Two names with a path between them, if there are any."""
    fingerprint: str
    version: str
    """Marks the participants that this load wrote."""
    revision: int
    """Counts the changes made through trustgraph."""
    format: int
    loaded_at: str = ""
    outcome: str | None = None
    """From a load: ``created``, ``replaced``, ``unchanged``, ``times_added``, ``labels_changed`` or ``appended``."""
    appends: int = 0
    """Counts the changes to many links at once: appends, and the adding of times."""
    edit: Edit | None = None
    """What was appended."""
    earliest_time: float | None = None
    latest_time: float | None = None
    """With the one before: of any link, in seconds since 1970 UTC. None if the network has no times."""
    next_revision: int = 0
    """The revision that the latest edit leads to. It is set before any link changes."""
    edited_pairs: int = 0
    """The sum, over all edits of this version, of the pairs that each added, changed or deleted."""
    adding_times: bool = False
    """Whether a load has begun to add times to the links, and has not finished."""
    labelled: bool = False
    """Whether the participants' property ``label`` is ours. Otherwise it is the user's, and is not read."""
    topics: list[str] = field(default_factory=list)
    topic: str | None = field(default=None, compare=False)
    """The one that is being read."""

    @property
    def editing(self) -> bool:
        """Whether an edit is under way, or was interrupted. The links may then be of no one revision."""
        return self.next_revision > self.revision

    @property
    def skipped(self) -> dict[str, int]:
        return self.provenance.skipped

    def time_entries(self) -> dict[str, str]:
        return times.span_entries(self.earliest_time, self.latest_time)

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in to_dict(self).items() if value is not None}


@json_keys("network topic name role ratings given received labels warnings")
@dataclass(frozen=True)
class ParticipantInfo(Serializable):
    network: str
    name: str
    role: float
    given: list[Link]
    """Their links, most trusting first."""
    received: list[Link]
    labels: dict[str, str] = field(default_factory=dict, repr=False)
    topic: str | None = None
    warnings: list[Caveat] = field(default_factory=list)

    @staticmethod
    def tally(links: list[Link], kind: str) -> Ratings:
        signs = [link.sign for link in links if link.kind == kind]
        return Ratings(signs.count(1), signs.count(-1))

    @property
    def ratings(self) -> Ratings:
        return self.tally(self.received, "functional")


@json_keys(
    "path_id answer_id network topic source target algo path.* request optimal rank saved_at revision stale kind",
    "explanation verdict labels",
)
@dataclass(frozen=True)
class SavedPath(Serializable):
    """A saved path, or a saved explanation or verdict with its foremost path."""

    path_id: str
    network: str
    path: TrustPath
    request: dict[str, Any]
    optimal: bool
    rank: int
    saved_at: str
    revision: int
    stale: bool
    """The network was changed through trustgraph since, or this path's own values were changed by hand."""
    answer_id: str
    """The id of the first path of the answer that this one is part of."""
    explanation: ExplanationSummary | None = None
    verdict: Verdict | None = None
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def kind(self) -> Literal["path", "explanation", "verdict"]:
        return "explanation" if self.explanation else "verdict" if self.verdict else "path"

    @property
    def topic(self) -> str | None:
        return self.request.get("topic")

    @property
    def algo(self) -> str:
        """Or an explanation's method."""
        return self.explanation.method if self.explanation else str(self.request["algo"])

    @property
    def source(self) -> str:
        return self.path.nodes[0]

    @property
    def target(self) -> str:
        return self.path.nodes[-1]
