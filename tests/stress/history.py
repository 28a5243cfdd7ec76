"""The record of a run: every call with its result, and every fault. All times are from one clock."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from tests.stress.model import Write


class Written(NamedTuple):
    revision: int | None
    """None if a delete found no link."""
    changed: bool = True
    repeated: bool = False


class Answered(NamedTuple):
    revision: int
    top: int
    paths: list
    saved_as: tuple = ()


class Exported(NamedTuple):
    digest: str
    summary: str = ""


class Counted(NamedTuple):
    revision: int
    pairs: int


class Saved(NamedTuple):
    revision: int
    path: tuple
    stale: bool


class Listed(NamedTuple):
    saved: dict
    """A `Saved` for each path id."""


class Failed(NamedTuple):
    error: str
    """``DatabaseError`` for any of its kind, ``killed``, or the name of another exception."""
    detail: str = ""

    def __str__(self):
        return f"failed, {self.error}: {self.detail}"


@dataclass(frozen=True)
class Call:
    client: str
    operation: str
    began: float
    ended: float
    result: Written | Answered | Exported | Counted | Listed | Failed
    write: Write | None = None

    @property
    def failed(self):
        return isinstance(self.result, Failed)

    def __str__(self):
        return (
            f"{self.client}, {self.operation} at {self.began:.2f}-{self.ended:.2f} s: {self.write or ''} {self.result}"
        )


@dataclass
class Fault:
    kind: str
    client: str | None
    """None if it hits all clients."""
    began: float
    ended: float = math.inf


@dataclass
class History:
    source: str
    target: str
    """With the one before: the ends of every query."""
    calls: list = field(default_factory=list)
    faults: list = field(default_factory=list)

    def faults_during(self, call):
        return [
            fault
            for fault in self.faults
            if fault.client in (None, call.client) and fault.began <= call.ended and call.began <= fault.ended
        ]
