"""What must hold for every heuristic, on the same random networks as for the exact algorithms."""

from collections import Counter

import pytest

import trustgraph
from tests.oracle import HEURISTICS, random_request, worlds
from tests.support import random_links
from trustgraph import Network
from trustgraph.solvers.algorithms import exact

GRAPHS = 4000
TRIED = 1500
PAPERS = {"min_trust": 0.05, "min_intimacy": 0.001, "min_role": 0.3}


@pytest.fixture(scope="module")
def cases():
    requests = [
        (world, network, *random_request(world, seed, "exact"))
        for seed, (world, network) in enumerate(worlds(GRAPHS)[:TRIED])
    ]
    return [
        (network, source, target, options, *world.ranking(source, target, **options))
        for world, network, source, target, options in requests
    ]


@pytest.fixture(scope="module")
def larger():
    """Too large for the heuristics to see every path."""
    return Network.from_pandas(random_links(5, 150, 1500), attributes="random", seed=5)


def utility(answer):
    return answer.paths[0].utility if answer.paths else -1


@pytest.mark.parametrize("algo", HEURISTICS)
def test_its_path_is_a_feasible_one_and_its_failure_claims_nothing(cases, algo):
    seen = Counter()
    for seed, (network, source, target, options, status, ranking) in enumerate(cases):
        answer = trustgraph.solve(network, source, target, **options | {"algo": algo})
        allowed = {"found": ("found", "not_found"), "infeasible": ("not_found",), "no_path": ("no_path",)}[status]
        assert (answer.status in allowed, answer.optimal) == (True, False), seed
        if answer.paths:
            # The ranking holds exactly the simple, well-typed, feasible paths within the limit.
            (score,) = [score for score, nodes in ranking if nodes == answer.paths[0].nodes]
            assert answer.paths[0].utility == pytest.approx(float(score)), seed
            assert answer.stats.scanned > 0
            seen["best"] += score == ranking[0][0]
        elif status == "found":
            assert answer.query.constrained, f"{seed}: with no constraint, the hop limit must not cost the path"
        seen[status] += 1
    assert seen["best"] > 0.8 * seen["found"] > 300, seen


def test_mfpb_hostp_is_never_below_h_ostp_and_sometimes_above(cases, larger):
    requests = [case[:4] for case in cases]
    tight = {"min_trust": 0.25, "min_intimacy": 0.25, "min_role": 0.5}
    requests += [(larger, source, source + 1, tight) for source in range(149)]
    gains = [
        utility(trustgraph.solve(network, source, target, **options | {"algo": "mfpb-hostp"}))
        - utility(trustgraph.solve(network, source, target, **options | {"algo": "h-ostp"}))
        for network, source, target, options in requests
    ]
    assert min(gains) > -1e-9
    assert max(gains) > 0.001


def test_none_beats_exact_none_calls_it_and_no_two_are_alike(larger, monkeypatch):
    pairs = [(source, source + 75) for source in range(40)]
    best = [utility(trustgraph.solve(larger, *pair, **PAPERS)) for pair in pairs]
    monkeypatch.setattr(exact, "_search", None)
    work = set()
    for algo in HEURISTICS:
        answers = [trustgraph.solve(larger, *pair, algo=algo, **PAPERS) for pair in pairs]
        assert all(utility(answer) <= optimum + 1e-9 for answer, optimum in zip(answers, best, strict=True))
        work.add(tuple(answer.stats.scanned for answer in answers))
    assert len(work) == len(HEURISTICS)


def test_mcsp_k_with_room_for_every_trail_is_exhaustive(cases):
    for seed, (network, source, target, options, _, ranking) in enumerate(cases):
        if options["max_hops"] <= 4:
            answer = trustgraph.solve(network, source, target, **options | {"algo": "mcsp-k", "candidates": 100})
            assert [path.nodes for path in answer.paths] == [nodes for _, nodes in ranking[:1]], seed


@pytest.mark.parametrize("algo", ["monte-k", "mcba"])
def test_one_seed_gives_one_answer_and_other_seeds_others(larger, algo):
    def answers():
        return [trustgraph.solve(larger, 0, 75, algo=algo, seed=seed, simulations=5).paths for seed in range(10)]

    assert answers() == answers()
    assert len({tuple(paths[0].nodes) for paths in answers() if paths}) > 3


@pytest.mark.parametrize("algo", HEURISTICS)
def test_a_time_limit_stops_it(algo):
    dense = Network.from_pandas(random_links(1, 600, 120_000), attributes="random")
    full, cut = (trustgraph.solve(dense, 0, 1, algo=algo, max_hops=4, timeout=limit) for limit in (60, 1e-9))
    assert (full.status, cut.status) == ("found", "timeout")
    assert cut.stats.scanned < full.stats.scanned
