"""Several paths, compare, check and batch, as commands."""

import csv
import io
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support import spawn
from trustgraph.solvers.registry import ALGORITHMS


def rows(ran):
    return list(csv.DictReader(io.StringIO(ran.out)))


def test_top_paths_are_saved_once_with_their_ranks_and_drawn_together(cli, db, example, cypher):
    for _ in range(2):
        ran = cli("query", "A", "M", "--network", example, "--top", 3, "--algo", "max-trust")
    saved = db.paths(network=example)
    assert [(each.rank, "".join(each.path.nodes)) for each in saved] == [(1, "ACDM"), (2, "AGHCDM"), (3, "AEFM")]
    assert "A > G > H > C > D > M" in ran.out
    link = ran.out.split()[-1]
    assert link == db.browser_link()
    assert len(cypher(parse_qs(urlsplit(link).query)["arg"][0])) == 3 + 5 + 3


def test_disjoint_paths_are_fused_and_a_bottleneck_is_named(cli, db, example):
    answer = cli("query", "A", "M", "--network", example, "--disjoint", "--format", "json").json
    assert ["".join(path["nodes"]) for path in answer["paths"]] == ["AEFM", "ACDM", "AGHM", "ABM"]
    opinions = [path["opinion"] for path in answer["paths"]]
    good, bad = (sum(2 * each[side] / each["uncertainty"] for each in opinions) for side in ("belief", "disbelief"))
    assert answer["disjoint"]["fused"]["belief"] == pytest.approx(good / (good + bad + 2))
    assert len(db.paths(network=example)) == 4

    shown = cli("query", "A", "M", "--network", example, "--disjoint").out
    assert "4 paths were found that share no intermediary" in shown
    assert "greedy" in shown
    assert "Every path depends on F." in cli("query", "E", "M", "--network", example, "--disjoint", "--avoid", "L").out


def test_compare_has_a_row_for_each_algorithm(cli, example):
    flags = ("A", "M", "--network", example, "--min-role", 0.3)
    shown = cli("compare", *flags)
    assert shown.code == 0
    assert all(f"\n{algo} " in shown.out for algo in ALGORITHMS)
    assert "takes no constraints, and its path has too little expertise" in shown.out
    assert [row["algo"] for row in rows(cli("compare", *flags, "--format", "csv"))] == list(ALGORITHMS)
    hopeless = cli("compare", *flags, "--min-trust", 0.99)
    assert (hopeless.code, "nearest miss" in hopeless.out, "(gave up)" in hopeless.out) == (1, True, True)


def test_warnings_follow_the_first_sentence_or_else_go_to_stderr(cli, db, name, write):
    db.load(
        write("source,target,rating\nme,ann,9\nme,=mal,-10\nann,=mal,9\n=mal,tom,9\n"), network=name, scale="-10..10"
    )
    warning = "through =mal, whom me distrusts (-10)."
    for command in (["query"], ["infer"], ["explain"], ["compare", "--algo", "shortest"]):
        asked = [*command, "me", "tom", "--network", name]
        shown = cli(*asked).out.splitlines()
        assert shown[1].endswith(warning)
        assert shown[3] == f"  trustgraph ask me tom --network {name}"
        as_csv = cli(*asked, "--format", "csv")
        assert (warning in as_csv.out, warning in as_csv.err) == (False, True)
    assert cli("check", "me", "ann", "=mal", "tom", "--network", name).out.splitlines()[1].endswith(warning)
    assert "=mal gave tom a rating of +9 (on -10..10)." in cli("paths", "show", db.paths(network=name)[-1].path_id).out

    pairs = write("me,tom\nme,ann\n", "pairs.csv")
    for command in (["batch", pairs], ["batch", pairs, "--metric", "certprop"], ["rank", "me", "--format", "csv"]):
        last = {row.get("target") or row["name"]: [*row.items()][-1] for row in rows(cli(*command, "--network", name))}
        assert (last["ann"], last["tom"][1].endswith(warning)) == (("warnings", ""), True)


def test_check_exits_with_1_when_something_fails(cli, example):
    assert cli("check", *"AEFM", "--network", example).code == 0
    ran = cli("check", *"ABEM", "--network", example)
    assert (ran.code, ran.out.splitlines()[1]) == (1, "Also, at hop 3, E has no link to M.")
    verdict = cli("check", *"ABM", "--network", example, "--min-trust", 0.5, "--format", "json").json
    assert (verdict["status"], verdict["shortfalls"][0]["short_by"]) == ("infeasible", 0.5 - 0.5 * 0.625)


def test_batch_gives_a_row_for_each_row_and_saves_only_when_told(cli, db, example, write):
    file = write("source,target\nA,M\nM,A\n=Z,M\nA,A\nA\na,m\n")
    ran = cli("batch", file, "--network", example)
    statuses = ["found", "no_path", "unknown_name", "bad_row", "bad_row", "found"]
    assert (ran.code, [row["status"] for row in rows(ran)]) == (0, statuses)
    assert [row["source"] for row in rows(ran)] == ["A", "M", "'=Z", "A", "A", "a"]
    assert (rows(ran)[0]["path"], rows(ran)[1]["reason"]) == ("A > E > F > M", "target_cut_off")
    assert "6 pairs: 2 found" in ran.err
    assert db.paths(network=example) == []

    printed = cli("batch", file, "--network", example, "--save", "--top", 2, "--format", "json").json
    assert [row["status"] for row in printed] == statuses
    assert [path["saved_as"] for path in printed[0]["paths"]] == [each.path_id for each in db.paths(network=example)]
    assert "Line 6: The target is empty." in cli("batch", file, "--network", example, "--format", "table").out


def test_batch_chooses_the_network_that_holds_the_names(cli, db, name, write):
    db.load(write(f"source,target\n{name}a,{name}b\n"), network=name)
    db.load("example", network=f"{name}-later")
    ran = cli("batch", write(f"{name}a,{name}b\nA,nobody\n", "pairs.csv"), "--format", "json")
    assert ([row["status"] for row in ran.json], name + "..." in ran.err) == (["found", "unknown_name"], True)
    assert cli("batch", write("source,target\n", "none.csv"), "--format", "json", "--network", name).json == []


def test_batch_streams_and_ends_quietly_when_its_reader_has_had_enough(example, write):
    with spawn("batch", write("A,M\n" * 300_000), "--network", example) as process:
        lines = [process.stdout.readline() for _ in range(3)]
        assert process.poll() is None
        process.stdout.close()
        complaints = process.stderr.read()
    assert lines[2].startswith("A,M,found,")
    assert (process.returncode, "rror" in complaints) == (141, False)
