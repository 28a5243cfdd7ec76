"""Tell the user how a table of text was understood, and what in it was left out."""

from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.columns.unused import SAMPLE_ROWS, review_columns
from trustgraph.ingest.formats.headerless import looks_like_header
from trustgraph.ingest.formats.layout import SEPARATORS, Layout, above_header, is_content, split
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.table import Table

_SAMPLED_CHARACTERS = 1 << 17


def describe(table: Table, found: Text, head: list[str], layout: Layout, wanted: TableRequest) -> None:
    # A value whose meaning was settled later has the place of the trust.
    places = {meaning: layout.places.get(meaning, layout.places.get("trust", 0)) for meaning in table.columns}
    table.reading = {"format": f"text, separated by {SEPARATORS[layout.separator]}"} | found.reading | table.reading
    table.reading["header"] = f"line {layout.first_line - 1}" if layout.header else "none"
    wanted.schema.describe(table, layout.header or [f"column {n + 1}" for n in range(layout.width)], places)
    if wanted.positions or not (layout.header or layout.guessed):
        # The recipe or the user chose the columns, so the others are left out on purpose.
        table.notes = [note for note in table.notes if note.startswith("Warning") and not wanted.positions]
    if wanted.of_links and not wanted.positions and len(layout.places) < layout.width:
        _review_unused(table, found, layout, wanted)
    table.notes += _layout_notes(table, head, layout, places, wanted)


def _review_unused(table: Table, found: Text, layout: Layout, wanted: TableRequest) -> None:
    lines = filter(is_content, _sample(found.text, layout.first_line))
    rows = [cells for line in lines if len(cells := split(line, layout.separator)) == layout.width]
    rows = [cells for cells in rows if cells != layout.header]
    review_columns(
        table, layout.header or [""] * layout.width, layout.places, lambda place: [row[place] for row in rows], wanted
    )
    if layout.guessed and not layout.header and len(layout.places) == 2 and not wanted.form:
        table.notes.append("Warning: if the further columns name further participants, pass --input-format adjacency.")


def _sample(text: str, first_line: int) -> list[str]:
    """All the lines of a short text. Of a long one, lines from all over, since it may be sorted by any column."""
    lines = text[:_SAMPLED_CHARACTERS].split("\n")[first_line - 1 :]
    if len(text) <= _SAMPLED_CHARACTERS:
        return lines
    starts = {text.find("\n", at) + 1 for at in range(_SAMPLED_CHARACTERS, len(text), len(text) // SAMPLE_ROWS)} - {0}
    return lines[:-1][:SAMPLE_ROWS] + [text[start : text.find("\n", start)] for start in starts if start < len(text)]


def _layout_notes(
    table: Table, head: list[str], layout: Layout, places: dict[str, int], wanted: TableRequest
) -> list[str]:
    origin, line, notes = table.origin, layout.first_line, []
    if layout.header:
        if layout.guessed:
            notes.append(f"Line {line - 1} of {origin} was taken for a header: {table.reading['columns']}.")
        if stray := above_header(head, layout):
            notes.append(
                f"{origin} has its header on line {line - 1}. Not read, though like a row: "
                f"line{'s' if len(stray) > 1 else ''} {', '.join(str(number) for number, _ in stray)}."
            )
        return notes
    rows = [cells for each in head[line - 1 :] if is_content(each) and (cells := split(each, layout.separator))]
    if layout.guessed:
        meanings = ", ".join(sorted(places, key=places.__getitem__))
        return [f"{origin} has no header. It was read from line {line} ({', '.join(rows[0])[:80]}) as: {meanings}."]
    if titles := [number for number, each in enumerate(head[: line - 1], 1) if is_content(each)]:
        notes.append(f"{origin} was read from line {line}; line {titles[-1]} was taken for a title.")
    if looks_like_header(rows, wanted.schema):
        notes.append(f"Line {line} was read as a row. If it is a header, give --column its headings.")
    return notes
