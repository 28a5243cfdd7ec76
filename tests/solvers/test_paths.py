import _thread
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import networkx as nx
import pandas as pd
import pytest

import trustgraph
from tests.support import random_links
from trustgraph import InputError, Network, solve
from trustgraph.solvers.search import timer

ALGORITHMS = ["exact", "otips-mirbs", "otips-mifus"]


def network_of(*rows, columns=("source", "target", "trust")):
    return Network.from_pandas(pd.DataFrame(rows, columns=columns).assign(intimacy=1.0))


def route(*arguments, **options):
    return "".join(solve(*arguments, **options).paths[0].nodes)


def test_every_strategy_takes_another_path_through_the_example():
    example = trustgraph.read("example")
    assert route(example, "A", "M", algo="shortest") == "ABM"
    assert route(example, "A", "M", algo="max-trust") == "ACDM"
    assert route(example, "A", "M") == "AEFM"
    assert route(example, "A", "M", algo="otips-mirbs") == "AGHM"
    assert route(example, "A", "M", algo="otips-mifus") == "AIJM"


def test_the_examples_best_path_has_the_values_worked_out_by_hand():
    path = solve(trustgraph.read("example"), "A", "M", attenuation=1).paths[0]
    trust, intimacy, role = 0.9 * 0.85 * 0.85, 0.9 * 0.8 * 0.8 / 3, (0.8 + 0.9) / 2
    assert (path.trust, path.intimacy, path.role) == pytest.approx((trust, intimacy, role))
    assert path.utility == pytest.approx(trust / 2 + intimacy / 4 + role / 4)
    assert path.opinion.belief == pytest.approx(17 / 20 * 16 / 20 * 16 / 20)


@pytest.mark.parametrize("options", [{"weights": (1, 0, 0)}, {"algo": "otips-mirbs"}])
def test_hop_limit_keeps_a_weaker_shorter_path(options):
    network = network_of(("s", "a", 1), ("a", "b", 1), ("s", "b", 0.2), ("b", "c", 1), ("c", "t", 1))
    assert route(network, "s", "t", max_hops=4, **options) == "sabct"
    assert route(network, "s", "t", max_hops=3, **options) == "sbct"
    assert solve(network, "s", "t", max_hops=2, **options).status == "no_path"


def test_a_constraint_that_is_met_exactly_survives_rounding():
    network = network_of(("s", "a", 0.7), ("a", "t", 0.1))
    assert solve(network, "s", "t", min_trust=0.07).status == "found"
    assert solve(network, "s", "t", min_trust=0.070001).status == "infeasible"


@pytest.mark.parametrize("algo", ALGORITHMS)
def test_the_direct_rating_is_reported_even_when_left_out(algo):
    network = network_of(("s", "a", 0.9), ("a", "t", 0.9), ("s", "t", 0.95))
    answer = solve(network, "s", "t", algo=algo, indirect=True)
    assert (answer.paths[0].nodes, answer.direct.trust, answer.target_ratings) == (["s", "a", "t"], 0.95, (2, 0))


def test_a_negative_last_link_is_kept_as_the_bad_news():
    path = solve(trustgraph.read("example"), "B", "M", indirect=True).paths[0]
    assert (path.nodes, path.sign) == (["B", "K", "M"], -1)


def test_otips_agrees_with_networkx_on_a_network_too_large_to_list():
    network = Network.from_pandas(random_links(1, 3000, 15_000))
    graph = nx.DiGraph(network.to_networkx())
    for target in network.names[1:40]:
        answer = solve(network, "0", target, algo="otips-mirbs", max_hops=20)

        def cost(_, node, link, target=target):
            return 0 if node == target else -math.log(link["belief"])

        if not nx.has_path(graph, "0", target):
            assert answer.status == "no_path"
            continue
        belief = math.prod(link.opinion.belief for link in answer.paths[0].links[:-1])
        assert belief == pytest.approx(math.exp(-nx.dijkstra_path_length(graph, "0", target, cost)))
        # From one end it would scan about half of the network.
        assert 0 < answer.stats.scanned < 500


