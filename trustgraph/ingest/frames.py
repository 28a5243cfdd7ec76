"""Networks from pandas and networkx."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.collect import collect
from trustgraph.ingest.columns.statements import OPINION
from trustgraph.ingest.formats.graphs import topic_roles
from trustgraph.ingest.formats.records import from_frame
from trustgraph.ingest.options import Options
from trustgraph.ingest.read import Parsed
from trustgraph.model import derivations
from trustgraph.model.names import as_name
from trustgraph.model.network import Network
from trustgraph.model.opinion import to_evidence

if TYPE_CHECKING:
    import networkx as nx


def from_pandas(
    links: pd.DataFrame, participants: pd.DataFrame | None = None, *, network: str = "network", **given: Any
) -> Network:
    return parse(links, participants, network, given).network()


def parse(links: pd.DataFrame, participants: pd.DataFrame | None, name: str, given: dict[str, Any]) -> Parsed:
    options = Options.of(**given)
    options.refuse("a data frame", "from_", "encoding", "sheet", "input_format", "ratings")
    how = options.interpretation()
    people = None if participants is None else from_frame(participants, "participants", options.people())
    return Parsed(name, collect(from_frame(links, "links", options.links()), people, how), how)


def parse_again(network: Network) -> Parsed:
    """What a network's input stated. What was derived from it alone says nothing about another network."""
    links, origin = network.to_pandas(), network.provenance
    derived_roles = {derivations.FROM_PAGERANK, derivations.FROM_TOPIC}
    for attribute, ways in (("intimacy", {derivations.FROM_CONTACT}), ("role", derived_roles)):
        if derivations.of(origin, attribute) & ways and derivations.of(origin, attribute) - ways:
            raise InputError(
                f"In {network.name}, {attribute} is partly given and partly derived, and the two cannot be told apart "
                "any more. Append the file that it was read from."
            )
    opinion, derived = derivations.of(origin, "opinion"), []
    if opinion == {derivations.FROM_COUNTS}:
        counts = to_evidence(*(links[name].to_numpy() for name in OPINION))
        links["positive"], links["negative"] = np.round(counts, 9)
    if len(opinion) == 1 and derivations.GIVEN not in opinion:
        derived += OPINION
        derived += ["trust"] if derivations.of(origin, "trust") == {derivations.FROM_OPINION} else []
        derived += (
            ["sign"] if derivations.of(origin, "sign") <= {derivations.POSITIVE, derivations.FROM_EVIDENCE} else []
        )
    if derivations.FROM_CONTACT in derivations.of(origin, "intimacy"):
        derived.append("intimacy")
    people = network.participants().drop(columns=["role"] if derived_roles & derivations.of(origin, "role") else [])
    return parse(links.drop(columns=derived), people, network.name, {})


def from_networkx(graph: "nx.Graph[Any]", *, network: str | None = None, **options: Any) -> Network:
    if len({as_name(node) for node in graph}) < len(graph):
        raise InputError("The graph has nodes that differ only in type or spacing, such as 1 and '1'. Names are text.")
    edges = list(graph.edges(data=True))
    if not edges:
        raise InputError("The graph has no edges.")
    if not graph.is_directed():
        edges += [(target, source, values) for source, target, values in edges if source != target]
    links = pd.DataFrame(
        [values | {"source": str(source), "target": str(target)} for source, target, values in edges],
        index=[f"{source} -> {target}" for source, target, _ in edges],
    )
    nodes = [values | {"name": str(node)} for node, values in graph.nodes(data=True)]
    nodes += [row for values in nodes for row in topic_roles(values["name"], values)]
    people = pd.DataFrame(nodes, index=[values["name"] for values in nodes])
    return from_pandas(links, people, network=network or graph.name or "network", **options)
