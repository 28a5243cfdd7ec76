"""``max-trust`` beside APOC's Dijkstra, on a throwaway Neo4j 5.26: Maven has no APOC for the pinned version.

python scripts/with_lts.py --apoc python -m benchmarks.apoc
"""

from functools import partial
from statistics import median

import trustgraph
from benchmarks import cypher_peers
from benchmarks.common import Result, linked_pairs, require_data, seconds
from benchmarks.release import PAIRS

# Dijkstra adds costs, so each link needs its cost stored. That is not timed.
_STORE_COSTS = """
MATCH (:Participant {network: 'enron'})-[link:REFERRAL]->()
CALL (link) { SET link.cost = -log(link.trust) } IN TRANSACTIONS"""
# It takes one type of link, which is fair where every link is of both kinds, and knows no hop limit.
_DIJKSTRA = f"""{cypher_peers.ENDS}
CALL apoc.algo.dijkstra(a, m, 'REFERRAL>', 'cost') YIELD weight RETURN max(exp(-weight)) AS trust"""


def main() -> None:
    require_data()
    enron = trustgraph.read("enron")
    pairs = linked_pairs(enron, 2 * PAIRS)
    with trustgraph.connect() as db, cypher_peers.session_of(db) as session:
        db.load(enron)
        session.run(_STORE_COSTS).consume()
        query = partial(db.query, network="enron", algo="max-trust", save=False)
        took = median([seconds(partial(query, *pair)) for pair in pairs][PAIRS:])
        cypher_peers.measure(session, _DIJKSTRA, enron, "enron", pairs[:PAIRS])
        peer = cypher_peers.measure(session, _DIJKSTRA, enron, "enron", pairs[PAIRS:])
    name = f"`apoc.algo.dijkstra` ({peer.right} of {PAIRS} right)"
    Result("`max-trust`, enron, Neo4j 5.26", took, name, peer.seconds).print()


if __name__ == "__main__":
    main()
