"""The options of reading, checked once, with what a recipe adds to them."""

from dataclasses import dataclass, replace
from typing import Any

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import LINKS, PARTICIPANTS, RATINGS, TableRequest, chosen_columns
from trustgraph.ingest.columns.statements import Interpretation, parse_scale
from trustgraph.ingest.columns.times import last_moment
from trustgraph.ingest.columns.words import parse_levels
from trustgraph.ingest.sources.recipes import Recipe, recipes
from trustgraph.model.options import flag, switch, without_none
from trustgraph.model.reading import READ, ReadOptions

_UNUSED = ("", "-")
"""In a recipe's ``columns``."""


@dataclass(frozen=True)
class Options(ReadOptions):
    @classmethod
    def of(cls, **options: Any) -> "Options":
        """From keywords, in which None stands for the default."""
        if unknown := options.keys() - READ.keys():
            raise TypeError(f"Reading has no option {min(unknown)}.")
        given = without_none(options)
        given["column"] = chosen_columns(given.get("column"))
        return cls(**given)

    def refuse(self, subject: str, *names: str) -> None:
        for name in names:
            if getattr(self, name) not in (getattr(Options, name), {}):
                raise InputError(f"{flag(name)} has no effect on {subject}. Leave it out.")

    def under(self, recipe: Recipe) -> "Options":
        """What the user gives outranks the recipe."""
        if unknown := set(recipe.columns) - {*LINKS.meanings, *_UNUSED} or (
            recipe.columns and set(LINKS.required) - set(recipe.columns)
        ):
            raise InputError(
                f'In the recipe {recipe.name}, columns has or lacks "{min(unknown)}". It needs source and target, and '
                f'may have {", ".join(LINKS.optional)}, or "-" for a column that is not used.'
            )
        shared = ("scale", "encoding", "sheet", "undirected", "skip_bad_rows")
        merged = {name: getattr(self, name) or getattr(recipe, name) for name in shared}
        return replace(self, column=chosen_columns(recipe.column) | chosen_columns(self.column), **merged)

    def interpretation(self, recipe: Recipe | None = None) -> Interpretation:
        # Advogato's levels and Enron's job titles hold in whatever file they turn up.
        levels = (recipe and recipe.levels) or recipes()["advogato"].levels
        titles = recipes()["enron"].titles | (recipe.titles if recipe else {})
        scale = parse_scale(self.scale) if self.scale else None
        undirected, own_levels = switch("undirected", self.undirected), bool(recipe and recipe.levels)
        at = None if self.at is None else last_moment("at", self.at)
        if self.split is not None and not (isinstance(self.split, str) and self.split):
            raise InputError('--split needs the text that stands between two names, such as ";".')
        split = self.split and self.split.replace("\\n", "\n")
        words = parse_levels(self.level or ())
        return Interpretation(
            scale, levels, titles, self.attributes, self.seed, undirected, own_levels, at, words, split
        )

    def links(self, recipe: Recipe | None = None) -> TableRequest:
        chosen = chosen_columns(self.column)
        return TableRequest(
            LINKS.choosing(chosen),
            self.encoding,
            positions=recipe.columns if recipe else (),
            sheet=self.sheet,
            lenient=switch("skip_bad_rows", self.skip_bad_rows),
            scaled=bool(self.scale),
            naming=chosen.get("name"),
            role=chosen.get("role"),
            label=chosen.get("label"),
            published=bool(recipe and recipe.shipped),
            form=self.input_format and str(READ["input_format"].check("input_format", self.input_format)),
            own_words=bool(self.level),
            undirected=self.undirected,
        )

    def rated(self) -> TableRequest:
        chosen = chosen_columns(self.ratings_column, RATINGS.meanings)
        return replace(self.links(), schema=RATINGS.choosing(chosen), sheet=None, form=None)

    def people(self) -> TableRequest:
        return TableRequest(
            PARTICIPANTS.choosing(chosen_columns(self.column)), self.encoding, lenient=self.skip_bad_rows
        )
