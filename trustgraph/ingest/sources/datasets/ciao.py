"""Ciao's ratings of products, which lie beside its file of trust (Tang, Gao and Liu 2012)."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats import read_table
from trustgraph.ingest.sources.datasets.companions import companion
from trustgraph.ingest.sources.locate import locate
from trustgraph.ingest.sources.recipes import Source, recipes
from trustgraph.ingest.sources.unpack import Input
from trustgraph.ingest.table import Table

_FILES = ("rating_with_timestamp.txt", "rating.txt")
_SHA256 = "2339f5f63e4fef97a3dd6f1380b807a916c985bdd2562114404a185dd51baf19"
_COLUMNS = ("source", "target", "topic", "rating", "helpfulness", "time")
_HELPFULNESS = {3: 1.0, 1: 0.8, 2: 0.5, 4: 0.2, 5: 0.2, 6: 0.2}
"""The file's codes are no scale. docs/topics.md says how this order was found."""


def ratings(trust_file: Path, wanted: TableRequest) -> Table:
    table = _read(trust_file, replace(wanted, positions=_COLUMNS))
    codes = table.numbers("helpfulness", 0, 7).tolist()
    table.columns["helpfulness"] = np.array([_HELPFULNESS.get(code, np.nan) for code in codes])
    table.headings["target"] = "product"
    return table


def _read(trust_file: Path, wanted: TableRequest) -> Table:
    for name in _FILES:
        with companion(trust_file, name) as content:
            if content:
                return read_table(content, wanted)
    recipe = recipes()["ciao"]
    folder = recipe.sources[0].url.rpartition("/")[0]
    file, notes = locate(replace(recipe, sources=[Source(name, f"{folder}/{name}", _SHA256) for name in _FILES]))
    with Input(file) as found:
        table = read_table(found.content(), wanted)
    table.notes += notes
    return table
