"""Everything that can be asked of a database."""

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar, overload

from trustgraph import progress
from trustgraph.errors import UnknownNameError
from trustgraph.explainers import table as explainers
from trustgraph.metrics import table as metrics
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.edit import Edit
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.names import as_name
from trustgraph.model.network import KINDS, Link, Network
from trustgraph.model.preview import Preview
from trustgraph.model.query import MAX_TOP, Query
from trustgraph.model.ranking import Ranking
from trustgraph.model.records import NetworkInfo, ParticipantInfo, SavedPath
from trustgraph.service import batch, browser, edits, loading, models, questions, saving, servers
from trustgraph.service.supply import Part, Supply
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.table import algorithm_for
from trustgraph.store import catalog, pull, revisions, versions
from trustgraph.store.connection import Connection
from trustgraph.store.saved.read import listed
from trustgraph.store.saved.remove import delete

if TYPE_CHECKING:
    from trustgraph.ingest.candidates import CandidateSource
    from trustgraph.ingest.columns import Columns
    from trustgraph.ingest.files import FilePath
    from trustgraph.ingest.pairs import PairSource
    from trustgraph.service.loading import Loadable

T = TypeVar("T")
Question = TypeVar("Question", Query, Inquiry, AskRequest)

_PAIRS_THAT_CHOOSE = 100


