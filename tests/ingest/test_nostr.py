"""Nostr events: made up and signed here, one real one, and a real follow graph."""

import gzip
import json
import random
import sys

import pytest

import trustgraph
from benchmarks.nostr_events import as_lines, event, key_of, tags_for
from trustgraph import InputError, UnavailableError, UnknownNameError, read

NPUB = "npub10elfcs4fr0l0r8af98jlmgdh9c8tcxjvz9qkw038js35mp4dma8qzvjptg"
HEX = "7e7e9c42a91bfef19fa929e5fda1b72e0ebc1a4c1141673e2794234d86addf4e"
"""The example of NIP-19."""
NICKNAMES = {key_of(name): name for name in ("ann", "bob", "cy", "dan", "eve")} | {HEX: "nip"}

REGRETTED = event("bob", 1984, [["p", key_of("ann"), "spam"]])
REPORT = event("bob", 1984, [["p", key_of("cy")], ["p", key_of("eve"), "impersonation"]])
EVENTS = [
    event("ann", 3, [*tags_for(["bob", "cy", "bob"]), ["p", HEX.upper()], ["p", "nonsense"], ["t", "x"], []], time=200),
    event("ann", 3, tags_for(["dan"]), time=100),
    event("ann", 3, tags_for(["eve"]), time=9_000_000_000),
    event("ann", 10000, tags_for(["cy"]), "private items, encrypted"),
    event("bob", 3, tags_for(["dan", "bob"])),
    event("bob", 0, [], json.dumps({"name": "bob", "display_name": 'Bö "b"\n\x01😀'}, ensure_ascii=False)),
    event("cy", 0, [], "not JSON"),
    event("cy", 1, tags_for(["ann"]), "a note"),
    *(REGRETTED, event("bob", 5, [["e", REGRETTED["id"]]])),
    *(REPORT, event("eve", 5, [["e", REPORT["id"]]])),
    event("dan", 1984, [["e", "0" * 64, "illegal"], *tags_for(["eve"])]),
]
LINKS = {
    **dict.fromkeys([("ann", "bob"), ("ann", "nip"), ("bob", "dan")], 1),
    **dict.fromkeys([("ann", "cy"), ("bob", "eve"), ("dan", "eve")], -1),
}


def links_of(network):
    return {(NICKNAMES[row.source], NICKNAMES[row.target]): row.sign for row in network.to_pandas().itertuples()}


def test_the_latest_lists_and_the_reports_are_links(write):
    network = read(write(as_lines(EVENTS)))
    assert links_of(network) == LINKS
    once = (
        "self_loop",
        "replaced_event",
        "later_event",
        "other_event",
        "deleted_report",
        "outweighed_follow",
        "bad_tag",
    )
    assert network.provenance.skipped == dict.fromkeys(once, 1)
    assert network.labels == {key_of("bob"): 'Bö "b" 😀'}
    for text, name in (
        (NPUB, HEX),
        (f"nostr:{NPUB}", HEX),
        (HEX.upper(), HEX),
        (HEX[:16], HEX),
        ("bob", key_of("bob")),
    ):
        assert network.names[network.index(text)] == name
    assert network.find(NPUB[:-1] + "q") is None
    assert links_of(read(write(as_lines(EVENTS)), at="1970-01-01T00:02:30Z")) == {("ann", "dan"): 1}


def test_order_and_layout_make_no_difference(write):
    tied = [event("eve", 3, tags_for([name])) for name in ("ann", "bob")]
    events = EVENTS + tied
    expected = LINKS | {("eve", NICKNAMES[min(tied, key=lambda each: each["id"])["tags"][0][1]]): 1}
    layouts = [
        as_lines(reversed(events)),
        as_lines(events * 2).replace("\n", "\r\n").encode("utf-16"),
        "connecting... ok.\n" + as_lines([*(["EVENT", "sub", each] for each in events), ["EOSE", "sub"]]),
        json.dumps(events),
        json.dumps(events, indent=2),
        "\n".join(json.dumps(each, indent=2, sort_keys=True) for each in events),
        gzip.compress(as_lines(events).encode()),
    ]
    for layout in layouts:
        assert links_of(read(write(layout))) == expected


