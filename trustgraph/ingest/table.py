"""Cells by meaning, as every format yields them, and their conversion to names and numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.model.names import MAX_NAME_LENGTH, as_name
from trustgraph.model.network import Floats, Indices, Mask

Cells = Any
"""An Arrow array of text, in which "" is an empty cell; or NumPy's of numbers, in which NaN is."""
Record = tuple[int, list[str], str | None]
"""A row's line, its cells, and what is wrong with it."""

_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_ROUNDED_ID = r"^\d([.,]\d+)?[eE]\+(1[1-9]|[2-9]\d)$|^\d\.\d{7}e\+0+([89]|[1-9]\d)$"
_SCIENTIFIC = r"^\d\.\d{6,}e\+\d{2,3}$"
_PROBLEMS_NOTED = 5
KIND_WORDS = ("referral", "functional", "both")
_FOR = "1 + positive trust trusts trusted friend ally like likes support"
_AGAINST = "-1 - negative distrust distrusts distrusted foe enemy dislike dislikes oppose block blocks blocked"
SIGN_WORDS = dict.fromkeys(_FOR.split(), 1) | dict.fromkeys(_AGAINST.split(), -1)
_DISTRUST = re.compile(rf"[-\N{{MINUS SIGN}}][\d.,]+%?|{_AGAINST.replace(' ', '|')}", re.IGNORECASE)
_ROWS_CHECKED = 1000


