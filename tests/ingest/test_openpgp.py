"""Keyrings that gpg makes here, and those of Arch Linux and Debian."""

import os
import random
import tarfile
import tempfile
import time
from pathlib import Path

import networkx as nx
import pytest

import trustgraph
from tests.ingest.keyrings import Home, certified_pairs
from trustgraph import InputError, UnavailableError, UnknownNameError, read

HOSTILE = '=cmd|[red]x: \\x3a "<b>" \u202e}) DETACH DELETE n // <bob@example.org>'
MEMBERS = ("alice", "bob", "carol", "dave", "erin", "frank", "zoe", "mallory", "loner")
LINKS = {
    ("alice", "bob"): 0.9,
    ("bob", "carol"): 0.7,
    ("alice", "dave"): 0.8,
    ("dave", "zoe"): 0.5,
    ("frank", "mallory"): 0.7,
    ("carol", "frank"): 1.0,
}


@pytest.fixture(scope="module")
def home():
    # The agent's socket needs a short path.
    with tempfile.TemporaryDirectory() as folder:
        home = Home(folder)
        try:
            fill(home)
            yield home
        finally:
            home.close()


def fill(home):
    for name in ("alice", "bob", "carol", "erin", "loner", "stranger"):
        home.create(name, f"{name.title()} <{name}@example.org>")
    home.create("dave", "Dave <dave@example.org>", expires="2021-06-01")
    home.create("frank", "Frank <frank@example.org>", algorithm="rsa2048")
    home.create("zoe", "Zoë 日本 <zoe@example.org>")
    home.create("mallory", HOSTILE)
    home.gpg("--quick-add-uid", home.keys["mallory"], "0x" + home.keys["stranger"][-16:], year=2019)
    home.gpg("--quick-set-primary-uid", home.keys["mallory"], HOSTILE, year=2019)
    for address in ("carol@work.example", "carol@old.example"):
        home.gpg("--quick-add-uid", home.keys["carol"], f"Carol <{address}>", year=2019)
    home.gpg("--quick-set-primary-uid", home.keys["carol"], "Carol <carol@example.org>", year=2020)

    home.certify("alice", "bob", "--default-cert-level", 3)
    home.certify("bob", "carol")
    home.certify("alice", "dave", "--default-cert-level", 2)
    home.certify("dave", "zoe", "--default-cert-level", 1)
    home.certify("frank", "mallory", "--cert-digest-algo", "SHA1")
    home.edit("frank", "tsign", 2, 1, "", "y", options=["-u", home.keys["carol"]], year=2020)
    home.certify("stranger", "alice")
    home.certify("alice", "erin")
    home.certify("erin", "zoe")
    home.edit("erin", "revkey", "y", 0, "", "y", year=2022)
    home.certify("bob", "frank")
    home.gpg("--quick-revoke-sig", home.keys["frank"], home.keys["bob"], year=2023)
    home.certify("bob", "zoe", "--default-cert-expire", "1y")
    home.certify("zoe", "carol", user_ids=["=Carol <carol@old.example>"])
    home.gpg("--quick-revoke-uid", home.keys["carol"], "Carol <carol@old.example>", year=2024)


@pytest.fixture
def keyring(home, write):
    return write(home.export(*MEMBERS), "club.gpg")


def links_of(home, network, kind="referral"):
    nickname, frame = {key: name for name, key in home.keys.items()}, network.to_pandas()
    return {(nickname[row.source], nickname[row.target]): row.trust for row in frame[frame.kind == kind].itertuples()}


def test_only_valid_certifications_are_links(home, keyring):
    network = read(keyring)
    assert links_of(home, network) == LINKS
    assert links_of(home, network, "functional").keys() == LINKS.keys() - {("alice", "dave")}
    assert network.provenance.skipped == {
        **{"revoked_key": 1, "of_revoked_key": 2, "unknown_issuer": 1, "revoked_user_id": 2},
        **{"revoked_certification": 1, "expired_certification": 1, "repeated_certification": 2},
    }
    assert set(network.names) == {home.keys[each] for each in MEMBERS} - {home.keys["erin"]}
    assert network.time_span == (1577836800, 1577836800)
    assert not trustgraph.solve(network, "alice@example.org", "dave@example.org").paths
    assert trustgraph.solve(network, "alice@example.org", "zoe@example.org").paths[0].nodes[1] == home.keys["dave"]


