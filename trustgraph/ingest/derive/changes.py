"""Statements about a network that is there already: what each link becomes. See docs/editing.md."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.collect import Statements, TopicStatements
from trustgraph.ingest.columns.statements import COUNTS, MAX_COUNT, OPINION, parse_scale
from trustgraph.ingest.columns.times import moment
from trustgraph.ingest.derive.attributes import Derivation
from trustgraph.ingest.derive.structure import intimacy_from
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.options import Options
from trustgraph.ingest.read import parse_records
from trustgraph.model import derivations, times
from trustgraph.model.edit import kinds_named
from trustgraph.model.names import MAX_NAME_LENGTH, as_name
from trustgraph.model.network import KINDS, Floats, Indices, Kind, Link
from trustgraph.model.opinion import EVIDENCE_OF_A_RATING, Opinion, to_evidence
from trustgraph.model.options import number, without_none

Key = tuple[str, str, Kind]
Neighbours = Callable[[Iterable[str]], dict[str, set[str]]]

_EVIDENCE = ("trust", "sign", *COUNTS, *OPINION)
_RANGES = {"trust": (0, 1), "intimacy": (0, 1), "positive": (0, MAX_COUNT), "negative": (0, MAX_COUNT), "sign": (-1, 1)}


def one_statement(source: str, target: str, kind: str | None, values: dict[str, Any]) -> Statements:
    """Check the values of ``link set``, in which None stands for one that is not given."""
    values = without_none(values)
    scale = values.pop("scale", None)
    if unknown := values.keys() - {*_RANGES, "rating", "time"}:
        raise InputError(f"A link has no value {min(unknown)}. It has rating, {', '.join(_RANGES)}, time.")
    if not values:
        raise InputError("Give the link a value, such as --trust 0.8.")
    if ("rating" in values) != bool(scale):
        raise InputError("--rating and --scale go together, as in --rating 4 --scale 1..5.")
    if values.keys() >= {"rating", "trust"}:
        raise InputError("Give --trust or --rating, not both.")
    if values.get("sign", 1) not in (1, -1):
        raise InputError("--sign must be 1 or -1.")
    if as_name(source) == as_name(target) or not all(
        0 < len(as_name(name)) <= MAX_NAME_LENGTH for name in (source, target)
    ):
        raise InputError(f"A link joins two different names, each of 1 to {MAX_NAME_LENGTH:,} characters.")
    ranges = _RANGES | ({"rating": parse_scale(scale)} if scale else {})
    time = moment("time", values.pop("time")) if "time" in values else np.nan
    record = {name: number(name, value, *ranges[name]) for name, value in values.items()}
    records = Records("The link", "row")
    records.add(1, {"source": source, "target": target, "kind": kind if len(kinds_named(kind)) == 1 else "", **record})
    statements = parse_records(records, "", Options.of(scale=scale)).statements
    statements.by_kind = [table.assign(time=time) for table in statements.by_kind]
    return statements


class Changes:
    """Those of one topic."""

    def __init__(self, names: list[str], statements: TopicStatements) -> None:
        tables = statements.by_kind[0], statements.by_kind[-1]
        self.names, self._rows = names, pd.concat(tables, ignore_index=True)
        self.keys: list[Key] = [
            (names[pair >> 32], names[pair & 0xFFFFFFFF], kind)
            for kind, table in zip(KINDS, tables, strict=True)
            for pair in table["pair"].tolist()
        ]
        self.pairs = list(dict.fromkeys(key[:2] for key in self.keys))
        self.roles = statements.roles

    @property
    def has_counts(self) -> bool:
        return bool(self._rows.reindex(columns=COUNTS).notna().any(axis=None))

    def as_text(self) -> str:
        """The same for the same statements, and for no others."""
        return json.dumps([self.keys, self.roles, self._rows.to_csv(index=False, lineterminator="\n")])

    def links(
        self, stored: Mapping[Key, Link | None], neighbours: Neighbours, *, counted: bool, adding: bool
    ) -> list[Link]:
        """``counted`` says that the network's opinions came from counts. With ``adding``, new counts add to them."""
        if not self.keys:
            return []
        rows = self._rows.reindex(columns=["pair", "intimacy", "time", *_EVIDENCE])
        old = list(map(stored.get, self.keys))
        before = pd.DataFrame(
            [link.values() | {"time": link.time} if link else {} for link in old],
            columns=["intimacy", "time", "trust", "sign", *OPINION],
            dtype=float,
        )
        # A link keeps its closeness and its time, and all else too if nothing else is said.
        rows[["intimacy", "time"]] = rows[["intimacy", "time"]].fillna(before[["intimacy", "time"]])
        silent = rows[list(_EVIDENCE)].isna().all(axis="columns")
        rows.loc[silent, ["trust", "sign", *OPINION]] = before.loc[silent, ["trust", "sign", *OPINION]]
        spared = self._spared(stored, silent.tolist(), adding=adding)
        if adding:
            _add_counts(rows, old, before["sign"], before["time"])

        derivation = Derivation(len(self.names), rows)
        contact = {
            key: (_evidence(link)[0] if counted else 1) * (link.sign > 0) for key, link in stored.items() if link
        }
        contact |= (each for each in zip(self.keys, derivation.contact.tolist(), strict=True) if each[0] not in spared)
        needy = (rows["intimacy"].isna() | rows[["trust", *COUNTS, *OPINION]].isna().all(axis="columns")).tolist()
        complete = derivation.links(
            trust_from=derivations.GIVEN, structure=_Around(self.keys, needy, contact, neighbours)
        )
        values = zip(*(column.tolist() for column in complete.columns()[2:]), strict=True)
        return [
            Link(*key, trust, intimacy, sign, Opinion(*opinion), times.known(time))
            for key, (trust, intimacy, sign, *opinion, time) in zip(self.keys, values, strict=True)
            if key not in spared
        ]

    def _spared(self, stored: Mapping[Key, Link | None], silent: list[bool], *, adding: bool) -> set[Key]:
        """What says nothing of trust must not make up the other kind of a link. Nor, in ``link set``, any link."""
        mute = {key for key, says_nothing in zip(self.keys, silent, strict=True) if says_nothing}
        there = {key[:2] for key in mute if key in stored}
        spared = {key for key in mute if key not in stored and key[:2] in there}
        if not adding and (lacking := sorted(key for key in mute - spared if not stored.get(key))):
            source, target, kind = lacking[0]
            link = f"{kind} link" if len(lacking) == 1 else "link"
            raise InputError(
                f"There is no {link} from {source} to {target} whose trust could be kept. Give --trust as well."
            )
        return spared


