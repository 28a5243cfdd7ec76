"""Join who trusts whom with who rated what. The first gives referrals, and the second functional links to items."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import ITEMS
from trustgraph.ingest.columns.statements import FUNCTIONAL, REFERRAL, Interpretation, read_statements
from trustgraph.ingest.columns.times import read_times, select, time_notes
from trustgraph.ingest.columns.topics import Roles, read_topics
from trustgraph.ingest.table import Table, encoded, text_cells
from trustgraph.model.network import GENERAL, Indices


class Joined(NamedTuple):
    table: Table
    rows: pd.DataFrame
    """As from `read_statements`."""
    roles: Roles
    """From the helpfulness of the ratings."""


def join(links: Table, ratings: Table, how: Interpretation) -> Joined:
    """Each table is checked by itself, so that an error names the right file."""
    # The scale and the levels are the ratings', and hold for the trust only where that cannot do without.
    own = replace(
        how, scale=how.scale if "rating" in links.columns else None, words=how.words if "level" in links.columns else {}
    )
    try:
        trust, trust_rows, trust_kept = _checked(links, replace(own, at=how.at if "time" in links.columns else None))
    except InputError as error:
        if how.scale and not own.scale and "--scale" in error.message:
            option = links.option_for("rating", "trust")
            raise InputError(f"{error.message} Beside --ratings, --scale applies to it only with {option}.") from None
        raise
    with about_ratings():
        rated, rated_rows, rated_kept = _checked(ratings, how, known_topics=trust["topic"].unique().tolist())
    if "kind" not in links.columns:
        trust_rows["kind"] = np.int8(REFERRAL)
    rated_rows["kind"] = np.int8(FUNCTIONAL)

    heading = re.sub(r"[\s_-]*(id|name)$", "", ratings.headings.get("target", "").casefold())
    prefix = f"{heading if heading in ITEMS else 'item'}:"
    rated["target"] = prefix + rated["target"]
    if clash := set(rated["target"]) & {*trust["source"], *trust["target"], *rated["source"]}:
        raise InputError(
            f'"{min(clash)}" is a participant\'s name, and would also be that of an item in {ratings.origin}.'
        )
    if set(rated["source"]).isdisjoint({*trust["source"], *trust["target"]}):
        raise InputError(
            f"Nobody in {links.origin} gives a rating in {ratings.origin}. Check that the two spell their names alike, "
            "and which column holds the rater: --ratings-column source=HEADING."
        )

    both = pd.concat([trust, rated], ignore_index=True)
    columns = {str(name): text_cells(both[name].fillna("")) for name in both if name != "time"}
    table = Table(f"{links.origin} and {ratings.origin}", columns, range(1, len(both) + 1), "row", links.lenient)
    if both["time"].notna().any():
        table.columns["time"] = both["time"].to_numpy()
    table.notes = [*links.notes, *map(_own_option, ratings.notes), f'Items are named like "{rated["target"].iloc[0]}".']
    table.no_append = (
        "Load both files again, with --replace. Or append new ratings alone, as a file with source, target, kind and "
        f"rating, in which the kind is functional and a target is like {rated['target'].iloc[0]}."
    )
    table.reading = links.reading | {"ratings": ratings.reading.get("columns", "")}
    table.skipped, table.people, table.labels = links.skipped + ratings.skipped, links.people, links.labels
    both_ways = np.broadcast_to(how.undirected | links.undirected, len(links))[trust_kept]
    table.undirected = np.concatenate([both_ways, np.zeros(len(rated), np.bool_)])
    roles = {}
    if "helpfulness" in ratings.columns:
        roles = _roles(rated.assign(helpfulness=ratings.numbers("helpfulness", 0, 1)[rated_kept]))
        table.notes.append("A reviewer's expertise comes from the helpfulness of their ratings, unless it is given.")
    return Joined(table, pd.concat([trust_rows, rated_rows], ignore_index=True), roles)


@contextmanager
def about_ratings() -> Iterator[None]:
    """The file of ratings is read like any other, but has an option of its own for its columns."""
    try:
        yield
    except InputError as error:
        raise InputError(_own_option(error.message)) from None


def _own_option(text: str) -> str:
    return text.replace(" --column ", " --ratings-column ")


def _checked(
    table: Table, how: Interpretation, known_topics: list[str] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame, Indices]:
    """Of the rows that are kept: their texts and times, their values, and their places."""
    rows = read_statements(table, how, excused=np.zeros(len(table), np.bool_))
    (source, target), spellings = table.names("source", "target")
    topics, times = read_topics(table, known_topics), read_times(table)
    table.numbers("helpfulness", 0, 1)
    later, undated = select(table, times, ~table.bad, how.at)
    wanted = ~(table.bad | later | undated)
    table.notes += table.bad_notes() + time_notes(table, times, wanted)
    table.skipped.update(bad_row=int(table.bad.sum()), later=int(later.sum()), undated=int(undated.sum()))
    if not wanted.any():
        raise InputError(f"{table.origin} has no rows up to the date of --at.")
    names = np.array(spellings.to_pylist(), object)
    texts = {"source": names[source], "target": names[target], "topic": np.array(topics.names, object)[topics.of_row]}
    for column in table.columns.keys() & {"source_label", "target_label", "source_role", "target_role"}:
        codes, cells = encoded([table.columns[column]])
        texts[column] = np.array(cells.to_pylist(), object)[codes]
    kept = np.flatnonzero(wanted).astype(np.int32)
    return pd.DataFrame(texts | {"time": times.seconds}).iloc[kept], rows.iloc[kept].copy(), kept


def _roles(ratings: pd.DataFrame) -> Roles:
    """The mean helpfulness, drawn towards 0.5 by two imagined ratings. Over all topics, it is the general role."""
    judged = ratings.dropna(subset="helpfulness")
    groups = {str(topic): rows for topic, rows in judged.groupby("topic")} | {GENERAL: judged}
    roles: Roles = {}
    for topic, rows in groups.items():
        helpfulness = rows.groupby("source")["helpfulness"]
        roles[topic] = {str(name): role for name, role in ((helpfulness.sum() + 1) / (helpfulness.count() + 2)).items()}
    return roles