def test_the_date_and_sha1_change_what_counts(home, keyring):
    then = {("alice", "erin"), ("erin", "zoe"), ("bob", "frank"), ("bob", "zoe"), ("zoe", "carol")}
    assert links_of(home, read(keyring, at="2020-06"), "functional").keys() == LINKS.keys() | then
    assert links_of(home, read(keyring, at="2022-06")).keys() == LINKS.keys() | {("bob", "frank"), ("zoe", "carol")}
    assert links_of(home, read(keyring, no_sha1=True)).keys() == LINKS.keys() - {("frank", "mallory")}
    with pytest.raises(InputError, match=r"no valid certification.*made after the date"):
        read(keyring, at="2019")


def test_every_form_gives_the_same_network(home, keyring, write, tmp_path):
    folder = tmp_path / "keys"
    (folder / "a").mkdir(parents=True)
    (folder / "README").write_text("Our keys")
    for place, name in enumerate(MEMBERS):
        (folder / "a" / name).write_bytes(home.export(name, armour=place % 2))
    with tarfile.open(tmp_path / "keys.tar.gz", "w:gz") as archive:
        archive.add(folder, "keys")
    armoured = "".join(f"This is {name}:\n" + home.export(name, armour=True).decode() for name in MEMBERS)
    with tempfile.TemporaryDirectory() as other:
        Home(other).gpg("--no-autostart", "--import", keyring, year=2025)
        keybox = Path(other, "pubring.kbx").read_bytes()
    forms = [armoured, armoured.replace("\n", "\r\n").encode("utf-16"), keyring.read_bytes() * 2, keybox]
    files = [folder, tmp_path / "keys.tar.gz", *(write(data, f"form{place}") for place, data in enumerate(forms))]
    expected = read(keyring)
    for network in map(read, files):
        assert (network.fingerprint(), network.labels) == (expected.fingerprint(), expected.labels)


def test_a_listing_is_read_and_is_unchecked_unless_it_has_marks(home, write):
    for command, warnings in (("--check-sigs", []), ("--list-sigs", ["unchecked"])):
        network = read(write(home.gpg("--with-colons", command, *map(home.keys.get, MEMBERS), year=2021)))
        assert links_of(home, network) == LINKS
        assert network.labels[home.keys["mallory"]] == HOSTILE
        assert [each.kind for each in trustgraph.reach(network, "alice@example.org").warnings] == warnings
    with pytest.raises(InputError, match="--check-sigs"):
        read(write(home.gpg("--with-colons", "--list-keys")))


def last_packet(key):
    """Of an exported key that ends in a signature of under 256 bytes."""
    return next(key[-size - 2 :] for size in range(60, 256) if key[-size - 2 : -size + 1] == bytes([0x88, size, 4]))


def test_a_tampered_signature_is_no_link_even_from_an_expired_issuer(home, write):
    for name, issuer in (("bob", "alice"), ("zoe", "dave")):
        key = home.export(name)
        end = key.index(bytes.fromhex("0910" + home.keys[issuer][-16:])) + 30
        tampered = key[:end] + bytes([key[end] ^ 1]) + key[end + 1 :]
        file = write(home.export(*set(MEMBERS) - {name}) + tampered)
        assert links_of(home, read(file)).keys() == LINKS.keys() - {(issuer, name)}
        assert read(file).provenance.skipped["bad_certification"] == 1
        assert links_of(home, read(file, unchecked=True)) == LINKS


def test_a_signature_cannot_borrow_anothers_key_id(home, write):
    """The issuer's key id is outside what is signed, and gpg checks by the fingerprint."""
    real, claimed = (bytes.fromhex("0910" + home.keys[name][-16:]) for name in ("alice", "loner"))
    network = read(write(home.export("bob").replace(real, claimed) + home.export(*sorted(set(MEMBERS) - {"bob"}))))
    assert links_of(home, network).keys() == LINKS.keys() - {("alice", "bob")}


def test_a_revocation_certificate_counts_wherever_it_stands(home, keyring, write):
    certificate = Path(home.folder, "openpgp-revocs.d", home.keys["bob"] + ".rev").read_bytes().replace(b":---", b"---")
    network = read(write(home.export(*MEMBERS, armour=True) + certificate))
    assert home.keys["bob"] not in network.names
    assert home.keys["bob"] not in read(write(certificate + home.export(*MEMBERS, armour=True)), unchecked=True).names


