"""From a table's cells to checked numbers: what each row states about a link."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import EVIDENCE
from trustgraph.ingest.columns.words import refuse_words, replace_words, usual_scale
from trustgraph.ingest.table import KIND_WORDS, SIGN_WORDS, Table, is_number, parse_number, plain_numbers
from trustgraph.model import derivations
from trustgraph.model.network import Floats, Mask
from trustgraph.model.opinion import OPINION_ROUNDING
from trustgraph.model.options import whole_number

Scale = tuple[float, float]

REFERRAL, FUNCTIONAL, BOTH = 1, 2, 3
COUNTS = ["positive", "negative", "count"]
OPINION = ["belief", "disbelief", "uncertainty"]
MAX_COUNT = 1e15

_KINDS = dict(zip(KIND_WORDS, (REFERRAL, FUNCTIONAL, BOTH), strict=True))


@dataclass(frozen=True)
class Interpretation:
    """How to turn a table's values into attributes."""

    scale: Scale | None
    levels: Mapping[str, float]
    titles: Mapping[str, float]
    attributes: str
    seed: int | None
    undirected: bool
    own_levels: bool = False
    """Whether a recipe gave the ``levels``."""
    at: float | None = None
    """The latest time of a row that is taken."""
    words: Mapping[str, float] = field(default_factory=dict)
    """The user's own words for a trust or a rating."""
    split: str | None = None

    def __post_init__(self) -> None:
        if self.attributes not in ("derived", "random"):
            raise InputError(f'--attributes is "{self.attributes}"; choose derived or random.')
        if self.seed is not None:
            whole_number("seed", self.seed, 0, 2**63 - 1)
            if self.attributes != "random":
                raise InputError("--seed has an effect only with --attributes random. Add that, or leave it out.")

    def origins(self, links: Table) -> dict[str, str]:
        """How the statements' trust came about; and their sign, if it came from a rating."""
        trust = derivations.GIVEN if "trust" in links.columns else "derived from the level"
        if self.scale and not {"trust", "rating"} <= links.columns.keys():
            trust = f"derived from the rating, scaled from {self.scale[0]:g}..{self.scale[1]:g}"
        signed = self.scale and self.scale[0] < 0 and "sign" not in links.columns
        return {"trust": trust} | ({"sign": "derived: negative for a rating below 0"} if signed else {}) | links.methods


def read_statements(table: Table, how: Interpretation, excused: Mask) -> pd.DataFrame:
    """A column for ``kind`` and for each value that the table gives; NaN where a row does not give it.

    Ratings and levels arrive as ``trust``. A rating below zero also gives a ``sign``, unless the row has one.
    The ``excused`` rows need no values.
    """
    if how.words:
        replace_words(table, how.words, scaled=bool(how.scale))
    refuse_words(table, how.levels, replaced=bool(how.words))
    given = table.columns
    values: dict[str, Floats] = {name: table.numbers(name, 0, MAX_COUNT) for name in COUNTS if name in given}
    values |= {name: table.numbers(name, 0, 1) for name in ("intimacy", *OPINION) if name in given}
    if "sign" in given:
        values["sign"] = table.convert("sign", _one_of(SIGN_WORDS, "1 or -1"))
    if given.keys() & set(OPINION):
        _check_opinions(table, values)
    _read_trust(table, values, how)

    evidence = [name for name in (*EVIDENCE, "sign") if name in given]
    if evidence:
        empty = np.logical_and.reduce([np.isnan(column) for name, column in values.items() if name != "intimacy"])
        table.refuse(empty & ~excused, lambda _: f"{' and '.join(evidence)} {'are' if evidence[1:] else 'is'} empty.")

    kind = np.full(len(table), BOTH, np.int8)
    if "kind" in given:
        kinds = table.convert(
            "kind",
            _one_of(
                _KINDS,
                "referral, functional, or empty for both. If the column means something else, pass --column kind=-",
            ),
        )
        kind[:] = np.nan_to_num(kinds, nan=BOTH)
    return pd.DataFrame({"kind": kind, **values}, copy=False)


