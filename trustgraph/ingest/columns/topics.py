"""The column ``topic``, of links and of participants."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from trustgraph.ingest.table import Table
from trustgraph.model.network import GENERAL, Floats, Indices
from trustgraph.model.topics import MAX_TOPIC_LENGTH, MAX_TOPICS

Roles = dict[str, dict[str, float]]
"""For each topic, the roles by name."""


class Topics(NamedTuple):
    names: list[str]
    """The first is the general one."""
    of_row: Indices

    def rows(self) -> dict[str, Indices]:
        """Of each topic."""
        order = self.of_row.argsort(kind="stable").astype(np.int32)
        ends = np.bincount(self.of_row, minlength=len(self.names)).cumsum()
        return dict(zip(self.names, np.split(order, ends[:-1]), strict=True))


def read_topics(table: Table, known: list[str] | None = None) -> Topics:
    """Letter case makes no difference. A topic is spelt as in ``known``, or else as it first occurs."""
    general = Topics([GENERAL], np.broadcast_to(np.int32(0), len(table)))
    if "topic" not in table.columns:
        return general
    [codes], cells = table.names("topic", optional=np.ones(len(table), np.bool_))
    texts = [" ".join(text.split()) for text in cells.to_pylist()]
    # A column of numbers with gaps is often saved as 1.0, 2.0.
    if all(re.fullmatch(r"(\d+\.0)?", text) for text in texts):
        texts = [text.removesuffix(".0") for text in texts]
    spelt = {topic.casefold(): topic for topic in reversed([*(known or ()), *texts])}
    names = list(dict.fromkeys([GENERAL, *(spelt[text.casefold()] for text in texts)]))
    if len(names) > MAX_TOPICS + 1 or max(map(len, names)) > MAX_TOPIC_LENGTH:
        table.no_append = f"A network can have {MAX_TOPICS:,} topics, each of up to {MAX_TOPIC_LENGTH} characters."
        table.notes.append(
            f"Warning: the column topic of {table.origin} was not used, so rows about different topics count as one. "
            + table.no_append
        )
        return general
    place = {topic.casefold(): number for number, topic in enumerate(names)}
    return Topics(names, np.array([place[text.casefold()] for text in texts], np.int32)[codes])


def roles_beside_links(
    links: Table, topics: Topics, role_at: dict[str, Floats], ends: dict[str, Indices], names: list[str]
) -> Roles:
    """In a row that has a topic, ``source_role`` and ``target_role`` are the roles in that topic."""
    frames = [
        pd.DataFrame({"topic": topics.of_row, "node": ends[end], "role": values})[
            (topics.of_row > 0) & ~np.isnan(values) & ~links.bad & (ends[end] >= 0)
        ]
        for end, values in role_at.items()
    ]
    roles: Roles = {}
    for frame in frames:
        for row, topic, node, role in frame.drop_duplicates().itertuples():
            earlier = roles.setdefault(topics.names[topic], {}).setdefault(names[node], role)
            if earlier != role:
                links.reject(row, f'"{names[node]}" has the role {role:g} here, and {earlier:g} on another row.')
    return roles
