"""Put the distances, the dependencies and the counts of paths together. See docs/reach.md."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple, get_args

import numpy as np

from trustgraph.connectivity.disjoint_paths import UNCOUNTED, count_paths
from trustgraph.connectivity.distances import NOBODY, Arcs, Distances
from trustgraph.model.answer import Stats
from trustgraph.model.caveats import about_network
from trustgraph.model.network import Floats, Indices, Mask, Network
from trustgraph.model.reach import WITHIN, Member, Reach, ReachRequest, Standing
from trustgraph.solvers.search.timer import Timer, check_clock, scanned, time_limit, timed_out

_STANDINGS: tuple[Standing, ...] = get_args(Standing)


class _Routes(NamedTuple):
    """As in `Distances`, but no path passes its own target."""

    hops: Floats
    vital: Indices
    paths: dict[int, list[int]]
    """Where `Distances.path` does not hold."""
    unsettled: Mask
    """For whom there was no time."""


def reach(network: Network, request: ReachRequest) -> Reach:
    started, names = time.perf_counter(), network.names
    roots, left_out = _marked(network, request.roots), _marked(network, request.without)
    request = replace(request, roots=list(compress(names, roots)), without=list(compress(names, left_out)))
    referral = Arcs.positive(network.referral)
    functional = referral if network.functional is network.referral else Arcs.positive(network.functional)
    # What a root has said still holds when they are left out, or else a departure could let someone in.
    distrusted = _distrusted_by(network, roots) & ~roots

    with time_limit(request.timeout) as timer:
        distances = Distances(referral, functional, roots, distrusted | left_out, request.max_hops)
        routes = _routes(distances, timer)
        near = routes.hops <= request.max_hops
        paths = np.zeros(len(names), np.int32)
        paths[near] = count_paths(distances, np.flatnonzero(near).astype(np.int32), timer)
        too_few = near & (np.maximum(paths, 1) < request.min_paths)
        lost = np.zeros(len(names), np.bool_)
        if left_out.any():
            before = Distances(referral, functional, roots, distrusted, request.max_hops)
            lost = _reached(before, too_few | ~near, request.min_paths, timer)

    tests: dict[Standing, Mask] = {
        "left_out": left_out,
        "root": roots,
        "distrusted": distrusted,
        "uncounted": routes.unsettled | (near & (paths == UNCOUNTED) & (request.min_paths > 1)),
        "lost": lost,
        "too_few_paths": too_few,
        "reached": near,
        "too_far": np.isfinite(routes.hops),
        "referral_only": np.isfinite(distances.depth),
    }
    standing = np.select(list(tests.values()), list(map(_STANDINGS.index, tests)), _STANDINGS.index("no_path"))
    members = _members(network, distances, routes, paths, standing)
    reached = [each for each in members if each.status in WITHIN]
    solve_ms = round((time.perf_counter() - started) * 1000, 3)
    return Reach(
        network.name,
        request,
        "timeout" if timed_out(timer) else "found" if reached[-1].status == "reached" else "no_path",
        reached,
        members[len(reached) :],
        about_network(network),
        Stats(len(names), network.link_count, scanned(timer), 0.0, solve_ms),
        dict(network.labels),
    )


def _reached(distances: Distances, among: Mask, min_paths: int, timer: Timer) -> Mask:
    reached = among & (_routes(distances, timer).hops <= distances.max_hops)
    if min_paths > 1:
        nodes = np.flatnonzero(reached).astype(np.int32)
        reached[nodes] = count_paths(distances, nodes, timer) >= min_paths
    return reached


def _marked(network: Network, names: Sequence[str]) -> Mask:
    marked = np.zeros(len(network.names), np.bool_)
    marked[list(map(network.index, names))] = True
    return marked


def _distrusted_by(network: Network, roots: Mask) -> Mask:
    distrusted = np.zeros(len(roots), np.bool_)
    for links in network.by_kind().values():
        distrusted[links.target[roots[links.source] & (links.sign < 0)]] = True
    return distrusted


def _routes(distances: Distances, timer: Timer) -> _Routes:
    routes = _Routes(distances.hops.copy(), distances.vital.copy(), {}, np.zeros(len(distances.hops), np.bool_))
    for target in distances.looping().tolist():
        check_clock(timer)
        routes.vital[target] = NOBODY
        if timed_out(timer):
            routes.hops[target], routes.unsettled[target] = np.inf, True
            continue
        own = distances.not_through(target)
        routes.hops[target] = own.hops[target]
        if own.hops[target] <= own.max_hops:
            routes.vital[target], routes.paths[target] = own.vital[target], own.path(target)
    return routes


def _members(
    network: Network, distances: Distances, routes: _Routes, paths: Indices, standing: Indices
) -> list[Member]:
    names, links, near = network.names, network.functional, routes.hops <= distances.max_hops
    dependents = np.bincount(routes.vital[routes.vital != NOBODY], minlength=len(names)).tolist()
    heard = near | distances.roots | (distances.depth < distances.max_hops)
    negative = np.bincount(links.target[(links.sign < 0) & heard[links.source]], minlength=len(names)).tolist()
    hops, counts, vital = routes.hops.tolist(), paths.tolist(), routes.vital.tolist()

    def member(node: int) -> Member:
        name, status = names[node], _STANDINGS[standing[node]]
        if status == "root":
            return Member(name, network.labels.get(name), status, 0, None, 0, negative[node], (name,), ())
        path = routes.paths.get(node) or (distances.path(node) if near[node] else [])
        return Member(
            name,
            network.labels.get(name),
            status,
            None if hops[node] == np.inf else int(hops[node]),
            None if counts[node] == UNCOUNTED or status == "uncounted" else counts[node],
            dependents[node],
            negative[node],
            tuple(names[each] for each in path),
            tuple(names[each] for each in vital[node] if each != NOBODY),
        )

    return [member(node) for node in np.lexsort((-paths, routes.hops, standing)).tolist()]
