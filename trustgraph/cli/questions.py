"""The commands that ask a question: ask, query, compare, check, infer, explain and rank.

Each makes its request before it connects, so that a mistake in the options does not wait for Neo4j to start.
"""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import trustgraph
from trustgraph import progress
from trustgraph.cli import options as flags
from trustgraph.cli import startup
from trustgraph.cli.options import Format, RowFormat, report, with_options
from trustgraph.explainers import registry as explainers
from trustgraph.metrics import registry as metrics
from trustgraph.model.answer import HOP_COLUMNS
from trustgraph.model.assessment import ASSESSMENT_COLUMNS, AskRequest
from trustgraph.model.caveats import Caveat
from trustgraph.model.comparison import COMPARISON_COLUMNS
from trustgraph.model.explanation import LINK_COLUMNS
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.query import Query
from trustgraph.model.reading import READ
from trustgraph.render import answers, checks, comparisons, explanations, inferences, pictures, rankings, verdicts
from trustgraph.render.caveats import warning_lines
from trustgraph.service.options import ASK, CHECK, COMPARE, EXPLAIN, INFER, QUERY, RANK
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.registry import algorithm_for

NO_ANSWER = 1


def _drawable(file: Path | None) -> Path | None:
    if file is not None:
        pictures.format_of(file)
    return file


Source = Annotated[str, Argument(help="Who is asking.")]
Target = Annotated[str, Argument(help="Whom they are asking about.")]
Plot = Annotated[
    Path | None, Option(metavar="FILE", callback=_drawable, help="Draw the result: as .svg, .png, .pdf or .dot.")
]


@with_options(ASK)
def ask(
    source: Source,
    target: Target,
    network: flags.NetworkOption = None,
    *,
    save: flags.Save = True,
    plot: Plot = None,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Say whether to trust someone: a verdict, the risk of a bad deal, and the witnesses."""
    AskRequest.of(source, target, options)
    with startup.connect(startup.verdicts) as db:
        found = db.ask(source, target, network=network, save=save, **options)
        link = _link(db, form, found.saved_as)
    report(form, found.to_dict(), lambda: verdicts.show_assessment(found, link), ASSESSMENT_COLUMNS, [found.row()])
    _finish(found, network, form, plot, answered=found.verdict != "unknown")


@with_options(QUERY)
def query(
    source: Source,
    target: Target,
    network: flags.NetworkOption = None,
    *,
    save: flags.Save = True,
    plot: Plot = None,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Find the best trust path from one participant to another. It is the best case, not a verdict."""
    algorithm = algorithm_for(Query.of(source, target, **options))
    with startup.connect(startup.solver(algorithm.name)) as db:
        found = db.query(source, target, network=network, save=save, **options)
        link = _link(db, form, found.paths[0].saved_as, whole_answer=len(found.paths) > 1) if found.paths else None
    report(form, found.to_dict(), lambda: answers.show_answer(found, link), HOP_COLUMNS, found.hop_rows())
    _beside_csv(form, found.warnings, "" if found.paths else answers.sentence(found))
    _finish(found, network, form, plot, answered=bool(found.paths))


@with_options(COMPARE)
def compare(
    source: Source,
    target: Target,
    network: flags.NetworkOption = None,
    *,
    plot: Plot = None,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Put one question to every algorithm, side by side. Each gets the options that it supports."""
    algo = options.pop("algo")
    comparing.request(source, target, algo, options)
    with startup.connect() as db:
        found = db.compare(source, target, network=network, algo=algo, **options)
    rows = [entry.row() for entry in found.results]
    report(form, found.to_dict(), lambda: comparisons.show_comparison(found), COMPARISON_COLUMNS, rows)
    _beside_csv(form, found.warnings)
    _finish(found, network, form, plot, answered=any(entry.feasible for entry in found.results))


@with_options(CHECK)
def check(
    names: Annotated[list[str], Argument(metavar="NAME...", help="The path's participants, from source to target.")],
    network: flags.NetworkOption = None,
    *,
    form: flags.FormatOption = Format.table,
    **options: Any,
) -> None:
    """Score a path that you give, and name the link or constraint that fails. Exits with 1 if one does."""
    checking.request(names, options)
    with startup.connect() as db:
        found = db.check(*names, network=network, **options)
    report(form, found.to_dict(), lambda: checks.show_check(found))
    _finish(found, network, form, answered=found.status == "feasible")


@with_options(INFER)
def infer(
    source: Source,
    target: Target,
    network: flags.NetworkOption = None,
    *,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Score one participant for another by a published metric, from all the evidence."""
    metrics.with_defaults(Inquiry.of(source, target, **options))
    with startup.connect() as db:
        found = db.infer(source, target, network=network, **options)
    report(form, found.to_dict(), lambda: inferences.show_inference(found), list(found.row()), [found.row()])
    _beside_csv(form, found.warnings)
    _finish(found, network, form, answered=found.score is not None)


@with_options(EXPLAIN)
def explain(
    source: Source,
    target: Target,
    network: flags.NetworkOption = None,
    *,
    save: flags.Save = True,
    plot: Plot = None,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Find a few links that explain a score, and what each does to it."""
    explainers.request(source, target, options)
    with startup.connect() as db:
        found = db.explain(source, target, network=network, save=save, **options)
        link = _link(db, form, found.saved_as)
    rows = [each.row() for each in found.links]
    report(form, found.to_dict(), lambda: explanations.show_explanation(found, link), LINK_COLUMNS, rows)
    _beside_csv(form, found.warnings, explanations.sentence(found))
    _finish(found, network, form, plot, answered=bool(found.links) and found.full_score is not None)


@with_options(RANK)
def rank(
    source: Source,
    network: flags.NetworkOption = None,
    among: Annotated[
        str | None, Option(metavar="FILE", help="Only these: a name on each line, or a column name; - for stdin.")
    ] = None,
    *,
    column: Annotated[
        list[str] | None, Option(metavar="name=HEADING", help="Which column of --among holds the names.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help=READ["encoding"].help)] = None,
    form: flags.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Say whom a participant should trust most, each with the path that justifies it."""
    from trustgraph.ingest.candidates import read_candidates

    candidates = read_candidates(among, column, encoding)
    metrics.rank_request(source, candidates, options)
    with startup.connect() as db:
        found = db.rank(source, network=network, among=candidates, **options)
    report(form, found.to_dict(), lambda: rankings.show_ranking(found), found.columns, found.rows())
    if form != "table":
        for warning in rankings.warnings(found):
            progress.say(warning)
    _finish(found, network, form, answered=bool(found.ranking))


def _link(db: "trustgraph.Database", form: str, saved_as: str | None, *, whole_answer: bool = False) -> str | None:
    return db.browser_link(saved_as, whole_answer=whole_answer) if saved_as and form == "table" else None


def _beside_csv(form: str, warnings: list[Caveat], sentence: str = "") -> None:
    """CSV has no place for these, so they go to stderr."""
    if form == "csv":
        for line in filter(None, [sentence, *warning_lines(warnings)]):
            progress.say(line)


def _finish(result: Any, network: str | None, form: str, plot: Path | None = None, *, answered: bool) -> None:
    # A table names its network. With other forms a person would not see which was chosen.
    if network is None and form != "table":
        progress.say(f"Using network {result.network}.")
    if plot is not None:
        pictures.plot(result, plot)
        progress.say(f"Wrote {plot}.")
    if not answered:
        raise Exit(NO_ANSWER)
