"""Tables whose columns have names and whose values have types: data frames, JSON, query results, graph files."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.columns.unused import SAMPLE_ROWS, review_columns
from trustgraph.ingest.table import Cells, Table, text_cells

MAX_COLUMNS = 1000

_EXACT_UP_TO = 2**53


def cell_text(value: Any) -> str:
    """A value as a table would hold it; empty where there is none."""
    if type(value) is str:
        return value
    if isinstance(value, float | np.floating) and float(value).is_integer():
        # pandas and spreadsheets turn whole numbers into floats, and 1.0 must not become another name than 1.
        # Beyond a point a float stands for several ids, and this spelling gets it refused as a name.
        return str(int(value)) if abs(float(value)) < _EXACT_UP_TO else f"{value:.16e}"
    return "" if value is None or pd.isna(value) is True else str(value)


def from_columns(
    origin: str,
    header: Sequence[str],
    cells_at: Callable[[int, bool], Cells],
    positions: Sequence[Any],
    unit: str,
    wanted: TableRequest,
    sample: Callable[[int], list[str]],
) -> Table:
    """``cells_at`` is given a column's place, and whether it holds names. ``sample`` gives some of its cells."""
    places = wanted.schema.match(header, origin)
    columns = {
        meaning: cells_at(place, meaning in (*wanted.schema.required, "id", "topic"))
        for meaning, place in places.items()
    }
    table = Table(origin, columns, positions, unit, wanted.lenient)
    wanted.schema.describe(table, header, places)
    if wanted.of_links:
        review_columns(table, header, places, sample, wanted)
    return table


def from_frame(frame: pd.DataFrame, origin: str, wanted: TableRequest) -> Table:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{origin} must be a pandas DataFrame, not {type(frame).__name__}.")

    def cells_at(place: int, names: bool) -> Cells:
        column = frame.iloc[:, place]
        if column.dtype.kind in "iuf" and not names:
            return column.to_numpy(dtype=float, na_value=float("nan"))
        return text_cells(map(cell_text, column.tolist()))

    labels: Sequence[Any] = frame.index  # type: ignore[assignment]

    def sample(place: int) -> list[str]:
        return list(map(cell_text, frame.iloc[:: len(frame) // SAMPLE_ROWS + 1, place].tolist()))

    return from_columns(origin, [str(heading) for heading in frame.columns], cells_at, labels, "row", wanted, sample)


class Records:
    """Gathers rows that name their own columns, and need not all have the same ones."""

    def __init__(self, origin: str, unit: str = "line") -> None:
        self.origin, self.unit = origin, unit
        self.columns: dict[str, list[Any]] = {}
        self.positions: list[int] = []
        self.problems: dict[int, str] = {}

    def __len__(self) -> int:
        return len(self.positions)

    def add(self, position: int, record: Mapping[str, Any], problem: str | None = None) -> None:
        row = len(self.positions)
        self.positions.append(position)
        if problem:
            self.problems[row] = problem
        for key, value in record.items():
            if (column := self.columns.get(key)) is None:
                if len(self.columns) == MAX_COLUMNS:
                    raise InputError(f"{self.origin}, {self.unit} {position}: over {MAX_COLUMNS:,} different keys.")
                column = self.columns[key] = []
            if len(column) < row:
                column += [None] * (row - len(column))
            column.append(value)

    def values(self, key: str) -> list[Any]:
        column = self.columns.get(key, [])
        return column + [None] * (len(self) - len(column))

    def drop_unit_weights(self) -> None:
        """In a matrix or in Pajek's format, weights that are all 1 only say that the links are there."""
        if all(re.fullmatch(r"1([.,]0*)?(e\+0+)?", weight) for weight in set(self.columns.get("weight", ()))):
            self.columns.pop("weight", None)

    def table(self, wanted: TableRequest) -> Table:
        header, problems = list(self.columns), dict(self.problems)
        if not (wanted.lenient and header):
            Table(self.origin, {}, self.positions, self.unit).reject_all(problems)

        def cells_at(place: int, _: bool) -> Cells:
            values = self.values(header[place])
            if odd := {kind for kind in set(map(type, values)) if not _is_plain(kind)}:
                for row, value in enumerate(values):
                    if type(value) in odd:
                        problems.setdefault(
                            row, f"{header[place]} is {str(value)[:60]}, and not a single value, such as an id."
                        )
            return text_cells(map(cell_text, values))

        def sample(place: int) -> list[str]:
            return list(map(cell_text, self.columns[header[place]][:: len(self) // SAMPLE_ROWS + 1]))

        table = from_columns(self.origin, header, cells_at, self.positions, self.unit, wanted, sample)
        table.reject_all(problems)
        return table


def _is_plain(kind: type) -> bool:
    return issubclass(kind, str | Number | datetime.date | type(None))
