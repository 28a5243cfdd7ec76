"""The options of reading a network, and of loading it into Neo4j."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from trustgraph.model.options import option, options_of

FilePath = str | os.PathLike[str]
Columns = Mapping[str, str | int] | Iterable[str]
ScaleOption = str | tuple[float, float] | list[float]
TimeOption = str | date | float

INPUT_FORMATS = ("edges", "matrix", "questionnaire", "adjacency", "pajek", "gml", "matrix-market", "node-link")


@dataclass(frozen=True)
class ReadOptions:
    """They are checked as the input is read."""

    from_: FilePath | None = option(None, "The data set's file, if you have it.", metavar="PATH")
    participants: FilePath | None = option(None, "A table of name, and label, role or title.", metavar="FILE")
    ratings: FilePath | None = option(
        None, "A table of who rated what. The links are then referrals, and the ratings lead to items.", metavar="FILE"
    )
    ratings_column: Columns | None = option(None, "Which column of the ratings is which.", metavar="MEANING=HEADING")
    column: Columns | None = option(
        None, "Which column is which, as in trust=Score or trust=3; trust=- for none.", metavar="MEANING=HEADING"
    )
    scale: ScaleOption | None = option(None, "The ratings' scale, as in 1..5 or -10..10.", metavar="LOW..HIGH")
    level: Mapping[str, float] | Iterable[str] | None = option(
        None, "What a word stands for, as in high=0.9: a trust, or with a scale, a rating.", metavar="WORD=X"
    )
    split: str | None = option(
        None, 'Take apart a cell that lists several names, at this text, as in ";".', metavar="TEXT"
    )
    input_format: str | None = option(None, "What the file is, where its content does not tell.", choices=INPUT_FORMATS)
    undirected: bool = option(False, "Let each link also stand for its reverse.")
    skip_bad_rows: bool = option(False, "Leave out invalid rows, and count them.")
    at: TimeOption | None = option(
        None, "Take only what was there up to this date or time, as in 2014-03-02 (all that day, UTC).", metavar="DATE"
    )
    encoding: str | None = option(None, "The code page of a file that is not Unicode.")
    sheet: str | None = option(None, "The sheet of a workbook that has the links.")
    attributes: str = option(
        "derived", "Derive what is missing, or draw trust, intimacy and role at random.", choices=("derived", "random")
    )
    seed: int | None = option(None, "The seed for random attributes.", unless_given="0")
    unchecked: bool = option(False, "Do not check the signatures of a keyring or of Nostr events. Answers then say so.")
    no_sha1: bool = option(False, "Leave out a keyring's certifications that were made with SHA-1.")


@dataclass(frozen=True)
class LoadOptions:
    cypher: str | None = option(None, "Load the rows of a read-only query on the same Neo4j.", metavar="QUERY")
    network: str | None = option(None, "What to call the network. By default it is named after its source.")
    replace: bool = option(False, "Replace a network of that name that has other content.")
    append: bool = option(False, "Add the links to a network that is loaded.")
    write_id: str | None = option(
        None, "An id of your choice. The change is made once, however often it is sent with this id.", metavar="ID"
    )


_FOR_FILES: tuple[str, ...] = (
    "from_",
    "participants",
    "ratings",
    "ratings_column",
    "encoding",
    "sheet",
    "input_format",
)
_FOR_FILES += ("unchecked", "no_sha1")
READ = options_of(ReadOptions)
LOAD = options_of(LoadOptions) | READ
FRAME = {name: each for name, each in READ.items() if name not in _FOR_FILES}
"""Those that apply to a data frame or a graph in memory."""
