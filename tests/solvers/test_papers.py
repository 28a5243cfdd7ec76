"""The papers' own cases, and the step that sets each heuristic apart.

Liu, Wang, Orgun and Lim tabulate only the values of whole local paths. The links here are chosen to give their trust
and intimacy.
"""

from collections import Counter
from itertools import pairwise

import pytest

import trustgraph
from tests.support import network_of


def route(network, algo, **options):
    paths = trustgraph.solve(network, "s", "t", algo=algo, **options).paths
    return "".join(paths[0].nodes) if paths else None


def test_figure_3_a_trail_with_more_trust_saves_the_link_that_h_ostp_drops():
    links = {"s 1": (0.4 / 0.78, 0.8), "1 2": (1, 1), "2 4": (0.78, 1), "2 t": (0.75, 0.4), "4 t": (0.8, 0.45)}
    links |= {"4 3": (0.5, 0.6), "3 5": (1, 1), "5 t": (1, 1)}
    network = network_of(links, {"1": 0.3, "2": 0.4, "4": 0.8})
    options = {"min_trust": 0.3, "min_intimacy": 0.3, "min_role": 0.2, "weights": (1, 1, 1)}
    single, multiple = (trustgraph.solve(network, "s", "t", algo=algo, **options) for algo in ("h-ostp", "mfpb-hostp"))
    assert ("".join(single.paths[0].nodes), round(single.paths[0].utility, 2)) == ("s12t", 0.35)
    assert ("".join(multiple.paths[0].nodes), round(multiple.paths[0].utility, 2)) == ("s124t", 0.39)


def test_figure_5_only_a_composite_path_foresees_the_better_path():
    links = {
        "s 1": (1, 1),
        "1 2": (0.3, 0.8),
        "2 4": (0.3125, 1),
        "4 t": (0.8, 0.5),
        "2 5": (1, 1),
        "5 4": (0.875, 0.2),
    }
    links |= {"5 t": (0.5, 0.2), "1 3": (0.3, 0.8), "3 6": (0.4, 0.2), "6 t": (1, 1)}
    network = network_of(links, {"1": 0.6, "2": 0.4, "4": 0.4, "5": 0.35, "3": 0.3, "6": 0.3})
    options = {"min_trust": 0.12, "min_intimacy": 0.15, "min_role": 0.3, "weights": (1, 1, 1)}
    # The balanced trail from 2, which also has the most intimacy and role, and the one with the most trust.
    assert [trustgraph.check(network, *nodes, **options).status for nodes in ("s124t", "s1254t")] == ["infeasible"] * 2
    assert (route(network, "h-ostp", **options), route(network, "mfpb-hostp", **options)) == ("s136t", "s125t")


def test_theorem_1_fails_and_a_random_walk_finds_what_the_backward_search_misses():
    # From a, the way by b is better balanced, but the weak first link leaves room only for the trust of the way by c.
    links = {"s a": (0.5, 1), "a b": (0.7, 0.7), "b t": (1, 1), "a c": (0.85, 0.45), "c t": (1, 1)}
    network, options = network_of(links, dict.fromkeys("abc", 1)), {"min_trust": 0.4, "min_intimacy": 0.4}
    for algo in ("h-ostp", "mfpb-hostp"):
        assert trustgraph.solve(network, "s", "t", algo=algo, **options).status == "not_found"
    assert {route(network, algo, **options) for algo in ("exact", "monte-k", "mcba", "mcsp-k")} == {"sact"}


def test_h_ostp_finds_a_feasible_path_where_the_sum_of_h_mcop_hides_it():
    # At a, the sum prefers the lopsided way by c. At m, the trail by x then displaces the only one that can succeed.
    links = {"s x": (0.9, 0.55), "s y": (0.8, 0.8), "x m": (1, 1), "y m": (1, 1), "m a": (1, 1)}
    links |= {"a b": (0.7, 0.7), "b t": (1, 1), "a c": (0.5, 1), "c t": (1, 1)}
    network, options = network_of(links, dict.fromkeys("xymabc", 1)), {"min_trust": 0.5, "min_intimacy": 0.5}
    assert [route(network, algo, **options) for algo in ("h-mcop", "h-ostp", "monte-k")] == [None, "symabt", "symabt"]


