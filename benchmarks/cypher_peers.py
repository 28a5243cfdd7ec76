"""The most trusted path in plain Cypher. Each statement gives the trust of the best path that it finds."""

import time
from collections.abc import Callable, Sequence
from math import isclose
from statistics import median
from typing import NamedTuple

import neo4j

import trustgraph

Search = Callable[[str, str], float | None]
"""From a source and a target to the trust of the best path that it finds."""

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
    pairs: int

    @property
    def share(self) -> str:
        return f"({self.right} of {self.pairs} right)"


def session_of(db: trustgraph.Database) -> neo4j.Session:
    server = db.choice.server
    auth = (server.username, server.password) if server.password else None
    driver = neo4j.GraphDatabase.driver(server.uri, auth=auth, notifications_min_severity="OFF")
    return driver.session(database=server.database)


def in_cypher(session: neo4j.Session, statement: str, name: str) -> Search:
    def search(source: str, target: str) -> float | None:
        trust: float | None = session.run(statement, network=name, source=source, target=target).single(strict=True)[0]
        return trust

    return search


def max_trust(db: trustgraph.Database, name: str) -> Search:
    def search(source: str, target: str) -> float | None:
        return _trust(db.query(source, target, network=name, algo="max-trust", save=False))

    return search


def measure(
    searches: Sequence[Search], network: trustgraph.Network, pairs: Sequence[tuple[str, str]], warm: int
) -> list[Record]:
    """The searches take turns. The first ``warm`` pairs are not counted. ``max-trust`` in memory says what is right."""

    def run(search: Search, pair: tuple[str, str]) -> tuple[float, bool]:
        started, found = time.perf_counter(), search(*pair)
        took, best = time.perf_counter() - started, _trust(trustgraph.solve(network, *pair, algo="max-trust"))
        return took, found is best if found is None or best is None else isclose(found, best, rel_tol=1e-9)

    turns = [[run(search, pair) for search in searches] for pair in pairs][warm:]
    return [
        Record(median(took for took, _ in runs), sum(right for _, right in runs), len(runs))
        for runs in zip(*turns, strict=True)
    ]


def _trust(answer: trustgraph.Answer) -> float | None:
    return answer.paths[0].trust if answer.paths else None
