"""Who is within reach of some roots: the request, and the result."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from trustgraph.errors import InputError
from trustgraph.model.answer import Stats
from trustgraph.model.caveats import Caveat
from trustgraph.model.options import check_options, flag, option, option_like, options_of, without_none
from trustgraph.model.path import route
from trustgraph.model.query import Query
from trustgraph.model.shapes import Displayable, data_frame, json_keys

if TYPE_CHECKING:
    import pandas as pd

Standing = Literal[
    "root",
    "reached",
    "too_few_paths",
    "uncounted",
    "lost",
    "left_out",
    "distrusted",
    "too_far",
    "referral_only",
    "no_path",
]
"""docs/reach.md explains each."""
WITHIN: tuple[Standing, ...] = ("root", "reached")


@dataclass(frozen=True)
class ReachRequest:
    roots: Sequence[str]
    max_hops: int = option_like(Query, "max_hops")
    min_paths: int = option(1, "How many paths that share no intermediary it takes to be within reach.", low=1)
    without: Sequence[str] = option((), "Leave this participant out, and show whom that cuts off.", type=Iterable[str])
    timeout: float = option_like(Query, "timeout", default=120.0, help="How many seconds the counting may take.")
    topic: str | None = option_like(Query, "topic", type=str | int)

    def __post_init__(self) -> None:
        check_options(self)
        if not set(self.roots) - set(self.without):
            raise InputError("Name at least one root" + (" that --without does not leave out." if self.roots else "."))

    @classmethod
    def of(cls, roots: Iterable[object], options: Mapping[str, Any]) -> "ReachRequest":
        """A root may itself be a list of roots."""
        if unknown := without_none(options).keys() - options_of(ReachRequest).keys():
            raise InputError(f"reach does not support {flag(min(unknown))}. Leave it out.")
        lists = (each if isinstance(each, Iterable) and not isinstance(each, str) else [each] for each in roots)
        return cls([str(root) for each in lists for root in each], **without_none(options))

    def options(self) -> dict[str, Any]:
        """The options that decide the result, as keywords that ask for it again."""
        options = {"max_hops": self.max_hops, "min_paths": self.min_paths, "without": list(self.without)}
        return options | ({"topic": self.topic} if self.topic else {})


class Member(NamedTuple):
    """One participant, as seen from the roots."""

    name: str
    label: str | None
    status: Standing
    hops: int | None
    """Of a shortest path, even if it is past the limit."""
    paths: int | None
    """How many share no intermediary. None for a root, and where time ran out."""
    dependents: int
    """How many others have no path within the hop limit without them."""
    negative_ratings: int
    """From the roots, and from those who have a path within the hop limit."""
    path: tuple[str, ...]
    """A shortest one, if it is within the hop limit."""
    depends_on: tuple[str, ...]
    """Who is on all their paths within the hop limit."""

    def row(self) -> dict[str, Any]:
        return self._asdict() | {"path": route(self.path), "depends_on": "; ".join(self.depends_on)}


REACH_COLUMNS = list(Member._fields)


@json_keys("network asked.topic asked.roots status counts reached cut_off warnings request=asked.options stats")
@dataclass(frozen=True, repr=False)
class Reach(Displayable):
    network: str
    asked: ReachRequest
    """With names as the network spells them."""
    status: Literal["found", "no_path", "timeout"]
    reached: list[Member]
    """The roots, and then the nearest and best connected first."""
    cut_off: list[Member]
    """Everyone else."""
    warnings: list[Caveat]
    stats: Stats
    labels: dict[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Reach in {self.network!r}: {len(self.reached):,} reached, {len(self.cut_off):,} cut off>"

    @property
    def counts(self) -> dict[str, int]:
        """By status."""
        return dict(Counter(each.status for each in (*self.reached, *self.cut_off)))

    def most_depended_on(self) -> list[Member]:
        vital = (each for each in (*self.reached, *self.cut_off) if each.dependents)
        return sorted(vital, key=lambda each: (-each.dependents, each.name))

    def rows(self, *, everyone: bool = False) -> list[dict[str, Any]]:
        """The values of `REACH_COLUMNS`, for those within reach or for ``everyone``."""
        return [each.row() for each in (*self.reached, *(self.cut_off if everyone else ()))]

    def to_pandas(self) -> "pd.DataFrame":
        """Everyone; see the column ``status``."""
        return data_frame(self.rows(everyone=True), REACH_COLUMNS)
