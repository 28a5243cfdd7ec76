"""The routes, on a real process and a real Neo4j."""

import json
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlencode, urlsplit

import pytest
import requests
import schemathesis
from pydantic import TypeAdapter

import trustgraph
from tests.cli.test_scores import rounded
from tests.support import Service, wait_until
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.web import limits, responses

AM = {"source": "A", "target": "M"}


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(each) for key, each in value.items() if key not in ("stats", "solve_ms")}
    return list(map(timeless, value)) if isinstance(value, list) else rounded(value)


def typed(response, kind):
    """Its JSON, which must be of that type, and have no key that the type lacks."""
    assert response.status_code == 200, response.text
    adapter = TypeAdapter(responses.schema_of(kind))
    assert adapter.dump_python(adapter.validate_python(response.json()), exclude_unset=True) == response.json()
    return response.json()


def test_each_question_gives_the_commands_json_and_writes_nothing(service, cli, db, example):
    questions = [
        ("ask", AM | {"avoid": ["C"], "top": 1}, "A M --avoid C --top 1 --no-save", trustgraph.Assessment),
        ("ask", {"source": "M", "target": "A"}, "M A", trustgraph.Assessment),
        ("rank", {"source": "A", "metric": "ask"}, "A --metric ask", trustgraph.Ranking),
        (
            "query",
            AM | {"disjoint": True, "avoid": ["C", "G"]},
            "A M --disjoint --avoid C --avoid G --no-save",
            trustgraph.Answer,
        ),
        ("query", AM | {"min_trust": 0.99}, "A M --min-trust 0.99", trustgraph.Answer),
        ("query", {"source": "m", "target": "A"}, "M A", trustgraph.Answer),
        ("compare", AM | {"algo": "shortest"}, "A M --algo shortest", trustgraph.Comparison),
        ("check", {"names": list("ABM"), "min_trust": 0.5}, "A B M --min-trust 0.5", trustgraph.Check),
        ("check", {"names": list("AIJM"), "algo": "otips-mifus"}, "A I J M --algo otips-mifus", trustgraph.Check),
        ("infer", AM | {"metric": "eigentrust"}, "A M --metric eigentrust", trustgraph.Inference),
        ("explain", AM | {"method": "evo"}, "A M --method evo --no-save", trustgraph.Explanation),
        ("rank", {"source": "A", "among": ["K", "M", "Z"]}, None, trustgraph.Ranking),
        ("rank", {"source": "A", "new": True}, "A --new", trustgraph.Ranking),
        ("reach", {"roots": ["A", "B"], "without": "E"}, "A B --without E", trustgraph.Reach),
    ]
    for command, parameters, arguments, kind in questions:
        found = typed(service.call(f"/api/{command}", network=example, **parameters), kind)
        if arguments:
            assert timeless(found) == timeless(
                cli(command, *arguments.split(), "--network", example, "--format", "json").json
            )
    pairs = [AM, {"source": "A", "target": "Z"}, {"source": "A", "target": ""}]
    rows = typed(
        service.call("/api/batch", "POST", json={"network": example, "pairs": pairs}),
        list[trustgraph.BatchRow | trustgraph.VerdictRow],
    )
    assert rows == [row.to_dict() for row in db.batch(pairs, network=example)]
    assert service.call("/api/names", network=example, text="m").json() == ["M"]
    assert example in [each["network"] for each in typed(service.call("/api/networks"), list[NetworkInfo])]
    assert db.paths(network=example) == []


def test_a_post_saves_and_a_delete_removes(service, db, example):
    path_id = service.call("/api/query", "POST", json=AM | {"network": example}).json()["paths"][0]["saved_as"]
    service.call("/api/explain", "POST", json=AM | {"network": example})
    assert [each["kind"] for each in typed(service.call("/api/paths", network=example), list[SavedPath])] == [
        "explanation",
        "path",
    ]
    pages = (service.call("/api/paths", network=example, limit=1, offset=each).json() for each in range(3))
    assert [[each["kind"] for each in page] for page in pages] == [["explanation"], ["path"], []]
    assert typed(service.call(f"/api/paths/{path_id}"), responses.SavedWithLink)["browser"] == db.browser_link(path_id)
    assert service.call(f"/api/paths/{path_id[:-1]}", "DELETE").status_code == 422
    assert service.call(f"/api/paths/{path_id}", "DELETE").json() == {"deleted": [path_id]}
    assert service.call(f"/api/paths/{path_id}").status_code == 404


