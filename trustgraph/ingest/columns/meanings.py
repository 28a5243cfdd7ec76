"""Which column means what."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

from trustgraph.errors import InputError
from trustgraph.ingest.table import Table
from trustgraph.model.reading import Columns

EVIDENCE = ("trust", "rating", "level", "positive", "negative", "count", "belief", "disbelief", "uncertainty")


@dataclass(frozen=True)
class Schema:
    """The columns that one kind of table may have."""

    required: tuple[str, ...]
    optional: tuple[str, ...]
    synonyms: Mapping[str, tuple[str, ...]]
    chosen: Mapping[str, str] = field(default_factory=dict)
    """What the user said: for a meaning, a column's heading or its number, from 1."""

    IGNORED: ClassVar[str] = "-"
    """In place of a heading: no column has this meaning."""

    @property
    def meanings(self) -> tuple[str, ...]:
        return self.required + self.optional

    def choosing(self, chosen: Mapping[str, str]) -> "Schema":
        return replace(self, chosen={key: value for key, value in chosen.items() if key in self.meanings})

    def is_header(self, cells: Sequence[str]) -> bool:
        headings = {_plain(cell) for cell in cells}
        return all(headings.intersection(self._headings_for(meaning)) for meaning in self.required)

    def knows_any(self, cells: Sequence[str]) -> bool:
        return not {_plain(cell) for cell in cells}.isdisjoint(
            {*self.required, *EVIDENCE[:3], "role", "weight", "score"}
        )

    def numbered(self) -> dict[str, int] | None:
        """The columns' positions, if the user gave them all by number, so that no header is needed."""
        chosen = {meaning: place for meaning, place in self.chosen.items() if place != self.IGNORED}
        if chosen.keys() >= set(self.required) and all(map(_is_position, chosen.values())):
            return {meaning: int(number) - 1 for meaning, number in chosen.items()}
        return None

    def describe(self, table: Table, header: Sequence[str], places: Mapping[str, int]) -> None:
        """Say which column is which. Extra ones do no harm, but a misspelt heading must not go unseen."""
        in_order = sorted(places, key=places.__getitem__)
        table.headings = {meaning: header[place].strip().removeprefix("column ") for meaning, place in places.items()}
        table.reading["columns"] = "; ".join(f"{meaning}: {header[places[meaning]].strip()}" for meaning in in_order)
        if unused := [
            cell.strip() for place, cell in enumerate(header) if cell.strip() and place not in places.values()
        ]:
            listed = ", ".join(unused)[:300]
            table.notes.append(f"Columns of {table.origin} that were not used: {listed}. --column gives one a meaning.")

    def match(self, cells: Sequence[str], origin: str) -> dict[str, int]:
        """The position of each meaning that the header has."""
        headings = [_plain(cell) for cell in cells]
        found: dict[str, int] = {}
        # Beside from and to, a column source says where the row came from.
        ends = next((each for each in _ENDS if set(each) <= set(headings)), None)
        if ends and "source" in self.synonyms and self.chosen.keys().isdisjoint(self.required):
            return replace(self, chosen={**self.chosen, "source": ends[0], "target": ends[1]}).match(cells, origin)
        meanings = [meaning for meaning in self.meanings if self.chosen.get(meaning) != self.IGNORED]
        for meaning in sorted(meanings, key=lambda meaning: meaning not in self.chosen):
            for heading in self._headings_for(meaning):
                places = [place for place, each in enumerate(headings) if each == heading]
                # "Trust" and "Trust (old)" are told apart by what was asked for, to the letter.
                exact = [
                    at for at in places if cells[at].strip().casefold() == self.chosen.get(meaning, heading).casefold()
                ]
                places = exact or places
                if len(places) > 1 and meaning not in ("time", "label", "id"):
                    raise InputError(f'{origin} has {len(places)} columns called "{heading}". Rename all but one.')
                if places and places[0] not in found.values() and not self._outranked(meaning, heading, headings):
                    found[meaning] = places[0]
                    break
            wanted = self.chosen.get(meaning, "")
            if meaning not in found and _is_position(wanted) and int(wanted) <= len(cells):
                found[meaning] = int(wanted) - 1
            if meaning not in found and (wanted or meaning in self.required):
                raise self.missing(cells, origin, wanted or meaning)
        return found

    def place_of(self, meaning: str, cells: Sequence[str], origin: str) -> int:
        return Schema((meaning,), (), self.synonyms).choosing(self.chosen).match(cells, origin)[meaning]

    def missing(self, cells: Sequence[str], origin: str, name: str | None = None) -> InputError:
        headings = {_plain(cell) for cell in cells}
        absent = next((each for each in self.required if headings.isdisjoint(self._headings_for(each))), "")
        by_name = " ".join(f"--column {meaning}=HEADING" for meaning in self.required)
        by_number = " ".join(f"--column {meaning}={number}" for number, meaning in enumerate(self.required, 1))
        return InputError(
            f'{origin} has no column "{name or self.chosen.get(absent, absent)}"; it begins with: '
            f"{', '.join(cells)[:200]}. Say which is which with {by_name}, or, with no header, {by_number}."
        )

    def _headings_for(self, meaning: str) -> tuple[str, ...]:
        if meaning in self.chosen:
            return (_plain(self.chosen[meaning]),)
        return (_plain(meaning), *self.synonyms.get(meaning, ()))

    def _outranked(self, meaning: str, heading: str, headings: list[str]) -> bool:
        """A vague heading such as "weight" means trust only where no column is clearer."""
        vague = meaning == "trust" and heading != "trust" and meaning not in self.chosen
        return vague and any(self.chosen.get(each, each in headings) not in (False, self.IGNORED) for each in EVIDENCE)


