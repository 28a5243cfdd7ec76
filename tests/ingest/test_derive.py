import networkx as nx
import pandas as pd
import pytest

from tests.support import random_links
from trustgraph import Network, read


@pytest.mark.parametrize(
    ("columns", "values", "scale", "trust", "evidence", "sign"),
    [
        (",trust", ",0.2", None, 0.2, (2, 8), 1),
        (",level", ",Observer", None, 0.1, (1, 9), 1),
        (",rating", ",1", "1..5", 0, (0, 10), 1),
        (",rating", ",-4", "-10..10", 0.3, (3, 7), -1),
        (",rating", ",0", "-10..10", 0.5, (5, 5), 1),
        (",trust", ",4", "0..5", 0.8, (8, 2), 1),
        (",positive,negative", ",2,6", None, 0.3, (2, 6), -1),
        (",positive,negative,trust,sign", ",2,6,0.9,1", None, 0.9, (2, 6), 1),
        (",count", ",8", None, 0.9, (8, 0), 1),
        (",sign", ",-1", None, 1 / 3, (0, 1), -1),
        (",belief,disbelief,uncertainty", ",0.1,0.5,0.4", None, 0.3, (0.5, 2.5), -1),
        ("", "", None, 2 / 3, (1, 0), 1),
    ],
)
def test_what_a_file_gives_becomes_trust_opinion_and_sign(write, columns, values, scale, trust, evidence, sign):
    link = read(write(f"source,target{columns}\na,b{values}\n"), scale=scale).link(0, 1, "functional")
    assert (link.trust, link.sign) == (pytest.approx(trust), sign)
    assert link.opinion == pytest.approx([part / (sum(evidence) + 2) for part in (*evidence, 2)])


def test_shared_neighbours_and_ranks_agree_with_networkx():
    frame = random_links(5, 60, 500)[["source", "target"]].astype(str)
    frame["sign"] = [-1 if row % 4 == 0 else 1 for row in range(len(frame))]
    network = Network.from_pandas(frame)
    undirected = nx.from_pandas_edgelist(frame)
    positive = nx.from_pandas_edgelist(frame[frame.sign > 0], create_using=nx.DiGraph)
    positive.add_nodes_from(undirected)

    for link in network.to_pandas().itertuples():
        shared = len(nx.common_neighbors(undirected, link.source, link.target))
        mutual = positive.has_edge(link.source, link.target) and positive.has_edge(link.target, link.source)
        assert (link.belief if link.sign > 0 else link.disbelief) == pytest.approx((1 + shared) / (3 + shared))
        assert link.intimacy == pytest.approx((1 + 2 * mutual + shared) / (6 + 2 * mutual + shared))
    ranks = pd.Series(nx.pagerank(positive, tol=1e-13, max_iter=500)).rank(pct=True)
    assert network.role.tolist() == pytest.approx(ranks[list(network.names)].tolist())


def test_mail_that_is_answered_makes_for_more_intimacy(write):
    network = read(write("source,target,count\na,b,10\nb,a,3\nb,c,50\n"))
    assert network.referral.intimacy.tolist() == pytest.approx([7 / 12, 7 / 12, 1 / 6])


def test_derived_attributes_are_reported_as_derived(write):
    attributes = read(write("source,target,trust\na,b,1\n")).provenance.attributes
    assert attributes.pop("trust") == "given"
    assert attributes.keys() == {"opinion", "sign", "intimacy", "role"}
    assert all(way.startswith("derived") for way in attributes.values())


def test_repeated_counts_add_up_and_the_last_rating_wins(write):
    counted = read(write("source,target,count\na,b,3\nc,c,1\na,b,5\n"))
    assert (counted.names, counted.referral.belief.tolist()) == (("a", "b"), [0.8])
    assert counted.provenance.skipped == {"self_loop": 1, "repeated_pair": 1, "participant_without_links": 1}
    assert read(write("source,target,trust\na,b,0.9\na,b,0.2\n")).referral.trust.tolist() == [0.2]


def test_a_pair_can_differ_by_kind_and_still_counts_once(write):
    network = read(write("source,target,kind,trust\na,b,,0.9\na,b,Functional,0.2\nb,c,referral,0.5\n"))
    assert (network.referral.trust.tolist(), network.functional.trust.tolist()) == ([0.9, 0.5], [0.2])
    assert (network.link_count, network.provenance.skipped) == (2, {})


def test_random_attributes_depend_on_the_seed_and_not_on_the_order_of_rows():
    frame = random_links(6, 200, 3000).assign(sign=-1)
    first, again, other = (
        Network.from_pandas(rows, attributes="random", seed=seed)
        for rows, seed in ((frame, 1), (frame[::-1], 1), (frame, 2))
    )
    assert first.fingerprint() == again.fingerprint() != other.fingerprint()
    assert (first.referral.sign == -1).all()
    for values in (first.referral.trust, first.referral.intimacy, first.role):
        assert (values.mean(), values.var()) == pytest.approx((1 / 2, 1 / 12), rel=0.2)
    assert first.provenance.attributes["role"] == "random: uniform, seed 1"
