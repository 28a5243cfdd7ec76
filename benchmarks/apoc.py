"""``max-trust`` beside APOC's Dijkstra, on a throwaway Neo4j 5.26: Maven has no APOC for the pinned version.

python scripts/with_lts.py --apoc python -m benchmarks.apoc
"""

import trustgraph
from benchmarks import cypher_peers
from benchmarks.common import Result, linked_pairs, require_data
from benchmarks.release import PAIRS, WARM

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
    with trustgraph.connect() as db, cypher_peers.session_of(db) as session:
        db.load(enron)
        session.run(_STORE_COSTS).consume()
        searches = cypher_peers.max_trust(db, "enron"), cypher_peers.in_cypher(session, _DIJKSTRA, "enron")
        ours, peer = cypher_peers.measure(searches, enron, linked_pairs(enron, WARM + PAIRS), WARM)
    title = f"`max-trust`, enron, Neo4j 5.26 {ours.share}"
    Result(title, ours.seconds, f"`apoc.algo.dijkstra` {peer.share}", peer.seconds).print()


if __name__ == "__main__":
    main()
