"""Everything that can be asked of a database."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar, overload

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model.answer import Answer
from trustgraph.model.names import as_name
from trustgraph.model.network import KINDS, Link, Network
from trustgraph.model.query import Query
from trustgraph.model.records import NetworkInfo, ParticipantInfo, SavedPath
from trustgraph.service import servers
from trustgraph.service.suggest import suggest_pair
from trustgraph.solvers.table import algorithm_for
from trustgraph.store import catalog, load, pull, saved
from trustgraph.store.connection import Connection
from trustgraph.store.subgraph import LinkFilter

if TYPE_CHECKING:
    from trustgraph.ingest.read import FilePath

T = TypeVar("T")

_MAX_NETWORK_NAME = 100


class Database:
    """A connection to Neo4j. Use it in a ``with`` block, or `close` it. Threads may share it."""

    def __init__(self, choice: servers.Choice) -> None:
        self.choice = choice
        self._connection = Connection(choice.server)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection. The private server keeps running."""
        self._connection.close()

    def load(
        self, source: "FilePath | Network", *, network: str | None = None, replace: bool = False, **options: Any
    ) -> NetworkInfo:
        """Load a data set, a links file or a network in memory. ``options`` are those of `trustgraph.read`."""
        if not isinstance(source, Network):
            from trustgraph.ingest.read import read

            source = read(source, **options)
        elif options:
            raise InputError(f"{min(options)} applies to reading a file, and this network has been read already.")
        named = _named(source, network)
        return load.load(self._connection, named, suggest_pair(named), may_replace=replace)

    def drop(self, network: str) -> NetworkInfo:
        """Remove a network and its saved paths, and return what it was."""
        info = catalog.named(self.networks(), network)
        if info.network != as_name(network):
            raise UnknownNameError(f'No network "{network}". To drop {info.network}, spell it exactly so.')
        load.drop(self._connection, info.network)
        return info

    def networks(self) -> list[NetworkInfo]:
        """The loaded networks, the latest first."""
        return self._connection.read(catalog.networks)

    def network(self, name: str | None = None) -> Network:
        """A whole network in memory; by default the latest."""
        return self._about([], name, lambda info, _: self._connection.read(lambda work: pull.whole(work, info)))

    @overload
    def info(self, name: None = None, *, network: str | None = None) -> NetworkInfo: ...
    @overload
    def info(self, name: str, *, network: str | None = None) -> ParticipantInfo: ...
    def info(self, name: str | None = None, *, network: str | None = None) -> NetworkInfo | ParticipantInfo:
        """About a network, or about one participant."""
        if name is None:
            return self._about([], network, lambda info, _: info)
        return self._about([name], network, self._participant)

    def query(
        self, source: object, target: object, *, network: str | None = None, save: bool = True, **options: Any
    ) -> Answer:
        """Pull what lies between two participants, solve, and save the path. ``options`` are the fields of `Query`."""
        query = Query.of(source, target, **options)
        algorithm_for(query)

        def answer(info: NetworkInfo, ends: list[str]) -> Answer:
            result = self._solve(info, replace(query, source=ends[0], target=ends[1]))
            return (
                self._connection.write(lambda work: saved.save(work, info, result)) if save and result.paths else result
            )

        return self._about([query.source, query.target], network, answer)

    def paths(self, *, network: str | None = None) -> list[SavedPath]:
        """The saved paths of one network or of all, the latest first."""
        known = self.networks()
        chosen = known if network is None else [catalog.named(known, network)]
        return self._connection.read(lambda work: saved.listed(work, chosen))

    def path(self, path_id: str) -> SavedPath:
        """A saved path, by its id or by as much of the beginning as tells it from the others."""
        prefix = path_id.strip().lower()
        found = self._connection.read(lambda work: saved.listed(work, catalog.networks(work), prefix)) if prefix else []
        if len(found) != 1:
            problem = f'{len(found)} saved paths start with "{path_id}"' if found else f'No saved path "{path_id}"'
            raise UnknownNameError(f"{problem}. `trustgraph paths list` shows their ids.")
        return found[0]

    def delete_paths(self, *paths: str | SavedPath) -> list[SavedPath]:
        """Delete saved paths, all of them or none, and return them."""
        self.networks()
        found = [self.path(path) if isinstance(path, str) else path for path in paths]
        found = list({path.path_id: path for path in found}.values())
        self._connection.write(lambda work: saved.delete(work, found))
        return found

    def browser_query(self, path_id: str | None = None) -> str:
        """Cypher that draws a saved path; by default the latest, or, with none saved, that lists the networks."""
        if path_id is not None:
            return servers.browser_query("saved_path", path_id=path_id)
        latest = self.paths()[:1]
        return self.browser_query(latest[0].path_id) if latest else servers.browser_query("networks")

    def browser_link(self, path_id: str | None = None) -> str:
        """A link that opens Neo4j Browser with `browser_query` filled in."""
        return servers.browser_link(self._browser, self.choice.server, self.browser_query(path_id))

    @cached_property
    def _browser(self) -> str:
        return servers.browser_address(self.choice, self._connection)

    def _about(self, names: Sequence[str], network: str | None, work: Callable[[NetworkInfo, list[str]], T]) -> T:
        """Do ``work`` on the named network, or else the latest that holds the names, with its spelling of them."""

        def attempt(known: list[NetworkInfo]) -> T:
            candidates = catalog.require_any(known) if network is None else [catalog.named(known, network)]
            return work(*self._connection.read(lambda transaction: catalog.holding(transaction, candidates, names)))

        return catalog.consistently(self._connection, attempt)

    def _solve(self, info: NetworkInfo, query: Query) -> Answer:
        # A product of values up to 1 is no greater than any of them, so a link under a floor cannot be on a feasible
        # path. Role is a mean, which one poor value does not decide.
        usable = LinkFilter(unwanted_sign=None if algorithm_for(query).follows_distrust else -1)
        strong = usable._replace(min_trust=query.floors.trust, min_intimacy=query.floors.intimacy)
        answer = self._solve_part(info, query, strong)
        if answer.status == "no_path" and strong != usable:
            # Only the weak links can tell "no path" from "no path that is good enough".
            return self._solve_part(info, query, usable, answer.stats.pull_ms)
        return answer

    def _solve_part(self, info: NetworkInfo, query: Query, wanted: LinkFilter, pull_ms: float = 0.0) -> Answer:
        from trustgraph.solvers.solve import solve

        started, ends = time.perf_counter(), [query.source, query.target]
        part = self._connection.read(lambda work: pull.between(work, info, ends, query.max_hops, wanted))
        pull_ms += (time.perf_counter() - started) * 1000
        answer = solve(part, query)
        return replace(answer, stats=replace(answer.stats, pull_ms=round(pull_ms, 3)))

    def _participant(self, info: NetworkInfo, names: list[str]) -> ParticipantInfo:
        part = self._connection.read(lambda work: pull.around(work, info, names[0]))
        node, others = part.index(names[0]), range(len(part.names))

        def by_trust(links: list[Link | None]) -> list[Link]:
            return sorted(filter(None, links), key=lambda link: -link.trust)

        given = by_trust([part.link(node, other, kind) for other in others for kind in KINDS])
        received = by_trust([part.link(other, node, kind) for other in others for kind in KINDS])
        return ParticipantInfo(info.network, names[0], part.role.item(node), given, received)


def _named(network: Network, name: str | None) -> Network:
    name = as_name(network.name if name is None else name)
    if not 0 < len(name) <= _MAX_NETWORK_NAME or not name.isprintable():
        raise InputError(
            f"A network's name must be 1 to {_MAX_NETWORK_NAME} printable characters. Give one with --network."
        )
    return replace(network, name=name)
