"""Text as rows of cells, which may differ in length."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from trustgraph.ingest.formats.layout import head_of, is_content, separator_of, split
from trustgraph.ingest.formats.text import Text

GAPS = ("", "-", ".", "na", "nan", "n/a", "null")
"""In lower case, what stands in a cell that has no value."""

_NAME_AND_COLON = re.compile(r"([^:,;\t]+):(?:\s+|$)")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Reading(NamedTuple):
    """What a reader says beside the links."""

    names: list[str]
    """Of those who have a row."""
    taken_for: str
    unused: Sequence[str] = ()
    """Headings."""


class Grid:
    def __init__(self, found: Text) -> None:
        self.found = found
        lines = head_of(found.text)
        content = list(filter(is_content, lines))
        self.has_colons = all(map(_NAME_AND_COLON.match, content))
        """Whether the lines are like ``ann: bob, cy``."""
        content = [line.partition(":")[2] for line in content] if self.has_colons else content
        self._separator = separator_of(content)
        # Lines that differ in length are no sign against a separator here.
        if (present := [mark for mark in ",;\t|" if mark in "".join(content)]) and self._separator not in present:
            self._separator = present[0]
        self.head = self._split(lines)
        """The first rows."""

    @cached_property
    def rows(self) -> list[Row]:
        return self._split(self.found.text.split("\n"))

    def _split(self, lines: list[str]) -> list[Row]:
        rows = (Row(number, self._cells(line)) for number, line in enumerate(lines, 1) if is_content(line))
        return [row for row in rows if any(row.cells)]

    def _cells(self, line: str) -> list[str]:
        name = _NAME_AND_COLON.match(line) if self.has_colons else None
        cells = [name[1], *split(line[name.end() :], self._separator)] if name else split(line, self._separator)
        return [cell.strip() for cell in cells]


def below_titles(rows: list[Row]) -> list[Row]:
    """A title fills one cell."""
    return rows[next((place for place, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), 0) :]
