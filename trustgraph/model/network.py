"""An immutable trust network in memory."""

import hashlib
import json
import threading
from bisect import bisect_left
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar, Unpack, cast

import numpy as np
from numpy.typing import NDArray

from trustgraph import hooks
from trustgraph.keywords import FrameKeywords
from trustgraph.model import times
from trustgraph.model.names import Directory, as_name
from trustgraph.model.opinion import Opinion
from trustgraph.model.options import show_keywords
from trustgraph.model.reading import FRAME
from trustgraph.model.shapes import json_keys, to_dict
from trustgraph.model.skipped import about_missing_names

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Mask = NDArray[np.bool_]
Kind = Literal["referral", "functional"]
Way = Literal["from", "to"]
T = TypeVar("T")

KINDS: tuple[Kind, Kind] = ("referral", "functional")
LINK_VALUES = ("trust", "intimacy", "sign", "belief", "disbelief", "uncertainty")
GENERAL = ""
"""The topic of a statement or role that has none."""

_MOST_SCRATCH = 12
_MOST_VIEWS = 8


class _LinkFields(NamedTuple):
    source: str
    target: str
    kind: Kind
    trust: float
    intimacy: float
    sign: int
    opinion: Opinion


@json_keys("source target kind trust intimacy sign opinion time=iso_time")
class Link(_LinkFields):
    """One participant's statement about another.

    It is a tuple of seven values, which programs unpack and saved paths' ids are hashed from. So ``time`` is an
    attribute outside the tuple, like ``tm_zone`` of `time.struct_time`, and ``==`` does not look at it.
    """

    _time: float | None = None

    def __new__(
        cls,
        source: str,
        target: str,
        kind: Kind,
        trust: float,
        intimacy: float,
        sign: int,
        opinion: Opinion,
        time: float | None = None,
    ) -> Self:
        link = tuple.__new__(cls, (source, target, kind, trust, intimacy, sign, opinion))
        if time is not None:
            link._time = time
        return link

    @property
    def time(self) -> float | None:
        """When the statement was made, in seconds since 1970 UTC; None if that is not known."""
        return self._time

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "time": self.time, **changes})

    @property
    def iso_time(self) -> str | None:
        return times.iso_or_none(self.time)

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)

    def values(self) -> dict[str, Any]:
        """Kind and values, flat, under the names that a links file gives them. The time is not among them."""
        flat = {"kind": self.kind, "trust": self.trust, "intimacy": self.intimacy, "sign": self.sign}
        return flat | self.opinion._asdict()


class Ratings(NamedTuple):
    """How many links are positive, and how many negative."""

    positive: int
    negative: int


RATING_COLUMNS = ("direct_trust", "direct_sign", "positive_ratings", "negative_ratings")


def rating_cells(direct: Link | None, ratings: Ratings) -> dict[str, Any]:
    """What every table says about its target: the source's own rating, and all ratings."""
    return dict(zip(RATING_COLUMNS, (direct and direct.trust, direct and direct.sign, *ratings), strict=True))


class Counts(NamedTuple):
    links: int
    """Distinct ordered pairs."""
    referral_links: int
    functional_links: int
    negative_links: int
    """Pairs with a negative link of either kind."""


class _LinkColumns(NamedTuple):
    source: Indices
    target: Indices
    trust: Floats
    intimacy: Floats
    sign: NDArray[np.int8]
    belief: Floats
    disbelief: Floats
    uncertainty: Floats


class Links(_LinkColumns):
    """The links of one kind, a column an attribute, sorted by source and then target.

    It is a tuple of eight columns. As with `Link`, ``time`` is outside the tuple; as an argument it comes ninth.
    """

    _time: Floats | None = None

    def __new__(cls, *columns: Any, **named: Any) -> Self:
        size = len(cls._fields)
        time = columns[size] if len(columns) > size else named.pop("time", None)
        links = super().__new__(cls, *columns[:size], **named)
        links._time = time
        return links

    @property
    def time(self) -> Floats:
        """Seconds since 1970 UTC; NaN where unknown."""
        if self._time is None:
            self._time = np.full(len(self.source), np.nan)
        return self._time

    def columns(self) -> list[NDArray[Any]]:
        """The tuple's, and then the times."""
        return [*self, self.time]

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "time": self._time, **changes})

    def take(self, rows: NDArray[Any] | slice) -> "Links":
        return Links(*(column[rows] for column in self.columns()))

    @staticmethod
    def join(tables: Collection["Links"]) -> "Links":
        """One after the other, so not sorted."""
        if len(tables) == 1:
            return next(iter(tables))
        return Links(*map(np.concatenate, zip(*(links.columns() for links in tables), strict=True)))

    def pairs(self) -> NDArray[np.int64]:
        return packed(self.source, self.target)


