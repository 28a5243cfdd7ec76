"""Matrix Market files, which SciPy parses. Network Repository's have one percent sign in place of two."""

import io
import re

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import from_columns
from trustgraph.ingest.table import Cells, Table

_BANNER = re.compile(r"\s*%+ ?MatrixMarket", re.IGNORECASE)
_SIZES = re.compile(r"(?:[ \t]*(?:%.*)?\n)*+[ \t]*([0-9]{1,9})[ \t]+([0-9]{1,9})(?:[ \t]+([0-9]{1,18}))?[ \t]*\n")


def is_matrix_market(opening: str) -> bool:
    return _BANNER.match(opening) is not None


def read_matrix_market(text: str, origin: str, wanted: TableRequest) -> Table:
    """Participants are named by their row, from 1. A symmetric matrix gives both directions."""
    from scipy import sparse
    from scipy.io import mmread

    text = _BANNER.sub("%%MatrixMarket", text, 1).rstrip() + "\n"
    if not (sizes := _SIZES.match(text)):
        raise InputError(f"{origin} is a Matrix Market file, but lacks its line of sizes.")
    rows, columns = int(sizes[1]), int(sizes[2])
    if rows != columns:
        raise InputError(f"{origin} is a matrix of {rows:,} by {columns:,}. A network's matrix is square.")
    # SciPy makes room for as many entries as are announced.
    if int(sizes[3] or rows * (rows - 1) // 2) > text.count("\n"):
        raise InputError(f"{origin} is cut short: it has fewer entries than it announces.")
    try:
        matrix = sparse.coo_array(mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError, RuntimeError, TypeError) as error:
        raise InputError(f"{origin} is a Matrix Market file, but cut short or damaged ({str(error)[:200]}).") from None
    if np.iscomplexobj(matrix.data) or not np.isfinite(matrix.data).all():
        raise InputError(f"{origin} has values that are not real numbers.")
    linked = matrix.data != 0
    cells: list[Cells] = [matrix.row[linked] + 1, matrix.col[linked] + 1, matrix.data[linked].astype(np.float64)]
    header = ["source", "target"] if (cells[2] == 1).all() else ["source", "target", "weight"]
    entries = range(1, len(cells[0]) + 1)
    table = from_columns(origin, header, lambda place, _: cells[place], entries, "entry", wanted, lambda _: [])
    table.reading = {"format": "Matrix Market"} | table.reading
    return table
