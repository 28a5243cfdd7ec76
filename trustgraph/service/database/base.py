"""What all the methods of `Database` share: the connection, and reading one revision of a network."""

from collections.abc import Callable, Collection, Sequence
from typing import Self, TypeVar

from trustgraph.model.labels import mentioned, with_labels
from trustgraph.model.records import NetworkInfo
from trustgraph.service import models, servers
from trustgraph.service.network_source import NetworkSource, Pulled
from trustgraph.store import catalog, labels, revisions
from trustgraph.store.connection import Connection

T = TypeVar("T")


class Connected:
    def __init__(self, choice: servers.Choice, supply: Callable[[Connection], NetworkSource] = NetworkSource) -> None:
        self.choice = choice
        self._connection = Connection(choice.server)
        self._network_source = supply(self._connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection. The private server keeps running."""
        self._connection.close()

    def answers(self) -> bool:
        """Whether Neo4j does, within a few seconds."""
        return self._connection.answers()

    def networks(self) -> list[NetworkInfo]:
        """The loaded networks, the latest first."""
        return self._connection.read(catalog.networks)

    def _read(
        self,
        names: Sequence[str],
        network: str | None,
        work: Callable[[NetworkInfo, list[str]], T],
        topic: str | None = None,
    ) -> T:
        """Do ``work`` on the named network, or else the latest that holds the names, with its spelling of them."""

        return revisions.read(self._connection, catalog.chooser(network, names, topic), work)

    def _labelled(self, info: NetworkInfo, result: T) -> T:
        return with_labels(result, self._labels(info, mentioned(result))) if info.labelled else result

    def _labels(self, info: NetworkInfo, names: Collection[str]) -> dict[str, str]:
        return self._connection.read(lambda work: labels.read(work, info, names)) if info.labelled else {}

    def _whole(self, network: str | None, topic: str | None = None) -> tuple[NetworkInfo, Pulled]:
        def pull_whole(info: NetworkInfo, _: list[str]) -> tuple[NetworkInfo, Pulled]:
            pulled = self._network_source.whole(info)
            models.kept_calibration(self._network_source, info, pulled.network)
            return info, pulled

        return self._read([], network, pull_whole, topic)
