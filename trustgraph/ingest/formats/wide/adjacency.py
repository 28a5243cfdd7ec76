"""Adjacency lists: on each line a name, and then those whom it trusts."""

import re

from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.wide.grid import Grid, Reading
from trustgraph.ingest.table import is_number

_TAKEN_FOR = "an adjacency list: the first name on a line trusts the others. If that goes both ways, pass --undirected"
_NETWORKX_COMMENT = re.compile(r"#.*\n# GMT \w{3} \w{3} ")


def is_adjacency(grid: Grid) -> bool:
    """Each name starts one line, the lines differ in length, and the neighbours have lines too."""
    if grid.has_colons or _NETWORKX_COMMENT.match(grid.found.text):
        return True
    lengths = {sum(map(bool, row.cells)) for row in grid.head}
    if len({row.cells[0] for row in grid.head}) < len(grid.head) or len(lengths) == 1:
        return False
    rows = [list(filter(None, row.cells)) for row in grid.rows]
    names, neighbours = {row[0] for row in rows}, {cell for row in rows for cell in row[1:]}
    later = {cell for row in rows for cell in row[2:]}
    named_later = bool(later & names) and not any(map(is_number, later | names))
    return len(names) == len(rows) and (neighbours <= names or named_later)


def read_adjacency(grid: Grid, records: Records, _: TableRequest) -> Reading:
    for line, (source, *targets) in grid.rows:
        for target in filter(None, targets):
            records.add(line, {"source": source, "target": target})
    return Reading([row.cells[0] for row in grid.rows], _TAKEN_FOR)
