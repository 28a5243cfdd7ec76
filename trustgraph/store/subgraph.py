"""Collect links from the database, and check them into a `Network`. They may have been edited by hand."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.chunks import chunks_of
from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model.edit import DEFAULT_ROLE
from trustgraph.model.network import KINDS, LINK_VALUES, Floats, Indices, Kind, Link, Links, Mask, Network, Way, packed
from trustgraph.model.opinion import OPINION_ROUNDING, Opinion, from_trust
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import EARLIEST, LATEST
from trustgraph.store import catalog
from trustgraph.store.connection import Row, Transaction

# For what is added by hand: the intimacy that is derived for two strangers.
_DEFAULT_INTIMACY = 1 / 6
_FEW_NODES = 500
_NODES_A_STATEMENT = 10_000
_LINKS_A_STATEMENT = 50_000
_MOST_LINKS = 100_000
NO_LIMIT = 10**9


class LinkFilter(NamedTuple):
    """The referral links that the database need not send."""

    min_trust: float = 0.0
    min_intimacy: float = 0.0
    unwanted_sign: int | None = None


class Batch(NamedTuple):
    """Links between nodes as a `Subgraph` numbers them."""

    source: Indices
    target: Indices
    values: Floats
    """A row for each of `LINK_VALUES`: NaN where missing, infinite where not a number. Then a row of times."""

    def take(self, rows: Mask | NDArray[np.intp]) -> "Batch":
        return Batch(self.source[rows], self.target[rows], self.values[:, rows])

    @staticmethod
    def of(links: Links) -> "Batch":
        return Batch(links.source, links.target, np.array(links.columns()[2:], np.float64))

    @staticmethod
    def join(batches: Iterable["Batch"]) -> "Batch":
        nothing = Batch(np.empty(0, np.int32), np.empty(0, np.int32), np.empty((len(LINK_VALUES) + 1, 0)))
        return Batch._make(np.concatenate(parts, axis=-1) for parts in zip(nothing, *batches, strict=True))


class Subgraph:
    """Numbers nodes as they turn up, since the database's element ids are long strings."""

    def __init__(self, transaction: Transaction, info: NetworkInfo, numbers: dict[str, int] | None = None) -> None:
        if info.editing:
            # The pull would be refused at its end.
            catalog.confirm(transaction, info)
        self.transaction, self.info = transaction, info
        self._parameters = {"network": info.network, "version": info.version, **dates_of(info)}
        self._numbers = dict(numbers or {})
        self._people: dict[str, tuple[Any, Any] | None] = {}
        """The name and role of each node that was looked up; None for one that is not of the network."""

    def __len__(self) -> int:
        return len(self._numbers)

    def number(self, ids: list[str]) -> Indices:
        numbers = self._numbers
        return np.array([numbers.setdefault(each, len(numbers)) for each in ids], np.int32)

    def named(self, names: list[str]) -> Indices:
        rows = self.transaction.rows("participants_find", names=names, **self._parameters)
        self._people.update((row["id"], (row["name"], row["role"])) for row in rows)
        found = {row["name"]: row["id"] for row in rows}
        if missing := [name for name in names if name not in found]:
            raise UnknownNameError(f'No participant "{missing[0]}" in {self.info.network}.')
        return self.number([found[name] for name in names])

    def ids(self, nodes: Indices) -> list[str]:
        ids = list(self._numbers)
        return [ids[node] for node in nodes.tolist()]

    def renumber(self, network: Network) -> None:
        """Number the participants of a network that came from here as it does, and forget all others."""
        self._numbers = {each: number for number, each in enumerate(self._ids_of(network))}

    def numbers_of(self, network: Network) -> Indices:
        """Of the participants of a network that came from here."""
        return self.number(self._ids_of(network))

    def _ids_of(self, network: Network) -> list[str]:
        by_name = {str(person[0]): each for each, person in self._people.items() if person}
        return [by_name[name] for name in network.names]

    def links(
        self, kind: Kind, way: Way, nodes: Indices, wanted: LinkFilter | None = None, among: Indices | None = None
    ) -> Batch:
        """The links from or to ``nodes``; of referrals, only the ``wanted`` ones whose other end is ``among``."""
        conditions = (wanted or LinkFilter())._asdict() | {"among": None if among is None else self.ids(among)}
        large = among is None and len(nodes) > _FEW_NODES
        rows = self.expand(f"pull_{kind}_{way}", f"{kind}_{way}", nodes, {}, conditions, large=large)
        return Batch.join(self._batch(way, near, row) for near, row in rows)

    def referrals_between(self, sources: Indices, targets: Indices) -> Batch:
        """Those from each source to the target at the same place."""
        pairs = np.unique(packed(sources, targets), return_index=True)[1]
        batches = []
        for first in range(0, len(pairs), _LINKS_A_STATEMENT):
            part = pairs[first : first + _LINKS_A_STATEMENT]
            ids = {"ids": self.ids(sources[part]), "targets": self.ids(targets[part])}
            row = self.transaction.row("pull_referral_between", **ids, **self._parameters)
            batches.append(self._batch("from", sources[part][np.array(row["near"], np.intp)], row))
        return Batch.join(batches)

    def ratings(self, target: Indices) -> Batch:
        """The functional links to a node. Brings the raters' names along, which saves a statement."""
        results = self.expand("pull_ratings", "functional_to", target, {}, {})
        return Batch.join(self._batch("to", near, row) for near, row in results)

    def expand(
        self,
        statement: str,
        pattern: str,
        nodes: Indices,
        per_node: dict[str, Floats],
        shared: Row,
        *,
        large: bool = False,
    ) -> Iterator[tuple[Indices, Row]]:
        """Run a statement that lists the links of some nodes. Yields each result, after its links' near ends.

        Neo4j collects a result in its heap. So one that reaches its limit is asked for again, in parts, and one
        that is likely to be ``large`` is asked for in parts from the start.
        """
        ids = self.ids(nodes)

        def run(part: slice, limit: int) -> tuple[Indices, Row]:
            lists = {name: values[part].tolist() for name, values in per_node.items()}
            row = self.transaction.row(statement, ids=ids[part], limit=limit, **lists, **shared, **self._parameters)
            return nodes[part][np.array(row["near"], np.intp)], row

        for first in range(0, len(ids), _NODES_A_STATEMENT):
            whole = slice(first, first + _NODES_A_STATEMENT)
            if not large:
                near, row = run(whole, _MOST_LINKS)
                if len(near) < _MOST_LINKS:
                    yield near, row
                    continue
            degrees = self.transaction.row("pull_degrees", ids=ids[whole], pattern=pattern)["degrees"]
            for part in parts_by_degree(degrees):
                yield run(slice(first + part.start, first + part.stop), NO_LIMIT)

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
            participants = self._look_up(np.unique(np.concatenate([*referral[:2], *functional[:2], also])))
        unsorted = [str(name) for name in participants["name"]]
        order = sorted(range(len(unsorted)), key=unsorted.__getitem__)
        names = tuple(unsorted[position] for position in order)
        if len(set(names)) < len(names):
            twice = next(name for name, following in pairwise(names) if name == following)
            raise InputError(f'{info.network} has two participants called "{twice}". Rename or delete one in Neo4j.')
        role = np.nan_to_num(floats(participants["role"])[order], nan=DEFAULT_ROLE)
        _refuse(
            (role < 0) | (role > 1), lambda row: f'the role of "{names[row]}" must be a number in 0..1', info.network
        )

        index = np.full(len(self), -1, np.int32)
        index[self.number(participants["id"])[order]] = np.arange(len(names))
        tables = [
            _checked(Batch(index[batch.source], index[batch.target], batch.values), kind, names, info.network)
            for kind, batch in zip(
                KINDS, [referral] if referral is functional else [referral, functional], strict=False
            )
        ]
        columns = zip(*(table.columns() for table in (tables[0], tables[-1])), strict=True)
        alike = all(np.array_equal(one, other, equal_nan=True) for one, other in columns)
        return Network(info.network, names, role, tables[0], tables[0 if alike else 1], info.provenance)


