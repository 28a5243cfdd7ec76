"""Cells that are not one name: a list of several, or a mark for a missing value."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from trustgraph.ingest.table import Cells, Table, encoded, text_cells

MAX_LINKS_A_ROW = 100_000

_ENDS = ("source", "target")
_ADDRESS = r"[^\s@;,]+@[^\s@;,]+"
_ADDRESS_LIST = re.compile(rf"\s*{_ADDRESS}(\s*[;,]\s*{_ADDRESS})*[\s;,]*")
_MISSING = ("NA", "N/A", "NaN", "nan", "null", "NULL", "None", "#N/A")
_SEPARATORS = (";", "|", ",", "\n", "/", " & ", " and ", " ")
_NAMES_SEARCHED = 1000
_DOUBTFUL = rf"[;|,\n/ ]|^({'|'.join(_MISSING)})$"


def split_lists(table: Table, separator: str | None) -> Table:
    """A row for each name of a cell that lists several. A list of mail addresses needs no ``separator``."""
    if not (separator or any(_has_address_lists(table.columns[end]) for end in _ENDS)):
        return table
    lists, counts = {}, {}
    for end in _ENDS:
        codes, cells = encoded([table.columns[end]])
        distinct = [_names_in(cell, separator) for cell in cells.to_pylist()]
        lists[end], counts[end] = [distinct[code] for code in codes], np.array(list(map(len, distinct)))[codes]
    sizes = counts["source"] * counts["target"]
    if sizes.max() > MAX_LINKS_A_ROW:
        raise table.error(int(sizes.argmax()), f"over {MAX_LINKS_A_ROW:,} links in one row.")
    table = _repeated(table, sizes)
    rows = list(zip(lists["source"], lists["target"], strict=True))
    table.columns["source"] = text_cells(name for sources, targets in rows for name in sources for _ in targets)
    table.columns["target"] = text_cells(name for sources, targets in rows for _ in sources for name in targets)
    return table


def _has_address_lists(cells: Cells) -> bool:
    """Only a column that starts with an address is searched, so that others take no time."""
    if isinstance(cells, np.ndarray) or not any("@" in cell for cell in cells[:5].to_pylist()):
        return False
    return bool(pc.any(pc.match_substring_regex(cells, r"@[^@]*[;,][^@]*@")).as_py())


def _names_in(cell: str, separator: str | None) -> list[str]:
    if separator:
        # Python and JSON write a list as ['ann', 'bob'].
        listed = re.fullmatch(r"""\s*\[((['"]).*\2)\]\s*""", cell)
        parts = [part.strip(" '\"") for part in listed[1].split(separator)] if listed else cell.split(separator)
    else:
        parts = re.split("[;,]", cell) if _ADDRESS_LIST.fullmatch(cell) else [cell]
    return [part for part in parts if part.strip()] or [""]


def _repeated(table: Table, times: Any) -> Table:
    rows = np.arange(len(table)).repeat(times)
    repeated = replace(
        table,
        columns={meaning: cells.take(rows) for meaning, cells in table.columns.items()},
        positions=np.asarray(table.positions)[rows],
        undirected=table.undirected if isinstance(table.undirected, bool) else table.undirected[rows],
        problems={int(rows.searchsorted(row)): problem for row, problem in table.problems.items()},
    )
    repeated.bad[:] = table.bad[rows]
    return repeated


def name_warnings(spellings: Any) -> list[str]:
    """``spellings`` is an Arrow array of the names in the links."""
    worded = spellings.filter(pc.invert(pc.ascii_is_decimal(spellings)))
    doubtful = worded.filter(pc.match_substring_regex(worded, _DOUBTFUL))
    missing = pc.is_in(doubtful, text_cells(_MISSING))
    warnings = [
        f'Warning: "{name}" was read as a participant\'s name. If it marks a missing value, delete those rows.'
        for name in doubtful.filter(missing).unique().to_pylist()
    ]
    doubtful = doubtful.filter(pc.invert(missing))
    for separator in _SEPARATORS:
        # Where many names have the separator, a few are enough to tell.
        names = doubtful.filter(pc.match_substring(doubtful, separator))[:_NAMES_SEARCHED].to_pylist()
        if name := _first_list(names, separator, spellings):
            shown = separator.replace("\n", "\\n")
            warning = f'Warning: "{name[:80]}" was read as one participant. If it is several, pass --split "{shown}".'
            return [*warnings, warning]
    return warnings


def _first_list(names: list[str], separator: str, spellings: Any) -> str | None:
    """Such as "Smith, John" and "Ann Lee" are one person each, unless their parts are participants too."""
    lists = {name: [part for each in name.split(separator) if (part := each.strip(" []'\""))] for name in names}
    if not (every_part := {part for parts in lists.values() for part in parts}):
        return None
    known = set(spellings.filter(pc.is_in(spellings, text_cells(every_part))).to_pylist())
    for name, parts in lists.items():
        needed = {";": 0, "|": 0, "\n": 0, ",": int(len(parts) < 3), " ": len(parts)}.get(separator, 1)
        if len(parts) > 1 and sum(part in known for part in parts) >= needed:
            return name
    return None
