"""A table of participants: their names, and their roles as given or from a job title."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trustgraph.ingest.columns.topics import Roles, read_topics
from trustgraph.ingest.table import Table
from trustgraph.model.network import GENERAL, Floats, Mask


class People(NamedTuple):
    names: list[str]
    role: Floats
    """NaN where there is none."""
    titled: Mask
    notes: list[str]
    bad: int
    stay: Mask | bool
    """Whether one with no link is kept: for each, or for all."""
    topic_roles: Roles


NOBODY = People([], np.empty(0), np.empty(0, np.bool_), [], 0, False, {})


def read_people(table: Table, titles: Mapping[str, float], known_topics: list[str]) -> People:
    topics = read_topics(table, known_topics)
    [codes], spellings = table.names("name")
    given = table.numbers("role", 0, 1)
    by_title, unknown = np.full(len(table), np.nan), set[str]()

    def role_of(title: str) -> float:
        """The longest known title in it counts: "Vice President, Trading" is no president."""
        known = [each for each in titles if re.search(rf"\b{re.escape(each)}\b", title.partition(",")[0].casefold())]
        unknown.update([] if known or title.casefold() in ("na", "n/a") else [title])
        return titles[max(known, key=len)] if known else np.nan

    if "title" in table.columns:
        by_title = table.convert("title", role_of)
    names, by_topic = spellings.to_pylist(), {topic: dict[str, tuple[float, float]]() for topic in topics.names}
    for row in (~table.bad).nonzero()[0].tolist():
        name, role, roles = names[codes[row]], given.item(row), by_topic[topics.names[topics.of_row[row]]]
        by_topic[GENERAL].setdefault(name, (np.nan, np.nan))
        earlier, title = roles.get(name, (np.nan, np.nan))
        if role != earlier and not np.isnan(role + earlier):
            table.reject(row, f'"{name}" is listed again, with role {role:g} after {earlier:g}.')
        else:
            roles[name] = role if np.isnan(earlier) else earlier, float(np.fmax(title, by_title[row]))
    roles = by_topic.pop(GENERAL)
    in_topics = {
        topic: {
            name: title if np.isnan(role) else role for name, (role, title) in own.items() if role >= 0 or title >= 0
        }
        for topic, own in by_topic.items()
    }
    notes = table.notes + table.bad_notes()
    if unknown:
        notes.append(f"Job titles that give no role: {', '.join(sorted(unknown)[:5])[:300]}. A recipe can list more.")
    stated, from_title = (np.array([both[side] for both in roles.values()], np.float64) for side in (0, 1))
    titled = np.isnan(stated) & ~np.isnan(from_title)
    return People(
        list(roles),
        np.where(titled, from_title, stated),
        titled,
        notes,
        int(table.bad.sum()),
        not table.optional,
        in_topics,
    )
