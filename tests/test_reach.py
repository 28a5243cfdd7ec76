"""reach, against listing every path and against networkx's maximum flow."""

import csv
import io
import random
import re

import networkx as nx
import pandas as pd
import pytest

import trustgraph
from trustgraph import InputError, Network

CLUB = "source,target,sign\nr,a,1\nr,b,1\na,c,1\nb,c,1\nc,d,1\nd,e,1\nr,x,-1\na,x,1\nx,y,1\nb,d,-1\nz,r,1\n"


def random_network(generator, size, density, mixed):
    rows = [
        (f"n{source}", f"n{target}", kind, generator.choice([1] * 9 + [-1]))
        for source in range(size)
        for target in range(size)
        for kind in (("referral", "functional") if mixed else ("both",))
        if source != target and generator.random() < density
    ]
    rows += [(f"n{node}", "end", "both", 1) for node in range(size)]
    return Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "kind", "sign"])), rows


def graphs(rows, roots, without):
    """The positive referrals and ratings among those who count."""
    gone = {target for source, target, _, sign in rows if source in roots and sign < 0} - set(roots) | set(without)
    found = []
    for unwanted in ("functional", "referral"):
        found.append(nx.DiGraph())
        found[-1].add_nodes_from({name for row in rows for name in row[:2]})
        found[-1].add_edges_from(
            (source, target)
            for source, target, kind, sign in rows
            if sign > 0 and kind != unwanted and not gone & {source, target} and target not in roots
        )
    return *found, [root for root in roots if root not in gone]


def all_paths(referral, functional, roots, target):
    graph = nx.DiGraph(edge for edge in referral.edges if target not in edge)
    graph.add_nodes_from([*roots, target])
    graph.add_edges_from(functional.in_edges(target))
    return [path for root in roots if root != target for path in nx.all_simple_paths(graph, root, target)]


def flow(referral, functional, roots, target, max_hops):
    near = nx.multi_source_dijkstra_path_length(referral, roots, cutoff=max_hops - 1).keys() - {target}
    graph = nx.DiGraph()
    graph.add_node("sink")
    graph.add_edges_from(("source", (root, "out")) for root in roots)
    links = [((node, "in"), (node, "out")) for node in near]
    links += [((source, "out"), (other, "in")) for source, other in referral.subgraph(near).edges]
    links += [((rater, "out"), "sink") for rater in functional.predecessors(target) if rater in near]
    graph.add_edges_from(links, capacity=1)
    return nx.maximum_flow_value(graph, "source", "sink")


def test_hops_paths_and_dependencies_are_those_of_all_paths():
    generator, seen = random.Random(0), set()
    for case in range(250):
        network, rows = random_network(generator, 8, generator.choice([0.15, 0.25, 0.4]), mixed=case % 2)
        roots, max_hops = ["n0", "n1"][: generator.randint(1, 2)], generator.randint(1, 6)
        without = generator.sample(network.names[2:], generator.randint(0, 1))
        found = trustgraph.reach(network, *roots, max_hops=max_hops, without=without)
        members, now = [*found.reached, *found.cut_off], graphs(rows, roots, without)
        assert sorted(each.name for each in members) == list(network.names)
        for member in (each for each in members if each.name not in roots):
            paths = all_paths(*now, member.name)
            short = [path for path in paths if len(path) - 1 <= max_hops]
            before = all_paths(*graphs(rows, roots, []), member.name)
            lost = not short and member.name not in without and any(len(path) - 1 <= max_hops for path in before)
            assert (member.status == "reached", member.status == "lost") == (bool(short), lost)
            assert member.hops == min((len(path) - 1 for path in paths), default=None)
            assert member.paths == (flow(*now, member.name, max_hops) if short else 0)
            assert member.dependents == sum(member.name in each.depends_on for each in members)
            if short:
                assert (list(member.path) in short, len(member.path) - 1) == (True, member.hops)
                assert set(member.depends_on) == set.intersection(*(set(path[1:-1]) for path in short))
            seen.add(member.status)
    assert seen == {"reached", "lost", "left_out", "distrusted", "too_far", "referral_only", "no_path"}


