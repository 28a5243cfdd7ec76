"""Extended Epinions: how each user rated another's articles, as evidence behind their trust or distrust."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trustgraph import progress
from trustgraph.errors import InputError
from trustgraph.ingest.columns.times import read_times, select
from trustgraph.ingest.formats.text import MAX_LINE
from trustgraph.ingest.sources.datasets.companions import companion
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Table, encoded
from trustgraph.model.network import Floats, Indices, Provenance, packed

THRESHOLD = 4.04
"""The mean rating that stands for neither trust nor distrust (Ma, Lu and Gan 2014, section 5.3)."""

_AUTHORS, _RATINGS = "mc.txt", "rating.txt"
_LIE_BEHIND = "article ratings lie behind"
"""It is stored in a network's notes, and read back from there."""
_CHUNK = 32 << 20


def add_article_ratings(links: Table, file: Path, at: float | None) -> None:
    """If the two other files come with ``file``, give each link its ``positive`` and ``negative`` evidence."""
    if "soc-sign" in file.name or "trust_data" in file.name:
        return
    with companion(file, _AUTHORS) as authors, companion(file, _RATINGS) as ratings:
        if authors is None or ratings is None:
            lacking = _RATINGS if authors else _AUTHORS
            links.notes += [f"Article ratings were not used, as {lacking} is missing."] if authors or ratings else []
            return
        codes, users = encoded([pc.utf8_trim_whitespace(links.columns[end]) for end in ("source", "target")])
        source, target = codes.reshape(2, -1)
        pairs, first, place = np.unique(packed(source, target), return_index=True, return_inverse=True)
        count, total, read = _tally(pairs, users, authors, ratings, links, at)
    positive = count * share(total / np.maximum(count, 1))
    # Counts add up, so of a repeated pair only one row may carry them.
    once = np.isin(np.arange(len(links)), first)
    links.columns |= {"positive": positive[place] * once, "negative": (count - positive)[place] * once}
    links.notes.append(
        f"{count.sum():,.0f} of {read:,} {_LIE_BEHIND} {np.count_nonzero(count):,} links. The other "
        f"{np.count_nonzero(count == 0):,} links have their sign, and an opinion that is all uncertainty."
    )


def share(mean: Floats) -> Floats:
    """The good share of the evidence: 1 to `THRESHOLD` fills the lower half, and `THRESHOLD` to 5 the upper."""
    return np.interp(mean, [1, THRESHOLD, 5], [0, 0.5, 1])


def mean_rating(good_share: Floats) -> Floats:
    """The inverse of `share`."""
    return np.interp(good_share, [0, 0.5, 1], [1, THRESHOLD, 5])


def has_article_ratings(provenance: Provenance) -> bool:
    return any(_LIE_BEHIND in note for note in provenance.notes)


def _tally(
    pairs: Any, users: Any, authors: Content, ratings: Content, links: Table, at: float | None
) -> tuple[Floats, Floats, int]:
    """For each of the sorted ``pairs``: how many ratings, and their sum. And how many ratings there are."""
    articles, written_by = [], []
    for table in _chunks(authors, r"[|\t]", ["article", "author"], links):
        articles.append(table.columns["article"].filter(~table.bad))
        written_by.append(_places(table.columns["author"], users)[~table.bad])
    # The last place is for an article that is not known.
    known, author = pa.chunked_array(articles), np.concatenate([*written_by, [-1]])
    (count, total), read = np.zeros((2, len(pairs))), 0
    meanings = ["article", "rater", "rating"] if at is None else ["article", "rater", "rating", "status", "time"]
    for table in _chunks(ratings, r"\t", meanings, links):
        value = table.numbers("rating", 1, 6)
        pair = packed(_places(table.columns["rater"], users), author[_places(table.columns["article"], known)])
        place = pairs.searchsorted(pair).clip(max=len(pairs) - 1)
        later, undated = select(table, read_times(table), ~table.bad, at)
        hit = (pairs[place] == pair) & ~table.bad & ~later & ~undated
        count += np.bincount(place[hit], minlength=len(pairs))
        # The data has a few sixes, which its notes say to read as fives.
        total += np.bincount(place[hit], np.minimum(value[hit], 5), len(pairs))
        read += int((~table.bad).sum())
    return count, total, read


def _places(cells: Any, among: Any) -> Indices:
    places: Indices = pc.index_in(cells, among).fill_null(-1).to_numpy()
    return places


def _chunks(content: Content, separator: str, meanings: list[str], links: Table) -> Iterator[Table]:
    """The first columns of a large file, a piece at a time. Rows that are skipped are counted with the ``links``."""
    size, line, noted = content.stream.seek(0, 2), 1, False
    content.stream.seek(0)
    pattern = (
        "^\ufeff?" + separator.join(rf" *(?P<{meaning}>[^\s|]+) *" for meaning in meanings) + rf"(?:{separator}|\r?$)"
    )
    with progress.task(f"Reading {content.origin}", size) as advance:
        while piece := content.stream.read(_CHUNK):
            rest = content.stream.readline(MAX_LINE)
            if len(rest) == MAX_LINE:
                raise InputError(f"{content.origin} has a line of over {MAX_LINE >> 20} MiB, which is the limit.")
            text = (piece + rest).decode(errors="replace").removesuffix("\n")
            lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
            filled = np.array(pc.match_substring_regex(lines, r"\S")).nonzero()[0]
            line, numbers, lines = line + len(lines), filled + line, lines.take(filled)
            cells = pc.extract_regex(lines, pattern)
            columns = {meaning: pc.struct_field(cells, meaning).fill_null("") for meaning in meanings}
            table = Table(content.origin, columns, numbers, lenient=links.lenient)
            table.refuse_cells(np.array(cells.is_null()), lines, f'"{{}}" does not begin with {", ".join(meanings)}.')
            yield table
            if table.bad.any() and not noted:
                links.notes, noted = links.notes + table.bad_notes(), True
            links.skipped["bad_row"] += int(table.bad.sum())
            advance(len(piece) + len(rest))
