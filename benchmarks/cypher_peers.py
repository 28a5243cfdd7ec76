"""The most trusted path in plain Cypher. Each statement gives the trust of the best path that it finds."""

from functools import partial
from math import isclose
from statistics import median
from typing import NamedTuple

import neo4j

import trustgraph
from benchmarks.common import seconds

ENDS = "MATCH (a:Participant {network: $network, name: $source}), (m:Participant {network: $network, name: $target})"
_BEST = "RETURN max(reduce(trust = 1.0, link IN relationships(path) | trust * link.trust)) AS trust"
_HOP = """
CALL (here, trust, m) {
    RETURN here AS there, trust AS reached
    UNION ALL
    MATCH (here)-[link:REFERRAL]->(there) WHERE link.sign > 0 AND there <> m RETURN there, trust * link.trust AS reached
}
WITH m, there AS here, max(reached) AS trust"""

EXACT = "Cypher that keeps the best trust at each node"
PEERS = {
    EXACT: f"""{ENDS} WITH m, a AS here, 1.0 AS trust {_HOP * 5}
        MATCH (here)-[link:FUNCTIONAL]->(m) RETURN max(trust * link.trust) AS trust""",
    "`SHORTEST 100`": f"{ENDS} MATCH path = SHORTEST 100 (a)-[:REFERRAL]->{{0,5}}()-[:FUNCTIONAL]->(m) {_BEST}",
    # It takes one pattern only, which is fair where every link is of both kinds.
    "`allShortestPaths`": f"{ENDS} MATCH path = allShortestPaths((a)-[:REFERRAL*..6]->(m)) {_BEST}",
}


class Record(NamedTuple):
    seconds: float
    """The median."""
    right: int


def session_of(db: trustgraph.Database) -> neo4j.Session:
    server = db.choice.server
    auth = (server.username, server.password) if server.password else None
    driver = neo4j.GraphDatabase.driver(server.uri, auth=auth, notifications_min_severity="OFF")
    return driver.session(database=server.database)


def measure(
    session: neo4j.Session, statement: str, network: trustgraph.Network, name: str, pairs: list[tuple[str, str]]
) -> Record:
    """After one call that is not counted. The right answer is that of ``max-trust`` in memory."""
    found: list[float | None] = []

    def run(source: str, target: str) -> None:
        found.append(session.run(statement, network=name, source=source, target=target).single(strict=True)["trust"])

    took = [seconds(partial(run, *pair)) for pair in [pairs[0], *pairs]][1:]
    return Record(median(took), right_answers(network, pairs, found[1:]))


def right_answers(network: trustgraph.Network, pairs: list[tuple[str, str]], found: list[float | None]) -> int:
    best = (trustgraph.solve(network, *pair, algo="max-trust").paths for pair in pairs)
    return sum(
        trust is not None and isclose(trust, paths[0].trust, rel_tol=1e-9) if paths else trust is None
        for trust, paths in zip(found, best, strict=True)
    )