class Layer(NamedTuple):
    """The statements about one topic, or the general ones."""

    referral: Links
    functional: Links
    nodes: Indices
    """Those who have a ``role`` in it, ascending."""
    role: Floats

    def by_kind(self) -> dict[str, Links]:
        """The links of each kind; or just ``both``, where the two are one table."""
        return {"both": self.referral} if self.referral is self.functional else dict(zip(KINDS, self[:2], strict=True))


class Adjacency(NamedTuple):
    """Links grouped by one end: positions ``start[v]:start[v + 1]`` hold v's neighbours, ascending, and their rows."""

    start: Indices
    node: Indices
    row: Indices

    def span(self, node: int) -> slice:
        return slice(self.start[node], self.start[node + 1])


@dataclass(frozen=True)
class Provenance:
    """Where a network came from, and what was done to it on the way in."""

    origin: str = ""
    credit: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    """For each attribute: ``given``, or how it was derived."""
    skipped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Participants, numbered in the order of their names, and the referral and functional links between them.

    A part of a network orders its participants as the whole does, so both break ties alike.
    """

    name: str
    names: Sequence[str]
    role: Floats
    referral: Links
    functional: Links
    provenance: Provenance = field(default_factory=Provenance)
    labels: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    """For the participants who have one, by name: a label to show beside it."""
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict, kw_only=True)
    """Other texts by which those with a label can be asked for, such as a key's e-mail addresses."""
    topics: tuple[str, ...] = field(default=(), kw_only=True)
    """If it has any, its own links and roles combine them. `for_topic` gives those of one."""
    topic: str | None = field(default=None, kw_only=True)
    """Of a network that came from `for_topic`."""
    layers: Mapping[str, Layer] = field(default_factory=dict, kw_only=True)
    """Of a whole network that has topics: what was stated about each."""
    _cache: dict[Hashable, Any] = field(default_factory=dict, init=False)
    _building: dict[Hashable, threading.Lock] = field(default_factory=dict, init=False)
    _threads: threading.local = field(default_factory=threading.local, init=False)

    def __post_init__(self) -> None:
        for column in (self.role, *self.referral.columns(), *self.functional.columns()):
            column.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.names):,} participants, {self.link_count:,} links>"

    def __reduce__(self) -> tuple[Any, ...]:
        links = self.referral, self.functional
        keywords = {name: getattr(self, name) for name in ("labels", "aliases", "topics", "topic", "layers")}
        return type(self), (self.name, self.names, self.role, *links, self.provenance), keywords

    def for_topic(self, topic: object) -> "Network":
        """The topic's statements and roles, with the general ones where it has none. None gives the network itself."""
        if topic is None or as_name(topic).casefold() in ("", (self.topic or "").casefold()):
            return self
        from trustgraph.model.topics import match_topic, view

        name = match_topic(topic, self.topics, f"{self.name}, topic {self.topic}" if self.topic else self.name)
        return self.cached("views", lambda: lru_cache(_MOST_VIEWS)(partial(view, self)))(name)

    def by_topic(self) -> Mapping[str, Layer]:
        """Its `layers`; or, without topics, everything as the general one."""
        everyone = np.arange(len(self.names), dtype=np.int32)
        return self.layers or {GENERAL: Layer(self.referral, self.functional, everyone, self.role)}

    @cached_property
    def link_count(self) -> int:
        """The number of distinct ordered pairs that are linked."""
        if self.referral is self.functional:
            return len(self.referral.source)
        shared = np.intersect1d(self.referral.pairs(), self.functional.pairs(), assume_unique=True)
        return len(self.referral.source) + len(self.functional.source) - len(shared)

    @cached_property
    def time_span(self) -> tuple[float, float] | tuple[None, None]:
        """The earliest and the latest time of any link."""
        layers = self.by_topic().values()
        return times.span(np.concatenate([links.time for layer in layers for links in layer.by_kind().values()]))

    @property
    def latest_time(self) -> float | None:
        """The network's "now", in seconds since 1970 UTC; None if no link has a time."""
        return self.time_span[1]

    def counts(self) -> Counts:
        negative = np.union1d(*(links.pairs()[links.sign < 0] for links in (self.referral, self.functional)))
        return Counts(self.link_count, len(self.referral.source), len(self.functional.source), len(negative))

    def index(self, name: object) -> int:
        """A participant's number, by name or else by label. An unknown name raises an error with the nearest ones."""
        position = self.find(name)
        if position is None:
            return bisect_left(self.names, self.directory.match(as_name(name)))
        return position

    def find(self, name: object) -> int | None:
        """Like `index`, but None for an unknown name, without the slow search for similar ones."""
        text = str(name)
        position = bisect_left(self.names, text)
        if position < len(self.names) and self.names[position] == text:
            return position
        spelling = self.directory.find(as_name(text))
        return None if spelling is None else bisect_left(self.names, spelling)

    @property
    def directory(self) -> Directory:
        def directory() -> Directory:
            missing = about_missing_names(self.provenance.skipped)
            return Directory(self.names, self.labels, self.aliases, where=self.name, hint=missing)

        return self.cached("directory", directory)

    def links(self, kind: Kind) -> Links:
        return self.referral if kind == "referral" else self.functional

    def by_kind(self) -> dict[str, Links]:
        """The links of each kind; or just ``both``, where the two are one table."""
        return {"both": self.referral} if self.referral is self.functional else {k: self.links(k) for k in KINDS}

    def outgoing(self, kind: Kind) -> Adjacency:
        links = self.links(kind)
        return self.cached(("outgoing", id(links)), lambda: group(links.source, links.target, len(self.names)))

    def incoming(self, kind: Kind) -> Adjacency:
        links = self.links(kind)
        return self.cached(("incoming", id(links)), lambda: group(links.target, links.source, len(self.names)))

    def link(self, source: int, target: int, kind: Kind) -> Link | None:
        start, node, trust, intimacy, sign, belief, disbelief, uncertainty, time = self._views[kind]
        end = start[source + 1]
        row = bisect_left(node, target, start[source], end)
        if row == end or node[row] != target:
            return None
        opinion = Opinion(belief[row], disbelief[row], uncertainty[row])
        names, when = self.names, times.known(time[row])
        return Link(names[source], names[target], kind, trust[row], intimacy[row], sign[row], opinion, when)

    @cached_property
    def _views(self) -> dict[Kind, list[Any]]:
        """Single values are read several times faster from a memoryview than from an array."""
        return {
            kind: [each.data for each in (self.outgoing(kind).start, *self.links(kind).columns()[1:])] for kind in KINDS
        }

    def ratings(self, node: int) -> Ratings:
        """The signs of the functional links to a participant."""
        positive, negative = self._ratings
        return Ratings(positive.item(node), negative.item(node))

    @cached_property
    def _ratings(self) -> list[NDArray[np.intp]]:
        links = self.functional
        return [np.bincount(links.target[links.sign == sign], minlength=len(self.names)) for sign in (1, -1)]

    def cached(self, key: Hashable, build: Callable[[], T]) -> T:
        """What ``build`` computes from this network, kept for as long as the network lives. Threads build it once."""
        if key in self._cache:
            return _remembered(self._cache, key, build)
        with self._building.setdefault(key, threading.Lock()):
            return _remembered(self._cache, key, build)

    def scratch(self, key: Hashable, build: Callable[[], T]) -> T:
        """Like `cached`, but one for each thread: working memory that a search may write to."""
        own = self._threads.__dict__
        # Each hop limit has its own, and a service has many threads.
        if key not in own and len(own) >= _MOST_SCRATCH:
            del own[next(iter(own))]
        return _remembered(own, key, build)

    def fingerprint(self, *, with_times: bool = True) -> str:
        """A digest of participants, links, values and times: equal for equal content, whatever it was read from.

        Labels do not count, since no answer depends on them.
        """
        digest = hashlib.sha256(json.dumps([list(self.names), len(self.referral.source)]).encode())
        columns: list[NDArray[Any]] = []
        for topic, (referral, functional, nodes, role) in self.by_topic().items():
            if self.layers:
                digest.update(
                    json.dumps([topic, len(referral.source), len(functional.source), nodes.tolist()]).encode()
                )
            columns += [role, *referral, *functional]
            if with_times and self.latest_time is not None:
                # NaN has many bit patterns.
                columns += [np.nan_to_num(links.time, nan=np.inf) for links in (referral, functional)]
        for column in columns:
            # Adding zero turns -0.0 into 0.0.
            digest.update((column.astype("<f8") + 0.0).tobytes())
        return digest.hexdigest()

    @staticmethod
    @show_keywords(FRAME)
    def from_pandas(
        links: "pd.DataFrame",
        participants: "pd.DataFrame | None" = None,
        *,
        network: str = "network",
        **options: Unpack[FrameKeywords],
    ) -> "Network":
        """A network from data frames with the columns of a links file and of a participants file."""
        return cast(Network, hooks.from_pandas(links, participants, network=network, **options))

    @staticmethod
    @show_keywords(FRAME)
    def from_networkx(
        graph: "nx.Graph[Any]", *, network: str | None = None, **options: Unpack[FrameKeywords]
    ) -> "Network":
        """A network from a graph whose attributes are named like those columns. An undirected edge goes both ways."""
        return cast(Network, hooks.from_networkx(graph, network=network, **options))

    def columns(self, links: Links) -> dict[str, NDArray[Any]]:
        """The values of some of its links, as a links file holds them. ``time`` is there if the network has any."""
        columns = {value: getattr(links, value) for value in LINK_VALUES}
        earliest, latest = self.time_span
        if earliest is None or latest is None:
            return columns
        if max(-earliest, latest) >= times.LEAST_TIMESTAMP:
            return columns | {"time": links.time}
        # Such small numbers would not be read back as times.
        dates = [None if np.isnan(each) else times.iso(each) for each in links.time.tolist()]
        return columns | {"time": np.array(dates, object)}

    def to_pandas(self) -> "pd.DataFrame":
        """The links, with the columns of a links file. A pair has a row for each kind, and for each topic."""
        from trustgraph.model.conversions import links_frame

        return links_frame(self)

    def participants(self) -> "pd.DataFrame":
        """The participants, with the columns of a participants file. With topics, each has a row for each role."""
        from trustgraph.model.conversions import participants_frame

        return participants_frame(self)

    def to_networkx(self) -> "nx.MultiDiGraph[str]":
        """A multigraph whose nodes carry ``role`` and any ``label``, and whose edges are keyed by their kind.

        A role in a topic is called ``role:TOPIC``, and an edge that has a topic is keyed by its kind and that.
        """
        from trustgraph.model.conversions import multigraph

        return multigraph(self)


def packed(source: NDArray[Any], target: NDArray[Any]) -> NDArray[np.int64]:
    """One number for each pair of ends. They sort by source, and then by target."""
    pairs: NDArray[np.int64] = source.astype(np.int64) << 32 | target
    return pairs


def group(end: Indices, other: Indices, size: int) -> Adjacency:
    """Group links, already in their sorted order, by ``end``."""
    # Sorting packed numbers is several times faster than a stable argsort. The cast keeps their lower halves.
    row = np.sort(packed(end, np.arange(len(end)))).astype(np.int32)
    start = np.zeros(size + 1, np.int32)
    np.cumsum(np.bincount(end, minlength=size), out=start[1:])
    return Adjacency(start, other[row], row)


def _remembered(store: dict[Any, Any], key: Hashable, build: Callable[[], T]) -> T:
    if key not in store:
        store[key] = build()
    value: T = store[key]
    return value
