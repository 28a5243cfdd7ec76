"""From a file, a query or a network in memory to the database."""

import os
import subprocess
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model.names import as_name
from trustgraph.model.network import Network
from trustgraph.model.records import NetworkInfo
from trustgraph.service import edits, servers
from trustgraph.service.suggest import suggest_pair
from trustgraph.store import catalog, load, versions
from trustgraph.store.connection import Connection, Transaction

if TYPE_CHECKING:
    from trustgraph.ingest.files import FilePath
    from trustgraph.ingest.read import Parsed

    Loadable = FilePath | Network | Parsed

_MAX_NETWORK_NAME = 100


def check(
    source: object, cypher: str | None, *, may_replace: bool, append: bool, attributes: object, write_id: object
) -> None:
    if (source is None) == (cypher is None):
        raise InputError("Say what to load, in one way: a file, a data set's name, or --cypher.")
    if append and may_replace:
        raise InputError("--append adds to a network, and --replace starts it afresh. Give one of the two.")
    if write_id is not None and not append:
        raise InputError("--write-id is for --append. Any other load can be repeated as it is.")
    if append and attributes == "random":
        raise InputError("--append cannot honour --attributes random.")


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
    from trustgraph.ingest.formats.typed import Records
    from trustgraph.ingest.options import Options
    from trustgraph.ingest.read import parse_records

    checked, records = Options.of(**options), Records("The query", "row")
    checked.refuse("--cypher", "from_", "sheet")
    for number, row in enumerate(connection.foreign_rows(cypher), 1):
        records.add(number, row)
    if not len(records):
        raise InputError(
            "The query of --cypher gave no rows. Try it in Neo4j Browser; labels and types are case-sensitive."
        )
    parsed = parse_records(records, "cypher", checked)
    parsed.statements.provenance = replace(parsed.statements.provenance, origin=" ".join(cypher.split())[:500])
    return parsed


def write(connection: Connection, network: Network, name: str | None, *, may_replace: bool, wait: bool) -> NetworkInfo:
    name = as_name(network.name if name is None else name)
    if not 0 < len(name) <= _MAX_NETWORK_NAME or not name.isprintable():
        raise InputError(
            f"A network's name must be 1 to {_MAX_NETWORK_NAME} printable characters. Give one with --network."
        )
    named = replace(network, name=name)
    return load.load(connection, named, suggest_pair(named), may_replace=may_replace, defer=_deferral(connection, wait))


def append(connection: Connection, parsed: "Parsed", name: str | None, write_id: str | None) -> NetworkInfo:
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
        load.drop(connection, as_name(name))
        raise UnknownNameError(f'No network "{name}". What an interrupted load or drop left of it is now cleared.')
    info = catalog.named(known, name)
    if info.network != as_name(name):
        raise UnknownNameError(f'No network "{name}". To drop {info.network}, spell it exactly so.')
    load.drop(connection, info.network, _deferral(connection, wait))
    return info


def _deferral(connection: Connection, wait: bool) -> load.Defer | None:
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
