"""Loading Enron into Neo4j, against doing the same in plain Cypher; and how quickly a command starts.

    python -m benchmarks.end_to_end

Uses the same server as the command line, under names of its own, and removes what it writes.
"""

import secrets
import subprocess
import sys
from statistics import median

import neo4j
import psutil

import trustgraph
from benchmarks.common import Result, peak_memory, require_data, seconds
from benchmarks.cypher_peers import session_of
from trustgraph.model.network import LINK_VALUES

STARTS = 21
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
    Result("Write Enron to Neo4j", median(ours[1:]), "UNWIND, ends by index", median(peer[1:])).print()


def process(*arguments: str) -> float:
    return seconds(lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True))


def starting() -> None:
    rounds = [(process("-c", "import neo4j, numba"), process("-m", "trustgraph", "--help")) for _ in range(STARTS)]
    imports, helping = map(median, zip(*rounds, strict=True))
    Result("`--help`", helping, "`import neo4j, numba`", imports).print()


def memory(name: str) -> None:
    command = [sys.executable, "-m", "trustgraph", "load", "epinions", "--network", name]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as child:
        peak = peak_memory(child)
    Result("Peak memory of `load epinions`", peak / 1e6, unit="MB").print()


def main() -> None:
    require_data()
    name = f"benchmark-{secrets.token_hex(4)}"
    enron = trustgraph.read("enron")
    with trustgraph.connect() as db, session_of(db) as session:
        try:
            loading(db, session, enron, name)
            starting()
            memory(f"{name}-epinions")
        finally:
            for info in db.networks():
                if info.network.startswith(name):
                    db.drop(info.network)


if __name__ == "__main__":
    main()
