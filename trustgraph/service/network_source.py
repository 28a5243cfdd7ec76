"""Where a question gets its links: from Neo4j each time, or, in a long-lived process, from copies in memory."""

import ctypes
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from trustgraph.errors import InputError
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import Distrusted
from trustgraph.model.findings import WhyNot
from trustgraph.model.network import Link, Network
from trustgraph.model.query import Query
from trustgraph.model.records import NetworkInfo
from trustgraph.store import pull
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.models import KeptCalibration
from trustgraph.store.subgraph import LinkFilter
from trustgraph.store.whole_network import whole

BYTES_A_LINK = 400
"""A generous guess at a network in memory, with its indexes."""

_LINKS_PULLED_WHOLE = 10_000
_PULLS_BESIDE = 2
_MOST_PULLS = 8
_SECONDS_A_PULL = 30.0

T = TypeVar("T")


class Pulled(NamedTuple):
    network: Network
    whole: bool
    pull_ms: float
    revision: int
    distrusted: Distrusted | None = None
    """Whom the source distrusts, which only the whole network could tell by itself."""
    size: pull.Size | None = None
    """What was pulled, if the network holds less."""
    ids: dict[str, int] | None = None
    """The participants' ids in Neo4j, by name. None if the links were pulled with all their values."""


class NetworkSource:
    """Pulls what is needed, every time."""

    keeps_models = True

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.calibrations: dict[tuple[str, str | None], tuple[str, KeptCalibration]] = {}
        """Those that were not written to the database, by network and topic, each with the version that it is of."""

    def between(self, info: NetworkInfo, query: Query, wanted: LinkFilter | None) -> Pulled:
        """At least the ``wanted`` links that lie on the query's paths; with None, those of its best paths."""
        if wanted is None:
            return self._best(info, query)
        started = time.perf_counter()
        network, distrusted, ids = self._part(lambda work: pull.between(work, info, query, wanted))
        return Pulled(network, False, _since(started), info.revision, distrusted, ids=ids)

    def _best(self, info: NetworkInfo, query: Query) -> Pulled:
        from trustgraph.solvers.search.bounded_pull import prepare

        # Compiling must not count as pulling, nor keep a transaction open.
        prepare(query.algo)
        started = time.perf_counter()
        network, distrusted, size = self._part(lambda work: pull.best(work, info, query))
        return Pulled(network, False, _since(started), info.revision, distrusted, size)

    def whole(self, info: NetworkInfo) -> Pulled:
        started = time.perf_counter()
        return Pulled(whole(self.connection, info), True, _since(started), info.revision)

    def ask_locally(self, info: NetworkInfo, request: AskRequest, calibration: Calibration) -> Assessment | None:
        """None where the whole network is the quicker way."""
        return self._part(lambda work: pull.verdict(work, info, request, calibration))

    def prefers_whole(self, info: NetworkInfo) -> bool:
        return info.links <= _LINKS_PULLED_WHOLE

    def shown(self, info: NetworkInfo, query: Query, links: list[Link], ids: dict[str, int]) -> Network:
        return self._part(lambda work: pull.shown(work, info, query, links, ids))

    def why_not(self, info: NetworkInfo, query: Query) -> WhyNot:
        return self._part(lambda work: pull.why_not(work, info, query))

    def _part(self, work: Callable[[Transaction], T]) -> T:
        return self.connection.read(work)


@dataclass
class _Copy:
    info: NetworkInfo
    pulled_at: float
    """When its pull began, and so the earliest edit by hand that it may lack."""
    network: Future[Network]
    used_at: float = 0.0
    state: Hashable = None
    """Of the database, before the pull; see `Connection.state`."""


def _covers(one: NetworkInfo, other: NetworkInfo) -> bool:
    """Whether ``one`` has every edit that ``other`` has."""
    return one.version == other.version and one.revision >= other.revision and one.appends >= other.appends


