"""Loading and querying Enron through Neo4j, against doing the same in plain Cypher.

    python -m benchmarks.end_to_end

Uses the same server as the command line, under names of its own, and removes what it writes.
"""

import secrets
import subprocess
import sys
import time
from functools import partial
from statistics import median

import neo4j
import psutil

import trustgraph
from benchmarks.common import Result, connected_pairs, peak_memory, require_data, seconds
from trustgraph.model.network import LINK_VALUES

CAP_SECONDS = 15
PAIRS = 21
LOAD_ROUNDS = 3
BATCH = 10_000

# The peer has the same label, index, types and values as trustgraph, so only the method differs.
PEER_NODES = "UNWIND $rows AS row CREATE (:Participant {network: $network, name: row.name, role: row.role})"
PEER_LINKS = """
UNWIND $rows AS row
MATCH (a:Participant {network: $network, name: row.source})
MATCH (b:Participant {network: $network, name: row.target})
CREATE (a)-[r:REFERRAL]->(b), (a)-[f:FUNCTIONAL]->(b)
SET r = row.values, f = row.values"""
PEER_CLEAR = """
MATCH (p:Participant {network: $network}) WHERE p.name IS NOT NULL
CALL (p) { DETACH DELETE p } IN TRANSACTIONS OF 200 ROWS"""
PEER_QUERY = """
MATCH (a:Participant {network: $network, name: $source}), (m:Participant {network: $network, name: $target})
MATCH path = (a)-[:REFERRAL*0..5]->()-[:FUNCTIONAL]->(m)
RETURN [each IN nodes(path) | each.name] AS names,
       reduce(trust = 1.0, link IN relationships(path) | trust * link.trust) AS trust
ORDER BY trust DESC LIMIT 1"""


def load_by_index(session: neo4j.Session, network: trustgraph.Network, name: str) -> None:
    people = [{"name": each, "role": role} for each, role in zip(network.names, network.role.tolist(), strict=True)]
    for first in range(0, len(people), BATCH):
        session.run(PEER_NODES, rows=people[first : first + BATCH], network=name).consume()
    for first in range(0, network.link_count, BATCH):
        columns = (column.tolist() for column in network.referral.take(slice(first, first + BATCH)))
        rows = [
            {
                "source": network.names[a],
                "target": network.names[b],
                "values": dict(zip(LINK_VALUES, rest, strict=True)),
            }
            for a, b, *rest in zip(*columns, strict=True)
        ]
        session.run(PEER_LINKS, rows=rows, network=name).consume()


def loading(db: trustgraph.Database, session: neo4j.Session, enron: trustgraph.Network, name: str) -> None:
    """Takes turns, after a round that warms the server for both. Leaves Enron loaded."""
    ours, peer = [], []
    for turn in range(LOAD_ROUNDS + 1):
        if turn:
            db.drop(name)
        ours.append(seconds(lambda: db.load(enron, network=name)))
        peer.append(seconds(lambda: load_by_index(session, enron, f"{name}-peer")))
        session.run(PEER_CLEAR, network=f"{name}-peer").consume()
    Result("Write Enron to Neo4j", median(ours[1:]), "UNWIND, ends by index", median(peer[1:]), faster=1.5).print()


def variable_length(session: neo4j.Session, name: str, source: str, target: str) -> float:
    started = time.perf_counter()
    try:
        session.run(neo4j.Query(PEER_QUERY, timeout=CAP_SECONDS), network=name, source=source, target=target).single()
    except neo4j.exceptions.ClientError as error:
        if "TimedOut" not in str(error.code):
            raise
    return min(time.perf_counter() - started, CAP_SECONDS)


def querying(db: trustgraph.Database, session: neo4j.Session, name: str, pairs: list[tuple[str, str]]) -> None:
    """The first half of the pairs warms the server; the second is measured, pull, solve and save together."""
    ours = [seconds(partial(db.query, *pair, network=name)) for pair in pairs][PAIRS:]
    variable_length(session, name, *pairs[0])
    peer = [variable_length(session, name, *pair) for pair in pairs[PAIRS:]]
    capped = f"variable-length Cypher ({peer.count(CAP_SECONDS)} of {PAIRS} capped)"
    Result("Warm 6-hop query", median(ours), capped, median(peer), faster=20).print()


def process(*arguments: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def starting(name: str, pairs: list[tuple[str, str]]) -> None:
    rounds = [
        (
            process("-c", "import neo4j, numba"),
            process("-m", "trustgraph", "query", *pair, "--network", name),
            process("-m", "trustgraph", "--help"),
        )
        for pair in pairs
    ]
    imports, query, helping = map(median, zip(*rounds, strict=True))
    Result("Whole `query` process", query, "`import neo4j, numba`", imports, within=3).print()
    Result("`--help`", helping, "`import neo4j, numba`", imports, within=1).print()


def memory(name: str) -> None:
    command = [sys.executable, "-m", "trustgraph", "load", "epinions", "--network", name]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as child:
        peak = peak_memory(child)
    Result("Peak memory of `load epinions`", peak / 1e6, "the limit", 1000, within=1, unit="MB").print()


def main() -> None:
    require_data()
    name = f"benchmark-{secrets.token_hex(4)}"
    enron = trustgraph.read("enron")
    pairs = connected_pairs(enron, 2 * PAIRS, seed=1)
    with trustgraph.connect() as db:
        server = db.choice.server
        auth = (server.username, server.password) if server.password else None
        with (
            neo4j.GraphDatabase.driver(server.uri, auth=auth, notifications_min_severity="OFF") as driver,
            driver.session(database=server.database) as session,
        ):
            try:
                loading(db, session, enron, name)
                querying(db, session, name, pairs)
                starting(name, pairs[PAIRS:])
                memory(f"{name}-epinions")
            finally:
                for info in db.networks():
                    if info.network.startswith(name):
                        db.drop(info.network)


if __name__ == "__main__":
    main()
