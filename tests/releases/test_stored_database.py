"""A release's database opens whole, and gives the answers that the release gave.

These tests share one server, so they stay in one file, and the one that writes comes last.
"""

import json

import pytest

import trustgraph
from tests.releases import surface
from tests.releases.answers import VARYING, WORDING, WRITE_TIMES, blanked, differences
from tests.releases.client import content


def changed_answers(client, file, varying, kind=None):
    entries = map(json.loads, file.read_text(encoding="utf-8").splitlines())
    chosen = [entry for entry in entries if kind in (None, entry["kind"])]
    assert chosen
    return "\n".join(
        f"{entry['question']}: {difference}"
        for entry in chosen
        for difference in differences(
            blanked(entry["answer"], varying), blanked(client.ask(entry["kind"], entry["question"]), varying)
        )
    )


def test_every_network_has_its_recorded_content(record, client):
    recorded = json.loads((record / "networks.json").read_bytes())
    found = {info.network: content(client.db.network(info.network)) for info in client.db.networks()}
    assert list(found) == list(recorded)
    assert list(differences(recorded, found)) == []


def test_every_network_equals_its_exports(record, client):
    for info in client.db.networks():
        stored = content(client.db.network(info.network))
        for extension in ("csv", "parquet", "graphml"):
            file = record / "exports" / f"{info.network.split()[0]}.{extension}"
            assert content(trustgraph.read(file)) == stored, file.name


@pytest.mark.parametrize("kind", ["command", "python", "route", "cypher"])
def test_answers_keep_every_key_and_value(record, client, kind):
    if changes := changed_answers(client, record / "reading.jsonl", VARYING | WORDING, kind):
        pytest.fail(changes, pytrace=False)


def test_routes_take_what_they_took(record, client):
    recorded = json.loads((record / "surface.json").read_bytes())["routes"]
    current = surface.of_routes(client.route("GET /openapi.json")["json"])
    if breaks := list(surface.breaks(recorded, current)):
        pytest.fail("\n".join(breaks), pytrace=False)


def test_networks_can_be_edited_appended_to_replaced_and_dropped(record, client):
    if changes := changed_answers(client, record / "writing.jsonl", VARYING | WORDING | WRITE_TIMES):
        pytest.fail(changes, pytrace=False)
