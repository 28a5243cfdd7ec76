"""What an edit did."""

from dataclasses import dataclass, field
from typing import Any

from trustgraph.errors import InputError
from trustgraph.model.network import KINDS, Kind, Link

MAX_APPENDED = 100_000
"""The most pairs in one edit."""
MAX_WRITE_ID = 200
"""In characters."""
DEFAULT_ROLE = 0.5
"""Of a participant who was added after the load, with no role: the middle of the scale."""


@dataclass(frozen=True)
class Edit:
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

    @property
    def outcome(self) -> str:
        return (
            "changed"
            if self.added + self.changed + self.deleted + self.roles_changed or self.new_participants
            else "unchanged"
        )

    def summary(self) -> dict[str, Any]:
        keys = ("added", "changed", "deleted", "second_kinds", "roles_changed", "new_participants", "repeated")
        return {key: getattr(self, key) for key in keys}

    def to_dict(self) -> dict[str, Any]:
        """Exactly the command line's JSON."""
        about = {"network": self.network, "outcome": self.outcome, "revision": self.revision}
        return about | self.summary() | {"links": [link.to_dict() for link in self.links]}


def kinds_named(kind: str | None) -> tuple[Kind, ...]:
    chosen = tuple(each for each in KINDS if kind is None or str(kind).lower() in (each, "both"))
    if not chosen:
        raise InputError(f'--kind is "{kind}"; choose referral, functional or both.')
    return chosen