def test_a_verdict_is_saved_by_a_post_and_a_batch_gives_verdicts(service, example):
    found = typed(service.call("/api/ask", "POST", json=AM | {"network": example}), trustgraph.Assessment)
    saved = typed(service.call(f"/api/paths/{found['saved_as']}"), responses.SavedWithLink)
    assert saved["verdict"].items() <= found.items()
    body = {"network": example, "pairs": [AM], "metric": "ask"}
    [row] = typed(service.call("/api/batch", "POST", json=body), list[trustgraph.BatchRow | trustgraph.VerdictRow])
    assert (row["verdict"], row["risk"]) == (found["verdict"], found["risk"])


def test_a_batch_that_runs_out_of_time_names_every_path_that_it_saved(service, db, example):
    pairs = [{"source": "A", "target": each} for each in "MK" * 500]
    service.call("/api/query", network=example, **AM)
    rows = service.call("/api/batch", "POST", json={"network": example, "pairs": pairs, "save": True, "timeout": 0.02})
    named = {path["saved_as"] for row in rows.json() for path in row.get("paths", ())}
    assert (rows.json()[0]["status"], rows.json()[-1]["status"]) == ("found", "timeout")
    assert named == {path.path_id for path in db.paths(network=example)}


def test_edits_through_trustgraph_count_at_once_and_those_by_hand_in_time(service, db, example, cypher):
    def ask():
        return service.call("/api/query", network=example, **AM).json()

    wait_until(lambda: ask()["stats"]["pull_ms"] == 0)
    typed(service.call("/api/links", "PUT", json=AM | {"network": example, "trust": 0.5}), trustgraph.Edit)
    assert ask()["direct"]["trust"] == 0.5
    wait_until(lambda: ask()["stats"]["pull_ms"] == 0)
    db.set_link("A", "M", network=example, trust=0.6)
    assert ask()["direct"]["trust"] == 0.6
    assert (
        service.call("/api/rank", network=example, source="A", among="M").json()["ranking"][0]["direct"]["trust"] == 0.6
    )
    cypher("MATCH (:Participant {network: $n, name: 'A'})-[r:FUNCTIONAL]->({name: 'M'}) SET r.trust = 0.7", n=example)
    time.sleep(2)
    assert ask()["direct"]["trust"] == 0.7
    assert service.call("/api/links", "DELETE", network=example, **AM).json()["deleted"] == 1
    assert ask()["direct"] is None


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"headers": {"Host": "rebound.example"}}, 403),
        ({"headers": {"Origin": "http://other.example"}}, 403),
        ({"headers": {"Origin": "null"}}, 403),
        ({"headers": {"Sec-Fetch-Site": "same-site"}}, 403),
        ({"max_hops": limits.HOPS + 1}, 422),
        ({"top": limits.TOP + 1}, 422),
        ({"timeout": limits.SECONDS + 1}, 422),
        ({"save": True}, 422),
        ({"algo": "no such algorithm"}, 422),
        ({"algo": "shortest", "min_trust": 0.5}, 400),
        ({"network": "no such network"}, 404),
    ],
    ids=str,
)
def test_a_refusal_says_why(service, options, status):
    refused = service.call("/api/query", **AM, **options)
    assert (refused.status_code, list(refused.json())) == (status, ["error"])
    assert "access-control-allow-origin" not in refused.headers


@pytest.mark.parametrize(
    ("body", "kind", "message"),
    [
        ("{bad", "application/json", "The body is not JSON: Expecting property name"),
        ('{"source": "A"}', "application/x-www-form-urlencoded", "Content-Type: application/json"),
        ({"trust": True}, "application/json", "trust: Input should not be true or false."),
        ({"source": 1.0, "trust": 1}, "application/json", "source: Input should be a valid string."),
        ({"rating": 4}, "application/json", 'rating and scale go together, as in rating=4 scale="1..5".'),
        ({"network": "no --trust", "source": 1, "trust": 1}, "application/json", 'No network "no --trust"'),
    ],
    ids=str,
)
def test_a_mistake_in_a_body_is_named_in_its_own_terms(service, example, body, kind, message):
    data = body if isinstance(body, str) else json.dumps(AM | {"network": example} | body)
    assert message in service.call("/api/links", "PUT", data=data, headers={"Content-Type": kind}).json()["error"]


