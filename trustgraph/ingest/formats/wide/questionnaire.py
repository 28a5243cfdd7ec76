"""A questionnaire: a row for each respondent, and a column for each choice."""

import re
from collections import defaultdict
from itertools import product

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.columns.unused import AGAINST
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.wide.grid import GAPS, Grid, Reading, Row, below_titles
from trustgraph.ingest.table import column_option

_ORDINAL = re.compile(r"\d+(st|nd|rd|th)?|first|second|third|fourth|fifth|[\W_]", re.IGNORECASE)
_VALUES = ("trust", "weight", "score", "rating", "strength")
_MOST_QUESTIONS = 50

Questions = dict[str, list[int]]
"""For each heading without its number, the columns of its choices."""


def is_questionnaire(grid: Grid) -> bool:
    return _find_columns(below_titles(grid.head)) is not None


def _stem(heading: str) -> str:
    return _ORDINAL.sub("", heading).casefold()


def _cell(row: Row, place: int) -> str:
    """A column of numbers with gaps is often saved as 1.0, 2.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", row.cells[place]) if place < len(row.cells) else ""


def _groups(top: list[str]) -> Questions:
    """The columns whose headings differ only in a number."""
    groups = defaultdict[str, list[int]](list)
    for place, heading in enumerate(top):
        if _stem(heading):
            groups[_stem(heading)].append(place)
    return groups


def _find_columns(rows: list[Row]) -> tuple[int, Questions] | None:
    """The respondents' column, and the later groups that name respondents. One has at least two choices."""
    top = rows[0].cells
    columns = [[_cell(row, place) for row in rows[1:]] for place in range(len(top))]
    groups = [(stem, places) for stem, places in _groups(top).items() if places[1:] or AGAINST.search(top[places[0]])]
    named = {stem: {cell for at in places for cell in columns[at] if cell} for stem, places in groups[:_MOST_QUESTIONS]}
    candidates = [at for at, cells in enumerate(columns) if top[at] and len(set(cells)) > 0.8 * len(cells)]
    places = dict(groups)

    def shared(source: int, stem: str) -> int:
        return len(named[stem].intersection(columns[source])) if source < places[stem][0] else 0

    source = max(candidates, key=lambda place: sum(shared(place, stem) for stem in named), default=len(top))
    found = {stem: places[stem] for stem in named if shared(source, stem) and named[stem].isdisjoint(top)}
    return (source, found) if any(len(each) > 1 for each in found.values()) else None


def read_questionnaire(grid: Grid, records: Records, wanted: TableRequest) -> Reading:
    header, *rows = below_titles(grid.rows)
    top = header.cells
    source, questions = _chosen_columns(header, rows, wanted, records.origin)
    choices = [place for places in questions.values() for place in places]
    against = [place for place in choices if AGAINST.search(top[place])]
    # Such as Friend 1, Trust 1, Friend 2, Trust 2.
    groups = (places for stem, places in _groups(top).items() if stem in _VALUES and stem not in questions)
    values = dict(zip(choices, next((each for each in groups if len(each) == len(choices)), ()), strict=False))
    respondents = [_cell(row, source) for row in rows]
    nobody = {*GAPS, "none", "nobody"} - {name.casefold() for name in respondents if name}
    for row, place in product(rows, choices):
        if _cell(row, place).casefold() not in nobody:
            link = {"source": _cell(row, source), "target": _cell(row, place)}
            link |= {"weight": _cell(row, values[place])} if values else {}
            link |= {"sign": "-1" if place in against else "1"} if against else {}
            records.add(row.line, link)

    taken_for = f"a questionnaire: {top[source]} names others in {', '.join(top[place] for place in choices)[:200]}"
    if against:
        taken_for += f". Distrust is in {', '.join(top[place] for place in against)[:200]}"
    used = {source, *choices, *values.values()}
    return Reading(respondents, taken_for, [heading for place, heading in enumerate(top) if place not in used])


def _chosen_columns(header: Row, rows: list[Row], wanted: TableRequest, origin: str) -> tuple[int, Questions]:
    """Of several questions that do not ask for distrust, the user must choose one."""
    top, chosen = header.cells, wanted.schema.chosen
    largest = max(_groups(top).values(), key=len, default=[0])
    choices = largest if largest[1:] and largest[0] else list(range(1, len(top)))
    source, questions = _find_columns([header, *rows]) or (min(choices, default=1) - 1, {"": choices})
    if "source" in chosen:
        source = wanted.schema.place_of("source", top, origin)
    if "target" in chosen:
        place = wanted.schema.place_of("target", top, origin)
        questions = {_stem(top[place]): _groups(top).get(_stem(top[place]), [place])}
    firsts = [top[places[0]] for places in questions.values() if places and not AGAINST.search(top[places[0]])]
    if len(firsts) > 1:
        raise InputError(
            f"{origin} is a questionnaire with several questions: {', '.join(firsts)[:200]}. Say which is about trust, "
            f"as in --input-format questionnaire {column_option('target', firsts[0])}."
        )
    return source, {stem: [place for place in places if place != source] for stem, places in questions.items()}
