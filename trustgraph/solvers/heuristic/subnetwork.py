"""The sub-network between source and target, which the papers' heuristics take as given.

It holds the links that lie on a walk within the hop limit, and nothing else. So a heuristic gives one answer, whether
it starts from the whole network or from a part that was pulled.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import kernel
from trustgraph.model.network import Floats, Indices, Links, Mask, group
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import Arcs, Graph, Terms
from trustgraph.solvers.search.timer import Timer
from trustgraph.solvers.search.top_k import TopK

_FAR = 100

_Positions = NDArray[np.intp]


class Subnetwork(NamedTuple):
    """Nodes are numbered afresh, in the same order. The links to the target are the functional ones."""

    outgoing: Arcs
    incoming: Arcs
    role: Floats
    """0 for the two ends, whose roles do not count."""
    from_source: Indices
    to_target: Indices
    """With the one before: the fewest hops."""
    source: int
    target: int
    terms: Terms
    path: Indices
    """Room to write out a path, or a foreseen one."""
    top_k: TopK
    timer: Timer


def run_heuristic(problem: Problem, run: Callable[[Subnetwork], None]) -> Search:
    """Let a heuristic put its path in the subnetwork's ``top_k``. If it has none, that proves nothing."""
    graph, size, max_hops = Graph.of(problem.network), len(problem.network.names), problem.query.max_hops
    ends, (raters, rows) = [problem.source, problem.target], problem.last_links()
    closed = problem.blocked.copy()
    closed[ends] = True
    from_source, to_target = np.full((2, size), _FAR, np.int32)
    from_source[problem.source], to_target[raters[~closed[raters]]] = 0, 1
    _spread(graph.outgoing, from_source, closed, max_hops - 1)
    _spread(graph.incoming, to_target, closed, max_hops - 1)
    last = problem.network.functional.take(rows[from_source[raters] < max_hops])
    if not len(last.source):
        return Search("no_path", [])

    inside = from_source + to_target <= max_hops
    inside[ends] = True
    members = np.flatnonzero(inside)
    tails, arcs = _arcs_of(graph.outgoing, members)
    fitting = from_source[tails] + 1 + to_target[graph.outgoing.node[arcs]] <= max_hops
    to_target[problem.target] = 0
    subnetwork = Subnetwork(
        *_renumbered(inside, tails[fitting], graph.outgoing, arcs[fitting], last),
        role=np.where(closed[members], 0.0, graph.role[members]),
        from_source=from_source[members],
        to_target=to_target[members],
        source=int(members.searchsorted(problem.source)),
        target=int(members.searchsorted(problem.target)),
        terms=Terms.of(problem.query),
        path=np.empty(3 * max_hops + 1, np.int32),
        top_k=TopK.of(1, max_hops),
        timer=problem.timer,
    )
    run(subnetwork)
    paths = [members[path].tolist() for path in subnetwork.top_k.paths()]
    return Search("found" if paths else "not_found", paths)


def _renumbered(inside: Mask, tails: _Positions, referrals: Arcs, arcs: _Positions, last: Links) -> tuple[Arcs, Arcs]:
    """Some referral arcs and the last links, grouped by source and by target among the nodes ``inside``."""
    number, size = (np.cumsum(inside) - 1).astype(np.int32), int(inside.sum())
    tail = number[np.concatenate([tails, last.source])]
    head = number[np.concatenate([referrals.node[arcs], last.target])]
    trust = np.concatenate([referrals.trust[arcs], last.trust])
    intimacy = np.concatenate([referrals.intimacy[arcs], last.intimacy])
    outgoing, incoming = (
        Arcs(start, node, trust[row], intimacy[row])
        for start, node, row in (group(tail, head, size), group(head, tail, size))
    )
    return outgoing, incoming


def _arcs_of(arcs: Arcs, nodes: _Positions) -> tuple[_Positions, _Positions]:
    """For each arc of ``nodes``: which of them it belongs to, and its position."""
    first = arcs.start[nodes]
    degree = arcs.start[nodes + 1] - first
    return np.repeat(nodes, degree), np.repeat(first - (np.cumsum(degree) - degree), degree) + np.arange(degree.sum())


@kernel
def _spread(arcs: Arcs, distance: Indices, closed: Mask, limit: int) -> None:
    """Extend distances breadth first, up to ``limit``."""
    for level in range(limit):
        for node in range(len(distance)):
            if distance[node] == level:
                for other in arcs.node[arcs.start[node] : arcs.start[node + 1]]:
                    if distance[other] == _FAR and not closed[other]:
                        distance[other] = level + 1
