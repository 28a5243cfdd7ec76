"""Maximum flow from some participants to others, who are served one after the other.

Each takes as much as can still be routed to them, and earlier flow may be rerouted but is never reduced. So the amounts
do not depend on the routes that were chosen, and serving in order of weight maximises the weighted sum (Edmonds 1970).
Augmenting paths are searched from both ends, so a run touches little of a large network.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import compiling, helper, kernel
from trustgraph.model.network import Adjacency, Indices, Mask
from trustgraph.solvers.search.timer import Timer, scan, stopped

Amounts = NDArray[np.int32]
"""Whole numbers, so that sums are exact."""

_NOBODY = -1
_SEARCHES, _USED = range(2)


class Graph(NamedTuple):
    outgoing: Adjacency
    incoming: Adjacency
    capacity: Amounts
    """By the links' rows."""
    blocked: Mask
    """The participants who send, pass on and get nothing."""


class _Search(NamedTuple):
    """One end's breadth-first search."""

    seen: NDArray[np.int64]
    """The number of the last search that reached each participant."""
    previous: Indices
    """The neighbour on the way back to this end."""
    step: Indices
    """The row of the link between the two; or ``~row``, if the path goes against the link."""
    queue: Indices


class Workspace(NamedTuple):
    """Working memory, for one thread. It holds the flow of the latest run."""

    flow: Amounts
    used: Indices
    """The rows of the links that have had flow, so that clearing it does not take a pass over all links."""
    is_used: Mask
    supply: Amounts
    """What each participant can still send."""
    cut_off: NDArray[np.int64]
    """The number of the last search which showed that a participant can get no more."""
    ahead: _Search
    behind: _Search
    counters: NDArray[np.int64]

    @classmethod
    def of(cls, participants: int, links: int) -> "Workspace":
        ahead, behind = (
            _Search(np.zeros(participants, np.int64), *np.zeros((3, participants), np.int32)) for _ in range(2)
        )
        flow, used = np.zeros((2, links), np.int32)
        supply, cut_off = np.zeros(participants, np.int32), np.zeros(participants, np.int64)
        return cls(flow, used, np.zeros(links, np.bool_), supply, cut_off, ahead, behind, np.zeros(2, np.int64))

    def rows_with_flow(self) -> Indices:
        used = self.used[: self.counters[_USED]]
        return np.sort(used[self.flow[used] > 0])


class Ends(NamedTuple):
    """Participants, each with the most that they send, or take. A sink may be listed more than once."""

    nodes: Indices
    amounts: Amounts

    @classmethod
    def of(cls, nodes: NDArray[np.integer], amount: int) -> "Ends":
        return cls(nodes.astype(np.int32), np.full(len(nodes), amount, np.int32))


Router = Callable[[Graph, Ends, Ends, int, Workspace, Timer], Amounts]
"""`route`, or something that calls it."""


def route(graph: Graph, sources: Ends, sinks: Ends, limit: int, work: Workspace, timer: Timer) -> Amounts:
    """What each of the ``sinks`` gets, if together they may get ``limit``."""
    received = np.zeros(len(sinks.nodes), np.int32)
    with compiling("ask"):
        _route(graph, sources, sinks, limit, work, received, timer)
    return received


@kernel
def _route(
    graph: Graph, sources: Ends, sinks: Ends, limit: int, work: Workspace, received: Amounts, timer: Timer
) -> None:
    for row in work.used[: work.counters[_USED]]:
        work.flow[row], work.is_used[row] = 0, False
    work.counters[_USED] = 0
    available = 0
    for place, node in enumerate(sources.nodes):
        work.supply[node] = 0 if graph.blocked[node] else sources.amounts[place]
        available += work.supply[node]
    left = min(limit, available)

    # Whoever cannot be reached at some point never can be again, so each failed search rules out later ones.
    first_search, last_full_search = work.counters[_SEARCHES] + 1, 0
    for place, sink in enumerate(sinks.nodes):
        while left and received[place] < sinks.amounts[place] and not stopped(timer):
            if graph.blocked[sink] or work.cut_off[sink] >= first_search or work.ahead.seen[sink] < last_full_search:
                break
            meeting = _search(graph, sources.nodes, sink, work, timer)
            if meeting != _NOBODY:
                amount = _augment(graph, meeting, min(left, sinks.amounts[place] - received[place]), work)
                received[place] += amount
                left -= amount
            elif work.cut_off[sink] < first_search:
                last_full_search = work.counters[_SEARCHES]
    for node in sources.nodes:
        work.supply[node] = 0


