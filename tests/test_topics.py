"""Topics. The expected view of each is put together here, in plain dictionaries."""

import pickle
import random
from collections import Counter
from dataclasses import dataclass
from functools import cache

import pandas as pd
import pytest

import trustgraph
from tests.oracle import HEURISTICS, SCORES, World, random_request
from trustgraph import InputError, Network, UnknownNameError, read
from trustgraph.exports import export
from trustgraph.service import network_source

TOPICS = ["cars", "=wine & 'more'", "3"]
EXACT = ["exact", *SCORES]
SHOP = """source,target,trust,topic
ann,bob,0.8,
ann,bob,0.2,wine
bob,cy,0.9,Cars
bob,cy,0.4,wine
bob,dee,0.7,cars
"""


@dataclass
class TopicalWorld:
    names: list
    layers: dict
    """For each topic, a `World` with only some of the roles."""

    @classmethod
    def random(cls, seed):
        draw, names, layers = random.Random(seed), [f"{seed}:{letter}" for letter in "abcdefghi"], {}
        for place, topic in enumerate(["", *TOPICS]):
            world = World.random(4 * seed + place)
            new = dict(zip(world.roles, draw.sample(names, len(world.roles)), strict=True))
            # Everyone has a general role, so that none is derived.
            roles = {new[name]: role for name, role in world.roles.items() if draw.random() < 0.6}
            roles = roles if topic else dict.fromkeys(names, min(world.roles.values())) | roles
            layers[topic] = World(roles, {(new[a], new[b], kind): each for (a, b, kind), each in world.links.items()})
        return cls(names, layers)

    def view(self, topic):
        general = self.layers[""]
        if topic:
            return World(general.roles | self.layers[topic].roles, general.links | self.layers[topic].links)
        links = {}
        for _, layer in sorted(self.layers.items()):
            for key, link in layer.links.items():
                links[key] = min(links.get(key, link), link, key=lambda each: (each["sign"], each["trust"]))
        return World(general.roles, links)


@cache
def worlds():
    found = [TopicalWorld.random(seed) for seed in range(40)]
    frames = [
        [frame.assign(topic=topic) for frame in layer.frames()] for w in found for topic, layer in w.layers.items()
    ]
    return found, Network.from_pandas(*(pd.concat(each) for each in zip(*frames, strict=True)))


