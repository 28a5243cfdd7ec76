import random
from collections import Counter

import pytest

import trustgraph
from tests.oracle import random_request, worlds
from trustgraph import InputError
from trustgraph.render.checks import sentence
from trustgraph.solvers.registry import ALGORITHMS


@pytest.fixture(scope="module")
def example():
    return trustgraph.read("example")


def test_check_accepts_exactly_the_paths_that_brute_force_lists():
    seen = Counter()
    for seed, (world, network) in enumerate(worlds(4000)[:1500]):
        source, target, options = random_request(world, seed, "exact")
        del options["avoid"], options["indirect"]
        allowed = [nodes for nodes, _ in world.allowed(source, target, **options)]
        scores = {tuple(nodes): score for score, nodes in world.ranking(source, target, **options)[1]}
        draw = random.Random(seed)
        for nodes in [*allowed[:2], [source, *draw.choices(network.names, k=draw.randint(0, 3)), target]]:
            verdict = trustgraph.check(network, nodes, **options)
            expected = "feasible" if tuple(nodes) in scores else "infeasible" if nodes in allowed else "invalid"
            assert verdict.status == expected, seed
            assert expected != "feasible" or verdict.path.utility == pytest.approx(float(scores[tuple(nodes)]))
            seen.update([expected, *(fault.reason for fault in verdict.faults)])
    assert len(seen) == 9, seen


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [
        ("AEFM", {"min_role": 0.3}, "is a trust path, and meets the constraints. A reaches M through E and F"),
        ("ACDM", {"min_role": 0.3}, "but it has expertise 0.250 (0.050 short of 0.3)."),
        ("ABEM", {}, "at hop 2, B has no link to E."),
        ("BAEFM", {}, "at hop 1, B has no link to A; there is only one the other way."),
        ("AELM", {}, "at hop 3, L has only a referral link to M, and the last link must be functional"),
        ("ALMF", {}, "at hop 1, A has only a functional link to L"),
        ("AIJM", {}, "at hop 1, A distrusts the advice of I."),
        ("AIJM", {"algo": "otips-mifus"}, "is a trust path. A reaches M through I and J."),
        ("AEFM", {"max_hops": 2}, "at hop 3, it passes the limit of 2 hops."),
    ],
)
def test_check_names_what_fails(example, names, options, words):
    assert words in sentence(trustgraph.check(example, *names, **options))


@pytest.mark.parametrize(
    ("names", "options", "words"),
    [("A", {}, "2 to 21 names"), ("AB" * 11, {}, "has 22"), ("AZM", {}, '"Z"'), ("ABM", {"top": 2}, "top")],
)
def test_check_refuses(example, names, options, words):
    with pytest.raises(InputError, match=words):
        trustgraph.check(example, *names, **options)


def test_compare_scores_every_algorithm_on_the_same_terms(example):
    comparison = trustgraph.compare(example, "A", "M", min_role=0.3, weights=(1, 0, 1))
    rows = {row["algo"]: row for row in comparison.to_dict()["results"]}
    assert list(rows) == list(ALGORITHMS) == list(comparison.to_pandas()["algo"])
    optimum = (0.9 * 0.85 * 0.85 + 0.85) / 2
    assert (comparison.optimum, rows["exact"]["gap"]) == (pytest.approx(optimum), 0)
    assert rows["shortest"]["gap"] == pytest.approx(optimum - (0.5 * 0.625 + 0.5) / 2)
    # Neither is a path that exact could have chosen.
    assert (rows["max-trust"]["feasible"], rows["max-trust"]["gap"]) == (False, None)
    assert rows["max-trust"]["shortfalls"][0]["constraint"] == "min_role"
    assert (rows["otips-mifus"]["nodes"], rows["otips-mifus"]["gap"]) == (list("AIJM"), None)
    assert all(row["scanned"] > 0 for row in rows.values())


def test_compare_can_be_narrowed_and_ignores_no_option(example):
    assert [entry.answer.algo for entry in trustgraph.compare(example, "A", "M", algo="MCBA").results] == [
        "exact",
        "mcba",
    ]
    for options in ({"top": 3}, {"disjoint": True}, {"algo": "h-ostp", "simulations": 9}):
        with pytest.raises(InputError, match="support"):
            trustgraph.compare(example, "A", "M", **options)