def test_weights_may_be_a_list_and_advice_to_run_a_command_keeps_its_flags(service, example):
    body = AM | {"network": example, "weights": [2, 1, 1]}
    assert service.call("/api/query", "POST", json=body).json()["request"]["weights"] == [0.5, 0.25, 0.25]
    refused = service.call("/api/explain", network=example, metric="learned", max_hops=6, **AM)
    assert "`infer --metric learned` says" in refused.json()["error"]
    assert service.call("/health", "HEAD").status_code == 200


def test_a_name_is_found_by_a_part_and_without_its_accents(service, db, name, write):
    db.load(write("source,target\nJosé Núñez de la Vega,San Jose\n(a.*\\E,김민수\n"), network=name)
    for text, found in {
        "jose": ["José Núñez de la Vega", "San Jose"],
        "SAN JOSÉ": ["San Jose"],
        "e nun": ["José Núñez de la Vega"],
        ".*": ["(a.*\\E"],
        "\\e": ["(a.*\\E"],
        "민": ["김민수"],
        "x": [],
    }.items():
        assert service.call("/api/names", network=name, text=text).json() == found
    refused = service.call("/api/query", network=name, source="nunez", target="San Jose")
    assert "Did you mean José Núñez de la Vega?" in refused.json()["error"]


def test_the_pages_advice_names_no_flag(service, example):
    view = service.call("/api/view/query", network=example, max_hops=1, **AM).json()
    assert view["sentence"].endswith(
        'try 2 hops. Warning: 1 of the 6 ratings of M is negative (a rating of "1 good, 7 bad").'
    )


def test_too_much_at_once_is_refused_without_waiting(service):
    def begin(stack, size):
        connection = stack.enter_context(
            socket.create_connection(("127.0.0.1", urlsplit(service.url).port), timeout=30)
        )
        connection.sendall(f"POST /api/batch HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n\r\n".encode())
        return connection

    with ExitStack() as stack:
        assert b" 413 " in begin(stack, limits.BODY_BYTES + 1).recv(100)
        for _ in range(limits.AT_ONCE):
            begin(stack, 10)
        wait_until(lambda: service.call("/api/networks").status_code == 429)
        assert service.call("/health").json() == {"neo4j": True}
    wait_until(lambda: service.call("/api/networks").ok)


def test_a_token_guards_the_api_and_a_network_beyond_the_budget_is_pulled_in_parts(cli, example):
    assert "set a token" in cli("serve", "--host", "192.0.2.1").err
    token = "a-token-of-this-test"
    with Service("--token", token, "--memory", 0) as guarded:
        assert [
            guarded.call("/api/networks", headers=each).status_code for each in ({}, {"Authorization": "Bearer x"})
        ] == [401] * 2
        assert guarded.call("/openapi.json").json()["paths"]["/api/query"]["get"]["security"] == [{"HTTPBearer": []}]
        signed = {"headers": {"Authorization": f"Bearer {token}", "Host": "trust.example"}, "network": example}
        assert [guarded.call("/api/query", **AM, **signed).json()["stats"]["pull_ms"] > 0 for _ in range(3)] == [
            True
        ] * 3
        assert "--memory" in guarded.call("/api/rank", source="A", **signed).json()["error"]


def test_generated_requests_cause_no_server_error(service, example):
    from hypothesis import HealthCheck, Phase, given, seed, settings, strategies

    schema, statuses = schemathesis.openapi.from_dict(service.call("/openapi.json").json()), set()
    for operation in (each.ok() for each in schema.get_all_operations()):

        @seed(0)
        @settings(
            max_examples=12,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(
            strategies.one_of(*(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)),
            strategies.booleans(),
        )
        def check(case, real_names):
            for values in (each for each in (case.query, case.body) if isinstance(each, dict)):
                if values or case.method != "GET":
                    values["network"] = example
                values.update({key: AM[key] for key in AM if key in values and real_names})
                # Each algorithm takes seconds to compile, and the routes do not differ by it.
                values.update({"algo": "shortest"} if "algo" in values or "compare" in case.path else {})
            try:
                response = case.call(base_url=service.url, proxies={"http": ""})
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                # The HTTP server refuses such a URL before it has read all of it, and closes the connection.
                assert len(urlencode(case.query, doseq=True)) > 16_000
                return
            statuses.add(response.status_code)
            assert response.status_code < 500, (case, response.text)

        check()
    assert statuses >= {200, 400, 404, 422}
