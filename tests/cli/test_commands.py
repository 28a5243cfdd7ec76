import csv
import io
import shlex
import subprocess
import sys

import pytest

from tests.support import closed_port


def test_demo_answers_saves_and_says_how_to_see_it(cli, db, name):
    for _ in range(2):
        ran = cli("demo", "--network", name)
        assert (ran.code, ran.out.splitlines()[0]) == (
            0,
            "Trust: the risk that A would rate M badly is about 3%, going by 4 good ratings and 1 bad.",
        )
        assert 'In the best case, A reaches M through E and F. F gave M a rating of "16 good, 2 bad".' in ran.out
    (saved,) = db.paths(network=name)
    assert db.browser_link(saved.path_id) in ran.out
    assert "5 positive and 1 negative" in ran.out
    assert db.choice.server.password not in ran.out + ran.err


def test_demo_does_not_overwrite_a_users_network(cli, db, name, write):
    db.load(write("source,target\nx,y\n"), network=name)
    assert (cli("demo", "--network", name).code, db.info(network=name).links) == (2, 1)


def test_load_reports_counts_skips_derivation_and_a_query_that_works(cli, name, write):
    file = write("source,target,Score\n-x,Ann Lee,5\nAnn Lee,c,-2\nc,c,1\n")
    ran = cli("load", file, "--network", name, "--column", "trust=Score", "--scale", "-10..10")
    assert ran.out.startswith(f"Loaded {name}: 3 participants and 2 links.")
    assert "1 link from a participant to themselves" in ran.out
    assert "derived from PageRank" in ran.out
    tried = cli(*shlex.split(ran.out.splitlines()[-1], posix=sys.platform != "win32")[1:])
    assert tried.out.startswith("In the best case, -x reaches c through Ann Lee. Ann Lee gave c a rating of -2 ")

    info = cli("info", "--network", name, "--format", "json").json
    assert [info[key] for key in ("network", "participants", "links", "skipped")] == [name, 3, 2, {"self_loop": 1}]


def test_json_is_the_apis_dictionary(cli, db, example):
    flags = ["--min-trust", 0.05, "--min-intimacy", 0.001, "--min-role", 0.3, "--weights", "1,1,2", "--attenuation", 1]
    printed = cli(
        "query", "A", "M", "--network", example, *flags, "--operator", "concatenation", "--format", "json"
    ).json
    expected = db.query("A", "M", network=example, **printed["request"]).to_dict()
    assert printed | {"stats": None} == expected | {"stats": None}
    assert printed["request"]["weights"] == [0.25, 0.25, 0.5]
    # Belief in E scales the evidence on F to (13.6, 1.7); belief in F then scales that on M.
    weight = 13.6 / 17.3
    assert printed["paths"][0]["opinion"]["belief"] == pytest.approx(16 * weight / (18 * weight + 2))


def test_without_network_the_latest_that_holds_both_names_is_used_and_named(cli, db, name, write):
    for suffix, row in (("old", "{0}a,{0}b"), ("new", "{0}a,{0}b"), ("newest", "{0}a,{0}c")):
        db.load(write("source,target\n" + row.format(name)), network=f"{name}-{suffix}")
    ran = cli("query", f"{name}A", f"{name}b", "--format", "json")
    assert (ran.json["network"], ran.json["source"]) == (f"{name}-new", f"{name}a")
    assert f"{name}-new" in ran.err
    apart = cli("query", f"{name}b", f"{name}c").err
    assert f'"{name}b" is in {name}-new, {name}-old.' in apart
    assert f"{name}-new;" in cli("query", f"{name}a", f"{name}b").out


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["A", "M", "--max-hops", 1], "There is no trust path from A to M within 1 hop."),
        (["M", "A"], "A is cut off: nobody has rated them."),
        (["A", "M", "--min-trust", 0.95], "The nearest miss is A > C > D > M, with trust 0.812 (0.138 short"),
    ],
)
def test_no_answer_exits_with_1_and_says_why(cli, example, arguments, sentence):
    ran = cli("query", *arguments, "--network", example)
    assert ran.code == 1
    assert sentence in ran.out.splitlines()[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "A", "Mm"], "Did you mean M?"),
        (["query", "A", "A"], 'both "A"'),
        (["query", "A", "a"], 'both "A"'),
        (["query", "A", "M", "--min-role", "3"], "--min-role is 3.0, outside 0..1"),
        (["query", "A", "M", "--algo", "otips-mifus", "--min-trust", "0.1"], "does not support --min-trust"),
        (["query", "A", "M", "--algo", "h-ostp", "--top", "2"], "does not support --top"),
        (["query", "A", "M", "--avoid", "Ee"], "Did you mean E?"),
        (["query", "A", "M", "--avoid", "m"], "who is an end of the path"),
        (["compare", "A", "M", "--algo", "best"], 'No algorithm "best"'),
        (["check", "A"], "2 to 21 names"),
        (["batch", "no such file.csv"], "Cannot read"),
        (["info", "Zed"], 'No participant "Zed"'),
        (["paths", "delete"], "Say which paths"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, example, arguments, message):
    ran = cli(*arguments, "--network", example)
    assert (ran.code, ran.out, len(ran.err.splitlines())) == (2, "", 1)
    assert message in ran.err


