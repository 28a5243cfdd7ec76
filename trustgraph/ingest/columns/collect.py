"""From tables of links and participants to one statement for each pair. Nothing is derived here."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trustgraph.errors import InputError
from trustgraph.ingest.columns.labels import name_by_id, read_aliases, read_labels
from trustgraph.ingest.columns.merge import Merged, merge_by_topic
from trustgraph.ingest.columns.names import name_warnings, split_lists
from trustgraph.ingest.columns.participants import NOBODY, People, read_people
from trustgraph.ingest.columns.ratings import join
from trustgraph.ingest.columns.statements import Interpretation, read_statements
from trustgraph.ingest.columns.times import read_times, select, time_notes
from trustgraph.ingest.columns.topics import Roles, read_topics, roles_beside_links
from trustgraph.ingest.table import Table, text_cells
from trustgraph.model.derivations import SIGNATURES
from trustgraph.model.network import GENERAL, Floats, Indices, Mask, Provenance, packed
from trustgraph.model.times import day

_SAMPLE = 5
_WHOLE_FLOAT = r"^(-?(?:0|[1-9]\d*))[.,]0+$"
_UNSEEN = re.compile(r"[\u00ad\u200b\u2060]|(?<=\d)[.,]0+$|\.+$|^# *")


class TopicStatements(NamedTuple):
    by_kind: list[pd.DataFrame]
    roles: dict[str, float]


@dataclass
class Statements:
    names: list[str]
    """Sorted."""
    by_kind: list[pd.DataFrame]
    """A table for each kind, or one for both. They are sorted by their ``pair`` column; see `Links.pairs`."""
    role: Floats
    """NaN where there is none."""
    titled: Mask
    """Whose role came from a job title."""
    provenance: Provenance
    """Of its ``attributes``, only what the values' origin adds."""
    reading: dict[str, str]
    sample: list[tuple[str, str]]
    """The ends of the first few rows."""
    labels: dict[str, str]
    topics: dict[str, TopicStatements]
    """``by_kind`` and ``role`` are the general ones."""
    aliases: dict[str, list[str]] = field(default_factory=dict)
    no_append: str = ""
    """See `Table.no_append`."""

    def by_topic(self) -> dict[str, TopicStatements]:
        roles = {self.names[node]: self.role.item(node) for node in np.flatnonzero(~np.isnan(self.role))}
        return {GENERAL: TopicStatements(self.by_kind, roles)} | self.topics


