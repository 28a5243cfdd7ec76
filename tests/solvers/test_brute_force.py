"""The exact algorithms against a list of every path."""

from collections import Counter

import pytest

import trustgraph
from tests.oracle import HEURISTICS, SCORES, best_first, floors, random_request, worlds

GRAPHS = 4000
EXACT = ["exact", *SCORES]


@pytest.mark.parametrize("algo", EXACT)
def test_the_answer_is_the_top_of_all_paths_with_ties_to_fewer_hops_then_names(algo):
    seen = Counter()
    for seed, (world, network) in enumerate(worlds(GRAPHS)):
        source, target, options = random_request(world, seed, algo)
        status, ranking = world.ranking(source, target, **options)
        # The second request reuses the first one's working memory.
        for top in ([2, 3, 7, 40][seed % 4], 1):
            answer = trustgraph.solve(network, source, target, top=top, **options)
            assert (answer.status, answer.optimal) == (status, status == "found"), seed
            assert [path.nodes for path in answer.paths] == [nodes for _, nodes in ranking[:top]], seed
        if ranking and algo == "exact":
            assert answer.paths[0].utility == pytest.approx(float(ranking[0][0])), seed
        if ranking and algo == "otips-mifus":
            assert answer.paths[0].opinion.uncertainty == pytest.approx(1 - float(ranking[0][0])), seed
        seen[status] += 1
        seen["tie"] += len(ranking) > 1 and ranking[0][0] == ranking[1][0]
        seen["zero"] += bool(ranking) and (ranking[0][0] == 0 or algo == "shortest")
        seen["long"] += any(len(nodes) > 4 for _, nodes in ranking[:2])
        seen["many"] += len(ranking) > 7

    assert min(seen[case] for case in ("found", "no_path", "tie", "zero", "long", "many")) > 50, seen
    assert algo != "exact" or seen["infeasible"] > 200


def test_the_nearest_miss_reaches_the_largest_share_of_its_worst_constraint():
    misses = 0
    for seed, (world, network) in enumerate(worlds(GRAPHS)):
        source, target, options = random_request(world, seed, "exact")
        answer = trustgraph.solve(network, source, target, **options)
        if answer.status != "infeasible":
            continue
        shares, broken = [], {}
        for nodes, links in world.allowed(source, target, **options):
            values = zip(world.qualities(nodes, links, options["attenuation"]), floors(options), strict=True)
            broken[tuple(nodes)] = [(value, floor) for value, floor in values if value < floor]
            shares.append((min(value / floor for value, floor in broken[tuple(nodes)]), nodes))
        nearest = min(shares, key=best_first)[1]
        assert answer.why_not.nearest_miss.nodes == nearest, seed
        assert [each["short_by"] for each in answer.to_dict()["why_not"]["shortfalls"]] == pytest.approx(
            [float(floor - value) for value, floor in broken[tuple(nearest)]]
        )
        misses += 1
    assert misses > 200


@pytest.mark.parametrize("algo", [*EXACT, "h-ostp"])
def test_disjoint_paths_are_chosen_greedily_and_the_vital_are_on_every_path(algo):
    seen = Counter()
    for seed, (world, network) in enumerate(worlds(GRAPHS)[:1800]):
        source, target, options = random_request(world, seed, algo)
        ranking = [nodes for _, nodes in world.ranking(source, target, **options)[1]]
        answer = trustgraph.solve(network, source, target, disjoint=True, top=3, **options)
        found = [path.nodes for path in answer.paths]
        greedy = []
        for nodes in found if algo in HEURISTICS else ranking:
            if nodes in ranking and nodes not in greedy and all({*nodes[1:-1]}.isdisjoint(each) for each in greedy):
                greedy.append(nodes)
        assert found == greedy[:3], seed
        if found:
            vital = [name for name in found[0][1:-1] if all(name in nodes for nodes in ranking)]
            assert (answer.disjoint.depends_on, answer.disjoint.greedy, answer.optimal) == (vital, True, False), seed
            seen["vital"] += bool(vital)
            seen[len(found)] += 1
    assert min(seen[case] for case in ("vital", 1, 2, 3)) > 15, seen