def test_whoever_is_left_with_too_few_paths_is_lost():
    generator, count = random.Random(1), 0
    for case in range(60):
        network, _ = random_network(generator, 9, 0.4, mixed=case % 2)
        options, gone = {"max_hops": generator.randint(2, 4), "min_paths": 2}, network.names[-1]
        before, after = (trustgraph.reach(network, "n0", without=each, **options) for each in ([], [gone]))
        lost = {each.name for each in after.cut_off if each.status == "lost"}
        assert lost == {each.name for each in before.reached} - {each.name for each in after.reached} - {gone}
        count += len(lost)
    assert count > 10


def test_paths_are_rerouted_in_larger_networks():
    generator = random.Random(1)
    for case in range(20):
        network, rows = random_network(generator, 40, generator.choice([0.06, 0.1, 0.2]), mixed=case % 2)
        roots, max_hops = ["n0", "n1", "n2"][: generator.randint(1, 3)], generator.choice([3, 4, 20])
        for member in trustgraph.reach(network, roots, max_hops=max_hops).reached[len(roots) :]:
            assert member.paths == flow(*graphs(rows, roots, []), member.name, max_hops)


def test_whom_a_root_distrusts_is_out_and_lets_nobody_in(write):
    found = trustgraph.reach(trustgraph.read(write(CLUB)), "R", max_hops=3, min_paths=2)
    assert {each.name: each.status for each in (*found.reached, *found.cut_off)} == {
        **{"r": "root", "c": "reached", "x": "distrusted", "y": "no_path", "z": "no_path", "e": "too_far"},
        **dict.fromkeys("abd", "too_few_paths"),
    }
    assert found.to_pandas().set_index("name").loc["d", ["depends_on", "negative_ratings"]].tolist() == ["c", 1]
    assert "1 of 8 others is within 3 hops of r" in found._repr_html_()


def test_when_time_runs_out_nobody_passes_for_having_enough_paths():
    network, _ = random_network(random.Random(2), 40, 0.1, mixed=False)
    whole, cut = (trustgraph.reach(network, "n0", min_paths=2, timeout=seconds) for seconds in (60, 1e-9))
    assert (cut.status, "uncounted" in cut.counts) == ("timeout", True)
    assert set(cut.reached) < set(whole.reached)


@pytest.mark.parametrize(
    ("roots", "options", "message"),
    [([], {}, "at least one root"), (["r"], {"without": "r"}, "does not leave out"), (["q"], {}, 'No participant "q"')],
)
def test_a_bad_request_is_named(write, roots, options, message):
    with pytest.raises(InputError, match=message):
        trustgraph.reach(trustgraph.read(write(CLUB)), *roots, **options)


def test_the_command_writes_a_report_and_an_allow_list(db, name, write, cli):
    file = write(CLUB + "e,=cmd,1\n")
    db.load(file, network=name)
    shown = cli("reach", "r", "--without", "c").out
    assert shown.startswith("Without c, 3 would be cut off. Then 2 of 8 others are within 6 hops of r.")

    def listed(*more):
        return [row["name"] for row in csv.DictReader(io.StringIO(cli("reach", "r", "--format", "csv", *more).out))]

    assert listed() == ["r", "a", "b", "c", "d", "e", "'=cmd"]
    assert listed("--all") == [*listed(), "x", "y", "z"]
    assert re.search(r"^d +reached .* r > [ab] > c$", cli("reach", "r", "--all").out, re.MULTILINE)
    assert cli("reach", "=cmd").code == 1
    in_memory = trustgraph.reach(trustgraph.read(file, network=name), "r", "z").to_dict()
    assert cli("reach", "r", "z", "--format", "json").json | {"stats": None} == in_memory | {"stats": None}