def test_a_bad_event_is_skipped_and_replaces_nothing(write):
    newer, by_eve = (event(author, 3, tags_for(["eve"]), time=300) for author in ("ann", "eve"))
    forged = [newer | {"sig": by_eve["sig"]}, newer | {"created_at": 301}, by_eve | {"pubkey": key_of("ann")}]
    forged += [newer | {"sig": ""}, newer | {"sig": "zz"}]
    malformed = [newer | {"tags": [["p", 1]]}, newer | {"kind": "3"}, newer | {"pubkey": NPUB}, 7]
    file = write(as_lines(EVENTS + forged + malformed) + "[" * 5000 + '\n{"cut')
    network = read(file)
    assert links_of(network) == LINKS
    assert [network.provenance.skipped[each] for each in ("bad_event", "malformed_event")] == [5, 6]
    unchecked = read(file, unchecked=True)
    assert ("ann", "eve") in links_of(unchecked)
    assert [each.kind for each in trustgraph.solve(unchecked, key_of("bob"), key_of("dan")).warnings] == ["unchecked"]
    with pytest.raises(InputError, match=r"5 events with a bad id or signature.*unchecked=True"):
        read(write(as_lines(forged)))


def test_damage_never_adds_a_link(write):
    generator, data = random.Random(0), as_lines(EVENTS).encode()
    for _ in range(100):
        damaged = bytearray(data)
        damaged[generator.randrange(len(data))] = generator.randrange(256)
        found = links_of(read(write(bytes(damaged))))
        assert found.keys() <= LINKS.keys() | {("ann", "dan"), ("bob", "ann")}


def test_without_the_extra_the_error_says_how_to_get_it(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "coincurve", None)
    with pytest.raises(UnavailableError, match=r"trustgraph-paths\[nostr\]"):
        read(write(as_lines(EVENTS)))
    assert links_of(read(write(as_lines(EVENTS)), unchecked=True)) == LINKS


def test_an_npub_names_a_participant_in_neo4j(db, name, write):
    db.load(write(as_lines(EVENTS)), network=name)
    assert db.query(key_of("ann"), NPUB, network=name).target == HEX
    assert db.ask(key_of("ann"), key_of("eve")[:16], network=name).heard == (0, 2)


def test_a_mistyped_npub_gets_no_suggestion_and_a_secret_key_is_not_repeated(write):
    mistyped = NPUB[:-1] + "q"
    impostor = event("eve", 0, [], json.dumps({"name": mistyped}))
    network = read(write(as_lines([event("ann", 3, [["p", HEX], *tags_for(["eve"])]), impostor])))
    with pytest.raises(UnknownNameError, match="checksum is wrong"):
        network.index(mistyped)
    with pytest.raises(UnknownNameError, match=r"^An nsec is a secret key[^1]*$"):
        network.index(NPUB.replace("npub", "nsec"))


def test_a_load_that_changes_no_link_still_says_what_it_read(db, name, write):
    follows = event("ann", 3, tags_for(["bob"]))
    forged = event("bob", 0, [], '{"name": "bob"}') | {"content": '{"name": "forged"}'}
    db.load(write(as_lines([follows]), "first.jsonl"), network=name)
    second = write(as_lines([follows, forged]), "second.jsonl")
    provenance = db.load(second, network=name, replace=True).provenance
    assert (provenance.origin, provenance.skipped) == ("second.jsonl", {"bad_event": 1})
    db.load(second, network=name, unchecked=True)
    assert "unchecked" in [each.kind for each in db.query(key_of("ann"), "forged", network=name).warnings]
    db.load(second, network=name)
    assert (db.network(name).labels, db.query(key_of("ann"), key_of("bob"), network=name).warnings) == ({}, [])


def test_a_real_event_passes_the_check(data):
    network = read(data / "nostr" / "contacts.json")
    assert (network.link_count, network.provenance.attributes["signatures"]) == (773, "checked by libsecp256k1")


def test_a_ring_of_spammers_in_a_real_follow_graph_is_not_trusted(data, write):
    with gzip.open(data / "nostr" / "socialGraph.json.gz") as file:
        follows = {author: followed for author, followed, *_ in json.load(file)["followLists"]}
    root = max(follows, key=lambda author: len(follows.keys() & set(follows[author])))
    friends = [each for each in follows[root] if each in follows and each != root]
    ring = [f"spammer {number}" for number in range(200)]
    # They all follow each other and the root, and one of the root's friends has followed one of them back.
    follows |= {spammer: [*ring, root] for spammer in ring}
    follows[friends[0]].append(ring[0])
    events = [event(author, 3, tags_for(followed)) for author, followed in follows.items()]
    network = read(write(as_lines(events)))

    def verdicts(network, people):
        return {trustgraph.ask(network, key_of(root), key_of(each)).verdict for each in people}

    assert verdicts(network, friends[:20]) == {"trust"}
    assert "trust" not in verdicts(network, ring)
    reach = trustgraph.reach(network, key_of(root), max_hops=3, min_paths=2)
    assert {each.name for each in reach.reached}.isdisjoint(map(key_of, ring))
    mutes = [event(friend, 10000, tags_for(ring)) for friend in friends[1:4]]
    assert verdicts(read(write(as_lines(events + mutes))), ring) == {"avoid"}
