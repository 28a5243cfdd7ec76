"""Tables with several links on a line: matrices, questionnaires and adjacency lists."""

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
"""For each form: how it is recognised, and its reader, which returns the names and what the table was taken for."""


def read_wide(found: Text, wanted: TableRequest) -> Table | None:
    """None unless the user names such a form, or the text can hardly be anything else."""
    grid, records = Grid(found), Records(found.origin)
    recognised = (form for form, (is_it, _) in FORMS.items() if len(grid.head) > 1 and is_it(grid))
    if not (form := wanted.form or next(recognised, None)):
        return None
    if not grid.rows:
        raise InputError(f"{found.origin} has no rows.")
    names, taken_for = FORMS[form][1](grid, records, wanted)
    if not len(records):
        raise InputError(f"{found.origin} has no links, if it is read as {taken_for}.")
    records.drop_unit_weights()
    table = records.table(wanted.with_ends_known())
    edge_lists.settle_value(table, wanted)
    table.declared, table.reading = set(map(as_name, names)) - {""}, found.reading | {"format": form}
    table.notes += [f"{found.origin} was read as {taken_for}.", *found.notes]
    return table