def collect(links: Table, listed: Table | None, how: Interpretation, ratings: Table | None = None) -> Statements:
    links = split_lists(links, how.split)
    origins, joined = None, None if ratings is None else join(links, ratings, how)
    if joined and ratings is not None:
        links, origins, how = joined.table, how.origins(ratings), replace(how, at=None, undirected=False)
    role_at = {
        end: links.numbers(f"{end}_role", 0, 1) for end in ("source", "target") if f"{end}_role" in links.columns
    }
    # An export lists a participant who has no link on a row with no target.
    alone = np.zeros(len(links), np.bool_)
    if "source" in role_at and not isinstance(links.columns["target"], np.ndarray):
        alone = np.array(pc.equal(links.columns["target"], "")) & ~np.isnan(role_at["source"])
    rows = joined.rows if joined else read_statements(links, how, excused=alone)
    topics = read_topics(links)
    (source, target), spellings = links.names("source", "target", optional=alone)
    spellings = _without_point(links, spellings, source, target)
    own_list = listed is None
    listed = links.people if own_list else listed
    if listed:
        name_by_id(listed, spellings)
    people = read_people(listed, how.titles, topics.names) if listed else NOBODY

    # If every row is bad, that is the error, and not that none has a time.
    links.bad_notes()
    times = read_times(links)
    later, undated = select(links, times, ~links.bad & ~alone, how.at)
    left_out = later | undated
    no_contact = _no_contact(rows) & ~links.bad & ~left_out
    linking = ~links.bad & ~alone & ~left_out
    if later.any() and not linking.any():
        earliest = day(times.seconds[later].min())
        raise InputError(f"{links.origin} has no links up to the date of --at. Its earliest is from {earliest}.")
    if own_list and left_out.any():
        people = _without_newcomers(people, spellings.take(np.union1d(source[left_out], target[left_out])))
    role_at = {end: np.where(left_out, np.nan, values) for end, values in role_at.items()}
    names, number, listed_at, unlinked = _number(links, spellings, source, target, linking, alone, people)
    source, target = number[source], number[target]
    ends = {"source": source, "target": target}
    general_at = {end: np.where(topics.of_row == 0, values, np.nan) for end, values in role_at.items()}
    role, titled = _roles(links, general_at, ends, names, people, listed_at)
    helpful = _unless_given(joined.roles, names, role) if joined else {}
    roles = [
        helpful,
        roles_beside_links(links, topics, role_at, ends, names),
        people.topic_roles,
    ]
    if helpful:
        role = np.where(np.isnan(role), [helpful[GENERAL].get(name, np.nan) for name in names], role)
    notes = links.notes + links.bad_notes() + people.notes
    # A name that has only a loop has no number, and so both ends are -1.
    kept = linking & ~links.bad & (source != target) & ~no_contact
    if not kept.any():
        raise InputError(f"{links.origin} has no links between two different participants.")

    rows["pair"] = packed(source, target)
    if "time" in links.columns:
        rows["time"] = times.seconds
    undirected = how.undirected or links.undirected
    cells = None if links.last_row_wins else links.columns.get("time")
    merged = merge_by_topic(rows, kept, undirected, cells, topics)
    skipped = {
        "later": int(later.sum()),
        "undated": int(undated.sum()),
        "self_loop": int((linking & ~links.bad & ~kept & ~no_contact).sum()),
        "zero_count": int(no_contact.sum()),
        "repeated_pair": sum(each.repeats for each in merged.values()),
        "participant_without_links": unlinked,
        **links.skipped,
    }
    skipped["bad_row"] = links.skipped["bad_row"] + int(links.bad.sum()) + people.bad
    notes += list(dict.fromkeys(note for each in merged.values() for note in each.notes))
    notes += time_notes(links, times, kept)
    if not (own_list and SIGNATURES in links.methods):
        notes += _strangers(names, source[kept], target[kept], listed_at) + _lookalikes(names)
    notes += name_warnings(spellings)
    provenance = Provenance(
        links.origin, "", origins or how.origins(links), {why: count for why, count in skipped.items() if count}, notes
    )
    direction = (
        "each link goes both ways"
        if np.all(undirected)
        else "some links go both ways"
        if np.any(undirected)
        else "as listed"
    )
    sample = [(names[source[row]], names[target[row]]) for row in kept.nonzero()[0][:_SAMPLE]]
    labels, reading = read_labels(links, listed, names), links.reading | {"direction": direction}
    if labels:
        reading["labels"] = f"{len(labels):,} of {len(names):,} participants have one"
    in_topics = _in_topics(merged, roles, names)
    by_kind, aliases = merged[GENERAL].by_kind, read_aliases(links, labels)
    return Statements(
        names, by_kind, role, titled, provenance, reading, sample, labels, in_topics, aliases, links.no_append
    )


def _in_topics(merged: dict[str, Merged], roles: list[Roles], names: list[str]) -> dict[str, TopicStatements]:
    """The topics that have a link or a role. Of the ``roles``, the later outrank the earlier."""
    found, no_links = {}, [merged[GENERAL].by_kind[0].iloc[:0]]
    topics = sorted({*merged, *chain(*roles)} - {GENERAL})
    everyone = set(names if topics else ())
    for topic in topics:
        given = {name: role for each in roles for name, role in each.get(topic, {}).items() if name in everyone}
        by_kind = merged[topic].by_kind if topic in merged else no_links
        if given or any(map(len, by_kind)):
            found[topic] = TopicStatements(by_kind, given)
    return found


def _unless_given(roles: Roles, names: list[str], general: Floats) -> Roles:
    given = {names[node] for node in np.flatnonzero(~np.isnan(general))}
    return {topic: {name: role for name, role in own.items() if name not in given} for topic, own in roles.items()}


def _no_contact(rows: pd.DataFrame) -> Mask:
    """The rows with a count of 0 that say nothing else. Their two ends are participants all the same."""
    if "count" not in rows:
        return np.zeros(len(rows), np.bool_)
    others = rows[[name for name in rows if name not in ("kind", "count", "intimacy")]]
    return np.asarray((rows["count"] == 0) & others.isna().all(axis="columns"))


