"""A questionnaire: a row for each respondent, and a column for each choice."""

import re
from collections import defaultdict

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.wide.grid import GAPS, Grid, Row, below_titles
from trustgraph.ingest.table import column_option, sign_of

_ORDINAL = re.compile(r"\d+(st|nd|rd|th)?|first|second|third|fourth|fifth|[\W_]", re.IGNORECASE)
_QUESTIONS_SEARCHED = 50

Questions = dict[str, list[int]]
"""For each heading without its number, the columns of its choices."""


def is_questionnaire(grid: Grid) -> bool:
    return _find_columns(below_titles(grid.head)) is not None


def _stem(heading: str) -> str:
    return _ORDINAL.sub("", heading).casefold()


def _cell(row: Row, place: int) -> str:
    """A column of numbers with gaps is often saved as 1.0, 2.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", row.cells[place]) if place < len(row.cells) else ""


def _find_columns(rows: list[Row]) -> tuple[int, Questions] | None:
    """The respondents' column, and the groups of later ones that differ only in a number and that name respondents."""
    top, groups = rows[0].cells, defaultdict[str, list[int]](list)
    for place, heading in enumerate(top):
        groups[_stem(heading)].append(place)
    columns = [[_cell(row, place) for row in rows[1:]] for place in range(len(top))]
    questions = [(stem, places) for stem, places in groups.items() if stem and len(places) > 1][:_QUESTIONS_SEARCHED]
    named = {stem: {cell for place in places for cell in columns[place] if cell} for stem, places in questions}
    candidates = [at for at, cells in enumerate(columns) if top[at] and len(set(cells)) > 0.8 * len(cells)]

    def shared(source: int, stem: str) -> int:
        return len(named[stem].intersection(columns[source])) if source < groups[stem][0] else 0

    source = max(candidates, key=lambda place: sum(shared(place, stem) for stem in named), default=len(top))
    found = {stem: groups[stem] for stem in named if shared(source, stem) and named[stem].isdisjoint(top)}
    return (source, found) if found else None


def read_questionnaire(grid: Grid, records: Records, wanted: TableRequest) -> tuple[list[str], str]:
    header, *rows = below_titles(grid.rows)
    top = header.cells
    source, questions = _chosen_columns(header, rows, wanted, records.origin)
    respondents = {_cell(row, source) for row in rows}
    signed = any(sign_of(stem) == -1 for stem in questions)
    for row in rows:
        for stem, places in questions.items():
            for target in (_cell(row, place) for place in places):
                if target and (target in respondents or target.casefold() not in (*GAPS, "none", "nobody")):
                    sign = {"sign": sign_of(stem)} if signed else {}
                    records.add(row.line, {"source": _cell(row, source), "target": target} | sign)

    choices = [place for places in questions.values() for place in places]
    taken_for = f"a questionnaire: {top[source]} names others in {', '.join(top[place] for place in choices)[:200]}"
    if unused := [heading for place, heading in enumerate(top) if heading and place not in (source, *choices)]:
        taken_for += f". Not used: {', '.join(unused)[:200]}"
    if strangers := sorted(set(records.values("target")) - respondents):
        taken_for += f". Named, but with no row of their own: {', '.join(strangers)[:200]}"
    return list(respondents), taken_for


def _chosen_columns(header: Row, rows: list[Row], wanted: TableRequest, origin: str) -> tuple[int, Questions]:
    """Of several questions the user must choose one, unless their words say trust and distrust."""
    top, chosen = header.cells, wanted.schema.chosen
    source, questions = _find_columns([header, *rows]) or (0, {"": list(range(len(top)))})
    if "source" in chosen:
        source = wanted.schema.place_of("source", top, origin)
    if "target" in chosen:
        stem = _stem(top[wanted.schema.place_of("target", top, origin)])
        questions = {stem: [place for place, heading in enumerate(top) if _stem(heading) == stem]}
    if len(questions) > 1 and not all(map(sign_of, questions)):
        firsts = [top[places[0]] for places in questions.values()]
        raise InputError(
            f"{origin} is a questionnaire with several questions: {', '.join(firsts)[:200]}. Say which is about trust, "
            f"as in --input-format questionnaire {column_option('target', firsts[0])}."
        )
    return source, {stem: [place for place in places if place != source] for stem, places in questions.items()}
