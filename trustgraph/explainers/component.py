"""The links of some paths, and what a metric makes of any subset of them.

A subset is an integer, with a bit for each link.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from trustgraph.metrics.registry import METRICS
from trustgraph.metrics.scoring import Scoring
from trustgraph.model.inference import CutShort
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import KINDS, Indices, Kind, Links, Network
from trustgraph.model.query import MAX_HOPS
from trustgraph.solvers.search.link_removal import Step, steps
from trustgraph.solvers.search.timer import time_limit

_MOST_STEPS = 20_000
_COPIES = 64
_SECONDS_OF_GRACE = 1.0


class Component:
    def __init__(self, network: Network, inquiry: Inquiry, paths: Sequence[list[int]], deadline: float) -> None:
        self.network, self.inquiry, self.deadline = network, replace(inquiry, avoid=()), deadline
        self.source, self.target = paths[0][0], paths[0][-1]
        self.links = list(dict.fromkeys(step for path in paths for step in steps(path)))
        bit = {step: 1 << place for place, step in enumerate(self.links)}
        self.paths = [sum(bit[step] for step in steps(path)) for path in paths]
        self.whole = (1 << len(self.links)) - 1
        self.cut_short: set[CutShort | None] = set()
        """The limits that scoring has run into."""
        self._scores: dict[int, float | None] = {0: None}

    @property
    def late(self) -> bool:
        """Whether time has run out. Asking, and being told yes, marks the work as cut short."""
        if time.monotonic() > self.deadline:
            self.cut_short.add("timeout")
        return "timeout" in self.cut_short

    def members(self, subset: int) -> Iterator[tuple[int, Step]]:
        """Its links, each with its bit."""
        while subset:
            bit = subset & -subset
            subset ^= bit
            yield bit, self.links[bit.bit_length() - 1]

    def within(self, subset: int) -> list[int]:
        """The places of the paths that lie wholly in a subset."""
        return [place for place, path in enumerate(self.paths) if path & subset == path]

    def score(self, subset: int) -> float | None:
        """The metric's score on these links alone."""
        if subset not in self._scores:
            self._score_together([subset])
        return self._scores[subset]

    def scores(self, subsets: list[int]) -> list[float | None]:
        """Like `score` for each, but faster; None for those that there is no time for."""
        # Copies that share a source would also share its energy.
        step = 1 if METRICS[self.inquiry.metric].shares else _COPIES
        waiting = [subset for subset in subsets if subset not in self._scores]
        for first in range(0, len(waiting), step):
            if not self.late:
                self._score_together(waiting[first : first + step])
        return [self._scores.get(subset) for subset in subsets]

    def _score_together(self, subsets: list[int]) -> None:
        """Setting up costs more than scoring. So one network holds a copy for each subset, joined at the source."""
        nodes, tables = self._tables
        size, source = len(nodes), nodes.index(self.source)
        length = (len(self.links) + 7) // 8
        packed = np.frombuffer(b"".join(subset.to_bytes(length, "little") for subset in subsets), np.uint8)
        chosen = np.unpackbits(packed.reshape(len(subsets), length), axis=1, bitorder="little")

        def copies(links: Links, places: Indices) -> Links:
            copy, rows = chosen[:, places].nonzero()
            tail = np.where(links.source[rows] == source, source, links.source[rows] + copy * size).astype(np.int32)
            order = tail.argsort(kind="stable")
            head = (links.target[rows] + copy * size).astype(np.int32)
            return links.take(rows[order])._replace(source=tail[order], target=head[order])

        total = size * len(subsets)
        part = Network("", [""] * total, np.zeros(total), copies(*tables[0]), copies(*tables[1]))
        targets = np.arange(nodes.index(self.target), total, size, dtype=np.int32)
        with time_limit(max(self.deadline - time.monotonic(), _SECONDS_OF_GRACE)) as timer:
            scoring = Scoring(part, self.inquiry, source, targets, [], timer)
        for position, subset in enumerate(subsets):
            self._scores[subset] = scoring.score(position)
            self.cut_short.add(scoring.cut_short(position))

    @cached_property
    def _tables(self) -> tuple[list[int], list[tuple[Links, Indices]]]:
        """The participants in order, and for each kind the links between their places, with their own places."""
        nodes = sorted({node for step in self.links for node in step[:2]})

        def table(kind: Kind) -> tuple[Links, Indices]:
            arcs = self.network.outgoing(kind)
            ordered = sorted((step, place) for place, step in enumerate(self.links) if step.kind == kind)
            rows = [arcs.start[u] + arcs.node[arcs.span(u)].searchsorted(v) for (u, v, _), _ in ordered]
            links = self.network.links(kind).take(np.array(rows, np.intp))
            source, target = (np.searchsorted(nodes, end).astype(np.int32) for end in links[:2])
            return links._replace(source=source, target=target), np.array([place for _, place in ordered], np.int32)

        return nodes, [table(kind) for kind in KINDS]

    def distances(self, subset: int, *, forwards: bool) -> dict[int, int]:
        """In links, from the source or to the target."""
        onward = defaultdict(list)
        for _, (tail, head, _) in self.members(subset):
            onward[tail if forwards else head].append(head if forwards else tail)
        queue = [self.source if forwards else self.target]
        distance = {queue[0]: 0}
        for here in queue:
            for node in onward[here]:
                if node not in distance:
                    distance[node] = distance[here] + 1
                    queue.append(node)
        return distance

    def trimmed(self, subset: int) -> int:
        """The subset without its dangling links: those on no simple path from source to target within the hop limit.

        That is hard in general, so a link for which a short search finds no path goes too.
        """
        kept = 0
        for place in self.within(subset):
            kept |= self.paths[place]
        if kept == subset:
            return kept
        to_go, limit = self.distances(subset, forwards=False), self.inquiry.max_hops or MAX_HOPS
        onward = defaultdict(list)
        for bit, (tail, head, _) in self.members(subset):
            onward[tail].append((bit, head))
        waiting: list[tuple[tuple[int, ...], int]] = [((self.source,), 0)]
        for _ in range(_MOST_STEPS):
            if not waiting or kept == subset:
                break
            path, used = waiting.pop()
            for bit, node in onward[path[-1]]:
                if node == self.target:
                    kept |= used | bit
                elif node not in path and len(path) + to_go.get(node, limit) <= limit:
                    waiting.append(((*path, node), used | bit))
        return kept