def test_h_mcop_prefers_the_better_trail_while_its_foreseen_path_is_feasible():
    # x has the higher utility, and y is further from the constraints.
    links = {"s x": (1, 0.55), "s y": (0.8, 1), "x m": (0.95, 1), "y m": (0.9, 0.7), "m t": (1, 1)}
    network = network_of(links, dict.fromkeys("xym", 1))
    assert route(network, "h-mcop", min_trust=0.5, min_intimacy=0.5) == "sxmt"
    assert route(network, "h-mcop", min_trust=0.5, min_intimacy=0.6) == "symt"


FAN = network_of(
    {"s a": (0.9, 0.9), "s b": (0.6, 0.6), "s c": (0.3, 0.3), "a t": (0.1, 0.1), "b t": (0.2, 0.2), "c t": (1, 1)},
    dict.fromkeys("abc", 1),
)


@pytest.mark.parametrize(
    ("algo", "options", "shares"),
    [
        ("mcba", {}, {"sat": 3 / 6, "sbt": 2 / 6, "sct": 1 / 6}),
        ("monte-k", {"candidates": 2}, {"sat": 3 / 5, "sbt": 2 / 5}),
        ("monte-k", {"candidates": 1}, {"sat": 1}),
    ],
)
def test_a_walk_chooses_among_its_candidates_in_proportion_to_utility(algo, options, shares):
    walks = Counter(route(FAN, algo, weights=(1, 0, 0), simulations=1, seed=seed, **options) for seed in range(1000))
    assert {path: count / 1000 for path, count in walks.items()} == pytest.approx(shares, abs=0.05)


@pytest.mark.parametrize("algo", ["monte-k", "mcba"])
def test_without_look_ahead_a_walk_can_run_out_of_hops(algo):
    # After s, a, b, the link to c leaves no hop for the target.
    network = network_of(dict.fromkeys(["s a", "s b", "a b", "b c", "b t", "c t"], (1, 1)))
    options = {"weights": (1, 0, 0), "simulations": 1, "max_hops": 3}
    for blind, lost in ((False, 0), (True, 1 / 4)):
        walks = Counter(route(network, algo, seed=seed, no_look_ahead=blind, **options) for seed in range(400))
        assert walks[None] / 400 == pytest.approx(lost, abs=0.06)


def test_monte_k_ends_a_walk_at_a_broken_constraint_and_mcba_goes_on():
    network = network_of({"s a": (1, 1), "a b": (1, 1), "b t": (1, 1)}, {"a": 0.2, "b": 1})
    assert [route(network, algo, min_role=0.5) for algo in ("monte-k", "mcba")] == [None, "sabt"]


def test_dominating_nodes_let_monte_k_assemble_a_path_that_mcba_must_hit_at_once():
    # Nine junctions with three ways between each two: one walk in about 6,000 takes every good one.
    junctions, links = "sABCDEFGHt", {}
    for stage, (here, there) in enumerate(pairwise(junctions)):
        for way, value in zip("xyz", (0.99, 0.8, 0.8), strict=True):
            links |= {f"{here} {way}{stage}": (value, value), f"{way}{stage} {there}": (1, 1)}
    network = network_of(links, dict.fromkeys({name for ends in links for name in ends.split()}, 1))
    best = route(network, "exact", max_hops=18)
    hits = {
        algo: sum(route(network, algo, max_hops=18, simulations=100, seed=seed) == best for seed in range(20))
        for algo in ("monte-k", "mcba")
    }
    assert hits["monte-k"] == 20
    assert hits["mcba"] <= 2


def test_h_scan_expands_only_the_k_best_in_a_round():
    assert [route(FAN, "h-scan", max_hops=2, candidates=k) for k in (1, 2, 3)] == ["sat", "sbt", "sct"]
    assert trustgraph.solve(FAN, "s", "t", algo="h-scan", max_hops=2, candidates=2).stats.scanned == 3


def test_mcsp_k_keeps_the_k_trails_that_are_furthest_from_the_constraints():
    links = {"s a": (0.7, 0.7), "s b": (1, 0.6), "a m": (1, 1), "b m": (1, 1), "m t": (1, 1)}
    network = network_of(links, dict.fromkeys("abm", 1))
    assert [route(network, "mcsp-k", candidates=k) for k in (1, 2)] == ["samt", "sbmt"]