def check_against_brute_force(solve, turns):
    statuses = Counter()
    for seed, world in enumerate(worlds()[0]):
        for turn in range(turns):
            algo, topic = [*EXACT, *HEURISTICS][(seed + 5 * turn) % 12], [*TOPICS, None][(seed // 12 + turn) % 4]
            view = world.view(topic)
            source, target, options = random_request(view, (seed, turn), algo)
            answer, (status, ranked) = (
                solve(source, target, topic=topic, **options),
                view.ranking(source, target, **options),
            )
            found = [path.nodes for path in answer.paths]
            if algo in EXACT:
                assert (answer.status, found) == (status, [nodes for _, nodes in ranked[:1]]), (seed, turn)
            else:
                assert all(nodes in [each for _, each in ranked] for nodes in found), (seed, turn)
                assert found == [
                    path.nodes for path in trustgraph.solve(view.network(), source, target, **options).paths
                ]
            assert ("topics_combined" in [each.kind for each in answer.warnings]) == (topic is None)
            statuses[status] += 1
    assert min(statuses[each] for each in ("found", "no_path")) > 10


def test_every_algorithm_sees_its_topics_view_in_memory():
    check_against_brute_force(lambda *ends, **options: trustgraph.solve(worlds()[1], *ends, **options), 24)


def test_every_question_sees_its_topics_view_through_neo4j(db, name, monkeypatch):
    network = worlds()[1]
    db.load(network, network=name)
    assert db.network(name).fingerprint() == network.fingerprint()
    check_against_brute_force(lambda *ends, **options: db.query(*ends, network=name, save=False, **options), 4)

    def content(result):
        return {key: value for key, value in result.to_dict().items() if key not in ("stats", "network")}

    monkeypatch.setattr(network_source, "_LINKS_PULLED_WHOLE", 0)
    for seed, topic in enumerate([*TOPICS, None] * 2):
        ends = worlds()[0][seed].names[:2]
        for question, options in (("ask", {"save": False}), ("infer", {}), ("explain", {"save": False}), ("check", {})):
            through = getattr(db, question)(*ends, network=name, topic=topic, **options)
            assert content(through) == content(getattr(trustgraph, question)(network, *ends, topic=topic)), question
    for topic in ("CARS", None):
        ranking = db.rank(ends[0], network=name, topic=topic)
        assert content(ranking) == content(trustgraph.rank(network, ends[0], topic=topic))
        assert ranking.topic == (topic and "cars")
    [row] = db.batch([ends], network=name, topic=3, workers=1)
    assert content(row.answer) == content(trustgraph.solve(network, *ends, topic="3"))


@pytest.mark.parametrize("form", ["csv", "parquet", "graphml"])
def test_an_export_keeps_topics(write, tmp_path, form):
    for network in (worlds()[1], read(write(SHOP))):
        again = read(export(network, tmp_path / f"copy.{form}"))
        assert (again.fingerprint(), again.topics) == (network.fingerprint(), network.topics)


def test_other_libraries_and_pickles_keep_topics(write):
    network = read(write(SHOP))
    copies = [
        Network.from_pandas(network.to_pandas(), network.participants()),
        Network.from_networkx(network.to_networkx()),
    ]
    assert {each.fingerprint() for each in [*copies, pickle.loads(pickle.dumps(network))]} == {network.fingerprint()}


def test_expertise_is_derived_within_a_topic_unless_it_is_given(write):
    network = read(write(SHOP))
    assert network.topics == ("Cars", "wine")
    # In wine, bob got 0.2 and gave one rating, which is worth 2/3 of a good one. dee has no part in it.
    wine = dict(zip(network.names, network.for_topic("wine").role, strict=True))
    assert wine == pytest.approx({"ann": 5 / 8, "bob": (0.2 + 2 / 3 + 1) / (1 + 2 / 3 + 2), "cy": 1.4 / 3, "dee": 0.5})
    other_cars = read(write(SHOP.replace("bob,dee,0.7", "dee,cy,0.1")))
    assert other_cars.for_topic("wine").role.tolist() == network.for_topic("wine").role.tolist()

    people = write("name,topic,role\nbob,,0.3\nbob,CARS,0.9\ncy,wine,0.8\n", "people.csv")
    given = read(write(SHOP), participants=people)
    assert [given.for_topic(topic).role[1] for topic in ("cars", "wine", None)] == [0.9, 0.3, 0.3]
    # cy has no general role, so the lowest of the others counts.
    assert [given.for_topic(topic).role[2] for topic in ("cars", "wine", None)] == pytest.approx(
        [1.9 / 3, 0.8, 1.9 / 3]
    )


def test_an_unknown_topic_gets_suggestions(write):
    with pytest.raises(UnknownNameError, match=r'No topic "whine" in links\. Did you mean wine\?'):
        trustgraph.solve(read(write(SHOP)), "ann", "cy", topic="whine")
    with pytest.raises(UnknownNameError, match="which has no topics"):
        trustgraph.ask(read("example"), "A", "M", topic="wine")


def test_a_column_of_too_many_topics_is_not_used(write):
    network = read(write("source,target,topic\n" + "".join(f"a,b,subject {n}\n" for n in range(1001))))
    assert (network.topics, network.provenance.notes[0][:33]) == ((), "Warning: the column topic of link")


def trust_by_topic(db, name):
    links = db.network(name).to_pandas().query("kind == 'functional'")
    return {(link.source, link.target, getattr(link, "topic", "")): link.trust for link in links.itertuples()}


def test_an_edit_changes_one_topics_statement(db, name, write, cli, cypher):
    db.load(write(SHOP), network=name)
    before = trust_by_topic(db, name)
    assert (
        "topic wine: changed 1 link"
        in cli("link", "set", "ann", "bob", "--trust", 0.5, "--topic", "WINE", "--network", name).out
    )
    assert db.set_link("ann", "bob", trust=0.1, sign=-1, topic="tea", network=name).new_topics == ["tea"]
    with pytest.raises(UnknownNameError, match="It has one about: Cars, wine"):
        db.delete_link("bob", "cy", network=name)
    db.delete_link("bob", "cy", topic="cars", network=name)
    more = write("source,target,trust,topic\ncy,ann,0.3,cars\ncy,ann,0.6,\n")
    info = db.load(more, participants=write("name,topic,role\ncy,tea,0.25\n", "people.csv"), network=name, append=True)

    del before["bob", "cy", "Cars"]
    changed = {
        ("ann", "bob", "wine"): 0.5,
        ("ann", "bob", "tea"): 0.1,
        ("cy", "ann", "Cars"): 0.3,
        ("cy", "ann", ""): 0.6,
    }
    assert trust_by_topic(db, name) == before | changed
    assert (info.edit.added, info.topics, db.info("cy", network=name, topic="tea").role) == (
        2,
        ["Cars", "tea", "wine"],
        0.25,
    )
    assert tuple(getattr(info, key) for key in db.network(name).counts()._fields) == db.network(name).counts()
    assert "Cars, tea, wine" in cli("info", "--network", name).out
    db.drop(name)
    assert cypher("MATCH (p {network: $name}) RETURN count(p)", name=name) == [(0,)]


def test_an_append_that_would_lose_its_topics_or_roles_is_refused(db, name, write):
    db.load(write(SHOP), network=name)
    before = trust_by_topic(db, name)
    with pytest.raises(InputError, match=r"append=True cannot take .* up to 100 characters"):
        db.load(write(f"source,target,topic\nann,bob,{'x' * 101}\n"), network=name, append=True)
    ratings = write("user,product,stars\nbob,1,5\n", "ratings.csv")
    with pytest.raises(InputError, match="append=True cannot take"):
        db.load(write("source,target\nann,bob\n"), ratings=ratings, scale="1..5", network=name, append=True)
    assert trust_by_topic(db, name) == before


def test_a_saved_path_records_its_topic(db, name, write, cli, cypher):
    db.load(write(SHOP), network=name)
    for topic in ("wine", "cars", None):
        db.query("ann", "cy", network=name, topic=topic)
    assert [(each.topic, each.stale) for each in db.paths(network=name)] == [
        (None, False),
        ("Cars", False),
        ("wine", False),
    ]
    assert cypher("MATCH ()-[r:TRUST_PATH {network: $name, topic: 'wine'}]->() RETURN count(r)", name=name) == [(2,)]
    assert "--topic wine" in cli("paths", "show", db.paths(network=name)[2].path_id).out


def test_the_format_is_raised_only_for_a_network_that_has_topics(db, example, cypher):
    stored = "MATCH (n:TrustNetwork {name: $n}) RETURN n.format"
    own = "MATCH (:Participant {network: $n, name: 'A'})-[r:REFERRAL]->({name: 'E'}) SET r.topic = $topic"
    cypher(own, n=example, topic="mine")
    assert db.query("A", "M", network=example, save=False).paths[0].nodes == ["A", "E", "F", "M"]
    assert db.set_link("A", "E", trust=0.95, network=example).changed == 1
    with pytest.raises(InputError, match="cannot take topics"):
        db.set_link("A", "E", trust=0.1, topic="wine", network=example)
    assert cypher(stored, n=example) == [(1,)]
    cypher(own, n=example, topic=None)
    db.set_link("A", "E", trust=0.1, topic="wine", network=example)
    assert cypher(stored, n=example) == [(2,)]
    db.load("example", network=example, replace=True)
    assert cypher(stored, n=example) == [(1,)]


def test_two_files_are_joined_without_their_ids_colliding(write):
    ratings = "user_id,product_id,category,stars,helpfulness,date\n2,1,wine,5,1,2024-01-01\n2,2,cars,2,0,2024-02-01\n"
    options = {"ratings": write(ratings, "ratings.csv"), "scale": "1..5"}
    network = read(write("truster,trustee\n1,2\n"), **options)
    assert (network.names, network.counts()) == (("1", "2", "product:1", "product:2"), (3, 1, 2, 0))
    [first] = trustgraph.rank(network, 1, topic="wine").ranking
    assert (first.path.nodes, first.path.links[-1].trust) == (["1", "2", "product:1"], 1)
    assert [network.for_topic(topic).role[1] for topic in ("wine", "cars", None)] == pytest.approx(
        [2 / 3, 1 / 3, 1 / 2]
    )
    assert trustgraph.ask(network, 1, "product:2", topic="cars").to_dict()["witnesses"][0]["rating"] == 2
    assert read(write("truster,trustee\n1,2\n"), at="2024-01", **options).topics == ("wine",)
    with pytest.raises(InputError, match=r"ratings\.csv, line 2: rating is 5"):
        read(write("truster,trustee\n1,2\n"), **options | {"scale": "1..4"})
    with pytest.raises(InputError, match="Nobody in links"):
        read(write("truster,trustee\nann,bob\n"), **options)


def test_ciao_ranks_products_of_a_category(data):
    network = read("ciao")
    assert (len(network.names), len(network.referral.source), network.topics) == (
        2342 + 33 + 16861,
        57544,
        (*"123456",),
    )
    rows = pd.read_csv(data / "ciao" / "rating.txt.gz", sep=r"\s+", header=None).astype(int)
    reviews = {
        (str(user), f"product:{product}") for user, product, category in rows.iloc[:, :3].to_numpy() if category == 3
    }
    ranking = trustgraph.rank(network, 5, topic=3, top=200).ranking
    assert len(ranking) == 200
    assert {tuple(each.path.nodes[-2:]) for each in ranking} <= reviews


def test_both_files_share_their_topics_and_given_roles_outrank_helpfulness(write):
    ratings = write("user,item,rating,topic,helpfulness\n2,a,4,wine,1\n3,a,5,wine,0\n", "ratings.csv")
    network = read(write("source,target,topic,target_role\n1,2,,0.2\n2,3,Wine,\n"), ratings=ratings, scale="1..5")
    assert network.topics == ("Wine",)
    assert network.for_topic("WINE").role[1:3].tolist() == pytest.approx([0.2, 1 / 3])


def test_advice_about_two_files_names_the_right_option(write):
    ratings = write("user,item,rating,remark\n2,a,4,fine\n", "ratings.csv")
    links = write("source,target,weight\n1,2,3\n2,3,5\n")
    with pytest.raises(InputError, match='only with column="rating=weight"'):
        read(links, ratings=ratings, scale="1..5")
    network = read(links, ratings=ratings, scale="1..5", column=["rating=weight"])
    assert network.referral.trust.tolist() == [0.5, 1]
    assert any("remark. --ratings-column gives" in note for note in network.provenance.notes)


def test_a_topic_loses_its_point_only_if_all_have_one(write):
    assert read(write("source,target,topic\na,b,1.0\nb,c,\nc,a,2.0\n")).topics == ("1", "2")
    assert read(write("source,target,topic\na,b,2.0\nb,c,2.1\n")).topics == ("2.0", "2.1")