@dataclass
class Table:
    origin: str
    columns: dict[str, Cells]
    positions: Sequence[Any] | NDArray[Any]
    """Where each row stands in its source, counted in ``unit``."""
    unit: str = "line"
    lenient: bool = False
    """Whether a bad row is marked in `bad`. Otherwise it is an error."""
    notes: list[str] = field(default_factory=list)
    reading: dict[str, str] = field(default_factory=dict)
    """How the file was understood."""
    skipped: Counter[str] = field(default_factory=Counter)
    """What the reader itself left out, by reason."""
    undirected: Mask | bool = False
    people: "Table | None" = None
    """The participants, where the same file lists them."""
    labels: dict[str, str] = field(default_factory=dict)
    """Of a graph's nodes, by name."""
    aliases: dict[str, list[str]] = field(default_factory=dict)
    """For those with a label: other texts by which they can be asked for."""
    methods: dict[str, str] = field(default_factory=dict)
    """Entries for `Provenance.attributes`, where the reader knows better than the columns."""
    no_append: str = ""
    """Why these links cannot be appended to a network, if they cannot."""
    declared: set[str] = field(default_factory=set)
    """Names that count as skipped unless they have a link."""
    credit: str = ""
    """Where it is another than the data set's."""
    decimal_commas: bool = False
    """Whether the file may come from where a full stop marks thousands."""
    day_zero: float | None = None
    """In a workbook that gives its dates as numbers of days: the time that they count from."""
    last_row_wins: bool = False
    """Whether that holds for a repeated pair whatever the times."""
    optional: bool = False
    """Of participants: whether one who has no link is left out."""
    problems: dict[int, str] = field(default_factory=dict)
    """Of at least the first few bad rows."""
    headings: dict[str, str] = field(default_factory=dict)
    """For each meaning, how ``--column`` would name its column."""

    def __len__(self) -> int:
        return len(self.positions)

    @cached_property
    def bad(self) -> Mask:
        return np.zeros(len(self), np.bool_)

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.origin}, {self.unit} {self.positions[row]}: {problem}")

    def reject(self, row: int, problem: str) -> None:
        self._reject([row], lambda _: problem, ())

    def reject_all(self, problems: dict[int, str], extra_cells: Iterable[str] = ()) -> None:
        """``extra_cells`` are those that the rows have beyond the table's columns."""
        self._reject(list(problems), problems.__getitem__, extra_cells)
        self.problems = problems | self.problems

    def refuse(self, bad: Mask, problem: Callable[[int], str]) -> None:
        if bad.any():
            self._reject((bad & ~self.bad).nonzero()[0].tolist(), problem, ())

    def _reject(self, rows: list[int], problem: Callable[[int], str], extra_cells: Iterable[str]) -> None:
        """Skipping is not suggested where it would drop most rows, or any distrust."""
        if rows and not self.lenient:
            values = [self.columns[name] for name in ("sign", "rating", "trust", "level") if name in self.columns]
            cells = chain(extra_cells, (str(column[row]) for column in values for row in rows[:_ROWS_CHECKED]))
            harmless = 2 * len(rows) <= len(self) and not any(_DISTRUST.fullmatch(cell.strip()) for cell in cells)
            advice = " --skip-bad-rows leaves such rows out." if harmless else ""
            raise self.error(min(rows), problem(min(rows)) + advice)
        self.bad[rows] = True
        for row in rows[:_PROBLEMS_NOTED]:
            self.problems.setdefault(row, problem(row))

    def option_for(self, meaning: str, column: str) -> str:
        """The option that gives another ``meaning`` to a column."""
        return column_option(meaning, self.headings.get(column, column))

    def refuse_cells(self, bad: Mask, cells: Cells, problem: str) -> None:
        """Like `refuse`, where ``problem`` has a place, ``{}``, for the row's cell."""
        self.refuse(bad, lambda row: problem.format(str(cells[row]).strip()[:60]))

    def bad_notes(self) -> list[str]:
        """Of the rows that were skipped. If that is all of them, it is an error after all."""
        rows, count = sorted(self.problems)[:_PROBLEMS_NOTED], int(self.bad.sum())
        if rows and count == len(self):
            raise InputError(f"Every row is bad. {self.error(rows[0], self.problems[rows[0]]).message}")
        more = [f"Skipped {count - len(rows):,} more of {self.origin}."] if count > len(rows) else []
        return [f"Skipped {self.error(row, self.problems[row]).message}" for row in rows] + more

    def rows(self, columns: Sequence[str]) -> Iterator[Record]:
        """Some columns of text, row by row."""
        cells = zip(self.positions, *(self.columns[column].to_pylist() for column in columns), strict=True)
        return ((line, texts, sentence(self.problems.get(row))) for row, (line, *texts) in enumerate(cells))

    def names(self, *columns: str, optional: Mask | None = None) -> tuple[list[Indices], Any]:
        """For each column, its rows' positions in an Arrow array of names, which can repeat a name.

        In the ``optional`` rows, the last column may be empty.
        """
        codes, cells = encoded([self.columns[column] for column in columns])
        names = _as_whole_numbers(_normalised(cells))
        lengths = pc.utf8_length(names).to_numpy()
        rounded = np.array(pc.match_substring(names, "+"))
        rounded[rounded] = np.array(pc.match_substring_regex(names.filter(rounded), _ROUNDED_ID))
        faults = {
            "is empty.": lengths == 0,
            f"is over {MAX_NAME_LENGTH:,} characters long.": lengths > MAX_NAME_LENGTH,
            "is {}, an id that has been rounded, as a spreadsheet does. Store ids as text.": rounded,
        }
        by_column = np.split(codes, len(columns))
        for problem, faulty in faults.items():
            for column, own in zip(columns, by_column, strict=True) if faulty.any() else ():
                excused = optional & (lengths == 0)[own] if optional is not None and column == columns[-1] else False
                self.refuse_cells(faulty[own] & ~np.asarray(excused), self.columns[column], f"{column} {problem}")
        return by_column, names

    def convert(self, column: str, parse: Callable[[str], float]) -> Floats:
        """Parse each distinct cell once; empty ones give NaN. ``parse`` raises ValueError with what is wrong."""
        codes, cells = encoded([self.columns[column]])
        values, problems = np.full(len(cells), np.nan), {}
        for code, cell in enumerate(cells.to_pylist()):
            if text := cell.strip():
                try:
                    values[code] = parse(text)
                except ValueError as problem:
                    problems[code] = f'{column} is "{text[:60]}", {problem}'
                    if column == "role" and text.replace(" ", "").isalpha():
                        problems[code] += f" For job titles, pass {self.option_for('title', column)}."
        if problems:
            self.refuse(np.isin(codes, list(problems)), lambda row: problems[codes[row]])
        converted: Floats = values[codes]
        return converted

    def numbers(self, column: str, low: float, high: float, advice: Callable[[Floats], str] | None = None) -> Floats:
        """A column's numbers, which must lie between ``low`` and ``high``; all NaN if there is no such column.

        ``advice`` is for numbers out of range. If many are, the fault is the column's, and no row is skipped for it.
        """
        if column not in self.columns:
            return np.full(len(self), np.nan)
        cells = self.columns[column]
        values = plain_numbers(cells)
        if values is None:
            values = self.convert(column, lambda text: parse_number(text, percent=high if low == 0 else math.inf))
        if self.decimal_commas and high >= 1000:
            dotted = np.array(pc.match_substring_regex(cells, r"^ *[1-9]\d{0,2}\.\d{3} *$"))
            self.refuse_cells(
                dotted, cells, f"{column} is {{}}, in which the full stop could mark thousands or decimals."
            )
        outside = (values < low) | (values > high)
        remedy = advice(values) if advice and outside.any() else ""

        def problem(row: int) -> str:
            return f"{column} is {str(cells[row]).strip()}, outside {low:g}..{high:g}.{remedy}"

        count, given = outside.sum(), np.isfinite(values).sum()
        if advice and (count > max(given / 2, 1) or count > max(given / 20, 3)):
            raise self.error(first := int(outside.argmax()), problem(first))
        self.refuse(outside, problem)
        return np.where(outside, np.nan, values) if self.lenient else values


