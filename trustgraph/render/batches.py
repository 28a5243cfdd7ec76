"""The rows of a batch."""

from collections import Counter
from collections.abc import Iterable

from trustgraph.model.batch import BatchRow
from trustgraph.model.path import route
from trustgraph.render.answers import sentence
from trustgraph.render.output import counted, listing, share, table


def show_batch(rows: Iterable[BatchRow]) -> None:
    numeric = ["Trust", "Utility", "Expectation"]
    table(["Source", "Target", "Status", *numeric, "Path, or why not"], map(_cells, rows), numeric)


def _cells(row: BatchRow) -> list[str]:
    given, answer = [row.source, row.target, row.status], row.answer
    if not (answer and answer.paths):
        return [*given, "", "", "", sentence(answer) if answer else f"Line {row.line}: {row.error}"]
    best = answer.paths[0]
    opinion = answer.disjoint.fused if answer.disjoint else best.opinion
    routes = "\n".join(route(path.nodes) for path in answer.paths)
    return [*given, share(best.trust), share(best.utility), share(opinion.expectation), routes]


def summary(statuses: Counter[str]) -> str:
    counts = [f"{count:,} {status}" for status, count in statuses.most_common()]
    return f"{counted(statuses.total(), 'pair')}{f': {listing(counts)}' if counts else ''}."
