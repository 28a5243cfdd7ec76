"""A write whose connection is cut at a commit is made once."""

from itertools import count

import pytest

import trustgraph
from tests.support import random_links
from trustgraph import InputError, Network, UnknownOutcomeError
from trustgraph.store import journal, load

BAD_NEWS = "source,target,positive,negative\na,b,0,2\nb,c,0,2\n"
COMMITTING_AN_EDIT = b"SET e.result"


@pytest.fixture
def shop(db, name, write):
    db.load(write("source,target,positive,negative\na,b,3,0\nb,c,3,0\n", "first.csv"), network=name)
    return name


def bad_deals(db, network):
    """The counts behind every link's opinion, which must all be the same."""
    whole = db.network(network)
    [deals] = {
        round(2 * disbelief / uncertainty)
        for links in (whole.referral, whole.functional)
        for disbelief, uncertainty in zip(links.disbelief, links.uncertainty, strict=True)
    }
    return deals


def each_commit(proxy, when, **options):
    """Cuts at the first commit that writes, then at the second, and so on, until a round has no more."""
    for skip in count():
        cut = proxy.cut_once(when, writing=True, skip=skip, **options)
        yield skip
        proxy.down = False
        if not cut.is_set():
            assert skip > 1
            return


@pytest.mark.parametrize("when", ["before", "after"])
def test_an_append_finds_out_what_became_of_each_commit(db, shop, proxy, write, monkeypatch, when):
    monkeypatch.setattr(journal, "_CHANGES_A_BATCH", 2)
    with trustgraph.connect() as through:
        for done in each_commit(proxy, when):
            edit = through.load(write(BAD_NEWS), network=shop, append=True).edit
            assert (edit.changed, edit.revision, edit.repeated) == (2, done + 2, False)
            assert bad_deals(db, shop) == 2 * (done + 1)


def test_if_neo4j_stays_away_the_same_command_can_be_repeated(db, shop, proxy, cli, write):
    command, unknown = ("load", write(BAD_NEWS), "--network", shop, "--append"), 0
    for done in each_commit(proxy, "after", stay_down=True):
        if (ran := cli(*command)).code:
            assert ran.code == 3
            unknown += "The outcome is unknown" in ran.err
            proxy.down = False
            assert cli(*command).code == 0
        assert bad_deals(db, shop) == 2 * (done + 1)
    assert unknown >= 2


def test_a_repeat_says_so_and_is_recognised_after_other_edits(db, shop, proxy, cli, write):
    proxy.cut_once("after", holding=COMMITTING_AN_EDIT, stay_down=True)
    with trustgraph.connect() as through, pytest.raises(UnknownOutcomeError):
        through.load(write(BAD_NEWS), network=shop, append=True)
    proxy.down = False
    assert db.set_link("a", "b", network=shop, intimacy=0.5).revision == 3
    assert "Not applied again" in cli("load", write(BAD_NEWS), "--network", shop, "--append").out
    assert bad_deals(db, shop) == 2
    assert "Not applied again" not in cli("load", write(BAD_NEWS), "--network", shop, "--append").out
    assert bad_deals(db, shop) == 4


def test_a_write_with_an_id_is_made_once_for_each_load(db, shop, cli, write):
    first = db.set_link("a", "c", network=shop, trust=0.9, time="2024-01-01", write_id="one")
    db.set_link("a", "c", network=shop, trust=0.1)
    again = db.set_link("a", "c", network=shop, trust=0.9, time="2024-01-01", write_id="one")
    assert again.to_dict() == first.to_dict() | {"repeated": True}
    assert db.network(shop).link(0, 2, "functional").trust == 0.1
    with pytest.raises(InputError, match='"one" belongs to another change'):
        db.set_link("a", "c", network=shop, trust=0.8, write_id="one")

    delete = ("link", "delete", "a", "c", "--network", shop, "--write-id", "two", "--format", "json")
    assert [cli(*delete).json["repeated"] for _ in range(2)] == [False, True]
    for _ in range(2):
        for _ in range(2):
            db.load(write(BAD_NEWS), network=shop, append=True, write_id="three")
        assert bad_deals(db, shop) == 2
        db.load(write("source,target,positive\na,b,3\nb,c,3\n"), network=shop, replace=True)
    assert "--write-id is for --append" in cli("load", "example", "--write-id", "four").err


def test_a_deletion_and_a_save_whose_reply_is_lost_succeed(db, shop, proxy):
    with trustgraph.connect() as through:
        cut = proxy.cut_once("after", holding=b"CREATE (source)-[r:INFERRED_TRUST]")
        saved_as = through.query("a", "c", network=shop).paths[0].saved_as
        assert cut.is_set()
        cut = proxy.cut_once("after", holding=COMMITTING_AN_EDIT)
        assert through.delete_link("a", "b", network=shop).deleted == 1
        assert cut.is_set()
    assert [path.path_id for path in db.paths(network=shop)] == [saved_as]


def test_a_replace_finds_out_what_became_of_each_commit(db, name, proxy, cypher, monkeypatch):
    monkeypatch.setattr(load, "_THREADS", 1)
    frame = random_links(3, 8, 30)
    db.load(Network.from_pandas(frame), network=name)
    saved_as = db.query(0, 1, network=name).paths[0].saved_as
    stored = "MATCH (p {network: $n}) RETURN count(p), sum(COUNT { (p)-->() })"
    before = cypher(stored, n=name)
    with trustgraph.connect() as through:
        for done in each_commit(proxy, "after"):
            network = Network.from_pandas(frame.assign(trust=1 / (done + 2)))
            info = through.load(network, network=name, replace=True)
            assert (info.outcome, info.revision) == ("replaced", done + 2)
            assert db.network(name).fingerprint() == network.fingerprint()
            assert cypher(stored, n=name) == before
    assert [path.path_id for path in db.paths(network=name)] == [saved_as]


def test_a_load_or_drop_that_was_made_is_not_reported_as_failed(db, example, proxy, cli, cypher):
    db.query("A", "M", network=example)
    for command in (
        ("load", "example", "--network", example, "--attributes", "random", "--replace"),
        ("drop", example),
    ):
        assert [path.path.nodes for path in db.paths(network=example)] == [["A", "E", "F", "M"]]
        proxy.cut_once("before", holding=b"FOREACH (p IN ours", skip=command[0] == "drop", stay_down=True)
        ran = cli(*command)
        proxy.down = False
        assert ran.code == 0
        assert "cleared only by the next load or drop" in ran.err
    assert "is now cleared" in cli("drop", example).err
    assert cypher("MATCH (p {network: $n}) RETURN count(p)", n=example) == [(0,)]
