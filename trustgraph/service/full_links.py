"""A score is found with only the values that its metric reads. This gives the links that it shows the others."""

from collections.abc import Callable
from dataclasses import replace

from trustgraph.metrics.infer import path_maker
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.network import Link, Network
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query

Reread = Callable[[Query, list[Link]], Network]
"""Pulls some links of an answer again, with all their values."""


def of_inference(reread: Reread, result: Inference) -> Inference:
    if not result.witnesses:
        return result
    network = reread(result.query, [link for each in result.witnesses for link in each.path.links])
    witnesses = [each._replace(path=_path_in(network, each.path, result)) for each in result.witnesses]
    return replace(result, witnesses=witnesses)


def of_explanation(reread: Reread, result: Explanation) -> Explanation:
    """The links of its paths are all among its ``links``."""
    if not result.links:
        return result
    network = reread(result.full.query, [each.link for each in result.links])
    links = [each._replace(link=_link_in(network, each.link)) for each in result.links]
    return replace(result, links=links, paths=[_path_in(network, path, result.full) for path in result.paths])


def _path_in(network: Network, path: TrustPath, score: Inference) -> TrustPath:
    return path_maker(network, score.inquiry, score.query).through(list(map(network.index, path.nodes)))


def _link_in(network: Network, link: Link) -> Link:
    found = network.link(network.index(link.source), network.index(link.target), link.kind)
    assert found
    return found
