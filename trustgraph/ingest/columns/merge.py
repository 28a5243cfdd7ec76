"""One statement for each pair and topic: counts add up, and otherwise the latest row wins."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.ingest.columns.statements import BOTH, COUNTS, FUNCTIONAL, REFERRAL
from trustgraph.ingest.columns.topics import Topics
from trustgraph.ingest.derive.structure import reversed_pairs
from trustgraph.ingest.table import Cells, encoded, plain_numbers
from trustgraph.model.network import GENERAL, Floats, Mask

Rows = NDArray[np.intp]


class Merged(NamedTuple):
    by_kind: list[pd.DataFrame]
    repeats: int
    notes: list[str]


def merge_by_topic(
    rows: pd.DataFrame, kept: Mask, undirected: Mask | bool, times: Cells | None, topics: Topics
) -> dict[str, Merged]:
    if topics.names == [GENERAL]:
        return {GENERAL: merge(rows, kept, undirected, times)}
    both_ways = np.broadcast_to(undirected, len(rows))
    return {
        topic: merge(rows.take(own), kept[own], both_ways[own], None if times is None else times.take(own))
        for topic, own in topics.rows().items()
    }


def merge(rows: pd.DataFrame, kept: Mask, undirected: Mask | bool, times: Cells | None) -> Merged:
    """Of the ``kept`` rows. An ``undirected`` one also stands for its reverse, unless a row states that.

    A statement has the ``time`` of the row that won, or the latest of the rows that were added up. The winner is chosen
    from the cells, ``times``, since numbers such as 1, 2, 3 put rows in order without being dates.
    """
    kinds, pairs = rows["kind"].to_numpy(), rows["pair"].to_numpy()
    counts = [name for name in COUNTS if name in rows]
    valued = bool(set(rows) - {*counts, "kind", "pair", "time"})
    by_kind, notes, won = [], list[str](), np.zeros(len(rows), np.bool_)
    for kind in [BOTH] if (kinds[kept] == BOTH).all() else [REFERRAL, FUNCTIONAL]:
        order = (kept & (kinds & kind > 0)).nonzero()[0]
        order = order[pairs[order].argsort()]
        starts = np.diff(pairs[order], prepend=-1).nonzero()[0]
        last = np.maximum.reduceat(order, starts) if len(order) else order
        if times is not None and len(last) < len(order) and valued:
            last, remark = _latest(order, starts, last, times)
            notes += [remark] if remark not in notes else []
        merged = rows.take(last)
        for name in counts if len(last) < len(order) else ():
            values = rows[name].to_numpy()[order]
            given = np.logical_or.reduceat(~np.isnan(values), starts)
            merged[name] = np.where(given, np.add.reduceat(np.nan_to_num(values), starts), np.nan)
        if "time" in rows and len(last) < len(order):
            latest = np.fmax.reduceat(rows["time"].to_numpy()[order], starts)
            summed = merged[counts].notna().any(axis="columns")
            merged["time"] = np.where(summed | (not valued), latest, merged["time"])
        won[last] = True
        by_kind.append(_both_ways(merged, undirected if isinstance(undirected, bool) else undirected[last]))
    return Merged(by_kind, int(kept.sum() - won.sum()), notes)


def _both_ways(merged: pd.DataFrame, undirected: Mask | bool) -> pd.DataFrame:
    if not np.any(undirected):
        return merged
    mirrored = merged.assign(pair=reversed_pairs(merged["pair"].to_numpy()))
    return pd.concat([merged, mirrored[~mirrored["pair"].isin(merged["pair"]) & undirected]]).sort_values("pair")


def _latest(order: Rows, starts: Rows, last: Rows, times: Cells) -> tuple[Rows, str]:
    """Each pair's latest row. ``order`` has the rows pair by pair, and ``last`` each pair's last in the file."""
    sizes = np.diff(starts, append=len(order))
    repeated = order[(sizes > 1).repeat(sizes)]
    pair, ends = np.arange(len(sizes))[sizes > 1].repeat(sizes[sizes > 1]), sizes[sizes > 1].cumsum() - 1
    readings, problem = _moments(times.take(repeated))
    winners = [repeated[np.lexsort((repeated, np.nan_to_num(each, nan=-np.inf), pair))][ends] for each in readings]
    if winners and np.array_equal(winners[0], winners[-1]):
        latest = last.copy()
        latest[sizes > 1] = winners[0]
        return latest, "Of a repeated pair, the row with the latest time won."
    return last, f"Of a repeated pair, the last row won, as {problem}. Write times as 2024-12-31."


def _moments(cells: Cells) -> tuple[list[Floats], str]:
    """Each way to read some times, as numbers; and why there may be none, or two."""
    if (numbers := plain_numbers(cells)) is not None:
        return [numbers], ""
    codes, distinct = encoded([cells])
    texts = pd.Series(distinct.to_pylist(), dtype=object).str.strip()
    if (parsed := pd.to_numeric(texts, errors="coerce")).notna().sum() == (texts != "").sum():
        return [np.asarray(parsed, np.float64)[codes]], ""
    parts = texts.str.extract(r"^(\d\d?)([./-])(\d\d?)\2").dropna()
    day_first, month_first = (
        (parts[0].astype(int) > 12).any() or (parts[1] == ".").any(),
        (parts[2].astype(int) > 12).any(),
    )
    readings: list[Floats] = []
    for way in [True] if day_first else [False] if month_first or parts.empty else [True, False]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            moments = pd.to_datetime(texts, format="mixed", dayfirst=way, utc=True, errors="coerce")
        if len(unread := texts[moments.isna() & (texts != "")]):
            return [], f'the time "{unread.iloc[0][:60]}" is not understood'
        seconds = (moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
        readings.append(np.asarray(seconds, np.float64)[codes])
    return readings, "its dates could have the day or the month first"
