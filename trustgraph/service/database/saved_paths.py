"""The methods of `Database` that list, show and delete saved results."""

from contextlib import suppress
from functools import cached_property

from trustgraph.errors import UnknownNameError
from trustgraph.model.labels import mentioned, with_labels
from trustgraph.model.query import MAX_TOP
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.service import browser
from trustgraph.service.database.base import Connected
from trustgraph.store import catalog
from trustgraph.store.errors import NetworkChangedError
from trustgraph.store.saved.read import listed
from trustgraph.store.saved.remove import delete


class SavedPathMethods(Connected):
    def paths(self, *, network: str | None = None, limit: int | None = None, offset: int = 0) -> list[SavedPath]:
        """The saved paths and explanations of one network or of all, the latest first."""
        known = self.networks()
        chosen = known if network is None else [catalog.named(known, network)]
        return self._listed(chosen, limit=limit, offset=offset)

    def path(self, path_id: str) -> SavedPath:
        """A saved path, by its id or by as much of the beginning as tells it from the others."""
        prefix = path_id.strip().lower()
        found = self._listed(self.networks(), prefix) if prefix else []
        if len(found) != 1:
            problem = f'{len(found)} saved paths start with "{path_id}"' if found else f'No saved path "{path_id}"'
            raise UnknownNameError(f"{problem}. `trustgraph paths list` shows their ids.")
        return found[0]

    def delete_paths(self, *paths: str | SavedPath) -> list[SavedPath]:
        """Delete saved paths, and return them. If one of the ids is unknown, none is deleted."""
        # This refuses a newer format.
        self.networks()
        found = [self.path(path) if isinstance(path, str) else path for path in paths]
        found = list({path.path_id: path for path in found}.values())
        delete(self._connection, found)
        return found

    def browser_query(self, path_id: str | None = None, *, whole_answer: bool = False) -> str:
        """Cypher that draws a saved path, or the ``whole_answer`` that starts with it.

        By default it draws the latest answer, or, with none saved, lists the networks.
        """
        if path_id is not None:
            return browser.query_for("saved_answer" if whole_answer else "saved_path", path_id=path_id)
        # The paths of one answer are listed together.
        paths = self.paths(limit=MAX_TOP + 1)
        if not paths:
            return browser.query_for("networks")
        answer_id = paths[0].answer_id
        has_more = any(path.answer_id == answer_id and path.path_id != answer_id for path in paths)
        return self.browser_query(answer_id, whole_answer=has_more)

    def browser_link(self, path_id: str | None = None, *, whole_answer: bool = False) -> str:
        """A link that opens Neo4j Browser with `browser_query` filled in."""
        query = self.browser_query(path_id, whole_answer=whole_answer)
        return browser.link(self._browser, self.choice.server, query)

    def _listed(
        self, networks: list[NetworkInfo], prefix: str = "", *, limit: int | None = None, offset: int = 0
    ) -> list[SavedPath]:
        """With today's labels. A stale result has none, since its names may now be other people's."""
        found = listed(self._connection, [info.network for info in networks], prefix, limit=limit, offset=offset)
        for info in networks:
            places = [at for at, path in enumerate(found) if path.network == info.network and not path.stale]
            if info.labelled and places:
                with suppress(NetworkChangedError):
                    known = self._labels(info, mentioned([found[at] for at in places]))
                    for at in places:
                        found[at] = with_labels(found[at], known)
        return found

    @cached_property
    def _browser(self) -> str:
        return browser.address(self._connection, self.choice.private)
