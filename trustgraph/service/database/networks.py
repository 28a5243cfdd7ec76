"""The methods of `Database` that load, describe, edit and remove networks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Literal, Unpack, overload

from trustgraph.errors import InputError
from trustgraph.keywords import LinkKeywords, LoadKeywords
from trustgraph.model.caveats import about_network
from trustgraph.model.edit import Edit
from trustgraph.model.names import as_name
from trustgraph.model.network import KINDS, Link, Network
from trustgraph.model.options import show_keywords
from trustgraph.model.preview import Preview
from trustgraph.model.reading import LOAD
from trustgraph.model.records import NetworkInfo, ParticipantInfo
from trustgraph.service import edits, loading
from trustgraph.service.database.base import Connected
from trustgraph.service.options import LINK
from trustgraph.store import catalog, pull, versions

if TYPE_CHECKING:
    from trustgraph.model.reading import FilePath
    from trustgraph.service.loading import Loadable


class NetworkMethods(Connected):
    @overload
    def load(
        self,
        source: "Loadable | None" = None,
        *,
        dry_run: Literal[False] = False,
        wait: bool = True,
        **options: Unpack[LoadKeywords],
    ) -> NetworkInfo: ...
    @overload
    def load(
        self, source: "Loadable | None" = None, *, dry_run: Literal[True], **options: Unpack[LoadKeywords]
    ) -> Preview: ...
    @show_keywords(LOAD)
    def load(
        self,
        source: "Loadable | None" = None,
        *,
        dry_run: bool = False,
        wait: bool = True,
        **options: Unpack[LoadKeywords],
    ) -> NetworkInfo | Preview:
        """Load a data set, a file, a network in memory, or a query's rows.

        ``dry_run`` only shows how the input is understood. Without ``wait``, a large network that is replaced is
        deleted by a process in the background.
        """
        return loading.load(self._connection, source, *loading.request(source, options), dry_run=dry_run, wait=wait)

    @show_keywords(LINK)
    def set_link(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        kind: str | None = None,
        topic: str | int | None = None,
        write_id: str | None = None,
        **options: Unpack[LinkKeywords],
    ) -> Edit:
        """Add a link or change it: the one about a ``topic``, or else the general one."""
        return edits.set_link(
            self._connection, network, [str(source), str(target)], kind, topic, dict(options), write_id
        )

    def delete_link(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        kind: str | None = None,
        topic: str | int | None = None,
        write_id: str | None = None,
    ) -> Edit:
        """Remove a link: of one ``kind``, or of both; about a ``topic``, or else the general one."""
        return edits.delete_link(self._connection, network, [str(source), str(target)], kind, topic, write_id)

    def drop(self, network: str, *, wait: bool = True) -> NetworkInfo:
        """Remove a network and its saved paths, and return what it was. ``wait`` is as in `load`."""
        return loading.drop(self._connection, network, wait=wait)

    def tidy(self) -> list[str]:
        """Delete what replaced, dropped and half-loaded networks have left, and return their names."""
        return versions.tidy(self._connection)

    def network(self, name: str | None = None) -> Network:
        """A whole network in memory; by default the latest."""
        return self._whole(name)[1].network

    def export(self, file: "FilePath", *, network: str | None = None) -> Network:
        """Write a network as CSV, Parquet or GraphML, by the file's extension, and return it."""
        from trustgraph.exports import export

        export(whole := self.network(network), file)
        return whole

    def names(self, text: str = "", *, network: str | None = None, limit: int = 10) -> list[str]:
        """The names of those whose name or label holds ``text``, whatever the case and accents; best matches first."""
        read = self._connection.read
        return self._read([], network, lambda info, _: read(lambda work: catalog.search(work, info, text, limit)))

    def labels(self, names: Iterable[str], *, network: str | None = None) -> dict[str, str]:
        """The labels of those participants who have one, by name."""
        wanted = [names] if isinstance(names, str) else list(map(as_name, names))
        return self._read([], network, lambda info, _: self._labels(info, wanted))

    @overload
    def info(self, name: None = None, *, network: str | None = None, topic: str | None = None) -> NetworkInfo: ...
    @overload
    def info(self, name: str, *, network: str | None = None, topic: str | int | None = None) -> ParticipantInfo: ...
    def info(
        self, name: str | None = None, *, network: str | None = None, topic: str | int | None = None
    ) -> NetworkInfo | ParticipantInfo:
        """About a network, or about one participant."""
        if name is None:
            if topic is not None:
                raise InputError("--topic is for a participant. The description of a network lists all its topics.")
            return self._read([], network, lambda info, _: info)
        return self._read([name], network, self._participant, None if topic in (None, "") else as_name(topic))

    def _participant(self, info: NetworkInfo, names: list[str]) -> ParticipantInfo:
        pulled = self._connection.read(lambda work: pull.around(work, info, names[0]))
        node, others = pulled.index(names[0]), range(len(pulled.names))

        def by_trust(links: list[Link | None]) -> list[Link]:
            return sorted(filter(None, links), key=lambda link: -link.trust)

        given = by_trust([pulled.link(node, other, kind) for other in others for kind in KINDS])
        received = by_trust([pulled.link(other, node, kind) for other in others for kind in KINDS])
        found = ParticipantInfo(info.network, names[0], pulled.role.item(node), given, received)
        return self._labelled(info, replace(found, topic=info.topic, warnings=about_network(pulled)))
