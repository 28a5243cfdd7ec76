"""From a file, a query or a network in memory to the database."""

import os
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model.names import as_name
from trustgraph.model.network import Network
from trustgraph.model.options import pop_options, without_none
from trustgraph.model.preview import Preview
from trustgraph.model.reading import LOAD, LoadOptions
from trustgraph.model.records import NetworkInfo
from trustgraph.service import edits, servers
from trustgraph.service.suggest import suggest_pair
from trustgraph.store import catalog, versions
from trustgraph.store import load as store
from trustgraph.store.connection import Connection, Transaction

if TYPE_CHECKING:
    from trustgraph.ingest.read import Parsed
    from trustgraph.model.reading import FilePath

    Loadable = FilePath | Network | Parsed

_MAX_NETWORK_NAME = 100


def request(source: object, options: Mapping[str, Any]) -> tuple[LoadOptions, dict[str, Any]]:
    """Check a load's own options. Returns them, and those for reading that are not at their defaults."""
    given = {
        key: value for key, value in without_none(options).items() if key not in LOAD or value != LOAD[key].default
    }
    own = LoadOptions(**pop_options(LoadOptions, given))
    if (source is None) == (own.cypher is None):
        raise InputError("Say what to load, in one way: a file, a data set's name, or --cypher.")
    if own.append and own.replace:
        raise InputError("--append adds to a network, and --replace starts it afresh. Give one of the two.")
    if own.write_id is not None and not own.append:
        raise InputError("--write-id is for --append. Any other load can be repeated as it is.")
    if own.append and given.get("attributes") == "random":
        raise InputError("--append does not support --attributes random.")
    return own, given


def load(
    connection: Connection,
    source: "Loadable | None",
    own: LoadOptions,
    reading: dict[str, Any],
    *,
    dry_run: bool,
    wait: bool,
) -> NetworkInfo | Preview:
    if isinstance(source, Network) and not (own.append or dry_run or reading):
        return _write(connection, source, own.network, may_replace=own.replace, wait=wait)
    parsed = parse(connection, source, own.cypher, reading, append=own.append)
    if dry_run:
        return parsed._replace(name=own.network or parsed.name).preview()
    if own.append:
        return _append(connection, parsed, own.network, own.write_id)
    return _write(connection, parsed.network(), own.network, may_replace=own.replace, wait=wait)


def parse(
    connection: Connection, source: "Loadable | None", cypher: str | None, options: dict[str, Any], *, append: bool
) -> "Parsed":
    from trustgraph.ingest import frames, read

    if isinstance(source, Network | read.Parsed):
        if options:
            raise InputError(f"{min(options)} applies to reading a file, and this network has been read already.")
        if isinstance(source, read.Parsed):
            return source
        return (
            frames.parse_again(source)
            if append
            else frames.parse(source.to_pandas(), source.participants(), source.name, {})
        )
    return _from_query(connection, cypher or "", options) if source is None else read.parse(source, **options)


def _from_query(connection: Connection, cypher: str, options: dict[str, Any]) -> "Parsed":
    from trustgraph.ingest.formats.records import Records
    from trustgraph.ingest.options import Options
    from trustgraph.ingest.read import parse_records

    checked, records = Options.of(**options), Records("The query", "row")
    checked.refuse("--cypher", "from_", "sheet", "input_format")
    for number, row in enumerate(connection.foreign_rows(cypher), 1):
        records.add(number, row)
    if not len(records):
        raise InputError(
            "The query of --cypher gave no rows. Try it in Neo4j Browser; labels and types are case-sensitive."
        )
    parsed = parse_records(records, "cypher", checked)
    parsed.statements.provenance = replace(parsed.statements.provenance, origin=" ".join(cypher.split())[:500])
    return parsed


def _write(connection: Connection, network: Network, name: str | None, *, may_replace: bool, wait: bool) -> NetworkInfo:
    name = as_name(network.name if name is None else name)
    if not 0 < len(name) <= _MAX_NETWORK_NAME or not name.isprintable():
        raise InputError(
            f"A network's name must be 1 to {_MAX_NETWORK_NAME} printable characters. Give one with --network."
        )
    # A part or a view of a network with topics is stored as it is, without them.
    named = replace(network, name=name, topic=None, topics=network.topics if network.layers else ())
    return store.load(
        connection, named, suggest_pair(named), may_replace=may_replace, defer=_deferral(connection, wait)
    )


def _append(connection: Connection, parsed: "Parsed", name: str | None, write_id: str | None) -> NetworkInfo:
    def choose(_: Transaction, known: list[NetworkInfo]) -> tuple[NetworkInfo, list[str]]:
        if name is None and parsed.name not in [info.network for info in catalog.require_any(known)]:
            raise InputError(
                f"Say which network to append to with --network: {', '.join(info.network for info in known)}."
            )
        return catalog.named(known, parsed.name if name is None else name), []

    return edits.append(connection, choose, parsed.statements, write_id)


def drop(connection: Connection, name: str, *, wait: bool) -> NetworkInfo:
    known = connection.read(catalog.networks)
    if as_name(name) not in [info.network for info in known] and as_name(name) in versions.with_leftovers(connection):
        store.drop(connection, as_name(name))
        raise UnknownNameError(f'No network "{name}". What an interrupted load or drop left of it is now cleared.')
    info = catalog.named(known, name)
    if info.network != as_name(name):
        raise UnknownNameError(f'No network "{name}". To drop {info.network}, spell it exactly so.')
    store.drop(connection, info.network, _deferral(connection, wait))
    return info


def _deferral(connection: Connection, wait: bool) -> store.Defer | None:
    def tidy_in_background() -> None:
        # Given the server's address, it cannot start a private one that has been stopped meanwhile.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        subprocess.Popen(
            [sys.executable, "-m", "trustgraph", "db", "tidy"],
            env=environment | servers.variables(connection.server),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    return None if wait else tidy_in_background
