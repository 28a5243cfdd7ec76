"""KONECT numbers its participants, and names them in a second file."""

from pathlib import Path

import numpy as np

from trustgraph.ingest.formats.text import decode
from trustgraph.ingest.sources.datasets.companions import companion
from trustgraph.ingest.table import Table, parse_number, plain_numbers, text_cells


def name_numbers(links: Table, file: Path, names_file: str) -> None:
    if not links.reading["format"].startswith("text") or plain_numbers(links.columns["source"]) is None:
        return
    with companion(file, names_file) as content:
        if content is None:
            links.notes.append(
                f"Participants are numbers, as {names_file}, which names them, is not beside {file.name}."
            )
            return
        names = text_cells(["", *decode(content.stream.read(), names_file).splitlines()])

    def line_number(text: str) -> float:
        if not 1 <= (number := parse_number(text)) < len(names):
            raise ValueError(f"but {names_file} has only {len(names) - 1:,} names.")
        return number

    for end in ("source", "target"):
        links.columns[end] = names.take(np.nan_to_num(links.convert(end, line_number)).astype(np.intp))
