"""Assess one pair in memory."""

import math
import time
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from trustgraph.model import caveats
from trustgraph.model.answer import Stats
from trustgraph.model.assessment import NO_BASIS, AskRequest, Assessment, Gateway, Judgement, Witness
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import Caveat
from trustgraph.model.network import Network, Ratings
from trustgraph.model.path import PathMaker
from trustgraph.model.query import Query
from trustgraph.solvers.meter import metered, scanned, timed_out
from trustgraph.solvers.runner import one_link
from trustgraph.verdicts import risk
from trustgraph.verdicts.fit import calibration_of
from trustgraph.verdicts.ratings import bad_ratings
from trustgraph.verdicts.risk import Evidence, Own
from trustgraph.verdicts.votes import VOTE, Poll, Votes, collect, workspace

_MOST_GATEWAYS = 3


def prepare(network: Network) -> Calibration:
    """Compile and calibrate, so that this counts against no time limit."""
    _compile()
    return calibration_of(network)


@cache
def _compile() -> None:
    with metered(math.inf) as meter:
        collect(Poll(one_link(), Calibration(), None, 0, (), meter), 1)


def ask(network: Network, request: AskRequest, *, brief: bool = False) -> Assessment:
    """A ``brief`` assessment lists no witnesses."""
    source, target, *avoided = map(network.index, (request.source, request.target, *request.avoid))
    names = [network.names[node] for node in (source, target, *avoided)]
    request = replace(request, source=names[0], target=names[1], avoid=names[2:])
    calibration = prepare(network)

    started = time.perf_counter()
    with metered(request.timeout) as meter:
        poll = Poll(network, calibration, network.latest_time, source, avoided, meter)
        heard, own = collect(poll, target), None if request.indirect else risk.own_rating(poll, target)
        judgement, routes = risk.judge(poll, Evidence.of(poll, target, heard), own), _Routes(poll, heard)
        gateways = _gateways(poll, target, heard, routes, judgement.evidence)
    bad = bad_ratings(network)[[*heard.rows.tolist(), *([own.row] if own else [])]]
    if late := timed_out(meter):
        # A part of the votes could be all on one side.
        judgement, gateways, bad = NO_BASIS, [], bad[:0]
    witnesses = [] if late or brief else _witnesses(poll, request, heard, own, routes)
    solve_ms = (time.perf_counter() - started) * 1000

    return Assessment(
        network=network.name,
        request=request,
        status="timeout" if late else "found" if len(bad) else "no_evidence",
        judgement=judgement,
        heard=Ratings(int((~bad).sum()), int(bad.sum())),
        witnesses=witnesses,
        gateways=gateways,
        warnings=_warnings(poll, target, judgement, gateways),
        direct=network.link(source, target, "functional"),
        target_ratings=network.ratings(target),
        now=poll.now,
        scale=caveats.scale_of(network),
        calibration=calibration,
        stats=Stats(len(network.names), network.link_count, scanned(meter), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
    )


class _Routes:
    """The links that carried the votes of the latest `collect`."""

    def __init__(self, poll: Poll, heard: Votes) -> None:
        network, work = poll.network, workspace(poll.network)
        links, rows = network.referral, work.rows_with_flow()
        self.passing: dict[int, float] = defaultdict(float)
        """The votes that reach each participant: their own, and those that they pass on."""
        self.passing.update(zip(network.functional.source[heard.rows].tolist(), heard.votes.tolist(), strict=True))
        onward: dict[int, list[int]] = defaultdict(list)
        for row in rows[(-links.trust[rows]).argsort(kind="stable")].tolist():
            onward[links.source.item(row)].append(links.target.item(row))
            self.passing[links.source.item(row)] += work.flow.item(row) / VOTE

        own = network.outgoing("referral").span(poll.source)
        contacts = links.target[own][(-links.trust[own]).argsort(kind="stable")].tolist()
        trusted = set(links.target[own][links.sign[own] > 0].tolist())
        onward[poll.source] = [node for node in contacts if node in trusted and node in self.passing]
        self._previous: dict[int, int | None] = {poll.source: None}
        queue = [poll.source]
        for node in queue:
            for following in onward[node]:
                if following not in self._previous:
                    self._previous[following] = node
                    queue.append(following)

    def path(self, node: int) -> list[int]:
        """A shortest one from the source."""
        path = [node]
        while (previous := self._previous[path[-1]]) is not None:
            path.append(previous)
        return path[::-1]


def _gateways(poll: Poll, target: int, heard: Votes, routes: _Routes, evidence: float) -> list[Gateway]:
    """Most of the flow may pass someone by chance. They are a gateway only if it has no other way."""
    network, total, found = poll.network, heard.votes.sum().item(), []
    only_witness = network.functional.source[heard.rows].tolist() if len(heard.rows) == 1 else []
    busy = [node for node, votes in routes.passing.items() if votes > evidence / 2 and node not in only_witness]
    for node in sorted(busy, key=lambda node: (-round(routes.passing[node], 2), len(routes.path(node)), node)):
        left = collect(poll._replace(avoided=[*poll.avoided, node]), target).votes.sum().item()
        if (share := round((total - left) / evidence, 3)) > 0.5:
            found.append(Gateway(network.names[node], share))
        if len(found) == _MOST_GATEWAYS:
            break
    return found


def _witnesses(poll: Poll, request: AskRequest, heard: Votes, own: Own | None, routes: _Routes) -> list[Witness]:
    network, links = poll.network, poll.network.functional
    rows, votes, weights = heard.rows, heard.votes, risk.counted_weights(heard, poll.calibration.half_life)
    if own:
        rows, votes, weights = np.r_[own.row, rows], np.r_[risk.OWN_VOTES, votes], np.r_[own.weight, weights]
    order, bad = (-weights.round(12)).argsort(kind="stable"), bad_ratings(network)[rows]
    maker = PathMaker(network, Query(request.source, request.target), "uncertainty")

    def witness(place: int) -> Witness:
        path = maker.through([*routes.path(links.source.item(rows[place])), links.target.item(rows[place])])
        return Witness(
            "against" if bad[place] else "for", votes.item(place), (weights[place] / weights.sum()).item(), path
        )

    return [witness(place) for side in (False, True) for place in order[bad[order] == side][: request.top]]


def _warnings(poll: Poll, target: int, judgement: Judgement, gateways: list[Gateway]) -> list[Caveat]:
    return []