def test_the_most_trusted_paths_are_those_of_networkx_on_a_network_too_large_to_list():
    network = Network.from_pandas(random_links(1, 3000, 15_000))
    graph = nx.DiGraph(network.to_networkx())
    for target in network.names[1:4]:
        theirs = nx.shortest_simple_paths(graph, "0", target, lambda _, __, link: -math.log(link["trust"]))
        ours = solve(network, "0", target, algo="max-trust", max_hops=20, top=25).paths
        assert [path.nodes for path in ours] == list(islice(theirs, 25))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algo": "otips-mifus", "min_trust": 0.1}, "otips-mifus does not support min_trust"),
        ({"algo": "otips-mirbs", "weights": (1, 1, 1)}, "does not support weights"),
        ({"algo": "otips-mirbs", "attenuation": 1}, "does not support attenuation"),
        ({"algo": "max-trust", "min_role": 0.1}, "does not support min_role"),
        ({"algo": "mcba", "candidates": 3}, "does not support candidates"),
        ({"algo": "mcsp-k", "candidates": 101}, "takes at most 100"),
        ({"algo": "exakt"}, 'No algorithm "exakt". Did you mean exact?'),
    ],
)
def test_an_option_that_cannot_be_supported_is_an_error(options, message):
    with pytest.raises(InputError, match=message):
        solve(trustgraph.read("example"), "A", "M", **options)


def test_threads_may_share_a_network():
    network = Network.from_pandas(random_links(2, 2000, 20_000))
    requests = [(target, algo) for target in network.names[1:60] for algo in ALGORITHMS]

    def best(request):
        return solve(network, "0", request[0], algo=request[1]).paths

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(best, requests)) == list(map(best, requests))


@pytest.fixture(scope="module")
def maze():
    """Walks between the two experts promise a mean role of 1, which no simple path has, so bounds prune little."""
    links = random_links(3, 60, 12_000).assign(trust=1.0, intimacy=1.0)
    people = pd.DataFrame({"name": range(60), "role": [0.5] * 57 + [0.1, 1, 1]})
    links = links[(links.target != 1) | (links.source == 57)]
    return Network.from_pandas(links, people)


def test_a_timeout_gives_the_best_path_so_far_and_a_bound(maze):
    answer = solve(maze, 0, 1, max_hops=20, weights=(0, 0, 1), timeout=0.05)
    assert (answer.status, answer.optimal) == ("timeout", False)
    assert answer.paths[0].role == pytest.approx((1 + 1 + 0.1) / 3)
    assert answer.paths[0].utility < answer.upper_bound <= 1


def test_wherever_the_search_is_stopped_its_bound_holds(monkeypatch):
    network = Network.from_pandas(random_links(4, 4000, 200_000), attributes="random")
    options = {"max_hops": 8, "weights": (1, 1, 8)}
    best = solve(network, 0, 1, **options).paths[0].utility
    stops = 0
    for looks in range(40):
        monkeypatch.setattr(timer, "_watch", lambda *_, looks=looks: (look > looks for look in range(10**9)))
        answer = solve(network, 0, 1, **options)
        if answer.status == "timeout":
            stops += 1
            assert max([path.utility for path in answer.paths], default=0) <= best <= answer.upper_bound + 1e-9
    assert stops >= 5


def test_a_proved_failure_is_no_timeout_though_the_nearest_miss_takes_too_long(monkeypatch):
    monkeypatch.setattr("trustgraph.solvers.algorithms.exact._SECONDS_FOR_NEAREST_MISS", 1e-9)
    star = [(f"m{each}", "t", 0.9) for each in range(60_000)]
    answer = solve(network_of(("s", "a", 0.1), ("a", "m7", 0.1), *star), "s", "t", min_trust=0.95)
    assert (answer.status, answer.why_not.nearest_miss.nodes) == ("infeasible", ["s", "a", "m7", "t"])


def test_otips_respects_the_timeout():
    star = [("s", f"m{each}", 0.9) for each in range(60_000)] + [(f"m{each}", "t", 0.9) for each in range(60_000)]
    assert solve(network_of(*star), "s", "t", algo="otips-mifus", timeout=1e-9).status == "timeout"


def test_ctrl_c_reaches_a_running_kernel(maze):
    solve(maze, 0, 1)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        solve(maze, 0, 1, max_hops=20, weights=(0, 0, 1), timeout=30)
    assert solve(maze, 0, 1).status == "found"