def test_a_key_is_found_by_address_and_by_id_in_any_spelling(home, keyring):
    network, key = read(keyring), home.keys["carol"]
    spaced = " ".join(key[place : place + 4] for place in range(0, 40, 4))
    spellings = [
        key.lower(),
        spaced,
        f"0x{key[-16:]}",
        key[-8:],
        f"ed25519/0x{key[-16:].lower()}",
        f"openpgp4fpr:{key}",
    ]
    for text in (*spellings, "CAROL@work.example", "<carol@work.example>", "Carol <carol@example.org>"):
        assert network.names[network.index(text)] == key
    assert network.labels[home.keys["zoe"]] == "Zoë 日本 <zoe@example.org>"
    with pytest.raises(UnknownNameError, match=f"2 participants.*{home.keys['mallory'][-16:]}"):
        network.index("bob@example.org")
    assert network.find("carol@old.example") is network.find("0x" + home.keys["stranger"][-16:]) is None


def test_an_address_finds_its_key_after_an_export(home, keyring, tmp_path, db, name, cli):
    db.load(keyring, network=name)
    cli("export", tmp_path / "club.csv", "--network", name)
    network = read(tmp_path / "club.csv")
    assert network.names[network.index("zoe@example.org")] == home.keys["zoe"]


def test_answers_say_what_a_certification_does_not_show(home, write):
    home.create("cam", "Cam <cam@example.org>")
    home.certify("loner", "cam")
    borrowed = "Linus <linus@example.org>" + " and so on" * 30
    home.gpg("--quick-add-uid", home.keys["cam"], borrowed, year=2021)
    home.gpg("--quick-set-primary-uid", home.keys["cam"], borrowed, year=2022)
    network = read(write(home.export(*MEMBERS, "cam")))
    assert network.labels[home.keys["cam"]].endswith("... (certified only under another user ID)")
    assert network.labels[home.keys["dave"]] == "Dave <dave@example.org> (expired 2021-06-01)"
    for question, target, text in (
        (trustgraph.ask, "carol", "does not say that the owner is honest"),
        (trustgraph.ask, "dave", "if it has expired"),
        (trustgraph.solve, "dave", "if it has expired"),
    ):
        warnings = question(network, "alice@example.org", f"{target}@example.org").warnings
        assert [text in each.text for each in warnings if each.kind == "keyring"] == [True]
    assert not trustgraph.solve(network, "alice@example.org", "carol@example.org").warnings


def test_a_revoked_key_is_not_looked_up_in_an_older_load(db, name, keyring):
    old = db.load(keyring, at="2020-06", network=f"{name}-old")
    assert "as it stood on 2020-06-30" in " ".join(old.provenance.notes)
    db.load(keyring, network=name)
    for roots in (["alice@example.org", "erin@example.org"], ["erin@example.org"]):
        with pytest.raises(UnknownNameError, match=f'erin@example.org" is in {name}-old, but that key is not in'):
            db.reach(*roots)
    with pytest.raises(UnknownNameError, match="may be revoked: the load left out 1"):
        db.ask("alice@example.org", "erin@example.org", network=name)
    assert db.query("alice@example.org", "erin@example.org", network=old.network).paths
    assert [each.kind for each in db.query("alice@example.org", "dave@example.org").warnings] == ["keyring"]
    assert not db.query("alice@example.org", "carol@example.org").warnings


def test_a_flooded_key_is_handled_or_refused(home, write):
    others = home.export(*set(MEMBERS) - {"alice", "bob"})
    alice, bob = home.export("alice"), home.export("bob")
    network = read(write(others + bob + alice + last_packet(alice) * 60_000))
    assert (links_of(home, network), network.provenance.skipped["unknown_issuer"]) == (LINKS, 60_001)
    with pytest.raises(InputError, match=f"Key {home.keys['bob'][-16:]} is flooded"):
        read(write(others + alice + bob + last_packet(bob) * 11_000))