@helper
def _search(graph: Graph, sources: Indices, sink: int, work: Workspace, timer: Timer) -> int:
    """Where the two searches meet. If they do not, one has run out; if the sink's, all whom it saw are cut off."""
    work.counters[_SEARCHES] += 1
    search, ahead, behind = work.counters[_SEARCHES], work.ahead, work.behind
    ahead_done = ahead_count = ahead_cost = behind_done = behind_cost = 0
    for node in sources:
        if work.supply[node]:
            ahead.seen[node], ahead.previous[node], ahead.queue[ahead_count] = search, _NOBODY, node
            ahead_count += 1
    behind.seen[sink], behind.previous[sink], behind.queue[0], behind_count = search, _NOBODY, sink, 1
    meeting = sink if ahead.seen[sink] == search else _NOBODY

    while meeting == _NOBODY and ahead_done < ahead_count and behind_done < behind_count:
        if ahead_cost < behind_cost:
            node = ahead.queue[ahead_done]
            ahead_count, meeting = _expand(graph, True, node, ahead, behind, ahead_count, work)
            ahead_done, ahead_cost = ahead_done + 1, ahead_cost + _degree(graph, node)
        else:
            node = behind.queue[behind_done]
            behind_count, meeting = _expand(graph, False, node, behind, ahead, behind_count, work)
            behind_done, behind_cost = behind_done + 1, behind_cost + _degree(graph, node)
        scan(timer, _degree(graph, node))
    if meeting == _NOBODY and behind_done == behind_count:
        for node in behind.queue[:behind_count]:
            work.cut_off[node] = search
    return meeting


@helper
def _degree(graph: Graph, node: int) -> int:
    outgoing, incoming = graph.outgoing.start, graph.incoming.start
    return int(outgoing[node + 1] - outgoing[node] + incoming[node + 1] - incoming[node])


@helper
def _expand(
    graph: Graph, forward: bool, node: int, own: _Search, other: _Search, count: int, work: Workspace
) -> tuple[int, int]:
    """Queue the neighbours that a path can go on to. Returns the queue's length, and where the searches meet."""
    search = work.counters[_SEARCHES]
    for along in (True, False):
        arcs = graph.outgoing if along == forward else graph.incoming
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            neighbour, step = arcs.node[arc], arcs.row[arc] if along else ~arcs.row[arc]
            if _room(graph, step, work) and own.seen[neighbour] != search and not graph.blocked[neighbour]:
                own.seen[neighbour], own.previous[neighbour], own.step[neighbour] = search, node, step
                own.queue[count] = neighbour
                count += 1
                if other.seen[neighbour] == search:
                    return count, neighbour
    return count, _NOBODY


@helper
def _room(graph: Graph, step: int, work: Workspace) -> int:
    """What a link can still carry; or, against its direction, what flow can be taken back."""
    return int(graph.capacity[step] - work.flow[step] if step >= 0 else work.flow[~step])


@helper
def _augment(graph: Graph, meeting: int, amount: int, work: Workspace) -> int:
    """Send as much of ``amount`` as the path through ``meeting`` has room for."""
    node = meeting
    for search in (work.behind, work.ahead):
        node = meeting
        while search.previous[node] != _NOBODY:
            amount, node = min(amount, _room(graph, search.step[node], work)), search.previous[node]
    source = node
    amount = min(amount, work.supply[source])
    work.supply[source] -= amount
    for search in (work.behind, work.ahead):
        node = meeting
        while search.previous[node] != _NOBODY:
            _send(search.step[node], amount, work)
            node = search.previous[node]
    return amount


@helper
def _send(step: int, amount: int, work: Workspace) -> None:
    if step < 0:
        work.flow[~step] -= amount
        return
    work.flow[step] += amount
    if not work.is_used[step]:
        work.is_used[step], work.used[work.counters[_USED]] = True, step
        work.counters[_USED] += 1
