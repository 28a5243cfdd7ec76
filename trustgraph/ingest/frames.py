"""Networks from pandas and networkx."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.formats.typed import from_frame
from trustgraph.ingest.gather import gather
from trustgraph.ingest.options import Options
from trustgraph.ingest.read import Parsed
from trustgraph.ingest.statements import OPINION
from trustgraph.model import ways
from trustgraph.model.names import as_name
from trustgraph.model.network import Network

if TYPE_CHECKING:
    import networkx as nx


def from_pandas(
    links: pd.DataFrame, participants: pd.DataFrame | None = None, *, network: str = "network", **given: Any
) -> Network:
    return parse(links, participants, network, given).network()


def parse(links: pd.DataFrame, participants: pd.DataFrame | None, name: str, given: dict[str, Any]) -> Parsed:
    options = Options.of(**given)
    options.refuse("a data frame", "from_", "encoding", "sheet")
    how = options.interpretation()
    people = None if participants is None else from_frame(participants, "participants", options.people())
    return Parsed(name, gather(from_frame(links, "links", options.links()), people, how), how)


def parse_again(network: Network) -> Parsed:
    """What a network's input stated. What was derived from it alone says nothing about another network."""
    links, origin = network.to_pandas(), network.provenance
    for attribute, way in (("intimacy", ways.FROM_CONTACT), ("role", ways.FROM_PAGERANK)):
        if ways.of(origin, attribute) > {way}:
            raise InputError(
                f"In {network.name}, {attribute} is partly given and partly derived, and the two cannot be told apart "
                "any more. Append the file that it was read from."
            )
    opinion, derived = ways.of(origin, "opinion"), []
    if opinion == {ways.FROM_COUNTS}:
        for count, share in (("positive", "belief"), ("negative", "disbelief")):
            links[count] = (2 * links[share] / links["uncertainty"]).round(9)
    if len(opinion) == 1 and ways.GIVEN not in opinion:
        derived += OPINION
        derived += ["trust"] * (ways.of(origin, "trust") == {ways.FROM_OPINION})
        derived += ["sign"] * (ways.of(origin, "sign") <= {ways.POSITIVE, ways.FROM_EVIDENCE})
    if ways.FROM_CONTACT in ways.of(origin, "intimacy"):
        derived.append("intimacy")
    people = network.participants().drop(columns=["role"] * (ways.FROM_PAGERANK in ways.of(origin, "role")))
    return parse(links.drop(columns=derived), people, network.name, {})


def from_networkx(graph: "nx.Graph[Any]", **options: Any) -> Network:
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
    people = pd.DataFrame(
        [values | {"name": str(node)} for node, values in graph.nodes(data=True)], index=map(str, graph)
    )  # type: ignore[call-overload]
    options.setdefault("network", graph.name or "network")
    return from_pandas(links, people, **options)