def _read_trust(table: Table, values: dict[str, Floats], how: Interpretation) -> None:
    given, scale = table.columns, how.scale
    rated = next((name for name in ("rating", "trust") if name in given), None) if scale else None
    if scale and not rated:
        raise InputError(
            f"--scale was given, but {table.origin} has no rating column. Name one with --column rating=..."
        )
    if "rating" in given and not scale:
        example = _example_scale(plain_numbers(given["rating"]))
        raise InputError(f"{table.origin} has ratings, and their scale is not guessed. State it, as in {example}.")

    sources = []
    if "trust" in given and rated != "trust":
        sources.append(table.numbers("trust", 0, 1, lambda values: _not_trust(table, values)))
    if scale and rated:
        rating = table.numbers(rated, *scale, lambda _: " Check --scale.")
        sources.append((rating - scale[0]) / (scale[1] - scale[0]))
        if scale[0] < 0:
            implied = np.where(rating < 0, -1, np.where(rating >= 0, 1, np.nan))
            values["sign"] = first_given(values.get("sign", implied), implied)
    if "level" in given:
        sources.append(_read_levels(table, how))
    if sources:
        values["trust"] = first_given(*sources)


def _not_trust(table: Table, values: Floats) -> str:
    advice = f" If these are ratings, state their scale, as in {_example_scale(values)}."
    return (
        advice if np.nanmin(values) < 0 else f"{advice} If they are counts, pass {table.option_for('count', 'trust')}."
    )


def _example_scale(values: Floats | None) -> str:
    given = np.empty(0) if values is None else values[~np.isnan(values)]
    return f"--scale {usual_scale([given.min(), given.max()] if len(given) else [])}"


def _read_levels(table: Table, how: Interpretation) -> Floats:
    known = ", ".join(name.title() for name in how.levels if not is_number(name)) or ", ".join(how.levels)
    parse, numbers = _one_of(how.levels, f"one of {known}"), {}

    def level(text: str) -> float:
        trust = parse(text)
        if is_number(text):
            numbers[text] = f"{text} as trust {trust:g}"
        return trust

    trust = table.convert("level", level)
    if numbers and not how.own_levels:
        table.notes.append(
            f"Levels were read as KONECT numbers those of Advogato: {', '.join(sorted(numbers.values())[:3])}. If they "
            "are something else, pass --column trust=HEADING, or rating=HEADING with a --scale."
        )
    return trust


def _check_opinions(table: Table, values: dict[str, Floats]) -> None:
    if absent := [name for name in OPINION if name not in values]:
        raise InputError(
            f"{table.origin} has no {absent[0]} column; an opinion needs belief, disbelief and uncertainty."
        )
    empty = np.sum([np.isnan(values[name]) for name in OPINION], axis=0)
    table.refuse((empty > 0) & (empty < 3), lambda _: "give all of belief, disbelief and uncertainty, or none.")
    total = np.sum([values[name] for name in OPINION], axis=0)
    table.refuse(
        abs(total - 1) > OPINION_ROUNDING,
        lambda row: f"belief, disbelief and uncertainty sum to {total[row]:g}, not 1.",
    )
    for name in OPINION:
        values[name] /= np.where((abs(total - 1) > 1e-9) & (total > 0), total, 1)


def first_given(*columns: Floats) -> Floats:
    """For each row, the first value that is not NaN."""
    result = columns[0]
    for column in columns[1:]:
        if (missing := np.isnan(result)).any():
            result = column if missing.all() else np.where(missing, column, result)
    return result


def _one_of(words: Mapping[str, float], allowed: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        word = text.casefold()
        # 1, +1 and 1.0 are one word.
        with suppress(ValueError):
            word = word if word in words else f"{parse_number(text):g}"
        if word not in words:
            raise ValueError(f"but must be {allowed}.")
        return words[word]

    return parse


def parse_scale(scale: str | tuple[float, float] | list[float]) -> Scale:
    try:
        low, high = (parse_number(str(end).strip()) for end in (scale.split("..") if isinstance(scale, str) else scale))
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high:
        raise InputError(f"--scale is {scale}; give the lowest and the highest rating, as in 1..5 or -10..10.")
    return low, high