def column_option(meaning: str, heading: str) -> str:
    """As it would be typed."""
    return f"--column {meaning}={heading}" if re.fullmatch(r"[\w.:-]+", heading) else f'--column "{meaning}={heading}"'


def sentence(problem: str | None) -> str | None:
    """A row's problem, where it stands alone."""
    return problem and problem[0].upper() + problem[1:]


def text_cells(cells: Iterable[str]) -> Cells:
    cells = list(cells)
    try:
        return pa.array(cells, pa.large_string())
    except UnicodeEncodeError:
        # Half of a surrogate pair, which JSON and Python allow, is no character.
        return text_cells(cell.encode(errors="backslashreplace").decode() for cell in cells)


def encoded(columns: list[Cells]) -> tuple[Indices, Any]:
    """The distinct texts of some columns, in order of appearance, and each cell's position among them."""
    chunks = []
    for cells in columns:
        if isinstance(cells, np.ndarray):
            cells = pa.array(cells, from_pandas=True).cast(pa.large_string()).fill_null("")
        chunks += [chunk.cast(pa.large_string()) for chunk in getattr(cells, "chunks", [cells])]
    coded = pa.chunked_array(chunks, pa.large_string()).dictionary_encode().chunks
    if not coded:
        return np.empty(0, np.int32), text_cells([])
    return np.concatenate([chunk.indices.to_numpy() for chunk in coded]), coded[-1].dictionary


def _normalised(cells: Any) -> Any:
    """`as_name` of each. Nearly all are in ASCII, with no space around them, and need no work."""
    odd = pc.invert(pc.match_substring_regex(cells, r"^[!-~]([ -~]*[!-~])?$"))
    return pc.replace_with_mask(cells, odd, text_cells(map(as_name, cells.filter(odd).to_pylist())))


def _as_whole_numbers(names: Any) -> Any:
    """MATLAB and NumPy write 12 as 1.2000000e+001. A number that has lost digits that way is left as it is."""

    def plain(name: str) -> str:
        number = Decimal(name or "0.5")
        return str(int(number)) if number == int(number) and int(number.as_tuple().exponent) <= 0 else name

    if not any(re.match(_SCIENTIFIC, name) for name in names[:2].to_pylist()):
        return names
    if not pc.all(pc.match_substring_regex(names, f"{_SCIENTIFIC}|^$")).as_py():
        return names
    return text_cells(map(plain, names.to_pylist()))


def sign_of(word: str) -> int | None:
    """1 or -1, for a word in lower case that says trust or distrust."""
    return SIGN_WORDS.get(re.sub(r"^\+?(-?1)(\.0*)?$", r"\1", word))


def plain_numbers(cells: Cells) -> Floats | None:
    """A column's values, if all are numbers as a program writes them."""
    if isinstance(cells, np.ndarray):
        return cells.astype(np.float64)
    with suppress(pa.ArrowInvalid):
        values = np.asarray(cells.cast(pa.float64())).copy()
        return values if np.isfinite(values).all() else None
    return None


def parse_number(text: str, percent: float = math.inf) -> float:
    """A number as people write it. ``percent`` is what 100% stands for; infinite where it stands for nothing."""
    plain = text.replace("\N{MINUS SIGN}", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(plain) and percent != 1:
        raise ValueError("in which the comma could mark thousands or decimals. Write it without one.")
    is_share = plain.endswith("%") and percent < math.inf
    try:
        digits = plain.removesuffix("%").rstrip() if is_share else plain
        # Moving the decimal point gives exactly the number that 0.07 does; dividing 7 by 100 need not.
        value = float(digits.replace(",", ".") + "e-2") * percent if is_share else float(digits.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in plain:
        raise ValueError("which is not a number.")
    return value


def is_number(text: str) -> bool:
    try:
        parse_number(text.strip(), percent=1)
    except ValueError:
        return False
    return True
