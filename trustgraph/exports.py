"""A network as one file, from which ``load`` gives the same network. See docs/editing.md."""

import math
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pyarrow as pa

from trustgraph.errors import InputError
from trustgraph.model.names import as_cell
from trustgraph.model.network import Links, Network
from trustgraph.model.topics import ROLE_IN, role_key

_UNFIT = {
    "csv": re.compile(r"[\0\r\ufeff]|\n.*,|,.*\n", re.DOTALL),
    "graphml": re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"),
}
_GRAPHML_TYPES = {"f": "double", "i": "int", "O": "string"}


def export(network: Network, file: str | os.PathLike[str]) -> Path:
    """Write CSV, Parquet or GraphML, by the file's extension. A file that is there is replaced only by a whole one."""
    path = Path(file).expanduser()
    form = format_of(path)
    if form in _UNFIT and (name := next(filter(_UNFIT[form].search, [*network.names, *network.topics]), None)):
        raise InputError(f"A .{form} file cannot hold the name {name[:60]!r}. Export to .parquet.")
    try:
        with tempfile.TemporaryDirectory(prefix=".trustgraph-", dir=path.resolve().parent) as folder:
            with (draft := Path(folder, "export")).open("wb") as stream:
                _WRITERS[form](network, stream)
            draft.replace(path.resolve())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
    return path


def format_of(file: Path) -> str:
    form = file.suffix.lower().lstrip(".")
    if form not in _WRITERS:
        raise InputError(f"{file} must end in one of {', '.join(f'.{each}' for each in _WRITERS)}.")
    return form


def _values(network: Network, links: Links) -> dict[str, Any]:
    """Arrow arrays, in which an unknown time is null."""
    return {name: pa.array(column, from_pandas=True) for name, column in network.columns(links).items()}


def _table(network: Network, spell: Callable[[str], str]) -> Any:
    """A row for each link, and one with no target for each role that no link of its topic shows."""
    names = pa.array(list(map(spell, network.names)), pa.string())
    labels = {}
    if network.labels:
        labels["label"] = pa.array([spell(network.labels.get(name, "")) or None for name in network.names], pa.string())
    parts = []
    for topic, layer in network.by_topic().items():
        role, linked = np.full(len(names), np.nan), np.zeros(len(names), np.bool_)
        role[layer.nodes] = layer.role
        own, tables = {"role": pa.array(role, from_pandas=True)} | labels, []
        for kind, links in layer.by_kind().items():
            linked[links.source] = linked[links.target] = True
            ends = {"source": links.source, "target": links.target}
            columns = {end: names.take(nodes) for end, nodes in ends.items()}
            columns |= {"kind": pa.repeat(kind, len(links.source))} | _values(network, links)
            columns |= {f"{end}_{key}": own[key].take(nodes) for key in own for end, nodes in ends.items()}
            tables.append(pa.table(columns))
        alone = layer.nodes[~linked[layer.nodes]]
        tables.append(pa.table({"source": names} | {f"source_{key}": own[key] for key in own}).take(alone))
        if network.layers:
            tables = [table.append_column("topic", pa.repeat(spell(topic), len(table))) for table in tables]
        parts += tables
    return pa.concat_tables(parts, promote_options="default")


def _csv(network: Network, stream: IO[bytes]) -> None:
    import pyarrow.csv

    # Without the mark, Excel takes UTF-8 for a code page.
    stream.write(
        b"" if all(map(str.isascii, [*network.names, *network.labels.values(), *network.topics])) else "\ufeff".encode()
    )
    pyarrow.csv.write_csv(_table(network, as_cell), stream)


def _parquet(network: Network, stream: IO[bytes]) -> None:
    import pyarrow.parquet

    pyarrow.parquet.write_table(_table(network, str), stream)


def _graphml(network: Network, stream: IO[bytes]) -> None:
    """Written as it goes: networkx would hold several objects for each link."""

    def write(line: str) -> None:
        stream.write(line.encode() + b"\n")

    def data(values: dict[str, Any]) -> str:
        return "".join(f'<data key="{key}">{value}</data>' for key, value in values.items() if not _missing(value))

    write('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">')
    layers = network.by_topic()
    tables = [(topic, *each) for topic, layer in layers.items() for each in layer.by_kind().items()]
    columns = [network.columns(links) for _, _, links in tables]
    # Without a name, a reader would let the labels replace ids that merely count.
    of_nodes = dict.fromkeys(map(role_key, layers), "double")
    of_nodes |= {"name": "string", "label": "string"} if network.labels else {}
    types = of_nodes | {"kind": "string"} | ({"topic": "string"} if network.layers else {})
    types |= {name: _GRAPHML_TYPES[column.dtype.kind] for each in columns for name, column in each.items()}
    keys = {name: f"role{place}" if name.startswith(ROLE_IN) else name for place, name in enumerate(types)}
    for name, kind in types.items():
        owner = "node" if name in of_nodes else "edge"
        write(f'<key id="{keys[name]}" for="{owner}" attr.name={quoteattr(name)} attr.type="{kind}"/>')
    write('<graph edgedefault="directed">')
    names, roles = list(map(quoteattr, network.names)), defaultdict[int, dict[str, Any]](dict)
    for topic, layer in layers.items():
        for node, role in zip(layer.nodes.tolist(), layer.role.tolist(), strict=True):
            roles[node][keys[role_key(topic)]] = role
    for node, name in enumerate(network.names):
        texts = {"name": escape(name), "label": escape(network.labels.get(name, "")) or None} if network.labels else {}
        write(f"<node id={names[node]}>{data(roles.pop(node, {}) | texts)}</node>")
    for (topic, kind, links), values in zip(tables, columns, strict=True):
        for source, target, *row in zip(links.source, links.target, *values.values(), strict=True):
            own = data({"kind": kind, "topic": escape(topic) or None, **dict(zip(values, row, strict=True))})
            write(f"<edge source={names[source]} target={names[target]}>{own}</edge>")
    write("</graph>\n</graphml>")


def _missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


_WRITERS: dict[str, Callable[[Network, IO[bytes]], None]] = {"csv": _csv, "parquet": _parquet, "graphml": _graphml}
