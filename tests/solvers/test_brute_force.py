from collections import Counter

import pytest

import trustgraph
from tests.oracle import World, random_request

GRAPHS = 4000


@pytest.fixture(scope="module")
def worlds():
    return [(world, world.network()) for world in map(World.random, range(GRAPHS))]


@pytest.mark.parametrize("algo", ["exact", "otips-mirbs", "otips-mifus"])
def test_the_answer_is_the_best_of_all_paths_with_ties_to_fewer_hops_then_names(worlds, algo):
    seen = Counter()
    for seed, (world, network) in enumerate(worlds):
        # A second request reuses the first one's working memory.
        for request in (seed, -seed - 1):
            source, target, options = random_request(world, request, algo)
            status, ranking = world.ranking(source, target, **options)
            answer = trustgraph.solve(network, source, target, **options)

            assert (answer.status, answer.optimal) == (status, status == "found"), seed
            assert [path.nodes for path in answer.paths] == [nodes for _, nodes in ranking[:1]], seed
            if ranking and algo == "exact":
                assert answer.paths[0].utility == pytest.approx(float(ranking[0][0])), seed
            if ranking and algo == "otips-mifus":
                assert answer.paths[0].opinion.uncertainty == pytest.approx(1 - float(ranking[0][0])), seed
            seen[status] += 1
            seen["tie"] += len(ranking) > 1 and ranking[0][0] == ranking[1][0]
            seen["zero"] += bool(ranking) and ranking[0][0] == 0
            seen["long"] += bool(ranking) and len(ranking[0][1]) > 4

    assert min(seen[case] for case in ("found", "no_path", "tie", "zero", "long")) > 50, seen
    assert algo != "exact" or seen["infeasible"] > 200
