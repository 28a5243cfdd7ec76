"""Parquet. Only the columns that have a meaning are read whole."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.columns.unused import SAMPLE_ROWS
from trustgraph.ingest.formats.records import cell_text, from_columns
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Cells, Table, text_cells

_BYTES_A_CELL = 8


def read_parquet(content: Content, wanted: TableRequest) -> Table:
    import pyarrow.parquet as pq

    try:
        header = pq.ParquetFile(content.stream).schema_arrow
        texts = [
            field.name for field in header if pa.types.is_string(field.type) or pa.types.is_large_string(field.type)
        ]
        # Text stays packed until its size is known.
        file = pq.ParquetFile(content.stream, read_dictionary=texts)
        groups, rows = map(file.metadata.row_group, range(file.num_row_groups)), file.metadata.num_rows
        content.size_limit.spend(sum(group.total_byte_size for group in groups))

        def cells_at(place: int, names: bool) -> Cells:
            content.size_limit.spend(rows * _BYTES_A_CELL)
            return _cells(file.read([header.names[place]]).column(0), header.names[place], names, content)

        def sample(place: int) -> list[str]:
            if not rows or pa.types.is_nested(header[place].type):
                return []
            first = next(file.iter_batches(SAMPLE_ROWS, columns=[header.names[place]])).column(0)
            return list(map(cell_text, first.unique().to_pylist()))

        table = from_columns(content.origin, header.names, cells_at, range(1, rows + 1), "row", wanted, sample)
    except (pa.ArrowException, OSError, UnicodeDecodeError, OverflowError, StopIteration) as error:
        raise InputError(f"{content.origin} is cut short or damaged ({str(error).strip()[:200]}).") from None
    table.reading = {"format": "Parquet"} | table.reading
    return table


def _cells(column: Any, heading: str, names: bool, content: Content) -> Cells:
    if pa.types.is_dictionary(column.type):
        for chunk in column.chunks if "string" in str(column.type.value_type) else ():
            content.size_limit.spend(pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0)
        column = column.cast(column.type.value_type)
    if pa.types.is_nested(column.type):
        raise InputError(f"In {content.origin}, {heading} holds lists or records, and not single values.")
    if pa.types.is_floating(column.type):
        if not pa.types.is_float64(column.type):
            # By way of its shortest spelling, 0.1 in single precision stays 0.1.
            column = column.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
        return text_cells(map(cell_text, column.to_pylist())) if names else np.array(column, np.float64)
    return column.cast(pa.large_string()).fill_null("")
