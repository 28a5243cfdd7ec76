"""infer, explain and rank."""

from typing import Annotated, Any

from typer import Exit, Option

from trustgraph import progress
from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, report, with_options
from trustgraph.explainers import registry as explainers
from trustgraph.metrics import registry as metrics
from trustgraph.model.explanation import LINK_COLUMNS
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.reading import READ
from trustgraph.render import explanations, inferences, rankings
from trustgraph.render.caveats import say_warnings
from trustgraph.service.options import EXPLAIN, INFER, RANK


@with_options(INFER)
def infer(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    *,
    form: given.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Score one participant for another by a published metric, from all the evidence."""
    # A slip in the options should not have to wait for Neo4j to start.
    metrics.with_defaults(Inquiry.of(source, target, **options))
    with startup.connect() as db:
        inference = db.infer(source, target, network=network, **options)
    announce_network(inference.network, network, form)
    row = inference.row()
    report(form, inference.to_dict(), lambda: inferences.show_inference(inference), list(row), [row])
    if form == "csv":
        say_warnings(inference.warnings)
    if inference.score is None:
        raise Exit(NO_ANSWER)


@with_options(EXPLAIN)
def explain(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    *,
    save: given.Save = True,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Find a few links that explain a score, and what each does to it."""
    explainers.request(source, target, options)
    given.check_plot(plot)
    with startup.connect() as db:
        found = db.explain(source, target, network=network, save=save, **options)
        announce_network(found.network, network, form)

        def show() -> None:
            explanations.show_explanation(found, found.saved_as and db.browser_link(found.saved_as))

        report(form, found.to_dict(), show, LINK_COLUMNS, [each.row() for each in found.links])
    if form == "csv":
        progress.say(explanations.sentence(found))
        say_warnings(found.warnings)
    given.write_plot(found, plot)
    if not found.links or found.full_score is None:
        raise Exit(NO_ANSWER)


@with_options(RANK)
def rank(
    source: given.Source,
    network: given.NetworkOption = None,
    among: Annotated[
        str | None, Option(metavar="FILE", help="Only these: a name on each line, or a column name; - for stdin.")
    ] = None,
    *,
    column: Annotated[
        list[str] | None, Option(metavar="name=HEADING", help="Which column of --among holds the names.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help=READ["encoding"].help)] = None,
    form: given.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Say whom a participant should trust most, each with the path that justifies it."""
    from trustgraph.ingest.candidates import read_candidates

    candidates = read_candidates(among, column, encoding)
    metrics.rank_request(source, candidates, options)
    with startup.connect() as db:
        ranking = db.rank(source, network=network, among=candidates, **options)
    announce_network(ranking.network, network, form)
    report(form, ranking.to_dict(), lambda: rankings.show_ranking(ranking), ranking.columns, ranking.rows())
    if form != "table":
        for warning in rankings.warnings(ranking):
            progress.say(warning)
    if not ranking.ranking:
        raise Exit(NO_ANSWER)
