"""Links as they come from the database, and their checks. They may have been edited by hand."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.model.network import LINK_VALUES, Floats, Indices, Kind, Link, Links, Mask, packed
from trustgraph.model.opinion import OPINION_ROUNDING, Opinion, from_trust
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import EARLIEST, LATEST
from trustgraph.store.connection import Row

# For what is added by hand: the intimacy that is derived for two strangers.
_DEFAULT_INTIMACY = 1 / 6
_ALL_VALUES = (*LINK_VALUES, "time")


class Batch(NamedTuple):
    """Links between nodes as a `Subgraph` numbers them."""

    source: Indices
    target: Indices
    values: Floats
    """A row for each of `LINK_VALUES`: NaN where missing, infinite where not a number. Then a row of times."""

    def take(self, rows: Mask | NDArray[np.intp]) -> "Batch":
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.intp, copy=False)
        return Batch(self.source[rows], self.target[rows], self.values.take(rows, axis=1))

    @staticmethod
    def of(links: Links) -> "Batch":
        return Batch(links.source, links.target, np.array(links.columns()[2:], np.float64))

    @staticmethod
    def join(batches: Iterable["Batch"]) -> "Batch":
        nothing = Batch(np.empty(0, np.int32), np.empty(0, np.int32), np.empty((len(_ALL_VALUES), 0)))
        return Batch._make(np.concatenate(parts, axis=-1) for parts in zip(nothing, *batches, strict=True))


def values_of(row: Row) -> Floats:
    """A `Batch`'s, from a statement's lists. Those that it did not return count as missing."""
    values = np.full((len(_ALL_VALUES), len(row["far"])), np.nan)
    for place, name in enumerate(_ALL_VALUES):
        if row.get(name):
            values[place] = floats(row[name])
    return values


def stored_values(info: NetworkInfo) -> tuple[str, ...]:
    """The names of all the values that a network's links have."""
    return LINK_VALUES if info.latest_time is None else _ALL_VALUES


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
            checked = checked_links(batch, kind, (source, target), "")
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
    return np.fromiter(values, np.float64, len(values))


def checked_links(batch: Batch, kind: Kind, names: tuple[str, ...], network: str) -> Links:
    """Sorted links with all their values. One that was added by hand needs only ``trust``."""
    ours = np.flatnonzero((batch.source >= 0) & (batch.target >= 0) & (batch.source != batch.target))
    pairs = packed(batch.source, batch.target)[ours]
    order = np.argsort(pairs)
    source, target, values = batch.take(ours[order])
    values, time = values[:-1], values[-1]
    trust, intimacy, sign, opinion = values[0], values[1], values[2], values[3:]

    def refuse(bad: Mask, problem: str) -> None:
        refuse_invalid(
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

    links = Links(source, target, trust, intimacy, sign.astype(np.int8), *opinion, time)
    # The searches from the two ends can both bring the same link.
    repeated = np.diff(pairs[order], prepend=-1) == 0
    if not repeated.any():
        return links
    refuse(repeated & (np.roll(values, 1, axis=1) != values).any(axis=0), "is there twice, with different values")
    return links.take(~repeated)._replace(time=np.fmax.reduceat(time, np.flatnonzero(~repeated)))


def shared(referral: Links, functional: Links) -> tuple[Links, Links]:
    """One table for both kinds, if they are equal."""
    columns = zip(referral.columns(), functional.columns(), strict=True)
    equal = referral is functional or all(np.array_equal(*each, equal_nan=True) for each in columns)
    return referral, referral if equal else functional


def refuse_invalid(bad: Mask, problem: Callable[[int], str], network: str) -> None:
    if bad.any():
        raise InputError(f"In {network}, {problem(int(bad.argmax()))}. Correct it in Neo4j, or with `trustgraph link`.")
