"""Score a path that the user gives, and find what is wrong with it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from trustgraph.errors import InputError
from trustgraph.model.caveats import WarningWriter
from trustgraph.model.check import Check, Fault
from trustgraph.model.network import KINDS, Network
from trustgraph.model.options import flag, without_none
from trustgraph.model.path import TrustPath
from trustgraph.model.query import CONSTRAINTS, MAX_HOPS, Query
from trustgraph.solvers.registry import named

CHECK_OPTIONS = ("algo", "max_hops", *CONSTRAINTS, "weights", "attenuation", "operator", "topic")
_MISSING = ("no_link", "reversed", "wrong_kind")


def request(names: Sequence[Any], options: Mapping[str, Any]) -> tuple[list[str], Query]:
    """The path's names, which may come as one list, and the query whose terms it is held to."""
    names = names[0] if len(names) == 1 and isinstance(names[0], list | tuple) else names
    if not 2 <= len(names) <= MAX_HOPS + 1:
        raise InputError(f"A path has 2 to {MAX_HOPS + 1} names, from source to target, and this has {len(names)}.")
    given = without_none(options)
    given.setdefault("max_hops", MAX_HOPS)
    query = Query.of(names[0], names[-1], **given)
    if useless := given.keys() - set(CHECK_OPTIONS):
        raise InputError(f"check does not support {flag(min(useless))}: it searches for nothing.")
    return [str(name) for name in names], replace(query, algo=named(query.algo).name)


def check(network: Network, names: Sequence[str], query: Query) -> Check:
    """``query.algo`` decides only whether distrust may be followed, and the default operator."""
    nodes, algorithm = [network.index(name) for name in names], named(query.algo)
    names = [network.names[node] for node in nodes]
    query = replace(query, source=names[0], target=names[-1])
    operator = query.operator or algorithm.operator
    faults = list(_faults(network, nodes, query.max_hops, algorithm.follows_distrust))
    linked = not any(fault.reason in _MISSING for fault in faults)
    path = TrustPath.through(network, nodes, query, operator) if linked else None
    shortfalls = path.shortfalls(query) if path else []
    direct = network.link(nodes[0], nodes[-1], "functional")
    ratings, writer = network.ratings(nodes[-1]), WarningWriter(network, nodes[0])
    warnings = [*writer.about_target(nodes[-1]), *writer.about_paths([nodes])]
    return Check(
        network.name, names, query, operator, path, faults, shortfalls, direct, ratings, warnings, writer.scale
    )


def _faults(network: Network, nodes: list[int], max_hops: int, follow_distrust: bool) -> Iterator[Fault]:
    for hop, (tail, head) in enumerate(pairwise(nodes), 1):
        where, last = (hop, network.names[tail], network.names[head]), hop == len(nodes) - 1
        link = network.link(tail, head, "functional" if last else "referral")
        if link is None:
            if any(network.link(tail, head, kind) for kind in KINDS):
                yield Fault("wrong_kind", *where)
            else:
                yield Fault("reversed" if any(network.link(head, tail, kind) for kind in KINDS) else "no_link", *where)
        elif link.sign < 0 and not (last or follow_distrust):
            yield Fault("distrust", *where)
        if head in nodes[:hop]:
            yield Fault("repeated", *where)
        if hop == max_hops + 1:
            yield Fault("too_long", *where)
