from collections import Counter

import networkx as nx
import pytest

import trustgraph
from tests.oracle import random_request, worlds
from tests.support import network_of
from trustgraph.render.answers import sentence


def shortest(world, source, target, *, indirect, avoid, distrust, any_kind=False):
    graph = nx.DiGraph()
    graph.add_nodes_from(world.roles)
    for (tail, head, kind), link in world.links.items():
        usable = (any_kind or kind == ("functional" if head == target else "referral")) and tail != target
        if usable and (head == target or distrust or link["sign"] > 0) and not {tail, head} & {*avoid}:
            graph.add_edge(tail, head)
    graph.remove_edges_from([(source, target)] * indirect)
    return nx.shortest_path_length(graph, source, target) if nx.has_path(graph, source, target) else None, graph


@pytest.mark.parametrize("algo", ["exact", "otips-mifus"])
def test_the_reason_is_the_first_rule_whose_lifting_gives_a_path(algo):
    seen = Counter()
    for seed, (world, network) in enumerate(worlds(4000)):
        source, target, options = random_request(world, seed, algo)
        answer = trustgraph.solve(network, source, target, **options)
        assert (answer.why_not is None) == (answer.status == "found")
        if answer.status != "no_path":
            continue
        rules = {"indirect": options["indirect"], "avoid": options["avoid"], "distrust": algo != "exact"}
        lifted = {"too_far": {}, "avoided": {"avoid": []}, "distrust": {"distrust": True}}
        lifted["wrong_kind"] = {"distrust": True, "any_kind": True}
        lengths = {reason: shortest(world, source, target, **rules | change)[0] for reason, change in lifted.items()}
        why = answer.why_not
        if reasons := [(reason, hops) for reason, hops in lengths.items() if hops]:
            assert (why.reason, why.hops_needed) == reasons[0], seed
        else:
            graph = shortest(world, source, target, **rules)[1]
            ends = {"source_cut_off": nx.descendants(graph, source), "target_cut_off": nx.ancestors(graph, target)}
            assert why.reach == len(ends[why.reason]), seed
        assert sentence(answer).startswith("There is no ")
        seen[why.reason] += 1
    assert len(seen) == (6 if algo == "exact" else 5)
    assert min(seen.values()) > 15, seen


GOOD, REFERS, RATES = (0.9, 0.9), (0.9, 0.9, "referral"), (0.9, 0.9, "functional")


@pytest.mark.parametrize(
    ("links", "options", "ending"),
    [
        ({"s a": GOOD, "a b": GOOD, "b t": GOOD}, {"max_hops": 2}, "The shortest has 3 hops: try --max-hops 3."),
        ({"s a": GOOD, "a t": GOOD}, {"avoid": "a"}, "Every path passes through a; the shortest has 2 hops."),
        ({"s a": (0.1, 1, "", -1), "a t": GOOD}, {}, "--algo otips-mifus would reason through it."),
        ({"s a": GOOD, "a t": REFERS}, {}, "t has referral links, but no rating."),
        ({"s a": RATES, "a t": GOOD}, {}, "a path needs referral links, and then one functional link."),
        ({"s a": GOOD, "t a": GOOD}, {}, "t is cut off: nobody has rated them."),
        ({"s t": GOOD}, {"indirect": True}, "t is cut off: nobody but s has rated them."),
        ({"a s": GOOD, "a t": GOOD, "b t": GOOD}, {}, "s is cut off: they trust the advice of nobody."),
        (
            {"s a": GOOD, "b t": GOOD},
            {},
            "t is cut off: they can be reached from only 1 participant, whom s cannot reach.",
        ),
        (
            {"s a": GOOD, "a t": GOOD},
            {"min_trust": 0.9},
            "The nearest miss is s > a > t, with trust 0.810 (0.090 short of 0.9).",
        ),
    ],
)
def test_each_reason_is_put_in_words(links, options, ending):
    assert sentence(trustgraph.solve(network_of(links), "s", "t", **options)).endswith(ending)


def test_a_path_beyond_the_highest_limit_is_measured_but_not_suggested():
    chain = network_of({f"{number} {number + 1}": GOOD for number in range(30)})
    assert sentence(trustgraph.solve(chain, 0, 30)).endswith("The shortest has 30 hops: the limit is 20.")
