"""What only one data set needs, and a recipe cannot say."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from trustgraph.ingest.columns import Wanted
from trustgraph.ingest.files import FilePath
from trustgraph.ingest.recipes import Recipe
from trustgraph.ingest.sets import enron, epinions
from trustgraph.ingest.table import Table


class Special(NamedTuple):
    """Where a reader gives None, the file is read in the ordinary way."""

    links: Callable[[Path, Wanted], Table | None] = lambda file, wanted: None
    people: Callable[[FilePath], Table | None] = lambda file: None
    complete: Callable[[Table, Path, float | None], None] = lambda links, file, at: None
    """Adds what lies beside the file, up to the time ``at``, to links that were read in the ordinary way."""
    mail: bool = False
    """Whether a folder may be the data set itself, and not only hold its file."""


_SPECIAL = {
    "enron": Special(enron.employees_mail, enron.employees, enron.add_employees, mail=True),
    "epinions": Special(complete=epinions.add_article_ratings),
}


def special(recipe: Recipe | None) -> Special:
    return _SPECIAL.get(recipe.name, Special()) if recipe and recipe.shipped else Special()