_ENDS = [
    (source + tail, target + tail)
    for tail in ("", "id", "name", "node", "user", "nodeid")
    for source, target in (
        *(("source", "target"), ("from", "to"), ("truster", "trustee"), ("trustor", "trustee"), ("rater", "ratee")),
        *(("src", "dst"), ("reviewer", "reviewee"), ("sender", "recipient"), ("sender", "receiver")),
        *(("follower", "followee"), ("source", "destination"), ("ego", "alter"), ("nominator", "nominee")),
        *(("von", "nach"), ("quelle", "ziel"), ("source", "cible"), ("origen", "destino"), ("origem", "destino")),
    )
] + [("startid", "endid")]
LINKS = Schema(
    ("source", "target"),
    (
        "kind",
        "intimacy",
        "sign",
        *EVIDENCE,
        "time",
        "source_role",
        "target_role",
        "source_label",
        "target_label",
        "topic",
    ),
    {
        "source": tuple(source for source, _ in _ENDS),
        "target": tuple(target for _, target in _ENDS),
        "trust": ("weight", "score", "trustscore", "trustvalue"),
        "intimacy": ("closeness",),
        "time": ("timestamp", "date", "datetime", "createdat"),
    },
)
ITEMS = ("item", "product", "provider", "seller", "service", "business", "shop", "movie", "book")
_RATERS = ("user", "member", "customer", "buyer", "reviewer", "rater", "author")
RATINGS = Schema(
    LINKS.required,
    (*EVIDENCE, "sign", "intimacy", "time", "topic", "helpfulness", "source_label", "target_label"),
    {
        **LINKS.synonyms,
        "source": (*(word + tail for tail in ("id", "", "name") for word in _RATERS), *LINKS.synonyms["source"]),
        "target": (*(word + tail for tail in ("id", "", "name") for word in ITEMS), *LINKS.synonyms["target"]),
        "rating": ("stars",),
        "topic": ("category", "categoryid"),
    },
)
PAIRS = Schema(LINKS.required, (), LINKS.synonyms)
PARTICIPANTS = Schema(
    ("name",),
    ("role", "title", "label", "id", "topic"),
    {
        "name": ("participant", "id", "user", "person"),
        "role": ("expertise",),
        "title": ("jobtitle",),
        "label": ("displayname", "fullname"),
    },
)
CANDIDATES = Schema(
    ("name",),
    (),
    {"name": ("names", "candidate", "candidates", "participant", "target", "seller", "sellers", "sellername", "id")},
)


@dataclass(frozen=True)
class TableRequest:
    """What to look for in a file, and what the user or a recipe has said about it."""

    schema: Schema
    encoding: str | None = None
    positions: Sequence[str] = ()
    """The columns' meanings, in order."""
    sheet: str | None = None
    lenient: bool = False
    scaled: bool = False
    """Whether the ratings' scale was given."""
    naming: str | None = None
    role: str | None = None
    label: str | None = None
    """With the two before: the attributes that hold the name, the role and the label of a graph's node."""
    published: bool = False
    """Whether the ``positions`` are a shipped data set's, whose rows count in the order of the file."""
    form: str | None = None
    """The format that the user named."""
    own_words: bool = False
    """Whether the user said what words stand for."""
    undirected: bool = False

    @property
    def of_links(self) -> bool:
        return "trust" in self.schema.optional

    def with_ends_known(self) -> "TableRequest":
        """For a reader that finds the two names by itself."""
        chosen = {key: value for key, value in self.schema.chosen.items() if key not in self.schema.required}
        return replace(self, schema=self.schema.choosing(chosen))


def chosen_columns(
    column: Columns | None, meanings: Sequence[str] = LINKS.meanings + PARTICIPANTS.meanings
) -> dict[str, str]:
    """``{"trust": "Score"}``, from that or from ``["trust=Score"]``."""
    if not isinstance(column, Mapping):
        entries = [column] if isinstance(column, str) else column or ()
        column = dict(entry.partition("=")[::2] for entry in entries)
    chosen = {meaning.strip().lower(): str(heading).strip() for meaning, heading in column.items()}
    for meaning, heading in chosen.items():
        if (
            meaning not in meanings
            or not heading
            or (heading == Schema.IGNORED and meaning in ("source", "target", "name"))
        ):
            raise InputError(
                f"--column {meaning}={heading} is not understood. Write MEANING=HEADING, as in source=Buyer, where "
                f"MEANING is one of {', '.join(meanings)}."
            )
    return chosen


def _plain(heading: str) -> str:
    """Without case, spacing, and a unit such as "(%)" or a type such as ":float"."""
    if neo4j := re.search(r":(start_|end_|)id\b", heading, re.IGNORECASE):
        return f"{neo4j[1].lower().rstrip('_')}id"
    if heading.strip() == ":LABEL":
        # In Neo4j's files, that is a node's type.
        return heading
    return re.sub(r"[\s_-]+|(?<=.)(\(.*\)|\[.*\]|:[a-z]+)$", "", heading.strip().lstrip("#%:").casefold())


def _is_position(text: str) -> bool:
    return text.isdecimal() and int(text) > 0
