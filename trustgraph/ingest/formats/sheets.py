"""Excel workbooks. A sheet is turned into CSV, a line a row, so that it is understood as any other table is."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import MAX_COLUMNS, cell_text
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.sources.unpack import Content
from trustgraph.model.names import match_name

Sheets = dict[str, Callable[[], Iterator[list[str]]]]

_OLD_FORMAT = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_DIGITS = 15
"""How many Excel keeps of a number."""
_ROWS_SEARCHED = 50
_DAY_ZERO = datetime(1899, 12, 30, tzinfo=UTC), datetime(1904, 1, 1, tzinfo=UTC)


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\3\4", _OLD_FORMAT))


def read_sheet(content: Content, wanted: TableRequest) -> Text:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it does not know.
            warnings.simplefilter("ignore")
            old = content.head().startswith(_OLD_FORMAT)
            sheets, day_zero = _old_sheets(content) if old else (_sheets(content), None)
            name = _choose(sheets, content.origin, wanted)
            text = as_csv(sheets[name]())
    except InputError:
        raise
    except Exception as error:
        # The two libraries let through whatever a damaged file makes their parsers raise.
        raise InputError(
            f"{content.origin} cannot be read as an Excel workbook ({error}). It may be damaged, have a password, or "
            "be another kind of document. Save the sheet as CSV or .xlsx."
        ) from None
    return Text(
        text,
        content.origin,
        {"format": f"Excel, sheet {name}"},
        ((f"Only the sheet {name} was read.",) if len(sheets) > 1 else ()),
        day_zero,
    )


def as_csv(rows: Iterable[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def _choose(sheets: Sheets, origin: str, wanted: TableRequest) -> str:
    if wanted.sheet is not None:
        return match_name(wanted.sheet, sheets, what="sheet", where=origin)
    heads = {name: list(islice(filter(None, rows()), _ROWS_SEARCHED)) for name, rows in sheets.items()}
    filled = [name for name, head in heads.items() if head]
    if not filled:
        raise InputError(f"{origin} is empty.")
    fitting = [name for name in filled if any(map(wanted.schema.is_header, heads[name]))] or filled
    if len(fitting) > 1:
        raise InputError(
            f"{origin} has {len(fitting)} sheets that could be meant: {', '.join(fitting)}. Save one as a file of its "
            "own, or, for links, name it with --sheet."
        )
    return fitting[0]


def _sheets(content: Content) -> Sheets:
    import openpyxl

    content.size_limit.spend(sum(entry.file_size for entry in zipfile.ZipFile(content.stream).infolist()))
    book = openpyxl.load_workbook(content.stream, read_only=True, data_only=True)

    def rows(sheet: Any) -> Iterator[list[str]]:
        # Some programs state a wrong size.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            cells = row[:MAX_COLUMNS]
            yield _row(
                "" if each.value is None or each.data_type == "e" else _shown(each.value, each.number_format)
                for each in cells
            )

    return {sheet.title: lambda sheet=sheet: rows(sheet) for sheet in book.worksheets}  # type: ignore[misc]


def _old_sheets(content: Content) -> tuple[Sheets, float]:
    """The sheets, whose dates are numbers of days, and the time that those count from."""
    import xlrd

    book = xlrd.open_workbook(file_contents=content.stream.read(), logfile=io.StringIO(), ragged_rows=True)

    def rows(sheet: Any) -> Iterator[list[str]]:
        for row in sheet.get_rows():
            yield _row("" if cell.ctype == xlrd.XL_CELL_ERROR else _shown(cell.value, "") for cell in row)

    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}, _DAY_ZERO[book.datemode].timestamp()


def _row(cells: Iterable[str]) -> list[str]:
    row = list(cells)
    while row and not row[-1]:
        row.pop()
    return row


def _shown(value: Any, look: str) -> str:
    """A cell as its user sees it, but to full precision."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return re.sub(r"[\r\n]+", " ", cell_text(value))
    if abs(value) >= 10**_DIGITS and (isinstance(value, float) or not str(abs(value))[_DIGITS:].strip("0")):
        return f"{value:.{_DIGITS}e}"
    if look.endswith("%"):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return cell_text(value).zfill(len(look) if re.fullmatch("0+", look) else 0)
