"""What the graph formats share: from nodes and edges with attributes to a table of links."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import EVIDENCE, PARTICIPANTS, TableRequest
from trustgraph.ingest.formats.records import Records, cell_text
from trustgraph.ingest.table import Table, is_number
from trustgraph.model.names import as_name
from trustgraph.model.topics import ROLE_IN

_COLOURS = {"violet": "master", "blue": "journeyer", "green": "apprentice", "gray": "observer", "grey": "observer"}
_NUMBERED = re.compile(r"n?\d+(\.0)?(::n\d+)*")
MAX_DEPTH = 200


def plain_attributes(values: Mapping[Any, Any]) -> dict[str, str]:
    """Those with a single value, as text. Some programs keep them one level down."""
    inner = (values[key] for key in ("data", "attributes", "properties") if isinstance(values.get(key), dict))
    items = [item for each in (*inner, values) for item in each.items()]
    return {str(key): cell_text(value) for key, value in items if not isinstance(value, list | dict)}


def topic_roles(name: str, values: Mapping[Any, Any]) -> list[dict[str, Any]]:
    """From a node's attributes such as ``role:wine``, the rows of a table of participants."""
    own = [(str(key), role) for key, role in values.items() if str(key).startswith(ROLE_IN)]
    return [{"name": name, "topic": key.removeprefix(ROLE_IN), "role": role} for key, role in own]


def arrowheads(source: str | None, target: str | None) -> dict[str, str]:
    """The attribute ``dir``, from the shapes that yEd draws at an edge's two ends."""
    tail, head = (shape not in (None, "none") for shape in (source, target))
    return {"dir": "both" if tail == head else "back" if tail else "forward"}


class Graph:
    def __init__(self, origin: str, unit: str = "line") -> None:
        self.origin, self.edges = origin, Records(origin, unit)
        self.nodes: dict[str, tuple[int, dict[str, str]]] = {}
        self._undirected: list[bool] = []

    def node(self, line: int, identity: str, attributes: dict[str, str]) -> None:
        self.nodes.setdefault(identity, (line, {}))[1].update(attributes)

    def edge(self, line: int, source: str, target: str, attributes: dict[str, str], *, directed: bool) -> None:
        """DOT's attribute ``dir`` says where the arrowheads are, which is what a drawing's author means."""
        arrows = attributes.pop("dir", "forward" if directed else "none")
        source, target = (target, source) if arrows == "back" else (source, target)
        self.edges.add(line, attributes | {"source": source, "target": target})
        self._undirected.append(arrows in ("both", "none"))

    def table(self, form: str, wanted: TableRequest) -> Table:
        if not len(self.edges):
            raise InputError(f"{self.origin} has no links.")
        names, naming = self._names(wanted.naming)
        for end in ("source", "target"):
            self.edges.columns[end] = [names.get(each, each) for each in self.edges.columns[end]]
        notes = self._find_levels(wanted)
        table = self.edges.table(wanted)
        table.notes += notes + (
            [f"Participants are named by their {naming}; --column name=id keeps their ids."] if naming != "id" else []
        )
        table.reading = {"format": form} | table.reading
        table.undirected = np.array(self._undirected)
        table.declared, table.people = set(map(as_name, names.values())), self._people(names, wanted)
        table.labels = self._labels(names, wanted.label)
        return table

    def _labels(self, names: dict[str, str], chosen: str | None) -> dict[str, str]:
        keys = [chosen] if chosen else ["label", "name"]
        if chosen not in (None, "-") and not any(chosen in values for _, values in self.nodes.values()):
            raise InputError(f'No node of {self.origin} has a "{chosen}", so it cannot label them.')
        labels = {}
        for identity, (_, values) in self.nodes.items():
            # In DOT, \N stands for the name, and \n, \l and \r end a line.
            texts = (values[key] for key in keys if values.get(key, "") not in ("", "\\N", names[identity]))
            labels[as_name(names[identity])] = re.sub(r"\\[nlr]", " ", next(texts, ""))
        return labels

    def _names(self, chosen: str | None) -> tuple[dict[str, str], str]:
        """Each node's name, and the attribute that gave it. Ids that merely number the nodes give way to labels."""
        ids = {identity: identity for identity in self.nodes}
        if chosen == "id" or not (chosen or all(map(_NUMBERED.fullmatch, ids))):
            return ids, "id"
        for key in [chosen] if chosen else ["name", "label"]:
            labels = {identity: as_name(values.get(key, "")) for identity, (_, values) in self.nodes.items()}
            if labels and len(set(labels.values()) - {""}) == len(ids):
                return labels, key if labels != ids else "id"
        if chosen:
            raise InputError(f'Not every node of {self.origin} has a "{chosen}" of its own, so it cannot name them.')
        return ids, "id"

    def _find_levels(self, wanted: TableRequest) -> list[str]:
        """Advogato's snapshots write a level as ``level`` or ``value``, and those of its sister sites as a colour."""
        columns, notes = self.edges.columns, []
        stated = {*wanted.schema.match(list(columns), self.origin)} & {*EVIDENCE, "sign"}
        taken = {heading.casefold() for heading in wanted.schema.chosen.values()}
        if "value" in columns and "value" not in taken:
            values = self.edges.values("value")
            if not any(is_number(each) for each in set(values) if each):
                del columns["value"]
                columns["level"] = [
                    level or value for level, value in zip(self.edges.values("level"), values, strict=True)
                ]
            elif not stated:
                columns["weight"] = columns.pop("value")
        elif "color" in columns and (not stated or "color" in taken) and not wanted.own_words:
            levels = [_COLOURS.get((colour or "").casefold()) for colour in self.edges.values("color")]
            # Green beside red is a drawing's own code. Violet is seldom anything but Advogato's.
            if all(levels) or ("master" in levels and 2 * sum(map(bool, levels)) > len(levels)) or "color" in taken:
                known = [level or colour for level, colour in zip(levels, self.edges.values("color"), strict=True)]
                del columns["color"]
                columns["color" if "color" in taken else "level"] = known
                notes.append(
                    "Colours were read as levels: violet Master, blue Journeyer, green Apprentice, gray Observer."
                )
        return notes

    def _people(self, names: dict[str, str], wanted: TableRequest) -> Table | None:
        """The nodes that have a role. One that is no number is some other kind of role."""
        key, people = wanted.role or "role", Records(self.origin)
        for identity, (line, values) in self.nodes.items():
            if role := values.get(key):
                people.add(line, {"name": names[identity], "role": role})
            for row in topic_roles(names[identity], values):
                people.add(line, row)
        if not any(map(is_number, people.values("role"))):
            return None
        return people.table(replace(wanted, schema=PARTICIPANTS))
