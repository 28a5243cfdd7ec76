"""Collect links and participants from the database, and make a `Network` of them."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from trustgraph.chunks import chunks_of
from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model.edit import DEFAULT_ROLE
from trustgraph.model.network import KINDS, Indices, Kind, Network, Way, packed
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog
from trustgraph.store.connection import Row, Transaction
from trustgraph.store.links import Batch, checked_links, floats, refuse_invalid, shared, stored_values, values_of

_FEW_NODES = 500
_NODES_A_STATEMENT = 10_000
_LINKS_A_STATEMENT = 50_000
_MOST_LINKS = 100_000
NO_LIMIT = 10**9

T = TypeVar("T")


class LinkFilter(NamedTuple):
    """What the database need not send of the referral links."""

    min_trust: float = 0.0
    min_intimacy: float = 0.0
    unwanted_sign: int | None = None
    values: tuple[str, ...] = ()
    """If any are named, the others are left out, and get their defaults."""


_ALL = LinkFilter()


class Ends(NamedTuple):
    nodes: Indices
    ratings: Batch
    """The functional links to the target."""
    distrust: list[Row]
    """The source's negative links, unchecked."""


class Subgraph:
    """Numbers nodes as they turn up, since the database's ids have gaps."""

    def __init__(self, transaction: Transaction, info: NetworkInfo, numbers: dict[int, int] | None = None) -> None:
        if info.editing:
            # The pull would be refused at its end.
            catalog.confirm(transaction, info)
        self.transaction, self.info = transaction, info
        self._parameters = {"network": info.network, "version": info.version, **catalog.view_of(info)}
        self._values = stored_values(info)
        self._numbers = dict(numbers or {})
        self._people: dict[int, tuple[Any, Any] | None] = {}
        """The name and role of each node that was looked up; None for one that is not of the network."""

    def __len__(self) -> int:
        return len(self._numbers)

    def number(self, ids: list[int]) -> Indices:
        numbers = self._numbers
        return np.array([numbers.setdefault(each, len(numbers)) for each in ids], np.int32)

    def named(self, names: list[str]) -> Indices:
        return self._found(names, self.transaction.rows("participants_find", names=names, **self._parameters))

    def ends(self, names: list[str], if_present: Sequence[str] = ()) -> Ends:
        """``names`` are the source, the target and any others. One statement reads all, which saves round trips."""
        wanted = [*names, *if_present]
        row = self.transaction.row("pull_ends", names=wanted, link_values=self._values, **self._parameters)
        present = {each["name"] for each in row["found"]}
        nodes = self._found([*names, *filter(present.__contains__, if_present)], row["found"])
        return Ends(nodes, self._batch("to", nodes[1:2].repeat(len(row["far"])), row), row["distrust"])

    def _found(self, names: list[str], rows: list[Row]) -> Indices:
        self._people.update((row["id"], (row["name"], row["role"])) for row in rows)
        found = {row["name"]: row["id"] for row in rows}
        if missing := [name for name in names if name not in found]:
            raise UnknownNameError(f'No participant "{missing[0]}" in {self.info.network}.')
        return self.number([found[name] for name in names])

    def ids(self, nodes: Indices) -> list[int]:
        ids = list(self._numbers)
        return [ids[node] for node in nodes.tolist()]

    def renumber(self, network: Network) -> None:
        """Number the participants of a network that came from here as it does, and forget all others."""
        self._numbers = {each: number for number, each in enumerate(self._ids_of(network))}

    def numbers_of(self, network: Network) -> Indices:
        """Of the participants of a network that came from here."""
        return self.number(self._ids_of(network))

    def _ids_of(self, network: Network) -> list[int]:
        ids = self.ids_by_name()
        return [ids[name] for name in network.names]

    def ids_by_name(self) -> dict[str, int]:
        """Of the participants that were looked up. A name that was set by hand need not be a text in the database."""
        return {str(person[0]): each for each, person in self._people.items() if person}

    def members(self, nodes: Indices) -> Indices:
        """Those that are participants of the network."""
        return self.number(self._look_up(nodes)["id"])

    def links(
        self, kind: Kind, way: Way, nodes: Indices, wanted: LinkFilter = _ALL, among: Indices | None = None
    ) -> Batch:
        """The links from or to ``nodes``; of referrals, only the ``wanted`` ones whose other end is ``among``."""
        conditions = wanted._asdict() | {"among": None if among is None else self.ids(among)}
        conditions["unfiltered"] = wanted._replace(values=()) == _ALL
        conditions["link_values"] = conditions.pop("values") or self._values
        pattern = f"{kind}_{way}"

        def convert(places: Indices, row: Row) -> Batch:
            return self._batch(way, nodes[places], row)

        return Batch.join(
            self.expand(f"pull_{pattern}", pattern, nodes, conditions, convert, large=len(nodes) > _FEW_NODES)
        )

    def referrals_between(self, sources: Indices, targets: Indices) -> Batch:
        """Those from each source to the target at the same place."""
        pairs = np.unique(packed(sources, targets), return_index=True)[1]
        batches = []
        for first in range(0, len(pairs), _LINKS_A_STATEMENT):
            part = pairs[first : first + _LINKS_A_STATEMENT]
            ids = {"ids": self.ids(sources[part]), "targets": self.ids(targets[part])}
            row = self.transaction.row("pull_referral_between", **ids, link_values=self._values, **self._parameters)
            batches.append(self._batch("from", sources[part][np.array(row["near"], np.intp)], row))
        return Batch.join(batches)

    def expand(
        self,
        statement: str,
        pattern: str,
        nodes: Indices,
        parameters: Row,
        convert: Callable[[Indices, Row], T],
        *,
        large: bool = False,
    ) -> list[T]:
        """Run a statement that lists the links of some nodes, and ``convert`` each result.

        That is also given, for each link, the place in ``nodes`` of its near end.

        A parameter that is an array has a value for each node. Neo4j collects a result in its heap. So one that reaches
        its limit is asked for again, in parts, and one that is likely to be ``large`` is asked for in parts at once.
        """
        ids = self.ids(nodes)

        def run(part: slice, limit: int = NO_LIMIT) -> tuple[Indices, Row]:
            own = {
                name: each[part].tolist() if isinstance(each, np.ndarray) else each for name, each in parameters.items()
            }
            row = self.transaction.row(statement, ids=ids[part], limit=limit, **own, **self._parameters)
            return np.array(row["near"], np.int32) + part.start, row

        results, parts = [], []
        for first in range(0, len(ids), _NODES_A_STATEMENT):
            whole = slice(first, first + _NODES_A_STATEMENT)
            if not large:
                near, row = run(whole, _MOST_LINKS)
                if len(near) < _MOST_LINKS:
                    results.append(convert(near, row))
                    continue
            degrees = self.transaction.row("pull_degrees", ids=ids[whole], pattern=pattern)["degrees"]
            parts += [slice(first + part.start, first + part.stop) for part in parts_by_degree(degrees, _MOST_LINKS)]
        if not parts:
            return results
        # Neo4j works on the next part while this thread converts the last. Only one thread uses the transaction.
        pool, context = ThreadPoolExecutor(1), copy_context()
        try:
            return results + [convert(*result) for result in pool.map(lambda part: context.run(run, part), parts)]
        finally:
            pool.shutdown(cancel_futures=True)

    def _batch(self, way: Way, near: Indices, row: Row) -> Batch:
        far, values = self.number(row["far"]), values_of(row)
        if "name" in row:
            self._people.update(zip(row["far"], zip(row["name"], row["role"], strict=True), strict=True))
        return Batch(near, far, values) if way == "from" else Batch(far, near, values)

    def _look_up(self, nodes: Indices) -> Row:
        ids = self.ids(nodes)
        for batch in chunks_of((each for each in ids if each not in self._people), catalog.PARTICIPANTS_A_STATEMENT):
            row = self.transaction.row("participants_by_id", ids=batch, **self._parameters)
            self._people |= dict.fromkeys(batch)
            self._people.update(zip(row["id"], zip(row["name"], row["role"], strict=True), strict=True))
        found = [(each, *person) for each in ids if (person := self._people[each])]
        return {key: [person[place] for person in found] for place, key in enumerate(("id", "name", "role"))}

    def network(self, referral: Batch, functional: Batch, also: Indices, participants: Row | None = None) -> Network:
        """These links, their ends and the nodes ``also``. ``participants`` saves asking for their names."""
        info = self.info
        if participants is None:
            ends = np.concatenate([*referral[:2], *functional[:2], also])
            participants = self._look_up(np.flatnonzero(np.bincount(ends)).astype(np.int32))
        unsorted = [str(name) for name in participants["name"]]
        order = sorted(range(len(unsorted)), key=unsorted.__getitem__)
        names = tuple(unsorted[position] for position in order)
        if len(set(names)) < len(names):
            twice = next(name for name, following in pairwise(names) if name == following)
            raise InputError(f'{info.network} has two participants called "{twice}". Rename or delete one in Neo4j.')
        role = np.nan_to_num(floats(participants["role"])[order], nan=DEFAULT_ROLE)
        refuse_invalid(
            (role < 0) | (role > 1), lambda row: f'the role of "{names[row]}" must be a number in 0..1', info.network
        )

        index = np.full(len(self), -1, np.int32)
        index[self.number(participants["id"])[order]] = np.arange(len(names))
        tables = [
            checked_links(Batch(index[batch.source], index[batch.target], batch.values), kind, names, info.network)
            for kind, batch in zip(
                KINDS, [referral] if referral is functional else [referral, functional], strict=False
            )
        ]
        labels, topics = catalog.labels_in(participants), () if info.topic else tuple(info.topics)
        kinds = shared(tables[0], tables[-1])
        return Network(
            info.network,
            names,
            role,
            *kinds,
            info.provenance,
            labels=labels,
            aliases=dict(participants.get("aliases", ())),
            topics=topics,
            topic=info.topic,
        )


def parts_by_degree(degrees: list[int], links: int | None = None) -> list[slice]:
    """Runs of nodes with about so many ``links``, which fit in one statement."""
    starts = (np.flatnonzero(np.diff(np.cumsum(degrees) // (links or _LINKS_A_STATEMENT))) + 1).tolist()
    return [slice(start, end) for start, end in pairwise([0, *starts, len(degrees)])]
