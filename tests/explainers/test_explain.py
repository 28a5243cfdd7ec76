"""Explanations, against the metrics' definitions on the links that they show."""

from itertools import combinations, islice, pairwise

import networkx as nx
import numpy as np
import pytest

import trustgraph
from tests.metrics import reference
from tests.metrics.reference import SHARES, VARIANTS, random_inquiry
from tests.metrics.test_brute_force import approx
from tests.oracle import World, worlds
from tests.support import network_of, random_links
from trustgraph import InputError
from trustgraph.explainers.registry import METHODS

WORLDS = 500


def only(world, links):
    return World(world.roles, {link[:3]: world.links[link[:3]] for link in links})


@pytest.mark.parametrize("method", METHODS)
def test_scores_and_effects_are_those_of_the_links_alone(method):
    explained = 0
    for seed, (world, network) in enumerate(worlds(WORLDS)):
        source, target, options = random_inquiry(world, seed)
        variant = VARIANTS[seed % len(VARIANTS)]
        found = trustgraph.explain(network, source, target, method=method, top=1 + seed % 9, **variant, **options)
        links = [each.link for each in found.links]

        def score(part, ask=(source, target), options=variant | options):
            return approx(reference.score(part, *ask, **options))

        assert found.full_score == score(world), seed
        assert found.score == score(only(world, links)), seed
        assert links or found.full_score is None, seed
        assert bool(links) == bool(found.paths), seed
        for each in found.links:
            assert each.score_without == score(only(world, set(links) - {each.link})), seed
        paths = only(world, links).allowed(source, target, "otips", **options)
        assert {pair for nodes, _ in paths for pair in pairwise(nodes)} == {link[:2] for link in links}, seed
        explained += bool(links)
    assert explained > WORLDS / 4


@pytest.mark.parametrize("method", METHODS)
def test_the_limit_on_links_holds_or_is_refused(method):
    for seed, (world, network) in enumerate(worlds(WORLDS)):
        source, target, options = random_inquiry(world, seed)
        variant, limit = (VARIANTS + SHARES)[seed % 9], 1 + seed % 7
        lengths = [len(links) for _, links in world.allowed(source, target, "max-trust", **options)]
        ask = {"method": method, "links": limit, **variant, **options}
        if lengths and min(lengths) <= limit:
            found = trustgraph.explain(network, source, target, **ask)
            assert (found.full_score is not None) <= len(found.links) <= limit, seed
        elif (
            lengths
            and "strategy" not in variant
            and trustgraph.infer(network, source, target, **variant, **options).score is not None
        ):
            with pytest.raises(InputError, match=rf"Give at least {min(lengths)}\."):
                trustgraph.explain(network, source, target, **ask)
    with pytest.raises(InputError, match=r"links is 1, but no path from A to M is that short. Give at least 2"):
        trustgraph.explain(trustgraph.read("example"), "A", "M", method=method, links=1)


@pytest.mark.parametrize("seed", range(5))
def test_ks_is_the_union_of_the_shortest_paths_of_networkx(seed):
    links = random_links(seed, 40, 300).astype({"source": str, "target": str})
    graph = nx.from_pandas_edgelist(links.assign(cost=-np.log(links.trust)), edge_attr="cost", create_using=nx.DiGraph)
    expected = {
        pair for path in islice(nx.shortest_simple_paths(graph, "0", "1", "cost"), 10) for pair in pairwise(path)
    }
    found = trustgraph.explain(trustgraph.Network.from_pandas(links), 0, 1, method="ks", max_hops=20)
    assert set(found.to_networkx().edges) == expected


def fan(ratings):
    """Equally trusted advisers, each with a rating of t."""
    links = {f"s w{place}": (0.9, 1) for place in range(len(ratings))}
    return network_of(
        links | {f"w{place} t": (each, 1, "", 1 if each > 0.1 else -1) for place, each in enumerate(ratings)}
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("metric", ["certprop", "tidaltrust", "moletrust", "fusion", "appleseed"])
def test_distrust_that_lowers_the_score_is_shown(method, metric):
    found = trustgraph.explain(fan([0.9] * 20 + [0.05]), "s", "t", method=method, metric=metric, top=4)
    [distrust] = [each for each in found.links if each.link.sign < 0]
    assert distrust.effect < 0
    assert found.distrust_left_out == 0
    assert len(found.links) > 2


def test_distrust_that_does_not_fit_is_counted():
    found = trustgraph.explain(fan([0.9] * 5 + [0.05] * 3), "s", "t", method="ks", links=4)
    assert (sum(each.link.sign < 0 for each in found.links), found.distrust_left_out) == (1, 2)


def test_evo_finds_the_two_witnesses_whose_mean_is_nearest():
    ratings = [0.95, 0.9, 0.7, 0.45, 0.3, 0.2]
    best = min(abs(np.mean(two) - np.mean(ratings)) for two in combinations(ratings, 2))
    found = trustgraph.explain(fan(ratings), "s", "t", method="evo", links=4)
    assert abs(found.difference) == pytest.approx(best)


def test_evo_can_aim_at_the_score_of_the_selected_paths():
    ratings, options = [0.95, 0.9, 0.7, 0.45, 0.3, 0.2], {"method": "evo", "top": 3, "links": 2}
    # One witness fits. The mean of the three best is 0.85, and that of all 0.58.
    scores = [trustgraph.explain(fan(ratings), "s", "t", aim=aim, **options).score for aim in ("paths", None)]
    assert scores == pytest.approx([0.9, 0.7])
    with pytest.raises(InputError, match="ks does not support aim"):
        trustgraph.explain(fan(ratings), "s", "t", method="ks", aim="paths")


def test_pruning_keeps_independent_paths_and_proximity_the_likely_ones():
    # By hand: two separate paths hold with a chance of 0.93, and the two best, which share s > a, with 0.89.
    links = {"s a": 0.9, "a t": 0.95, "a b": 0.99, "b t": 0.9, "s c": 0.7, "c t": 0.7}
    # A walker who reaches a is mostly drawn away to others.
    links |= {f"a x{each}": 1.0 for each in range(20)}
    network = network_of({ends: (trust, 1) for ends, trust in links.items()})
    assert set(trustgraph.explain(network, "s", "t", method="mc-pruning", links=4).nodes) == set("sact")
    assert trustgraph.explain(network, "s", "t", method="proximity", links=2).nodes == list("sct")


def test_ps_begins_with_the_best_path_and_follows_its_seed():
    network = trustgraph.Network.from_pandas(random_links(3, 40, 400))
    one, again, other = (trustgraph.explain(network, 0, 1, method="ps", top=6, seed=seed) for seed in (1, 1, 2))
    assert one.paths[0].nodes == trustgraph.solve(network, 0, 1, algo="max-trust").paths[0].nodes
    assert len(one.paths) == 6
    assert one.links == again.links != other.links


@pytest.mark.parametrize("method", METHODS)
def test_running_out_of_time_is_reported(method):
    network = trustgraph.Network.from_pandas(random_links(3, 40, 400))
    assert trustgraph.explain(network, 0, 1, method=method, timeout=1e-9).status == "timeout"