def _add_counts(
    rows: pd.DataFrame, old: list[Link | None], old_sign: "pd.Series[float]", old_time: "pd.Series[float]"
) -> None:
    has_counts = rows[COUNTS].notna().any(axis="columns")
    good, bad = rows["positive"].fillna(rows["count"]).fillna(0), rows["negative"].fillna(0)
    # Low trust is more bad evidence than good, and yet no distrust. Good news must not turn it into that.
    agrees = has_counts & rows["belief"].isna() & (old_sign * (good - bad) >= 0)
    rows["sign"] = rows["sign"].fillna(old_sign.where(agrees))
    old_good, old_bad = np.array([_evidence(link) for link in old]).T
    rows["positive"], rows["negative"] = (good + old_good).where(has_counts), (bad + old_bad).where(has_counts)
    rows["time"] = rows["time"].mask(has_counts & (old_time > rows["time"]), old_time)


def _evidence(link: Link | None) -> tuple[float, float]:
    """The counts behind a link's opinion. Rounding gives whole ones back exactly."""
    if link is None:
        return 0.0, 0.0
    belief, disbelief, uncertainty = link.opinion
    if not uncertainty:
        return EVIDENCE_OF_A_RATING * belief, EVIDENCE_OF_A_RATING * disbelief
    good, bad = to_evidence(belief, disbelief, uncertainty)
    return float(f"{good:.13g}"), float(f"{bad:.13g}")


@dataclass
class _Around:
    """The `Neighbourhood` of some statements, as it will be once they are made."""

    keys: list[Key]
    needy: list[bool]
    """Which of them have a use for their shared neighbours."""
    contact: dict[Key, float]
    neighbours: Neighbours

    @cached_property
    def shared_neighbours(self) -> Indices:
        asked = {name for key, needs in zip(self.keys, self.needy, strict=True) if needs for name in key[:2]}
        linked = defaultdict(set, self.neighbours(sorted(asked)))
        for source, target, _ in self.keys:
            linked[source].add(target)
            linked[target].add(source)
        return np.array([len(linked[source] & linked[target]) for source, target, _ in self.keys], np.int32)

    def intimacy(self) -> Floats:
        def between(source: str, target: str) -> float:
            return max(self.contact.get((source, target, kind), 0.0) for kind in KINDS)

        mutual = [min(between(source, target), between(target, source)) for source, target, _ in self.keys]
        return intimacy_from(np.array(mutual), self.shared_neighbours)
