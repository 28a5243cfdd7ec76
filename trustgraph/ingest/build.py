"""From tables of links and participants to a `Network`."""

import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.ingest.derive import Derivation
from trustgraph.ingest.statements import BOTH, COUNTS, FUNCTIONAL, REFERRAL, Scale, read_statements
from trustgraph.ingest.table import Table
from trustgraph.model.network import Floats, Network, Provenance
from trustgraph.model.query import whole_number

_ATTRIBUTES = ("trust", "opinion", "sign", "intimacy", "role")


@dataclass(frozen=True)
class Interpretation:
    """How to turn a table's values into attributes."""

    scale: Scale | None = None
    levels: Mapping[str, float] = field(default_factory=dict)
    attributes: str = "derived"
    seed: int | None = None

    def __post_init__(self) -> None:
        if self.attributes not in ("derived", "random"):
            raise InputError(f'--attributes is "{self.attributes}"; choose derived or random.')
        if self.seed is not None:
            whole_number("seed", self.seed, 0, 2**63 - 1)
            if self.attributes != "random":
                raise InputError("--seed has an effect only with --attributes random. Add that, or leave it out.")


def build(
    name: str, links: Table, people: Table | None, how: Interpretation, declared: Collection[str] = ()
) -> Network:
    """Check, merge and complete the statements. ``declared`` names count as skipped unless they have a link."""
    statements = read_statements(links, how.scale, how.levels)
    roles = _roles(people) if people else {}
    names, source, target, mentioned = _number(links, roles)
    loops = source == target
    if loops.all():
        raise InputError(f"{links.origin} has no links between two different participants.")
    statements["pair"] = source.astype(np.int64) << 32 | target
    by_kind, repeats = _merge(statements[~loops])

    derivation = Derivation(len(names), pd.concat(by_kind))
    if how.attributes == "random":
        complete, role = derivation.random(how.seed or 0)
    else:
        given_role: Floats = np.array([roles.get(each, np.nan) for each in names])
        complete, role = derivation.derived(given_role, trust_from=_trust_origin(links, how))
    referral = functional = complete
    if len(by_kind) == 2:
        referral, functional = complete.take(slice(len(by_kind[0]))), complete.take(slice(len(by_kind[0]), None))

    methods = derivation.methods
    if how.scale and how.scale[0] < 0 and "sign" not in links.columns:
        methods["sign"] = "derived: negative for a rating below 0"
    unlinked = len(mentioned.union(declared)) - len(names)
    skipped = {"self_loop": int(loops.sum()), "repeated_pair": repeats, "participant_without_links": unlinked}
    provenance = Provenance(
        origin=links.origin,
        attributes={attribute: methods[attribute] for attribute in _ATTRIBUTES},
        skipped={reason: count for reason, count in skipped.items() if count},
        notes=links.notes + (people.notes if people else []),
    )
    network = Network(name, tuple(names), role, referral, functional, provenance)
    notes = provenance.notes + _strangers(network, roles) + _lookalikes(names)
    return replace(network, provenance=replace(provenance, notes=notes))


def _number(links: Table, listed: Collection[str]) -> tuple[list[str], NDArray[np.int32], NDArray[np.int32], set[str]]:
    """The sorted names of all who are listed or linked to another, each row's ends, and every name that was seen."""
    (source, source_names), (target, target_names) = links.names("source"), links.names("target")
    mentioned = {*source_names, *target_names, *listed}
    everyone = sorted(mentioned)
    number = {name: position for position, name in enumerate(everyone)}
    source = np.array([number[name] for name in source_names], np.intp)[source]
    target = np.array([number[name] for name in target_names], np.intp)[target]

    kept = np.zeros(len(everyone), bool)
    kept[source[source != target]] = kept[target[source != target]] = True
    kept[[number[name] for name in listed]] = True
    renumbered = (np.cumsum(kept) - 1).astype(np.int32)
    names = [everyone[position] for position in np.flatnonzero(kept).tolist()]
    return names, renumbered[source], renumbered[target], mentioned


def _merge(statements: pd.DataFrame) -> tuple[list[pd.DataFrame], int]:
    """One statement a pair, sorted: a table for each kind, or one for both. Counts add up; else the last row wins."""
    kinds = [BOTH] if (statements["kind"] == BOTH).all() else [REFERRAL, FUNCTIONAL]
    counts = [name for name in COUNTS if name in statements]
    merged = []
    for kind in kinds:
        rows = statements[statements["kind"] & kind > 0]
        last = rows.drop_duplicates("pair", keep="last").sort_values("pair")
        if counts and len(last) < len(rows):
            last[counts] = rows.groupby("pair")[counts].sum(min_count=1).to_numpy()
        merged.append(last)
    return merged, len(statements) - int(np.count_nonzero(np.bincount(np.concatenate([each.index for each in merged]))))


def _roles(people: Table) -> dict[str, float]:
    """Each listed participant's role; NaN where it is left empty."""
    codes, names = people.names("name")
    roles: dict[str, float] = {}
    for row, (code, role) in enumerate(zip(codes.tolist(), people.numbers("role", 0, 1).tolist(), strict=True)):
        earlier = roles.setdefault(names[code], role)
        if np.isnan(earlier):
            roles[names[code]] = role
        elif role != earlier and not np.isnan(role):
            raise people.error(row, f'"{names[code]}" is listed again, with role {role:g} after {earlier:g}.')
    return roles


def _strangers(network: Network, listed: Collection[str]) -> list[str]:
    """A listed participant with no link is kept, but may well be a misspelling."""
    if not listed:
        return []
    linked = np.zeros(len(network.names), bool)
    for links in (network.referral, network.functional):
        linked[links.source] = linked[links.target] = True
    alone = [network.names[position] for position in np.flatnonzero(~linked).tolist()]
    more = f" and {len(alone) - 5:,} more" if len(alone) > 5 else ""
    return [f"Listed as participants, but in no link: {', '.join(alone[:5])}{more}."] if alone else []


def _lookalikes(names: list[str]) -> list[str]:
    """Names are taken as written, but two that differ only in case, width or a full stop may be one person."""
    first: dict[str, str] = {}
    pairs = [
        f'"{earlier}" and "{name}"'
        for name in names
        if (earlier := first.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)) != name
    ]
    more = f"; and {len(pairs) - 3:,} more" if len(pairs) > 3 else ""
    return [f"Names that look alike, but were kept apart: {'; '.join(pairs[:3])}{more}."] if pairs else []


def _trust_origin(links: Table, how: Interpretation) -> str:
    if how.scale and not {"trust", "rating"} <= links.columns.keys():
        return f"derived from the rating, scaled from {how.scale[0]:g}..{how.scale[1]:g}"
    return "given" if "trust" in links.columns else "derived from the level"
