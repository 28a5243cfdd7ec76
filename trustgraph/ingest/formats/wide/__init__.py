"""Tables with several links on a line: matrices, questionnaires and adjacency lists."""

from collections import Counter
from collections.abc import Iterable

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats import edge_lists
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.formats.wide import adjacency, matrix, questionnaire
from trustgraph.ingest.formats.wide.grid import Grid
from trustgraph.ingest.table import Table
from trustgraph.model.names import as_name

FORMS = {
    "matrix": (matrix.is_matrix, matrix.read_matrix),
    "questionnaire": (questionnaire.is_questionnaire, questionnaire.read_questionnaire),
    "adjacency": (adjacency.is_adjacency, adjacency.read_adjacency),
}
"""For each form: how it is recognised, and its reader."""


def read_wide(found: Text, wanted: TableRequest) -> Table | None:
    """None unless the user names such a form, or the text can hardly be anything else."""
    grid, records = Grid(found), Records(found.origin)
    recognised = (form for form, (is_it, _) in FORMS.items() if len(grid.head) > 1 and is_it(grid))
    if not (form := wanted.form or next(recognised, None)):
        return None
    if not grid.rows:
        raise InputError(f"{found.origin} has no rows.")
    names, taken_for, unused = FORMS[form][1](grid, records, wanted)
    if not len(records):
        raise InputError(f"{found.origin} has no links, if it is read as {taken_for}.")
    records.drop_unit_weights()
    table = records.table(wanted.with_ends_known())
    edge_lists.settle_value(table, wanted)
    table.declared, table.reading = set(map(as_name, names)) - {""}, found.reading | {"format": form}
    table.notes += [f"{found.origin} was read as {taken_for}.", *found.notes]
    if any(unused):
        table.notes.append(f"Columns that were not used: {_some(filter(None, unused))}.")
    if form != "adjacency":
        table.notes += _warnings(names, records.values("target"))
    return table


def _warnings(names: list[str], targets: list[str]) -> list[str]:
    """Everyone should have one row. A name without is often a misspelling, a code for "none", or an attribute."""
    strangers, twice = sorted(set(targets) - set(names)), [name for name, rows in Counter(names).items() if rows > 1]
    return [
        f"Warning: {problem}: {_some(those)}."
        for problem, those in (("read as participants, but with no row", strangers), ("more than one row for", twice))
        if those
    ]


def _some(texts: Iterable[str]) -> str:
    return ", ".join(texts)[:300]