def test_what_cannot_be_read_is_named(home, keyring, write, monkeypatch):
    refused = {
        "secret key": home.gpg("--export-secret-keys", home.keys["alice"]),
        "cut short": keyring.read_bytes()[:-20],
        "last line is not whole": home.gpg("--with-colons", "--check-sigs", year=2021).rpartition(b"example.org")[0],
        "listing for people": home.gpg("--list-sigs", year=2021),
        "no END line": home.export(*MEMBERS, armour=True)[:-100],
        "no valid certification of one key by another": home.export("loner"),
    }
    for message, data in refused.items():
        with pytest.raises(InputError, match=message):
            read(write(data))
    with pytest.raises(InputError, match="no_sha1=True has no effect on links"):
        read(write("source,target\na,b\n"), no_sha1=True)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnavailableError, match="apt install gnupg"):
        read(keyring)


def test_damage_never_adds_a_link(home, keyring, write):
    generator, data = random.Random(0), keyring.read_bytes()
    ever = links_of(home, read(keyring, at="2020-06")).keys()
    for _ in range(40):
        damaged = bytearray(data)
        damaged[generator.randrange(len(data))] ^= 1 << generator.randrange(8)
        try:
            network = read(write(bytes(damaged), "damaged.gpg"))
        except InputError:
            continue
        assert links_of(home, network).keys() <= ever


def test_the_users_own_home_is_not_touched(keyring, tmp_path, monkeypatch):
    (own := tmp_path / "own").mkdir()
    for variable in ("HOME", "GNUPGHOME", "TMPDIR"):
        monkeypatch.setenv(variable, str(own))
    monkeypatch.setattr(tempfile, "tempdir", None)
    assert read(keyring).link_count == len(LINKS)
    assert list(own.iterdir()) == []


def test_an_unchecked_load_is_declared_until_a_checked_one_confirms_it(db, name, home, keyring, cli, cypher):
    assert "Warning: The network's signatures were not" in cli("load", keyring, "--network", name, "--unchecked").out
    ends = "alice@example.org", "carol@work.example"
    commands = [(each, *ends) for each in ("ask", "query", "infer", "explain", "compare", "check")]
    for command in (*commands, ("rank", ends[0]), ("reach", ends[0]), ("info", ends[0]), ("info",)):
        assert "any link may be forged" in cli(*command, "--network", name).out, command
    assert db.load(keyring, network=name).provenance.attributes["signatures"] == "checked by GnuPG"
    shown = cli("query", ends[0], home.keys["mallory"][-16:]).out
    assert "forged" not in shown
    assert f"Alice <alice@example.org> [{home.keys['alice'][-16:]}]" in shown
    assert "[red]x" in shown
    assert "\u202e" not in shown
    assert db.names("work.exa", network=name) == [home.keys["carol"]]
    assert db.network(name).aliases == read(keyring).aliases
    with pytest.raises(InputError, match="revoked since"):
        db.load(keyring, network=name, append=True)
    db.drop(name)
    assert cypher("MATCH (p {network: $name}) RETURN p", name=name) == []


@pytest.mark.parametrize("file", ["archlinux.gpg", "debian-keyring.gpg"])
def test_a_real_keyring_agrees_with_gpgs_listing_and_networkx(file, tmp_path):
    keyring = Path(os.environ.get("TRUSTGRAPH_KEYRINGS", "/usr/share/keyrings"), file)
    if not keyring.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs archlinux-keyring and debian-keyring")
    gpg, copy = Home(tmp_path).gpg, tmp_path / "copy.gpg"
    armoured = file.startswith("arch")
    copy.write_bytes(gpg("-o-", "--dearmor", keyring) if armoured else keyring.read_bytes())
    options = ["--no-default-keyring", "--keyring", copy, "--with-colons", "--fast-list-mode", "--list-sigs"]
    _, pairs = certified_pairs(gpg(*options, year=2037).decode(errors="replace"), time.time())

    # Checking all of Debian's is left to the benchmark.
    network = read(keyring, unchecked=not armoured)
    links, ids = network.referral, [name[-16:] for name in network.names]
    assert {(ids[source], ids[target]) for source, target in zip(links.source, links.target, strict=True)} == pairs
    graph = nx.DiGraph(pairs)
    root = max(graph, key=graph.out_degree)
    found = trustgraph.reach(network, root, max_hops=5)
    distances = nx.single_source_shortest_path_length(graph, root, 5)
    targets = {root, *(ids[node] for node in network.functional.target)}
    assert {each.name[-16:]: each.hops for each in found.reached} == {
        key: hops for key, hops in distances.items() if key in targets
    }
