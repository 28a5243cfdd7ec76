"""infer, explain, rank and --plot, through a real Neo4j."""

import csv
import io

import pandas as pd
import pytest

import trustgraph
from tests.metrics.reference import SHARES, VARIANTS, random_inquiry
from tests.oracle import worlds
from tests.support import random_links
from trustgraph.explainers.registry import METHODS


def timeless(result):
    return {key: value for key, value in result.to_dict().items() if key not in ("stats", "network")}


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(rounded, value))
    return round(value, 9) if isinstance(value, float) else value


def test_the_database_gives_the_scores_and_explanations_of_memory(db, name):
    chosen = [world for world, _ in worlds(90)]
    links, people = (
        pd.concat(each) for each in zip(*(world.frames(f"{n}/") for n, world in enumerate(chosen)), strict=True)
    )
    network = trustgraph.Network.from_pandas(links, people)
    db.load(network, network=name)
    for seed, world in enumerate(chosen):
        source, target, options = random_inquiry(world, seed)
        ends = f"{seed}/{source}", f"{seed}/{target}"
        options |= (VARIANTS + SHARES)[seed % 9] | {"avoid": [f"{seed}/{each}" for each in options["avoid"]]}
        if any(network.find(each) is None for each in (*ends, *options["avoid"])):
            continue
        pulled = db.infer(*ends, network=name, **options)
        assert rounded(timeless(pulled)) == rounded(timeless(trustgraph.infer(network, *ends, **options))), seed
        options["method"] = list(METHODS)[seed // 9 % len(METHODS)]
        pulled = db.explain(*ends, network=name, save=False, **options)
        assert rounded(timeless(pulled)) == rounded(timeless(trustgraph.explain(network, *ends, **options))), seed


def test_a_sample_is_the_same_on_the_pulled_part(db, name):
    network = trustgraph.Network.from_pandas(random_links(5, 200, 1600))
    db.load(network, network=name)
    options = {"strategy": "fixed", "budget": 20, "seed": 3}
    pulled = db.infer(0, 1, network=name, **options)
    assert pulled.cut_short == "budget"
    assert pulled.stats.links < network.link_count
    assert pulled.score == pytest.approx(trustgraph.infer(network, 0, 1, **options).score)


def test_infer_says_the_score_or_why_there_is_none(cli, example):
    # By hand: B is the one witness within two hops, with 4 good experiences and 2 bad.
    found = cli("infer", "a", "m", "--network", example, "--max-hops", 2)
    assert (found.code, found.out.splitlines()[0]) == (
        0,
        "M has 6 ratings. Of those, 1 counts for A: 1 positive and 0 negative. certprop gives 0.667 (on 0..1). "
        "One rating says little.",
    )
    assert "comes 1st of the 3" in cli("infer", "A", "L", "--network", example, "--metric", "eigentrust").out
    none = cli("infer", "M", "A", "--network", example)
    assert (none.code, "M has no evidence about A within 6 hops. A is cut off" in none.out) == (1, True)
    assert cli("infer", "M", "A", "--network", example, "--format", "json").json["score"] is None
    [row] = csv.DictReader(io.StringIO(cli("infer", "A", "L", "--network", example, "--format", "csv").out))
    assert float(row["direct_trust"]) == pytest.approx(29 / 30)
    assert "Cut short" in cli("infer", "A", "M", "--network", example, "--metric", "fusion", "--budget", 1).out


def test_an_explanation_is_saved_listed_shown_and_deleted_like_a_path(cli, db, cypher, example):
    ask = ("explain", "A", "M", "--network", example, "--method", "evo", "--links", 6, "--format", "json")
    found = cli(*ask).json
    assert cli(*ask).json["saved_as"] == found["saved_as"]
    [listed] = cli("paths", "list", "--network", example, "--format", "json").json
    assert (listed["kind"], listed["algo"], listed["stale"]) == ("explanation", "evo", False)
    assert listed["explanation"] == {key: found[key] for key in listed["explanation"]}
    drawn = cypher("MATCH (a)-[r:TRUST_PATH {path_id: $id}]->(b) RETURN a.name, b.name, r.effect", id=found["saved_as"])
    assert set(drawn) == {(link["source"], link["target"], link["effect"]) for link in found["links"]}
    assert f"explained in {len(drawn)} links" in cli("paths", "list", "--network", example).out
    assert "functional, distrust" in cli("paths", "show", found["saved_as"][:8]).out

    cypher("MATCH (:Participant {network: $n, name: 'K'})-[r:FUNCTIONAL]->() SET r.trust = 0.3", n=example)
    assert db.path(found["saved_as"]).stale
    assert cli("paths", "delete", "--stale", "--network", example).code == 0
    assert not cypher("MATCH ()-[r {network: $n}]->() RETURN r", n=example)


def test_explain_saves_nothing_if_told_so_or_with_no_evidence(cli, db, example):
    assert cli("explain", "A", "M", "--network", example, "--no-save").code == 0
    assert cli("explain", "M", "A", "--network", example).code == 1
    assert db.paths(network=example) == []


def test_rank_reads_candidates_and_names_the_unknown(cli, example, write):
    ask = ("rank", "A", "--network", example, "--among", write("name\nK\nM\nL\nnobody\n"), "--new")
    found = cli(*ask, "--format", "json")
    assert [(row["name"], row["path"]["nodes"][-1]) for row in found.json["ranking"]] == [("M", "M"), ("K", "K")]
    assert 'Line 5: No participant "nobody"' in found.err
    assert "Rated already  L" in cli(*ask, "--metric", "certprop").out
    assert cli(*ask, "--min-trust", 1).code == 1


def test_batch_by_a_metric(cli, example, write):
    ask = ("batch", write("A,M\nM,A\nA,nobody\n"), "--network", example, "--metric", "tidaltrust")
    rows = list(csv.DictReader(io.StringIO(cli(*ask).out)))
    # By hand: the one shortest path ends with B's rating, (4 + 1) / (4 + 2 + 2).
    assert [(row["status"], row["score"]) for row in rows] == [
        ("found", "0.625"),
        ("no_evidence", ""),
        ("unknown_name", ""),
    ]
    assert [row["score"] for row in cli(*ask, "--format", "json").json] == [0.625, None, None]
    assert "A is cut off" in cli(*ask, "--format", "table").out


@pytest.mark.parametrize("command", [["query"], ["compare", "--algo", "shortest"], ["explain"]])
def test_plot_leaves_stdout_to_the_result(cli, example, command, tmp_path):
    found = cli(*command, "A", "M", "--network", example, "--plot", tmp_path / "p.dot", "--format", "json")
    assert found.json["target"] == "M"
    assert '"F" -> "M"' in (tmp_path / "p.dot").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "A", "M", "--plot", "p.jpg"], "must end in one of"),
        (["explain", "A", "M", "--method", "best"], 'No method "best"'),
        (["rank", "A", "--metric", "certprop", "--min-trust", 0.5], "does not support --min-trust"),
        (["rank", "A", "--strategy", "fixed"], "does not support --strategy"),
        (["rank", "A", "--among", "missing.txt"], "Cannot read missing.txt"),
        (["batch", "-", "--metric", "certprop", "--algo", "exact"], "does not support --algo"),
        (["batch", "-", "--metric", "certprop", "--save"], "Leave out one of the two"),
        (["batch", "-", "--budget", 5], "--budget needs a --metric"),
    ],
)
def test_a_slip_is_refused_before_neo4j_is_asked(cli, monkeypatch, arguments, message):
    monkeypatch.delattr("trustgraph.service.servers.choose")
    refused = cli(*arguments)
    assert (refused.code, message in refused.err) == (2, True)
