"""What only one data set needs, and a recipe cannot say."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.sources.datasets import ciao, enron, epinions
from trustgraph.ingest.sources.recipes import Recipe
from trustgraph.ingest.table import Table
from trustgraph.model.reading import FilePath


class DatasetHooks(NamedTuple):
    """Where a reader gives None, the file is read in the ordinary way."""

    links: Callable[[Path, TableRequest], Table | None] = lambda file, wanted: None
    people: Callable[[FilePath], Table | None] = lambda file: None
    complete: Callable[[Table, Path, float | None], None] = lambda links, file, at: None
    """Adds what lies beside the file, up to the time ``at``, to links that were read in the ordinary way."""
    ratings: Callable[[Path, TableRequest], Table | None] = lambda file, wanted: None
    """Who rated what, given the file of the links."""
    mail: bool = False
    """Whether a folder may be the data set itself, and not only hold its file."""


_SPECIAL = {
    "ciao": DatasetHooks(ratings=ciao.ratings),
    "enron": DatasetHooks(enron.employees_mail, enron.employees, enron.add_employees, mail=True),
    "epinions": DatasetHooks(complete=epinions.add_article_ratings),
}


def hooks_for(recipe: Recipe | None) -> DatasetHooks:
    return _SPECIAL.get(recipe.name, DatasetHooks()) if recipe and recipe.shipped else DatasetHooks()
