"""The exact algorithms against a list of every path."""

import random
from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

import trustgraph
from tests import oracle
from tests.oracle import HEURISTICS, SCORES, World, best_first, floors, random_request, worlds
from trustgraph.solvers import registry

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


def flat_core(seed, size):
    """Nearly perfect referrals all round, and ratings that trade trust for intimacy: the case that `blend` is for."""
    draw, names = random.Random(seed), [f"{number:02}" for number in range(size)]
    opinion = {"sign": 1, "belief": 0, "disbelief": 0, "uncertainty": 1}

    def nearly_one():
        return Fraction(draw.randint(970, 1000), 1000)

    pairs = permutations(names, 2)
    links = {(*pair, "referral"): {"trust": nearly_one(), "intimacy": nearly_one(), **opinion} for pair in pairs}
    for rater in draw.sample(names[1:-1], 4):
        trust = Fraction(draw.randint(10, 50), 100)
        links[rater, names[-1], "functional"] = {"trust": trust, "intimacy": 2 * (Fraction(55, 100) - trust), **opinion}
    return World({name: Fraction(draw.randint(50, 100), 100) for name in names}, links), names[0], names[-1]


def test_tightened_bounds_lose_no_path_and_tame_a_flat_core():
    for seed in range(40):
        world, source, target = flat_core(seed, 8)
        options = {"algo": "exact", "max_hops": 6, "weights": [(2, 1, 1), (2, 1, 6), (2, 1, 0)][seed % 3]}
        options |= {"attenuation": int(seed % 5 == 0), "min_trust": 0.2 * (seed % 4 == 0)}
        ranking = [nodes for _, nodes in world.ranking(source, target, **options)[1]]
        for top in (1, 5, 60):
            answer = trustgraph.solve(world.network(), source, target, top=top, **options)
            assert [path.nodes for path in answer.paths] == ranking[:top], seed

    world, source, target = flat_core(1, 60)
    # Of the 400 million beginnings of five links.
    assert trustgraph.solve(world.network(), source, target, max_hops=7).stats.scanned < 20_000


def test_every_algorithm_is_checked_against_the_oracle():
    assert (set(EXACT), set(oracle.HEURISTICS)) == tuple(
        {name for name, each in registry.ALGORITHMS.items() if each.heuristic == heuristic}
        for heuristic in (False, True)
    )
