"""infer, explain and rank."""

from typing import Annotated

from typer import Exit, Option

from trustgraph import progress
from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, query_options, report
from trustgraph.explainers import table as explainers
from trustgraph.metrics import table as metrics
from trustgraph.model.explanation import LINK_COLUMNS, PATHS
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.query import MAX_TOP
from trustgraph.model.ranking import BY_PATH, TOP
from trustgraph.render import explanations, inferences, rankings
from trustgraph.render.caveats import say_warnings


def infer(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    metric: given.Metric = Inquiry.metric,
    strategy: given.Strategy = None,
    max_hops: given.Horizon = None,
    indirect: given.Indirect = False,
    avoid: given.Avoid = None,
    budget: given.Budget = None,
    timeout: given.Timeout = Inquiry.timeout,
    seed: given.MetricSeed = None,
    form: given.RowFormatOption = RowFormat.table,
) -> None:
    """Score one participant for another by a published metric, from all the evidence."""
    options = query_options(locals())
    # A slip in the options should not have to wait for Neo4j to start.
    metrics.settled(Inquiry.of(source, target, **options))
    with startup.connect() as db:
        inference = db.infer(source, target, network=network, **options)
    announce_network(inference.network, network, form)
    row = inference.row()
    report(form, inference.to_dict(), lambda: inferences.show_inference(inference), list(row), [row])
    if form == "csv":
        say_warnings(inference.warnings)
    if inference.score is None:
        raise Exit(NO_ANSWER)


def explain(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    method: Annotated[
        str, Option(metavar="NAME", help=f"How to choose the links: {', '.join(explainers.METHODS)}.")
    ] = explainers.DEFAULT,
    top: Annotated[int, Option(metavar="K", help=f"How many paths to select, up to {MAX_TOP:,}.")] = PATHS,
    links: Annotated[
        int | None,
        Option(metavar="N", help="The most links to keep. For evo, mc-pruning and proximity, about K/2 unless given."),
    ] = None,
    metric: given.Metric = Inquiry.metric,
    strategy: given.Strategy = None,
    max_hops: given.Horizon = None,
    indirect: given.Indirect = False,
    avoid: given.Avoid = None,
    budget: given.Budget = None,
    timeout: given.Timeout = Inquiry.timeout,
    seed: given.MetricSeed = None,
    save: Annotated[bool, Option("--save/--no-save", help="Whether to write the links back to Neo4j.")] = True,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
) -> None:
    """Find a few links that explain a score, and what each does to it."""
    options = query_options(locals()) | {"method": method, "links": links}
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


def rank(
    source: given.Source,
    network: given.NetworkOption = None,
    among: Annotated[
        str | None, Option(metavar="FILE", help="Only these: a name on each line, or a column name; - for stdin.")
    ] = None,
    top: Annotated[
        int | None, Option(metavar="K", help=f"How many to show. Unless given: {TOP}, or all of --among.")
    ] = None,
    new: Annotated[bool, Option("--new", help="Only those whom the source has not rated.")] = False,
    metric: Annotated[
        str,
        Option(
            metavar="NAME",
            help=f"{BY_PATH}, for the best path's utility; ask, for its risk; or: {', '.join(metrics.METRICS)}.",
        ),
    ] = BY_PATH,
    strategy: given.Strategy = None,
    max_hops: given.Horizon = None,
    min_trust: given.MinTrust = None,
    min_intimacy: given.MinIntimacy = None,
    min_role: given.MinRole = None,
    weights: given.Weights = None,
    attenuation: given.Attenuation = None,
    avoid: given.Avoid = None,
    budget: given.Budget = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="How long the whole ranking may take.")] = Inquiry.timeout,
    seed: given.MetricSeed = None,
    column: Annotated[
        list[str] | None, Option(metavar="name=HEADING", help="Which column of --among holds the names.")
    ] = None,
    encoding: given.Encoding = None,
    form: given.RowFormatOption = RowFormat.table,
) -> None:
    """Say whom a participant should trust most, each with the path that justifies it."""
    options = query_options(locals())
    options["new"] = new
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
