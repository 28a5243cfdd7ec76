"""What a release is made to store. All of it is made up."""

from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from tests.releases.client import run_command
from tests.support import rated_links

FILES = {
    "shop.csv": "source,target,positive,negative\nann,bob,8,1\nbob,cat,6,0\ncat,dan,9,2\nann,eve,3,1\neve,dan,1,7\n",
    "shop-append.csv": "source,target,positive,negative\nann,bob,2,0\nbob,fay,5,1\nfay,dan,4,0\n",
    "shop-later.csv": "source,target,positive,negative\nann,bob,1,1\ndan,gus,7,0\n",
    "club.csv": "source,target,trust\nida,jon,0.9\njon,kim,0.8\nida,lee,0.7\nlee,kim,0.6\nkim,max,0.9\n",
    "club-replace.csv": "source,target,trust\nida,lee,0.75\nlee,kim,0.6\nkim,ned,0.8\n",
    "stars.csv": "Buyer,Seller,Stars\npam,quin,5\nquin,ray,4\npam,sue,2\nsue,ray,1\nray,tom,many\n",
    "odd.csv": (
        "source,target,kind,trust,sign,intimacy\n"
        "Zoë,李雷,referral,0.9,1,0.7\n"
        "李雷,01,referral,0.8,1,0.6\n"
        "01,1,functional,0.7,1,0.5\n"
        "Zoë,=1+1,,0.6,1,0.4\n"
        '=1+1,"O\'Neil, ""Jo"" <&>",referral,1,1,1\n'
        '"O\'Neil, ""Jo"" <&>",1,functional,0,-1,0\n'
        "Zoë,NA,referral,0.1,-1,0.2\n"
        "NA,-x 🙂,functional,0.123456789012345,-1,0.3\n"
        "zoë,Zoë,,0.5,1,0.5\n"
    ),
    "odd-people.csv": "name,role\nZoë,0.9\n李雷,0.25\nno links,0.75\n",
    "pairs.csv": "source,target\nA,M\nM,A\nA,nobody\nC,K\n",
    "among.csv": "name\nK\nM\nnobody\n",
}
"""Input files, which the questions use too."""


def store(client):
    """Fill an empty database. The files must be in the working directory."""
    _run(
        "load example",
        "query A M --top 3",
        "query A M --algo otips-mifus",
        "explain A M",
        "explain A M --method evo --links 6 --metric tidaltrust",
        "load odd.csv --participants odd-people.csv --network 'odd names é'",
        "query Zoë 1",
        "load stars.csv --column source=Buyer --column target=Seller --column trust=Stars --scale 1..5 --skip-bad-rows",
    )
    _store_learned_model(client)
    _store_replaced_network(client)
    _store_edited_network(client)
    _store_interrupted_loads(client)


def _store_learned_model(client):
    rated_links(0, participants=30, links=280).to_csv("market.csv", index=False)
    _run("load market.csv", "infer 1 2 --metric learned")
    Path("market.csv").unlink()
    _require(client, "TrustModel")


def _store_replaced_network(client):
    """Jon, who is on a saved path, and Max, who has a relationship of the user's own, leave the club."""
    _run("load club.csv", "query ida kim")
    client.cypher("MATCH (p:Participant {name: 'max'}) CREATE (p)-[:WORKS_AT {since: 2020}]->(:Company {name: 'Acme'})")
    _run("load club-replace.csv --network club --replace", "query ida ned")
    _require(client, "FormerParticipant")
    _require(client, "DetachedParticipant")


def _store_edited_network(client):
    _run(
        "load shop.csv",
        "query ann dan",
        "load shop-append.csv --append --network shop",
        "link set ann cat --kind referral --trust 0.7 --intimacy 0.4",
        "link set cat eve --rating -5 --scale -10..10",
        "link delete ann eve --kind functional",
        "query ann dan --top 3",
    )
    # By hand: a changed value, which makes a saved path stale; a property of the user's; a bare participant and link.
    client.cypher(
        "MATCH (:Participant {name: 'fay'})-[r:FUNCTIONAL]->(dan:Participant {name: 'dan'}) "
        "SET r.trust = 0.55, r.comment = 'late twice' "
        "CREATE (dan)-[:FUNCTIONAL {trust: 0.65}]->(:Participant {network: 'shop', name: 'hal'})"
    )


def _store_interrupted_loads(client):
    """A first load and a replacement, each stopped when all is written and nothing is visible yet."""
    for network in ("unfinished", "stars"):
        with (
            patch("trustgraph.store.load._switch", side_effect=KeyboardInterrupt),
            # Otherwise the second load would clear what the first left.
            patch("trustgraph.store.versions.clear_leftovers"),
            suppress(KeyboardInterrupt),
        ):
            client.db.load("club.csv", network=network, replace=True)
    _require(client, "TrustVersion", 2)


def _run(*commands):
    for command in commands:
        assert run_command(command)["exit_code"] == 0, command


def _require(client, label, count=1):
    assert client.cypher(f"MATCH (n:{label}) RETURN count(n) AS count") == [{"count": count}], label