def _without_point(links: Table, spellings: Any, source: Indices, target: Indices) -> Any:
    """Where one column is all like 1.0 and the other all like 1, a program has turned ids into floats."""
    floats = np.array(pc.match_substring_regex(spellings, _WHOLE_FLOAT))
    if not floats.any():
        return spellings
    whole, good = np.array(pc.match_substring_regex(spellings, r"^-?\d+$")), ~links.bad
    for column, one, other in (("source", source, target), ("target", target, source)):
        if floats[one[good]].all() and whole[other[good]].all():
            links.notes.append(f'Every {column} ends in .0, as a spreadsheet writes numbers; "1.0" was read as "1".')
            return pc.replace_substring_regex(spellings, _WHOLE_FLOAT, r"\1")
    return spellings


def _without_newcomers(people: People, left_out: Any) -> People:
    """A graph file lists all its nodes. Those in a row that ``--at`` left out stay only if they have another link."""
    named = np.array(pc.is_in(text_cells(people.names), left_out), np.bool_)
    return people._replace(stay=people.stay & ~named)


def _number(
    links: Table, spellings: Any, source: Indices, target: Indices, linking: Mask, alone: Mask, people: People
) -> tuple[list[str], Indices, Indices, int]:
    """The sorted names of all who are listed or linked to another; the numbers of ``spellings`` and of the ``people``,
    or -1; and how many names are left out."""
    everyone = pa.concat_arrays([spellings, text_cells(people.names), text_cells(links.declared)])
    # UTF-8 sorts as Python's strings do.
    place = np.array(pc.rank(everyone, tiebreaker="dense"), np.int32) - 1
    listed = place[len(spellings) :][: len(people.names)]
    tail, head = place[source], place[target]
    seen, kept = np.zeros((2, place.max(initial=0) + 1), np.bool_)
    seen[tail[linking]] = seen[place[len(spellings) + len(listed) :]] = True
    joining = linking & (tail != head)
    kept[tail[joining]] = kept[head[joining]] = kept[tail[alone & ~links.bad]] = True
    kept[listed] |= people.stay
    number = np.where(kept, kept.cumsum() - 1, -1).astype(np.int32)
    first = np.zeros(len(kept), np.intp)
    first[place] = np.arange(len(place))
    return everyone.take(first[kept]).to_pylist(), number[place], number[listed], int((seen & ~kept).sum())


def _roles(
    links: Table,
    role_at: dict[str, Floats],
    ends: dict[str, Indices],
    names: list[str],
    people: People,
    listed_at: Indices,
) -> tuple[Floats, Mask]:
    """A list of participants outranks the links' own columns."""
    # The last place is for those with no number.
    role, titled = np.full(len(names) + 1, np.nan), np.zeros(len(names) + 1, np.bool_)
    given = {end: ~np.isnan(values) & ~links.bad & (ends[end] >= 0) for end, values in role_at.items()}
    for end in reversed(role_at):
        role[ends[end][given[end]][::-1]] = role_at[end][given[end]][::-1]
    for end, values in role_at.items():
        links.refuse(
            given[end] & (values != role[ends[end]]),
            lambda row, at=ends[end], own=values: (  # type: ignore[misc]
                f'"{names[at[row]]}" has the role {own[row]:g} here, and {role[at[row]]:g} on another row.'
            ),
        )
    known = ~np.isnan(people.role)
    role[listed_at[known]], titled[listed_at[known]] = people.role[known], people.titled[known]
    return role[:-1], titled[:-1]


def _strangers(names: list[str], source: Indices, target: Indices, listed_at: Indices) -> list[str]:
    """A listed participant with no link is kept, but may well be a misspelling."""
    if not len(listed_at):
        return []
    linked = np.zeros(len(names), np.bool_)
    linked[source] = linked[target] = True
    alone = [names[each] for each in sorted(set(listed_at[(listed_at >= 0) & ~linked[listed_at]].tolist()))]
    return [f"Listed as participants, but in no link: {_some(alone, 5, ', ', ' ')}."] if alone else []


def _lookalikes(names: list[str]) -> list[str]:
    """Names are taken as written, but two that differ only in case, width, a full stop or a ".0" may be one person."""
    plain = {name for name in names if not name.isdigit()}
    first = {name: name for name in names if name not in plain} if plain else {}
    pairs = [
        f'"{earlier}" and "{name}"'
        for name in (names if plain else ())
        if name in plain
        if (earlier := first.setdefault(_UNSEEN.sub("", unicodedata.normalize("NFKC", name).casefold()), name)) != name
    ]
    return [f"Names that look alike, but were kept apart: {_some(pairs, 3, '; ', '; ')}."] if pairs else []


def _some(items: Sequence[str], most: int, separator: str, last: str) -> str:
    return separator.join(items[:most]) + (f"{last}and {len(items) - most:,} more" if len(items) > most else "")
