"""Enron's 184 employees, their job titles and their mail, as Priebe and others (2005) list them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import Schema, TableRequest
from trustgraph.ingest.formats import read_table
from trustgraph.ingest.sources.datasets.companions import companion
from trustgraph.ingest.sources.unpack import Content, Input
from trustgraph.ingest.table import Table, encoded, text_cells
from trustgraph.model.reading import FilePath

_EMPLOYEES, _MAIL = "employees.csv", "employee-mails.csv"
_PEOPLE = Schema(("id", "name", "title"), (), {}, {"id": "id", "name": "Email", "title": "Note"})
_ROWS = Schema(("source", "target", "time", "how"), (), {}, {"source": "from", "target": "to", "how": "Reciptype"})
_CREDIT = "Priebe and others 2005, by way of igraphdata, CC BY-SA 4.0"
_DOMAIN = "@enron.com"


def employees(source: FilePath) -> Table | None:
    """None if the file is not theirs. They are named by their addresses, as in the raw corpus."""
    with Input(source) as file:
        return _employees(file.content()) if _PEOPLE.is_header(_first_line(file.head())) else None


def add_employees(mail: Table, file: Path, at: float | None) -> None:
    """Give the raw corpus roles, if the list lies beside it. Those who are not in the mail are left out."""
    if mail.reading["format"] != "mail":
        return
    found, mail.credit = sorted(file.resolve().parent.glob(f"{_EMPLOYEES}*")), "Klimt and Yang 2004"
    if found and (people := employees(found[0])):
        mail.people = replace(people, optional=True, notes=[f"Job titles came from {people.origin}, beside the mail."])
        mail.credit += f"; job titles: {_CREDIT}"


def employees_mail(file: Path, wanted: TableRequest) -> Table | None:
    """The mail among the employees, if ``file`` is either of the two tables."""
    if file.is_dir():
        return None
    with Input(file) as given:
        lists_people, lists_mail = (schema.is_header(_first_line(given.head())) for schema in (_PEOPLE, _ROWS))
    if not (lists_people or lists_mail):
        return None
    with companion(file, _EMPLOYEES, itself=lists_people) as listed, companion(file, _MAIL, itself=lists_mail) as rows:
        if listed is None or rows is None:
            raise InputError(f"{file.name} needs {_MAIL if listed else _EMPLOYEES} beside it.")
        people, mail = _employees(listed), read_table(rows, replace(wanted, schema=_ROWS, positions=()))

    ends = {}
    for end in ("source", "target"):
        place = pc.index_in(pc.utf8_trim_whitespace(mail.columns[end]), people.columns["id"])
        mail.refuse_cells(
            np.array(place.is_null()), mail.columns[end], f"{end} is {{}}, an id that {_EMPLOYEES} lacks."
        )
        ends[end] = people.columns["name"].take(place.fill_null(0))
    # A mail has a row for each of its topics, and its Bcc rows repeat its Cc rows.
    again = (
        pd.DataFrame({key: encoded([mail.columns[key]])[0] for key in ("source", "target", "time")})
        .duplicated()
        .to_numpy()
    )
    first = (~again & ~mail.bad).nonzero()[0]
    columns = {end: cells.take(first) for end, cells in ends.items()}
    columns |= {"count": np.ones(len(first)), "time": mail.columns["time"].take(first)}
    links = Table(
        mail.origin, columns, np.asarray(mail.positions)[first], people=people, reading=mail.reading, credit=_CREDIT
    )
    links.skipped.update(repeated_message=int((again & ~mail.bad).sum()), bad_row=int(mail.bad.sum()))
    links.notes = [f"{len(mail):,} rows. Those with one sender, recipient and time are one mail.", *mail.bad_notes()]
    return links


def _first_line(head: bytes) -> list[str]:
    return head.decode("utf-8-sig", errors="ignore").partition("\n")[0].replace('"', "").split(",")


def _employees(content: Content) -> Table:
    table = read_table(content, TableRequest(_PEOPLE))
    table.columns["name"] = text_cells(
        name.strip() + (_DOMAIN if "@" not in name else "") for name in table.columns["name"].to_pylist()
    )
    table.notes.clear()
    return table
