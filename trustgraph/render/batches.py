"""The rows of a batch."""

from collections import Counter
from collections.abc import Iterable

from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
from trustgraph.model.path import route
from trustgraph.render.answers import OPINION_LEGEND, rated, tally
from trustgraph.render.caveats import warning_lines
from trustgraph.render.inferences import limit
from trustgraph.render.labels import labelled
from trustgraph.render.output import counted, line, listing, share, table
from trustgraph.render.reasons import reason
from trustgraph.render.verdicts import risk_in_words


def show_batch(rows: Iterable[BatchRow], *, fused: bool) -> None:
    numeric = ["Trust", "Opinion", *(["Fused"] if fused else []), "Ratings"]
    table(["Source", "Target", "Status", *numeric, "Path, or why not"], (_cells(row, fused) for row in rows), numeric)
    line(f"Trust and Opinion are the first path's, which is the best case. Opinion is {OPINION_LEGEND}.", "dim")


def _cells(row: BatchRow, fused: bool) -> list[str]:
    row = labelled(row)
    given, answer, blank = [row.source, row.target, row.status], row.answer, [""] * (3 if fused else 2)
    if answer is None:
        return [*given, *blank, "", f"Line {row.line}: {row.error}"]
    ratings, warnings = tally(answer.target_ratings), warning_lines(answer.warnings)
    if not answer.paths:
        why = [reason(answer, answer.why_not)] if answer.why_not else []
        return [*given, *blank, ratings, "\n".join(why + warnings)]
    values = [answer.paths[0].trust, answer.paths[0].opinion.expectation]
    values += [answer.disjoint.fused.expectation] if answer.disjoint else []
    routes = [route(path.nodes) for path in answer.paths]
    return [*given, *map(share, values), ratings, "\n".join(routes + warnings)]


def show_scores(rows: Iterable[ScoreRow]) -> None:
    numeric = ["Score", "Heard", "Ratings"]
    table(["Source", "Target", "Status", *numeric, "Remarks"], map(_score_cells, rows), numeric)
    line("Heard counts the target's ratings, positive and negative, that reached the source.", "dim")


def _score_cells(row: ScoreRow) -> list[str]:
    row = labelled(row)
    given, found = [row.source, row.target, row.status], row.inference
    if found is None:
        return [*given, "", "", "", f"Line {row.line}: {row.error}"]
    remarks = [
        reason(found, found.why_not) if found.why_not else "",
        limit(found),
        f"Own rating: {rated(found.direct)}." if found.direct and found.direct.sign > 0 else "",
        *warning_lines(found.warnings),
    ]
    score = "" if found.score is None else share(found.score)
    return [*given, score, tally(found.heard), tally(found.target_ratings), "\n".join(filter(None, remarks))]


def show_verdicts(rows: Iterable[VerdictRow]) -> None:
    numeric = ["Risk", "For", "Against"]
    table(["Source", "Target", "Verdict", *numeric, "Warnings"], map(_verdict_cells, rows), numeric)
    line("Risk: that the source would rate the target badly. For and Against are independent votes.", "dim")


def _verdict_cells(row: VerdictRow) -> list[str]:
    row = labelled(row)
    if row.assessment is None or row.status == "timeout":
        return [row.source, row.target, row.status, "", "", "", f"Line {row.line}: {row.error or 'time ran out.'}"]
    found, warnings = row.assessment.judgement, "\n".join(each.text for each in row.warnings)
    votes = f"{found.votes_for:g}", f"{found.votes_against:g}"
    return [row.source, row.target, found.verdict, risk_in_words(found), *votes, warnings]


def summary(statuses: Counter[str]) -> str:
    counts = [f"{count:,} {status}" for status, count in statuses.most_common()]
    return f"{counted(statuses.total(), 'pair')}{f': {listing(counts)}' if counts else ''}."
