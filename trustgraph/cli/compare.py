"""compare."""

from typing import Any

from typer import Exit

from trustgraph.cli import options as given
from trustgraph.cli import startup
from trustgraph.cli.options import NO_ANSWER, RowFormat, announce_network, report, with_options
from trustgraph.model.comparison import COMPARISON_COLUMNS
from trustgraph.render.caveats import say_warnings
from trustgraph.render.comparisons import show_comparison
from trustgraph.service.options import COMPARE
from trustgraph.solvers.compare import request


@with_options(COMPARE)
def compare(
    source: given.Source,
    target: given.Target,
    network: given.NetworkOption = None,
    *,
    plot: given.Plot = None,
    form: given.RowFormatOption = RowFormat.table,
    **options: Any,
) -> None:
    """Put one question to every algorithm, side by side. Each gets the options that it supports."""
    algo = options.pop("algo")
    request(source, target, algo, options)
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