class Database:
    """A connection to Neo4j. Use it in a ``with`` block, or `close` it. Threads may share it."""

    def __init__(self, choice: servers.Choice, supply: Callable[[Connection], Supply] = Supply) -> None:
        self.choice = choice
        self._connection = Connection(choice.server)
        self._supply = supply(self._connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection. The private server keeps running."""
        self._connection.close()

    @overload
    def load(
        self, source: "Loadable | None" = None, *, dry_run: Literal[False] = False, **options: Any
    ) -> NetworkInfo: ...
    @overload
    def load(self, source: "Loadable | None" = None, *, dry_run: Literal[True], **options: Any) -> Preview: ...
    def load(
        self,
        source: "Loadable | None" = None,
        *,
        cypher: str | None = None,
        network: str | None = None,
        replace: bool = False,
        append: bool = False,
        dry_run: bool = False,
        write_id: str | None = None,
        wait: bool = True,
        **options: Any,
    ) -> NetworkInfo | Preview:
        """Load a data set, a file, a network in memory, or a query's rows. ``options`` are as in `trustgraph.read`.

        An append, like the other edits, is made only once for each ``write_id``. Without ``wait``, a large
        network that is replaced is deleted by a process in the background.
        """
        loading.check(
            source, cypher, may_replace=replace, append=append, attributes=options.get("attributes"), write_id=write_id
        )
        if isinstance(source, Network) and not (append or dry_run or options):
            return loading.write(self._connection, source, network, may_replace=replace, wait=wait)
        parsed = loading.parse(self._connection, source, cypher, options, append=append)
        if dry_run:
            return parsed._replace(name=network or parsed.name).preview()
        if append:
            return loading.append(self._connection, parsed, network, write_id)
        return loading.write(self._connection, parsed.network(), network, may_replace=replace, wait=wait)

    def set_link(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        kind: str | None = None,
        write_id: str | None = None,
        **values: Any,
    ) -> Edit:
        """Add a link or change it. ``values``: trust, rating and scale, positive, negative, sign, intimacy, time."""
        return edits.set_link(self._connection, network, [str(source), str(target)], kind, values, write_id)

    def delete_link(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        kind: str | None = None,
        write_id: str | None = None,
    ) -> Edit:
        """Remove a link: of one ``kind``, or of both."""
        return edits.delete_link(self._connection, network, [str(source), str(target)], kind, write_id)

    def export(self, file: "FilePath", *, network: str | None = None) -> Network:
        """Write a network as CSV, Parquet or GraphML, by the file's extension, and return it."""
        from trustgraph.exports import export

        export(whole := self.network(network), file)
        return whole

    def answers(self) -> bool:
        """Whether Neo4j does, within a few seconds."""
        return self._connection.answers()

    def names(self, text: str = "", *, network: str | None = None, limit: int = 10) -> list[str]:
        """The participants whose names hold ``text``, whatever the case and accents; first those that start with it."""
        read = self._connection.read
        return self._about([], network, lambda info, _: read(lambda work: catalog.search(work, info, text, limit)))

    def drop(self, network: str, *, wait: bool = True) -> NetworkInfo:
        """Remove a network and its saved paths, and return what it was. ``wait`` is as in `load`."""
        return loading.drop(self._connection, network, wait=wait)

    def tidy(self) -> list[str]:
        """Delete what replaced, dropped and half-loaded networks have left, and return their names."""
        return versions.tidy(self._connection)

    def networks(self) -> list[NetworkInfo]:
        """The loaded networks, the latest first."""
        return self._connection.read(catalog.networks)

    def network(self, name: str | None = None) -> Network:
        """A whole network in memory; by default the latest."""
        return self._whole(name)[1].network

    @overload
    def info(self, name: None = None, *, network: str | None = None) -> NetworkInfo: ...
    @overload
    def info(self, name: str, *, network: str | None = None) -> ParticipantInfo: ...
    def info(self, name: str | None = None, *, network: str | None = None) -> NetworkInfo | ParticipantInfo:
        """About a network, or about one participant."""
        if name is None:
            return self._about([], network, lambda info, _: info)
        return self._about([name], network, self._participant)

    def ask(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        top: int = AskRequest.top,
        indirect: bool = False,
        avoid: Sequence[str] = (),
        timeout: float = AskRequest.timeout,
    ) -> Assessment:
        """Say whether the source should trust the target, and save the witnesses' paths. See `trustgraph.ask`."""
        request = AskRequest(str(source), str(target), top, indirect, avoid, timeout)

        def ask(info: NetworkInfo, names: list[str]) -> Assessment:
            found = questions.ask(self._supply, info, _spelt(request, names))
            return saving.verdict(self._connection, info, found) if save else found

        return self._about(_names(request), network, ask)

    def query(
        self, source: object, target: object, *, network: str | None = None, save: bool = True, **options: Any
    ) -> Answer:
        """Pull what lies between two participants, solve, and save the path. ``options`` are the fields of `Query`."""
        query = Query.of(source, target, **options)
        algorithm_for(query)

        def answer(info: NetworkInfo, names: list[str]) -> Answer:
            result = questions.answer(self._supply, info, _spelt(query, names))
            return saving.answer(self._connection, info, result) if save and result.paths else result

        return self._about(_names(query), network, answer)

    def compare(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        algo: str | Iterable[str] | None = None,
        **options: Any,
    ) -> Comparison:
        """Pull once, and put the question to every algorithm, or to ``exact`` and those in ``algo``. Saves nothing."""
        queries = comparing.request(source, target, algo, options)

        def compare(info: NetworkInfo, names: list[str]) -> Comparison:
            return questions.compare(self._supply, info, [_spelt(query, names) for query in queries])

        return self._about(_names(queries[0]), network, compare)

    def check(self, *names: object, network: str | None = None, **options: Any) -> Check:
        """Score the path through ``names``, from source to target, and say what it breaks."""
        given, query = checking.request(names, options)

        def check(info: NetworkInfo, spelt: list[str]) -> Check:
            return checking.check(self._connection.read(lambda work: pull.along(work, info, spelt)), spelt, query)

        return self._about(given, network, check)

    def infer(self, source: object, target: object, *, network: str | None = None, **options: Any) -> Inference:
        """Pull the evidence, and score the target by a metric. ``options`` are the fields of `Inquiry`."""
        inquiry = metrics.settled(Inquiry.of(source, target, **options))

        def infer(info: NetworkInfo, names: list[str]) -> Inference:
            return questions.infer(self._supply, info, _spelt(inquiry, names))

        return self._about(_names(inquiry), network, infer)

    def explain(
        self, source: object, target: object, *, network: str | None = None, save: bool = True, **options: Any
    ) -> Explanation:
        """Find a few links that explain a score, and save them. See `trustgraph.explain`."""
        asked = explainers.request(source, target, options)

        def explain(info: NetworkInfo, names: list[str]) -> Explanation:
            found = questions.explain(self._supply, info, replace(asked, inquiry=_spelt(asked.inquiry, names)))
            if save and found.links and found.full_score is not None:
                return saving.explanation(self._connection, info, found)
            return found

        return self._about(_names(asked.inquiry), network, explain)

    def rank(
        self,
        source: object,
        *,
        network: str | None = None,
        among: "CandidateSource | None" = None,
        column: "Columns | None" = None,
        encoding: str | None = None,
        **options: Any,
    ) -> Ranking:
        """Pull the whole network, and say whom the source should trust most. See `trustgraph.rank`."""
        from trustgraph.ingest.candidates import read_candidates

        asked = metrics.rank_request(source, read_candidates(among, column, encoding), options)
        return self._about(
            [asked.by.source, *asked.by.avoid], network, lambda info, _: questions.rank(self._supply, info, asked)
        )

    @overload
    def batch(self, pairs: "PairSource", *, metric: None = None, **options: Any) -> Generator[BatchRow]: ...
    @overload
    def batch(self, pairs: "PairSource", *, metric: Literal["ask"], **options: Any) -> Generator[VerdictRow]: ...
    @overload
    def batch(self, pairs: "PairSource", *, metric: str, **options: Any) -> Generator[ScoreRow]: ...
    def batch(
        self,
        pairs: "PairSource",
        *,
        network: str | None = None,
        save: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        column: "Columns | None" = None,
        encoding: str | None = None,
        within: float | None = None,
        **options: Any,
    ) -> Generator[BatchRow] | Generator[ScoreRow] | Generator[VerdictRow]:
        """Pull the whole network once, and answer many pairs, in order. See `trustgraph.batch`.

        By default the network is the one that holds most of the first pairs' names. The rows end with the last
        pair that was begun ``within`` so many seconds of the first.
        """
        from trustgraph.ingest.pairs import read_pairs

        asked = batch.request(options, workers, scheduler, save=save)
        rows = read_pairs(pairs, column, encoding).rows
        first = list(islice(rows, _PAIRS_THAT_CHOOSE))
        if network is None:
            known, names = catalog.require_any(self.networks()), {as_name(name) for pair in first for name in pair[1:3]}
            held = self._connection.read(lambda work: [len(catalog.find(work, info, list(names))) for info in known])
            network = known[held.index(max(held))].network
        with progress.task(f"Pulling {network}"):
            info, part = self._whole(network)
        models.provide(self._supply, info, part.network, asked)
        begun = batch.begun_within(chain(first, rows), within)
        answered = batch.answer_all(part.network, begun, asked, workers, scheduler, part.revision)
        return saving.rows(self._connection, info, answered) if save else answered

    def paths(self, *, network: str | None = None, limit: int | None = None, offset: int = 0) -> list[SavedPath]:
        """The saved paths and explanations of one network or of all, the latest first."""
        known = self.networks()
        chosen = known if network is None else [catalog.named(known, network)]
        return listed(self._connection, [info.network for info in chosen], limit=limit, offset=offset)

    def path(self, path_id: str) -> SavedPath:
        """A saved path, by its id or by as much of the beginning as tells it from the others."""
        prefix = path_id.strip().lower()
        found = listed(self._connection, [info.network for info in self.networks()], prefix) if prefix else []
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
        return self.browser_query(answer_id, whole_answer=any(p.answer_id == answer_id != p.path_id for p in paths))

    def browser_link(self, path_id: str | None = None, *, whole_answer: bool = False) -> str:
        """A link that opens Neo4j Browser with `browser_query` filled in."""
        query = self.browser_query(path_id, whole_answer=whole_answer)
        return browser.link(self._browser, self.choice.server, query)

    @cached_property
    def _browser(self) -> str:
        return browser.address(self._connection, self.choice.private)

    def _about(self, names: Sequence[str], network: str | None, work: Callable[[NetworkInfo, list[str]], T]) -> T:
        """Do ``work`` on the named network, or else the latest that holds the names, with its spelling of them."""

        return revisions.read(self._connection, catalog.chooser(network, names), work)

    def _whole(self, network: str | None) -> tuple[NetworkInfo, Part]:
        def pull_whole(info: NetworkInfo, _: list[str]) -> tuple[NetworkInfo, Part]:
            part = self._supply.whole(info)
            models.kept_calibration(self._supply, info, part.network)
            return info, part

        return self._about([], network, pull_whole)

    def _participant(self, info: NetworkInfo, names: list[str]) -> ParticipantInfo:
        part = self._connection.read(lambda work: pull.around(work, info, names[0]))
        node, others = part.index(names[0]), range(len(part.names))

        def by_trust(links: list[Link | None]) -> list[Link]:
            return sorted(filter(None, links), key=lambda link: -link.trust)

        given = by_trust([part.link(node, other, kind) for other in others for kind in KINDS])
        received = by_trust([part.link(other, node, kind) for other in others for kind in KINDS])
        return ParticipantInfo(info.network, names[0], part.role.item(node), given, received)


def _names(query: Query | Inquiry | AskRequest) -> list[str]:
    return [query.source, query.target, *query.avoid]


def _spelt(query: Question, names: list[str]) -> Question:
    return replace(query, source=names[0], target=names[1], avoid=names[2:])
