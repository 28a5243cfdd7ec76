"""`exact` against HiGHS, on real networks with far too many paths to list."""

import random

import pytest

import trustgraph
from tests.solvers.milp import best_utility

CONSTRAINTS = ("min_trust", "min_intimacy", "min_role")


@pytest.mark.parametrize(
    ("data_set", "attributes", "weights", "floors"),
    [
        ("bitcoin-otc", "random", (0.5, 0.25, 0.25), (0.3, 0.3, 0.3)),
        ("advogato", "random", (0.25, 0.25, 0.5), (0.3, 0.3, 0.6)),
        ("advogato", "derived", (0.5, 0.25, 0.25), (0.3, 0.2, 0.3)),
    ],
)
def test_exact_finds_the_optimum_of_a_mixed_integer_program(data, data_set, attributes, weights, floors):
    network, draw = trustgraph.read(data_set, attributes=attributes), random.Random(1)
    options = {"max_hops": 7, "weights": weights, **dict(zip(CONSTRAINTS, floors, strict=True))}
    wanted, most_walks = ["found", "found", "found", "infeasible"], 0
    while wanted:
        pair = draw.sample(network.names, 2)
        answer = trustgraph.solve(network, *pair, **options)
        if answer.status in wanted:
            wanted.remove(answer.status)
            optimum, walks = best_utility(network, *pair, 7, weights, floors)
            assert optimum == (pytest.approx(answer.paths[0].utility, rel=1e-6) if answer.paths else None), pair
            most_walks = max(most_walks, walks)
    assert most_walks > 1_000_000
