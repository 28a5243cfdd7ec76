"""batch."""

import os
import sys
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext
from typing import Annotated, Any

from typer import Argument, Exit, Option

from trustgraph import progress
from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import RowFormat, with_options
from trustgraph.model.assessment import names_ask
from trustgraph.model.batch import BATCH_COLUMNS, SCORE_BATCH_COLUMNS, VERDICT_BATCH_COLUMNS, BatchRow, ScoreRow
from trustgraph.render import batches, output
from trustgraph.service.options import BATCH

_READER_LEFT = 141


@with_options(BATCH)
def batch(
    pairs: Annotated[str, Argument(help="A table with the columns source and target, or - for stdin.")],
    network: Annotated[
        str | None, Option(metavar="NAME", help="The network. By default the one that holds most of the first names.")
    ] = None,
    *,
    save: given.Save = False,
    form: given.RowFormatOption = RowFormat.csv,
    **options: Any,
) -> None:
    """Answer many pairs: a row out for each row in, in order. A bad row gets a status, and the rest go on."""
    from trustgraph.ingest.pairs import read_pairs
    from trustgraph.service.batch import request

    # A slip in the options or the file should not have to wait for Neo4j to start.
    _, own = request(options, save=save)
    table, statuses = read_pairs(pairs, own.column, own.encoding), Counter[str]()

    def counted(rows: Iterator[BatchRow | ScoreRow]) -> Generator[BatchRow | ScoreRow]:
        # On one screen with the rows, a bar would tear them; and they show progress themselves.
        shares_screen = sys.stdout.isatty() and form != "table"
        with nullcontext(lambda _: None) if shares_screen else progress.task("Answering", table.expected) as advance:
            for row in rows:
                if (row.line, row.status) == (1, "unknown_name"):
                    progress.say(
                        "If line 1 is a header, name its columns: --column source=HEADING --column target=HEADING"
                    )
                statuses[row.status] += 1
                advance(1)
                yield row

    with (
        startup.connect() as db,
        closing(db.batch(table, network=network, save=save, **options)) as answered,
        closing(counted(answered)) as rows,
    ):
        try:
            _write(rows, form, options["metric"], fused=options["disjoint"])
        except BrokenPipeError:
            # The reader has had enough. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise Exit(_READER_LEFT) from None
        except KeyboardInterrupt:
            progress.say(f"Interrupted after {batches.summary(statuses)} The rest are missing from the output.")
            raise
    progress.say(batches.summary(statuses))


def _write(rows: Iterator[Any], form: RowFormat, metric: str | None, *, fused: bool) -> None:
    if form == "csv":
        scores = VERDICT_BATCH_COLUMNS if names_ask(metric) else SCORE_BATCH_COLUMNS
        output.as_csv(BATCH_COLUMNS if metric is None else scores, (row.row() for row in rows), stream=True)
    elif form == "json":
        output.as_json_stream(row.to_dict() for row in rows)
    elif names_ask(metric):
        batches.show_verdicts(rows)
    elif metric is not None:
        batches.show_scores(rows)
    else:
        batches.show_batch(rows, fused=fused)