class CachedSource(NetworkSource):
    """Keeps whole networks within a budget, the least recently used going first.

    Every question begins by reading its network's revision, so an edit through trustgraph outdates a copy at once. An
    edit by hand cannot be noticed, so no copy is used after ``refresh`` seconds. Until a new one is there, a few
    questions pull their own sub-networks. The rest wait for it, as a crowd of pulls would starve it.
    """

    keeps_models = False

    def __init__(self, connection: Connection, budget: float, refresh: float) -> None:
        super().__init__(connection)
        self._budget, self._refresh, self._lock = budget, refresh, threading.Lock()
        self._turns = threading.Semaphore(_PULLS_BESIDE)
        self._pulls = threading.Semaphore(_MOST_PULLS)
        self._latest: dict[str, NetworkInfo] = {}
        self._ready: dict[str, _Copy] = {}
        self._coming: dict[str, _Copy] = {}

    def between(self, info: NetworkInfo, query: Query, wanted: LinkFilter | None) -> Pulled:
        if self._fits(info):
            copy = self._copy(info)
            if not (copy and copy.network.done()) and self._turns.acquire(blocking=False):
                try:
                    return super().between(info, query, wanted)
                finally:
                    self._turns.release()
            # A bad value elsewhere in the network need not stop this question.
            with suppress(InputError):
                pulled = self.whole(info)
                # A participant who was added by hand is known to the database before the copy.
                if all(pulled.network.find(name) is not None for name in (query.source, query.target, *query.avoid)):
                    return pulled
        return super().between(info, query, wanted)

    def whole(self, info: NetworkInfo) -> Pulled:
        if not self._fits(info):
            raise InputError(f"This needs all of {info.network} in memory, which is more than the service's --memory.")
        started = time.perf_counter()
        while (copy := self._copy(info)) is None:
            time.sleep(0.05)
        waits = not copy.network.done()
        network = copy.network.result().for_topic(info.topic)
        return Pulled(network, True, (_since(started) if waits else 0.0), copy.info.revision)

    def prefers_whole(self, info: NetworkInfo) -> bool:
        return self._fits(info)

    def _part(self, work: Callable[[Transaction], T]) -> T:
        """A part can be nearly the whole, so few are pulled at once, and none for long."""
        with self._pulls:
            return self.connection.read(work, _SECONDS_A_PULL)

    def _fits(self, info: NetworkInfo) -> bool:
        return _size(info) <= self._budget

    def _copy(self, info: NetworkInfo) -> _Copy | None:
        """One that may be used, now or when its pull ends. None while an outdated pull is still under way."""
        name, now, info = info.network, time.monotonic(), replace(info, topic=None)
        with self._lock:
            # One pull for the latest revision that anyone has seen serves all who wait for an earlier one.
            if name not in self._latest or _covers(info, self._latest[name]) or not _covers(self._latest[name], info):
                self._latest[name] = info
            ready = self._ready.get(name)
            age = now - ready.pulled_at if ready and _covers(ready.info, info) else float("inf")
            if age > self._refresh / 2 and name not in self._coming:
                self._coming[name] = _Copy(self._latest[name], now, Future())
                threading.Thread(target=self._pull, args=[self._coming[name]], daemon=True).start()
            copy = ready if ready and age <= self._refresh else self._coming[name]
            copy.used_at = now
            return copy if _covers(copy.info, info) else None

    def _renewed(self, copy: _Copy) -> Network:
        """The old network, if nothing has changed: that has its indexes, and perhaps a model."""
        old, copy.state = self._ready.get(copy.info.network), self.connection.state()
        if not old or old.network.exception():
            return super().whole(copy.info).network
        if copy.state and (old.state, old.info) == (copy.state, copy.info):
            return old.network.result()
        new = super().whole(copy.info).network
        kept = old.network.result()
        same = all(getattr(kept, name) == getattr(new, name) for name in ("labels", "aliases", "provenance"))
        return kept if same and kept.fingerprint() == new.fingerprint() else new

    def _pull(self, copy: _Copy) -> None:
        info = copy.info
        try:
            copy.network.set_result(self._renewed(copy))
        except Exception as error:
            # Whoever waits for it gets the error. One about a bad value holds until the next refresh.
            copy.network.set_exception(error)
        with self._lock:
            del self._coming[info.network]
            if isinstance(copy.network.exception(), InputError | None):
                self._ready[info.network] = copy
                copy.used_at = time.monotonic()
            while sum(_size(each.info) for each in self._ready.values()) > self._budget:
                del self._ready[min(self._ready, key=lambda name: self._ready[name].used_at)]
        _give_back_memory()


def _give_back_memory() -> None:
    """A pull's lists are several times the size of the network, and glibc would keep their room for each thread."""
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def _size(info: NetworkInfo) -> int:
    return BYTES_A_LINK * (info.links + info.participants)


def _since(started: float) -> float:
    return (time.perf_counter() - started) * 1000
