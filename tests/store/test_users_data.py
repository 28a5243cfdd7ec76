"""A replace or a drop removes what trustgraph wrote, and nothing else."""

import pytest

from trustgraph import InputError

ADDITIONS = """
MATCH (p:Participant {network: $n})
WITH collect(p) AS everyone
WITH [name IN ['A', 'B', 'C', 'D', 'E', 'F', 'G', 'H'] | [p IN everyone WHERE p.name = name][0]] AS named
WITH named[0] AS a, named[1] AS b, named[2] AS c, named[3] AS d, named[5] AS f, named[6] AS g, named[7] AS h
SET a:Customer, b.email = 'b@example.org'
CREATE (:Doctor {network: $n, name: 'Dr'})-[:REFERRAL {urgent: true}]->(c),
       (d)-[:FUNCTIONAL {trust: 1}]->(:Shop {network: $n, name: 'Shop'}),
       (h)-[:TRUST_PATH]->(h),
       (:Supplier:Participant {network: $n, name: 'Own'})
WITH f, g
MATCH (g)-[r:REFERRAL]->(f), (n:TrustNetwork {name: $n})
SET r.note = 'met in person', n.owner = 'sales'
"""
NODES = """MATCH (p {network: $n}) WHERE NOT p:Participant
           RETURN p.name, [label IN labels(p) WHERE label <> 'DetachedParticipant'], p.email"""
RELATIONSHIPS = """MATCH (a {network: $n})-[r]->(b) WHERE NOT a:Participant
                   RETURN a.name, type(r), b.name, coalesce(r.urgent, r.note, r.trust)"""


@pytest.fixture
def cleared(name, cypher):
    yield
    cypher("MATCH (p) WHERE (p.network = $n OR p.name = $n) AND NOT p:Participant|TrustNetwork DETACH DELETE p", n=name)


def test_labels_properties_and_relationships_of_any_type_stay(db, example, cypher, cleared, cli):
    db.query("A", "M", network=example)
    cypher(ADDITIONS, n=example)
    replace = ("load", "example", "--network", example, "--attributes", "random", "--replace")
    for command in (replace, ("drop", example)):
        ran = cli(*command)
        assert ("DetachedParticipant nodes: 8" in ran.err) == (command is replace)
        assert sorted(cypher(NODES, n=example)) == [
            ("A", ["Customer"], None),
            ("B", [], "b@example.org"),
            ("C", [], None),
            ("D", [], None),
            ("Dr", ["Doctor"], None),
            ("F", [], None),
            ("G", [], None),
            ("H", [], None),
            ("Own", ["Supplier"], None),
            ("Shop", ["Shop"], None),
        ]
        assert sorted(cypher(RELATIONSHIPS, n=example)) == [
            ("D", "FUNCTIONAL", "Shop", 1),
            ("Dr", "REFERRAL", "C", True),
            ("G", "REFERRAL", "F", "met in person"),
            ("H", "TRUST_PATH", "H", None),
        ]
        assert cypher("MATCH (n {name: $n}) RETURN n.owner", n=example) == [("sales",)]
    assert db.load("example", network=example).outcome == "created"
    assert db.network(example).link_count == 25


@pytest.mark.parametrize(("dated", "time", "kept"), [(True, 5, 0), (True, "noon", 1), (False, 5, 1)])
def test_a_time_is_ours_only_where_we_would_read_it(db, name, write, cypher, cleared, dated, time, kept):
    db.load(write("source,target,time\na,b,2024-01-01\n" if dated else "source,target\na,b\n"), network=name)
    cypher("MATCH ({network: $n})-[r:REFERRAL]->() SET r.time = $time", n=name, time=time)
    db.drop(name)
    assert cypher("MATCH ({network: $n})-[r]->() RETURN count(r)", n=name) == [(kept,)]


def test_a_link_between_two_networks_outlives_either(db, example, cypher, cleared):
    other = db.load("example", network=f"{example}-2").network
    cypher(
        "MATCH (a {network: $n, name: 'A'}), (b {network: $o, name: 'B'}) CREATE (a)-[:REFERRAL]->(b)",
        n=example,
        o=other,
    )
    db.drop(example)
    assert cypher("MATCH ({network: $n})-[r]->(b) RETURN b.name", n=example) == [("B",)]
    assert db.query("A", "M", network=other).paths


@pytest.mark.parametrize("edit", [None, "through trustgraph", "by hand"])
def test_the_refusal_that_asks_for_replace_says_whether_there_are_edits(db, example, cypher, write, edit):
    if edit == "by hand":
        cypher("MATCH ({network: $n, name: 'A'})-[r]->() SET r.trust = 0.123", n=example)
    elif edit:
        db.set_link("A", "M", network=example, trust=0.5)
    with pytest.raises(InputError, match="Add replace=True") as refusal:
        db.load(write("source,target\nx,y\n"), network=example)
    assert ("replace=True undoes the edits" in str(refusal.value)) == bool(edit)
