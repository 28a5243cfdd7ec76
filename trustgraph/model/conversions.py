"""A network for pandas and networkx."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trustgraph.model.network import KINDS, Network
from trustgraph.model.topics import role_key

if TYPE_CHECKING:
    import networkx as nx


def links_frame(network: Network) -> pd.DataFrame:
    names, frames = np.array(network.names, dtype=object), []
    for topic, layer in network.by_topic().items():
        for kind in KINDS:
            links = getattr(layer, kind)
            ends = {"source": names[links.source], "target": names[links.target], "kind": kind}
            frames.append(pd.DataFrame(ends | ({"topic": topic} if network.layers else {}) | network.columns(links)))
    return pd.concat(frames, ignore_index=True)


def participants_frame(network: Network) -> pd.DataFrame:
    names = np.array(network.names, dtype=object)
    frames = [
        pd.DataFrame({"name": names[layer.nodes].tolist(), "role": layer.role}).assign(
            **({"topic": topic} if network.layers else {})
        )
        for topic, layer in network.by_topic().items()
    ]
    frame = pd.concat(frames, ignore_index=True)
    return frame.assign(label=frame["name"].map(network.labels)) if network.labels else frame


def multigraph(network: Network) -> "nx.MultiDiGraph[str]":
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=network.name)
    graph.add_nodes_from(network.names)
    for topic, layer in network.by_topic().items():
        roles = zip(layer.nodes.tolist(), layer.role.tolist(), strict=True)
        graph.add_nodes_from((network.names[node], {role_key(topic): role}) for node, role in roles)
    graph.add_nodes_from((name, {"label": label}) for name, label in network.labels.items())
    rows: list[dict[Any, Any]] = links_frame(network).to_dict("records")
    for row in rows:
        if "time" in row and pd.isna(row["time"]):
            del row["time"]
        key = (row["kind"], row["topic"]) if row.get("topic") else row["kind"]
        graph.add_edge(row.pop("source"), row.pop("target"), key, **row)
    return graph