def test_a_wrong_password_exits_with_3(cli, db, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", db.choice.server.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", "not the password")
    ran = cli("networks")
    assert (ran.code, ran.out, len(ran.err.splitlines())) == (3, "", 1)
    assert "refused the password" in ran.err


def test_an_unreachable_server_exits_with_3_and_shows_a_traceback_only_on_request(cli, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{closed_port()}")
    plain, debugged = cli("query", "A", "M"), cli("query", "A", "M", "--debug")
    assert (plain.code, len(plain.err.splitlines()), debugged.code) == (3, 1, 3)
    assert "Traceback" in debugged.err


def test_a_data_set_that_cannot_be_had_exits_with_3(cli, monkeypatch, tmp_path):
    monkeypatch.delenv("TRUSTGRAPH_DATA", raising=False)
    monkeypatch.setenv("TRUSTGRAPH_CACHE", str(tmp_path))
    ran = cli("load", "epinions")
    assert ran.code == 3
    assert "Get soc-sign-epinions.txt.gz from" in ran.err


def test_networks_info_and_drop(cli, example):
    assert {"network": example, "links": "25"}.items() <= next(
        csv.DictReader(io.StringIO(cli("networks", "--format", "csv").out))
    ).items()
    assert example in cli("networks").out
    assert cli("info", example).out.startswith(f"{example} has 13 participants and 25 links.")
    person = cli("info", "m", "--network", example)
    assert person.out.startswith(f"M has 5 positive and 1 negative ratings in {example}.")
    assert "K (0.200)" in person.out
    assert len(cli("info", "M", "--network", example, "--format", "json").json["received"]) == 7
    assert (cli("drop", example).code, cli("drop", example).code) == (0, 2)


def test_paths_list_show_and_delete(cli, db, example):
    old = db.query("A", "M", network=example).paths[0].saved_as
    db.load("example", network=example, attributes="random", replace=True)
    new, newer = (db.query("A", "M", network=example, max_hops=hops).paths[0].saved_as for hops in (2, 3))
    listed = cli("paths", "list", "--network", example).out.splitlines()[2:]
    assert [(row.split()[0], row.endswith("stale")) for row in listed] == [(newer, False), (new, False), (old, True)]
    shown = cli("paths", "show", old).out
    assert "This path is stale" in shown
    assert db.browser_link(old) in shown
    assert cli("db", "browser", "--format", "json").json["browser"] == db.browser_link(newer)
    for choice, deleted in (("--stale", old), (new, new), ("--all", newer)):
        assert cli("paths", "delete", choice, "--network", example, "--format", "json").json == {"deleted": [deleted]}


def test_names_stay_text_in_the_terminal_and_in_spreadsheets(cli, db, name, write):
    db.load(write("source,target\n[red]a[/x],\x1b[2Jb\n\x1b[2Jb,=SUM(1)\n"), network=name)
    query = ["query", "[red]a[/x]", "=SUM(1)", "--network", name]
    for output in (cli(*query).out, cli("paths", "list", "--network", name).out):
        assert "[red]a[/x]" in output
        assert "\\x1b[2Jb" in output
        assert "\x1b" not in output
    assert list(csv.DictReader(io.StringIO(cli(*query, "--format", "csv").out)))[-1]["target"] == "'=SUM(1)"


def test_help_loads_no_heavy_library():
    imported = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "trustgraph", "--help"], capture_output=True, text=True, check=True
    )
    modules = {line.rpartition("|")[2].strip() for line in imported.stderr.splitlines()}
    assert "typer" in modules
    assert not modules & {"numba", "pandas", "neo4j", "networkx"}
