"""Cells by meaning, as every format yields them, and their conversion to names and numbers."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.model.names import MAX_NAME_LENGTH, as_name
from trustgraph.model.network import Floats

_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass
class Table:
    origin: str
    columns: dict[str, NDArray[Any]]
    """Text, in which "" is an empty cell, or numbers, in which NaN is."""
    positions: Sequence[Any]
    """Where each row stands in its source, counted in ``unit``."""
    unit: str = "line"
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.positions)

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.origin}, {self.unit} {self.positions[row]}: {problem}")

    def refuse(self, bad: NDArray[np.bool_], problem: Callable[[int], str]) -> None:
        """Raise an error about the first of the ``bad`` rows, if there is one."""
        if bad.any():
            row = int(bad.argmax())
            raise self.error(row, problem(row))

    def names(self, column: str) -> tuple[NDArray[np.intp], list[str]]:
        """For each row, a position in the list of names. The list can repeat a name that was spelt in two ways."""
        codes, cells = pd.factorize(self.columns[column])
        names = [as_name(cell) for cell in cells]
        lengths = np.array([len(name) for name in names], np.intp)[codes]
        self.refuse(lengths == 0, lambda _: f"{column} is empty.")
        self.refuse(lengths > MAX_NAME_LENGTH, lambda _: f"{column} is over {MAX_NAME_LENGTH:,} characters long.")
        return codes, names

    def convert(self, column: str, parse: Callable[[str], float]) -> Floats:
        """Parse each distinct cell once; empty ones give NaN. ``parse`` raises ValueError with what is wrong."""
        codes, cells = pd.factorize(self.columns[column])
        # The extra place is for the code of a missing number, -1.
        values = np.full(len(cells) + 1, np.nan)
        for code, cell in enumerate(cells):
            if text := str(cell).strip():
                try:
                    values[code] = parse(text)
                except ValueError as problem:
                    raise self.error(int((codes == code).argmax()), f'{column} is "{text[:60]}", {problem}') from None
        return values[codes]

    def numbers(self, column: str, low: float, high: float, advice: str = "") -> Floats:
        """A column's numbers, which must lie between ``low`` and ``high``; all NaN if there is no such column."""
        if column not in self.columns:
            return np.full(len(self), np.nan)
        cells = self.columns[column]
        if cells.dtype.kind in "iuf":
            values = cells.astype(np.float64)
        else:
            values = self.convert(column, lambda text: parse_number(text, percent=high if low == 0 else math.inf))
        allowed = (
            f"outside {low:g}..{high:g}" if high < math.inf else f"but must be a finite number of at least {low:g}"
        )
        self.refuse(
            (values < low) | (values > high) | np.isinf(values),
            lambda row: f"{column} is {str(cells[row]).strip()}, {allowed}.{advice}",
        )
        return values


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