def dates_of(info: NetworkInfo) -> Row:
    """The parameters that say which times to send."""
    return {"dated": info.latest_time is not None, "earliest": EARLIEST, "latest": LATEST}


def values_of(row: Row) -> Floats:
    """A `Batch`'s, from a statement's lists."""
    time = floats(row["time"]) if row["time"] else np.full(len(row["far"]), np.nan)
    return np.array([*(floats(row[name]) for name in LINK_VALUES), time])


def parts_by_degree(degrees: list[int]) -> list[slice]:
    """Runs of nodes whose links fit in one statement."""
    starts = (np.flatnonzero(np.diff(np.cumsum(degrees) // _LINKS_A_STATEMENT)) + 1).tolist()
    return [slice(start, end) for start, end in pairwise([0, *starts, len(degrees)])]


def valid_link(source: str, target: str, kind: Kind, properties: Row, *, dated: bool) -> Link | None:
    """One link, completed as in a pull; None if its values are impossible. ``dated``: the network has times."""
    values = [properties.get(name, np.nan) for name in LINK_VALUES]
    if not (
        all(type(value) in (float, int) and 0 <= value <= 1 for value in [*values[:2], *values[3:]])
        and values[2] in (1, -1)
    ):
        ends = np.arange(2, dtype=np.int32)
        try:
            batch = Batch(ends[:1], ends[1:], floats([*values, np.nan])[:, None])
            checked = _checked(batch, kind, (source, target), "")
        except InputError:
            return None
        values = [column.item() for column in checked[2:]]
    given = properties.get("time", np.nan)
    time = float(given) if dated and type(given) in (float, int) and EARLIEST <= given < LATEST else None
    return Link(source, target, kind, values[0], values[1], int(values[2]), Opinion(*values[3:]), time)


def floats(values: list[Any]) -> Floats:
    """Whatever is not a number becomes infinite, and so out of range."""
    if not set(map(type, values)) <= {float, int}:
        values = [value if type(value) in (float, int) else np.inf for value in values]
    return np.array(values, np.float64)


def _checked(batch: Batch, kind: Kind, names: tuple[str, ...], network: str) -> Links:
    """Sorted links with all their values. One that was added by hand needs only ``trust``."""
    ours = np.flatnonzero((batch.source >= 0) & (batch.target >= 0) & (batch.source != batch.target))
    pairs = packed(batch.source, batch.target)[ours]
    order = np.argsort(pairs)
    source, target, values = batch.take(ours[order])
    values, time = values[:-1], values[-1]
    trust, intimacy, sign, opinion = values[0], values[1], values[2], values[3:]

    def refuse(bad: Mask, problem: str) -> None:
        _refuse(
            bad,
            lambda row: f'the {kind.upper()} link from "{names[source[row]]}" to "{names[target[row]]}" {problem}',
            network,
        )

    refuse(~((trust >= 0) & (trust <= 1)), "needs a trust that is a number in 0..1")
    refuse((intimacy < 0) | (intimacy > 1), "has an intimacy that is not a number in 0..1")
    refuse(~np.isnan(sign) & (abs(sign) != 1), "has a sign that is neither 1 nor -1")
    intimacy[np.isnan(intimacy)], sign[np.isnan(sign)] = _DEFAULT_INTIMACY, 1
    missing = np.isnan(opinion).all(axis=0)
    opinion[:, missing] = from_trust(trust[missing])
    sound = ((opinion >= 0) & (opinion <= 1)).all(axis=0) & (abs(opinion.sum(axis=0) - 1) < OPINION_ROUNDING)
    refuse(~sound, "needs a belief, disbelief and uncertainty that sum to 1, or none of the three")

    # The searches from the two ends can both bring the same link.
    repeated = np.diff(pairs[order], prepend=-1) == 0
    refuse(repeated & (np.roll(values, 1, axis=1) != values).any(axis=0), "is there twice, with different values")
    links = Links(source, target, trust, intimacy, sign.astype(np.int8), *opinion, time).take(~repeated)
    return links._replace(time=np.fmax.reduceat(time, np.flatnonzero(~repeated))) if repeated.any() else links


def _refuse(bad: Mask, problem: Callable[[int], str], network: str) -> None:
    if bad.any():
        raise InputError(f"In {network}, {problem(int(bad.argmax()))}. Correct it in Neo4j, or with `trustgraph link`.")
