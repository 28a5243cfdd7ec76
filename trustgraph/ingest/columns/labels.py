"""Display labels, from a graph's nodes, from columns beside the links, and from a table of participants."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from trustgraph.ingest.table import Table, encoded
from trustgraph.model.names import as_label, as_name


def name_by_id(people: Table, spellings: Any) -> None:
    """Of a table that has both an id and a name: if the links use the ids, those are the names, and the names labels.

    ``spellings`` is an Arrow array of the names in the links.
    """
    if "id" not in people.columns:
        return
    used = {key: pc.sum(pc.is_in(encoded([people.columns[key]])[1], spellings)).as_py() or 0 for key in ("id", "name")}
    if used["id"] > used["name"]:
        people.columns.setdefault("label", people.columns["name"])
        people.columns["name"] = people.columns["id"]
        people.notes.append(f"The links use the ids of {people.origin}, so those name the participants.")


def read_labels(links: Table, people: Table | None, names: list[str]) -> dict[str, str]:
    """Of those who are among the ``names``. The table of participants outranks the links' file."""
    found = links.labels | _pairs(links, "target", "target_label") | _pairs(links, "source", "source_label")
    if people:
        found |= _pairs(people, "name", "label")
    tidy = {name: as_label(found[name]) for name in (names if found else ()) if name in found}
    return {name: label for name, label in tidy.items() if label and label != name}


def read_aliases(links: Table, labels: dict[str, str]) -> dict[str, list[str]]:
    tidy = {
        name: {as_label(each) for each in own} - {"", labels[name]}
        for name, own in links.aliases.items()
        if name in labels
    }
    return {name: sorted(own) for name, own in tidy.items() if own}


def _pairs(table: Table, names: str, labels: str) -> dict[str, str]:
    """For each name, the first label that is given."""
    if labels not in table.columns:
        return {}
    (name_at, texts), (label_at, shown) = (encoded([table.columns[column]]) for column in (names, labels))
    rows = np.flatnonzero(np.array(pc.not_equal(shown, ""))[label_at] & ~table.bad)
    rows = rows[np.unique(name_at[rows], return_index=True)[1]]
    spelt = map(as_name, texts.take(name_at[rows]).to_pylist())
    return dict(zip(spelt, shown.take(label_at[rows]).to_pylist(), strict=True))
