"""compare."""

from typing import Annotated

from typer import Exit, Option

from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, query_options, report
from trustgraph.model.comparison import COMPARISON_COLUMNS
from trustgraph.model.query import Query
from trustgraph.render.caveats import say_warnings
from trustgraph.render.comparisons import show_comparison
from trustgraph.solvers.compare import request


def compare(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    algo: Annotated[
        list[str] | None, Option(metavar="NAME", help="Compare only this algorithm with exact. Repeatable.")
    ] = None,
    max_hops: given.MaxHops = Query.max_hops,
    min_trust: given.MinTrust = None,
    min_intimacy: given.MinIntimacy = None,
    min_role: given.MinRole = None,
    weights: given.Weights = None,
    attenuation: given.Attenuation = None,
    indirect: given.Indirect = False,
    avoid: given.Avoid = None,
    operator: given.Operator = None,
    timeout: given.Timeout = Query.timeout,
    seed: given.Seed = None,
    simulations: given.Simulations = None,
    candidates: given.Candidates = None,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
) -> None:
    """Put one question to every algorithm, side by side. Each gets the options that it can honour."""
    options = query_options(locals())
    request(source, target, options.pop("algo"), options)
    given.check_plot(plot)
    with startup.connect() as db:
        comparison = db.compare(source, target, network=network, algo=algo, **options)
    announce_network(comparison.exact.network, network, form)
    rows = [entry.row() for entry in comparison.results]
    report(form, comparison.to_dict(), lambda: show_comparison(comparison), COMPARISON_COLUMNS, rows)
    if form == "csv":
        say_warnings(comparison.warnings)
    given.write_plot(comparison, plot)
    if not any(entry.feasible for entry in comparison.results):
        raise Exit(NO_ANSWER)
