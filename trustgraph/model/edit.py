"""What an edit did."""

from dataclasses import dataclass, field
from typing import Any, Literal

from trustgraph.errors import InputError
from trustgraph.model.network import KINDS, Kind, Link
from trustgraph.model.options import option, option_like
from trustgraph.model.reading import ReadOptions, ScaleOption, TimeOption
from trustgraph.model.shapes import Serializable, json_keys

MAX_APPENDED = 100_000
"""The most pairs in one edit."""
MAX_WRITE_ID = 200
"""In characters."""
DEFAULT_ROLE = 0.5
"""Of a participant who was added after the load, with no role: the middle of the scale."""


@dataclass(frozen=True)
class LinkValues:
    """What ``link set`` takes."""

    trust: float | None = option(None, "The trust.", low=0, high=1)
    rating: float | None = option(None, "A rating on the given scale, in place of trust.")
    scale: ScaleOption | None = option_like(ReadOptions, "scale")
    positive: float | None = option(None, "How many good experiences there are in all.", low=0, metavar="N")
    negative: float | None = option(None, "How many bad experiences there are in all.", low=0, metavar="N")
    sign: int | None = option(None, "-1 for distrust.", choices=(1, -1))
    intimacy: float | None = option(None, "The closeness. By default it is kept or derived.", low=0, high=1)
    time: TimeOption | None = option(
        None, "When it was stated, as in 2024-12-31 or in seconds since 1970. By default it is kept.", metavar="DATE"
    )


@json_keys(
    "network outcome revision added changed deleted second_kinds roles_changed new_participants repeated links",
    "topic new_topics",
)
@dataclass(frozen=True)
class Edit(Serializable):
    network: str
    revision: int
    added: int
    changed: int
    deleted: int
    """With the two before: ordered pairs."""
    second_kinds: int
    """Of the changed pairs, those that had one kind of link, and now have both."""
    roles_changed: int
    new_participants: list[str]
    links: list[Link] = field(repr=False)
    """As they now are; of a deletion, as they were, unless their values were impossible."""
    repeated: bool = False
    """An earlier call made this edit, and this one changed nothing. Of a repeated append, ``links`` is empty."""
    topic: str | None = None
    """Of the links, if they all have the same."""
    new_topics: list[str] = field(default_factory=list)

    @property
    def outcome(self) -> Literal["changed", "unchanged"]:
        return (
            "changed"
            if self.added + self.changed + self.deleted + self.roles_changed or self.new_participants or self.new_topics
            else "unchanged"
        )

    def summary(self) -> dict[str, Any]:
        return {
            key: value
            for key, value in self.to_dict().items()
            if key not in ("network", "outcome", "revision", "links")
        }


def kinds_named(kind: str | None) -> tuple[Kind, ...]:
    chosen = tuple(each for each in KINDS if kind is None or str(kind).lower() in (each, "both"))
    if not chosen:
        raise InputError(f'--kind is "{kind}"; choose referral, functional or both.')
    return chosen
