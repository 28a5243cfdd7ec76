"""The answer to a query, and its forms for other libraries."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from trustgraph.errors import InputError
from trustgraph.model.caveats import Caveat
from trustgraph.model.findings import Disjoint, WhyNot
from trustgraph.model.network import LINK_VALUES, Link, Ratings
from trustgraph.model.path import TrustPath
from trustgraph.model.query import CONSTRAINTS, Query
from trustgraph.model.scale import Scale
from trustgraph.model.shapes import Displayable, data_frame, json_keys

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    import py2neo

Status = Literal["found", "no_path", "infeasible", "not_found", "timeout"]

HOP_COLUMNS = ["rank", "hop", "source", "target", "kind", *LINK_VALUES, "running_trust", "running_intimacy"]

# Other options are in a request only where given, so that a new one does not change the ids of saved paths.
_ALWAYS_IN_REQUEST = ("algo", "max_hops", *CONSTRAINTS, "weights", "attenuation", "indirect")


@dataclass(frozen=True)
class Stats:
    nodes: int
    links: int
    scanned: int
    pull_ms: float
    solve_ms: float
    revision: int | None = None
    """Of the stored network that was read. None for a network in memory."""


@json_keys(
    "network query.topic source target algo status optimal paths upper_bound why_not disjoint direct target_ratings",
    "warnings labels request stats",
)
@dataclass(frozen=True)
class Answer(Displayable):
    network: str
    query: Query
    """The request, with names as the network spells them."""
    operator: str
    status: Status
    optimal: bool
    """Whether the paths are proved best for what the algorithm maximises."""
    paths: list[TrustPath]
    upper_bound: float | None
    """After a timeout of ``exact``: a utility that no path exceeds."""
    direct: Link | None
    target_ratings: Ratings
    stats: Stats
    why_not: WhyNot | None = None
    """With ``no_path`` and ``infeasible``."""
    disjoint: Disjoint | None = None
    """With the option ``disjoint``, if there is a path."""
    warnings: list[Caveat] = field(default_factory=list)
    scale: Scale = field(default_factory=Scale, repr=False)
    labels: dict[str, str] = field(default_factory=dict, repr=False)
    """Of the participants who are mentioned and have one, by name."""

    @property
    def source(self) -> str:
        return self.query.source

    @property
    def target(self) -> str:
        return self.query.target

    @property
    def algo(self) -> str:
        return self.query.algo

    def request(self) -> dict[str, Any]:
        """The options that decide the answer, as keywords that ask for it again."""
        options = {name: getattr(self.query, name) for name in _ALWAYS_IN_REQUEST} | self.query.changed()
        options["operator"] = self.operator
        options.pop("timeout", None)
        return {name: list(value) if isinstance(value, tuple) else value for name, value in options.items()}

    def hop_rows(self) -> list[dict[str, Any]]:
        """A row for each hop of each path, with the keys in `HOP_COLUMNS`."""
        return [
            {"rank": rank, "hop": hop, "source": link.source, "target": link.target, **link.values(), **running}
            for rank, path in enumerate(self.paths, 1)
            for hop, (link, running) in enumerate(zip(path.links, path.running(), strict=True), 1)
        ]

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each hop of each path."""
        return data_frame(self.hop_rows(), HOP_COLUMNS)

    def to_networkx(self) -> "nx.DiGraph[str]":
        """The paths' participants, with ``role``, and links, with their kind and values."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph(name=self.network, source=self.source, target=self.target)
        for path in self.paths:
            graph.add_nodes_from((name, {"role": role}) for name, role in zip(path.nodes, path.roles, strict=True))
            graph.add_edges_from((link.source, link.target, link.values()) for link in path.links)
        return graph

    def to_py2neo(self) -> "py2neo.Subgraph | None":
        """The paths as unbound py2neo objects, labelled as in the database; None if there is no path."""
        try:
            import py2neo
        except ImportError:
            raise InputError('to_py2neo needs the py2neo extra: pip install "py2neo==2021.2.4"') from None

        if not self.paths:
            return None
        graph = self.to_networkx()
        nodes = {
            name: py2neo.Node("Participant", network=self.network, name=name, **values)
            for name, values in graph.nodes(data=True)
        }
        links = [
            py2neo.Relationship(nodes[source], values.pop("kind").upper(), nodes[target], **values)
            for source, target, values in graph.edges(data=True)
        ]
        return py2neo.Subgraph(nodes.values(), links)
