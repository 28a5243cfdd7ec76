"""A network as one file, from which ``load`` gives the same network. See docs/editing.md."""

import math
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pyarrow as pa

from trustgraph.errors import InputError
from trustgraph.model.names import as_cell
from trustgraph.model.network import Links, Network

_UNFIT = {
    "csv": re.compile(r"[\0\r\ufeff]|\n.*,|,.*\n", re.DOTALL),
    "graphml": re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"),
}
_GRAPHML_TYPES = {"f": "double", "i": "int", "O": "string"}


def export(network: Network, file: str | os.PathLike[str]) -> Path:
    """Write CSV, Parquet or GraphML, by the file's extension. A file that is there is replaced only by a whole one."""
    path = Path(file).expanduser()
    form = format_of(path)
    if form in _UNFIT and (name := next(filter(_UNFIT[form].search, network.names), None)):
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
    """A row for each link, and one with no target for each participant who has no link."""
    names = pa.array(list(map(spell, network.names)), pa.string())
    own = {"role": pa.array(network.role)}
    if network.labels:
        own["label"] = pa.array([spell(network.labels.get(name, "")) or None for name in network.names], pa.string())
    linked, parts = np.zeros(len(names), np.bool_), []
    for kind, links in network.by_kind().items():
        linked[links.source] = linked[links.target] = True
        ends = {
            "source": names.take(links.source),
            "target": names.take(links.target),
            "kind": pa.repeat(kind, len(links.source)),
        }
        of_ends = {
            f"{end}_{key}": values.take(getattr(links, end))
            for key, values in own.items()
            for end in ("source", "target")
        }
        parts.append(pa.table(ends | _values(network, links) | of_ends))
    alone = pa.table({"source": names} | {f"source_{key}": values for key, values in own.items()}).filter(~linked)
    return pa.concat_tables([*parts, alone], promote_options="default")


def _csv(network: Network, stream: IO[bytes]) -> None:
    import pyarrow.csv

    # Without the mark, Excel takes UTF-8 for a code page.
    stream.write(b"" if all(map(str.isascii, [*network.names, *network.labels.values()])) else "\ufeff".encode())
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
    columns = {kind: network.columns(links) for kind, links in network.by_kind().items()}
    # Without a name, a reader would let the labels replace ids that merely count.
    of_nodes = {"role": "double"} | ({"name": "string", "label": "string"} if network.labels else {})
    types = of_nodes | {"kind": "string"}
    types |= {name: _GRAPHML_TYPES[column.dtype.kind] for each in columns.values() for name, column in each.items()}
    for key, kind in types.items():
        write(f'<key id="{key}" for="{"node" if key in of_nodes else "edge"}" attr.name="{key}" attr.type="{kind}"/>')
    write('<graph edgedefault="directed">')
    names = list(map(quoteattr, network.names))
    for identity, name, role in zip(names, network.names, network.role.tolist(), strict=True):
        texts = {"name": escape(name), "label": escape(network.labels.get(name, "")) or None} if network.labels else {}
        write(f"<node id={identity}>{data({'role': role} | texts)}</node>")
    for kind, links in network.by_kind().items():
        for source, target, *values in zip(links.source, links.target, *columns[kind].values(), strict=True):
            own = data({"kind": kind, **dict(zip(columns[kind], values, strict=True))})
            write(f"<edge source={names[source]} target={names[target]}>{own}</edge>")
    write("</graph>\n</graphml>")


def _missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


_WRITERS: dict[str, Callable[[Network, IO[bytes]], None]] = {"csv": _csv, "parquet": _parquet, "graphml": _graphml}
